from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

HAND_FEATURES: tuple[str, ...]

def hand_features(
    roots: Sequence[tuple[bytes, bytes, int]],
    unseen: bytes | bytearray,
    dora: bytes | bytearray,
    honour_han: bytes | bytearray,
    unseen_reds: int,
) -> NDArray[np.float32]: ...
