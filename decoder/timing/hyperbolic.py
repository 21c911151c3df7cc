"""A position from the differences between its ranges to three or more known sites.

It finds ownship from ground stations, and an aircraft from receivers. The sites are all near one
plane, so the height cannot be found and must be given.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from decoder.position import Position
from decoder.timing.geometry import Site, offset_m, shifted, sight

FEWEST_SITES = 3
_STEPS, _CLOSE_M, _LONGEST_STEP_M = 15, 0.5, 60_000
_FURTHEST_M = 450_000  # the radio horizon
_BEARINGS, _APART_M = 1440, 500


class Solution(NamedTuple):
    position: Position
    gains: np.ndarray  # metres east and north, for a metre of error in each range
    height_gain: np.ndarray  # the same, for a metre of error in the height given
    misfit_m: float  # the root of the sum of the squared residuals

    def fits(self, error_m: float) -> bool:
        """With ranges that are each good to this standard error, 999 in 1,000 do."""
        spare = self.gains.shape[1] - FEWEST_SITES
        return bool((self.misfit_m / error_m) ** 2 <= 8.5 + 2.6 * spare)


def radius_95_m(covariance: np.ndarray) -> float:
    least, most = np.sqrt(np.linalg.eigvalsh(covariance).clip(1e-9))
    return float(most * (1.96 + 0.49 * (least / most) ** 3))


def _assess(sites: Sequence[Site], ranges_m: Sequence[float], at: Site) -> tuple[Solution, complex]:
    """How well a place fits, and the step towards a better one."""
    lines = [sight(at, site) for site in sites]
    lengths = np.array([max(line.range_m, 1) for line in lines])
    slopes = (
        -np.array([(line.level.real, line.level.imag, line.up) for line in lines])
        / lengths[:, None]
    )
    slopes -= slopes.mean(axis=0)  # which takes out the common amount
    residuals = np.asarray(ranges_m) - lengths
    residuals -= residuals.mean()
    level = slopes[:, :2]
    gains = np.linalg.solve(level.T @ level + 1e-12 * np.eye(2), level.T)
    misfit_m = float(np.linalg.norm(residuals))
    return Solution(at.position, gains, -gains @ slopes[:, 2], misfit_m), complex(
        *gains @ residuals
    )


def solve(sites: Sequence[Site], ranges_m: Sequence[float], start: Site) -> Solution | None:
    """The nearest to `start`, whose height it keeps. The ranges may all be out by one amount."""
    for _ in range(_STEPS):
        if sight(start, sites[0]).range_m > 2 * _FURTHEST_M:
            return None
        solution, step = _assess(sites, ranges_m, start)
        if abs(step) < _CLOSE_M:
            return solution
        start = start._replace(
            position=shifted(start.position, step / max(abs(step) / _LONGEST_STEP_M, 1))
        )
    return None


def all_solutions(
    sites: Sequence[Site], ranges_m: Sequence[float], height_m: float
) -> list[Solution]:
    """Every place that may fit. Hyperbolas can cross twice, and three sites cannot tell which.

    From far away, close sites show only a direction. So the best place on the horizon is one too,
    or a crossing among the sites would pass for the only one.
    """
    origin = sites[0].position
    places = np.array([offset_m(origin, site.position) for site in sites])
    further_m = np.asarray(ranges_m) - ranges_m[0]
    found: list[Solution] = []
    for start in _starts(places, further_m):
        solution = solve(sites, ranges_m, Site(shifted(origin, start), height_m))
        if solution and all(abs(offset_m(solution.position, f.position)) > _APART_M for f in found):
            found.append(solution)

    horizon = places.mean() + _FURTHEST_M * np.exp(
        1j * np.linspace(0, math.tau, _BEARINGS, endpoint=False)
    )
    misfits_m = np.std(abs(horizon[:, None] - places) - further_m, axis=1) * math.sqrt(len(sites))
    far = shifted(origin, complex(horizon[misfits_m.argmin()]))
    solution, _ = _assess(sites, ranges_m, Site(far, height_m))
    return [*found, solution._replace(misfit_m=float(misfits_m.min()))]


def _starts(places: np.ndarray, further_m: np.ndarray) -> list[complex]:
    """The two answers on a flat earth, and one to each side in case the sites stand in a line."""
    inverse = np.linalg.pinv(np.column_stack([places.real, places.imag])[1:], rcond=1e-3)
    fixed = complex(*inverse @ (abs(places) ** 2 - further_m**2)[1:] / 2)
    each_m = complex(*inverse @ -further_m[1:])  # for each metre of range to the first site
    roots = np.roots([abs(each_m) ** 2 - 1, 2 * (fixed * each_m.conjugate()).real, abs(fixed) ** 2])
    widest = complex(places[abs(places).argmax()])
    starts = [fixed + each_m * root for root in roots.real.tolist() if root > 0]
    return [
        s
        for s in (*starts, widest * (0.5 + 0.5j), widest * (0.5 - 0.5j))
        if abs(s) < 2 * _FURTHEST_M
    ]
