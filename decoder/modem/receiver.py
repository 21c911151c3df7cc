"""The receiver as a stream: samples in, frames out."""

import bisect
import math
from operator import itemgetter

import numpy as np
from numpy.typing import ArrayLike

from decoder.arrays import Bits, Samples
from decoder.coding.bursts import code_of
from decoder.link import DO282, Frame, FrameKind, Link
from decoder.link.air import BIT_RATE_HZ, SYNC_BITS
from decoder.modem.cancel import cancel
from decoder.modem.carriers import CarrierRemover
from decoder.modem.noise import SILENCE, noise_power
from decoder.modem.samples import copy_finite
from decoder.modem.scan import FOUND, scan
from decoder.modem.tuner import Tuner
from decoder.modem.waveform import SAMPLE_RATE_HZ, Lock

# The work is done in chunks counted from the first sample, so the caller's blocks do not matter.
_CHUNK = 65536
_SLACK = 512  # beyond the ends of a burst, for filters and the search for neighbours
_BATCH = 64
_PATIENCE_PER_CHUNK, _MOST_PATIENCE = 12_000, 200_000  # bits; see `demodulate`
_OFFSET_LEARNING = 0.03
_START = itemgetter(0)


def _is_near(start: float, others: list[float], length: int) -> bool:
    return any(abs(start - other) < length for other in others)


