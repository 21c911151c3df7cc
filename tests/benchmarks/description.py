"""The system description's claims, measured on its own link."""

import itertools
import math
from collections import Counter
from dataclasses import replace

import numpy as np

from decoder.coding import reed_solomon
from decoder.link import SF21, Frame, FrameKind
from decoder.link.air import BIT_RATE_HZ
from decoder.modem import SAMPLE_RATE_HZ, Receiver, modulate
from decoder.timing.geometry import LIGHT_M_PER_S
from tests.benchmarks.harness import decibels, level_for, options, row
from tests.support.sf21 import SIZES, Retriggering, busy_air, send
from tests.support.signals import Air, receive, tally
from uatdisplay.simulator.channel import samples
from uatdisplay.simulator.loading import crowd_of, load_scenario
from uatdisplay.simulator.transmitters import transmissions

NOISE_FIGURE_DB = 8
S_PER_NM = 1852 / LIGHT_M_PER_S
RINGS_NM = (0, 25, 50, 75, 100, 125, 150)


def ebn0_at(dbm):
    return dbm + 174 - NOISE_FIGURE_DB - 10 * math.log10(BIT_RATE_HZ)


def sensitivity(seed):
    levels = sorted({1, 2, 3, 4, 5, 5.5, 8, ebn0_at(-97), ebn0_at(-93)})
    row("Eb/N0, dB", *(f"{level:.1f}" for level in levels), "90% at", "in dBm", "False")
    for kind in SIZES:
        count, results = 200 if kind == "ground" else 1000, []
        for level in levels:
            air = busy_air(kind, level, count, seed)
            results.append(tally(receive(air.samples, link=SF21), air.sent))
        shares = [right / count for right, _ in results]
        needed = level_for(0.9, levels, shares)
        cells = decibels(needed), f"{needed - ebn0_at(0):.1f}", sum(false for _, false in results)
        row(kind, *(f"{share:.1%}" for share in shares), *cells)


def interference(seed):
    """The desired burst is at -85 dBm, and the other of its kind starts before or after it."""
    ratios_db = (0, 2, 4, 6)
    row("Desired to undesired, dB", *ratios_db)
    for kind, count, length_s in ("long", 1000, 3.5e-4), ("ground", 200, 4e-3):
        shares = []
        for ratio_db in ratios_db:
            air = Air((count + 1) * 4 * length_s, seed)
            for i in range(count):
                at_s = (i + 0.5) * 4 * length_s
                send(air, air.rng.bytes(SIZES[kind]), at_s, ebn0_at(-85))
                other_s = at_s + air.rng.uniform(-length_s, length_s)
                send(air, air.rng.bytes(SIZES[kind]), other_s, ebn0_at(-85) - ratio_db)
            shares.append(tally(receive(air.samples, link=SF21), air.sent[::2])[0] / count)
        row(kind, *(f"{share:.1%}" for share in shares))


def undetected(seed, count=4_000_000):
    words = np.random.default_rng(seed).integers(256, size=(count, 41), dtype=np.uint8)
    taken = sum(reed_solomon.correct(word, 6) for word in words)
    print(f"RS(41,35) takes {taken:,} of {count:,} random words: {taken / count:.2e}")
    print(f"  times the CRC's 2^-24: {taken / count / 2**24:.2e}")


def guard(seed):
    """A far station, and in the next slot one 40 dB stronger right beside the receiver."""
    rate_hz = 8 * SAMPLE_RATE_HZ
    _, wave = modulate(Frame(FrameKind.GROUND, bytes(464)), link=SF21, sample_rate_hz=rate_hz)
    length_s = len(wave) / rate_hz
    print(f"A ground burst lasts {1e3 * length_s:.3f} ms: {(5.5e-3 - length_s) / S_PER_NM:.0f} NM")
    air = Air(1.2, seed)
    for i in range(100):
        send(air, air.rng.bytes(464), 0.001 + 0.011 * i + 235 * S_PER_NM, 10)
        send(air, air.rng.bytes(464), 0.0065 + 0.011 * i, 50)
    print(
        f"  from 235 NM, {tally(receive(air.samples, link=SF21), air.sent[::2])[0]} of 100 decode"
    )


