"""A situation as bytes, and back. They are only a cache, good for one version of the code.

Recordings are passed around, so thawing builds nothing but the situation's own plain classes.
"""

import hashlib
import io
import logging
import pickle
import sys
import zlib
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

import decoder
import uatdisplay
from decoder.fisb import Bulletin
from uatdisplay.situation.situation import Situation
from uatdisplay.situation.weather.grids import Mosaic
from uatdisplay.situation.weather.postings import Area
from uatdisplay.situation.weather.reports import Report

_SHARED = (Mosaic, Report, Bulletin, Area)  # large, unchanging, and in many checkpoints
_OURS = ("uatdisplay.situation.", "uatdisplay.events.", "decoder.position.", "decoder.adsb.",
         "decoder.fisb.", "decoder.link.", "decoder.timing.")  # fmt: skip
_PLAIN = {
    ("builtins", "complex"), ("builtins", "list"), ("builtins", "range"), ("datetime", "date"),
    *(("collections", name) for name in ("Counter", "OrderedDict", "defaultdict", "deque")),
}  # fmt: skip
_LARGEST = 64 << 20


@cache
def code_version() -> str:
    digest = hashlib.sha256(f"{version('uatdisplay')} {sys.version_info[:2]}".encode())
    application = Path(uatdisplay.__file__).parent
    folders = Path(decoder.__file__).parent, application / "situation", application / "recording"
    paths = (*application.glob("*.py"), *(path for f in folders for path in f.rglob("*.py")))
    for path in sorted(paths):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _piece(key: bytes) -> object:
    raise AssertionError("the thawer puts its own in this one's place")


def _array(dtype: str, shape: tuple[int, ...], data: bytes) -> object:
    array = np.frombuffer(data, dtype).reshape(shape).copy()
    return array if shape else array[()]


class Freezer:
    def __init__(self, keep: Callable[[bytes, bytes], None]) -> None:
        """`keep` gets each new shared piece, after its key."""
        self._keep = keep
        self._known: dict[int, tuple[object, bytes]] = {}  # by identity

    def freeze(self, situation: Situation) -> bytes:
        earlier, self._known = self._known, {}

        def dump(root: object) -> bytes:
            class Pickler(pickle.Pickler):
                def reducer_override(self, value: Any) -> Any:
                    if isinstance(value, _SHARED) and value is not root:
                        return _piece, (key_of(value),)
                    if isinstance(value, np.ndarray | np.generic):
                        return _array, (value.dtype.str, value.shape, value.tobytes())
                    return NotImplemented

            Pickler(file := io.BytesIO(), 5).dump(root)
            return zlib.compress(file.getvalue(), 1)

        def key_of(value: object) -> bytes:
            if (known := earlier.get(id(value)) or self._known.get(id(value))) is None:
                known = value, hashlib.sha256(data := dump(value)).digest()[:16]
                self._keep(known[1], data)
            self._known[id(value)] = known
            return known[1]

        return dump(situation)


class Thawer:
    def __init__(self, fetch: Callable[[bytes], bytes]) -> None:
        self._fetch = fetch
        self._pieces: dict[bytes, object] = {}  # of the last one, since the next is often near

    def thaw(self, data: bytes) -> Situation | None:
        """None if it is damaged."""
        earlier, self._pieces = self._pieces, {}

        def piece(key: bytes) -> object:
            if key not in self._pieces:
                self._pieces[key] = earlier.get(key) or load(self._fetch(key))
            return self._pieces[key]

        class Unpickler(pickle.Unpickler):
            def find_class(self, module: str, name: str) -> Any:
                if module == __name__:
                    return {"_piece": piece, "_array": _array}[name]
                found = vars(sys.modules[module])[name]
                ours = f"{module}.".startswith(_OURS) and found.__module__ == module
                if (module, name) in _PLAIN or (ours and isinstance(found, type)):
                    return found
                raise pickle.UnpicklingError(f"{module}.{name} is no part of a situation")

        def load(packed: bytes) -> object:
            return Unpickler(io.BytesIO(zlib.decompressobj().decompress(packed, _LARGEST))).load()

        try:
            situation = load(data)
        except Exception:  # unpickling may raise anything
            logging.getLogger(__name__).debug("a checkpoint is damaged", exc_info=True)
            return None
        return situation if isinstance(situation, Situation) else None
