"""From a confirmed sync word to a payload, spending no more effort than the burst needs."""

from typing import NamedTuple

import numpy as np

from decoder.arrays import Bits, Bytes, Floats, Samples
from decoder.coding.bursts import Code, decode
from decoder.jit import kernel
from decoder.link.air import SYNC_BITS
from decoder.modem.acquire import Sync
from decoder.modem.align import align
from decoder.modem.detector import detect, slice_bits
from decoder.modem.refine import refine
from decoder.modem.waveform import Lock

_STRONG_MATCH = 0.75
_SLICER_CONFIDENCE = 4.6  # one bit in a hundred is wrong
_FIRST_LOOK_BITS = 272  # no burst is shorter
_TAIL_EDGES = 3  # the detector must see past the last bit to be sure of it
_LEAST_SIGNAL_SHARE = 0.40
_SHORT_MEMORY, _LONG_MEMORY = 0.8, 0.92
_FULL_PASSES = 2


class Burst(NamedTuple):
    code: int  # an index into the codes, or -1 if nothing was decoded
    corrections: int
    lock: Lock
    amplitude: float
    bits: Bits  # corrected, from the sync word on


@kernel
def demodulate(
    samples: Samples, sync: Sync, ground: bool, codes: tuple[Code, ...], payload: Bytes
) -> Burst:
    """Decode the burst at `sync` into `payload`."""
    longest = 0
    for code in codes:
        if code.ground == ground:
            longest = max(longest, SYNC_BITS + code.coded_bits)
    # Twice the burst's amplitude, plus a peak that noise rarely reaches.
    ceiling = sync.power * (4 * sync.match + 12 * (1 - sync.match))
    lock = sync.lock

    if sync.match > _STRONG_MATCH:
        aligned = align(samples, lock, longest + _TAIL_EDGES, ceiling)
        bits = slice_bits(aligned, ground)
        confidence = np.full(len(bits), _SLICER_CONFIDENCE, np.float32)
        burst = _decode(aligned, lock, bits, confidence, False, ground, codes, payload)
        if burst.code >= 0:
            return burst

    aligned = align(samples, lock, _FIRST_LOOK_BITS, ceiling)
    bits, confidence, share = detect(aligned, ground, lock.h, _SHORT_MEMORY)
    failure = Burst(-1, 0, lock, 0.0, bits)
    # A signal much clearer than its sync word is another burst, which the search will find.
    if share < _LEAST_SIGNAL_SHARE or sync.match < share - 0.45:
        return failure
    lock = refine(aligned, bits, lock, 4)[0]

    # Lengthen in steps, so that the clock rate is known before it has time to matter.
    length, full_passes = _FIRST_LOOK_BITS, 0
    while full_passes < _FULL_PASSES:
        length = min(4 * length + 32, longest)
        aligned = align(samples, lock, length + _TAIL_EDGES, ceiling)
        bits, confidence, share = detect(aligned, ground, lock.h, _LONG_MEMORY)
        if length == longest:
            full_passes += 1
            for deep in (False, True):
                burst = _decode(aligned, lock, bits, confidence, deep, ground, codes, payload)
                if burst.code >= 0:
                    return burst
        lock = refine(aligned, bits, lock, 8)[0]
    return failure


@kernel
def _decode(
    aligned: Samples,
    lock: Lock,
    bits: Bits,
    confidence: Floats,
    deep: bool,
    ground: bool,
    codes: tuple[Code, ...],
    payload: Bytes,
) -> Burst:
    """Try each format of this kind, and measure the burst over all of its corrected bits."""
    for index in range(len(codes)):
        code = codes[index]
        if code.ground != ground:
            continue
        end = SYNC_BITS + code.coded_bits
        corrections = decode(code, bits[SYNC_BITS:end], confidence[SYNC_BITS:end], deep, payload)
        if corrections >= 0:
            measured, amplitude = refine(aligned, bits[:end], lock, 12)
            return Burst(index, corrections, measured, amplitude, bits[:end])
    return Burst(-1, 0, lock, 0.0, bits)
