"""The share of bursts decoded against Eb/N0 on the reference channel, and overlapping pairs."""

from tests.benchmarks.harness import (
    decibels,
    decoders,
    level_for,
    lines_from,
    options,
    row,
    scratch_capture,
)
from tests.support.shared import reference_channel

LEVELS = (0, 1, 1.5, 2, 2.5, 3, 3.5, 4, 6, 8, 9, 10, 11, 12, 13, 14, 20, 30, 40)
CURVES = {
    "basic": {"kind": "basic"},
    "long": {"kind": "long"},
    "ground": {"kind": "uplink"},
    "long, ±100 kHz": {"kind": "long", "max_offset_hz": 100e3},
}


def main():
    chosen = options(__doc__, count=2000, plot="")
    channel, commands = reference_channel(), decoders(chosen.peer)
    false = dict.fromkeys(commands, 0)

    def shares(count, **settings):
        with scratch_capture() as capture:
            channel.make(capture, count=count, seed=chosen.seed, **settings)
            for name, command in commands.items():
                right, sent, wrong = channel.score(capture, lines_from(command(capture)))
                false[name] += wrong
                yield right / sent

    curves = {}
    row("Bursts", "Decoder", "90% at", *LEVELS)
    for label, settings in CURVES.items():
        count = chosen.count // 5 if settings["kind"] == "uplink" else chosen.count
        points = [list(shares(count, ebn0=level, **settings)) for level in LEVELS]
        for name, curve in zip(commands, zip(*points, strict=True), strict=True):
            curves[label, name] = curve
            percents = (f"{100 * share:.4g}" for share in curve)
            row(label, name, decibels(level_for(0.9, LEVELS, curve)), *percents)

    row("First burst", "Second", *commands)
    for ebn0, overlap_db in (12, 10), (22, -10), (6, 10), (12, 6), (12, 3), (12, 25), (35, -25):
        both = shares(chosen.count, kind="long", ebn0=ebn0, overlap_db=overlap_db)
        row(f"{ebn0} dB", f"{overlap_db:+} dB", *(f"{share:.1%}" for share in both))
    print("False or doubled frames:", false)
    if chosen.plot:
        plot(curves, chosen.plot)


def plot(curves, path):
    import pyqtgraph as pg

    pg.mkQApp()
    pg.setConfigOptions(background="w", foreground="k", antialias=True)
    chart = pg.PlotWidget(labels={"left": "Bursts decoded (%)", "bottom": "Eb/N0 (dB)"})
    chart.addLegend(offset=(190, -40), labelTextColor="k")
    chart.showGrid(True, True, 0.15)
    colours = dict(zip(CURVES, ("#1b9e77", "#1f62c4", "#d95f02", "#9467bd"), strict=True))
    for (label, name), curve in curves.items():
        pen = pg.mkPen(colours[label], width=2, dash=None if name == "uatdisplay" else [3, 2])
        chart.plot(LEVELS, [100 * share for share in curve], pen=pen, name=f"{name}, {label}")
    chart.setRange(xRange=(0, 14), yRange=(0, 100))
    chart.resize(820, 420)
    chart.grab().save(path)


if __name__ == "__main__":
    main()
