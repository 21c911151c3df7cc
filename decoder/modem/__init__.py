"""Samples to frames, and back. Importing this package imports numba."""

from decoder.modem.modulator import modulate
from decoder.modem.receiver import Receiver
from decoder.modem.waveform import SAMPLE_RATE_HZ

__all__ = ["SAMPLE_RATE_HZ", "Receiver", "modulate"]
