"""What the recordings do not hold, from bit patterns written out here."""

from dataclasses import replace

import pytest

from decoder.adsb import Address, Qualifier
from decoder.fisb import (
    Block,
    Cancellation,
    Damaged,
    FisbDecoder,
    Form,
    Graphic,
    Hazard,
    Level,
    Product,
    ReportId,
    ServiceStatus,
    Shape,
    Stamp,
    Text,
    TextReport,
    Unknown,
    dlac,
    match,
    segments,
)
from decoder.link import Position, UplinkHeader, encode_uplink
from tests.support.weather import decoded, metar, stamp, tfr, uplinks_of

HEADER = UplinkHeader(position=None, slot=0)
NOON = Stamp(12, 0)
SIGMET = ReportId(Product.SIGMET, 26, 9)


def bits(text):
    digits = text.replace(" ", "")
    return int(digits + "0" * (-len(digits) % 8), 2).to_bytes(-(-len(digits) // 8))


def frame(data, frame_type=0):
    return (len(data) << 7 | frame_type).to_bytes(2) + data


def unit(product, payload):
    return frame(bits(f"000 {product:011b} 0 00 01100 000000") + payload)


def read(*frames):
    return FisbDecoder().decode(encode_uplink(HEADER, b"".join(frames)))


def grid_point(lat_steps, lon_steps):
    return Position(lat_steps * 360 / 2**18, lon_steps * 360 / 2**18)


@pytest.mark.parametrize(
    ("time", "expected"),
    [
        ("00 10111 111011", Stamp(23, 59)),
        ("01 10111 111011 011110", Stamp(23, 59, second=30)),
        ("10 1100 11111 10111 111011", Stamp(23, 59, month=12, day=31)),
        ("11 1100 11111 10111 111011 011110", Stamp(23, 59, month=12, day=31, second=30)),
    ],
)
def test_all_four_forms_of_time(time, expected):
    data = frame(bits(f"000 {413:011b} 0 {time}") + bits("001000 001001 011101"))
    assert read(data) == [TextReport(expected, "HI")]
    assert uplinks_of([TextReport(expected, "HI")]) == [encode_uplink(HEADER, data)]


def test_dlac_has_tabs_separators_and_an_end():
    data = bits("000001 011100 000011 000010 011110 011101 011111 110000 011011 000000 000001")
    assert dlac.decode_records(data) == ["A   B\n", "|0"]
    with pytest.raises(ValueError, match="DLAC has no 'a'"):
        dlac.encode("a")


def test_a_character_that_a_receiver_may_have_blanked_is_left_out():
    whole = dlac.encode("/SK TOP075\n\x1e")
    assert dlac.decode(whole[:-2] + bytes(2)) == "/SK TOP070"
    assert dlac.decode_records(whole[:-2] + bytes(2)) == ["/SK TOP07"]


def test_the_gdl_90_specifications_radar_example():
    runs = "84A570 308950111A53120930110A23451B0A0918090A1B0C1D0607061D041B0A0108"
    rain, *empty = read(unit(63, bytes.fromhex(runs)), unit(63, bytes.fromhex("04A56FE0")))
    assert (rain.north_min, rain.west_min - 21_600) == (45 * 60 + 8, -(123 * 60 + 12))
    assert "".join(map(str, rain.bins[:32])) == "0" * 7 + "1" * 18 + "0" * 7
    assert "".join(map(str, rain.bins[96:])).strip("0") == "11223333445555676555543333221"
    assert [(block.west_min - rain.west_min) // 48 for block in empty] == [-1, 1, 2, 3]


@pytest.mark.parametrize(
    ("reference", "places"),
    [
        (f"0 0 00 {450 * 600 + 449:020b}", [(2404, 21_552, 48), (2404, 0, 48)]),  # round the world
        (f"0 0 01 {450 * 604 + 300:020b}", [(2420, 14_400, 240), (2420, 14_640, 240)]),
        (f"0 0 10 {450 * 602 + 297:020b}", [(2412, 14_256, 432), (2412, 14_688, 432)]),
        (f"0 0 00 {450 * 899 + 262:020b}", [(3600, 12_576, 48), (3600, 12_624, 48)]),
        (f"0 0 00 {450 * 900 + 262:020b}", [(3604, 12_576, 96), (3604, 12_672, 96)]),  # Alaska
        (f"0 0 01 {450 * 919 + 260:020b}", [(3680, 12_480, 480), (3680, 12_960, 480)]),
        (f"0 1 00 {450 * 215 + 236:020b}", [(-860, 11_328, 48), (-860, 11_376, 48)]),  # Samoa
    ],
)
def test_empty_blocks_step_by_their_own_width(reference, places):
    data = unit(64, bits(f"{reference} 0001 0000"))
    blocks = read(data)
    assert [(b.north_min, b.west_min, b.width_min) for b in blocks] == places
    assert {b.bins for b in blocks} == {b"\1" * 128}
    assert uplinks_of(blocks) == [encode_uplink(HEADER, data)]


@pytest.mark.parametrize(
    ("product", "runs", "bins", "altitude_ft"),
    [
        (103, "f0f0f0f0f0f0f0 0b e0", [0] * 112 + [11] + [0] * 15, None),
        (103, "f8f8f8f8", [0] * 128, None),
        (84, "e56e f2 0f", [5] * 111 + [2] * 16 + [15], None),
        (91, "e37f", [3] * 128, 20_000),
        (70, "7e00 009c", [0] * 127 + [0x9C], 4000),
    ],
)
def test_each_kind_of_run(product, runs, bins, altitude_ft):
    [block] = read(unit(product, bytes.fromhex("9403f8" + runs)))
    assert (list(block.bins), block.altitude_ft, block.scale) == (bins, altitude_ft, 5)


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        (unit(63, bytes.fromhex("8403f8 f8f80000")), "66 bins"),
        (unit(63, bytes.fromhex("8403f8 f8f8f8f800")), "129 bins"),
        (unit(63, bytes.fromhex("b403f8 f8f8f8f8")), "reserved"),
        (unit(71, bytes.fromhex("c403f8 7f00")), "reserved"),
        (unit(63, bytes.fromhex("8fffff f8f8f8f8")), "pole"),
        (unit(63, bytes.fromhex("0403f8 02ff")), "cut short"),
        (unit(11, bytes.fromhex("2210000000ff 0fff000104")), "claims 4095 bytes"),
        (unit(11, bytes.fromhex("5210000000ff")), "format"),
        (frame(bits(f"000 {413:011b} 0 00 11001 000000 0000 000001")), "no such time"),
        (frame(bytes.fromhex("016014"), 14), "cut short"),
    ],
)
def test_a_bad_frame_costs_only_itself(bad, reason):
    good = unit(413, dlac.encode("OK\x1e"))
    first, damaged, last = read(good, bad, good)
    assert first == last == TextReport(NOON, "OK")
    assert isinstance(damaged, Damaged)
    assert reason in damaged.reason


def test_a_bad_record_costs_only_itself():
    graphic, _ = tfr(grid_point(30_000, -60_000))
    far = replace(graphic.shapes[0], points=(grid_point(70_000, 0),))
    damaged, kept = decoded(uplinks_of([replace(graphic, shapes=(*graphic.shapes, far))]))
    assert (damaged.reason, kept) == ("a vertex is beyond the pole", graphic)


def test_what_is_unknown_is_kept_for_inspection():
    assert read(unit(1234, b"abc"), frame(b"xyz", 3)) == [
        Unknown(0, 1234, unit(1234, b"abc")[2:]),
        Unknown(3, None, b"xyz"),
    ]


def test_an_uplink_whose_data_is_marked_invalid_gives_nothing():
    data = unit(413, dlac.encode("OK"))
    assert FisbDecoder().decode(encode_uplink(replace(HEADER, data_valid=False), data)) == []


def test_service_status():
    served, dropped = (
        Address(Qualifier.ADSB_OTHER, 0x123456),
        Address(Qualifier.ADSB_ICAO, 0xA00001),
    )
    assert read(frame(bytes.fromhex("19123456 00a00001"), 15)) == [
        ServiceStatus((served,), (dropped,))
    ]


LONG = Text(SIGMET, stamp("0621 1200"), "ALPHA " * 250)


def test_segments_come_from_any_station_in_any_order():
    here, there = (uplinks_of([LONG], Position(lat, -90)) for lat in (40, 41))
    assert len(here) == 3
    assert decoded([there[2], here[0], there[0]]) == []
    assert decoded([there[2], here[0], there[0], here[1]]) == [LONG]


def test_segments_of_two_files_with_one_number_are_never_joined():
    ours = uplinks_of([LONG])
    other = [payload[:100] + b"\x41" * 20 + payload[120:] for payload in ours]
    assert decoded([ours[0], ours[1], other[0], other[2]]) == []


def test_waiting_segments_are_bounded_in_time_and_number():
    first, *rest = uplinks_of([LONG])
    decoder = FisbDecoder()
    decoder.decode(first, 0)
    assert [decoder.decode(payload, segments.LIFE_S + 1) for payload in rest] == [[], []]
    others = [replace(LONG, stamp=Stamp(*divmod(i, 60))) for i in range(segments.MOST_FILES)]
    assert decoded([first, *(uplinks_of([other])[0] for other in others), *rest]) == []


RING = tuple(grid_point(30_000 + 40 * i, -60_000 + i * i) for i in range(70))


@pytest.mark.parametrize(
    "shape",
    [
        Shape(Form.POLYGON, RING, Level(24_000), Level(8000)),
        Shape(Form.POLYGON, RING[:63], Level(24_000), Level(8000)),
        Shape(Form.POLYGON, RING[:5], Level(18_000), Level(500, above_ground=True)),
        Shape(Form.LINE, RING, Level(12_000), start=Stamp(3, 0), end=Stamp(6, 0)),
        Shape(Form.ELLIPSE, RING[:1], Level(9000), Level(500, True), radii_nm=(4, 2), turn_deg=30),
    ],
)
@pytest.mark.parametrize("product", [Product.G_AIRMET, Product.TRA, Product.TMOA])
def test_shapes_that_take_several_records(shape, product):
    made = stamp("0621 1200")
    report = ReportId(product, 26, 13_001, issue=None if product is Product.G_AIRMET else made)
    graphic = Graphic(report, made, (shape,), Hazard.IFR, ("mist", "fog"))
    assert decoded(uplinks_of([graphic])) == [graphic]


def test_a_graphic_can_cancel():
    record = bits(f"{9:010b} {77:014b} {26:07b} 00 00 0000 0 {0:016b} 000 00000 1110 1101")
    [cancellation] = read(unit(14, bytes.fromhex("8210000000ff") + record))
    assert cancellation == Cancellation(ReportId(Product.G_AIRMET, 26, 77), NOON)


def test_a_circle_that_lost_its_last_bytes_keeps_its_size():
    graphic, _ = tfr(grid_point(30_000, -60_000), radius_nm=30)
    [payload] = uplinks_of([graphic])
    end = 10 + (payload[8] << 1 | payload[9] >> 7)
    assert decoded([payload[: end - 2].ljust(432, b"\0")]) == [graphic]


def test_new_words_never_explain_an_old_shape():
    graphic, text = tfr(grid_point(30_000, -60_000))
    both = match(match(None, graphic), text)
    assert (both.text, both.shapes) == (text.text, graphic.shapes)
    for repeat in (graphic, text, replace(text, text=""), replace(text, text=text.text[:-1])):
        assert match(both, repeat) is both
    assert match(both, replace(text, text="REVISED")).shapes == ()
    assert match(both, replace(graphic, stamp=stamp("0622 0100"))).text is None


def test_what_cannot_be_sent_is_refused():
    block = Block(Product.REGIONAL_RADAR, NOON, 2404, 48, 1, b"\1" * 128)
    for bad in (
        replace(block, bins=b"\x08" * 128),
        replace(block, bins=b"\1"),
        replace(block, north_min=2403),
        replace(block, product=Product.ICING_LOW),
        replace(metar("KSEA", "211153"), text="lower case"),
        Damaged("", None, b""),
    ):
        with pytest.raises(ValueError, match=r"."):
            uplinks_of([bad])
