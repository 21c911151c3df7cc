"""A Kalman filter for our own position, fed with ranges to ground stations.

Each station's lasting error is a part of its state. That keeps the radius honest, since such an
error cannot be averaged away. It also lets seconds with many stations calibrate those with few.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from decoder.position import Position
from decoder.timing.geometry import Site, shifted, sight
from decoder.timing.hyperbolic import radius_95_m

STATION_BIAS_M = 87.0  # the standard deviation of anything within 500 ns
_NOISE_M, _LEAST_NOISE_M, _MOST_NOISE_M = 70.0, 25.0, 200.0
_NOISE_LEARNING = 0.03
_RATE_ERROR_M_PER_S = 150.0  # half a part in a million
_ACCELERATION, _BIAS_WANDER = 25.0, 1.0  # m²/s³, enough for a steep turn, and m²/s
_FIRST_ERROR_M, _SPEED_M_PER_S = 10_000.0, 100.0
_MOST_STATIONS = 16
_KNOWN_SPEED_M_PER_S, _STEADYING_S = 30.0, 2.5
_PLACE, _VELOCITY, _HEIGHT, _BIASES = slice(0, 2), slice(2, 4), 4, 5


class Range(NamedTuple):
    site: Site
    metres: float  # with the clock's offset in it
    after_s: float  # the middle of its second's uplinks


class Track:
    def __init__(self, moment_s: float, position: Position) -> None:
        self.moment_s, self.position = moment_s, position
        self.refused = 0  # seconds in a row
        self.steady_velocity_m_per_s: complex | None = (
            None  # smoothed again, since a map turns by it
        )
        self._span_s = 0.0
        self._stations: list[Position] = []
        self._noise_m = _NOISE_M
        # The place is kept at zero, and the error of the height counts in standard errors.
        self._state = np.zeros(_BIASES)
        self._covariance = np.diag([*[_FIRST_ERROR_M**2] * 2, *[_SPEED_M_PER_S**2] * 2, 1.0])

    @property
    def velocity_m_per_s(self) -> complex:
        return complex(*self._state[_VELOCITY])

    @property
    def radius_m(self) -> float:
        return radius_95_m(self._covariance[_PLACE, _PLACE])

    def predict(self, moment_s: float) -> None:
        span_s, self.moment_s = max(moment_s - self.moment_s, 0), moment_s
        self._span_s = span_s
        self.position = shifted(self.position, self.velocity_m_per_s * span_s)
        step, wander = np.eye(len(self._state)), _BIAS_WANDER * span_s * np.eye(len(self._state))
        step[_PLACE, _VELOCITY] = span_s * np.eye(2)
        step[_HEIGHT, _HEIGHT] = np.exp(-span_s / 120)
        turning = [[span_s**3 / 3, span_s**2 / 2], [span_s**2 / 2, span_s]]
        wander[:4, :4] = _ACCELERATION * np.kron(turning, np.eye(2))
        wander[_HEIGHT, _HEIGHT] = 1 - step[_HEIGHT, _HEIGHT] ** 2
        self._state[_HEIGHT] *= step[_HEIGHT, _HEIGHT]
        self._covariance = step @ self._covariance @ step.T + wander

    def update(self, ranges: Sequence[Range], height_m: float, height_error_m: float) -> bool:
        """False if they are too far from what was expected."""
        self._admit([r.site.position for r in ranges])
        slopes, surprises = np.zeros((len(ranges), len(self._state))), np.zeros(len(ranges))
        for i, (site, metres, after_s) in enumerate(ranges):
            line = sight(Site(self.position, height_m), site)
            towards = np.array([line.level.real, line.level.imag, line.up]) / max(line.range_m, 1)
            slopes[i, _PLACE], slopes[i, _VELOCITY] = -towards[:2], -towards[:2] * after_s
            slopes[i, _HEIGHT] = -towards[2] * np.hypot(height_error_m, site.height_error_m) / 2
            slopes[i, _BIASES + self._stations.index(site.position)] = 1
            surprises[i] = metres - line.range_m - slopes[i] @ self._state

        # Only differences count, since the clock's offset is found afresh each second.
        differences = np.diff(np.eye(len(ranges)), axis=0)
        slopes, surprises = differences @ slopes, differences @ surprises
        slip = differences @ [r.after_s * _RATE_ERROR_M_PER_S for r in ranges]
        unit = differences @ differences.T
        expected = slopes @ self._covariance @ slopes.T + np.outer(slip, slip)

        def misfit(noise_m: float) -> float:
            return float(surprises @ np.linalg.solve(expected + noise_m**2 * unit, surprises))

        if misfit(max(self._noise_m, STATION_BIAS_M)) > 12 + 2.5 * len(surprises):
            self.refused += 1
            return False
        noise = self._noise_m**2 * unit + np.outer(slip, slip)
        gain = self._covariance @ slopes.T @ np.linalg.inv(expected + self._noise_m**2 * unit)
        kept = np.eye(len(self._state)) - gain @ slopes
        self._covariance = kept @ self._covariance @ kept.T + gain @ noise @ gain.T
        self._state += gain @ surprises
        self.position = shifted(self.position, complex(*self._state[_PLACE]))
        self._state[_PLACE], self.refused = 0, 0
        self._steady_velocity()
        self._learn_noise(np.column_stack([slopes[:, _PLACE], slip]), surprises, unit)
        return True

    def _steady_velocity(self) -> None:
        steady, latest = self.steady_velocity_m_per_s, self.velocity_m_per_s
        if np.trace(self._covariance[_VELOCITY, _VELOCITY]) > _KNOWN_SPEED_M_PER_S**2:
            self.steady_velocity_m_per_s = None
        else:
            kept = 0 if steady is None else math.exp(-self._span_s / _STEADYING_S)
            self.steady_velocity_m_per_s = latest + kept * ((steady or 0j) - latest)

    def _learn_noise(self, causes: np.ndarray, surprises: np.ndarray, unit: np.ndarray) -> None:
        """From what no movement could explain, or a steep turn would pass for noise."""
        whiten = np.linalg.inv(np.linalg.cholesky(unit))
        fitted, _, rank, _ = np.linalg.lstsq(whiten @ causes, whiten @ surprises, rcond=1e-3)
        if spare := len(surprises) - rank:
            left = whiten @ (surprises - causes @ fitted)
            share = min(_NOISE_LEARNING * spare, 0.3)
            variance = (1 - share) * self._noise_m**2 + share * (left @ left) / spare
            self._noise_m = float(np.clip(np.sqrt(variance), _LEAST_NOISE_M, _MOST_NOISE_M))

    def _admit(self, stations: list[Position]) -> None:
        for station in (s for s in stations if s not in self._stations):
            self._stations.append(station)
            self._state = np.append(self._state, 0)
            self._covariance = np.pad(self._covariance, (0, 1))
            self._covariance[-1, -1] = STATION_BIAS_M**2
        while len(self._stations) > _MOST_STATIONS:
            gone = next(i for i, station in enumerate(self._stations) if station not in stations)
            del self._stations[gone]
            kept = np.delete(np.arange(len(self._state)), _BIASES + gone)
            self._state, self._covariance = self._state[kept], self._covariance[np.ix_(kept, kept)]
