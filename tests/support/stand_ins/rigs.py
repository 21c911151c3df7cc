"""Every kind of live source, each with something to say."""

import json

from tests.support.logs import SALEM, adsb, heartbeat, line
from tests.support.stand_ins.iiod import Iiod
from tests.support.stand_ins.port import Port
from tests.support.stand_ins.rtl import RtlSdr, RtlTcp
from tests.support.stand_ins.server import Talker
from uatdisplay.formats.gdl90.framing import frame

TPV = {"class": "TPV", "mode": 3, "lat": 47.5, "lon": -122.3}


def gdl90(turn):
    return heartbeat(turn // 10) + frame(SALEM)


def _served(scheme, say):
    server = Talker(say)
    server.source = f"{scheme}://127.0.0.1:{server.port}"
    return server


RIGS = {
    "pluto": lambda *_: Iiod(),
    "rtl_tcp": lambda *_: RtlTcp(),
    "rtl_sdr": lambda folder, monkeypatch: RtlSdr(folder / "bin", monkeypatch),
    "serial": lambda folder, _: Port(folder / "tty", 115_200, gdl90),
    "gdl90": lambda *_: _served("tcp", gdl90),
    "dump978": lambda *_: _served("tcp", lambda turn: f"{line(adsb(second=turn))}\n".encode()),
    "gpsd": lambda *_: _served("gpsd", lambda _: f"{json.dumps(TPV)}\n".encode()),
}
