"""The target state element: five bytes, from byte 30 or, in payload type 6, from byte 25."""

from decoder.adsb.reports import TargetState
from decoder.fields import FLAG, Coding, Field, Layout, Scale

_MODES = ("autopilot", "vnav", "altitude_hold", "approach", "lnav")


class Heading(Coding):
    """A valid bit, a sign bit, and eight bits that span 180 degrees."""

    def decode(self, raw: int, width: int) -> float | None:
        if not raw & 0x200:
            return None
        return (-1 if raw & 0x100 else 1) * (raw & 0xFF) * 180 / 256

    def encode(self, value: float, width: int) -> int:
        signed = (value + 180) % 360 - 180
        return 0x200 | (signed < 0) << 8 | min(round(abs(signed) * 256 / 180), 0xFF)


AT_BYTE_30 = Layout(
    Field("altitude_from_fms", (30, 1), (30, 1), FLAG),
    Field("selected_altitude_ft", (30, 2), (31, 4), Scale(32)),
    Field("altimeter_setting_hpa", (31, 5), (32, 5), Scale(0.8, lowest=800)),
    Field("selected_heading_deg", (32, 6), (33, 7), Heading()),
    Field("modes_valid", (33, 8), (33, 8), FLAG),
    Field("autopilot", (34, 1), (34, 1), FLAG),
    Field("vnav", (34, 2), (34, 2), FLAG),
    Field("altitude_hold", (34, 3), (34, 3), FLAG),
    Field("approach", (34, 4), (34, 4), FLAG),
    Field("lnav", (34, 5), (34, 5), FLAG),
)
AT_BYTE_25 = AT_BYTE_30.moved(-5)


def read(payload: bytes, layout: Layout) -> TargetState:
    values = layout.read(payload)
    if not values.pop("modes_valid"):
        values |= dict.fromkeys(_MODES)
    if values["selected_altitude_ft"] is None:
        values["altitude_from_fms"] = None
    return TargetState(**values)


def write(payload: bytearray, state: TargetState, layout: Layout) -> None:
    modes_valid = any(getattr(state, mode) is not None for mode in _MODES)
    layout.write(payload, {**vars(state), "modes_valid": modes_valid})
