"""From a report's overlay records to its shapes, and back.

One record may hold several shapes, and one long outline may run on into the next record. A
polygon with a floor is sent twice: around its top, and then around its bottom.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from decoder.fisb.overlays import GEOMETRIES, MOST_VERTICES, Overlay
from decoder.fisb.products import Form, Level, Shape
from decoder.position import Position

Vertex = dict[str, Any]
_CODES = {meaning: code for code, meaning in GEOMETRIES.items()}
_TIMES = ("start", "end", "start_years", "end_years")


def shapes_of(overlays: Sequence[Overlay]) -> tuple[Shape, ...]:
    shapes: list[Shape] = []
    combined = False
    for overlay in _joined([overlay for overlay in overlays if overlay.vertices]):
        for shape in _shapes_in(overlay):
            if shapes and _is_floor_of(shapes[-1], shape, combined):
                shapes[-1] = replace(shapes[-1], bottom=shape.bottom or shape.top)
            else:
                shapes.append(shape)
        combined = overlay.combined
    return tuple(shapes)


def _is_floor_of(upper: Shape, lower: Shape, combined: bool) -> bool:
    # Only the corners of the first are compared, since the second may have failed to close.
    same_place = upper.points == lower.points[: len(upper.points)]
    if not same_place or upper != replace(
        lower, points=upper.points, top=upper.top, bottom=upper.bottom
    ):
        return False
    below = upper.form is Form.POLYGON and not upper.bottom and lower.top.feet < upper.top.feet
    return combined or below


def _joined(overlays: list[Overlay]) -> list[Overlay]:
    joined = overlays[:1]
    for last, overlay in itertools.pairwise(overlays):
        alike = all(getattr(last, n) == getattr(overlay, n) for n in ("geometry", *_TIMES))
        form = GEOMETRIES[overlay.geometry][0]
        continues = _place(last.vertices[-1]) == _place(overlay.vertices[0])
        full = form is Form.POLYGON and len(last.vertices) >= MOST_VERTICES - 1
        if alike and (full or (form is Form.LINE and continues)):
            joined[-1] = replace(joined[-1], vertices=joined[-1].vertices + overlay.vertices)
        else:
            joined.append(overlay)
    return joined


def _place(vertex: Vertex) -> Position:
    return Position(vertex["lat_deg"], vertex["lon_deg"])


def _shapes_in(overlay: Overlay) -> Iterator[Shape]:
    form, above_ground = GEOMETRIES[overlay.geometry]
    times = {name: getattr(overlay, name) for name in _TIMES}
    if form in (Form.POLYGON, Form.LINE):
        for points, feet in _paths(overlay.vertices, closing=form is Form.POLYGON):
            yield Shape(form, points, Level(feet, above_ground), **times)
        return
    for vertex in overlay.vertices:
        shape = Shape(form, (_place(vertex),), Level(vertex["top_ft"], above_ground), **times)
        if form is Form.POINT:
            yield shape
            continue
        # Some receivers blank the last two bytes of an uplink, and with them the second radius.
        radii_nm = round(vertex["east_nm"], 1), round(vertex["north_nm"] or vertex["east_nm"], 1)
        bottom = Level(vertex["bottom_ft"], above_ground)
        shape = replace(shape, bottom=bottom, radii_nm=radii_nm, turn_deg=vertex["turn_deg"])
        yield shape
        if (top := Position(vertex["top_lat_deg"], vertex["top_lon_deg"])) != shape.points[0]:
            yield replace(shape, points=(top,))  # it leans, so both of its ends are given


def _paths(vertices: Sequence[Vertex], closing: bool) -> Iterator[tuple[tuple[Position, ...], int]]:
    points: list[Position] = []
    feet = 0
    for vertex in vertices:
        place = _place(vertex)
        if len(points) < 2:  # the first vertex may be the last of the record before
            feet = vertex["top_ft"]
        if closing and len(points) >= 3 and place == points[0]:
            yield tuple(points), feet
            points = []
        elif not points or place != points[-1]:
            points.append(place)
    if len(points) >= 2 + closing:
        yield tuple(points), feet


def overlays_of(shape: Shape, blank: Overlay) -> Iterator[Overlay]:
    """Records for the shape, like `blank` in all else."""
    blank = replace(blank, **{name: getattr(shape, name) for name in _TIMES})
    top, bottom = shape.top, shape.bottom
    if bottom and bottom.above_ground != top.above_ground:
        parts = [(top, _vertices(shape, top)), (bottom, _vertices(shape, bottom))]
        blank = replace(blank, combined=True)
    elif bottom and shape.form is Form.POLYGON:
        parts = [(top, _vertices(shape, top) + _vertices(shape, bottom))]
    else:
        parts = [(top, _vertices(shape, top))]
    for level, vertices in parts:
        step = MOST_VERTICES - (shape.form is Form.LINE)  # a line's records share a vertex
        for first in range(0, max(len(vertices) - (MOST_VERTICES - step), 1), step):
            yield replace(
                blank,
                geometry=_CODES[shape.form, level.above_ground],
                vertices=tuple(vertices[first : first + MOST_VERTICES]),
            )
        blank = replace(blank, combined=False)


def _vertices(shape: Shape, level: Level) -> list[Vertex]:
    points = shape.points + shape.points[: shape.form is Form.POLYGON]
    east_nm, north_nm = shape.radii_nm or (0, 0)
    size = {"east_nm": east_nm, "north_nm": north_nm, "turn_deg": shape.turn_deg}
    heights = {"top_ft": level.feet, "bottom_ft": shape.bottom.feet if shape.bottom else 0}
    return [
        {"lat_deg": p.lat_deg, "lon_deg": p.lon_deg, **size, **heights}
        | {"top_lat_deg": p.lat_deg, "top_lon_deg": p.lon_deg}
        for p in points
    ]
