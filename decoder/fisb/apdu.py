"""The header of a FIS-B product unit (SRT-047 §B.2.5; product definitions rev. 4, §3.1).

Three bits near its start say which of its optional fields are there.
"""

from dataclasses import asdict, dataclass
from functools import lru_cache

from decoder.fields import FLAG, Layout
from decoder.fisb.products import Stamp

_START = (
    ("descriptors", 3),  # they announce fields that are not sent, and whose layout is not public
    ("product_id", 11),
    ("segmented", 1, FLAG),
    ("dated", 1, FLAG),
    ("to_the_second", 1, FLAG),
)
LAYOUTS = tuple(
    Layout.packed(
        *_START,
        *[("month", 4), ("day", 5)] * dated,
        *[("hour", 5), ("minute", 6)],
        *[("second", 6)] * to_the_second,
        *[("file_id", 10), ("count", 9), ("number", 9)] * segmented,
    )
    for segmented in (0, 1)
    for dated in (0, 1)
    for to_the_second in (0, 1)
)


@dataclass(frozen=True, slots=True)
class Segment:
    file_id: int
    count: int
    number: int  # from 1


@dataclass(frozen=True, slots=True)
class Header:
    product_id: int
    stamp: Stamp
    segment: Segment | None = None


def product_id(data: bytes) -> int | None:
    return int.from_bytes(data[:2]) >> 2 & 0x7FF if len(data) >= 2 else None


def has_descriptors(data: bytes) -> bool:
    return bool(data[0] >> 5)


def layout_of(data: bytes) -> Layout:
    return LAYOUTS[int.from_bytes(data[1:3]) >> 7 & 7]


def read(data: bytes) -> tuple[Header, bytes]:
    size = layout_of(data).size
    return _header(data[:size]), data[size:]


@lru_cache(256)  # all the blocks of a picture have the same one
def _header(data: bytes) -> Header:
    values, _ = layout_of(data).take(data)
    date = {name: values.get(name) for name in ("month", "day", "second")}
    segment = None
    if values["segmented"]:
        segment = Segment(values["file_id"], values["count"], values["number"])
        if not 1 <= segment.number <= segment.count:
            raise ValueError(f"it is segment {segment.number} of {segment.count}")
    return Header(values["product_id"], Stamp(values["hour"], values["minute"], **date), segment)


def write(header: Header) -> bytes:
    stamp, segment = header.stamp, header.segment
    flags = {
        "segmented": segment is not None,
        "dated": stamp.month is not None,
        "to_the_second": stamp.second is not None,
    }
    layout = LAYOUTS[4 * flags["segmented"] + 2 * flags["dated"] + flags["to_the_second"]]
    numbers = asdict(segment) if segment else {}
    return layout.pack(product_id=header.product_id, **flags, **asdict(stamp), **numbers)
