"""From the SOURCE arguments to one source."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from uatdisplay.errors import InputError
from uatdisplay.events import Fix
from uatdisplay.sources.demo import open_demo
from uatdisplay.sources.files import open_file, open_standard_input
from uatdisplay.sources.merge import merge
from uatdisplay.sources.source import Options, Source

_DEVICE = re.compile(r"(pluto|serial):|rtlsdr(:|$)|(rtltcp|tcp|udp|gpsd)://")


def open_sources(names: Sequence[str], options: Options) -> Source:
    source = merge([_open(name, options) for name in names])
    if options.fixed_position is None:
        return source
    events = (event for event in source.events if not isinstance(event, Fix))
    return replace(source, events=itertools.chain([options.fixed_position], events))


def _open(name: str, options: Options) -> Source:
    if name == "demo":
        return open_demo(options)
    if name == "-":
        return open_standard_input(options)
    if _DEVICE.match(name) and not Path(name).exists():
        raise InputError(f"{name}: radios cannot be opened directly; pipe their output to '-'")
    return open_file(Path(name), options)
