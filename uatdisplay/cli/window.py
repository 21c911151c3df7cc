"""`uatdisplay` with no command: the window."""

import argparse
import os
import sys
from dataclasses import replace
from pathlib import Path

from uatdisplay.cli.arguments import parse
from uatdisplay.cli.drawing import checked_charts, importing_qt
from uatdisplay.errors import InputError
from uatdisplay.player import Player
from uatdisplay.settings import Settings, SettingsFile
from uatdisplay.situation.situation import Situation
from uatdisplay.sources.opening import open_sources
from uatdisplay.sources.source import Options, Source


def run(arguments: argparse.Namespace) -> None:
    file = SettingsFile()
    settings, notice = file.load()
    notices = [notice] if notice else []
    if arguments.sources:
        source = open_sources(arguments.sources, arguments.options)
        if "-" not in arguments.sources:
            settings = replace(settings, last_arguments=_to_remember(arguments))
    else:
        source = _last_source(settings, arguments.options, notices)
    charts = dict.fromkeys((*settings.charts, *checked_charts(arguments.chart)))
    settings = replace(settings, charts=tuple(charts))

    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(map(os.environ.get, screens)):
        raise InputError("there is no display for the window; `decode` and `screenshot` need none")
    with importing_qt():
        from uatdisplay.ui.application import run_window
    situation = Situation(arguments.options.link, settings.own_address)
    run_window(Player(source, situation), settings, file, notices)


def _to_remember(arguments: argparse.Namespace) -> tuple[str, ...]:
    """Not --position: where one stood last time would pass for where one is."""
    flags = {name: getattr(arguments, name) for name in ("link", "format", "rate", "center")}
    paths = (name if name == "demo" else str(Path(name).resolve()) for name in arguments.sources)
    return (*(f"--{name}={value}" for name, value in flags.items() if value), *paths)


def _last_source(settings: Settings, options: Options, notices: list[str]) -> Source:
    try:
        last = parse(settings.last_arguments or ["demo"])
        chosen = {name: value for name, value in vars(options).items() if value}
        return open_sources(last.sources or ["demo"], replace(last.options, **chosen))
    except (InputError, SystemExit) as error:
        cause = error if isinstance(error, InputError) else "its options are damaged"
        notices.append(f"The last source cannot be opened ({cause}), so this is the demo.")
        return open_sources(["demo"], options)
