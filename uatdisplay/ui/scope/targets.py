"""Traffic and ownship: symbols, trails, motion vectors and labels."""

import itertools
from dataclasses import dataclass, field

import numpy as np
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf
from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QPainter, QPen

from decoder.adsb import Address
from uatdisplay import geo
from uatdisplay.situation.snapshot import Contact
from uatdisplay.ui import altitude_filter
from uatdisplay.ui.scope.camera import point
from uatdisplay.ui.scope.look import Look, look_of
from uatdisplay.ui.scope.scene import Layer, Scene
from uatdisplay.ui.scope.sprites import Shape, Sprite, stamp

VECTOR_S = 60
_TAP_PIXELS = 30
_SYMBOL_RADIUS, _ALERT_RADIUS, _OWN_RADIUS = 11, 20, 17
_NAMES_UP_TO = 60  # targets on screen; beyond that only the urgent ones are named
_GROUND_NAMES_UP_TO_NM = 3
_FULL_SIZE_UP_TO_NM = 50
_FLYING = ("traffic", "caution")  # the roles of targets that are current and in the air


@dataclass(slots=True)
class Mark:
    contact: Contact
    look: Look
    pixel: complex
    symbol: Sprite
    labels: list[tuple[Sprite, complex]] = field(default_factory=list)

    @property
    def radius(self) -> float:
        return _ALERT_RADIUS if self.contact.alerting else _SYMBOL_RADIUS * self.look.scale


