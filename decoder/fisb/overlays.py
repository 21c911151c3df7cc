"""Graphical overlay records, field by field (product definitions rev. 4, §6)."""

from dataclasses import dataclass
from typing import Any

from decoder.fields import FLAG, LONGITUDE, Layout, Steps
from decoder.fisb.products import Form, Stamp

MOST_VERTICES = 64
CANCELLED, IN_EFFECT = 13, 15
_AIRSPACE = 14
_FROM_ONE = Steps(lowest=1)
_LABEL_BYTES = {False: 2, True: 9}

HEADER = Layout.packed(
    ("length", 10),
    ("number", 14),
    ("year", 7),
    ("start_years", 2),
    ("end_years", 2),
    ("record_id", 4, _FROM_ONE),
    ("has_label", 1, FLAG),
)
OBJECT = Layout.packed(
    ("has_element", 1, FLAG),
    ("has_qualifiers", 1, FLAG),
    ("has_parameter", 1, FLAG),
    ("element", 5),
    ("object_type", 4),
    ("status", 4),
)
QUALIFIERS = Layout.packed(("qualifiers", 24))
GEOMETRY = Layout.packed(
    ("has_end", 1, FLAG),
    ("has_start", 1, FLAG),
    ("time_format", 2),
    ("geometry", 4),
    ("operator", 2),
    ("count", 6, _FROM_ONE),
)
_TIME_FIELDS = [(name, 8) for name in ("month", "day", "hour", "minute")]
TIMES = {i + 1: Layout.packed(*_TIME_FIELDS[i:]) for i in range(3)}
VERTEX = Layout.packed(
    ("lon_deg", 19, LONGITUDE), ("lat_deg", 19, LONGITUDE), ("top_ft", 10, Steps(100))
)
PRISM = Layout.packed(
    ("lon_deg", 18, LONGITUDE),
    ("lat_deg", 18, LONGITUDE),
    ("top_lon_deg", 18, LONGITUDE),
    ("top_lat_deg", 18, LONGITUDE),
    ("bottom_ft", 7, Steps(500)),
    ("top_ft", 7, Steps(500)),
    ("east_nm", 9, Steps(0.2)),
    ("north_nm", 9, Steps(0.2)),
    ("turn_deg", 8),
)
GEOMETRIES = {  # the form, and whether its heights are above the ground
    3: (Form.POLYGON, False),
    4: (Form.POLYGON, True),
    7: (Form.ELLIPSE, False),
    8: (Form.ELLIPSE, True),
    9: (Form.POINT, True),
    10: (Form.POINT, False),
    11: (Form.LINE, False),
    12: (Form.LINE, True),
}


@dataclass(frozen=True, kw_only=True)
class Overlay:
    year: int
    number: int
    record_id: int = 1
    status: int = IN_EFFECT
    element: int | None = None
    qualifiers: int = 0
    geometry: int = 0
    combined: bool = False  # this and the next record are the top and bottom of one volume
    vertices: tuple[dict[str, Any], ...] = ()
    start: Stamp | None = None
    end: Stamp | None = None
    start_years: int = 0
    end_years: int = 0


def length_of(data: bytes) -> int:
    return int.from_bytes(data[:2]) >> 6


def read(record: bytes) -> Overlay:
    values, rest = HEADER.take(record)
    about, rest = OBJECT.take(rest[_LABEL_BYTES[values.pop("has_label")] :])
    if about["has_qualifiers"]:
        qualifiers, rest = QUALIFIERS.take(rest)
        values |= qualifiers
    del values["length"]
    if about["status"] == CANCELLED:
        return Overlay(status=CANCELLED, **values)

    shape, rest = GEOMETRY.take(rest[2 * about["has_parameter"] :])
    if shape["operator"] > 1 or (shape["geometry"] and shape["geometry"] not in GEOMETRIES):
        raise ValueError("its kind of shape is not in use")
    for name in ("start", "end"):
        if shape[f"has_{name}"] and shape["time_format"]:
            time, rest = TIMES[shape["time_format"]].take(rest)
            values[name] = Stamp(**time)
    vertices = []
    for _ in range(shape["count"] if shape["geometry"] else 0):
        vertex, rest = _vertex_layout(shape["geometry"]).take(rest)
        if max(abs(vertex["lat_deg"]), abs(vertex.get("top_lat_deg", 0))) > 90:
            raise ValueError("a vertex is beyond the pole")
        vertices.append(vertex)
    return Overlay(
        status=about["status"],
        element=about["element"] if about["has_element"] else None,
        geometry=shape["geometry"],
        combined=bool(shape["operator"]),
        vertices=tuple(vertices),
        **values,
    )


def write(overlay: Overlay) -> bytes:
    stamps = [stamp for stamp in (overlay.start, overlay.end) if stamp]
    time_format = max((1 if s.month else 2 if s.day else 3 for s in stamps), default=0)
    body = bytes(_LABEL_BYTES[False]) + OBJECT.pack(
        has_element=overlay.element is not None,
        has_qualifiers=bool(overlay.qualifiers),
        object_type=_AIRSPACE,
        **vars(overlay),
    )
    body += QUALIFIERS.pack(**vars(overlay)) if overlay.qualifiers else b""
    body += GEOMETRY.pack(
        has_start=bool(overlay.start),
        has_end=bool(overlay.end),
        time_format=time_format,
        geometry=overlay.geometry,
        operator=overlay.combined,
        count=len(overlay.vertices) or 1,
    )
    for s in stamps:
        body += TIMES[time_format].pack(month=s.month, day=s.day, hour=s.hour, minute=s.minute)
    body += b"".join(_vertex_layout(overlay.geometry).pack(**v) for v in overlay.vertices)
    return HEADER.pack(length=HEADER.size + len(body), **vars(overlay)) + body


def _vertex_layout(geometry: int) -> Layout:
    return PRISM if GEOMETRIES[geometry][0] is Form.ELLIPSE else VERTEX
