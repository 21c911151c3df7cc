"""Real uplinks a second, decoded and stored. Each run starts with an empty store."""

import gc
import statistics
import time

from decoder.link import FrameKind
from tests.benchmarks.harness import options, row
from tests.support.logs import events_in, only
from tests.support.shared import SHARED
from uatdisplay.cli import GC_THRESHOLD
from uatdisplay.events import Heard, Tick
from uatdisplay.situation.situation import Situation

FILES = (
    "fisb/long-island-2021.txt.gz",
    "fisb/radar-2015.txt.gz",
    "gdl90/flight-short.gdl90",
    "gdl90/flight-seven-stations.gdl90",
)


def rate(name):
    """Empty uplinks and repeated log lines cost next to nothing, so they are left out."""
    events, last = [], None
    for event in events_in(SHARED / "data" / name):
        if isinstance(event, Tick):
            events.append(event)
        elif isinstance(event, Heard) and event.frame.kind is FrameKind.GROUND:
            if any(event.frame.payload[8:]) and event.frame.payload != last:
                events.append(event)
            last = event.frame.payload
    count = len(only(Heard, events))
    return count, count / statistics.median(seconds_for(events) for _ in range(5))


def seconds_for(events):
    situation, started = Situation(), time.process_time()
    for event in events:
        situation.apply(event)
    situation.snapshot()
    return time.process_time() - started


def main():
    options(__doc__, peer=False)
    gc.set_threshold(GC_THRESHOLD)
    row("Recording", "Uplinks", "A second")
    for name in FILES:
        row(name, *(f"{figure:,.0f}" for figure in rate(name)))


if __name__ == "__main__":
    main()