class TargetsLayer(Layer):
    def __init__(self) -> None:
        super().__init__()
        self.marks: list[Mark] = []  # the most urgent first
        self.hidden = 0  # on screen but for the altitude filter
        self._trails: geo.Vectors = np.empty(0, complex)
        self._vectors: dict[str, list[QLineF]] = {}
        # A contact is replaced once or twice a second, and looks the same until then.
        self._known: dict[int, tuple[Contact, Look, tuple[int, float]]] = {}
        self._sides: dict[tuple[int, bool], int] = {}

    def target_at(self, pixel: complex) -> Address | None:
        nearest = min(self.marks, key=lambda mark: abs(mark.pixel - pixel), default=None)
        return (
            nearest.contact.target.key
            if nearest and abs(nearest.pixel - pixel) < _TAP_PIXELS
            else None
        )

    def arrange(self, scene: Scene) -> None:
        contacts, camera, now_s = scene.snapshot.contacts, scene.camera, scene.now_s
        motions = [contact.target.motion for contact in contacts]
        places_nm, turns = geo.project(
            camera.centre,
            [m.position.lat_deg for m in motions],
            [m.position.lon_deg for m in motions],
        )
        reported = camera.origin + camera.stretch(places_nm)
        pixels = reported + camera.stretch(
            turns * np.array([m.drawn_nm(now_s) for m in motions], complex)
        )
        north_deg = (-np.angle(turns, deg=True) - camera.up_deg).tolist()
        on_screen = camera.shows(pixels, _SYMBOL_RADIUS).tolist()

        shown, self.hidden = [], 0
        for i, contact in enumerate(contacts):
            if not (on_screen[i] or contact.alerting):
                continue
            if (
                altitude_filter.hides(scene.settings.altitude_filter, contact)
                and contact.target.key != scene.selected
            ):
                self.hidden += 1
            else:
                shown.append(i)
        known = self._looks([contacts[i] for i in shown], now_s)
        order = sorted(range(len(shown)), key=lambda j: known[j][2])

        self.marks, middles = [], pixels.tolist()
        size = 1.0 if camera.range_nm <= _FULL_SIZE_UP_TO_NM else 0.7
        for j in order:
            (contact, look, _), i = known[j], shown[j]
            pixel = _kept_in_sight(middles[i], scene) if contact.alerting else middles[i]
            direction_deg = contact.target.direction_deg
            pointed = direction_deg is not None and look.shape is not Shape.OBSTACLE
            screen_deg = north_deg[i] + (direction_deg or 0) if pointed else 0
            symbol = scene.sprites.symbol(
                look.shape, look.role, look.filled, screen_deg, size * look.scale
            )
            self.marks.append(Mark(contact, look, pixel, symbol))

        self._arrange_vectors(scene, turns[[shown[j] for j in order]])
        flying = [i for i, row in zip(shown, known, strict=True) if row[1].role in _FLYING]
        self._arrange_trails(scene, flying, reported, turns)
        self._arrange_labels(scene)

    def _looks(
        self, contacts: list[Contact], now_s: float
    ) -> list[tuple[Contact, Look, tuple[int, float]]]:
        known = self._known
        rows = [known.get(id(c)) or (c, look_of(c, now_s), c.urgency) for c in contacts]
        self._known = {id(row[0]): row for row in rows}
        return rows

    def _arrange_vectors(self, scene: Scene, turns: geo.Vectors) -> None:
        self._vectors = {}
        own, mode = scene.snapshot.ownship, scene.settings.vectors
        if mode == "off":
            return
        own_kt = own.motion.velocity_kt if own else None
        relative = mode == "relative" and own_kt is not None
        steps = scene.camera.stretch(turns * (VECTOR_S / 3600)).tolist()
        for mark, step in zip(self.marks, steps, strict=True):
            velocity_kt = mark.contact.target.motion.velocity_kt
            if velocity_kt is not None and mark.look.role in _FLYING:
                velocity_kt -= (own_kt or 0j) if relative else 0j
                self._add_vector(
                    mark.look.role, mark.pixel, step * velocity_kt.conjugate(), mark.radius
                )
        if (
            own
            and own_kt
            and scene.own_pixel is not None
            and not relative
            and not own.is_lost(scene.now_s)
        ):
            ahead = scene.camera.pixel(geo.moved(own.motion.position, own_kt * VECTOR_S / 3600))
            self._add_vector(
                "ownship",
                scene.own_pixel,
                ahead - scene.camera.pixel(own.motion.position),
                _OWN_RADIUS,
            )

    def _add_vector(self, role: str, start: complex, span: complex, gap: float) -> None:
        if (length := abs(span)) > gap:
            near, far = start + span * (gap / length), start + span
            self._vectors.setdefault(role, []).append(
                QLineF(near.real, near.imag, far.real, far.imag)
            )

    def _arrange_trails(
        self, scene: Scene, shown: list[int], reported: geo.Vectors, turns: geo.Vectors
    ) -> None:
        contacts = scene.snapshot.contacts
        trails = (
            [contacts[i].target.motion.trail_nm for i in shown] if scene.settings.trails else []
        )
        owners = np.repeat(np.array(shown[: len(trails)], int), [len(trail) for trail in trails])
        offsets_nm = np.fromiter(itertools.chain.from_iterable(trails), complex)
        self._trails = reported[owners] + scene.camera.stretch(offsets_nm * turns[owners])

    def _arrange_labels(self, scene: Scene) -> None:
        if scene.own_pixel is not None:
            _take_square(scene, scene.own_pixel, _OWN_RADIUS)
        vital = [
            m for m in self.marks if m.contact.alerting or m.contact.target.key == scene.selected
        ]
        rest = [
            m
            for m in self.marks
            if not (m.contact.alerting or m.contact.target.key == scene.selected)
        ]
        last_sides, self._sides = self._sides, {}
        # The labels of an alert may cover a lesser symbol; no other label may.
        for marks, few in (vital, True), (rest, len(rest) <= _NAMES_UP_TO):
            for mark in marks:
                _take_square(scene, mark.pixel, mark.radius - 3)
            for mark in marks:
                look = mark.look
                if look.tag:
                    sprite = scene.sprites.text(look.tag, look.role, 15, True)
                    self._place(scene, mark, sprite, True, last_sides)
            for mark in marks:
                look, target = mark.look, mark.contact.target
                near_enough = (
                    not target.on_ground or scene.camera.range_nm <= _GROUND_NAMES_UP_TO_NM
                )
                wanted = (
                    marks is vital or target.emergency or (near_enough and (few or look.filled))
                )
                if wanted and (look.name or look.badge) and (mark.labels or not look.tag):
                    sprite = scene.sprites.text(
                        look.name, look.name_role, 13, bool(target.emergency), look.badge
                    )
                    self._place(scene, mark, sprite, False, last_sides)

    def _place(
        self,
        scene: Scene,
        mark: Mark,
        sprite: Sprite,
        is_tag: bool,
        last_sides: dict[tuple[int, bool], int],
    ) -> None:
        """A tag is above a higher target and below a lower one, and the name is opposite."""
        down = 1j if mark.look.tag_below == is_tag else -1j
        apart = down * (mark.radius + sprite.height / 2)
        aside = mark.radius + sprite.width / 2 + 1
        offsets = [apart, aside + apart / 2, apart / 2 - aside]
        if not is_tag or mark.contact.alerting:
            offsets += [aside - apart / 2, -aside - apart / 2]
        # A label stays on the side where it was, for as long as it can.
        key = mark.contact.target.key.number, is_tag
        for side in (min(last_sides.get(key, 0), len(offsets) - 1), *range(len(offsets))):
            if (middle := scene.find_room(sprite, mark.pixel + offsets[side])) is not None:
                mark.labels.append((sprite, middle))
                self._sides[key] = side
                return

    def draw(self, painter: QPainter, scene: Scene) -> None:
        theme = scene.sprites.theme
        dots = create_qpolygonf(len(self._trails))
        if len(self._trails):
            ndarray_from_qpolygonf(dots)[:] = self._trails.view(float).reshape(-1, 2)
        painter.setPen(QPen(theme.colour("traffic", 130), 1))
        for shift in (0j, 1, 1j, 1 + 1j):  # four thin points are far quicker than one thick one
            painter.drawPoints(dots.translated(point(shift)))

        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for role, lines in self._vectors.items():
            painter.setPen(QPen(theme.colour(role), 1 if role == "traffic" else 2))
            painter.drawLines(lines)

        for mark in reversed(self.marks):
            if not mark.contact.alerting:
                self._draw_mark(painter, scene, mark)
        _draw_ownship(painter, scene)
        for mark in reversed(self.marks):
            if mark.contact.alerting:
                self._draw_mark(painter, scene, mark)

    def _draw_mark(self, painter: QPainter, scene: Scene, mark: Mark) -> None:
        stamp(painter, mark.symbol, mark.pixel)
        if scene.selected and mark.contact.target.key == scene.selected:
            painter.setPen(QPen(scene.sprites.theme.colour("text"), 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(point(mark.pixel), mark.radius + 5, mark.radius + 5)
        for sprite, middle in mark.labels:
            stamp(painter, sprite, middle)


def _take_square(scene: Scene, middle: complex, radius: float) -> None:
    scene.space.take(middle.real - radius, middle.imag - radius, 2 * radius, 2 * radius)


def _kept_in_sight(pixel: complex, scene: Scene) -> complex:
    """An alert beyond the edge stays on the edge, at its bearing."""
    inner = scene.clear.adjusted(_ALERT_RADIUS, _ALERT_RADIUS, -_ALERT_RADIUS, -_ALERT_RADIUS)
    if inner.contains(point(pixel)):
        return pixel
    start = scene.own_pixel
    if start is None or not inner.contains(point(start)):
        start = complex(inner.center().x(), inner.center().y())
    span, share = pixel - start, 1.0
    for length, low, high in (
        (span.real, inner.left() - start.real, inner.right() - start.real),
        (span.imag, inner.top() - start.imag, inner.bottom() - start.imag),
    ):
        if length:
            share = min(share, (high if length > 0 else low) / length)
    return start + span * share


def _draw_ownship(painter: QPainter, scene: Scene) -> None:
    own = scene.snapshot.ownship
    if own is None or scene.own_pixel is None:
        return
    lost = own.is_lost(scene.now_s)
    shape, screen_deg = Shape.CIRCLE, 0.0
    if own.track_deg is not None:
        shape, screen_deg = (
            Shape.OWNSHIP,
            scene.camera.screen_bearing(own.motion.position, own.track_deg),
        )
    sprite = scene.sprites.symbol(shape, "stale" if lost else "ownship", not lost, screen_deg)
    stamp(painter, sprite, scene.own_pixel)
