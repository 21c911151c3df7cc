"""Where the map looks: at ownship, else at what is heard, or where the user has panned."""

import numpy as np

from decoder.link import Position
from uatdisplay import geo
from uatdisplay.player import Playback
from uatdisplay.situation.snapshot import Snapshot
from uatdisplay.ui.map.ground import GroundLayer
from uatdisplay.ui.map.places import PlacesLayer
from uatdisplay.ui.scope.camera import RANGES_NM
from uatdisplay.ui.scope.rings import RingsLayer
from uatdisplay.ui.scope.view import ScopeView
from uatdisplay.ui.state import UiState
from uatdisplay.ui.widgets import IconButton, TextButton

_NOTHING_HEARD = Position(39.0, -96.0)  # the middle of the United States
_REFIT_S = 2.0
_HIGHEST_LAT_DEG = 80


class MapPage(ScopeView):
    range_setting = "map_range_nm"
    background_role = "water"

    def __init__(self, state: UiState) -> None:
        self.ground = GroundLayer(state)
        super().__init__(
            state, [self.ground, PlacesLayer(self.ground.captions), RingsLayer(full_rose=False)]
        )
        self._panned: tuple[Position, float] | None = None
        self._heard: Position | None = None
        self._fitted_nm: float | None = None  # the range that takes in what is heard
        self._fit_s = -_REFIT_S
        self._may_fit = True

        self._orientation = TextButton("Orientation", lambda: state.toggle("track_up"))
        self._orientation.setFixedSize(48, 48)
        self._orientation.setStyleSheet("padding: 0; font-size: 12px")
        self._recentre = IconButton(state, "centre", "Recentre", self.recentre)
        self.controls.column.insertWidget(1, self._orientation)
        self.controls.column.insertWidget(1, self._recentre)

    @property
    def range_nm(self) -> float:
        return self._fitted_nm or super().range_nm

    def set_range(self, range_nm: float) -> None:
        self.keep_range()
        super().set_range(range_nm)

    def keep_range(self) -> None:
        """The user's range now holds, even with no ownship."""
        self._fitted_nm, self._may_fit = None, False

    def recentre(self) -> None:
        self._panned = self._heard = None
        self._fit_s = -_REFIT_S

    def look_at(self, position: Position) -> None:
        """Pan, unless the place is in sight already."""
        if self.camera and not self.camera.shows(np.array(self.camera.pixel(position)), -40):
            self._panned = position, self.camera.up_deg

    def drag(self, pixels: complex) -> None:
        if self.camera:
            centre, up_deg = self._panned or (self.camera.centre, self.camera.up_deg)
            centre = geo.moved(centre, -self.camera.shrink(pixels))
            if abs(centre.lat_deg) < _HIGHEST_LAT_DEG:
                self._panned = centre, up_deg

    def aim(self, playback: Playback, own_position: Position | None) -> tuple[Position, float]:
        track_deg = self.smoothed_track(playback) if self.state.settings.track_up else None
        if own_position:
            self._heard, self._fitted_nm = own_position, None  # if it is lost, the map stays here
            self._may_fit = False
        elif not self._panned and abs(playback.now_s - self._fit_s) >= (
            _REFIT_S if self._heard else 0
        ):
            self._fit_s = playback.now_s
            self._follow(playback.snapshot)

        centre, up_deg = own_position or self._heard or _NOTHING_HEARD, track_deg or 0.0
        if self._panned:  # the map holds still, since a turning one cannot be read
            centre, up_deg = (
                self._panned[0],
                self._panned[1] if self.state.settings.track_up else 0.0,
            )
        self._orientation.setText(
            "N\nUP" if not up_deg and track_deg is None else "HELD" if self._panned else "TRK\nUP"
        )
        self._recentre.setVisible(self._panned is not None)
        return centre, up_deg

    def _follow(self, snapshot: Snapshot) -> None:
        """Move only when what is heard is leaving the screen, so that the map is mostly still."""
        places = [c.target.motion.position for c in snapshot.contacts] or [
            s.position for s in snapshot.stations
        ]
        if not places:
            if self._heard is None and self._may_fit:
                self._fitted_nm = RANGES_NM[-1]
            return
        offsets, _ = geo.project(
            places[0], [p.lat_deg for p in places], [p.lon_deg for p in places]
        )
        middle_nm = complex(np.median(offsets.real), np.median(offsets.imag))
        middle = geo.moved(places[0], middle_nm)
        if self._may_fit:
            spread_nm = max(1.25 * float(np.quantile(abs(offsets - middle_nm), 0.9)), 10)
            fitting = min((r for r in RANGES_NM if r >= spread_nm), default=RANGES_NM[-1])
            if self._heard is None or not self.range_nm / 3 < fitting <= self.range_nm:
                self._fitted_nm, self._heard = fitting, None
        if self._heard is None or abs(geo.offset_nm(self._heard, middle)) > 0.6 * self.range_nm:
            self._heard = middle
