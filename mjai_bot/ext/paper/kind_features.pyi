import numpy as np
from numpy.typing import NDArray

KIND_FEATURES: tuple[str, ...]

def kind_features(packed: bytes, histograms: NDArray[np.float32]) -> NDArray[np.float32]: ...
