"""The messages that a receiver sends to a display, before framing."""

from decoder.fisb import frames
from decoder.link.uplink import HEADER_BYTES, PAYLOAD_BYTES
from uatdisplay.formats.gdl90.reader import (
    FOREFLIGHT_ID,
    HEARTBEAT,
    NO_TIME,
    OWNSHIP_HEIGHT,
    UPLINK,
)

_INITIALISED, _POSITION_VALID = 0x01, 0x80
_ALERTS_ON, _ALERTS_UNAVAILABLE = 0x40, 0x20
_NO_VERTICAL_METRICS = b"\x7f\xff"


def heartbeat(seconds: int, utc_ok: bool, has_position: bool, uplinks: int, reports: int) -> bytes:
    """§3.1. `seconds` are of the UTC day, and the counts of the last second."""
    alerts = _ALERTS_ON if has_position else _ALERTS_ON | _ALERTS_UNAVAILABLE
    status = _INITIALISED | _POSITION_VALID * has_position, seconds >> 16 << 7 | alerts | utc_ok
    counts = min(uplinks, 31) << 11 | min(reports, 1023)
    return (
        bytes([HEARTBEAT, *status]) + (seconds & 0xFFFF).to_bytes(2, "little") + counts.to_bytes(2)
    )


def identification() -> bytes:
    """ForeFlight's: version 1, no serial number, two names, and heights above the ellipsoid."""
    names = b"uatdisp".ljust(8, b"\0") + b"uatdisplay".ljust(16, b"\0")
    return FOREFLIGHT_ID + b"\x01" + b"\xff" * 8 + names + bytes(4)


def ownship_height(geometric_altitude_ft: float) -> bytes:
    """§3.8."""
    steps = max(-0x8000, min(round(geometric_altitude_ft / 5), 0x7FFF))
    return bytes([OWNSHIP_HEIGHT]) + steps.to_bytes(2, signed=True) + _NO_VERTICAL_METRICS


def uplinks(payload: bytes) -> list[bytes]:
    """§3.3. It has room for 432 bytes, so the frames of a fuller payload are shared out."""
    header, parts = payload[:HEADER_BYTES], [payload[HEADER_BYTES:PAYLOAD_BYTES]]
    if any(payload[PAYLOAD_BYTES:]):
        held = frames.split(payload[HEADER_BYTES:])
        parts = list(
            frames.join(f for f in held if f.whole and len(f.data) <= frames.LARGEST_FRAME)
        )
    start = bytes([UPLINK]) + NO_TIME.to_bytes(3, "little")
    return [start + (header + part).ljust(PAYLOAD_BYTES, b"\0") for part in parts]
