from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from decoder.adsb import (
    Address,
    AirGround,
    ChangePoint,
    Emergency,
    ModeStatus,
    Qualifier,
    Reports,
    StateVector,
    TargetState,
    decode_adsb,
    encode_sf21,
)
from decoder.dissect import dissect
from decoder.link import Frame, FrameKind, Position

POINTS = [
    ChangePoint(n, Position(45 / n if n != 3 else 0, -90), 1000 * n, 60 * n) for n in (1, 2, 3, 4)
]
STATE = StateVector(
    position=Position(45, -90),
    nic=8,
    pressure_altitude_ft=0,
    geometric_altitude_ft=25,
    north_velocity_kt=-3,
    east_velocity_kt=4,
    vertical_rate_fpm=64,
    true_heading_deg=90,
    utc_coupled=True,
    turn="left",
)
STATUS = ModeStatus(
    call_sign="N1",
    squawk="7700",
    emitter_category=3,
    emergency=Emergency.GENERAL,
    nac_v=2,
    mso=3951,
    equipage_class="A2",
)
SENT = Reports(
    Address(Qualifier.ADSB_OTHER, 0xABCDEF),
    state_vector=STATE,
    mode_status=replace(STATUS, change_point=POINTS[0]),
    on_condition=TargetState(selected_altitude_ft=35_000, change_points=tuple(POINTS[1:])),
)


def test_the_basic_message_bit_by_bit():
    fields = (
        *("00", "1", "00", "00", "1", f"{0xABCDEF:024b}"),  # type, UTC, air, source, anonymous
        *("01" + "0" * 21, "11" + "0" * 22, "0111", f"{41:012b}"),  # 45° N, 90° W, NUCp, 0 ft
        *("1" + f"{4:010b}", "0" + f"{5:010b}", "0" + f"{2:09b}", "0"),
    )
    assert encode_sf21(SENT) == int("".join(fields), 2).to_bytes(16)


def test_each_message_gives_the_reports_of_table_1_2():
    basic, status, near, far = (decode_adsb(encode_sf21(SENT, kind)) for kind in (None, 0, 1, 2))
    state = basic.state_vector
    assert (basic.address, basic.mode_status, basic.on_condition) == (SENT.address, None, None)
    assert (state.position, state.nic, state.ground_speed_kt) == (STATE.position, 8, 5)
    assert (state.geometric_altitude_ft, state.true_heading_deg) == (None, None)
    assert status.state_vector == replace(
        state, geometric_altitude_ft=25, true_heading_deg=90, turn="left"
    )
    assert (status.mode_status, status.on_condition) == (
        STATUS,
        TargetState(selected_altitude_ft=35_000),
    )
    assert near.state_vector == far.state_vector == state and far.mode_status is None
    assert near.mode_status == ModeStatus(change_point=POINTS[0])
    assert [*near.on_condition.change_points, *far.on_condition.change_points] == POINTS[1:]


@pytest.mark.parametrize("kind", [None, 0, 1, 2])
def test_unknown_stays_unknown(kind):
    reports = decode_adsb(encode_sf21(Reports(SENT.address), kind))
    assert reports.state_vector == StateVector(nic=0, utc_coupled=False)
    assert reports.on_condition in (None, TargetState())


def test_supersonic_speed_and_integrity_that_is_never_overstated():
    fast = StateVector(
        position=Position(1, 1),
        nic=9,
        air_ground=AirGround.SUPERSONIC,
        ground_speed_kt=1600,
        track_deg=270,
    )
    state = decode_adsb(encode_sf21(Reports(SENT.address, state_vector=fast))).state_vector
    assert (state.ground_speed_kt, state.track_deg, state.nic) == (1600, 270, 8)


@given(st.sampled_from([16, 32]).flatmap(lambda size: st.binary(min_size=size, max_size=size)))
def test_any_bytes_decode_and_can_be_inspected(payload):
    assert decode_adsb(payload).address.number == int.from_bytes(payload[1:4])
    assert max(node.bits.stop for node in dissect(Frame(FrameKind.ADSB, payload))) <= 8 * len(
        payload
    )
