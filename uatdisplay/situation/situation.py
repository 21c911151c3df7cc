"""Events in, snapshots out."""

import logging
import math
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from decoder.adsb import Address, Reports
from decoder.link import DO282, Frame, Link, Position, UplinkHeader
from decoder.timing.verdicts import Check
from uatdisplay.events import (
    Break,
    Event,
    Fix,
    Gap,
    Heard,
    Levels,
    Missed,
    Notice,
    Reported,
    Skipped,
    Tick,
    Utc,
)
from uatdisplay.situation.alerts import Alerts
from uatdisplay.situation.altitude import Altimetry, Difference, observed_difference
from uatdisplay.situation.doubles import OWNSHIP, Doubles
from uatdisplay.situation.encounter import Encounter
from uatdisplay.situation.link.bursts import Burst, Outcome, outcome_of
from uatdisplay.situation.link.history import HISTORY_S
from uatdisplay.situation.link.monitor import LinkMonitor
from uatdisplay.situation.ownship import LOST_AFTER_S, OwnshipTracker
from uatdisplay.situation.receivers import Receivers
from uatdisplay.situation.restrictions import Incursion, incursions
from uatdisplay.situation.snapshot import NO_CHECK, Contact, Snapshot, Station
from uatdisplay.situation.target import Target, identity
from uatdisplay.situation.timing.timing import ClockState, Timing
from uatdisplay.situation.traffic import Traffic
from uatdisplay.situation.weather.store import WeatherStore

_REVIEW_S = 1.0
_EVERYTHING_EXPIRES_S = 400.0
_STATION_LIFE_S = 15.0
_DIFFERENCE_LIFE_S = 300.0
_NOTICE_LIFE_S = 15.0
_RATE_SPAN_S = 5


def _is_idle(event: Event) -> bool:
    return isinstance(event, Tick) and not event.from_receiver


