"""The flight category of a METAR, by the FAA's limits."""

import re
from enum import IntEnum

_METRES_PER_MILE = 1609.344
# Whatever follows these is no part of the observation, and may look like a visibility.
_BODY_ENDS = re.compile(r" (?:RMK|TEMPO|BECMG|NOSIG|[AQ]\d{4})\b|=")
_MILES = re.compile(r" [MP]?(?:(\d{1,3})|(?:(\d) )?(\d{1,2})/([1-9]\d?))SM ")
_METRES = re.compile(r" (\d{4})(?:NDV)? ")
_CEILING = re.compile(r" (?:BKN|OVC|VV)(\d{3})?")
_NO_CEILING = re.compile(r" (?:CLR|SKC|NSC|NCD|CAVOK|FEW|SCT)")


class Category(IntEnum):
    LIFR = 1
    IFR = 2
    MVFR = 3
    VFR = 4


def category_of(groups: str) -> Category | None:
    """A report that lacks its ceiling or its visibility is never called VFR."""
    body = _BODY_ENDS.split(" ".join(["", *groups.split()]), maxsplit=1)[0] + " "
    parts = [_by_visibility(body), *map(_by_ceiling, _CEILING.findall(body))]
    if len(parts) == 1:
        parts.append(Category.VFR if _NO_CEILING.search(body) else None)
    worst = min(filter(None, parts), default=None)
    return None if worst is Category.VFR and None in parts else worst


def _by_visibility(body: str) -> Category | None:
    if match := _MILES.search(body):
        miles = int(match[1] or match[2] or 0) + int(match[3] or 0) / int(match[4] or 1)
    elif match := _METRES.search(body):
        miles = int(match[1]) / _METRES_PER_MILE
    else:
        return Category.VFR if " CAVOK " in body else None
    return Category(1 + (miles >= 1) + (miles >= 3) + (miles > 5))


def _by_ceiling(hundreds: str) -> Category | None:
    feet = 100 * int(hundreds or 0)
    return Category(1 + (feet >= 500) + (feet >= 1000) + (feet > 3000)) if hundreds else None
