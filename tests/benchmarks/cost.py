"""CPU for each further second of signal, peak memory, and the time to the first frame."""

import os
import statistics
import subprocess
import sys
import time

from tests.benchmarks.harness import decoders, options, row, scratch_capture, usage_of
from tests.support.shared import shared

SHORT_S = 10


def make_capture(path, ebn0, rate, seed):
    """In a process of its own, since a child's peak memory starts from its parent's."""
    settings = ["--ebn0", ebn0, "--count", rate * SHORT_S, "--seconds", SHORT_S, "--seed", seed]
    script = shared("bench/channel.py")
    subprocess.run([sys.executable, script, "make", path, *map(str, settings)], check=True)


def first_line_s(command):
    started = time.perf_counter()
    unbuffered = {**os.environ, "PYTHONUNBUFFERED": "1"}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=unbuffered
    ) as child:
        child.stdout.readline()
        elapsed_s = time.perf_counter() - started
        child.kill()
    return elapsed_s


def main():
    chosen = options(__doc__, seconds=300, rounds=5)
    commands = decoders(chosen.peer)
    row(
        "Signal",
        "Decoder",
        "ms of CPU a second",
        "Ratio",
        "MB, short",
        "MB, long",
        "First frame, s",
    )
    for ebn0, rate in (14, 300), (6, 300), (30, 300):
        with scratch_capture() as short:
            make_capture(short, ebn0, rate, chosen.seed)
            long, repeats = short.with_name("long.cu8"), chosen.seconds // SHORT_S
            with long.open("wb") as file:
                file.writelines(short.read_bytes() for _ in range(repeats))

            # The decoders take turns, so that a busy machine slows both alike.
            runs = {name: [] for name in commands}
            for _ in range(chosen.rounds):
                for name, command in commands.items():
                    (few_s, few_mb), (many_s, many_mb) = map(
                        usage_of, (command(short), command(long))
                    )
                    ms = 1000 * (many_s - few_s) / (SHORT_S * (repeats - 1))
                    runs[name].append((ms, few_mb, many_mb, first_line_s(command(short))))
        medians = {
            name: [*map(statistics.median, zip(*run, strict=True))] for name, run in runs.items()
        }
        for name, (ms, few_mb, many_mb, start_s) in medians.items():
            ratio = f"{ms / medians['dump978-fa'][0]:.2f}" if chosen.peer else ""
            memory = (f"{few_mb:.0f}", f"{many_mb:.0f}") if name == "uatdisplay" else ("", "")
            row(
                f"{rate} long a second, {ebn0} dB",
                name,
                f"{ms:.1f}",
                ratio,
                *memory,
                f"{start_s:.2f}",
            )


if __name__ == "__main__":
    main()
