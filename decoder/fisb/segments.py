"""Put together products that are too long for one uplink.

A file has the same number at every station, so its segments may come from several, in any order.
"""

from typing import NamedTuple

from decoder.fisb.apdu import Header

MOST_FILES = 128
LIFE_S = 3600.0


class _File(NamedTuple):
    begun_s: float
    segments: dict[int, bytes]


class Reassembler:
    def __init__(self) -> None:
        self._files: dict[object, _File] = {}

    def add(self, header: Header, data: bytes, repeated: int, time_s: float) -> bytes | None:
        """The whole file, once this completes it. Each segment repeats its first few bytes."""
        assert header.segment
        count, number = header.segment.count, header.segment.number
        # File numbers are used again, so all else that the segments share must match too.
        key = header.product_id, header.stamp, header.segment.file_id, count, data[:repeated]
        file = self._files.pop(key, None)
        if not file or time_s - file.begun_s > LIFE_S or file.segments.get(number, data) != data:
            file = _File(time_s, {})
        file.segments[number] = data
        if len(file.segments) == count:
            return data[:repeated] + b"".join(file.segments[i + 1][repeated:] for i in range(count))
        self._files[key] = file
        if len(self._files) > MOST_FILES:
            del self._files[next(iter(self._files))]
        return None
