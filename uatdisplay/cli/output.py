"""Lines to standard output, with a progress bar beneath them on a terminal."""

import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from uatdisplay.cli import warn

_BATCH_LINES, _BATCH_S = 256, 0.5
_PROGRESS_STEPS, _PROGRESS_AFTER_S = 1000, 0.5


class Output:
    """A write for each line is waste, unless someone is `waiting` on a live receiver."""

    def __init__(self, name: str, progress: Callable[[], float | None], waiting: bool) -> None:
        self._progress = progress
        self._batch = 1 if waiting else _BATCH_LINES
        self._lines: list[str] = []
        self._due_s = 0.0
        self._bar: Any = None
        if sys.stderr.isatty() and progress() is not None:
            from tqdm import tqdm

            self._bar = tqdm(
                desc=name,
                total=_PROGRESS_STEPS,
                delay=_PROGRESS_AFTER_S,
                leave=False,
                bar_format="{l_bar}{bar}| {remaining} left",
            )

    def put(self, lines: list[str], time_s: float) -> None:
        """Call it for every event, even one with no line, so that none waits for long."""
        self._lines += lines
        if self._lines and (time_s >= self._due_s or len(self._lines) >= self._batch):
            self._due_s = time_s + _BATCH_S
            self._write()
        if self._bar is not None:
            self._bar.update(int((self._progress() or 0) * _PROGRESS_STEPS) - self._bar.n)

    def warn(self, text: str) -> None:
        with self._bar_hidden():
            warn(text)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None
        self._write()

    def _write(self) -> None:
        text = "\n".join([*self._lines, ""])
        self._lines.clear()
        with self._bar_hidden() if sys.stdout.isatty() else nullcontext():
            print(text, end="", flush=True)

    def _bar_hidden(self) -> AbstractContextManager[object]:
        if self._bar is None or self._bar.format_dict["elapsed"] < _PROGRESS_AFTER_S:
            return nullcontext()
        hidden: AbstractContextManager[object] = self._bar.external_write_mode()
        return hidden
