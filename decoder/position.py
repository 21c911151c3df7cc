"""A place on the earth."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Position:
    """WGS-84 coordinates; north and east are positive."""

    lat_deg: float
    lon_deg: float
