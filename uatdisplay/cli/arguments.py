"""The command line."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from decoder.link.formats import LINKS
from uatdisplay.cli import values
from uatdisplay.events import Fix
from uatdisplay.formats.recognise import FORMATS
from uatdisplay.outputs.wanted import NOT_LIVE, Wanted
from uatdisplay.settings import PAGES, WEATHER_LAYERS
from uatdisplay.sources.opening import is_live
from uatdisplay.sources.source import Options

_SOURCES = """\
SOURCE is any of these, and there may be several:
  demo                        the simulator
  FILE, or - for a pipe       I/Q (cu8, cs8, cs16, cf32, WAV, SigMF), dump978 text, GDL 90, or an
                              NMEA, GPX or IGC track for ownship, gzipped or not; or a recording
  rtlsdr[:SERIAL]             an RTL-SDR; or served, rtltcp://HOST:PORT
  pluto:URI                   an ADALM-Pluto, as in pluto:usb: or pluto:ip:HOST
  serial:PORT                 GDL 90, UATRadio, Ping, MAVLink or NMEA
  tcp://HOST:PORT             a server of dump978 text, GDL 90 or NMEA
  udp://HOST:PORT             the same, sent to this address: udp://0.0.0.0:4000 for a Stratux
  gpsd://HOST:PORT            ownship from gpsd"""
_COMMANDS = """\
other commands, each with its own --help:
  uatdisplay decode SOURCE...                print what is heard
  uatdisplay screenshot SOURCE... --out PNG  draw the window to a file; needs no display
  uatdisplay multilaterate SOURCE@PLACE...   find aircraft from three or more receivers
  uatdisplay export SOURCE... --out FILE     write dump978 text, GDL 90, CSV, GPX or KML
  uatdisplay simulate [SCENARIO] --out FILE  write a simulated flight, with the truth beside it
  uatdisplay flights                         list the flights that the window has recorded
  uatdisplay devices                         list the radios and ports that are plugged in"""


def parse(argv: Sequence[str]) -> argparse.Namespace:
    commands = {
        "decode": _decode,
        "screenshot": _screenshot,
        "multilaterate": _multilaterate,
        "devices": _devices,
        "export": _export,
        "simulate": _simulate,
        "flights": _flights,
    }
    if argv and argv[0] in commands:
        command, parser, argv = argv[0], commands[argv[0]](), argv[1:]
    else:
        command, parser = "window", _window()
    arguments = parser.parse_intermixed_args(argv)
    arguments.command = command
    if "sources" not in arguments:
        return arguments
    if arguments.sources.count("-") > 1:
        parser.error("standard input can be read only once")
    if command == "multilaterate":
        arguments.receivers = _receivers(parser, arguments)
    arguments.options = Options(
        LINKS[arguments.link],
        arguments.format,
        arguments.rate,
        arguments.center,
        arguments.live,
        arguments.position,
        arguments.gain,
        arguments.ppm,
        arguments.bias_tee,
        arguments.baud,
    )
    all_live = all(is_live(name, arguments.options) for name in arguments.sources)
    if arguments.live and not (all_live and "-" in arguments.sources):
        parser.error("--live is for standard input, alone or beside other live sources")
    if "gdl90_out" in arguments:
        gdl90, raw, json = map(
            tuple, (arguments.gdl90_out, arguments.raw_port, arguments.json_port)
        )
        arguments.wanted = Wanted(gdl90, raw, json, arguments.allow_replay)
        if arguments.wanted and not (all_live or arguments.allow_replay):
            parser.error(NOT_LIVE)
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
    group.add_argument(
        "--rate", type=values.hertz, metavar="HZ", help="I/Q sample rate, such as 2.4M"
    )
    group.add_argument(
        "--center", type=values.hertz, metavar="HZ", help="I/Q centre, such as 978.3M"
    )
    group.add_argument(
        "--position",
        type=values.fixed_position,
        metavar="LAT,LON[,FEET]",
        help="a fixed ownship, for use on the ground; if LAT is negative, write --position=LAT,LON",
    )
    parser.set_defaults(live=False, gain=None, ppm=None, bias_tee=False, baud=None)
    return parser


