"""The information frames that fill an uplink after its header (GDL 90 specification, §4.2)."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from decoder.fields import Layout
from decoder.link.uplink import HEADER_BYTES, PAYLOAD_BYTES

APDU, REPORT_LIST, SERVICE_STATUS = 0, 14, 15
HEADER = Layout.packed(("length", 9), ("", 3), ("frame_type", 4))
ROOM = PAYLOAD_BYTES - HEADER_BYTES
LARGEST_FRAME = ROOM - HEADER.size


class InfoFrame(NamedTuple):
    frame_type: int
    data: bytes
    whole: bool = True  # False: its length runs past the end of the uplink


def split(data: bytes) -> Iterator[InfoFrame]:
    start = HEADER.size
    # An uplink may hold fifty frames, so these two fields are read without the layout.
    while start <= len(data) and (length := data[start - 2] << 1 | data[start - 1] >> 7):
        end = start + length
        yield InfoFrame(data[start - 1] & 15, data[start:end], end <= len(data))
        start = end + HEADER.size


def join(frames: Iterable[InfoFrame]) -> Iterator[bytes]:
    """The data of as many uplinks as it takes."""
    filled = b""
    for frame_type, data, _ in frames:
        if len(data) > LARGEST_FRAME:
            raise ValueError(f"an information frame holds at most {LARGEST_FRAME} bytes")
        if len(filled) + len(data) > LARGEST_FRAME:
            yield filled
            filled = b""
        filled += HEADER.pack(length=len(data), frame_type=frame_type) + data
    if filled:
        yield filled
