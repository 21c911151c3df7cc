"""An rtl_tcp server, and the rtl_sdr program."""

import json
import os
import struct
import sys
import time

from tests.support.stand_ins.antenna import Tape, sky_cu8
from tests.support.stand_ins.server import Server


class RtlTcp(Server):
    slowed_s = 0.0

    @property
    def source(self):
        return f"rtltcp://127.0.0.1:{self.port}"

    def serve(self, connection):
        connection.sendall(b"RTL0" + struct.pack(">II", 5, 29))
        commands, file = {}, connection.makefile("rb")
        while 14 not in commands and (command := file.read(5)):
            commands[command[0]] = int.from_bytes(command[1:], signed=True)
        self.commands, tape = commands, Tape(sky_cu8(commands.get(5, 0)), 2)
        while True:
            self.running.wait()
            connection.sendall(tape.take(50_001))  # so I is split from Q
            time.sleep(self.slowed_s)


_PROGRAM = """\
import json, os, pathlib, sys, time
folder = pathlib.Path(__file__).parent
with (folder / "runs").open("a") as runs:
    print(json.dumps([os.getpid(), pathlib.Path(__file__).name, *sys.argv[1:]]), file=runs)
if __file__.endswith("biast"):
    sys.exit()
serials = (folder / "serials").read_text().split()
if not serials:
    sys.exit("No supported devices found.")
print(f"Found {len(serials)} device(s):", file=sys.stderr)
for place, serial in enumerate(serials):
    print(f"  {place}:  Realtek, RTL2838UHIDIR, SN: {serial}", file=sys.stderr)
wanted = sys.argv[sys.argv.index("-d") + 1]
if wanted.isdigit() and int(wanted) < len(serials):
    place = int(wanted)
elif wanted in serials:
    place = serials.index(wanted)
else:
    sys.exit("No matching devices found.")
print(f"\\nUsing device {place}: Generic RTL2832U OEM", file=sys.stderr)
if (folder / "refusal").exists():
    sys.exit((folder / "refusal").read_text())
print("Reading samples in async mode...", file=sys.stderr, flush=True)
data, began_s, sent = (folder / "sky").read_bytes(), time.monotonic(), 0
while serials[place] in (folder / "serials").read_text().split():
    piece = b"" if (folder / "stall").exists() else data[sent % len(data) :][:50_001]
    sent += sys.stdout.buffer.write(piece)
    time.sleep(max(began_s + sent / 4_166_668 - time.monotonic(), 0.002))
sys.exit("Library error -5, exiting...")
"""


class RtlSdr:
    """It chooses a dongle, and words its output, as librtlsdr's program does."""

    source = "rtlsdr"

    def __init__(self, folder, monkeypatch, serials="00000978"):
        self.folder, self.serials, self.running = folder, serials, self
        folder.mkdir()
        (folder / "sky").write_bytes(sky_cu8())
        for name in ("rtl_sdr", "rtl_biast"):
            (folder / name).write_text(f"#!{sys.executable}\n{_PROGRAM}")
            (folder / name).chmod(0o755)
        monkeypatch.setenv("PATH", str(folder))  # and nothing else, so never the real one
        self.plug_in()

    def plug_in(self):
        (self.folder / "new").write_text(self.serials)
        (self.folder / "new").replace(self.folder / "serials")

    def unplug(self):
        (self.folder / "serials").write_text("")

    def hang_up(self):
        os.kill(self.runs[-1][0], 9)

    def clear(self):
        (self.folder / "stall").touch()

    def set(self):
        (self.folder / "stall").unlink()

    @property
    def runs(self):
        return [json.loads(line) for line in (self.folder / "runs").read_text().splitlines()]

    def close(self):
        pass