def capacity(seed, count=200):
    """Stations 100 NM apart in free space, with the six nearest that share a slot all sending."""
    row("Receiver, NM from its station", "Heard", "kbit/s from 4 slots")
    others = [100 * 7**0.5 * np.exp(1j * np.pi * i / 3) for i in range(6)]
    for range_nm in (25, 50, 100 / 3**0.5):
        air = Air(0.008 * (count + 1), seed)
        for i in range(count):
            place = range_nm * np.exp(2j * np.pi * air.rng.random())
            for nm in (abs(place - station) for station in (0, *others)):
                dbm = 44 + 7 - 20 * math.log10(4 * math.pi * nm * S_PER_NM * SF21.carrier_hz)
                send(air, air.rng.bytes(464), 0.001 + 0.008 * i + nm * S_PER_NM, ebn0_at(dbm))
        share = tally(receive(air.samples, link=SF21), air.sent[::7])[0] / count
        row(f"{range_nm:.0f}", f"{share:.1%}", f"{share * 4 * 464 * 8 / 1e3:.1f}")


def spectrum(seed):
    rng, rate_hz, size = np.random.default_rng(seed), 8 * SAMPLE_RATE_HZ, 1024
    frames = (Frame(FrameKind.GROUND, rng.bytes(464)) for _ in range(20))
    waves = [modulate(frame, link=SF21, sample_rate_hz=rate_hz)[1][800:-2000] for frame in frames]
    pieces = np.concatenate([w[: len(w) // size * size].reshape(-1, size) for w in waves])
    power = np.fft.fftshift(np.mean(abs(np.fft.fft(pieces * np.hanning(size))) ** 2, axis=0))
    mhz = np.fft.fftshift(np.fft.fftfreq(size, 1e6 / rate_hz))
    low, high = np.interp([0.005, 0.995], np.cumsum(power) / power.sum(), mhz)
    widths = (np.ptp(mhz[power > power.max() / 10 ** (db / 10)]) for db in (20, 40, 60))
    print(f"99% of the power is in {high - low:.2f} MHz")
    print("  widths at -20, -40 and -60 dB: {:.2f}, {:.2f} and {:.2f} MHz".format(*widths))
    peak_hz = max(abs(np.angle(w[1:] * w[:-1].conj())).max() for w in waves) * rate_hz / math.tau
    print(f"  peak deviation {peak_hz / 1e3:.0f} kHz; envelope within {np.ptp(abs(pieces)):.0e}")


def crowds(seed):
    row("Aircraft", "Receiver", *(f"{a} to {b} NM" for a, b in itertools.pairwise(RINGS_NM)))
    for count, seconds in (100, 40), (500, 10), (1000, 6):
        traffic = tuple(crowd_of(count, RINGS_NM[-1], np.random.default_rng(seed)))
        made = replace(load_scenario("crowd", seed), traffic=traffic)
        full, plain, heard = Receiver(link=SF21), Retriggering(), ([], [])
        for block in itertools.islice(
            samples(made, SF21), round(seconds * SAMPLE_RATE_HZ / 65536) + 3
        ):
            for receiver, frames in zip((full, plain), heard, strict=True):
                frames += receiver.feed(block)
        rings = {
            sent.payload: abs(sent.sender.motion.place_nm - made.ownship.route.at(second).place_nm)
            // 25
            for second in range(seconds)
            for sent in transmissions(made, second, SF21)
            if sent.kind is FrameKind.ADSB
        }
        due = Counter(rings.values())
        kinds = {
            "lockout": plain.locked_out(heard[1]),
            "retrigger": heard[1],
            "cancellation": heard[0],
        }
        for name, frames in kinds.items():
            got = Counter(rings.get(frame.payload) for frame in frames)
            row(count, name, *(f"{got[i] / due[i]:.0%}" if due[i] else "" for i in range(6)))


def main():
    seed = options(__doc__, peer=False).seed
    for claim in (sensitivity, interference, undetected, guard, capacity, spectrum, crowds):
        claim(seed)


if __name__ == "__main__":
    main()
