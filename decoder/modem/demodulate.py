"""From a confirmed sync word to a payload, spending no more effort than the burst needs."""

from typing import NamedTuple

from decoder.arrays import Bits, Bytes, Samples
from decoder.coding.bursts import Code, decode
from decoder.coding.soft import Doubts
from decoder.jit import kernel
from decoder.link.air import SYNC_BITS
from decoder.modem.acquire import Sync
from decoder.modem.align import align
from decoder.modem.detector import detect, slice_bits
from decoder.modem.doubts import doubts_of, no_doubts
from decoder.modem.refine import refine
from decoder.modem.waveform import Lock

_STRONG_MATCH = 0.75
_FIRST_LOOK_BITS = 272  # no burst is shorter
_TAIL_EDGES = 6  # the detector must see past the last bit to be sure of it
_LEAST_SIGNAL_SHARE = 0.31
_SHORT_MEMORY, _LONG_MEMORY = 0.8, 0.88
_FULL_PASSES = 3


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
    sure = no_doubts(0)

    if sync.match > _STRONG_MATCH:
        aligned = align(samples, lock, longest + 1, ceiling)
        burst = _decode(aligned, lock, slice_bits(aligned, ground), sure, ground, codes, payload)
        if burst.code >= 0:
            return burst

    aligned = align(samples, lock, _FIRST_LOOK_BITS, ceiling)
    detection = detect(aligned, ground, lock.h, _SHORT_MEMORY)
    failure = Burst(-1, 0, lock, 0.0, detection.bits)
    # A signal much clearer than its sync word is another burst, which the search will find.
    if detection.share < _LEAST_SIGNAL_SHARE or sync.match < detection.share - 0.45:
        return failure
    lock = refine(aligned, detection.bits, lock, 4)[0]

    # Lengthen in steps, so that the clock rate is known before it has time to matter.
    length, full_passes = _FIRST_LOOK_BITS, 0
    while full_passes < _FULL_PASSES:
        length = min(4 * length + 32, longest)
        aligned = align(samples, lock, length + _TAIL_EDGES, ceiling)
        detection = detect(aligned, ground, lock.h, _LONG_MEMORY)
        if length == longest:
            full_passes += 1
            burst = _decode(aligned, lock, detection.bits, sure, ground, codes, payload)
            if burst.code < 0:
                doubts = doubts_of(detection, SYNC_BITS)
                burst = _decode(aligned, lock, detection.bits, doubts, ground, codes, payload)
            if burst.code >= 0:
                return burst
        lock = refine(aligned, detection.bits, lock, 8)[0]
    return failure


@kernel
def _decode(
    aligned: Samples,
    lock: Lock,
    bits: Bits,
    doubts: Doubts,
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
        corrections = decode(code, bits[SYNC_BITS:end], doubts, payload)
        if corrections >= 0:
            measured, amplitude = refine(aligned, bits[:end], lock, 12)
            return Burst(index, corrections, measured, amplitude, bits[:end])
    return Burst(-1, 0, lock, 0.0, bits)
