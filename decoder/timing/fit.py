"""A straight line for the receiver's clock, and how far it can be trusted."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

MSO_S = 250e-6
EPOCH_S = 32 * MSO_S  # what six bits of the MSO tell, since a second is 62.5 times 64 MSOs
SENDER_ERROR_S = 500e-9
LARGEST_ERROR_S = 2e-6  # beyond it, a check would mean nothing
FEWEST_AIRCRAFT = 3

VOTING_S = 2.6  # a sender that has been silent for longer has not seen a gap that came since
LEAST_DRIFT_PER_S = 0.01e-6  # of the rate; the real flights' receiver shows thirty times this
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


class Sums(NamedTuple):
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

    def plus(self, other: "Sums", times: int = 1) -> "Sums":
        return Sums(*(a + times * b for a, b in zip(self, other, strict=True)))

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
    members: Mapping[Hashable, Sums]
    total: Sums
    voters: int
    drift_per_s: float = LEAST_DRIFT_PER_S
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
        if local_s - self.origin_s > VOTING_S:
            return Reference.COASTING
        return Reference.STATIONS if self.total.stations > 0.5 else Reference.AIRCRAFT

    @property
    def aircraft_agree(self) -> bool:
        """Enough of them, and most of all the senders, so that our own position must be right."""
        return (
            self.total.aircraft > FEWEST_AIRCRAFT - 0.5 and len(self.members) >= 0.7 * self.voters
        )


HARDWARE = Fit(0.0, 0.0, 0.0, 1.0, 0.0, {}, Sums(), 0, is_hardware=True)
