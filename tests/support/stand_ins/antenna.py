"""What the stand-in SDRs hear: half a second of sky, over and over."""

import time
from functools import cache

from decoder.modem import SAMPLE_RATE_HZ
from tests.support.logs import adsb, uplink
from tests.support.signals import Air, as_cu8

PAYLOADS = [uplink(3), *(adsb(0xA00001 + i) for i in range(5))]
CRYSTAL_PPM = 31


@cache
def sky(offset_hz=0.0):
    air = Air(0.5)
    for i, payload in enumerate(PAYLOADS):
        air.add(payload, 0.03 + 0.07 * i, 20, offset_hz=offset_hz)
    return air.samples


@cache
def sky_cu8(corrected_ppm=CRYSTAL_PPM):
    return as_cu8(sky(-978 * (CRYSTAL_PPM - corrected_ppm)))


class Tape:
    """A loop of bytes, no faster than the air. After a pause it owes all that it missed."""

    def __init__(self, data, pair_bytes):
        self._data, self._bytes_per_s = data, pair_bytes * SAMPLE_RATE_HZ
        self._began_s, self._sent = time.monotonic(), 0

    def take(self, size):
        start, self._sent = self._sent % len(self._data), self._sent + size
        time.sleep(max(self._began_s + self._sent / self._bytes_per_s - time.monotonic(), 0))
        piece = self._data[start : start + size]
        return piece + self._data[: size - len(piece)]
