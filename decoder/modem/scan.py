"""Walk through samples: search, confirm and demodulate, without leaving machine code."""

import numpy as np

from decoder.arrays import Bits, Bytes, Integers, Samples
from decoder.coding.bursts import Code
from decoder.jit import kernel
from decoder.modem import acquire, search
from decoder.modem.align import power_of
from decoder.modem.demodulate import Burst, demodulate

FOUND = np.dtype(
    [
        ("code", np.int64),
        ("corrections", np.int64),
        ("amplitude", np.float64),
        ("start", np.float64),
        ("samples_per_bit", np.float64),
        ("offset", np.float64),
        ("h", np.float64),
    ]
)

FAILED_GROUND = -2  # as a code; other failures are -1. Their `corrections` are the match, per cent

_SURELY_A_BURST = 0.42  # a match that noise does not reach
_TILE = 4096  # samples searched at a time, to stay in the fast caches
_STRETCH = 128  # samples over which a sign of another burst is looked for
_RAMP = 12
_SAME_SYNC = 3  # samples within which a match no better than a failed one is the same burst


@kernel
def scan(
    samples: Samples,
    position: int,
    stop: int,
    noise: float,
    usual_offset: float,
    patience: Integers,
    codes: tuple[Code, ...],
    found: np.ndarray,
    payloads: Bytes,
) -> tuple[int, int, Bits]:
    """Decode bursts that start from `position` up to `stop`, into `found` and `payloads`.

    Some that fail are noted too.

    Returns their number and the position to go on from. It returns early if the arrays are full,
    or if the last burst may hide another; then it also returns that burst's bits.
    """
    count, failed_at, failed_match = 0, 0, 0.0
    while position < stop:
        tile_end = min(position + _TILE, stop)
        for candidate in search.candidates(
            samples, position, tile_end - position, noise, usual_offset
        ):
            if candidate["sample"] < position:
                continue
            position, ground = candidate["sample"] + 1, candidate["ground"]
            sync = acquire.acquire(samples, candidate["sample"], candidate["nudge"], ground)
            tried = position - failed_at <= _SAME_SYNC and sync.match < 1.1 * failed_match
            if sync.match < acquire.THRESHOLD or tried:
                continue
            burst = demodulate(samples, sync, ground, codes, payloads[count], patience)
            if burst.code < 0:
                failed_at, failed_match = position, sync.match
                if sync.match > _SURELY_A_BURST and count < len(found) // 2:
                    code, amplitude = (
                        FAILED_GROUND if ground else -1,
                        (sync.power * sync.match) ** 0.5,
                    )
                    _note(
                        found[count],
                        Burst(code, int(100 * sync.match), sync.lock, amplitude, burst.bits),
                    )
                    count += 1
                continue

            _note(found[count], burst)
            count += 1
            start = round(burst.lock.start)
            end = start + round(len(burst.bits) * burst.lock.samples_per_bit)
            if _crowded(samples, start, end, burst.amplitude**2, noise):
                return count, position, burst.bits
            position = max(position, end - 1)
            if count == len(found):
                return count, position, burst.bits[:0]
        position = max(position, tile_end)
    return count, position, np.empty(0, np.uint8)


@kernel
def _note(record: np.void, burst: Burst) -> None:
    record["code"], record["corrections"] = burst.code, burst.corrections
    record["amplitude"] = burst.amplitude
    record["start"], record["samples_per_bit"], record["offset"], record["h"] = burst.lock


@kernel
def _power_moments(samples: Samples, first: int) -> tuple[float, float]:
    """The mean and variance of the power over one stretch."""
    total = squares = np.float32(0)
    for i in range(_STRETCH):
        power = power_of(samples[np.uint64(first + i)])
        total += power
        squares += power * power
    mean = total / _STRETCH
    return float(mean), float(squares / _STRETCH - mean * mean)


@kernel
def _crowded(samples: Samples, start: int, end: int, signal: float, noise: float) -> bool:
    """Whether another burst shows: as power at either end, or as beats in a steady envelope."""
    for outside in (start - _RAMP - _STRETCH, end + _RAMP):
        if _power_moments(samples, outside)[0] > 1.4 * noise:
            return True
    expected = noise * (2 * signal + noise) + (0.07 * signal) ** 2  # filters add some ripple
    for first in range(start, end, _STRETCH):
        if _power_moments(samples, min(first, end - _STRETCH))[1] > 1.8 * expected:
            return True
    return False
