"""Real uplinks, against what fisb-decode and dump978 make of them."""

import json
from collections import Counter

import pytest

from decoder.fisb import (
    Block,
    Cancellation,
    Damaged,
    FisbDecoder,
    Form,
    Graphic,
    Level,
    Product,
    ReportList,
    ServiceStatus,
    Text,
    TextReport,
    apdu,
    frames,
    match,
    overlays,
    records,
)
from decoder.link import UplinkHeader, encode_uplink
from tests.support.shared import shared_lines
from tests.support.weather import decoded, real_uplinks, uplinks_of

FILES = ["long-island-2021.txt.gz", "long-island-cwa.txt.gz", "tfr-circles.txt", "tfr-polygons.txt"]


def pairs(name):
    """Each of our information frames, with the peer's reading of it."""
    lines = shared_lines(f"data/fisb/{name.partition('.')[0]}.expected.jsonl.gz")
    expected = [frame for line in lines for frame in json.loads(line)["frames"]]
    ours = [frame for payload in real_uplinks(name) for frame in frames.split(payload[8:])]
    return zip(ours, expected, strict=True)


def items_in(frame):
    [data] = frames.join([frame])
    return FisbDecoder().decode(encode_uplink(UplinkHeader(position=None, slot=0), data))


def check_list(listing, peer):
    assert isinstance(listing, ReportList)
    assert (listing.product, listing.range_nm, listing.overflow) == (
        peer["product_id"],
        peer["product_range_nm"],
        peer["o_flag"],
    )
    ours = [(r.year, r.number, r.has_text, r.has_graphic) for r in listing.reports]
    assert ours == [tuple(report.values()) for report in peer["reports"]]


def check_blocks(blocks, peer):
    scale = (1, 5, 9)[peer["scale_factor"]]
    ring, column = divmod(peer["block_number"], 450)
    steps = [i for i, bit in enumerate("1" + peer.get("empty_blocks", "")) if bit == "1"]
    assert [(b.north_min, b.west_min, b.scale) for b in blocks] == [
        (4 * ring + 4, 48 * (column + scale * step), scale) for step in steps
    ]
    assert {b.altitude_ft for b in blocks} == {peer.get("altitude_level")}
    assert {b.bins for b in blocks} == {peer.get("bins", "\0" * 128).encode("latin-1")}


def check_overlays(data, peer):
    """Field by field, since the peer leaves vertices as they were sent."""
    data = data[records.HEADER.size :]
    for record in peer:
        ours, data = (
            overlays.read(data[: overlays.length_of(data)]),
            data[overlays.length_of(data) :],
        )
        assert (ours.number, ours.year, ours.record_id, ours.status, ours.geometry) == tuple(
            record[key]
            for key in (
                "report_number",
                "report_year",
                "overlay_record_id",
                "object_status",
                "overlay_geometry_options",
            )
        )
        assert ours.element == (record["object_element"] if record["element_flag"] else None)
        assert list(ours.qualifiers.to_bytes(3)) == record.get("object_qualifiers", [0, 0, 0])
        assert ours.end_years == record["record_applicability_end_year"]
        for time, name in (ours.start, "start"), (ours.end, "stop"):
            for part in ("month", "day", "hour", "minute"):
                assert getattr(time, part, None) == record.get(f"{name}_{part}")
        for vertex, expected in zip(ours.vertices, record["vertex_list"], strict=True):
            assert list(vertex.values()) == pytest.approx(expected, abs=1e-6)


def check_records(items, data, peer):
    assert {item.report.location for item in items} == {peer["location"]}
    if peer["record_format"] == 8:
        check_overlays(data, peer["records"])
        places = {
            (round(p.lon_deg, 6), round(p.lat_deg, 6))
            for i in items
            for s in i.shapes
            for p in s.points
        }
        assert places == {tuple(v[:2]) for r in peer["records"] for v in r["vertex_list"]}
        return
    for item, record in zip(items, peer["records"], strict=True):
        assert (item.report.year, item.report.number) == (
            record["report_year"],
            record["report_number"],
        )
        assert isinstance(item, Text if record["report_status"] else Cancellation)
        assert getattr(item, "text", None) == record.get("text")


