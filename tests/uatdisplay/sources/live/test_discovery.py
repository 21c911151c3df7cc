"""`uatdisplay devices`, on a made-up system."""

from types import SimpleNamespace

import pytest

from uatdisplay.sources.live import discovery


def plug_in(place, model, serial="", node=True):
    (folder := discovery.SYSTEM / f"sys/bus/usb/devices/1-{place}").mkdir(parents=True)
    values = zip(("idVendor", "idProduct"), model.split(":"), strict=True)
    for name, value in (*values, ("serial", serial), ("busnum", 1), ("devnum", place)):
        (folder / name).write_text(f"{value}\n")
    (nodes := discovery.SYSTEM / "dev/bus/usb/001").mkdir(parents=True, exist_ok=True)
    if node:
        (nodes / f"{place:03}").touch()


@pytest.fixture(autouse=True)
def drivers(monkeypatch):
    monkeypatch.setattr("shutil.which", lambda name: name)
    monkeypatch.setattr("ctypes.util.find_library", lambda name: name)


def test_it_lists_each_as_a_source_with_what_is_missing(run, monkeypatch, tmp_path):
    plug_in(2, "0bda:2838", "stx:978")
    plug_in(3, "0456:b673", node=False)
    plug_in(4, "0403:7028")
    plug_in(5, "046d:c077")
    (port := tmp_path / "ttyACM0").touch()
    (names := discovery.SYSTEM / "dev/serial/by-id").mkdir(parents=True)
    (names / "gps").symlink_to(port)
    gps = SimpleNamespace(device=str(port), vid=0x1546, pid=0x1A8, product=None)
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: [gps])
    status, lines, _ = run("devices")
    rows = [" ".join(line.split()).split(";")[0] for line in lines]
    assert (status, rows) == (
        0,
        [
            "rtlsdr:stx:978 RTL-SDR: ready",
            "pluto:usb: ADALM-Pluto: no permission",
            "serial: Stratux UATRadio: it has no port",
            f"serial:{names}/gps u-blox GPS: ready",
        ],
    )


def test_with_nothing_there_it_says_so_and_names_missing_drivers(run, monkeypatch):
    monkeypatch.setattr("shutil.which", lambda name: None)
    status, (first, *_, last), _ = run("devices")
    assert status == 0 and "No radio" in first and "apt install rtl-sdr" in last
