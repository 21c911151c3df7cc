"""The command line."""

import argparse
import math
import re
from collections.abc import Sequence
from pathlib import Path

from decoder.link import Position
from decoder.link.formats import LINKS
from uatdisplay.events import Fix, FixSource
from uatdisplay.formats.recognise import FORMATS
from uatdisplay.settings import ALTITUDES_FT, GRID_LAYERS, PAGES, WEATHER_LAYERS
from uatdisplay.sources.source import Options

_SOURCES = """\
SOURCE is `demo`, a file, or `-` for standard input. Files may be I/Q (cu8, cs8, cs16, cf32, WAV,
SigMF), dump978 text, GDL 90, or an NMEA, GPX or IGC track for ownship; any of them gzipped."""
_COMMANDS = """\
other commands, each with its own --help:
  uatdisplay decode SOURCE...                print what is heard
  uatdisplay screenshot SOURCE... --out PNG  draw the window to a file; needs no display
  uatdisplay multilaterate SOURCE@PLACE...   find aircraft from three or more receivers"""


def parse(argv: Sequence[str]) -> argparse.Namespace:
    commands = {"decode": _decode, "screenshot": _screenshot, "multilaterate": _multilaterate}
    if argv and argv[0] in commands:
        command, parser, argv = argv[0], commands[argv[0]](), argv[1:]
    else:
        command, parser = "window", _window()
    arguments = parser.parse_intermixed_args(argv)
    if arguments.sources.count("-") > 1:
        parser.error("standard input can be read only once")
    arguments.command = command
    if command == "multilaterate":
        arguments.receivers = _receivers(parser, arguments)
    arguments.options = Options(
        LINKS[arguments.link],
        arguments.format,
        arguments.rate,
        arguments.center,
        getattr(arguments, "live", False),
        arguments.position,
    )
    if arguments.options.live and arguments.sources != ["-"]:
        parser.error("--live is for standard input alone: give '-' as the only SOURCE")
    return arguments


def _parser(name: str, purpose: str, epilog: str = _SOURCES) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        f"uatdisplay {name}".strip(),
        description=purpose,
        epilog=epilog,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # an abbreviation would break when a later flag shares it
    )
    parser.add_argument("sources", metavar="SOURCE", nargs="+" if name else "*")
    group = parser.add_argument_group("input")
    group.add_argument("--link", choices=LINKS, default="do282")
    group.add_argument(
        "--format", choices=FORMATS, type=str.lower, metavar="NAME", help=", ".join(FORMATS)
    )
    group.add_argument("--rate", type=_hertz, metavar="HZ", help="I/Q sample rate, such as 2.4M")
    group.add_argument("--center", type=_hertz, metavar="HZ", help="I/Q centre, such as 978.3M")
    group.add_argument(
        "--position",
        type=_fixed_position,
        metavar="LAT,LON[,FEET]",
        help="a fixed ownship, for use on the ground; if LAT is negative, write --position=LAT,LON",
    )
    return parser


def _window() -> argparse.ArgumentParser:
    parser = _parser(
        "",
        "Show UAT traffic and weather on a moving map.\n"
        "With no SOURCE: the last one used, at first the demo.",
        f"{_SOURCES}\n\n{_COMMANDS}",
    )
    parser.add_argument("--live", action="store_true", help="'-' comes straight from a receiver")
    _add_charts(parser)
    return parser


def _decode() -> argparse.ArgumentParser:
    parser = _parser("decode", "Print what is heard, as fast as it can be decoded.")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--raw", action="store_true", help="dump978 text, a line for each frame")
    output.add_argument("--json", action="store_true", help="JSON Lines")
    _add_duration(parser)
    return parser


