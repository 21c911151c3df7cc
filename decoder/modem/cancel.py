"""Subtract a decoded burst from the samples, to uncover what lies beneath it."""

import math

import numpy as np

from decoder.arrays import Bits, Integers, Samples
from decoder.jit import kernel
from decoder.link.air import RAMP_BITS
from decoder.modem.align import phasor, power_of
from decoder.modem.waveform import Lock

_RAMP = 2 * RAMP_BITS + 1  # samples
_GAIN_REACH = 96  # samples either way: slow enough to leave the other burst alone
_SHAPE_SAMPLES = 1024  # over which the sample clock barely slips
_SHAPE_SPREAD = 0.15  # how far a real waveform strays from the model
_NEARBY_BITS = np.array([(-1, 0, 1, 2), (-2, -1, 2, 3), (-1, 0, 1, 2)])
_DEEP = 0.04  # of the burst's power
_TINY = 1e-30


@kernel
def cancel(samples: Samples, lock: Lock, bits: Bits) -> None:
    """Remodulate `bits`, fit the result to `samples`, and subtract it in place."""
    first = math.ceil(lock.start - 1) - _RAMP
    heard = samples[first : first + round(len(bits) * lock.samples_per_bit) + 2 * _RAMP]
    model = _remodulate(bits, lock, first, len(heard))
    body = len(heard) - 2 * _RAMP
    parts = math.ceil(body / _SHAPE_SAMPLES)
    for nearby in _NEARBY_BITS:
        _fit_gain(heard, model)
        misfit = 0.0
        for part in range(parts):
            low, high = _RAMP + body * part // parts, _RAMP + body * (part + 1) // parts
            middle = (first + (low + high) // 2 - lock.start) * 2 / lock.samples_per_bit
            half_bit = math.floor(middle) - ((low + high) // 2 - low)
            misfit += _fit_shape(heard[low:high], model[low:high], bits, half_bit, nearby) / parts
        # Each fit takes a little of the other burst too, so go on only if that is far weaker.
        if misfit > _DEEP:
            break

    # Ramps differ between transmitters, so each of their samples gets its own amplitude.
    for i in range(-_RAMP, _RAMP):
        share = (heard[i] * model[i].conjugate()).real / (power_of(model[i]) + _TINY)
        model[i] *= min(max(share, 0.0), 1.0)

    # Unequal I and Q paths leave a mirror image, whose bits are the other kind's sync word.
    image, energy = 0j, _TINY
    for i in range(len(heard)):
        heard[i] -= model[i]
        image += heard[i] * model[i]
        energy += float(power_of(model[i]))
    for i in range(len(heard)):
        heard[i] -= model[i].conjugate() * (image / energy)


@kernel
def _bit(bits: Bits, k: int) -> int:
    return int(bits[k]) if 0 <= k < len(bits) else 0


@kernel
def _remodulate(bits: Bits, lock: Lock, first: int, count: int) -> Samples:
    """The burst as if it had no filter; `_fit_shape` adds that."""
    model = np.empty(count, np.complex64)
    k, height = -2 * RAMP_BITS, 0.0  # the phase where bit k starts, in units of πh
    for i in range(count):
        time = (first + i - lock.start) / lock.samples_per_bit + 0.5
        while time >= k + 1:
            height += 2 * _bit(bits, k) - 1
            k += 1
        path = height + (time - k) * (2 * _bit(bits, k) - 1)
        model[i] = phasor(math.pi * lock.h * path + lock.offset * i)
    return model


@kernel
def _fit_gain(heard: Samples, model: Samples) -> None:
    """Scale by a moving average, which follows phase noise and what the lock has wrong."""
    sums, powers = np.zeros(len(heard) + 1, np.complex128), np.zeros(len(heard) + 1)
    for i in range(len(heard)):
        sums[i + 1] = sums[i] + heard[i] * model[i].conjugate()
        powers[i + 1] = powers[i] + power_of(model[i])
    for i in range(len(heard)):
        low, high = max(i - _GAIN_REACH, _RAMP), min(i + _GAIN_REACH + 1, len(heard) - _RAMP)
        model[i] *= (sums[high] - sums[low]) * (1 / (powers[high] - powers[low] + _TINY))


@kernel
def _fit_shape(
    heard: Samples, model: Samples, bits: Bits, half_bit: int, nearby: Integers
) -> float:
    """Scale each sample by a gain that it shares with those that have the same `nearby` bits.

    This takes in the transmitter's pulse, the receiver's filter, clipping and short echoes,
    without a model of any of them. The first sample lies in half bit `half_bit`.
    Returns the power that is left, as a share of the model's.
    """
    groups = np.empty(len(heard), np.int64)
    products, powers = np.zeros(32, np.complex128), np.zeros(32)
    misfit = 0.0
    for i in range(len(heard)):
        k, group = (half_bit + i) >> 1, (half_bit + i) & 1
        for near in nearby:
            group = 2 * group + _bit(bits, k + near)
        groups[i] = group
        products[group] += heard[i] * model[i].conjugate()
        powers[group] += power_of(model[i])
        misfit += float(power_of(heard[i] - model[i])) / len(heard)
    prior = misfit / _SHAPE_SPREAD**2 + _TINY  # so a rare pattern keeps close to the model
    left = 0.0
    for i in range(len(heard)):
        model[i] *= (products[groups[i]] + prior) * (1 / (powers[groups[i]] + prior))
        left += float(power_of(heard[i] - model[i]))
    return left / (float(powers.sum()) + _TINY)
