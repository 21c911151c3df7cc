"""Quick, seeded checks of decode rates. The benchmarks give the whole curves."""

import pytest

from decoder.link import DO282
from tests.support.impairments import CASES, TUNINGS
from tests.support.shared import reference_channel
from tests.support.signals import Air, busy_air, random_payload, read_cu8, receive, tally


@pytest.fixture
def share(tmp_path):
    def share(kind, ebn0, count, **settings):
        channel, capture = reference_channel(), tmp_path / "capture.cu8"
        channel.make(capture, kind, ebn0, count, seed=11, **settings)
        sign = "+" if kind == "uplink" else "-"
        lines = [sign + frame.payload.hex() for frame in receive(read_cu8(capture))]
        right, sent, false = channel.score(capture, lines)
        assert false == 0
        return right / max(sent, 1)

    return share


@pytest.mark.parametrize(
    ("kind", "ebn0", "count", "settings"),
    [
        ("basic", 2.2, 400, {}),
        ("long", 2.5, 400, {}),
        ("uplink", 3.3, 100, {}),
        ("long", 2.6, 400, {"max_offset_hz": 100e3}),
    ],
)
def test_nine_in_ten_on_the_reference_channel(share, kind, ebn0, count, settings):
    assert share(kind, ebn0, count, **settings) >= 0.9


@pytest.mark.parametrize("ebn0", [8, 14, 25, 40])
def test_nothing_is_lost_from_8_to_40_db(share, ebn0):
    assert (share("long", ebn0, 500), share("basic", ebn0, 200), share("uplink", ebn0, 30)) == (
        1,
        1,
        1,
    )


@pytest.mark.parametrize(("ebn0", "overlap_db"), [(12, 10), (22, -10), (12, 18)])
def test_both_bursts_of_an_overlapping_pair(share, ebn0, overlap_db):
    assert share("long", ebn0, 400, overlap_db=overlap_db) >= 0.98


@pytest.mark.parametrize("ebn0", [0, 1])
def test_no_false_frame_from_bursts_too_weak_to_decode(share, ebn0):
    assert share("long", ebn0, 600) < 0.9


def test_no_frame_from_noise():
    assert receive(Air(5).samples) == []


def test_three_deep_gives_the_upper_two_and_some_of_the_third():
    air = Air(0.06)
    for i in range(1, 51):
        for delay_s, ebn0_db in (0, 12), (8e-5, 34), (16e-5, 23):
            offset_hz = air.rng.uniform(-3e4, 3e4)
            air.add(
                random_payload("long", air.rng), i / 1000 + delay_s, ebn0_db, offset_hz=offset_hz
            )
    right, false = tally(receive(air.samples), air.sent)
    assert (right >= 115, false) == (True, 0)


def test_one_ground_station_beneath_another():
    air = Air(0.13)
    for i in range(20):
        air.add(random_payload("uplink", air.rng), 0.001 + i * 0.006, 12, offset_hz=15e3)
        air.add(random_payload("uplink", air.rng), 0.0018 + i * 0.006, 24, ppm=20)
    assert tally(receive(air.samples), air.sent) == (40, 0)


@pytest.mark.parametrize("case", CASES)
def test_impairments(case):
    count = 30 if case.startswith("ground") else 150
    hard = any(word in case for word in ("DME", "echo", "100 ppm"))
    for ebn0_db in (12 if hard else 4.5, 30):
        air = CASES[case](ebn0_db, count)
        right, false = tally(receive(air.samples), air.sent)
        assert false == 0
        assert right >= (0.85 if "DME" in case else 0.93) * count


@pytest.mark.parametrize(("rate_hz", "offset_hz"), TUNINGS)
def test_other_rates_and_centres_keep_the_sensitivity(rate_hz, offset_hz):
    air = busy_air("long", 2.8, 200, rate_hz=rate_hz, offset_hz=offset_hz)
    frames = receive(air.samples, sample_rate_hz=rate_hz, center_hz=DO282.carrier_hz - offset_hz)
    right, false = tally(frames, air.sent)
    assert (right >= 180, false) == (True, 0)
