"""A live source, read on a thread so that a test can wait for what it expects."""

import threading
import time

from uatdisplay.events import Health, Heard
from uatdisplay.sources.opening import open_sources
from uatdisplay.sources.source import Options


def eventually(condition, explain=lambda: ""):
    """The limit is for a test that would hang, and no measure of speed."""
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline, explain()
        time.sleep(0.01)
    return result


class Listener:
    def __init__(self, *names, **options):
        self.source = open_sources(names, Options(patient=True, **options))
        self.events, self._mark = [], 0
        self._thread = threading.Thread(target=self._read, daemon=True)
        self._thread.start()

    def _read(self):
        for event in self.source.events:
            self.events.append(event)

    def all(self, kind):
        return [event for event in self.events[:] if isinstance(event, kind)]

    def next(self, kind, **values):
        """The first such event after the one that was last waited for."""

        def found():
            for i, event in enumerate(self.events[self._mark :], self._mark):
                if isinstance(event, kind) and all(
                    getattr(event, k) == v for k, v in values.items()
                ):
                    self._mark = i + 1
                    return event
            return None

        return eventually(found, lambda: self.all(Health))

    def hears(self, payloads):
        mark = len(self.events)
        eventually(
            lambda: (
                {*payloads} <= {e.frame.payload for e in self.events[mark:] if type(e) is Heard}
            ),
            lambda: self.all(Health),
        )

    def close(self):
        self.source.close()
        self._thread.join(20)
