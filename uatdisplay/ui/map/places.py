"""Ground stations, airports, runway numbers and cities: upright, and only where there is room."""

from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QPainter

from uatdisplay import basemap, geo
from uatdisplay.ui.map.painting import RUNWAYS_UP_TO_NM
from uatdisplay.ui.scope.camera import Camera
from uatdisplay.ui.scope.scene import Layer, Scene
from uatdisplay.ui.scope.sprites import Shape, Sprite, stamp

_AIRPORTS_UP_TO_NM = (300, 50, 20, 5)  # by rank
_RUNWAY_NUMBERS_UP_TO_NM = 2
_MOST_AIRPORTS, _MOST_CITIES = 60, 22
_STATION_STALE_S = 5
_RADII = {Shape.STATION: 9, Shape.AIRPORT: 4}


class _Place(NamedTuple):
    lat_deg: float
    lon_deg: float
    label: str
    role: str
    shape: Shape | None
    filled: bool = True


class PlacesLayer(Layer):
    def __init__(self) -> None:
        super().__init__()
        self._chosen_for: Camera | None = None
        self._places: list[_Place] = []
        self._stamps: list[tuple[Sprite, complex]] = []

    def arrange(self, scene: Scene) -> None:
        camera, last = scene.camera, self._chosen_for
        if (
            last is None
            or last.pixels_per_nm != camera.pixels_per_nm
            or abs(geo.offset_nm(last.centre, camera.centre)) > 0.15 * camera.reach_nm
        ):
            self._chosen_for, self._places = camera, _worth_showing(camera)
        places = [
            _Place(
                s.position.lat_deg,
                s.position.lon_deg,
                "",
                "station" if scene.now_s - s.heard_s < _STATION_STALE_S else "stale",
                Shape.STATION,
                False,
            )
            for s in scene.snapshot.stations
        ] + self._places
        pixels = camera.pixels([p.lat_deg for p in places], [p.lon_deg for p in places])

        in_sight = zip(places, pixels.tolist(), camera.shows(pixels), strict=True)
        shown = [(place, pixel) for place, pixel, inside in in_sight if inside]

        self._stamps = []
        for place, pixel in shown:
            if place.shape in _RADII:
                radius = _RADII[place.shape]
                self._stamp_symbol(scene, place, pixel)
                scene.space.take(pixel, 2 * radius, 2 * radius)
        for place, pixel in shown:
            if place.label:
                self._arrange_label(scene, place, pixel)

    def _stamp_symbol(self, scene: Scene, place: _Place, pixel: complex) -> None:
        if place.shape:
            self._stamps.append(
                (scene.sprites.symbol(place.shape, place.role, place.filled), pixel)
            )

    def _arrange_label(self, scene: Scene, place: _Place, pixel: complex) -> None:
        label = scene.sprites.text(place.label, place.role, 12, place.role != "city")
        aside = label.width / 2 + 9
        offsets = (0j,) if place.role == "runway" else (aside, -aside, 16j, -16j)
        if (middle := scene.find_room(label, *(pixel + offset for offset in offsets))) is not None:
            self._stamps.append((label, middle))
            if place.shape is Shape.CITY:  # a dot with no name says nothing
                self._stamp_symbol(scene, place, pixel)

    def draw(self, painter: QPainter, scene: Scene) -> None:
        for sprite, middle in self._stamps:
            stamp(painter, sprite, middle)


def _worth_showing(camera: Camera) -> list[_Place]:
    reach_nm = 1.2 * camera.reach_nm
    airports, cities = basemap.places("airports"), basemap.places("cities")
    near = airports.near(camera.centre, reach_nm)
    near = near[np.take(_AIRPORTS_UP_TO_NM, airports.values[near]) >= camera.range_nm]
    near = near[np.argsort(airports.values[near], kind="stable")][:_MOST_AIRPORTS]
    places = [
        _Place(
            airports.lat_deg[i],
            airports.lon_deg[i],
            airports.labels[i],
            "airport",
            _airport_shape(camera, i),
            airports.values[i] < 2,
        )
        for i in near
    ]
    if camera.range_nm <= _RUNWAY_NUMBERS_UP_TO_NM:
        places += _runway_numbers(camera, reach_nm)
    largest = np.sort(cities.near(camera.centre, reach_nm))[:_MOST_CITIES]  # stored largest first
    return places + [
        _Place(cities.lat_deg[i], cities.lon_deg[i], cities.labels[i], "city", Shape.CITY)
        for i in largest
    ]


def _airport_shape(camera: Camera, index: int) -> Shape | None:
    """None where its runways are drawn."""
    airports = basemap.places("airports")
    if camera.range_nm > RUNWAYS_UP_TO_NM:
        return Shape.AIRPORT
    return (
        None
        if len(basemap.places("runway_ends").near(airports.position(index), 1.2))
        else Shape.AIRPORT
    )


def _runway_numbers(camera: Camera, reach_nm: float) -> list[_Place]:
    ends, places = basemap.places("runway_ends"), []
    for i in ends.near(camera.centre, reach_nm):
        outwards_deg, _ = geo.bearing_and_range(ends.position(i ^ 1), ends.position(i))
        beyond = geo.travel(ends.position(i), outwards_deg, 16 / camera.pixels_per_nm)
        places.append(_Place(beyond.lat_deg, beyond.lon_deg, ends.labels[i], "runway", None))
    return places
