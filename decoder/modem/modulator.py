"""Frames to samples, for files and the simulator. Nothing here ever keys a radio."""

import math

import numpy as np

from decoder.arrays import Bits, Samples
from decoder.coding import bursts
from decoder.link import DO282, Frame, FrameKind, Link
from decoder.link.air import ADSB_SYNC, BIT_RATE_HZ, GROUND_SYNC, MODULATION_INDEX, RAMP_BITS
from decoder.modem.waveform import SAMPLE_RATE_HZ

_STEPS_PER_BIT = 16


def _raised_cosine() -> np.ndarray:
    """The frequency pulse of the system description's §1.4.2: roll-off 0.5."""
    t = np.linspace(-4, 4, 8 * _STEPS_PER_BIT + 1)
    pulse = np.sinc(t) * (np.sinc(t / 2 + 0.5) + np.sinc(t / 2 - 0.5))
    return np.asarray(pulse / pulse.sum())


_PULSE = _raised_cosine()


def modulate(
    frame: Frame,
    *,
    link: Link = DO282,
    sample_rate_hz: float = SAMPLE_RATE_HZ,
    modulation_index: float = MODULATION_INDEX,
) -> tuple[int, Samples]:
    """The burst that a receiver would report as `frame`, and the number of its first sample.

    The frame's `arrival_s`, `level_dbfs` and `offset_hz` place it; each defaults to zero.
    """
    return waveform(bits_of(frame, link), frame, sample_rate_hz, modulation_index)


def bits_of(frame: Frame, link: Link) -> Bits:
    """From the sync word on."""
    coded = bursts.encode(link.format_of(frame.kind, frame.payload), frame.payload)
    sync = GROUND_SYNC if frame.kind is FrameKind.GROUND else ADSB_SYNC
    return np.append(np.array(sync, np.uint8), np.unpackbits(np.frombuffer(coded, np.uint8)))


def waveform(
    sent: Bits,
    frame: Frame,
    sample_rate_hz: float = SAMPLE_RATE_HZ,
    modulation_index: float = MODULATION_INDEX,
) -> tuple[int, Samples]:
    """Any bits as one burst, between its two ramps, placed as `frame` says."""
    ramp = np.zeros(RAMP_BITS)
    bits = np.concatenate([ramp, sent, ramp])

    impulses = np.zeros(len(bits) * _STEPS_PER_BIT)
    impulses[_STEPS_PER_BIT // 2 :: _STEPS_PER_BIT] = 2 * bits - 1
    turn = np.pi * modulation_index * np.convolve(impulses, _PULSE, "same")
    fine_phase = np.cumsum(turn) - turn / 2

    begins_s = (frame.arrival_s or 0.0) - (RAMP_BITS + 0.5) / BIT_RATE_HZ
    first = math.ceil(begins_s * sample_rate_hz)
    count = math.floor((begins_s + len(bits) / BIT_RATE_HZ) * sample_rate_hz) + 1 - first
    seconds = (first + np.arange(count)) / sample_rate_hz - begins_s
    bit_times = seconds * BIT_RATE_HZ

    phase = np.interp(bit_times * _STEPS_PER_BIT, np.arange(len(fine_phase)), fine_phase)
    phase += 2 * np.pi * (frame.offset_hz or 0.0) * seconds
    envelope = np.clip(np.minimum(bit_times, len(bits) - bit_times) / RAMP_BITS, 0, 1)
    amplitude = 10 ** ((frame.level_dbfs or 0.0) / 20)
    return first, (amplitude * envelope * np.exp(1j * phase)).astype(np.complex64)
