"""A serial device on a pseudo-terminal. At the wrong speed it gives noise, as a real one does."""

import contextlib
import os
import random
import threading
import time

import pytest

termios = pytest.importorskip("termios", reason="it takes a pseudo-terminal")


def cut_anywhere(data, seed=1, longest=700):
    rng, start = random.Random(seed), 0
    while start < len(data):
        size = rng.choice([1, 2, rng.randint(1, longest)])
        yield data[start : start + size]
        start += size


class Port:
    def __init__(self, link, baud=None, say=None):
        self._link, self._baud, self.source = link, baud, f"serial:{link}"
        self.running, self._closed = threading.Event(), threading.Event()
        self.running.set()
        self._lock = threading.Lock()
        self.plug_in()
        self._talker = threading.Thread(target=self._talk, args=[say], daemon=True)
        self._talker.start()

    def plug_in(self):
        import tty

        self._ends = os.openpty()
        tty.setraw(self._ends[1])
        os.set_blocking(self._ends[0], False)
        self._link.symlink_to(os.ttyname(self._ends[1]))

    def unplug(self):
        with self._lock:
            self._link.unlink(missing_ok=True)
            ends, self._ends = self._ends, ()
            for end in ends:
                os.close(end)

    def write(self, data):
        while data and not self._closed.is_set():
            with self._lock, contextlib.suppress(BlockingIOError):
                if not self._ends:
                    return
                speed = termios.tcgetattr(self._ends[1])[4]
                if self._baud and speed != getattr(termios, f"B{self._baud}"):
                    data = bytes(random.choices(b"\0\x80\xe0\xf8\xfe\xff", k=len(data)))
                data = data[os.write(self._ends[0], data) :]
                continue
            time.sleep(0.002)

    def _talk(self, say):
        for turn in range(10**9 if say else 0):
            if self._closed.wait(0.1):
                return
            if self.running.is_set():
                self.write(say(turn))

    def close(self):
        self._closed.set()
        self._talker.join(20)
        self.unplug()
