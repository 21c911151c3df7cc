"""`uatdisplay decode`."""

import argparse
import json
import math
from collections.abc import Sequence
from contextlib import closing

from decoder.fisb import FisbDecoder, Item
from decoder.link import FrameKind
from uatdisplay.cli import warn
from uatdisplay.cli.output import Output
from uatdisplay.events import Event, Heard, Notice, Skipped
from uatdisplay.formats import dump978, json_lines, readable
from uatdisplay.sources.opening import open_sources


def run(arguments: argparse.Namespace) -> None:
    source = open_sources(arguments.sources, arguments.options)
    lines_for = _raw if arguments.raw else _json if arguments.json else readable.lines_for
    fisb = FisbDecoder()
    end_s = math.inf if arguments.duration is None else arguments.duration
    skipped, first_fault = 0, ""
    with closing(Output(source.name, source.progress, waiting="-" in arguments.sources)) as output:
        for event in source.events:
            if event.time_s > end_s:
                break
            items = []
            if (
                isinstance(event, Heard)
                and event.frame.kind is FrameKind.GROUND
                and not arguments.raw
            ):
                items = fisb.decode(event.frame.payload, event.time_s)
            output.put(lines_for(event, items), event.time_s)
            if isinstance(event, Skipped):
                skipped, first_fault = skipped + 1, first_fault or event.reason
            elif isinstance(event, Notice):
                output.warn(event.text)
    if skipped:
        records = "record" if skipped == 1 else "records"
        warn(f"skipped {skipped:,} bad {records}, the first at {first_fault}")


def _raw(event: Event, items: Sequence[Item]) -> list[str]:
    return [dump978.format_line(event.frame)] if isinstance(event, Heard) else []


def _json(event: Event, items: Sequence[Item]) -> list[str]:
    return [json.dumps(o, separators=(",", ":")) for o in json_lines.objects_for(event, items)]
