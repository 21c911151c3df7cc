"""The objects of `decode --json`. Traffic has dump978-fa's keys, units and values."""

import math
from typing import Any

from decoder.adsb import Datum, ModeStatus, Reports, StateVector, TargetState, decode_adsb
from decoder.link import Frame, FrameKind, Position, decode_uplink_header
from uatdisplay.events import Event, Fix, Heard, Reported

Json = dict[str, Any]

_VERTICAL_RATE_KEYS = {
    Datum.BAROMETRIC: "vertical_velocity_barometric",
    Datum.GEOMETRIC: "vertical_velocity_geometric",
    None: "vertical_velocity",  # GDL 90 does not say which
}


def object_for(event: Event) -> Json | None:
    match event:
        case Heard(frame=frame) if frame.kind is FrameKind.ADSB:
            return _known(_traffic(decode_adsb(frame.payload)) | {"metadata": _metadata(frame)})
        case Heard(frame=frame):
            return _known(_uplink(frame))
        case Reported():
            return _known(_traffic(event.reports) | {"extrapolated": event.extrapolated or None})
        case Fix(position=position) if position:
            return {"kind": "ownship", "position": _place(position), "source": event.source.value}
    return None


def _traffic(reports: Reports) -> Json:
    values: Json = {
        "kind": "traffic",
        "address": f"{reports.address.number:06x}",
        "address_qualifier": reports.address.qualifier.name.lower(),
    }
    if reports.state_vector:
        values |= _state_vector(reports.state_vector)
    if reports.mode_status:
        values |= _mode_status(reports.mode_status)
    if reports.on_condition:
        values |= _target_state(reports.on_condition)
    return values


def _known(values: Json) -> Json:
    """Without the unknown values, and without the groups that this leaves empty."""
    nested = {k: _known(v) if isinstance(v, dict) else v for k, v in values.items()}
    return {key: value for key, value in nested.items() if value is not None and value != {}}


def _rounded(value: float | None, decimals: int) -> float | None:
    """Halves round away from zero, as in C."""
    if value is None:
        return None
    return math.copysign(math.floor(abs(value) * 10**decimals + 0.5), value) / 10.0**decimals + 0.0


def _place(position: Position | None) -> Json | None:
    if position is None:
        return None
    return {"lat": _rounded(position.lat_deg, 5), "lon": _rounded(position.lon_deg, 5)}


def _metadata(frame: Frame) -> Json:
    return {
        "errors": frame.corrections,
        "rssi": _rounded(frame.level_dbfs, 1),
        "received_at": _rounded(frame.unix_time_s, 3),
        "arrival_s": _rounded(frame.arrival_s, 9),
        "snr_db": _rounded(frame.snr_db, 1),
        "offset_hz": _rounded(frame.offset_hz, 0),
    }


def _uplink(frame: Frame) -> Json:
    header = decode_uplink_header(frame.payload)
    return {
        "kind": "uplink",
        "position": _place(header.position),
        "slot": header.slot,
        "site_id": header.site_id,
        "position_valid": header.position_valid,
        "utc_coupled": header.utc_coupled,
        "data_valid": header.data_valid,
        "metadata": _metadata(frame),
    }


def _state_vector(state: StateVector) -> Json:
    speed_kt = _rounded(state.ground_speed_kt, 1)
    hovering = state.north_velocity_kt == state.east_velocity_kt == 0
    return {
        "position": _place(state.position),
        "nic": state.nic,
        "pressure_altitude": state.pressure_altitude_ft,
        "geometric_altitude": state.geometric_altitude_ft,
        "airground_state": state.air_ground.name.lower(),
        "north_velocity": state.north_velocity_kt,
        "east_velocity": state.east_velocity_kt,
        "ground_speed": None if speed_kt is None else int(speed_kt),
        "true_track": 0.0 if hovering else _rounded(state.track_deg, 1),
        "true_heading": _rounded(state.true_heading_deg, 1),
        "magnetic_heading": _rounded(state.magnetic_heading_deg, 1),
        "vv_src": state.vertical_rate_datum and state.vertical_rate_datum.name.lower(),
        _VERTICAL_RATE_KEYS[state.vertical_rate_datum]: state.vertical_rate_fpm,
        "aircraft_size": {"length": state.length_m, "width": state.width_m},
        "gps_lateral_offset": state.antenna_right_m,
        "gps_longitudinal_offset": state.antenna_aft_m,
        "gps_position_offset_applied": state.antenna_offset_applied,
        "utc_coupled": state.utc_coupled,
        "uplink_feedback": state.uplink_feedback,
        "tisb_site_id": state.tisb_site_id,
    }


def _named(report: object, *names: str) -> Json:
    return {name: getattr(report, name) for name in names}


def _mode_status(status: ModeStatus) -> Json:
    category = status.emitter_category
    return {
        "callsign": status.call_sign,
        "flightplan_id": status.squawk,
        "emitter_category": None if category is None else f"{'ABCDE'[category >> 3]}{category & 7}",
        "emergency": status.emergency and status.emergency.name.lower(),
        "mops_version": status.version,
        "sil_supplement": {True: "per_sample", False: "per_hour", None: None}[
            status.sil_per_sample
        ],
        "capability_codes": _named(status, "uat_in", "es_in", "tcas_operational"),
        "operational_modes": _named(status, "tcas_ra_active", "ident_active", "atc_services"),
        **_named(status, "sil", "sda", "gva", "nac_p", "nac_v", "nic_baro", "nic_supplement"),
        **_named(status, "transmit_mso", "single_antenna"),
    }


def _target_state(state: TargetState) -> Json:
    kind = {True: "fms", False: "mcp_fcu", None: None}[state.altitude_from_fms]
    return {
        "selected_altitude_type": kind,
        f"selected_altitude_{'fms' if kind == 'fms' else 'mcp'}": state.selected_altitude_ft,
        "barometric_pressure_setting": _rounded(state.altimeter_setting_hpa, 1),
        "selected_heading": _rounded(state.selected_heading_deg, 1),
        "mode_indicators": _named(state, "autopilot", "vnav", "altitude_hold", "approach", "lnav"),
    }
