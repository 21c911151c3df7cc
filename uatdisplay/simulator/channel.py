"""What ownship's antenna picks up: each burst delayed and weakened by distance, in noise."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from decoder.arrays import Samples
from decoder.link import Frame, Link
from decoder.modem import SAMPLE_RATE_HZ, modulate
from decoder.timing.geometry import LIGHT_M_PER_S
from uatdisplay import geo
from uatdisplay.simulator.scenario import Scenario
from uatdisplay.simulator.transmitters import Transmission, transmissions
from uatdisplay.units import METRES_PER_FOOT, METRES_PER_NM

_EARTH_RADIUS_M = 6_371_000.0
_POWER_DBM = 44.0  # "medium" in the system description's §5.3
_NOISE_FIGURE_DB = 8.0
_NOISE_DBM = -174 + 10 * math.log10(SAMPLE_RATE_HZ) + _NOISE_FIGURE_DB
_FULL_SCALE_DBM = -58.0
_CARRIER_ERROR_HZ = 15e3
_BLOCK = 65536


def samples(scenario: Scenario, link: Link) -> Iterator[Samples]:
    """Blocks of samples without end. The same scenario gives the same samples."""
    random = np.random.default_rng(scenario.seed)
    noise_per_rail = np.float32(10 ** ((_NOISE_DBM - _FULL_SCALE_DBM) / 20) / math.sqrt(2))
    bursts: list[tuple[int, Samples]] = []
    second = 0
    for start in itertools.count(0, _BLOCK):
        while second * SAMPLE_RATE_HZ < start + _BLOCK:
            for sent in transmissions(scenario, second):
                offset_hz = random.uniform(-_CARRIER_ERROR_HZ, _CARRIER_ERROR_HZ)
                bursts.append(modulate(as_heard(scenario, link, sent, offset_hz), link=link))
            second += 1

        block = (noise_per_rail * random.standard_normal(2 * _BLOCK, np.float32)).view(np.complex64)
        for first, wave in bursts:
            low, high = max(first, start), min(first + len(wave), start + _BLOCK)
            if low < high:
                block[low - start : high - start] += wave[low - first : high - first]
        bursts = [(first, wave) for first, wave in bursts if first + len(wave) > start + _BLOCK]
        yield block


def as_heard(scenario: Scenario, link: Link, sent: Transmission, offset_hz: float = 0.0) -> Frame:
    own = scenario.ownship.route.at(sent.time_s)
    ends = (geo.moved(scenario.origin, end.place_nm) for end in (sent, own))
    raised = 1 + (sent.altitude_ft + own.altitude_ft) / 2 * METRES_PER_FOOT / _EARTH_RADIUS_M
    metres = math.hypot(
        geo.bearing_and_range(*ends)[1] * METRES_PER_NM * raised,
        (sent.altitude_ft - own.altitude_ft) * METRES_PER_FOOT,
    )
    loss_db = 20 * math.log10(4 * math.pi * max(metres, 1) * link.carrier_hz / LIGHT_M_PER_S)
    return Frame(
        sent.kind,
        sent.payload,
        arrival_s=(sent.time_s + metres / LIGHT_M_PER_S) * (1 + scenario.clock_ppm / 1e6),
        level_dbfs=min(_POWER_DBM - loss_db - _FULL_SCALE_DBM, 0.0),  # a near one saturates
        offset_hz=offset_hz,
    )
