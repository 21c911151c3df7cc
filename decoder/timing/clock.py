"""The receiver's clock against UTC, from senders whose place is known.

Every burst leaves on a 250 µs lattice that is tied to UTC. Take its flight from its arrival, and
what is left is the clock's offset, give or take whole steps of the lattice. Each sender's last few
seconds give one opinion of that, and the clock is fitted to the best group of them that agree.
"""

import itertools
import math
import statistics
from collections import Counter, deque
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple

from decoder.timing.geometry import wrapped

MSO_S = 250e-6
EPOCH_S = 32 * MSO_S  # what six bits of the MSO tell, since a second is 62.5 times 64 MSOs
SENDER_ERROR_S = 500e-9
LARGEST_ERROR_S = 2e-6  # beyond it, a check would mean nothing
FEWEST_AIRCRAFT = 3

_SHORTEST_WINDOW_S, _WINDOW_S, _LONGEST_WINDOW_S = 2.2, 8.0, 30.0
_VOTING_S = 2.6  # a sender that has been silent for longer has not seen a gap that came since
_MOST_AIRCRAFT, _MOST_STATIONS, _MOST_READINGS = 24, 32, 128
_STATION_WEIGHT = 2.5
_JUMP_S, _JUMP_RATE = 3e-6, 2e-6
_FASTEST_RATE = 200e-6
_LEAST_DRIFT_PER_S = 0.01e-6  # of the rate; the real flights' receiver shows thirty times this
_DRIFT_DECAY, _NOISE_SLIP_S = 0.9, 0.6e-6
_USUAL_JITTER_S, _LEAST_JITTER_S = 200e-9, 60e-9
_HARDWARE_ERROR_S = 150e-9


class Reference(Enum):
    HARDWARE = "hardware"
    STATIONS = "stations"
    AIRCRAFT = "aircraft"
    COASTING = "coasting"


class Reading(NamedTuple):
    local_s: float
    offset_s: float  # of the clock, if the sender is where it says
    period_s: float  # to within which that is known: a second, an epoch or an MSO
    error_s: float  # the most that an honest sender can put it out by


class _Sums(NamedTuple):
    """All that a fit needs, in a form from which one sender can be taken out again."""

    stations: float = 0
    aircraft: float = 0
    weight: float = 0
    offset: float = 0  # this and the next three are weighted
    time: float = 0
    error_2: float = 0
    jitter_2: float = 0
    time_time: float = 0  # these are about each sender's own means
    time_offset: float = 0

    def plus(self, other: "_Sums", times: int = 1) -> "_Sums":
        return _Sums(*(a + times * b for a, b in zip(self, other, strict=True)))

    @property
    def is_enough(self) -> bool:
        return self.time_time > 0.4 and (
            self.stations > 0.5 or self.aircraft > FEWEST_AIRCRAFT - 0.5
        )


class Estimate(NamedTuple):
    offset_s: float
    period_s: float
    bias_s: float  # the most that its senders' errors add up to
    wander_s: float  # 95% of the rest

    @property
    def error_s(self) -> float:
        return self.bias_s + self.wander_s


