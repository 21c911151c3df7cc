"""`uatdisplay decode`."""

import argparse
import json
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from uatdisplay.cli import warn
from uatdisplay.events import Event, Heard, Notice, Skipped
from uatdisplay.formats import dump978, json_lines, readable
from uatdisplay.sources.opening import open_sources
from uatdisplay.sources.source import Source

_BATCH_LINES = 64
_PROGRESS_STEPS, _PROGRESS_AFTER_S = 1000, 0.5


def run(arguments: argparse.Namespace) -> None:
    source = open_sources(arguments.sources, arguments.options)
    line_for = _raw if arguments.raw else _json if arguments.json else readable.line_for
    end_s = math.inf if arguments.duration is None else arguments.duration
    # Whoever reads us may be waiting on a live receiver. Otherwise a write for each line is waste.
    batch = 1 if "-" in arguments.sources or sys.stdout.isatty() else _BATCH_LINES
    lines: list[str] = []
    skipped, first_fault = 0, ""
    try:
        with _progress_bar(source) as show_progress:
            for event in source.events:
                if event.time_s > end_s:
                    break
                if line := line_for(event):
                    lines.append(line)
                    if len(lines) >= batch:
                        _write(lines)
                elif isinstance(event, Skipped):
                    skipped, first_fault = skipped + 1, first_fault or event.reason
                elif isinstance(event, Notice):
                    warn(event.text)
                if show_progress:
                    show_progress()
    finally:
        _write(lines)
    if skipped:
        records = "record" if skipped == 1 else "records"
        warn(f"skipped {skipped:,} bad {records}, the first at {first_fault}")


def _write(lines: list[str]) -> None:
    text = "".join(line + "\n" for line in lines)
    lines.clear()
    print(text, end="", flush=True)


def _raw(event: Event) -> str | None:
    return dump978.format_line(event.frame) if isinstance(event, Heard) else None


def _json(event: Event) -> str | None:
    values = json_lines.object_for(event)
    return json.dumps(values, separators=(",", ":")) if values else None


@contextmanager
def _progress_bar(source: Source) -> Iterator[Callable[[], object] | None]:
    """For a file that takes a while, unless the results go to the same terminal."""
    if not sys.stderr.isatty() or sys.stdout.isatty() or source.progress() is None:
        yield None
        return
    from tqdm import tqdm

    layout = "{l_bar}{bar}| {remaining} left"
    with tqdm(
        desc=source.name,
        total=_PROGRESS_STEPS,
        delay=_PROGRESS_AFTER_S,
        leave=False,
        bar_format=layout,
    ) as bar:
        yield lambda: bar.update(int((source.progress() or 0) * _PROGRESS_STEPS) - bar.n)
