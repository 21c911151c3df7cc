"""`uatdisplay decode`."""

import argparse
import json
import math
from collections.abc import Callable
from contextlib import closing

from uatdisplay.cli import warn
from uatdisplay.cli.output import Output
from uatdisplay.events import Event, Heard, Notice, Skipped, Tick
from uatdisplay.formats import dump978
from uatdisplay.sources.opening import open_sources


def run(arguments: argparse.Namespace) -> None:
    source = open_sources(arguments.sources, arguments.options)
    end_s = math.inf if arguments.duration is None else arguments.duration
    skipped, first_fault, time_s = 0, "", 0.0
    with closing(Output(source.name, source.progress, waiting="-" in arguments.sources)) as output:
        lines_for = _raw if arguments.raw else _annotating(arguments.json, output.warn)
        for event in source.events:
            if (time_s := event.time_s) > end_s:
                break
            output.put(lines_for(event), time_s)
            if isinstance(event, Skipped):
                skipped, first_fault = skipped + 1, first_fault or event.reason
            elif isinstance(event, Notice):
                output.warn(event.text)
        else:  # the last second's uplinks may still give a fix
            output.put(lines_for(Tick(time_s + 1, from_receiver=False)), time_s)
    if skipped:
        records = "record" if skipped == 1 else "records"
        warn(f"skipped {skipped:,} bad {records}, the first at {first_fault}")


def _raw(event: Event) -> list[str]:
    return [dump978.format_line(event.frame)] if isinstance(event, Heard) else []


def _annotating(as_json: bool, tell: Callable[[str], None]) -> Callable[[Event], list[str]]:
    from uatdisplay.formats import json_lines, readable  # --raw starts sooner without these
    from uatdisplay.situation.annotation import Annotator

    annotator, was_spoofed = Annotator(), False

    def lines_for(event: Event) -> list[str]:
        nonlocal was_spoofed
        annotated = annotator.annotate(event)
        if annotated[-1].spoofed and not was_spoofed:
            tell(
                f"at {event.time_s:.0f} s: GPS spoofing? The ground stations give another position"
            )
        was_spoofed = annotated[-1].spoofed
        if not as_json:
            return [line for one in annotated for line in readable.lines_for(one)]
        objects = (values for one in annotated for values in json_lines.objects_for(one))
        return [json.dumps(values, separators=(",", ":")) for values in objects]

    return lines_for
