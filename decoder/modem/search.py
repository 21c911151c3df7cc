"""The cheap search that runs on every sample, for both sync words at once.

It correlates the phase change over one bit with the ADS-B sync word. The ground word is its
complement, so it gives the same peak with the other sign. The loops vectorise, and the
correlation runs on 8-bit integers.
"""

import numpy as np
from numpy.typing import NDArray

from decoder.arrays import Samples
from decoder.jit import kernel
from decoder.link.air import SYNC_BITS
from decoder.modem.waveform import SYNC

Scores = NDArray[np.int8]

THRESHOLD = 33
_LIMIT = 3  # 36 bits of this fit in a signed byte
_GAIN = 0.75
_GROUP = 32
_ONES = tuple(2 * int(i) for i in np.flatnonzero(SYNC))
_ZEROS = tuple(2 * int(i) for i in np.flatnonzero(1 - SYNC))
_ONE_OFFSETS, _ZERO_OFFSETS = np.array(_ONES, np.uint64), np.array(_ZEROS, np.uint64)


@kernel
def _soft_bits(samples: Samples, first: int, count: int, noise: float) -> Scores:
    """The limited phase change across a bit centred on each sample."""
    flat = samples[first - 2 : first + count + 2].view(np.float32)
    smooth = np.empty(2 * (count + 2), np.float32)
    for i in range(len(smooth)):
        smooth[i] = flat[i + 2] + np.float32(0.6) * (flat[i] + flat[i + 4])

    soft = np.empty(count, np.int8)
    gain, limit = np.float32(_GAIN / noise), np.float32(_LIMIT)
    for i in range(count):
        turn = smooth[2 * i + 5] * smooth[2 * i] - smooth[2 * i + 4] * smooth[2 * i + 1]
        soft[i] = np.int32(np.rint(min(max(turn * gain, -limit), limit)))
    return soft


@kernel
def correlate(samples: Samples, first: int, count: int, noise: float) -> tuple[Scores, Scores]:
    """Scores for a sync word that starts at each of `count` samples, and the soft bits."""
    soft = _soft_bits(samples, first, count + 2 * SYNC_BITS, noise)
    scores = np.empty(count, np.int8)
    for i in range(count):
        total = 0
        for offset in _ONE_OFFSETS:
            total += soft[np.uint64(i) + offset]
        for offset in _ZERO_OFFSETS:
            total -= soft[np.uint64(i) + offset]
        scores[i] = total
    return scores, soft


@kernel
def next_peak(scores: Scores, soft: Scores, start: int) -> int:
    """The first candidate at or after `start`, or -1. The two end scores are only neighbours."""
    for group in range(start, len(scores) - 1, _GROUP):
        over = False
        for j in range(_GROUP if group + _GROUP < len(scores) else 0):
            over |= abs(scores[np.uint64(group + j)]) >= THRESHOLD
        if not over and group + _GROUP < len(scores):
            continue
        for i in range(group, min(group + _GROUP, len(scores) - 1)):
            score = abs(scores[i])
            if score < THRESHOLD or score < abs(scores[i - 1]) or score <= abs(scores[i + 1]):
                continue
            # Inside a strong signal every soft bit is at the limit, and chance scores are high.
            most = 0
            for bit in range(SYNC_BITS):
                most += abs(soft[i + 2 * bit])
            if 2 * score >= most:
                return i
    return -1
