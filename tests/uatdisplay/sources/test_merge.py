import pytest

from tests.support.logs import SALEM, adsb, events_in, gpx, heartbeat, line, only
from uatdisplay.events import Fix, Heard, Notice
from uatdisplay.formats.gdl90.framing import frame
from uatdisplay.sources.opening import open_sources
from uatdisplay.sources.source import Options, Provenance

START = 1_782_075_600  # 21:00:00


@pytest.fixture
def save(tmp_path):
    def save(name, content):
        (path := tmp_path / name).write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return path

    return save


def log(first, last):
    return "\n".join(line(adsb(second=s), f"t={START + s};") for s in range(first, last + 1))


def track(day=21):
    """From 21:00:00 to 21:01:00, 0.001° further north each second."""
    times = (f"2026-06-{day}T21:{s // 60:02d}:{s % 60:02d}Z" for s in range(61))
    return gpx(*((47 + s / 1000, -122, 500, time) for s, time in enumerate(times)))


def test_a_track_lines_up_with_a_recording_by_utc_in_either_order(save):
    paths = save("log", log(20, 30)), save("track", track())
    for events in events_in(*paths), events_in(*reversed(paths)):
        fixes = only(Fix, events)
        assert [fix.time_s for fix in fixes] == [*range(11)]
        assert fixes[0].position.lat_deg == pytest.approx(47.020)
        assert not only(Notice, events)


def test_gdl90_has_no_date_so_the_time_of_day_serves_and_the_track_replaces_its_gps(save):
    ownship = frame(b"\x0a" + SALEM[1:])
    recording = b"".join(heartbeat(21 * 3600 + s) + ownship for s in range(40, 45))
    fixes = only(Fix, events_in(save("flight", recording), save("track", track())))
    assert [fix.position.lat_deg for fix in fixes] == pytest.approx(
        [47.040, 47.041, 47.042, 47.043, 47.044]
    )


@pytest.mark.parametrize("day", [20, 22])
def test_a_track_from_another_day_is_not_used(save, day):
    events = events_in(save("log", log(20, 30)), save("track", track(day)))
    assert not only(Fix, events)
    assert "another time" in only(Notice, events)[0].text


def test_with_no_shared_clock_the_user_is_told(save):
    events = events_in(save("log", line(adsb())), save("track", track()))
    assert "start together" in only(Notice, events)[0].text


def test_a_track_is_dropped_when_the_recordings_clock_jumps(save):
    events = events_in(save("log", f"{log(30, 32)}\n{log(5, 9)}"), save("track", track()))
    assert max(fix.time_s for fix in only(Fix, events)) <= 3
    assert "dropped" in only(Notice, events)[0].text


def test_two_recordings_line_up_by_utc(save):
    events = events_in(save("late", log(5, 6)), save("early", log(0, 1)))
    assert [event.time_s for event in only(Heard, events)] == [0, 1, 5, 6]


def test_anything_mixed_with_the_demo_is_simulated(save):
    assert (
        open_sources([str(save("log", log(0, 1))), "demo"], Options()).provenance
        is Provenance.SIMULATED
    )
