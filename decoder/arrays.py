"""Names for the array types that the kernels exchange."""

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.complex64]
Floats = NDArray[np.float32]
Bytes = NDArray[np.uint8]
Bits = NDArray[np.uint8]  # one bit in each element
Words = NDArray[np.uint64]
Integers = NDArray[np.int64]
