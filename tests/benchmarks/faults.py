"""How soon each kind of device shows a fault, heals, and lets the program quit."""

import contextlib
import tempfile
import time
from pathlib import Path

import pytest

from tests.benchmarks.harness import options, row
from tests.support.listening import Listener
from tests.support.stand_ins.rigs import RIGS
from uatdisplay.events import Gap, Health, State

AWAY_S = 8  # by then the retries are as far apart as they get


def seconds_for(action, *wait_for):
    began_s = time.monotonic()
    action()
    for wait in wait_for:
        wait()
    return time.monotonic() - began_s


def measure(device, rounds):
    live = Listener(device.source)
    shown, healed = lambda: live.next(Gap), lambda: live.next(Health, state=State.FLOWING)
    healed()
    unplugs, stalls, heals = [], [], []
    for turn in range(rounds):
        for times, cause, cure in (
            (unplugs, device.unplug, device.plug_in),
            (stalls, device.running.clear, device.running.set),
        ):
            time.sleep(1)
            times.append(seconds_for(cause, shown))
            time.sleep(AWAY_S + 0.7 * turn)
            heals.append(seconds_for(cure, healed))
    device.running.clear()
    time.sleep(0.3)
    return max(unplugs), max(stalls), max(heals), seconds_for(live.close)


def main():
    rounds = options(__doc__, peer=False, rounds=3).rounds
    row("Worst, s", "Unplugging shows", "A stall shows", "It heals", "Quitting in a stall")
    for name, rig in RIGS.items():
        with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
            patch.setenv("XDG_CONFIG_HOME", folder)
            with contextlib.closing(rig(Path(folder), patch)) as device:
                row(name, *(f"{seconds:.1f}" for seconds in measure(device, rounds)))


if __name__ == "__main__":
    main()
