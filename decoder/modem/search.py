"""The cheap search that runs on every sample, for both sync words at once.

It correlates the phase change over one bit with the ADS-B sync word. The ground word is its
complement, so it gives the same peak with the other sign. Every loop over the samples
vectorises, which is why the indices are unsigned and the correlation runs on bytes.
"""

import numpy as np
from numpy.typing import NDArray

from decoder.arrays import Samples
from decoder.jit import kernel
from decoder.link.air import SYNC_BITS
from decoder.modem.align import phasor
from decoder.modem.waveform import SYNC

CANDIDATE = np.dtype([("sample", np.int64), ("nudge", np.int64), ("ground", np.bool_)], align=True)

_THRESHOLD = 23  # 4.2 standard deviations of the noise
_LIMIT = 3  # 36 bits of this fit in a signed byte
_GAIN = 0.75
_ONES, _ZEROS = (2 * np.flatnonzero(bit == SYNC).astype(np.uint64) for bit in (1, 0))


@kernel
def _soft_bits(samples: Samples, first: int, count: int, scale: complex) -> NDArray[np.int8]:
    """The limited phase change across a bit centred on each sample."""
    flat = samples[first - 2 : first + count + 2].view(np.float32)
    smooth = np.empty(2 * (count + 2), np.float32)
    for i in range(len(smooth)):
        smooth[i] = flat[i + 2] + np.float32(0.6) * (flat[i] + flat[i + 4])

    soft = np.empty(count, np.int8)
    before, after = smooth[:-4].view(np.complex64), smooth[4:].view(np.complex64)
    gain, limit = np.complex64(scale), np.float32(_LIMIT)
    for i in range(count):
        turn = (after[i] * before[i].conjugate() * gain).imag
        turn = limit if turn > limit else -limit if turn < -limit else turn
        soft[i] = np.int32(turn + (limit + np.float32(0.5))) - _LIMIT
    return soft


@kernel
def candidates(samples: Samples, first: int, count: int, noise: float, offset: float) -> np.ndarray:
    """Where among `count` samples a sync word may start. `nudge` refines that, in half samples.

    It is most sensitive at the carrier `offset`, in radians a sample.
    """
    span = (count + 2 + 63) // 64 * 64  # a neighbour at each end, then whole vectors
    soft = _soft_bits(samples, first - 1, span + 128, phasor(-2 * offset) * _GAIN / noise)
    scores, high = np.empty(span, np.int8), np.empty(span, np.uint8)
    for i in range(span):
        total = 0
        for place in _ONES:
            total += soft[np.uint64(i) + place]
        for place in _ZEROS:
            total -= soft[np.uint64(i) + place]
        scores[i] = total
    for i in range(span):
        high[i] = (scores[i] >= _THRESHOLD) | (scores[i] <= -_THRESHOLD)

    found, size = np.empty(count // 2 + 1, CANDIDATE), 0
    eights = high.view(np.uint64)
    for eight in range(len(eights)):
        if not eights[eight]:
            continue
        for i in range(max(8 * eight, 1), min(8 * eight + 8, count + 1)):
            early, score, late = abs(scores[i - 1]), abs(scores[i]), abs(scores[i + 1])
            if score < _THRESHOLD or score < early or score <= late:
                continue
            # Inside a strong signal every soft bit is at the limit, and chance scores are high.
            most = 0
            for bit in range(SYNC_BITS):
                most += abs(soft[i + 2 * bit])
            if 2 * score >= most:
                found[size]["sample"], found[size]["ground"] = first - 1 + i, scores[i] < 0
                found[size]["nudge"] = round((late - early) / (2 * score - early - late))
                size += 1
    return found[:size]
