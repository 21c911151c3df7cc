"""The products that have text, graphics or both (product definitions rev. 4, §4 and §5)."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace

from decoder.fields import FLAG, Coding, Layout
from decoder.fisb import dlac, overlays
from decoder.fisb.overlays import Overlay
from decoder.fisb.products import (
    Cancellation,
    Damaged,
    Graphic,
    Hazard,
    Product,
    Record,
    ReportId,
    Stamp,
    Text,
)
from decoder.fisb.shapes import overlays_of, shapes_of

PRODUCTS = frozenset(product for product in Product if product <= Product.TMOA)
_TEXT, _GRAPHIC = 2, 8
_VERSION = 2
_AT_FACILITY, _ANYWHERE = 0, 255
_FIRST_NOTAM_D = 12_000
_HAZARDS = {hazard.value: hazard for hazard in Hazard}
_CAUSES = {
    "precipitation": 0, "mist": 1, "fog": 2, "haze": 3, "smoke": 4, "blowing snow": 5,
    "clouds": 6, "dust": 7, "ash": 8, "unspecified": 23,
}  # fmt: skip


class Location(Coding):
    def decode(self, raw: int, width: int) -> str:
        return dlac.decode(raw.to_bytes(3)).strip()

    def encode(self, value: str, width: int) -> int:
        return int.from_bytes(dlac.encode(value).ljust(3, b"\0"))


HEADER = Layout.packed(
    ("format", 4),
    ("version", 4),
    ("count", 4),
    ("", 4),
    ("location", 24, Location()),
    ("reference_point", 8),
)
TEXT_HEADER = Layout.packed(("length", 16), ("number", 14), ("year", 7), ("active", 1, FLAG))


def read(product: Product, stamp: Stamp, data: bytes) -> Iterator[Record | Damaged]:
    header, data = HEADER.take(data)
    if header["reference_point"] not in (_AT_FACILITY, _ANYWHERE):
        raise ValueError("it is placed from a runway, which is not in use")

    def identify(year: int, number: int) -> ReportId:
        monthly = product in (Product.TRA, Product.TMOA) or (
            product is Product.NOTAM and number >= _FIRST_NOTAM_D
        )
        return ReportId(product, year, number, header["location"], stamp if monthly else None)

    if header["format"] == _TEXT:
        for record in _cut(data, header["count"], lambda rest: int.from_bytes(rest[:2])):
            values, words = TEXT_HEADER.take(record)
            report = identify(values["year"], values["number"])
            text = "".join(dlac.decode_records(words))
            yield Text(report, stamp, text) if values["active"] else Cancellation(report, stamp)
    elif header["format"] == _GRAPHIC:
        whole: list[Overlay] = []
        try:
            for record in _cut(data, header["count"], overlays.length_of):
                try:
                    whole.append(overlays.read(record))
                except ValueError as error:
                    yield Damaged(str(error), product, record)
        except ValueError as error:
            yield Damaged(str(error), product, data)
        for key, group in itertools.groupby(whole, lambda o: (o.year, o.number)):
            yield _graphic(identify(*key), stamp, list(group))
    else:
        raise ValueError(f"its record format, {header['format']}, is not in use")


def _cut(data: bytes, count: int, length_of: Callable[[bytes], int]) -> Iterator[bytes]:
    for _ in range(count):
        length = length_of(data)
        if not TEXT_HEADER.size <= length <= len(data):
            raise ValueError(f"a record claims {length} bytes, and {len(data)} are left")
        yield data[:length]
        data = data[length:]


def _graphic(report: ReportId, stamp: Stamp, records: list[Overlay]) -> Graphic | Cancellation:
    first = records[0]
    if first.status == overlays.CANCELLED:
        return Cancellation(report, stamp)
    hazard = None if first.element is None else _HAZARDS.get(first.element)
    causes = tuple(cause for cause, bit in _CAUSES.items() if first.qualifiers >> bit & 1)
    return Graphic(report, stamp, shapes_of(records), hazard, causes, first.record_id)


def write(record: Record) -> bytes:
    report = record.report
    if isinstance(record, Graphic):
        blank = Overlay(
            year=report.year,
            number=report.number,
            element=record.hazard.value if record.hazard else None,
            qualifiers=sum(1 << _CAUSES[cause] for cause in record.causes),
        )
        parts = [part for shape in record.shapes for part in overlays_of(shape, blank)] or [blank]
        body = [overlays.write(replace(p, record_id=i)) for i, p in enumerate(parts, record.part)]
    else:
        text = record.text if isinstance(record, Text) else ""
        words = dlac.encode(text and text + dlac.RECORD_SEPARATOR)
        header = TEXT_HEADER.pack(
            length=TEXT_HEADER.size + len(words),
            number=report.number,
            year=report.year,
            active=isinstance(record, Text),
        )
        body = [header + words]
    return HEADER.pack(
        format=_GRAPHIC if isinstance(record, Graphic) else _TEXT,
        version=_VERSION,
        count=len(body),
        location=report.location,
        reference_point=_AT_FACILITY if report.location else _ANYWHERE,
    ) + b"".join(body)
