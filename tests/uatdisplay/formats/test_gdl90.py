from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from decoder.adsb import AirGround
from decoder.link import DO282
from tests.support.logs import SALEM, adsb, events_in, heartbeat, only, stream_of, uplink
from tests.support.shared import shared
from uatdisplay.events import Break, Fix, Heard, Reported, Skipped, Tick, Utc
from uatdisplay.formats.gdl90 import reader
from uatdisplay.formats.gdl90.framing import frame

OWNSHIP = b"\x0a" + SALEM[1:]


def read(*frames, piece=65536):
    return list(reader.read(stream_of(b"".join(frames), piece), DO282))


def salem_with(index, hex_digits, base=SALEM):
    patch = bytes.fromhex(hex_digits)
    return frame(base[:index] + patch + base[index + len(patch) :])


def state_of(data):
    return read(data)[0].reports.state_vector


def test_the_specifications_heartbeat():
    example = bytes.fromhex("7E008141DBD00802B38B7E")
    assert read(example) == [Tick(0, Utc(0xD0DB))]
    assert frame(example[1:8]) == example


def test_the_specifications_traffic_report():
    reports = read(frame(SALEM))[0].reports
    state = reports.state_vector
    assert (reports.address.number, reports.mode_status.call_sign) == (0o52642511, "N825V")
    assert (state.position.lat_deg, state.position.lon_deg) == pytest.approx(
        (44.90708, -122.99488), abs=3e-5
    )
    assert (state.pressure_altitude_ft, state.ground_speed_kt, state.track_deg) == (5000, 123, 45)
    assert (state.vertical_rate_fpm, state.nic, reports.mode_status.nac_p) == (64, 10, 9)


def test_unknown_values_stay_unknown():
    state = state_of(salem_with(11, "fff0a9fff800"))
    assert (state.pressure_altitude_ft, state.ground_speed_kt, state.vertical_rate_fpm) == (
        None,
    ) * 3
    assert (state.track_deg, state.air_ground) == (None, AirGround.GROUND)


def test_a_descent_is_negative():
    assert state_of(salem_with(14, "07bfff")).vertical_rate_fpm == -64


def test_all_zeros_is_no_fix_but_still_gives_our_address():
    [fix] = read(salem_with(5, "0000000000000f0909", OWNSHIP))
    assert (fix.position, fix.address.number) == (None, 0xAB4549)


@pytest.mark.parametrize(("capabilities", "heights"), [(0, (1000, None)), (1, (None, 1000))])
def test_ellipsoid_and_sea_level_are_told_apart(capabilities, heights):
    identification = frame(b"\x65\x00\x01" + bytes(35) + bytes([capabilities]))
    [_, fix] = read(
        heartbeat(5), identification, frame(bytes.fromhex("0b00c8000a")), frame(OWNSHIP)
    )
    assert (fix.geometric_altitude_ft, fix.msl_altitude_ft) == heights


@pytest.mark.parametrize("piece", [1, 7, 65536])
def test_the_crc_covers_unescaped_bytes_wherever_the_stream_is_cut(piece):
    payload = uplink(5)[:8] + b"\x7e\x7d\x5e\x7d\x5d" * 84 + b"\x7d" * 4
    events = read(frame(b"\x07\x7e\x7d\x00" + payload), frame(b"\x1f\0\0\0" + adsb()), piece=piece)
    assert [event.frame.payload for event in events] == [payload, adsb()]


@pytest.mark.parametrize(
    "bad", [frame(SALEM)[:-3] + b"\x7e", frame(SALEM[:20]), salem_with(5, "7fffff"), b"\x7d"]
)
def test_a_bad_message_costs_only_itself_and_vendor_messages_are_skipped(bad):
    events = read(frame(SALEM), bad, frame(b"\xcc\x07"), frame(SALEM))
    assert [type(event) for event in events] == [Reported, Skipped, Reported]


def moments(*frames):
    events = read(*frames)
    return [event.time_s for event in only(Tick, events)], len(only(Break, events))


def test_midnight_is_just_another_second():
    assert moments(*map(heartbeat, (86_398, 86_399, 0, 3))) == ([0, 1, 2, 5], 0)


def test_time_runs_on_before_and_when_gps_sets_the_clock():
    frames = heartbeat(0, False), heartbeat(0, False), heartbeat(50_000), heartbeat(50_001)
    assert moments(*frames) == ([0, 1, 2, 3], 0)


def test_time_runs_on_when_the_clock_sticks():
    assert moments(*map(heartbeat, [7] * 5))[0][-1] == 3


def test_two_flights_in_one_file_are_kept_apart():
    assert moments(*map(heartbeat, (5000, 5001, 100, 101))) == ([0, 1, 2, 3], 1)


@pytest.mark.parametrize(
    ("name", "counts", "seconds"),
    [
        ("flight-short", {Reported: 3101, Heard: 1184, Tick: 175, Fix: 174}, 222),
        ("flight-seven-stations", {Reported: 20543, Heard: 2686, Tick: 271, Fix: 281}, 1060),
        ("stratux", {Reported: 3223, Heard: 15, Tick: 149, Fix: 149}, 150),
    ],
)
def test_real_recordings_are_read_whole(name, counts, seconds):
    events = events_in(shared(f"data/gdl90/{name}.gdl90"))
    assert Counter(map(type, events)) == counts
    ticks = only(Tick, events)
    assert ticks[-1].time_s - ticks[0].time_s == pytest.approx(seconds)


@given(
    st.lists(
        st.tuples(
            st.sampled_from([0, 7, 10, 11, 20, 30, 31, 101]), st.binary(min_size=30, max_size=45)
        )
    )
)
def test_any_messages_are_read_in_order(messages):
    times = [
        event.time_s for event in read(*(frame(bytes([kind]) + body) for kind, body in messages))
    ]
    assert times == sorted(times)
