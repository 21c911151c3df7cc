"""The user's choices, kept as JSON between runs."""

import json
import re
from collections.abc import Callable
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any

from decoder.adsb import Address, Qualifier
from uatdisplay import folders
from uatdisplay.formats import text

VERSION = 1
ALTITUDE_FILTERS = ("normal", "above", "below", "all")
VECTORS = ("true", "relative", "off")
PAGES = ("map", "traffic", "weather", "inspector", "link")
GRID_LAYERS = ("radar", "icing", "turbulence", "tops")  # one at a time
WEATHER_LAYERS = (*GRID_LAYERS, "lightning", "metars", "pireps", "winds", "sigmets", "airmets")
ALTITUDES_FT = range(2000, 24_001, 2000)


@dataclass(frozen=True)
class Settings:
    theme: str = "night"
    page: str = "map"
    map_range_nm: float = 10.0
    traffic_range_nm: float = 5.0
    track_up: bool = True
    altitude_filter: str = "normal"
    vectors: str = "true"
    trails: bool = True
    muted: bool = False
    full_screen: bool = False
    own_icao: str = ""  # six hexadecimal digits, or empty
    charts: tuple[str, ...] = ()
    last_arguments: tuple[str, ...] = ()  # the sources last shown, with their options
    notice_accepted: bool = False
    weather_layers: tuple[str, ...] = (
        "radar",
        "lightning",
        "metars",
        "pireps",
        "sigmets",
        "airmets",
    )
    weather_altitude_ft: int = 0  # 0: ownship's
    record: bool = True
    recording_cap_gb: float = 2.0

    @property
    def own_address(self) -> Address | None:
        return Address(Qualifier.ADSB_ICAO, int(self.own_icao, 16)) if self.own_icao else None


def _is_range(value: Any) -> bool:
    return type(value) in (int, float) and 1 <= value <= 500


def _is_words(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(v, str) and "\0" not in v for v in value)


_CHECKS: dict[str, Callable[[Any], object]] = {  # the rest are true or false
    "theme": lambda value: value in ("night", "day"),
    "page": lambda value: value in PAGES,
    "map_range_nm": _is_range,
    "traffic_range_nm": _is_range,
    "altitude_filter": lambda value: value in ALTITUDE_FILTERS,
    "vectors": lambda value: value in VECTORS,
    "own_icao": lambda value: isinstance(value, str) and re.fullmatch("([0-9A-Fa-f]{6})?", value),
    "charts": _is_words,
    "recording_cap_gb": lambda value: type(value) in (int, float) and 0 < value <= 1e6,
    "last_arguments": _is_words,
    "weather_layers": _is_words,
    "weather_altitude_ft": lambda value: type(value) is int and 0 <= value <= ALTITUDES_FT[-1],
}


class SettingsFile:
    """Never raises: whatever goes wrong becomes a notice, and the display carries on."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or folders.configuration() / "settings.json"
        self._stored: dict[str, Any] = {}  # so that a later release's keys survive this one

    def load(self) -> tuple[Settings, str | None]:
        """The settings, and a notice if any had to fall back to the default."""
        try:
            stored = json.loads(text.decode(self.path.read_bytes()))
        except (FileNotFoundError, NotADirectoryError):
            return Settings(), None
        except (OSError, ValueError, RecursionError):
            stored = None
        if not isinstance(stored, dict):
            return (
                Settings(),
                f"The settings file is damaged, so defaults are in use.{self._keep()}",
            )

        self._stored = stored
        settings, bad = Settings(), []
        for name in (field.name for field in fields(Settings) if field.name in stored):
            value: Any = tuple(stored[name]) if isinstance(stored[name], list) else stored[name]
            if _CHECKS.get(name, lambda value: isinstance(value, bool))(stored[name]):
                settings = replace(settings, **{name: value})
            else:
                bad.append(name)
        if bad:
            return (
                settings,
                f"Damaged settings are back at their defaults: {', '.join(bad)}.{self._keep()}",
            )
        return settings, None

    def save(self, settings: Settings) -> str | None:
        """A notice if they could not be saved."""
        try:
            folders.save_json(self.path, {"version": VERSION, **self._stored, **asdict(settings)})
        except OSError as error:
            return f"Settings cannot be saved: {error.strerror}."
        return None

    def _keep(self) -> str:
        copy = self.path.with_suffix(".damaged.json")
        try:
            copy.write_bytes(self.path.read_bytes())
        except OSError:
            return ""
        return f" The old file is kept as {copy.name}."
