"""The layout that the traffic and ownship reports share (§3.5.1). Byte 1 is the message ID."""

import re

from decoder.adsb import Address, AirGround, Emergency, ModeStatus, Qualifier, Reports, StateVector
from decoder.fields import FLAG, LONGITUDE, Angle, Field, Layout, Table
from decoder.link import Position

_UNKNOWN = 0xFFF
_NO_VERTICAL_RATE = 0x800
_DIRECTIONS = (None, "track_deg", "magnetic_heading_deg", "true_heading_deg")
_CALL_SIGN = re.compile(rb"[0-9A-Za-z][0-9A-Za-z -]*")

LAYOUT = Layout(
    Field("qualifier", (2, 5), (2, 8), Table(tuple(Qualifier))),
    Field("number", (3, 1), (5, 8)),
    Field("lat_deg", (6, 1), (8, 8), LONGITUDE),  # both span ±180°
    Field("lon_deg", (9, 1), (11, 8), LONGITUDE),
    Field("altitude", (12, 1), (13, 4)),
    Field("airborne", (13, 5), (13, 5), FLAG),
    Field("extrapolated", (13, 6), (13, 6), FLAG),
    Field("direction_kind", (13, 7), (13, 8), Table(_DIRECTIONS)),
    Field("nic", (14, 1), (14, 4)),
    Field("nac_p", (14, 5), (14, 8)),
    Field("speed", (15, 1), (16, 4)),
    Field("vertical_rate", (16, 5), (17, 8)),
    Field("direction_deg", (18, 1), (18, 8), Angle()),
    Field("emitter_category", (19, 1), (19, 8)),
    Field("emergency", (28, 1), (28, 4), Table(tuple(Emergency))),
)


def decode(message: bytes) -> tuple[Reports, bool]:
    """The reports, and whether they are extrapolated. ValueError if they cannot be true."""
    values = LAYOUT.read(message)
    if abs(values["lat_deg"]) > 90:
        raise ValueError("a latitude beyond the pole")
    has_fix = values["lat_deg"] or values["lon_deg"] or values["nic"]
    rate = values["vertical_rate"]
    direction = {kind: values["direction_deg"]} if (kind := values["direction_kind"]) else {}
    state = StateVector(
        position=Position(values["lat_deg"], values["lon_deg"]) if has_fix else None,
        nic=values["nic"],
        pressure_altitude_ft=None
        if values["altitude"] == _UNKNOWN
        else 25 * values["altitude"] - 1000,
        air_ground=AirGround.AIRBORNE if values["airborne"] else AirGround.GROUND,
        ground_speed_kt=None if values["speed"] == _UNKNOWN else values["speed"],
        vertical_rate_fpm=None if rate == _NO_VERTICAL_RATE else 64 * (rate - 2 * (rate & 0x800)),
        **direction,
    )
    call_sign = _CALL_SIGN.fullmatch(message[19:27].strip(b" \0-"))
    status = ModeStatus(
        call_sign=call_sign[0].decode() if call_sign else None,
        emitter_category=values["emitter_category"] if values["emitter_category"] < 40 else None,
        emergency=values["emergency"],
        nac_p=values["nac_p"],
    )
    address = Address(values["qualifier"], values["number"])
    return Reports(address, state_vector=state, mode_status=status), values["extrapolated"]
