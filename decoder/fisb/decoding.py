"""Uplinks to items."""

from collections.abc import Iterator
from functools import lru_cache

from decoder.fisb import apdu, blocks, dlac, frames, lists, records
from decoder.fisb.frames import InfoFrame
from decoder.fisb.products import Damaged, Item, Product, TextReport, Unknown
from decoder.fisb.segments import Reassembler
from decoder.link.uplink import HEADER_BYTES, decode_uplink_header

_KNOWN = frozenset(Product)
_Segment = tuple[apdu.Header, bytes]


class FisbDecoder:
    """Give it the uplinks of all stations. It remembers only segments that await the rest."""

    def __init__(self) -> None:
        self._reassembler = Reassembler()

    def decode(self, payload: bytes, time_s: float = 0.0) -> list[Item]:
        """What this uplink holds or completes. A bad record becomes `Damaged`, and costs no other.

        `time_s` may have any origin; a segment waits an hour for the others.
        """
        if not decode_uplink_header(payload).data_valid:
            return []
        items: list[Item] = []
        for frame in frames.split(payload[HEADER_BYTES:]):
            whole, segment = _read(frame)
            items += whole
            if segment:
                header, data = segment
                repeated = records.HEADER.size if header.product_id in records.PRODUCTS else 0
                if (file := self._reassembler.add(header, data, repeated, time_s)) is not None:
                    items += _product(header, file)
        return items


@lru_cache(4096)  # several stations send the same frames, and each sends them again and again
def _read(frame: InfoFrame) -> tuple[tuple[Item, ...], _Segment | None]:
    frame_type, data, whole = frame
    product_id = apdu.product_id(data) if frame_type == frames.APDU else None
    try:
        if not whole:
            raise ValueError("its length runs past the end of the uplink")
        if frame_type == frames.REPORT_LIST:
            return (lists.read_report_list(data),), None
        if frame_type == frames.SERVICE_STATUS:
            return (lists.read_service_status(data),), None
        if product_id not in _KNOWN or apdu.has_descriptors(data):
            return (Unknown(frame_type, product_id, data),), None
        header, rest = apdu.read(data)
    except ValueError as error:
        return (Damaged(str(error), product_id, data),), None
    return ((), (header, rest)) if header.segment else (tuple(_product(header, rest)), None)


def _product(header: apdu.Header, data: bytes) -> Iterator[Item]:
    product = Product(header.product_id)
    try:
        if product is Product.TEXT:
            texts = dlac.decode_records(data)
            yield from (TextReport(header.stamp, text) for text in texts if text.strip())
        elif product in blocks.GRIDS:
            yield from blocks.read(product, header.stamp, data)
        else:
            yield from records.read(product, header.stamp, data)
    except ValueError as error:
        yield Damaged(str(error), header.product_id, data)
