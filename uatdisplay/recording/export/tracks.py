"""The tracks of ownship and of each target that the display believes."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element, ElementTree, SubElement

from decoder.adsb import Address
from decoder.link import Link, Position
from uatdisplay import earth
from uatdisplay.events import Event, Fix
from uatdisplay.recording.export.dating import dated, moment_of
from uatdisplay.situation.situation import Situation
from uatdisplay.units import METRES_PER_FOOT

_LOST_S = 60.0


class _Point(NamedTuple):
    time_s: float
    moment: datetime.datetime | None
    position: Position
    msl_m: float | None


def _tracks(events: Iterator[Event], link: Link) -> Iterator[tuple[str, list[list[_Point]]]]:
    """Ownship first. Each has a name, and is in pieces where it was lost."""
    tracks: dict[Address | None, list[list[_Point]]] = defaultdict(list, {None: []})
    names: dict[Address | None, str] = {None: "Ownship"}
    situation = Situation(link)
    for utc, event in dated(events):
        if contact := situation.apply(event):
            target, key = contact.target, contact.target.key
            position, msl_ft, high_ft = target.motion.position, None, target.geometric_altitude_ft
            names[key] = target.status.call_sign or f"{key.number:06X}"
        elif isinstance(event, Fix) and event.position:
            key, position = None, event.position
            msl_ft, high_ft = event.msl_altitude_ft, event.geometric_altitude_ft
        else:
            continue
        if msl_ft is None and high_ft is not None:
            msl_ft = high_ft - earth.geoid_ft(position)
        if not (pieces := tracks[key]) or event.time_s - pieces[-1][-1].time_s > _LOST_S:
            pieces.append([])
        msl_m = None if msl_ft is None else round(msl_ft * METRES_PER_FOOT, 1)
        pieces[-1].append(_Point(event.time_s, moment_of(utc), position, msl_m))
    yield from ((names[key], pieces) for key, pieces in tracks.items() if pieces)


def write_gpx(events: Iterator[Event], file: IO[bytes], link: Link) -> None:
    from gpxpy.gpx import GPX, GPXTrack, GPXTrackPoint, GPXTrackSegment

    document = GPX()
    document.creator = "uatdisplay"
    for name, pieces in _tracks(events, link):
        document.tracks.append(track := GPXTrack(name))
        for piece in pieces:
            points = [GPXTrackPoint(*_degrees(p.position), p.msl_m, p.moment) for p in piece]
            track.segments.append(GPXTrackSegment(points))
    file.write(document.to_xml(version="1.1").encode())


def write_kml(events: Iterator[Event], file: IO[bytes], link: Link) -> None:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    for name, pieces in _tracks(events, link):
        SubElement(placemark := SubElement(document, "Placemark"), "name").text = name
        lines = SubElement(placemark, "MultiGeometry")
        for piece in pieces:
            high = [point for point in piece if point.msl_m is not None]
            line = SubElement(lines, "LineString" if len(high or piece) > 1 else "Point")
            SubElement(line, "altitudeMode").text = "absolute" if high else "clampToGround"
            SubElement(line, "coordinates").text = " ".join(
                "{1},{0},{2}".format(*_degrees(p.position), p.msl_m or 0) for p in high or piece
            )
    ElementTree(root).write(file, "utf-8", xml_declaration=True)


def _degrees(position: Position) -> tuple[float, float]:
    return round(position.lat_deg, 6), round(position.lon_deg, 6)
