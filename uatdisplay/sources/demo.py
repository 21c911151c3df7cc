"""The simulator, heard through the real receiver."""

import heapq
from collections.abc import Iterator

from uatdisplay.events import Event
from uatdisplay.sources.source import Options, Provenance, Source


def open_demo(options: Options) -> Source:
    return Source("demo", Provenance.SIMULATED, _events(options))


def _events(options: Options) -> Iterator[Event]:
    from uatdisplay.simulator.channel import samples
    from uatdisplay.simulator.demo import DEMO
    from uatdisplay.simulator.transmitters import own_fixes
    from uatdisplay.sources.radio import Radio, prepared

    yield from prepared()
    radio = Radio(Options(options.link, traced=options.traced), unix_time_s=DEMO.unix_time_s)
    heard = radio.receive(samples(DEMO, options.link))
    yield from heapq.merge(own_fixes(DEMO), heard, key=lambda event: event.time_s)
