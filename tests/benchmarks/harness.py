"""What the benchmarks share. Each runs from the root, as `python -m tests.benchmarks.NAME`."""

import argparse
import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from tests.support.shared import SHARED


def options(description, peer=True, **defaults):
    parser = argparse.ArgumentParser(description=description)
    if peer:
        parser.add_argument("--peer", type=Path, help="a dump978-fa binary to measure alongside")
    for name, default in {"seed": 1, **defaults}.items():
        parser.add_argument(f"--{name}", type=type(default), default=default)
    chosen = parser.parse_args()
    if not SHARED.exists():
        parser.exit(1, "the benchmarks need the reference channel and recordings in ../shared\n")
    # In a process of its own, since a child's peak memory starts from its parent's.
    compiling = "from decoder.modem.prepare import prepare; prepare()"
    subprocess.run([sys.executable, "-c", compiling], check=True)
    return chosen


@contextmanager
def scratch_capture():
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder) / "capture.cu8"


def decoders(peer):
    """For each decoder's name, a function from a capture to the command that decodes it."""
    commands = {
        "uatdisplay": lambda path: [sys.executable, "-m", "uatdisplay", "decode", path, "--raw"]
    }
    if peer:
        commands["dump978-fa"] = lambda path: [
            peer,
            "--file",
            path,
            "--format",
            "CU8",
            "--raw-stdout",
        ]
    return commands


def lines_from(command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()


def usage_of(command):
    """CPU seconds and peak megabytes."""
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, command)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def level_for(share, levels, shares):
    """Where a curve last rises through `share`, by linear interpolation; None if it never does."""
    below = [i for i, value in enumerate(shares) if value < share]
    if not below or below[-1] == len(shares) - 1:
        return None
    pair = slice(below[-1], below[-1] + 2)
    return float(np.interp(share, shares[pair], levels[pair]))


def decibels(level):
    return "out of range" if level is None else f"{level:.1f} dB"


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
