"""False or doubled frames in noise, and among bursts too weak to be sure of."""

import numpy as np

from tests.benchmarks.harness import decoders, lines_from, options, row, scratch_capture
from tests.support.shared import reference_channel

BATCH = 5000


def main():
    chosen = options(__doc__, minutes=10, bursts=100_000)
    channel, commands = reference_channel(), decoders(chosen.peer)
    noise = [{"kind": "long", "ebn0": 10, "count": 0, "seconds": 20}] * (3 * chosen.minutes)
    weak = [
        {"kind": ("long", "basic")[i % 2], "ebn0": level, "count": BATCH}
        for i, level in enumerate(np.linspace(0, 4, chosen.bursts // BATCH))
    ]
    ground = [
        {"kind": "uplink", "ebn0": level, "count": chosen.bursts // 100}
        for level in np.linspace(0, 4, 5)
    ]
    row("Input", "Decoder", "Right", "Sent", "False or doubled")
    for label, captures in (
        (f"{chosen.minutes} minutes of noise", noise),
        ("ADS-B, 0 to 4 dB", weak),
        ("ground, 0 to 4 dB", ground),
    ):
        totals = {name: np.zeros(3, int) for name in commands}
        for i, settings in enumerate(captures):
            with scratch_capture() as capture:
                channel.make(capture, seed=1000 * chosen.seed + i, **settings)
                for name, command in commands.items():
                    totals[name] += channel.score(capture, lines_from(command(capture)))
        for name, total in totals.items():
            row(label, name, *total)


if __name__ == "__main__":
    main()
