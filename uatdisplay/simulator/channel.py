"""What ownship's antenna picks up: every burst as a waveform, summed, in noise."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from decoder.arrays import Samples
from decoder.link import Frame, Link
from decoder.link.air import BIT_RATE_HZ, SYNC_BITS
from decoder.modem import SAMPLE_RATE_HZ
from decoder.modem.modulator import bits_of, waveform
from decoder.timing.geometry import LIGHT_M_PER_S
from uatdisplay.simulator.propagation import Antenna, End, path_between
from uatdisplay.simulator.scenario import Scenario
from uatdisplay.simulator.transmitters import Transmission, transmissions

FULL_SCALE_DBM = -58.0
_BLOCK = 65536
_INAUDIBLE_DB = 30  # below the noise


def noise_dbfs(noise_figure_db: float) -> float:
    """Over the whole band of the samples."""
    return -174 + 10 * math.log10(SAMPLE_RATE_HZ) + noise_figure_db - FULL_SCALE_DBM


def samples(scenario: Scenario, link: Link) -> Iterator[Samples]:
    """Blocks of samples without end. The same scenario gives the same samples."""
    random = np.random.default_rng([scenario.seed, scenario.receiver, 2])
    floor_dbfs = noise_dbfs(scenario.noise_figure_db)
    noise_per_rail = np.float32(10 ** (floor_dbfs / 20) / math.sqrt(2))
    bursts: list[tuple[int, Samples]] = []
    second = 0
    for start in itertools.count(0, _BLOCK):
        while second * SAMPLE_RATE_HZ * (1 + scenario.clock_ppm / 1e6) < start + _BLOCK:
            for sent in transmissions(scenario, second, link):
                frames = arrivals(scenario, link, sent)
                if (frames[0].level_dbfs or 0) > floor_dbfs - _INAUDIBLE_DB:
                    bits = np.concatenate([bits_of(frame, link) for frame in frames])
                    first, wave = waveform(bits, frames[0])
                    bursts.append(
                        (first, wave * np.complex64(np.exp(2j * np.pi * random.random())))
                    )
            second += 1

        block = (noise_per_rail * random.standard_normal(2 * _BLOCK, np.float32)).view(np.complex64)
        for first, wave in bursts:
            low, high = max(first, start), min(first + len(wave), start + _BLOCK)
            if low < high:
                block[low - start : high - start] += wave[low - first : high - first]
        bursts = [(first, wave) for first, wave in bursts if first + len(wave) > start + _BLOCK]
        yield block


def arrivals(scenario: Scenario, link: Link, sent: Transmission) -> list[Frame]:
    """Each frame of a burst, as a perfect receiver would report it."""
    frames = [as_heard(scenario, link, sent)]
    for payload in sent.more:
        last = frames[-1]
        bits = SYNC_BITS + 8 * link.format_of(last.kind, last.payload).coded_bytes
        frames.append(
            replace(last, payload=payload, arrival_s=(last.arrival_s or 0) + bits / BIT_RATE_HZ)
        )
    return frames


def as_heard(scenario: Scenario, link: Link, sent: Transmission) -> Frame:
    """The first of them."""
    turns = {"switched": ("top", "bottom")}.get(scenario.antenna, (scenario.antenna,))  # §5.1
    own = End(
        scenario.ownship.route.at(sent.time_s),
        Antenna[turns[int(sent.time_s) % len(turns)].upper()],
    )
    path, fast = path_between(scenario, sent.sender, own, link.carrier_hz), scenario.clock_ppm / 1e6
    return Frame(
        sent.kind,
        sent.payload,
        arrival_s=(sent.time_s + path.metres / LIGHT_M_PER_S) * (1 + fast),
        level_dbfs=min(sent.power_dbm - path.loss_db - FULL_SCALE_DBM, 0.0),  # a near one saturates
        offset_hz=sent.offset_hz + path.doppler_hz,
    )
