"""The payloads of the Safe Flight 21 link. Its Table 1-1 is lost, so this layout is our own.

Every message opens with the same 127 bits of state vector. A basic one is that alone, in 16 bytes.
An extended one has 32, and its type says what follows. docs/sf21.md gives the reasons.
"""

from typing import Any

from decoder.adsb import state_vector
from decoder.adsb.mode_status import Identity
from decoder.adsb.reports import (
    Address,
    AirGround,
    ChangePoint,
    Datum,
    Emergency,
    ModeStatus,
    Qualifier,
    Reports,
    StateVector,
    TargetState,
    change_points_in,
)
from decoder.fields import FLAG, LATITUDE, LONGITUDE, Angle, Layout, Scale, SignedScale, Table
from decoder.position import Position

BASIC_BYTES, EXTENDED_BYTES = 16, 32
CLASSES = (None, "A0", "A1", "A2", "A3", "B1", "B2", None)

_ALTITUDE = Scale(step=25, lowest=-1000)
_NIC_OF_NUC = (0, 1, 2, 4, 5, 6, 7, 8, 10, 11)  # the best that each NUCp vouches for
_STATE_BITS = 127

STATE = Layout.packed(
    ("extended_type", 2),
    ("utc_coupled", 1, FLAG),
    ("air_ground", 2, Table(tuple(AirGround))),
    ("qualifier", 3, Table(tuple(Qualifier))),  # its last bit is the address's 25th: anonymity
    ("number", 24),
    ("lat_deg", 23, LATITUDE),
    ("lon_deg", 24, LONGITUDE),
    ("nuc_p", 4),
    ("pressure_altitude_ft", 12, _ALTITUDE),
    ("north_velocity_kt", 11, SignedScale()),  # in steps of 4 when supersonic
    ("east_velocity_kt", 11, SignedScale()),
    ("vertical_rate_fpm", 10, SignedScale(64)),
)
STATUS = Layout.packed(
    ("", _STATE_BITS),
    ("geometric_altitude_ft", 12, _ALTITUDE),
    ("nuc_r", 3),
    ("turn", 2, Table((None, "left", "none", "right"))),
    ("identity", 48, Identity()),
    ("emergency", 3, Table(tuple(Emergency))),
    ("equipage_class", 3, Table(CLASSES)),
    ("has_squawk", 1, FLAG),
    ("squawk", 12),
    ("has_heading", 1, FLAG),
    ("true_heading_deg", 8, Angle()),
    ("selected_altitude_ft", 10, Scale(100)),
    ("mso", 12),
)
POINTS = tuple(
    Layout.packed(
        ("", _STATE_BITS + 63 * i),
        ("number", 2),
        ("lat_deg", 20, LATITUDE),
        ("lon_deg", 21, LONGITUDE),
        ("altitude_ft", 10, Scale(100, lowest=-1000)),
        ("to_go_s", 10, Scale(4)),  # unknown: there is no such point
    )
    for i in range(2)
)


def _type_of(payload: bytes) -> int:
    """A basic message is read as one of the reserved type 3: the state vector alone."""
    return payload[0] >> 6 if len(payload) == EXTENDED_BYTES else 3


def elements(payload: bytes) -> dict[str, Layout]:
    """What this payload holds, by name."""
    kind = _type_of(payload)
    points = {f"change point, {name}": POINTS[i] for i, name in enumerate(("first", "second"))}
    return {"state vector": STATE} | {0: {"mode status": STATUS}, 1: points, 2: points}.get(
        kind, {}
    )


def decode(payload: bytes) -> Reports:
    """The reports of the description's Table 1-2."""
    values, kind = STATE.read(payload), _type_of(payload)
    address, state = Address(values["qualifier"], values["number"]), _state(values)
    status = condition = None
    if kind == 0:
        more = STATUS.read(payload)
        state |= {"geometric_altitude_ft": more["geometric_altitude_ft"], "turn": more["turn"]}
        state["true_heading_deg"] = more["true_heading_deg"] if more["has_heading"] else None
        status = _status(more)
        condition = TargetState(selected_altitude_ft=more["selected_altitude_ft"])
    elif kind in (1, 2):
        points = [_point(layout.read(payload)) for layout in POINTS]
        first = points.pop(0) if kind == 1 else None
        status = ModeStatus(change_point=first) if first else None
        condition = TargetState(change_points=tuple(filter(None, points)))
    vector = StateVector(**state)
    return Reports(address, state_vector=vector, mode_status=status, on_condition=condition)


