"""Turn a log's own timestamps into time that only runs forwards."""

from collections.abc import Iterator

from uatdisplay.events import Break

_DISORDER_S = 2.0  # threads and rounding put a log this much out of order
_LONGEST_GAP_S = 6 * 3600.0


class Timeline:
    def __init__(self) -> None:
        self.now_s = 0.0
        self._anchor: tuple[float, float] | None = None  # a stamp, and the time that it stood for

    def move_to(self, stamp_s: float) -> Iterator[Break]:
        """Set `now_s` from a timestamp. A jump that cannot be real time yields a Break."""
        if self._anchor is None:
            self._anchor = stamp_s, self.now_s
        time_s = self._anchor[1] + (stamp_s - self._anchor[0])
        if -_DISORDER_S <= time_s - self.now_s <= _LONGEST_GAP_S:
            self.now_s = max(self.now_s, time_s)
        else:
            self.restart(self.now_s + 1)
            self._anchor = stamp_s, self.now_s
            yield Break(self.now_s)

    def restart(self, now_s: float) -> None:
        """Go on from `now_s`, and take the next timestamp to mean that moment."""
        self.now_s, self._anchor = now_s, None

    @property
    def anchored(self) -> bool:
        return self._anchor is not None