def _screenshot() -> argparse.ArgumentParser:
    parser = _parser("screenshot", "Draw the window to a file, with default settings.")
    parser.add_argument("--out", type=Path, required=True, metavar="PNG")
    parser.add_argument(
        "--at", type=_seconds, metavar="SECONDS", help="default: 30, or the end if that is sooner"
    )
    parser.add_argument("--page", choices=PAGES, default="map")
    parser.add_argument("--size", type=_size, default=(1280, 800), metavar="WxH")
    parser.add_argument("--theme", choices=("night", "day"), default="night")
    parser.add_argument("--range", type=_range, metavar="NM", help="of the outer ring, 1 to 500")
    parser.add_argument(
        "--layers", type=_layers, metavar="NAME,...", help=f"weather: {', '.join(WEATHER_LAYERS)}"
    )
    parser.add_argument(
        "--altitude", type=_altitude, metavar="FEET", help="of icing, turbulence and winds"
    )
    _add_charts(parser)
    return parser


def _multilaterate() -> argparse.ArgumentParser:
    parser = _parser(
        "multilaterate",
        "Find each aircraft from when its bursts reached three or more receivers.",
        "Each SOURCE is one receiver's recording, as FILE@LAT,LON[,FEET]; feet are above sea\n"
        "level. The place can be left out if the recording has its own GPS.",
    )
    parser.add_argument("--json", action="store_true", help="JSON Lines")
    _add_duration(parser)
    return parser


def _receivers(
    parser: argparse.ArgumentParser, arguments: argparse.Namespace
) -> list[tuple[str, Fix | None]]:
    if len(arguments.sources) < 3 or arguments.position:
        parser.error("give three or more recordings, each as FILE@LAT,LON[,FEET]")
    receivers: list[tuple[str, Fix | None]] = []
    for text in arguments.sources:
        name, _, place = text.rpartition("@")
        try:
            has_place = name and not Path(text).exists()
            receivers.append((name, _fixed_position(place)) if has_place else (text, None))
        except argparse.ArgumentTypeError as error:
            parser.error(f"{name}: {error}")
    return receivers


def _add_duration(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--duration", type=_seconds, metavar="SECONDS", help="stop after this much of the source"
    )


def _add_charts(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--chart",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="raster MBTiles or OpenAir airspace to draw; may be repeated",
    )


def _number(text: str, lowest: float, highest: float, what: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not lowest <= value <= highest:
        raise argparse.ArgumentTypeError(f"{text!r} is not {what}")
    return value


def _seconds(text: str) -> float:
    return _number(text, 0, 1e9, "a number of seconds")


def _range(text: str) -> float:
    return _number(text, 1, 500, "a range from 1 to 500 NM")


def _altitude(text: str) -> int:
    lowest, highest = ALTITUDES_FT[0], ALTITUDES_FT[-1]
    return round(_number(text, lowest, highest, f"an altitude from {lowest} to {highest} ft"))


def _layers(text: str) -> tuple[str, ...]:
    names = tuple(name for name in text.lower().replace(" ", "").split(",") if name)
    if unknown := [name for name in names if name not in WEATHER_LAYERS]:
        raise argparse.ArgumentTypeError(
            f"{unknown[0]!r} is not one of {', '.join(WEATHER_LAYERS)}"
        )
    if len({*names} & {*GRID_LAYERS}) > 1:
        raise argparse.ArgumentTypeError(f"only one of {', '.join(GRID_LAYERS)} can be shown")
    return names


def _hertz(text: str) -> float:
    exponent = {"k": "e3", "m": "e6", "g": "e9"}.get(text[-1:].lower())
    digits = text[:-1] + exponent if exponent else text
    return _number(digits, 1, 1e11, "a frequency, such as 2400000 or 2.4M")


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+)x(\d+)", text.lower())
    if not match or not all(480 <= int(side) <= 8192 for side in match.groups()):
        raise argparse.ArgumentTypeError(f"{text!r} is not WxH, each from 480 to 8192")
    return int(match[1]), int(match[2])


def _fixed_position(text: str) -> Fix:
    parts = text.split(",")
    if len(parts) not in (2, 3):
        raise argparse.ArgumentTypeError(f"{text!r} is not LAT,LON or LAT,LON,FEET")
    position = Position(
        _number(parts[0], -90, 90, "a latitude"), _number(parts[1], -180, 180, "a longitude")
    )
    feet = _number(parts[2], -1500, 30000, "feet above sea level") if parts[2:] else None
    return Fix(
        0, position, source=FixSource.FIXED, ground_speed_kt=0, msl_altitude_ft=feet, airborne=False
    )
