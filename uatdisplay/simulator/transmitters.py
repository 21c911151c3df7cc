"""What each participant sends in each second, and when."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from decoder.adsb import AirGround, Datum, ModeStatus, Reports, StateVector, encode_adsb
from decoder.link import FrameKind, UplinkHeader, encode_uplink
from decoder.link.air import ADSB_MSOS, GROUND_SLOTS, mso_start_s, slot_start_s
from uatdisplay import geo
from uatdisplay.events import Fix
from uatdisplay.simulator.scenario import Aircraft, Scenario
from uatdisplay.simulator.uplinks import uplink_data

_PAYLOAD_CYCLE = (1, 0, 2, 0)
_RADAR_SWEEP_S = 5


class Transmission(NamedTuple):
    time_s: float
    kind: FrameKind
    payload: bytes
    place_nm: complex  # of the antenna
    altitude_ft: float


def transmissions(scenario: Scenario, second: int) -> Iterator[Transmission]:
    data = iter(uplink_data(scenario, second))
    senders = len(scenario.stations) + len(scenario.traffic)
    errors_s = scenario.sender_error_s * np.random.default_rng(scenario.seed).uniform(
        -1, 1, senders
    )
    errors_s = errors_s.tolist()
    for station, error_s in zip(scenario.stations, errors_s, strict=False):
        position = geo.moved(scenario.origin, station.place_nm + station.false_by_nm)
        for slot in ((channel + second) % GROUND_SLOTS for channel in station.channels):
            payload = encode_uplink(
                UplinkHeader(position=position, slot=slot, site_id=station.site_id), next(data)
            )
            time_s = second + slot_start_s(slot) + error_s
            yield Transmission(
                time_s, FrameKind.GROUND, payload, station.place_nm, station.altitude_ft
            )

    random = np.random.default_rng([scenario.seed, second])
    for turn, aircraft in enumerate(scenario.traffic, second):
        mso = int(random.integers(ADSB_MSOS.start, ADSB_MSOS.stop))
        if aircraft.by_radar and second % _RADAR_SWEEP_S:
            continue
        relayed = aircraft.address.qualifier.relayed
        cycles, place_in_cycle = divmod(turn, len(_PAYLOAD_CYCLE))
        reports = Reports(
            aircraft.address,
            state_vector=_state_vector(scenario, aircraft, second),
            mode_status=_mode_status(aircraft, mso, with_squawk=second > 0 and cycles % 2 == 1),
        )
        # Everyone opens with a call sign, so that the first picture has names on it.
        payload = encode_adsb(
            reports, 1 if relayed or second == 0 else _PAYLOAD_CYCLE[place_in_cycle]
        )
        sender = scenario.stations[0] if relayed else aircraft.route.at(second + mso_start_s(mso))
        time_s = second + mso_start_s(mso) + errors_s[len(scenario.stations) + turn - second]
        yield Transmission(time_s, FrameKind.ADSB, payload, sender.place_nm, sender.altitude_ft)


def own_fixes(scenario: Scenario) -> Iterator[Fix]:
    for second in itertools.count():
        motion = scenario.ownship.route.at(second)
        pressure_ft = motion.altitude_ft + scenario.pressure_offset_ft
        if any(start_s <= second < end_s for start_s, end_s in scenario.gps_outages_s):
            yield Fix(
                second, None, pressure_altitude_ft=pressure_ft, address=scenario.ownship.address
            )
            continue
        yield Fix(
            second,
            geo.moved(scenario.origin, motion.place_nm),
            track_deg=geo.bearing_of(motion.velocity_kt),
            ground_speed_kt=abs(motion.velocity_kt),
            vertical_rate_fpm=motion.vertical_rate_fpm,
            pressure_altitude_ft=pressure_ft,
            geometric_altitude_ft=motion.altitude_ft + scenario.geoid_ft,
            msl_altitude_ft=motion.altitude_ft,
            airborne=not scenario.ownship.on_ground,
            address=scenario.ownship.address,
        )


def _state_vector(scenario: Scenario, aircraft: Aircraft, second: int) -> StateVector:
    motion = aircraft.route.at(second)  # a position applies at the start of its second
    geometric_ft = round(motion.altitude_ft + scenario.geoid_ft)
    return StateVector(
        position=geo.moved(scenario.origin, motion.place_nm + aircraft.false_by_nm),
        nic=4 if aircraft.by_radar else 9,
        pressure_altitude_ft=round(motion.altitude_ft + scenario.pressure_offset_ft),
        geometric_altitude_ft=None if aircraft.by_radar else geometric_ft,
        air_ground=AirGround.GROUND if aircraft.on_ground else AirGround.AIRBORNE,
        ground_speed_kt=abs(motion.velocity_kt),
        track_deg=geo.bearing_of(motion.velocity_kt) if motion.velocity_kt else None,
        vertical_rate_fpm=round(motion.vertical_rate_fpm),
        vertical_rate_datum=Datum.BAROMETRIC,
        utc_coupled=aircraft.utc_coupled,
        tisb_site_id=scenario.stations[0].site_id if scenario.stations else None,
    )


def _mode_status(aircraft: Aircraft, mso: int, with_squawk: bool) -> ModeStatus:
    return ModeStatus(
        call_sign=None if with_squawk and aircraft.squawk else aircraft.call_sign,
        squawk=aircraft.squawk,
        emitter_category=aircraft.emitter_category,
        emergency=aircraft.emergency,
        version=2,
        transmit_mso=mso % 64,
        nac_p=5 if aircraft.by_radar else 10,
        nac_v=0 if aircraft.by_radar else 2,
        sil=2 if aircraft.by_radar else 3,
        sda=0 if aircraft.by_radar else 2,
    )
