"""Ownship from a GPX or IGC track: places and times, from which the velocity follows."""

import datetime
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from decoder.link import Position
from uatdisplay.errors import InputError
from uatdisplay.events import Event, Fix, Skipped, Tick, Utc
from uatdisplay.formats import text
from uatdisplay.formats.stream import Stream
from uatdisplay.formats.timeline import Timeline
from uatdisplay.units import METRES_PER_FOOT

GPX_SIGNATURE = re.compile(r"<gpx[\s>]")
IGC_SIGNATURE = re.compile(r"(?:^|[\r\n])B\d{13}[NS]\d{8}[EW]", re.IGNORECASE)
LARGEST_GPX = 64 << 20
_IGC_DATE = re.compile(r"H.DTE\D*(\d{6})")
_HIGHEST_M, _SHORTEST_LEG_S = 5e4, 0.01
_LONGEST_LEG_S = 30.0  # loggers thin their points; a longer gap is a lost position
_HEIGHTS = ("pressure_altitude_ft", "geometric_altitude_ft", "msl_altitude_ft")

Point = Fix | str  # a fix that has only its UTC so far, or why a point is bad


def read_gpx(stream: Stream) -> Iterator[Event]:
    import gpxpy.gpx

    data = stream.read_exactly(LARGEST_GPX + 1)
    if len(data) > LARGEST_GPX:
        raise InputError(f"a GPX file may be at most {LARGEST_GPX >> 20} MB")
    try:  # the text is decoded by now, so its declaration no longer applies
        gpx = gpxpy.parse(re.sub(r"^\s*<\?xml.*?\?>", "", text.decode(data)))
    except (gpxpy.gpx.GPXException, ValueError, OverflowError) as error:
        raise InputError(f"the GPX file is damaged: {error}".splitlines()[0]) from None
    points = [point for track in gpx.tracks for part in track.segments for point in part.points]
    if not any(point.time for point in points):
        raise InputError("the GPX file has no track points with times; a route cannot be flown")
    yield from _flown(_gpx_point(number, point) for number, point in enumerate(points, 1))


def _gpx_point(number: int, point: Any) -> Point:
    if point.time is None:
        return f"point {number}: no time"
    if not (abs(point.latitude) <= 90 and abs(point.longitude) <= 180):
        return f"point {number}: not a place on the earth"
    time = point.time.replace(tzinfo=point.time.tzinfo or datetime.UTC)
    has_height = point.elevation is not None and abs(point.elevation) < _HIGHEST_M
    return Fix(
        0,
        Position(point.latitude, point.longitude),
        utc=Utc.from_unix(time.timestamp()),
        msl_altitude_ft=point.elevation / METRES_PER_FOOT if has_height else None,
    )


def read_igc(stream: Stream) -> Iterator[Event]:
    return _flown(_igc_points(stream))


def _igc_points(stream: Stream) -> Iterator[Point]:
    from aerofiles.igc.reader import LowLevelReader

    date, utc = None, None
    for line in text.lines(stream):
        record = line.text.upper()
        try:
            if header := _IGC_DATE.match(record):
                date, utc = LowLevelReader.decode_date(header[1]), None
            elif record.startswith("B"):
                if len(record) < 35:
                    raise ValueError
                point = LowLevelReader.decode_B_record(record)
                clock = Utc.at(point["time"], None if utc else date)
                utc = utc.plus(clock.since(utc)) if utc else clock  # the date turns at midnight
                yield _igc_fix(point, utc)
        except (ValueError, IndexError):
            yield f"line {line.number}: a damaged record"


def _igc_fix(point: dict[str, Any], utc: Utc) -> Fix:
    """A height of zero means that the logger has no such sensor; 'V' that GPS had no 3D fix."""
    solid = point["validity"] == "A"
    return Fix(
        0,
        Position(point["lat"], point["lon"]) if solid else None,
        utc=utc,
        pressure_altitude_ft=point["pressure_alt"] / METRES_PER_FOOT or None,
        geometric_altitude_ft=(point["gps_alt"] / METRES_PER_FOOT or None) if solid else None,
    )


def _flown(points: Iterable[Point]) -> Iterator[Event]:
    """A fix every second or so, as the GPS gave them before the logger thinned them."""
    timeline, first = Timeline(), None
    previous: Fix | None = None
    for point in points:
        if isinstance(point, str):
            yield Skipped(timeline.now_s, point)
            continue
        assert point.utc is not None
        first = first or point.utc
        for jump in timeline.move_to(point.utc.since(first)):
            previous = None
            yield jump
        point = replace(point, time_s=timeline.now_s)
        if previous and point.time_s - previous.time_s < _SHORTEST_LEG_S:
            continue
        for fix in _leg(previous, point) if previous else [point]:
            yield Tick(fix.time_s, fix.utc, from_receiver=False)
            yield fix
        previous = point


def _leg(start: Fix, end: Fix) -> Iterator[Fix]:
    from uatdisplay import geo

    seconds = end.time_s - start.time_s
    if not (start.position and end.position and start.utc) or seconds > _LONGEST_LEG_S:
        yield end
        return
    track_deg, range_nm = geo.bearing_and_range(start.position, end.position)
    heights = {name: (getattr(start, name), getattr(end, name)) for name in _HEIGHTS}
    known = {name: pair for name, pair in heights.items() if None not in pair}
    steps = max(round(seconds), 1)
    for share in (step / steps for step in range(1, steps + 1)):
        yield replace(
            end,
            time_s=start.time_s + share * seconds,
            utc=start.utc.plus(share * seconds),
            position=geo.travel(start.position, track_deg, share * range_nm),
            track_deg=track_deg if range_nm else None,
            ground_speed_kt=3600 * range_nm / seconds,
            **{name: low + share * (high - low) for name, (low, high) in known.items()},
        )
