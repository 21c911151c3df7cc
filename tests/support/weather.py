"""FIS-B items of our own making."""

from decoder.fisb import (
    Block,
    FisbDecoder,
    Form,
    Graphic,
    Hazard,
    Level,
    Product,
    ReportId,
    Shape,
    Stamp,
    Text,
    TextReport,
    encode_fisb,
)
from decoder.link import UplinkHeader, encode_uplink
from tests.support.shared import shared_lines


def uplinks_of(items, station=None):
    header = UplinkHeader(position=station, slot=0)
    return [encode_uplink(header, data) for data in encode_fisb(items)]


def real_uplinks(name):
    lines = shared_lines(f"data/fisb/{name}")
    return [bytes.fromhex(line[1:865]) for line in lines if line[:1] == "+" and len(line) > 865]


def decoded(payloads):
    decoder = FisbDecoder()
    return [item for payload in payloads for item in decoder.decode(payload)]


def stamp(text):
    """`1455`, or `0621 1455` with month and day."""
    date = {"month": int(text[:2]), "day": int(text[2:4])} if len(text) > 4 else {}
    return Stamp(int(text[-4:-2]), int(text[-2:]), **date)


def report(text, made=None):
    """Stamped with the time in its third word, unless another is given."""
    return TextReport(stamp(made or text.split()[2][2:6]), text + "\n")


def metar(station, when, groups="00000KT 10SM CLR 20/10 A3000"):
    return report(f"METAR {station} {when}Z {groups}=")


def block_at(position, made, level=3, product=Product.REGIONAL_RADAR, scale=1, altitude_ft=None):
    """The block that holds a place, filled with one level or with the bins given."""
    height, width = 4 * scale, 48 * scale * (2 if abs(position.lat_deg) > 60 else 1)
    north = (int(60 * position.lat_deg // height) + 1) * height
    west = int(60 * position.lon_deg % 21_600 // width) * width
    bins = bytes([level]) * 128 if isinstance(level, int) else bytes(level)
    return Block(product, stamp(made), north, west, scale, bins, altitude_ft)


def tfr(centre, start="0621 1200", end="0621 2300", radius_nm=3, top=5000, number=1234, **more):
    """Its graphic and its text."""
    identity = ReportId(Product.NOTAM, more.pop("year", 6), number)
    top = top if isinstance(top, Level) else Level(top)
    bottom = Level(more.pop("bottom", 0), top.above_ground)
    times = {"start": stamp(start), "end": stamp(end), **more}
    shape = Shape(Form.ELLIPSE, (centre,), top, bottom, radii_nm=(radius_nm, radius_nm), **times)
    text = f"NOTAM-TFR {identity.year}/{number} <B>VIP</B> MOVEMENT(INCMPL)"
    return Graphic(identity, stamp(start), (shape,), Hazard.TFR), Text(identity, stamp(start), text)


def advisory(corners, start, end, product=Product.SIGMET, number=7, year=26, hazard=None):
    shape = Shape(Form.POLYGON, tuple(corners), Level(35_000), start=stamp(start), end=stamp(end))
    return Graphic(ReportId(product, year, number), stamp(start), (shape,), hazard)