class Receiver:
    """Feed it consecutive samples, in blocks of any size, and call `flush` after the last.

    `center_hz` is the frequency that the samples are centred on, by default the link's carrier.
    Full scale is a magnitude of 1.
    """

    def __init__(
        self,
        *,
        link: Link = DO282,
        sample_rate_hz: float = SAMPLE_RATE_HZ,
        center_hz: float | None = None,
    ) -> None:
        self._link = link
        self._tuner = Tuner(sample_rate_hz, 0 if center_hz is None else link.carrier_hz - center_hz)
        self._carriers = CarrierRemover()
        self._codes = tuple(code_of(burst) for burst in link.formats)
        self._lengths = [2 * (SYNC_BITS + code.coded_bits) for code in self._codes]
        self._found = np.empty(_BATCH, FOUND)
        room = max(burst.payload_bytes + burst.coded_bytes for burst in link.formats)
        self._payloads = np.empty((_BATCH, room), np.uint8)

        # The window is a chunk to scan, with a burst's length of samples on either side: ahead
        # to finish a burst, and behind to look again once a burst has been cancelled.
        self._margin = max(self._lengths) + _SLACK
        self._window = np.zeros(_CHUNK + 2 * self._margin, np.complex64)
        self._origin = -2 * self._margin  # the number of the window's first sample
        self._filled = 0
        self._position = self._margin
        self._noise = SILENCE
        self._noise_dbfs: float | None = None
        self._usual_offset = 0.0  # over many transmitters, this is the receiver's own error
        self._patience = np.array([_MOST_PATIENCE], np.int64)
        self._recent: dict[bytes, list[float]] = {}  # where each payload started, in samples
        self._unreported: list[tuple[float, Frame]] = []
        self._flushed = False

    def feed(self, samples: ArrayLike) -> list[Frame]:
        """The frames that these samples complete, in order of arrival and about 40 ms behind."""
        if self._flushed:
            raise ValueError("this receiver has been flushed; make a new one for a new stream")
        block = np.ascontiguousarray(samples, np.complex64)
        if block.ndim != 1:
            raise ValueError("samples must be a one-dimensional array of complex numbers")
        # A read-only array would make the kernels compile a second time.
        self._take(self._tuner.convert(block if block.flags.writeable else block.copy()))
        return self._report(before=self._origin)

    def flush(self) -> list[Frame]:
        """End the stream, and return the frames that were still on their way."""
        if not self._flushed:
            self._flushed = True
            self._take(self._tuner.convert(np.empty(0, np.complex64), last=True))
            for _ in range(2):  # the second scans what the first had as its margin
                self._window[2 * self._margin + self._filled :] = 0
                self._process_chunk()
        return self._report(before=math.inf)

    def _take(self, samples: Samples) -> None:
        while len(samples):
            count = min(len(samples), _CHUNK - self._filled)
            copy_finite(samples[:count], self._window[2 * self._margin + self._filled :])
            samples, self._filled = samples[count:], self._filled + count
            if self._filled == _CHUNK:
                self._process_chunk()

    def _process_chunk(self) -> None:
        fresh = self._window[2 * self._margin :][: self._filled]
        if (noise := noise_power(fresh)) > SILENCE and self._carriers.clean(fresh):
            noise = noise_power(fresh)
        # A last chunk may be too short to have a quiet moment.
        if self._filled == _CHUNK or self._noise == SILENCE:
            self._noise = noise
            in_bit_rate = noise * BIT_RATE_HZ / self._tuner.output_rate_hz
            self._noise_dbfs = 10 * math.log10(in_bit_rate) if noise > SILENCE else None

        self._patience[0] = min(self._patience[0] + _PATIENCE_PER_CHUNK, _MOST_PATIENCE)
        while self._position < self._margin + _CHUNK:
            self._scan()

        self._window[: 2 * self._margin] = self._window[_CHUNK:]
        self._origin += _CHUNK
        self._position -= _CHUNK
        self._filled = 0
        self._recent = {
            payload: starts[-_BATCH:]
            for payload, starts in self._recent.items()
            if max(starts) > self._origin - self._margin
        }

    def _scan(self) -> None:
        count, self._position, crowded_bits = scan(
            self._window,
            self._position,
            self._margin + _CHUNK,
            self._noise,
            self._usual_offset,
            self._patience,
            self._codes,
            self._found,
            self._payloads,
        )
        records = self._found[:count].tolist()
        for row, record in enumerate(records):
            code, lock = record[0], Lock._make(record[3:])
            is_new = self._keep(row, code, record[1], record[2], lock)
            if is_new and row == count - 1 and len(crowded_bits):
                self._uncover(code, lock, crowded_bits)

    def _uncover(self, code: int, lock: Lock, bits: Bits) -> None:
        cancel(self._window, lock, bits)
        # What it hid may have begun before it did.
        kind = self._link.formats[code].kind
        lengths = zip(self._lengths, self._link.formats, strict=True)
        reach = max(length for length, burst in lengths if burst.kind is kind)
        self._position = max(int(lock.start) - reach, _SLACK)

    def _keep(self, row: int, code: int, corrections: int, amplitude: float, lock: Lock) -> bool:
        """Note a burst, unless it failed, or is an echo or the remains of one already noted."""
        if code < 0:
            return False
        burst = self._link.formats[code]
        payload = self._payloads[row, : burst.payload_bytes].tobytes()
        start = self._origin + lock.start
        twins = self._recent.setdefault(payload, [])
        if twins and _is_near(start, twins, self._lengths[code]):
            return False
        twins.append(start)

        self._usual_offset += _OFFSET_LEARNING * (lock.offset - self._usual_offset)
        frame = self._measured(burst.kind, payload, corrections, amplitude, lock)
        self._unreported.append((start, frame))
        return True

    def _measured(
        self, kind: FrameKind, payload: bytes, corrections: int | None, amplitude: float, lock: Lock
    ) -> Frame:
        rate_hz, noise_dbfs = self._tuner.output_rate_hz, self._noise_dbfs
        level_dbfs = 10 * math.log10(amplitude**2 + SILENCE)
        return Frame(
            kind,
            payload,
            corrections=corrections,
            arrival_s=(self._origin + lock.start) / rate_hz,
            level_dbfs=level_dbfs,
            snr_db=None if noise_dbfs is None else level_dbfs - noise_dbfs,
            offset_hz=lock.offset * rate_hz / math.tau,
        )

    def _report(self, before: float) -> list[Frame]:
        """Frames wait until the scan can no longer turn back and find an earlier one."""
        self._unreported.sort(key=_START)
        count = bisect.bisect(self._unreported, before, key=_START)
        frames = [frame for _, frame in self._unreported[:count]]
        del self._unreported[:count]
        return frames