class Situation:
    def __init__(self, link: Link = DO282, own_address: Address | None = None) -> None:
        self.own_address = own_address  # the user's word for it; a receiver may say so too
        self._link = link
        self.now_s = 0.0
        self._next_review_s = _REVIEW_S
        self._own = OwnshipTracker()
        self._timing = Timing()
        self._receivers, self._monitor = Receivers(), LinkMonitor()
        self._receiver_heard_s: float | None = None
        self._messages = deque([0], _RATE_SPAN_S + 1)  # for each second, the present one last
        self._skipped = 0
        self._notice: Notice | None = None
        self._forget()

    def _forget(self) -> None:
        self._traffic, self._doubles, self._alerts = Traffic(self._link), Doubles(), Alerts()
        self._contacts: dict[Address, Contact] = {}
        self._checks: dict[Address, Check] = {}
        self._clock = ClockState()
        self._stations: dict[Position, Station] = {}
        self._difference: tuple[float, Difference] | None = None
        self._utc_at_zero: Utc | None = None
        self._gps_sets_clock = False
        self._weather = WeatherStore()
        self._incursions: tuple[Incursion, ...] = ()
        self._own.forget()
        self._update_altimetry()

    def apply(self, event: Event) -> Contact | None:
        """Returns the contact that it gives a new position, if any."""
        self.advance(event.time_s)
        self._receivers.apply(event)
        if self._notice and not (self._notice.lasting or _is_idle(event)):
            self._notice = None
        fixes, reports, header, check = self._timing.apply(event)
        self._take_fixes(fixes)
        check = check or NO_CHECK
        match event:
            case Heard() | Missed() | Reported():
                return self._hear(event, reports, header, check)
            case Levels() | Gap():
                self._monitor.measure(event)
            case Fix():
                self._take_fixes([event])
                if event.utc:
                    self._gps_sets_clock = True
                    self._set_clock(event.utc)
            case Tick():
                if event.from_receiver:
                    self._receiver_heard_s = self.now_s
                if event.utc and not self._gps_sets_clock:
                    self._set_clock(event.utc)
            case Break():
                self._forget()
            case Skipped():
                self._skipped += 1
            case Notice():
                self._notice = event
        return None

    def advance(self, now_s: float) -> None:
        """Let time pass. Reviews fall on whole seconds, however often this is called."""
        if now_s - self._next_review_s > _EVERYTHING_EXPIRES_S:
            self._next_review_s = math.floor(now_s) - HISTORY_S - 1
        while self._next_review_s <= now_s:
            self.now_s = self._next_review_s
            self._review()
            self._next_review_s += _REVIEW_S
        self.now_s = max(self.now_s, now_s)

    def census(self) -> tuple[int, int, bool]:
        """Targets, alerts, and whether the receiver has fallen silent: cheaper than a snapshot."""
        alerts = sum(contact.alerting for contact in self._contacts.values())
        return (
            len(self._contacts),
            alerts,
            self.now_s - (self._receiver_heard_s or 0) > LOST_AFTER_S,
        )

    def snapshot(self) -> Snapshot:
        whole_seconds, own = list(self._messages)[:-1], self._own_addresses()
        return Snapshot(
            self.now_s,
            self._utc_at_zero and self._utc_at_zero.plus(self.now_s),
            self._own.ownship,
            self._own.has_gps,
            self._altimetry.barometer_distrusted,
            tuple(self._contacts.values()),
            tuple(self._stations.values()),
            self._receiver_heard_s,
            sum(whole_seconds) / len(whole_seconds) if whole_seconds else self._messages[-1],
            self._skipped,
            self._notice.text if self._notice else None,
            self._weather.snapshot(),
            self._incursions,
            any(self._weather.serves(a, self.now_s) for a in own) if own else None,
            self._clock,
            self._timing.spoofing,
            self._receivers.snapshot(),
            *self._monitor.snapshot(),
            self._link,
        )

    def _hear(
        self,
        event: Heard | Missed | Reported,
        reports: Reports | None,
        header: UplinkHeader | None,
        check: Check,
    ) -> Contact | None:
        frame = None if isinstance(event, Reported) else event.frame
        moved, outcome = None, outcome_of(event)
        if outcome not in (Outcome.FAILED, Outcome.REPEAT):
            self._count_message()
            if header and frame:
                self._hear_station(frame, header, check)
            elif reports and outcome is not Outcome.EXTRAPOLATED:  # we coast by ourselves
                last = self._traffic.targets.get(identity(reports.address))
                if (target := self._traffic.update(reports, self.now_s, frame)) is None:
                    outcome = Outcome.UNUSED
                else:
                    moved = self._take_target(target, last, reports.address, check)
        phase = None if isinstance(event, Reported) else self._timing.phase_of(event)
        burst = Burst(self.now_s, event, outcome, reports, header, check, phase)
        self._monitor.hear(burst, self._own.ownship)
        return moved

    def _take_fixes(self, fixes: list[Fix]) -> None:
        for fix in fixes:
            self._own.update(fix)
            self._update_altimetry()

    def _own_addresses(self) -> list[Address]:
        return [address for address in (self.own_address, self._own.address) if address]

    def _set_clock(self, utc: Utc) -> None:
        was_set, self._utc_at_zero = self._utc_at_zero, utc.plus(-self.now_s)
        if not was_set:
            self._review_weather()

    def _count_message(self) -> None:
        self._receiver_heard_s = self.now_s
        self._messages[-1] += 1

    def _hear_station(self, frame: Frame, header: UplinkHeader, check: Check) -> None:
        if header.position:
            self._stations[header.position] = Station(header.position, self.now_s, check)
        with self._contained("An uplink's weather is lost"):
            self._weather.hear(frame.payload, self.now_s, header.position)

    @contextmanager
    def _contained(self, cost: str) -> Iterator[None]:
        """A fault of ours in the weather must not take the traffic with it."""
        try:
            yield
        except Exception as error:
            if (text := f"{cost}: internal error: {error!r}") != (
                self._notice and self._notice.text
            ):
                logging.getLogger(__name__).exception(cost)
                self._notice = Notice(self.now_s, text)

    def _review_weather(self) -> None:
        reviewed = False
        with self._contained("The weather has been cleared"):
            self._weather.review(self.now_s, self._utc_at_zero)
            self._incursions = incursions(self._own.ownship, self._weather, self.now_s)
            reviewed = True
        if not reviewed:  # what cannot be aged must not stay
            self._weather, self._incursions = WeatherStore(), ()

    def _take_target(
        self, target: Target, last: Target | None, address: Address, check: Check
    ) -> Contact | None:
        if address == target.address:  # not a relayed copy of one that is heard directly
            self._checks[target.key] = check
        if moved := last is None or target.motion is not last.motion:
            self._doubles.compare(target, self._own.ownship, self._altimetry, self._traffic.targets)
        self._assess(target)
        return self._contacts.get(target.key) if moved else None

    def _assess(self, target: Target) -> None:
        own, check = self._own.ownship, self._checks.get(target.key, NO_CHECK)
        if self._is_hidden(target):
            self._contacts.pop(target.key, None)
        elif own is None:
            self._contacts[target.key] = Contact(target, check=check)
        else:
            encounter = Encounter.between(own, self._altimetry, target, self.now_s)
            since_s = None
            if not self._doubles.may_be_ownship(target.key):
                since_s = self._alerts.judge(own, target, encounter, self.now_s)
            self._contacts[target.key] = Contact(target, encounter, since_s, check)

    def _is_hidden(self, target: Target) -> bool:
        if target.key in map(identity, self._own_addresses()):
            return True
        if (original := self._doubles.original_of(target.key)) is None:
            return False
        # When the original fades, its double is the better of the two.
        other = self._traffic.targets.get(original)
        return original == OWNSHIP or (other is not None and not other.is_stale(self.now_s))

    def _review(self) -> None:
        now_s = self.now_s
        self._messages.append(0)
        self._monitor.review(now_s)
        self._take_fixes(self._timing.advance(now_s))
        self._clock = self._timing.clock_state(now_s)
        self._own.expire(now_s)
        self._traffic.expire(now_s)
        targets = self._traffic.targets
        self._checks = {key: check for key, check in self._checks.items() if key in targets}
        self._doubles.keep(targets)
        self._alerts.keep(targets)
        stations = self._stations.items()
        self._stations = {k: s for k, s in stations if now_s - s.heard_s < _STATION_LIFE_S}
        if self._notice and self._notice.lasting and now_s - self._notice.time_s > _NOTICE_LIFE_S:
            self._notice = None
        if self._traffic.is_full:
            self._notice = Notice(now_s, f"Over {len(targets):,} targets: the rest are not shown.")
        self._review_weather()

        nearby = ((c.target, c.encounter.range_nm) for c in self._contacts.values() if c.encounter)
        if self._own.ownship and (difference := observed_difference(self._own.ownship, nearby)):
            self._difference = now_s, difference
        elif self._difference and now_s - self._difference[0] > _DIFFERENCE_LIFE_S:
            self._difference = None
        self._update_altimetry()

        last, self._contacts = self._contacts, {}
        for key, target in targets.items():
            if (contact := last.get(key)) and self._can_wait(contact):
                self._contacts[key] = contact
            else:
                self._assess(target)

    def _can_wait(self, contact: Contact) -> bool:
        """A distant target that its own report has just brought up to date."""
        encounter = contact.encounter
        if (
            encounter is None
            or self._own.ownship is None
            or contact.alerting
            or encounter.proximate
        ):
            return False
        return self.now_s - contact.target.motion.time_s < _REVIEW_S

    def _update_altimetry(self) -> None:
        own, difference = self._own.ownship, self._difference and self._difference[1]
        self._altimetry = Altimetry.of(own, difference) if own else Altimetry()
