"""An aircraft's position from when one of its bursts reached several receivers (§1.6)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from decoder.position import Position
from decoder.timing import hyperbolic
from decoder.timing.fit import EPOCH_S
from decoder.timing.geometry import LIGHT_M_PER_S, Site, offset_m, wrapped

WIDEST_RADIUS_M = 1852.0
_NOISE_M = 30.0


class Reception(NamedTuple):
    site: Site
    utc_s: float  # to within whole epochs
    error_s: float  # the most that the receiver's clock may be out


class Located(NamedTuple):
    position: Position
    radius_m: float  # 95%


def locate(
    receptions: Sequence[Reception], height: Site, near: tuple[Position, float] | None = None
) -> Located | None:
    """Of `height`, the position is not used. `near` is where it was found last, and how far it
    can have come since. None if the times fit no place, or two, or the geometry is poor."""
    sites = [reception.site for reception in receptions]
    metres = [LIGHT_M_PER_S * wrapped(r.utc_s - receptions[0].utc_s, EPOCH_S) for r in receptions]
    error_m = math.hypot(_NOISE_M, LIGHT_M_PER_S * max(r.error_s for r in receptions) / 2)
    found = [s for s in hyperbolic.all_solutions(sites, metres, height.height_m) if s.fits(error_m)]
    if len(found) > 1 and near:
        found = [s for s in found if abs(offset_m(near[0], s.position)) < near[1]]
    if len(found) != 1:
        return None
    gains, by_height = found[0].gains, found[0].height_gain[:, None] * height.height_error_m / 2
    radius_m = hyperbolic.radius_95_m(error_m**2 * gains @ gains.T + by_height @ by_height.T)
    return Located(found[0].position, radius_m) if radius_m <= WIDEST_RADIUS_M else None
