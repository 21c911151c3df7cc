"""What is plugged in, from the system's own lists. No device is opened, and no network asked."""

import ctypes.util
import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from uatdisplay.sources.live import pluto_child, rtl, serial_port
from uatdisplay.sources.live.device import NO_PERMISSION, UDEV_CURE

SYSTEM = Path("/")
_RTL_SDR = ("0bda:2832", "0bda:2838")
_PLUTO = "0456:b673"
_PORTS = {
    "0403:7028": "Stratux UATRadio",
    "0403:74f0": "uAvionix Ping",
    "0403:74f1": "uAvionix Ping",
    **dict.fromkeys((f"1546:01a{digit}" for digit in "56789"), "u-blox GPS"),
}


class Found(NamedTuple):
    source: str
    description: str
    problem: str | None = None  # with its cure


def find() -> list[Found]:
    return [*_radios(), *_ports()]


def missing_drivers() -> dict[str, str]:
    """The cure, for each kind of radio that could not be used."""
    cures = {}
    if not shutil.which("rtl_sdr"):
        cures["RTL-SDR"] = rtl.NO_PROGRAM
    if not (ctypes.util.find_library("iio") or ctypes.util.find_library("libiio")):
        cures["ADALM-Pluto"] = pluto_child.NO_LIBRARY
    return cures


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace").strip()
    except OSError:
        return ""


def _usable(path: Path) -> bool:
    return os.access(path, os.R_OK | os.W_OK)


def _radios() -> Iterator[Found]:
    """Only Linux lists them."""
    for folder in sorted((SYSTEM / "sys/bus/usb/devices").glob("*")):
        model = f"{_text(folder / 'idVendor')}:{_text(folder / 'idProduct')}"
        bus, number = _text(folder / "busnum"), _text(folder / "devnum")
        serial, node = _text(folder / "serial"), SYSTEM / f"dev/bus/usb/{bus:0>3}/{number:0>3}"
        if model in _RTL_SDR:
            source, what = f"rtlsdr:{serial}".rstrip(":"), "RTL-SDR"
        elif model == _PLUTO:
            source, what = "pluto:usb:", "ADALM-Pluto"
        else:
            if model in _PORTS and not any(folder.glob("*/tty*")):
                yield Found("serial:", _PORTS[model], f"it has no port; {UDEV_CURE}")
            continue
        problem = missing_drivers().get(what) or (None if _usable(node) else NO_PERMISSION)
        yield Found(source, what, problem)


def _ports() -> Iterator[Found]:
    from serial.tools import list_ports

    # These names stay the same wherever and whenever it is plugged in.
    lasting = {link.resolve(): link for link in (SYSTEM / "dev/serial/by-id").glob("*")}
    for port in sorted(list_ports.comports(), key=lambda port: (port.vid is None, port.device)):
        model, path = f"{port.vid or 0:04x}:{port.pid or 0:04x}", Path(port.device)
        if model != _PLUTO:  # whose port is a console
            allowed = sys.platform == "win32" or _usable(path)
            yield Found(
                f"serial:{lasting.get(path, port.device)}",
                _PORTS.get(model) or port.product or "Serial port",
                None if allowed else serial_port.NO_PERMISSION,
            )