@dataclass(frozen=True)
class Fit:
    origin_s: float
    offset_s: float
    rate: float
    period_s: float
    jitter_s: float
    members: Mapping[Hashable, _Sums]
    total: _Sums
    voters: int
    drift_per_s: float = _LEAST_DRIFT_PER_S
    is_hardware: bool = False

    def at(self, local_s: float, without: Hashable = None) -> Estimate | None:
        """None if too few senders are left, or it has coasted for too long."""
        estimate = self.however_rough(local_s, without)
        return estimate if estimate and estimate.error_s <= LARGEST_ERROR_S else None

    def lever_s(self, local_s: float) -> float:
        """Squared and halved, it is how much a steady drift puts the fit out."""
        since_s = local_s - self.origin_s
        return math.sqrt(abs(since_s * (since_s - 2 * self.total.time / self.total.weight)) + 1)

    def however_rough(self, local_s: float, without: Hashable = None) -> Estimate | None:
        since_s = local_s - self.origin_s
        if self.is_hardware:
            return Estimate(0.0, 1.0, _HARDWARE_ERROR_S, 0.0)
        sums = self.total.plus(self.members[without], -1) if without in self.members else self.total
        if not sums.is_enough:
            return None
        lever_s = since_s - sums.time / sums.weight
        fine_s = sums.offset / sums.weight + lever_s * sums.time_offset / sums.time_time
        variance = self.jitter_s**2 * (sums.jitter_2 / sums.weight**2 + lever_s**2 / sums.time_time)
        return Estimate(
            self.offset_s + self.rate * since_s + fine_s,
            self.period_s,
            math.sqrt(max(sums.error_2, 0)) / sums.weight,
            math.hypot(2 * math.sqrt(variance), self.drift_per_s * self.lever_s(local_s) ** 2 / 2),
        )

    def reference(self, local_s: float) -> Reference:
        if self.is_hardware:
            return Reference.HARDWARE
        if local_s - self.origin_s > _VOTING_S:
            return Reference.COASTING
        return Reference.STATIONS if self.total.stations > 0.5 else Reference.AIRCRAFT

    @property
    def aircraft_agree(self) -> bool:
        """Enough of them, and most of all the senders, so that our own position must be right."""
        return (
            self.total.aircraft > FEWEST_AIRCRAFT - 0.5 and len(self.members) >= 0.7 * self.voters
        )


class _Opinion(NamedTuple):
    sender: Hashable
    is_station: bool
    readings: list[Reading]  # since its last jump
    offsets_s: list[float]  # with the rate taken out, and close to one another
    mean_s: float

    @property
    def weight(self) -> float:
        return _STATION_WEIGHT if self.is_station else 1.0

    def agrees(self, offset_s: float) -> bool:
        reach_s = self.readings[-1].error_s + SENDER_ERROR_S + _USUAL_JITTER_S
        return abs(wrapped(self.mean_s - offset_s, MSO_S)) <= reach_s


class Clock:
    def __init__(self) -> None:
        self.fit: Fit | None = None
        self.steps = 0  # how often it has been found somewhere new
        self._readings: dict[tuple[bool, Hashable], deque[Reading]] = {}
        self._counts: Counter[bool] = Counter()
        self._jumped: set[Hashable] = set()
        self._rate, self._drift_per_s = 0.0, _LEAST_DRIFT_PER_S
        self._is_new = False

    def hear(self, sender: Hashable, is_station: bool, reading: Reading) -> None:
        if (readings := self._readings.get((is_station, sender))) is None:
            if self._counts[is_station] >= (_MOST_STATIONS if is_station else _MOST_AIRCRAFT):
                return
            self._counts[is_station] += 1
            readings = self._readings[is_station, sender] = deque(maxlen=_MOST_READINGS)
        elif self.fit and sender in self.fit.members and _jumps(readings[-1], reading, self._rate):
            # Samples that go missing unannounced move every sender at once.
            self._jumped.add(sender)
            if len(self._jumped) >= min(2, len(self.fit.members)) and not self.fit.is_hardware:
                self.fit, self.steps = None, self.steps + 1
        readings.append(reading)
        self._is_new = True

    def refit(self, is_utc: bool) -> None:
        """About once a second. With too little to go on, the last fit coasts."""
        self._jumped.clear()
        if not self._is_new:
            if is_utc and self.fit is None:
                self.fit = _HARDWARE
            return
        self._is_new = False
        now_s = max(readings[-1].local_s for readings in self._readings.values())
        self._forget(now_s)
        self._rate = 0.0 if is_utc else _rate_of(self._readings.values(), self._rate)
        opinions = [
            _opinion(sender, is_station, readings, now_s, self._rate)
            for (is_station, sender), readings in self._readings.items()
            if now_s - readings[-1].local_s < _VOTING_S
        ]
        expected = self.fit.however_rough(now_s) if self.fit else None
        group = _best_group(opinions, expected and expected.offset_s)
        fit = _fit(group, now_s, self._rate, len(opinions)) if group else None
        if is_utc and not _overrules_hardware(fit, opinions):
            agreeing = [opinion for opinion in opinions if opinion.agrees(0.0)]
            fit = (
                _fit(agreeing, now_s, 0.0, len(opinions), is_hardware=True)
                if agreeing
                else _HARDWARE
            )
        elif not (fit and fit.total.is_enough):
            return
        assert fit
        if self.fit and expected and (found := fit.however_rough(now_s)):
            slip_s = abs(
                wrapped(found.offset_s - expected.offset_s, min(found.period_s, expected.period_s))
            )
            self.steps += slip_s > _JUMP_S + 2 * expected.error_s
            same_senders = len(fit.members.keys() & self.fit.members.keys()) > len(fit.members) / 2
            is_drift = same_senders and slip_s < _JUMP_S + _JUMP_RATE * (now_s - self.fit.origin_s)
            if is_drift and not self.fit.is_hardware:
                noise_s = _NOISE_SLIP_S / math.sqrt(max(len(fit.members), 1))
                self._learn_drift(2 * (slip_s - noise_s) / self.fit.lever_s(now_s) ** 2)
        self.fit = replace(fit, drift_per_s=self._drift_per_s)
        self._make_room({opinion.sender for opinion in opinions} - set(fit.members))

    def _learn_drift(self, shown_per_s: float) -> None:
        """From how far each fit misses the next. It rises at once, and falls slowly."""
        self._drift_per_s = max(_DRIFT_DECAY * self._drift_per_s, shown_per_s, _LEAST_DRIFT_PER_S)

    def _forget(self, now_s: float) -> None:
        """A restless clock is straight for less long. But a rate takes bursts of two seconds."""
        ages_s = (now_s - r.local_s for readings in self._readings.values() for r in readings)
        earlier_s = min((age_s for age_s in ages_s if age_s > 0.7), default=0) + 0.25
        straight_s = _WINDOW_S * math.sqrt(_LEAST_DRIFT_PER_S / self._drift_per_s)
        window_s = min(max(straight_s, _SHORTEST_WINDOW_S, earlier_s), _LONGEST_WINDOW_S)
        for key, readings in list(self._readings.items()):
            while readings and now_s - readings[0].local_s > window_s:
                readings.popleft()
            if not readings:
                self._drop(key)

    def _make_room(self, dissenters: set[Hashable]) -> None:
        """Liars must not keep honest aircraft from being asked."""
        if self._counts[False] >= _MOST_AIRCRAFT:
            for key in [key for key in self._readings if not key[0] and key[1] in dissenters]:
                self._drop(key)

    def _drop(self, key: tuple[bool, Hashable]) -> None:
        del self._readings[key]
        self._counts[key[0]] -= 1


