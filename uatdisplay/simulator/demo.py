"""The scenario that `uatdisplay demo` plays."""

from uatdisplay.simulator.loading import load_scenario

DEMO = load_scenario("demo")
