"""What every source offers, and what the user may say about one."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum

from decoder.link import DO282, Link
from uatdisplay.events import Event, Fix


class Provenance(IntEnum):
    """A mix of sources is only as real as the least real of them: the highest value."""

    LIVE = 0
    REPLAY = 1
    SIMULATED = 2


@dataclass(frozen=True)
class Options:
    link: Link = DO282
    format: str | None = None
    rate_hz: float | None = None
    center_hz: float | None = None
    live: bool = False  # standard input comes straight from a receiver
    fixed_position: Fix | None = None


@dataclass(frozen=True)
class Source:
    name: str
    provenance: Provenance
    events: Iterator[Event]  # may raise InputError
    gps_only: bool = False
    progress: Callable[[], float | None] = lambda: None  # from 0 to 1, if it has an end
