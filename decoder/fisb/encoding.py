"""Items to the data of uplinks."""

import itertools
import zlib
from collections.abc import Iterable, Iterator
from typing import cast

from decoder.fisb import apdu, blocks, dlac, frames, lists, records
from decoder.fisb.apdu import Header, Segment
from decoder.fisb.frames import InfoFrame
from decoder.fisb.products import (
    Block,
    Cancellation,
    Graphic,
    Item,
    Product,
    ReportList,
    ServiceStatus,
    Stamp,
    Text,
    TextReport,
    Unknown,
)


def encode_fisb(items: Iterable[Item]) -> list[bytes]:
    """The data of as many uplinks as it takes, each for `encode_uplink`."""
    return list(frames.join(_frames(items)))


def _frames(items: Iterable[Item]) -> Iterator[InfoFrame]:
    for kind, group in itertools.groupby(items, type):
        if kind is Block:
            for block, data in blocks.write(cast(Iterator[Block], group)):
                yield from _units(block.product, block.stamp, data)
        else:
            for item in group:
                yield from _frames_of(item)


def _frames_of(item: Item) -> Iterable[InfoFrame]:
    match item:
        case TextReport():
            return _units(Product.TEXT, item.stamp, dlac.encode(item.text + dlac.RECORD_SEPARATOR))
        case Text() | Graphic() | Cancellation():
            return _units(item.report.product, item.stamp, records.write(item), records.HEADER.size)
        case ReportList():
            return [InfoFrame(frames.REPORT_LIST, lists.write_report_list(item))]
        case ServiceStatus():
            data = lists.write_service_status(item)
            return [InfoFrame(frames.SERVICE_STATUS, data)] if data else []
        case Unknown():
            return [InfoFrame(item.frame_type, item.data)]
    raise ValueError(f"{type(item).__name__} cannot be sent")


def _units(product: Product, stamp: Stamp, data: bytes, repeated: int = 0) -> Iterator[InfoFrame]:
    whole = apdu.write(Header(product, stamp)) + data
    if len(whole) <= frames.LARGEST_FRAME:
        yield InfoFrame(frames.APDU, whole)
        return
    room = frames.LARGEST_FRAME - apdu.LAYOUTS[-1].size - repeated
    starts = range(repeated, len(data), room)
    for number, start in enumerate(starts, 1):
        header = Header(product, stamp, Segment(zlib.crc32(data) % 1024, len(starts), number))
        yield InfoFrame(frames.APDU, apdu.write(header) + data[:repeated] + data[start:][:room])
