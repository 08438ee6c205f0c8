import numpy as np
from numpy.typing import NDArray

WAIT_FEATURES: tuple[str, ...]

def wait_features(
    packed: bytes, histograms: NDArray[np.float32]
) -> tuple[NDArray[np.float32], NDArray[np.float32], NDArray[np.float32]]: ...
