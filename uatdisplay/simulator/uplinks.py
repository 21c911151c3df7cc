"""What ground stations put in their uplinks. They share one cycle of products between them."""

from functools import lru_cache

from decoder.fisb import ServiceStatus, encode_fisb
from uatdisplay.simulator.scenario import Scenario
from uatdisplay.simulator.weather import Forecaster

_CYCLE_S = 60
_SERVICE_EVERY_S = 10
_HISTORY_S = 1800  # real stations send only the newest radar, but then the loop would start empty


@lru_cache(2)
def _cycle(scenario: Scenario, first_second: int) -> list[bytes]:
    history_s = 0 if first_second else _HISTORY_S
    return encode_fisb(Forecaster(scenario).products(first_second, history_s))


def uplink_data(scenario: Scenario, second: int) -> list[bytes]:
    """For each of the second's uplinks, in the order of the stations and their channels."""
    count = sum(len(station.channels) for station in scenario.stations)
    into_cycle = second % _CYCLE_S
    statuses = -(-into_cycle // _SERVICE_EVERY_S)
    data = encode_fisb([ServiceStatus((scenario.ownship.address,))]) * (
        second % _SERVICE_EVERY_S == 0
    )
    data += _cycle(scenario, second - into_cycle)[into_cycle * count - statuses :][:count]
    return (data + [b""] * count)[:count]
