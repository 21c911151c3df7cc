"""Compile every kernel ahead of need. It takes half a minute, once for each installation."""

import contextlib
import shutil
from pathlib import Path

import numpy as np
from llvmlite.binding import get_host_cpu_name

from decoder.coding.bursts import correct, encode
from decoder.jit import cache_folder
from decoder.link import DO282, SF21, Frame, FrameKind
from decoder.modem.modulator import modulate
from decoder.modem.monitor import Monitor
from decoder.modem.samples import from_integers
from decoder.modem.waveform import SAMPLE_RATE_HZ


def _marker() -> Path:
    return cache_folder() / f"ready-{get_host_cpu_name()}"


def is_prepared() -> bool:
    return _marker().exists()


def prepare() -> None:
    for kind in (np.uint8, np.int8, np.int16, np.int32):
        from_integers(np.frombuffer(bytes(8), kind), 0.0, 1.0)
    # A carrier, and two bursts on top of each other, to reach every kernel.
    samples = 0.01 + 0.001 * np.random.default_rng(0).standard_normal(2 * 70_000).view(complex)
    for number, level_dbfs in enumerate((0, -12), 1):
        payload = bytes([0, number]) + bytes(16)
        frame = Frame(FrameKind.ADSB, payload, arrival_s=number * 1e-4, level_dbfs=level_dbfs)
        first, burst = modulate(frame)
        samples[first : first + len(burst)] += burst
    first, burst = modulate(Frame(FrameKind.ADSB, payload, arrival_s=0.01))
    samples[first : first + 150] += burst[:150]  # and one that fails
    receiver = Monitor(DO282, SAMPLE_RATE_HZ, DO282.carrier_hz + 1e3)
    receiver.watch(samples.astype(np.complex64))
    receiver.watch(None)
    correct(SF21, FrameKind.ADSB, encode(SF21.formats[0], bytes(32)))

    with contextlib.suppress(OSError):  # with nowhere to keep them, they are compiled each time
        _marker().touch()
    folder = cache_folder()
    if folder.parent.name == "__pycache__":  # elsewhere, the others may be another installation's
        for outdated in set(folder.parent.glob("kernels-*")) - {folder}:
            shutil.rmtree(outdated, ignore_errors=True)
