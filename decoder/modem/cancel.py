"""Subtract a decoded burst from the samples, to uncover what lies beneath it."""

import math

import numpy as np

from decoder.arrays import Bits, Samples
from decoder.link.air import RAMP_BITS
from decoder.modem.waveform import Lock, phase_path

_GAIN_SAMPLES = 193  # slow enough to leave the other burst alone
_SHAPE_SAMPLES = 1024  # over which the sample clock barely slips


def cancel(samples: Samples, lock: Lock, bits: Bits) -> None:
    """Remodulate `bits`, fit the result to `samples`, and subtract it in place."""
    first = math.ceil(lock.start - (RAMP_BITS + 1) * lock.samples_per_bit)
    heard = samples[first : round(lock.start + (len(bits) + RAMP_BITS) * lock.samples_per_bit)]
    n = np.arange(len(heard))
    times = (first + n - lock.start) / lock.samples_per_bit
    model = np.exp(1j * (np.pi * lock.h * phase_path(bits, times) + lock.offset * n))

    body = slice(*np.searchsorted(times, (-0.5, len(bits) - 0.5)))
    gain = _smoothed(heard[body] * model[body].conj())
    model *= np.pad(gain, (body.start, len(heard) - body.stop), "edge")
    model[body] *= _shape(heard[body], model[body], times[body], bits)

    # Ramps differ between transmitters, so each of their samples gets its own amplitude.
    for ramp in (slice(body.start), slice(body.stop, None)):
        fitted = (heard[ramp] * model[ramp].conj()).real / (abs(model[ramp]) ** 2 + 1e-30)
        model[ramp] *= fitted.clip(0, 1)
    heard -= model


def _smoothed(values: np.ndarray) -> np.ndarray:
    """A moving average that follows phase noise and what the fit left over."""
    sums = np.concatenate([[0], np.cumsum(values)])
    n = np.arange(len(values))
    low = np.maximum(n - _GAIN_SAMPLES // 2, 0)
    high = np.minimum(n + _GAIN_SAMPLES // 2 + 1, len(values))
    return np.asarray((sums[high] - sums[low]) / (high - low))


def _shape(heard: Samples, model: np.ndarray, times: np.ndarray, bits: Bits) -> np.ndarray:
    """A gain for each sample, shared by those with the same four bits around them.

    This takes in the transmitter's pulse, the receiver's filter, clipping and short echoes,
    without a model of any of them.
    """
    padded = np.concatenate([[0, 0, 0], bits, [0, 0, 0]])
    patterns = 8 * padded[:-3] + 4 * padded[1:-2] + 2 * padded[2:-1] + padded[3:]
    n = np.arange(len(heard))
    part = n * math.ceil(len(heard) / _SHAPE_SAMPLES) // len(heard)
    slip = np.bincount(part, 2 * times - n) / np.bincount(part)
    half_bit = n + np.floor(slip).astype(np.int64)[part]
    group = 32 * part + 2 * patterns[half_bit // 2 + 2] + half_bit % 2

    product = heard * model.conj()
    sums = np.bincount(group, product.real) + 1j * np.bincount(group, product.imag)
    # A rare pattern keeps close to the model, since its few samples say little.
    power = abs(model) ** 2
    prior = 2 * np.mean(abs(heard - model) ** 2) / 0.05 + 1e-30
    return np.asarray((sums + prior) / (np.bincount(group, power) + prior))[group]
