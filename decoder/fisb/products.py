"""What ground stations broadcast. Whatever a message did not carry is None."""

from dataclasses import KW_ONLY, dataclass
from enum import Enum, IntEnum

from decoder.adsb import Address
from decoder.position import Position


class Product(IntEnum):
    NOTAM = 8  # TFRs and notices of FIS-B outages too
    AIRMET = 11
    SIGMET = 12
    SUA = 13
    G_AIRMET = 14
    CWA = 15
    TRA = 16
    TMOA = 17
    REGIONAL_RADAR = 63
    CONUS_RADAR = 64
    ICING_LOW = 70
    ICING_HIGH = 71
    CLOUD_TOPS = 84
    TURBULENCE_LOW = 90
    TURBULENCE_HIGH = 91
    LIGHTNING = 103
    TEXT = 413


@dataclass(frozen=True, slots=True)
class Stamp:
    """A UTC time as sent: never with a year, and often without a date."""

    hour: int
    minute: int
    _: KW_ONLY
    month: int | None = None
    day: int | None = None
    second: int | None = None

    def __post_init__(self) -> None:
        of_day = self.minute < 60 and (self.second or 0) < 61 and self.seconds <= 86_400
        if not of_day or self.month not in _MONTHS or self.day not in _DAYS:
            raise ValueError("no such time")

    @property
    def seconds(self) -> int:
        """Since midnight."""
        return 3600 * self.hour + 60 * self.minute + (self.second or 0)


_MONTHS, _DAYS = {None, *range(1, 13)}, {None, *range(1, 32)}


@dataclass(frozen=True, slots=True)
class TextReport:
    """A METAR, SPECI, TAF, TAF.AMD, PIREP or WINDS report. Its first word says which."""

    stamp: Stamp
    text: str


@dataclass(frozen=True, slots=True)
class Block:
    """4 rows of 32 bins, west to east and then north to south. Edges are in minutes of arc."""

    product: Product
    stamp: Stamp
    north_min: int
    west_min: int  # east of Greenwich, from 0 to 21,600
    scale: int  # 1, 5 or 9
    bins: bytes
    altitude_ft: int | None = None  # above sea level; for icing and turbulence

    @property
    def height_min(self) -> int:
        return 4 * self.scale

    @property
    def width_min(self) -> int:
        """It doubles beyond 60°."""
        return 48 * self.scale * (2 if self.north_min > 3600 or self.north_min <= -3600 else 1)


@dataclass(frozen=True, slots=True)
class ReportId:
    """What ties a report's text, graphic and cancellation together."""

    product: Product
    year: int  # its last digit or two
    number: int
    location: str = ""
    issue: Stamp | None = None  # only for the NOTAMs whose numbers start again each month

    @property
    def is_tfr(self) -> bool:
        """Other NOTAMs have a location, and notices of outages have higher numbers."""
        return self.product is Product.NOTAM and not self.location and self.number < 10_000


class Form(Enum):
    POLYGON = "polygon"
    LINE = "line"
    POINT = "point"
    ELLIPSE = "ellipse"


@dataclass(frozen=True, slots=True)
class Level:
    feet: int
    above_ground: bool = False  # or above sea level


@dataclass(frozen=True, slots=True)
class Shape:
    form: Form
    points: tuple[Position, ...]  # a polygon's first is not repeated; an ellipse has its centre
    top: Level
    bottom: Level | None = None
    _: KW_ONLY
    radii_nm: tuple[float, float] | None = None  # east and north, before the ellipse is turned
    turn_deg: int = 0  # clockwise
    start: Stamp | None = None
    end: Stamp | None = None
    start_years: int = 0  # after the report's own year
    end_years: int = 0


class Hazard(Enum):
    TFR = 0
    TURBULENCE = 1
    WIND_SHEAR = 2
    SURFACE_WIND = 3
    ICING = 4
    FREEZING_LEVEL = 5
    IFR = 6
    MOUNTAIN_OBSCURATION = 7


@dataclass(frozen=True, slots=True)
class Text:
    """The words of a NOTAM or advisory. With none, it only says that the report still stands."""

    report: ReportId
    stamp: Stamp
    text: str


@dataclass(frozen=True, slots=True)
class Graphic:
    report: ReportId
    stamp: Stamp
    shapes: tuple[Shape, ...]
    hazard: Hazard | None = None
    causes: tuple[str, ...] = ()  # of a G-AIRMET, such as "mist"
    part: int = 1  # a report's shapes may come in several parts


@dataclass(frozen=True, slots=True)
class Cancellation:
    report: ReportId
    stamp: Stamp

    def cancels(self, report: ReportId) -> bool:
        """It is stamped with its own time, not the report's, and may give the year as 0."""
        own = self.report
        same = (own.product, own.number, own.location) == (
            report.product,
            report.number,
            report.location,
        )
        return same and (own.year == report.year or (own.year == 0 and bool(own.location)))


@dataclass(frozen=True, slots=True)
class Listed:
    year: int  # the month, for TRA and TMOA
    number: int
    has_text: bool
    has_graphic: bool


@dataclass(frozen=True, slots=True)
class ReportList:
    """All that a station is broadcasting of one product. For NOTAMs it lists only the TFRs."""

    product: Product
    range_nm: int
    reports: tuple[Listed, ...]
    overflow: bool = False  # there are more than the list can hold


@dataclass(frozen=True, slots=True)
class ServiceStatus:
    """Aircraft around which TIS-B and ADS-R are being sent, and those for which that ends."""

    served: tuple[Address, ...]
    dropped: tuple[Address, ...] = ()


@dataclass(frozen=True, slots=True)
class Unknown:
    frame_type: int
    product_id: int | None
    data: bytes


@dataclass(frozen=True, slots=True)
class Damaged:
    reason: str
    product_id: int | None
    data: bytes


Record = Text | Graphic | Cancellation
Item = TextReport | Block | Record | ReportList | ServiceStatus | Unknown | Damaged
