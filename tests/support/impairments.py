"""What real transmitters, dongles and neighbours do to a signal. Each case makes an `Air`."""

import numpy as np

from decoder.modem import SAMPLE_RATE_HZ
from tests.support.shared import shared, shared_lines
from tests.support.signals import PULSES, Air, amplitude, busy_air, read_cu8


def _sent_with(kind="long", **settings):
    return lambda ebn0_db, count, seed=1: busy_air(kind, ebn0_db, count, seed, **settings)


def _spoilt_by(spoil, kind="long"):
    def make(ebn0_db, count, seed=1):
        air = busy_air(kind, ebn0_db, count, seed)
        air.samples = spoil(air).astype(np.complex64)
        return air

    return make


def _clipped(limit):
    return lambda air: (
        air.samples.real.clip(-limit, limit) + 1j * air.samples.imag.clip(-limit, limit)
    )


def _carrier(hertz, over_noise_db, drift_hz_per_s=0.0):
    def spoil(air):
        cycles = hertz * air.times + drift_hz_per_s * air.times**2 / 2
        return air.samples + 10 ** (over_noise_db / 20) * np.exp(2j * np.pi * cycles)

    return spoil


def _imbalance(air):
    i, q, skew = air.samples.real, air.samples.imag, np.radians(10)
    return i + 1j * 10 ** (2 / 20) * (q * np.cos(skew) + i * np.sin(skew))


def _echo(air):
    """The noise gets the echo too, as it would from a filter."""
    return air.samples + 0.3j * np.roll(air.samples, 2)


def _dme(over_noise_db, pairs_per_s=2700):
    """Gaussian pulses, 3.5 µs wide at half amplitude and 12 µs apart, at a beacon's full rate."""

    def spoil(air):
        samples, n = air.samples.copy(), np.arange(-20, 46)
        for centre in air.rng.uniform(50, len(samples) - 50, int(pairs_per_s * air.seconds)):
            us = (n - centre % 1) / air.rate_hz * 1e6
            pair = sum(0.5 ** (((us - delay) / 1.75) ** 2) for delay in (0, 12))
            turn = air.rng.uniform(0, 7) + 2 * np.pi * air.rng.uniform(-0.1, 0.1) * us
            samples[int(centre) + n] += 10 ** (over_noise_db / 20) * pair * np.exp(1j * turn)
        return samples

    return spoil


def _iowa(ebn0_db, count, seed=1):
    """The two real bursts, again and again in fresh noise."""
    recording = read_cu8(shared("data/iq/iowa-uplinks.cu8"))
    lines = shared_lines("data/iq/iowa-uplinks.expected.txt")
    air = Air(count * 5.5e-3 + 0.01, seed)
    for i in range(count):
        burst = recording[int((0.16425, 0.20825)[i % 2] * SAMPLE_RATE_HZ) - 100 :][:9100]
        scale = amplitude(ebn0_db) / np.sqrt(np.mean(abs(burst[200:8900]) ** 2))
        air.samples[int((i * 5.5e-3 + 0.005) * SAMPLE_RATE_HZ) :][:9100] += scale * burst
        air.sent.append(bytes.fromhex(lines[i % 2][1:].split(";")[0]))
    return air


CLEAN = "none: h = 0.6, raised cosine 0.5"
CASES = {
    CLEAN: _sent_with(),
    **{f"h = {h}": _sent_with(h=h) for h in (0.56, 0.7, 0.8)},
    **{f"pulse: {name}": _sent_with(pulse=name) for name in list(PULSES)[1:]},
    "carrier 110 kHz low": _sent_with(offset_hz=-110e3),
    "clipped at the noise's rms": _spoilt_by(_clipped(0.7)),
    "DC 20 dB over the noise": _spoilt_by(_carrier(0, 20)),
    "I/Q imbalance of 2 dB and 10°": _spoilt_by(_imbalance),
    "echo at -10 dB, one bit late": _spoilt_by(_echo),
    "carrier at +137 kHz, 5 dB under the noise": _spoilt_by(_carrier(137_300, -5)),
    "carrier at +137 kHz, 30 dB over the noise": _spoilt_by(_carrier(137_300, 30)),
    "carrier at -312 kHz, 15 dB over, drifting": _spoilt_by(_carrier(-312e3, 15, 2e3)),
    **{f"DME pulses {db} dB over the noise": _spoilt_by(_dme(db)) for db in (10, 20, 40)},
    "ground: none": _sent_with("uplink"),
    "ground: sample clock 100 ppm off": _sent_with("uplink", ppm=100, offset_hz=-98e3),
    "ground: DME pulses 20 dB over the noise": _spoilt_by(_dme(20), "uplink"),
    "ground: the Iowa recording": _iowa,
}

# The sample rate, and how far the carrier is from the centre.
TUNINGS = [(2e6, 0), (2.048e6, 0), (2.4e6, 0), (2.4e6, 500e3), (3.2e6, -800e3), (10e6, 3e6)]
