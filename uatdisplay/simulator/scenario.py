"""Who flies where. Places are nautical miles east and north of the scenario's origin."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from decoder.adsb import Address, Emergency
from decoder.link import Position

Waypoint = tuple[float, float, float]  # east NM, north NM, feet above sea level


class Motion(NamedTuple):
    place_nm: complex
    velocity_kt: complex
    altitude_ft: float
    vertical_rate_fpm: float


@dataclass(frozen=True)
class Route:
    """A closed circuit, flown for ever. One waypoint means standing still."""

    waypoints: tuple[Waypoint, ...]
    speed_kt: float = 0.0
    head_start_s: float = 0.0
    turn_s: float = 25.0

    @cached_property
    def _lap(self) -> tuple[np.ndarray, float]:
        """The circuit at even steps of time, with its corners rounded, and the step."""
        corners = np.array([*self.waypoints, self.waypoints[0]], float)
        legs_nm = np.hypot(*np.diff(corners[:, :2], axis=0).T)
        if not legs_nm.any():
            return corners, 1.0
        times = np.concatenate([[0], np.cumsum(legs_nm)]) * 3600 / self.speed_kt
        steps, step_s = np.linspace(
            0, times[-1], math.ceil(times[-1]), endpoint=False, retstep=True
        )
        path = np.stack([np.interp(steps, times, axis) for axis in corners.T], axis=1)
        reach = round(self.turn_s / 2)
        rounded = np.mean([np.roll(path, i, axis=0) for i in range(-reach, reach + 1)], axis=0)
        return rounded, float(step_s)

    def at(self, time_s: float) -> Motion:
        path, step_s = self._lap
        step, share = divmod((time_s + self.head_start_s) / step_s, 1)
        here, there = path[int(step) % len(path)], path[(int(step) + 1) % len(path)]
        east, north, feet = (here + share * (there - here)).tolist()
        east_rate, north_rate, climb = ((there - here) / step_s).tolist()
        return Motion(complex(east, north), 3600 * complex(east_rate, north_rate), feet, 60 * climb)


@dataclass(frozen=True)
class Aircraft:
    address: Address  # a relayed one is sent by the first ground station
    route: Route
    call_sign: str | None = None
    squawk: str | None = "1200"
    emitter_category: int = 1
    emergency: Emergency = Emergency.NONE
    on_ground: bool = False
    by_radar: bool = False  # TIS-B: coarse, and sent once for each sweep
    false_by_nm: complex = 0j  # from where it is to where it says that it is
    utc_coupled: bool = True


@dataclass(frozen=True)
class Station:
    place_nm: complex
    altitude_ft: float
    site_id: int
    channels: tuple[int, ...]  # its slots in the first second; they move on by one each second
    false_by_nm: complex = 0j


@dataclass(frozen=True)
class Storm:
    place_nm: complex
    velocity_kt: complex
    radius_nm: float
    peak_dbz: float


@dataclass(frozen=True)
class Restriction:
    place_nm: complex
    radius_nm: float
    top_ft: int
    reason: str


@dataclass(frozen=True)
class Report:
    """In its text, `{made:%H%M}` is its time, and `{h6:%H}` six hours after that hour began."""

    text: str
    age_s: int = 0  # at least
    every_s: int = 3600  # 0: it is made only once


@dataclass(frozen=True, eq=False)
class Scenario:
    origin: Position
    unix_time_s: float  # a whole second
    ownship: Aircraft
    traffic: tuple[Aircraft, ...]
    stations: tuple[Station, ...]
    geoid_ft: float = 0.0  # of sea level above the ellipsoid
    pressure_offset_ft: float = 0.0  # pressure altitude less height above sea level
    seed: int = 1
    clock_ppm: float = 0.0  # by which the receiver's sample clock is fast
    sender_error_s: float = 0.0  # the most that each sender's timing is out, always the same way
    gps_outages_s: tuple[tuple[float, float], ...] = ()
    storms: tuple[Storm, ...] = ()
    restrictions: tuple[Restriction, ...] = ()
    reports: tuple[Report, ...] = ()
