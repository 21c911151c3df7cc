"""The frames that are not products: current report lists, and who is being sent TIS-B."""

from dataclasses import asdict

from decoder.adsb import Address, Qualifier
from decoder.fields import FLAG, Layout, Steps, Table
from decoder.fisb.products import Listed, Product, ReportList, ServiceStatus

LIST_HEADER = Layout.packed(
    ("product_id", 11),
    ("tfrs", 1, FLAG),
    ("", 2),
    ("overflow", 1, FLAG),
    ("has_location", 1, FLAG),
    ("range_nm", 8, Steps(5)),
)
LISTED = Layout.packed(
    ("", 1), ("year", 7), ("has_text", 1, FLAG), ("has_graphic", 1, FLAG), ("number", 14)
)
CLIENT = Layout.packed(  # SRT-047 table 3-13
    ("", 4), ("served", 1, FLAG), ("qualifier", 3, Table(tuple(Qualifier))), ("number", 24)
)
_LOCATION_BYTES = 3


def read_report_list(data: bytes) -> ReportList:
    header, data = LIST_HEADER.take(data)
    data = data[_LOCATION_BYTES * header["has_location"] :]
    if not data or len(data) <= data[0] * LISTED.size:
        raise ValueError("its list is cut short")
    entries = (data[1 + i * LISTED.size :][: LISTED.size] for i in range(data[0]))
    reports = tuple(Listed(**LISTED.read(entry)) for entry in entries)
    return ReportList(
        Product(header["product_id"]), header["range_nm"], reports, header["overflow"]
    )


def write_report_list(listing: ReportList) -> bytes:
    header = LIST_HEADER.pack(
        product_id=listing.product,
        tfrs=listing.product is Product.NOTAM,
        overflow=listing.overflow,
        range_nm=listing.range_nm,
    )
    entries = b"".join(LISTED.pack(**asdict(report)) for report in listing.reports)
    return header + bytes([len(listing.reports)]) + entries


def read_service_status(data: bytes) -> ServiceStatus:
    clients: dict[bool, list[Address]] = {True: [], False: []}
    while data:
        client, data = CLIENT.take(data)
        clients[client["served"]].append(Address(client["qualifier"], client["number"]))
    return ServiceStatus(tuple(clients[True]), tuple(clients[False]))


def write_service_status(status: ServiceStatus) -> bytes:
    clients = [(True, a) for a in status.served] + [(False, a) for a in status.dropped]
    return b"".join(CLIENT.pack(served=served, **vars(address)) for served, address in clients)
