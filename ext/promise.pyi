from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

PROMISE_FEATURES: tuple[str, ...]

def promise_features(
    roots: Sequence[tuple[bytes, bytes, int]],
    unseen: bytes | bytearray,
    dora: bytes | bytearray,
    honour_han: bytes | bytearray,
    unseen_reds: int,
) -> NDArray[np.float32]: ...