@pytest.mark.parametrize("name", FILES)
def test_every_frame_agrees_with_the_peer(name):
    for frame, peer in pairs(name):
        assert frame.frame_type == peer["frame_type"]
        items, contents = items_in(frame), peer.get("contents")
        if frame.frame_type == 14:
            check_list(items[0], peer)
        elif frame.frame_type == 15:
            served = [(a.qualifier.value, f"{a.number:06x}") for a in items[0].served]
            assert served == [(client["address_type"], client["address"]) for client in contents]
        else:
            header, data = apdu.read(frame.data)
            assert header.product_id == peer["product_id"]
            for part in ("month", "day", "hour", "minute"):
                assert getattr(header.stamp, part) == peer.get(part)
            if peer["s_flag"]:
                numbers = peer["product_file_id"], peer["product_file_length"], peer["apdu_number"]
                assert (header.segment, data.hex()) == (apdu.Segment(*numbers), contents)
            elif header.product_id == 413:
                assert items == [TextReport(header.stamp, contents)]
            elif "block_number" in contents:
                check_blocks(items, contents)
            else:
                check_records(items, data, contents)


def test_long_island_has_218_distinct_text_reports_and_nothing_unread():
    items = decoded(real_uplinks(FILES[0]))
    assert len({item.text for item in items if isinstance(item, TextReport)}) == 218
    kinds = {TextReport, Block, Text, Graphic, Cancellation, ReportList, ServiceStatus}
    assert set(map(type, items)) == kinds


def test_radar_agrees_with_dump978_wherever_that_follows_the_specification():
    """Its map of empty blocks steps by one fine block even at scale 5, against SRT-047 §D.2.2.2,
    and it never reads the map's last byte, against the GDL 90 specification's example."""
    ours = {
        (
            "Regional" if b.product is Product.REGIONAL_RADAR else "CONUS",
            f"{b.stamp.hour:02d}:{b.stamp.minute:02d}",
            *map(
                str, ((1, 5, 9).index(b.scale), b.north_min, b.west_min, b.height_min, b.width_min)
            ),
            "".join(map(str, b.bins)),
        )
        for b in set(decoded(set(real_uplinks("radar-2015.txt.gz"))))
        if isinstance(b, Block)
    }
    peer = {
        tuple(line.split()[1:]) for line in shared_lines("data/fisb/radar-2015.expected.txt.gz")
    }
    assert (len(peer), len(peer & ours)) == (2689, 2588)
    for product, _, _, _, west, _, width, bins in peer - ours:
        assert (product, set(bins)) == ("CONUS", {"1"})
        assert int(west) % int(width)  # no station sends a block that starts there
    extra = Counter((block[0], "".join(set(block[-1]))) for block in ours - peer)
    assert extra == {("Regional", "0"): 715, ("CONUS", "1"): 318}
    # Read our way, no place is both empty and raining.
    assert len({block[:-1] for block in ours}) == len(ours)


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (3, 1, 0, 2), (2, 2, 3, 1, 0)])
def test_daytons_circles_meet_their_text_in_any_order(order):
    uplinks, bulletin = real_uplinks("tfr-circles.txt"), None
    for record in decoded(uplinks[i] for i in order):
        bulletin = match(bulletin, record)
    assert bulletin.report.is_tfr
    assert bulletin.text.startswith("NOTAM-TFR 0/6733 211945Z PART 1 OF 6 OH..AIRSPACE DAYTON")
    assert bulletin.text.endswith("10 NM RADIUS OF 395408N0841310W (DQ(INCMPL)")
    assert [(s.form, s.radii_nm, s.bottom, s.top) for s in bulletin.shapes] == [
        (Form.ELLIPSE, (nm, nm), Level(0), Level(18_000)) for nm in (30, 10)
    ]
    centre = bulletin.shapes[0].points[0]  # against the place in its own text
    assert (centre.lat_deg, centre.lon_deg) == pytest.approx((39.9022, -84.2194), abs=0.002)


def test_each_of_indianapolis_s_areas_has_its_own_times():
    [graphic] = [i for i in decoded(real_uplinks("tfr-polygons.txt")) if isinstance(i, Graphic)]
    assert [(s.start.hour, s.end.hour, s.top) for s in graphic.shapes] == [
        (start, end, Level(3000, above_ground=True))
        for start, end in ((14, 15), (15, 17), (17, 19), (19, 20))
    ]


@pytest.mark.parametrize("name", [*FILES, "radar-2015.txt.gz"])
def test_real_products_survive_the_encoder(name):
    items = list(dict.fromkeys(decoded(dict.fromkeys(real_uplinks(name)))))
    assert not any(isinstance(item, Damaged) for item in items)
    assert decoded(uplinks_of(items)) == items
