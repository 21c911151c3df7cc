"""One run of seconds for a receiver's frames, whichever way it stamps them.

GDL 90's time of reception should count 80 ns steps from the UTC second. Some receivers put a
free-running 4 MHz counter there, and only the data shows which it is.
"""

from collections import deque
from typing import NamedTuple

from decoder.link import Frame
from decoder.link.air import slot_start_s
from decoder.timing.geometry import wrapped

SEGMENT_S = 0.2  # holds all of a second's uplinks
_STEPS_PER_S, _TICKS_PER_S = 12_500_000, 4_000_000
_LONGEST_FLIGHT_S = 0.0025  # of a burst: 400 NM
_SURE = 3
_LAG_MEMORY_S = 30.0
_MOST_MISSED_WRAPS = 3


class Arrival(NamedTuple):
    local_s: float  # exact, by the receiver's own clock
    moment_s: float  # rough, in the caller's time
    is_utc: bool = False  # whole seconds of `local_s` are those of UTC


class _Counter:
    """Puts back the turns of a counter that wraps."""

    def __init__(self, bits: int) -> None:
        self._turn_s = (1 << bits) / _TICKS_PER_S
        self._last: tuple[float, float] | None = None  # its own time, and the caller's
        self._second_s: float | None = None  # when some UTC second began, by an uplink
        self._lags: deque[tuple[float, float]] = deque()  # when, and the caller's time less its own

    def read(self, ticks: int, time_s: float, slot: int | None) -> Arrival:
        local_s = ticks / _TICKS_PER_S
        if self._last:
            expected_s = max(self._last[0], time_s - self._lags[0][1])
            local_s = expected_s + wrapped(local_s - expected_s, self._turn_s)
            if slot is not None and (fitting_s := self.fitting(local_s, slot)) is not None:
                local_s = fitting_s
        if slot is not None:
            self._second_s = local_s - slot_start_s(slot)
        self._last = local_s, time_s
        return Arrival(local_s, local_s + self._lag_s(time_s, time_s - local_s))

    def fitting(self, local_s: float, slot: int) -> float | None:
        """Logs lose seconds. A turn is no whole number of them, so the slots show how many."""
        if self._second_s is None:
            return None
        for turns in sorted(range(-1, _MOST_MISSED_WRAPS + 1), key=abs):
            since_s = local_s + turns * self._turn_s - slot_start_s(slot) - self._second_s
            if since_s > -0.5 and abs(wrapped(since_s, 1)) < _LONGEST_FLIGHT_S + 5e-5 * since_s:
                return local_s + turns * self._turn_s
        return None

    def fits(self, ticks: int, slot: int) -> bool:
        nearest = (
            self._last and self._last[0] + (ticks / _TICKS_PER_S - self._last[0]) % self._turn_s
        )
        return nearest is not None and self.fitting(nearest, slot) is not None

    def _lag_s(self, time_s: float, lag_s: float) -> float:
        """The greatest of late, since the caller's time stands still between heartbeats."""
        while self._lags and self._lags[-1][1] <= lag_s:
            self._lags.pop()
        self._lags.append((time_s, lag_s))
        while time_s - self._lags[0][0] > _LAG_MEMORY_S:
            self._lags.popleft()
        return self._lags[0][1]


class Timebase:
    def __init__(self) -> None:
        self._narrow, self._wide = _Counter(24), _Counter(32)
        self._standard = 0  # the evidence that times of reception follow the specification
        self._heartbeat_s: float | None = None
        self._second = 0

    def beat(self, time_s: float) -> None:
        # Counted, since rounding a live heartbeat's time would go either way near a half second.
        last_s = self._heartbeat_s
        self._second = round(time_s) if last_s is None else self._second + round(time_s - last_s)
        self._heartbeat_s = time_s

    def read(self, frame: Frame, time_s: float, slot: int | None) -> Arrival | None:
        """`slot` is an uplink's. None if the frame has no usable time."""
        if frame.arrival_s is not None:
            return Arrival(frame.arrival_s, time_s)
        if frame.ticks is not None:
            return self._wide.read(frame.ticks, time_s, slot)._replace(moment_s=time_s)
        if (steps := frame.time_of_reception) is None:
            return None

        fraction_s = steps / _STEPS_PER_S
        in_its_slot = (
            slot is not None and -1e-4 < fraction_s - slot_start_s(slot) < _LONGEST_FLIGHT_S
        )
        if fraction_s >= 1 or (
            slot is not None and not in_its_slot and self._narrow.fits(steps, slot)
        ):
            self._standard = max(self._standard - 2, -_SURE)
        elif in_its_slot:
            self._standard = min(self._standard + 1, _SURE)
        counted = self._narrow.read(steps, time_s, slot)
        if self._standard < 0:
            return counted
        if fraction_s >= 1 or (slot is not None and not in_its_slot and self._standard == 0):
            return None
        if self._heartbeat_s is not None and time_s - self._heartbeat_s < 1.5:
            return Arrival(self._second + fraction_s, self._heartbeat_s + fraction_s, is_utc=True)
        return Arrival(round(time_s - fraction_s) + fraction_s, time_s, is_utc=True)
