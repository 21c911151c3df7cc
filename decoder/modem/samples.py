"""Numbers from an SDR or a file, as the complex samples that the receiver takes."""

import numpy as np

from decoder.arrays import Samples
from decoder.jit import kernel

_MAGNITUDE = np.uint32(0x7FFFFFFF)
_TOO_LARGE = np.float32(1e8).view(np.uint32)  # its fourth power still fits a float


@kernel
def from_integers(pairs: np.ndarray, zero: float, full_scale: float) -> Samples:
    """`pairs` holds I and Q by turns."""
    flat = np.empty(len(pairs), np.float32)
    middle, gain = np.float32(zero), np.float32(1 / full_scale)
    for i in range(len(flat)):
        flat[i] = (np.float32(pairs[i]) - middle) * gain
    return flat.view(np.complex64)


@kernel
def copy_finite(source: Samples, target: Samples) -> None:
    """Copy, with zero in place of NaN, infinity and absurd values.

    The other kernels assume that there are none. So does the compiler, hence the test on the bits.
    """
    old, new = source.view(np.uint32), target.view(np.uint32)
    for i in range(len(old)):
        new[i] = old[i] if old[i] & _MAGNITUDE < _TOO_LARGE else 0
