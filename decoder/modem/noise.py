"""The noise power between bursts."""

import numpy as np

from decoder.arrays import Floats, Samples
from decoder.jit import kernel
from decoder.modem.align import power_of

SILENCE = 1e-24  # stands in for the noise of a file that has none
_STRETCH = 128


@kernel
def _stretch_powers(samples: Samples) -> Floats:
    powers = np.empty(len(samples) // _STRETCH, np.float32)
    for stretch in range(len(powers)):
        total = np.float32(0)
        for i in range(_STRETCH):
            total += power_of(samples[stretch * _STRETCH + i])
        powers[stretch] = total / _STRETCH
    return powers


@kernel
def noise_power(samples: Samples) -> float:
    """The mean power of the stretches that are about as quiet as the quietest.

    Exact zeros are padding, not a quiet channel, so they are left out. Next to them a stretch is
    only partly filled.
    """
    powers = _stretch_powers(samples)
    usable = np.zeros(len(powers), np.bool_)
    level = np.inf
    for i in range(len(powers)):
        usable[i] = min(powers[max(i - 1, 0)], powers[i], powers[min(i + 1, len(powers) - 1)]) > 0
        if usable[i]:
            level = min(level, 1.25 * powers[i])
    for _ in range(2):
        total, count = 0.0, 0
        for i in range(len(powers)):
            if usable[i] and powers[i] < 1.25 * level:
                total += powers[i]
                count += 1
        level = total / count if count else 0.0
    return max(level, SILENCE)