_HARDWARE = Fit(0.0, 0.0, 0.0, 1.0, 0.0, {}, _Sums(), 0, is_hardware=True)


def _change_s(earlier: Reading, later: Reading, rate: float) -> float:
    """More than the rate accounts for."""
    change_s = later.offset_s - earlier.offset_s - rate * (later.local_s - earlier.local_s)
    return wrapped(change_s, min(earlier.period_s, later.period_s))


def _jumps(earlier: Reading, later: Reading, rate: float) -> bool:
    allowed_s = _JUMP_S + _JUMP_RATE * abs(later.local_s - earlier.local_s)
    return abs(_change_s(earlier, later, rate)) > allowed_s


def _rate_of(senders: Iterable[deque[Reading]], last_rate: float) -> float:
    """The middle of the slopes between a sender's bursts, which a lie of any size leaves alone."""
    slopes = []
    for earlier, later in (pair for readings in senders for pair in itertools.pairwise(readings)):
        span_s = later.local_s - earlier.local_s
        ambiguous = min(earlier.period_s, later.period_s) == MSO_S and span_s > 1.3
        if span_s > 0.4 and not ambiguous:
            slopes.append(last_rate + _change_s(earlier, later, last_rate) / span_s)
    slopes = [slope for slope in slopes if abs(slope) < _FASTEST_RATE]
    return statistics.median(slopes) if slopes else last_rate


def _opinion(
    sender: Hashable, is_station: bool, held: deque[Reading], now_s: float, rate: float
) -> _Opinion:
    readings = [held[-1]]
    offsets_s = [held[-1].offset_s - rate * (held[-1].local_s - now_s)]
    for earlier in itertools.islice(reversed(held), 1, None):
        if _jumps(earlier, readings[-1], rate):
            break
        offsets_s.append(offsets_s[-1] - _change_s(earlier, readings[-1], rate))
        readings.append(earlier)
    return _Opinion(
        sender, is_station, readings[::-1], offsets_s[::-1], statistics.fmean(offsets_s)
    )