def _add_radio(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("radios")
    group.add_argument("--gain", type=values.gain, metavar="DB", help="of an SDR, or auto")
    group.add_argument("--ppm", type=values.ppm, help="its crystal's error; default: as learned")
    group.add_argument("--bias-tee", action="store_true", help="power an RTL-SDR's amplifier")
    group.add_argument("--baud", type=values.baud, help="of a serial port; default: detected")
    group.add_argument("--live", action="store_true", help="'-' comes straight from a receiver")


def _add_outputs(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("outputs", "For this computer alone, unless HOST is given.")
    for flag, port, purpose in (
        ("--gdl90-out", 4000, "send GDL 90 over UDP to a tablet"),
        ("--raw-port", 30978, "serve frames as dump978-fa does"),
        ("--json-port", 30979, "serve traffic as dump978-fa does"),
    ):
        group.add_argument(
            flag,
            type=values.endpoint(port),
            action="append",
            default=[],
            metavar="[HOST:]PORT",
            help=f"{purpose}; usually port {port}",
        )
    group.add_argument(
        "--allow-replay", action="store_true", help="send out simulated or replayed traffic too"
    )


def _listing(name: str, purpose: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(f"uatdisplay {name}", description=purpose, allow_abbrev=False)
    parser.add_argument("--link", choices=LINKS, help="makes no difference")
    return parser


def _devices() -> argparse.ArgumentParser:
    return _listing("devices", "List radios and ports, and what is missing to use them.")


def _flights() -> argparse.ArgumentParser:
    return _listing("flights", "List the flights that the window has recorded, the newest first.")


def _simulate() -> argparse.ArgumentParser:
    purpose = "Write what the receivers of a scenario hear, with the truth beside it in FILE.truth."
    parser = argparse.ArgumentParser("uatdisplay simulate", description=purpose, allow_abbrev=False)
    names = "a TOML file, or demo (the default), crowd, multilateration or ohio-valley"
    parser.add_argument("scenario", nargs="?", default="demo", metavar="SCENARIO", help=names)
    kinds = "its extension says how: .cu8, .cs8, .cs16, .cf32, .sigmf-meta, .txt, .gdl90 or .uatrec"
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help=kinds)
    parser.add_argument(
        "--duration", type=values.seconds, metavar="SECONDS", help="default: the scenario's"
    )
    parser.add_argument("--seed", type=values.seed, metavar="N", help="default: the scenario's")
    parser.add_argument("--link", choices=LINKS, default="do282")
    return parser


def _export() -> argparse.ArgumentParser:
    parser = _parser("export", "Write a source out for other programs.")
    kinds = "its extension says how: .txt for dump978 text, .gdl90, .csv, .gpx or .kml"
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help=kinds)
    _add_duration(parser)
    return parser


def _window() -> argparse.ArgumentParser:
    parser = _parser(
        "",
        "Show UAT traffic and weather on a moving map.\n"
        "With no SOURCE: the last one used, at first the demo.",
        f"{_SOURCES}\n\n{_COMMANDS}",
    )
    _add_charts(parser)
    _add_radio(parser)
    _add_outputs(parser)
    return parser


def _decode() -> argparse.ArgumentParser:
    parser = _parser("decode", "Print what is heard, as fast as it can be decoded.")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--raw", action="store_true", help="dump978 text, a line for each frame")
    output.add_argument("--json", action="store_true", help="JSON Lines")
    output.add_argument("--quiet", action="store_true", help="print nothing but warnings")
    parser.add_argument("--record", type=Path, metavar="FILE", help="also write a new .uatrec")
    _add_duration(parser)
    _add_radio(parser)
    _add_outputs(parser)
    return parser


def _screenshot() -> argparse.ArgumentParser:
    parser = _parser("screenshot", "Draw the window to a file, with default settings.")
    parser.add_argument("--out", type=Path, required=True, metavar="PNG")
    parser.add_argument(
        "--at",
        type=values.seconds,
        metavar="SECONDS",
        help="default: 30, or the end if that is sooner",
    )
    parser.add_argument("--page", choices=PAGES, default="map")
    parser.add_argument("--tab", type=str.lower, metavar="NAME", help="of a page that has tabs")
    parser.add_argument("--size", type=values.size, default=(1280, 800), metavar="WxH")
    parser.add_argument("--theme", choices=("night", "day"), default="night")
    parser.add_argument(
        "--range", type=values.range_nm, metavar="NM", help="of the outer ring, 1 to 500"
    )
    parser.add_argument(
        "--layers",
        type=values.layers,
        metavar="NAME,...",
        help=f"weather: {', '.join(WEATHER_LAYERS)}",
    )
    parser.add_argument(
        "--altitude", type=values.altitude, metavar="FEET", help="of icing, turbulence and winds"
    )
    _add_charts(parser)
    _add_radio(parser)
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
            receivers.append((name, values.fixed_position(place)) if has_place else (text, None))
        except argparse.ArgumentTypeError as error:
            parser.error(f"{name}: {error}")
    return receivers


def _add_duration(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--duration",
        type=values.seconds,
        metavar="SECONDS",
        help="stop after this much of the source",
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
