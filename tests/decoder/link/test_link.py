import pytest

from decoder.link import (
    DO282,
    FrameKind,
    Position,
    UplinkHeader,
    decode_uplink_header,
    encode_uplink,
)
from decoder.link.air import mso_start_s, slot_start_s


def test_header_of_the_iowa_station():
    header = decode_uplink_header(bytes.fromhex("3bff177d3032a3c0"))
    assert (header.slot, header.site_id) == (3, 12)
    assert (header.position_valid, header.utc_coupled, header.data_valid) == (False, True, True)
    assert header.position.lat_deg == pytest.approx(42.18499, abs=1e-5)
    assert header.position.lon_deg == pytest.approx(-91.977, abs=1e-5)
    assert encode_uplink(header) == bytes.fromhex("3bff177d3032a3c0").ljust(432, b"\0")


def test_southern_and_eastern_stations():
    header = decode_uplink_header(encode_uplink(UplinkHeader(position=Position(-45, 135), slot=31)))
    assert (header.position, header.slot) == (Position(-45, 135), 31)


def test_a_station_with_no_position_is_not_at_null_island():
    assert decode_uplink_header(bytes(6) + b"\xa3\xc0").position is None


def test_a_value_that_does_not_fit_is_refused():
    with pytest.raises(ValueError, match="slot"):
        encode_uplink(UplinkHeader(position=None, slot=32))


@pytest.mark.parametrize("payload", [b"", bytes(17), bytes(34), b"\x08" + bytes(17), bytes(432)])
def test_payloads_that_the_link_never_sends(payload):
    with pytest.raises(ValueError, match="payload"):
        DO282.format_of(FrameKind.ADSB, payload)


def test_frame_timing():
    assert slot_start_s(31) == pytest.approx(0.1765)
    assert mso_start_s(752) == pytest.approx(0.194)