def _best_group(opinions: list[_Opinion], expected_s: float | None) -> list[_Opinion]:
    """A station that anyone bears out beats any number of aircraft. A tie settles nothing."""

    def around(centre_s: float) -> list[_Opinion]:
        near = [opinion for opinion in opinions if opinion.agrees(centre_s)]
        middle_s = centre_s + statistics.median(wrapped(o.mean_s - centre_s, MSO_S) for o in near)
        return [opinion for opinion in opinions if opinion.agrees(middle_s)] or near

    def merit(group: list[_Opinion]) -> tuple[int, float]:
        borne_out = sum(opinion.is_station for opinion in group) * (len(group) > 1)
        as_expected = expected_s is not None and group[0].agrees(expected_s)
        return borne_out, sum(opinion.weight for opinion in group) + 0.25 * as_expected

    groups = sorted((around(opinion.mean_s) for opinion in opinions), key=merit, reverse=True)
    senders = {opinion.sender for opinion in groups[0]}
    rivals = (group for group in groups if senders.isdisjoint(o.sender for o in group))
    rival = next(rivals, None)
    return [] if rival and merit(rival) == merit(groups[0]) else groups[0]


def _overrules_hardware(fit: Fit | None, opinions: list[_Opinion]) -> bool:
    """Its stamps may have a fixed delay, or have lost UTC."""
    weighty = fit is not None and fit.total.is_enough and fit.total.weight >= 2 * _STATION_WEIGHT
    return weighty and not any(opinion.agrees(0.0) for opinion in opinions)


def _fit(
    group: list[_Opinion], now_s: float, rate: float, voters: int, is_hardware: bool = False
) -> Fit:
    offset_s, period_s = _on_the_right_step(group, now_s, rate)
    members, total, scatter, spare = {}, _Sums(), 0.0, -1
    for opinion in group:
        count, weight = len(opinion.readings), opinion.weight
        mean_time_s = statistics.fmean(r.local_s - now_s for r in opinion.readings)
        times_s = [reading.local_s - now_s - mean_time_s for reading in opinion.readings]
        offsets_s = [offset - opinion.mean_s for offset in opinion.offsets_s]
        members[opinion.sender] = sums = _Sums(
            opinion.is_station,
            not opinion.is_station,
            weight,
            weight * wrapped(opinion.mean_s - offset_s, MSO_S),
            weight * mean_time_s,
            (weight * opinion.readings[-1].error_s) ** 2,
            weight**2 / count,
            sum(t * t for t in times_s),
            sum(t * o for t, o in zip(times_s, offsets_s, strict=True)),
        )
        total, spare = total.plus(sums), spare + count - 1
        scatter += sum(offset * offset for offset in offsets_s)
    scatter -= total.time_offset**2 / total.time_time if total.time_time else 0
    jitter_s = math.sqrt((max(scatter, 0) + _USUAL_JITTER_S**2) / (max(spare, 0) + 1))
    jitter_s = max(jitter_s, _LEAST_JITTER_S)
    return Fit(
        now_s, offset_s, rate, period_s, jitter_s, members, total, voters, is_hardware=is_hardware
    )


def _on_the_right_step(group: list[_Opinion], now_s: float, rate: float) -> tuple[float, float]:
    """The group's offset, moved by whole MSOs as its senders vote, and what it then holds to."""
    offset_s, known_s = group[0].mean_s, MSO_S
    for period_s in (EPOCH_S, 1.0):
        votes: Counter[int] = Counter()
        for opinion in group:
            telling = [reading for reading in opinion.readings if reading.period_s >= period_s]
            for reading in telling[-1:]:
                away_s = reading.offset_s - rate * (reading.local_s - now_s) - offset_s
                if abs(wrapped(away_s, known_s)) < MSO_S / 2:
                    steps = round(away_s / known_s) % round(period_s / known_s)
                    votes[steps] += 2 if opinion.is_station else 1
        (steps, count), *others = votes.most_common(2) or [(0, 0)]
        if count < 2 or any(count == other for _, other in others):
            break
        offset_s, known_s = offset_s + steps * known_s, period_s
    return offset_s, known_s