def encode_sf21(reports: Reports, extended_type: int | None = None) -> bytes:
    """A basic payload, or an extended one of type 0, 1 or 2. Type 1 takes the first two change
    points in `reports`, and type 2 the next two."""
    if extended_type not in (None, 0, 1, 2):
        raise ValueError("an extended message is of type 0, 1 or 2")
    payload = bytearray(BASIC_BYTES if extended_type is None else EXTENDED_BYTES)
    state, status = reports.state_vector or StateVector(), reports.mode_status or ModeStatus()
    condition = reports.on_condition or TargetState()
    STATE.write(
        payload, _state_values(state) | vars(reports.address) | {"extended_type": extended_type}
    )
    if extended_type == 0:
        STATUS.write(payload, vars(state) | vars(condition) | _status_values(state, status))
    elif extended_type:
        points = change_points_in(reports)
        for layout, point in zip(POINTS, points[2 * extended_type - 2 :], strict=False):
            place = {"lat_deg": point.position.lat_deg, "lon_deg": point.position.lon_deg}
            layout.write(payload, vars(point) | place | {"number": point.number - 1})
    return bytes(payload)


def _state(values: dict[str, Any]) -> dict[str, Any]:
    names = "air_ground", "utc_coupled", "pressure_altitude_ft", "vertical_rate_fpm"
    state = {name: values[name] for name in names}
    nuc_p, step = values["nuc_p"], 4 if values["air_ground"] is AirGround.SUPERSONIC else 1
    state["nic"] = _NIC_OF_NUC[nuc_p] if nuc_p < len(_NIC_OF_NUC) else 0
    if values["lat_deg"] or values["lon_deg"] or nuc_p:
        state["position"] = Position(values["lat_deg"], values["lon_deg"])
    if state["vertical_rate_fpm"] is not None:
        state["vertical_rate_datum"] = Datum.BAROMETRIC
    for name in ("north_velocity_kt", "east_velocity_kt"):
        state[name] = values[name] and step * values[name]
    state_vector.add_speed_and_track(state)
    return state


def _state_values(state: StateVector) -> dict[str, Any]:
    values = dict(vars(state))
    if state.north_velocity_kt is None and state.east_velocity_kt is None:
        values |= state_vector.components(state)
    if state.air_ground is AirGround.SUPERSONIC:
        for name in ("north_velocity_kt", "east_velocity_kt"):
            values[name] = values[name] and values[name] / 4
    if state.position:
        nuc_p = max(i for i, nic in enumerate(_NIC_OF_NUC) if nic <= (state.nic or 0))
        values |= {
            "lat_deg": state.position.lat_deg,
            "lon_deg": state.position.lon_deg,
            "nuc_p": nuc_p,
        }
    return values


def _status(values: dict[str, Any]) -> ModeStatus:
    category, call_sign = values["identity"]
    return ModeStatus(
        call_sign=call_sign or None,
        squawk=f"{values['squawk']:04o}" if values["has_squawk"] else None,
        emitter_category=category,
        emergency=values["emergency"],
        nac_v=values["nuc_r"],
        equipage_class=values["equipage_class"],
        mso=values["mso"] if 0 < values["mso"] < 4000 else None,
    )


def _status_values(state: StateVector, status: ModeStatus) -> dict[str, Any]:
    return vars(status) | {
        "identity": (status.emitter_category or 0, status.call_sign or ""),
        "nuc_r": status.nac_v,
        "has_squawk": status.squawk is not None,
        "squawk": status.squawk and int(status.squawk, 8),
        "has_heading": state.true_heading_deg is not None,
    }


def _point(values: dict[str, Any]) -> ChangePoint | None:
    if values["to_go_s"] is None:
        return None
    position = Position(values["lat_deg"], values["lon_deg"])
    return ChangePoint(values["number"] + 1, position, values["altitude_ft"], values["to_go_s"])
