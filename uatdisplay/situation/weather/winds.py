"""The table in a forecast of winds and temperatures aloft."""

import re
from typing import NamedTuple

_GROUP = re.compile(r"(\d\d)(\d\d)([-+]?\d\d)?")
_ALWAYS_FREEZING_FT = 24_000  # above this, the minus is left out


class Wind(NamedTuple):
    altitude_ft: int
    from_deg: int | None  # true; None is light and variable
    speed_kt: int
    celsius: int | None


def winds_in(text: str) -> tuple[Wind, ...]:
    """The heading names only the altitudes that have a group. If the two differ, there are none."""
    heading, _, row = text.partition("\n")
    altitudes, groups = heading.partition(" FT ")[2].split(), row.replace("=", " ").split()
    if len(altitudes) != len(groups) or not all(a.isdecimal() and len(a) < 6 for a in altitudes):
        return ()
    winds = (_wind(int(feet), group) for feet, group in zip(altitudes, groups, strict=True))
    return tuple(wind for wind in winds if wind)


def _wind(altitude_ft: int, group: str) -> Wind | None:
    if not (match := _GROUP.fullmatch(group)):
        return None
    tens, speed_kt, celsius = int(match[1]), int(match[2]), int(match[3]) if match[3] else None
    if celsius and match[3].isdecimal():
        if altitude_ft <= _ALWAYS_FREEZING_FT:
            return None
        celsius = -celsius
    if tens == 99:
        return Wind(altitude_ft, None, 0, celsius)
    if tens > 50:  # 100 kt or more
        tens, speed_kt = tens - 50, speed_kt + 100
    return Wind(altitude_ft, 10 * tens, speed_kt, celsius) if tens <= 36 else None
