"""Fit timing, clock rate, carrier offset and modulation index to a burst's decided bits."""

import math

import numpy as np

from decoder.arrays import Bits, Samples
from decoder.jit import kernel
from decoder.modem.detector import edge_templates
from decoder.modem.waveform import Lock

# For each pair of bits, the phase slope at its two samples, in units of πh a bit.
_SLOPES = np.array([[-1, -1], [-0.7, 0.7], [0.7, -0.7], [1, 1]], np.float32)
_RISES, _SLOPE_SQUARES = _SLOPES.mean(axis=1), (_SLOPES**2).sum(axis=1)
_CLOCK_SPREAD = 60e-6
_MAX_CLOCK_ERROR = 300e-6
_SLIP = 1.1  # radians between pieces; a larger step is a wrong bit and is ignored


@kernel
def refine(aligned: Samples, bits: Bits, lock: Lock, piece: int) -> tuple[Lock, float]:
    """One Gauss-Newton step from `lock`, and the burst's amplitude.

    The burst is compared with its model in pieces of `piece` bits. Phase steps between pieces
    give offset and index, and phase that follows the frequency within a piece gives timing.
    Short pieces tolerate a poor `lock`; long ones are more exact.
    """
    templates, turns = edge_templates(lock.h)
    total = last = np.complex64(0)
    last_height = amplitude = scatter = 0.0
    steps = rises = rises_squared = turned = turned_rises = 0.0
    weight = weighted_time = weighted_squares = lead = weighted_lead = 0.0

    pair, height = np.uint64(0), np.float32(0)  # the height is the phase in units of πh
    pieces = len(bits) // piece
    for first in range(0, pieces * piece, piece):
        # The sums turn with the model's phase, so that each new edge adds to them as it is.
        last, total, sloped = total, np.complex64(0), np.complex64(0)
        first_height, heights, slope_squared = height, np.float32(0), np.float32(0)
        for k in range(np.uint64(first), np.uint64(first + piece)):
            pair = np.uint64((2 * np.int64(pair) + bits[k]) & 3)
            early = aligned[k + k] * templates[pair, 0]
            late = aligned[k + k + np.uint64(1)] * templates[pair, 1]
            total = (total + early + late) * turns[pair]
            sloped = (sloped + early * _SLOPES[pair, 0] + late * _SLOPES[pair, 1]) * turns[pair]
            last *= turns[pair]
            slope_squared += _SLOPE_SQUARES[pair]
            height += _RISES[pair]
            heights += height
        slope = 2 * float(height - first_height)
        mean_height = (float(heights) - slope / 4) / piece

        size = math.sqrt(total.real**2 + total.imag**2)
        if size == 0:
            continue
        amplitude += size / (2 * piece * pieces)

        leverage = size / (2 * piece) * (float(slope_squared) - slope * slope / (2 * piece))
        early_by = float((sloped * total.conjugate()).imag) / (size * math.pi * lock.h)
        time = first + piece / 2
        weight += leverage
        weighted_time += leverage * time
        weighted_squares += leverage * time * time
        lead += early_by
        weighted_lead += early_by * time

        step = total * last.conjugate()
        angle = math.atan(step.imag / step.real) if step.real > 0 else math.pi
        if abs(angle) < _SLIP:
            rise = math.pi * (mean_height - last_height)
            steps += 1
            rises += rise
            rises_squared += rise * rise
            turned += angle
            turned_rises += angle * rise
            scatter += angle * angle
        last_height = mean_height

    if steps < 2 or weight <= 0:
        return lock, amplitude
    variance = scatter / steps + 1e-6
    h_error, drift = _line(steps, rises, rises_squared, turned, turned_rises, variance / 0.04**2)
    # A piece's timing is as uncertain as its phase, over the leverage of its slopes.
    clock_prior = variance * amplitude * piece / (math.pi * lock.h * _CLOCK_SPREAD) ** 2
    gain, early_bits = _line(
        weight, weighted_time, weighted_squares, lead, weighted_lead, clock_prior
    )
    clock_error = min(max(lock.samples_per_bit / 2 - 1 - gain, -_MAX_CLOCK_ERROR), _MAX_CLOCK_ERROR)
    better = Lock(
        lock.start - 2 * min(max(early_bits, -0.4), 0.4),
        2 * (1 + clock_error),
        lock.offset + drift / (2 * piece),
        min(max(lock.h + h_error, 0.5), 0.9),
    )
    return better, amplitude


@kernel
def _line(
    weight: float, x: float, xx: float, y: float, xy: float, prior: float
) -> tuple[float, float]:
    """Slope and intercept from weighted sums. `prior` pulls the slope towards zero."""
    slope = (xy - x * y / weight) / (xx - x * x / weight + prior)
    return slope, (y - slope * x) / weight
