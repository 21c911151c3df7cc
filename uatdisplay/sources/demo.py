"""The simulator, heard through the real receiver."""

import heapq
from collections.abc import Iterator
from typing import TYPE_CHECKING

from uatdisplay.events import Event
from uatdisplay.sources.source import Options, Provenance, Source

if TYPE_CHECKING:
    from uatdisplay.simulator.scenario import Scenario


def open_demo(options: Options) -> Source:
    def events() -> Iterator[Event]:
        from uatdisplay.simulator.demo import DEMO

        yield from simulated(DEMO, options)

    return Source("demo", Provenance.SIMULATED, events(), options.link)


def simulated(scenario: "Scenario", options: Options) -> Iterator[Event]:
    from uatdisplay.simulator.channel import samples
    from uatdisplay.simulator.transmitters import own_fixes
    from uatdisplay.sources.radio import Radio, prepared

    yield from prepared()
    radio = Radio(Options(options.link, traced=options.traced), unix_time_s=scenario.unix_time_s)
    heard = radio.receive(samples(scenario, options.link))
    yield from heapq.merge(own_fixes(scenario), heard, key=lambda event: event.time_s)
