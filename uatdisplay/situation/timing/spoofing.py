"""Compare the position that we are given with the one that the ground stations give."""

from dataclasses import dataclass

from decoder.timing.geometry import offset_m
from decoder.timing.navigation import StationFix
from decoder.timing.ranging import Own

_LEAST_APART_M = 700.0
_LASTING_S, _FEWEST_FIXES = 10.0, 4
_MEMORY_S = 120.0  # losing the stations is no sign that the GPS has mended


@dataclass(frozen=True, slots=True)
class Disagreement:
    fix: StationFix
    apart_m: float


class SpoofWatch:
    def __init__(self) -> None:
        self.warning: Disagreement | None = None
        self._run: list[float] = []  # of fixes that say the opposite of `warning`: first and last
        self._count = 0
        self._last_s = 0.0

    @property
    def in_doubt(self) -> bool:
        return self.warning is not None or self._count > 1

    def compare(self, fix: StationFix, own: Own) -> None:
        own, self._last_s = own.at(fix.moment_s), fix.moment_s
        apart_m = abs(offset_m(own.site.position, fix.position))
        disagrees = apart_m > max(2 * fix.radius_m + own.error_m, _LEAST_APART_M)
        if disagrees == (self.warning is not None):
            self._run, self._count = [], 0
            self.warning = Disagreement(fix, apart_m) if disagrees else None
            return
        self._run, self._count = [*self._run[:1], fix.moment_s], self._count + 1
        if self._count >= _FEWEST_FIXES and self._run[-1] - self._run[0] >= _LASTING_S:
            self.warning = Disagreement(fix, apart_m) if disagrees else None
            self._run, self._count = [], 0

    def expire(self, time_s: float) -> None:
        silent_s = time_s - self._last_s
        if silent_s > 2 * _LASTING_S:
            self._run, self._count = [], 0
        if silent_s > _MEMORY_S:
            self.warning = None
