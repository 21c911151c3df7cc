"""DLAC, the six-bit alphabet of FIS-B text.

Base64 also cuts bytes into sixes, so it does the unpacking, and a table does the rest.
"""

import re
import string
from base64 import b64decode, b64encode

RECORD_SEPARATOR = "\x1e"
_END, _FILLER = "\x03", "\x1a"
_ALPHABET = (
    f"{_END}{string.ascii_uppercase}{_FILLER}\t{RECORD_SEPARATOR}\n|"
    " !\"#$%&'()*+,-./0123456789:;<=>?"
)
_BASE64 = f"{string.ascii_uppercase}{string.ascii_lowercase}{string.digits}+/".encode()
_TO_TEXT = bytes.maketrans(_BASE64, _ALPHABET.encode())
_FROM_TEXT = bytes.maketrans(_ALPHABET.encode(), _BASE64)
_TAB = re.compile("\t(.?)", re.DOTALL)  # the code after a tab is a number of spaces


def decode(data: bytes) -> str:
    text = b64encode(data)[: 8 * len(data) // 6].translate(_TO_TEXT).decode()
    text = _TAB.sub(lambda tab: " " * _ALPHABET.index(tab[1]), text)
    return text.partition(_END)[0].replace(_FILLER, "")


def decode_records(data: bytes) -> list[str]:
    records = decode(data).split(RECORD_SEPARATOR)
    if records[-1] and data.endswith(b"\0\0"):
        # Some receivers blank the last two bytes of an uplink, which can turn a 5 into a 0.
        return decode(data[:-2]).split(RECORD_SEPARATOR)
    return records


def encode(text: str) -> bytes:
    if strays := set(text) - (set(_ALPHABET) - {_END, _FILLER, "\t"}):
        raise ValueError(f"DLAC has no {''.join(sorted(strays))!r}")
    padded = text + _END * (-len(text) % 4)
    return b64decode(padded.encode().translate(_FROM_TEXT))[: -(-6 * len(text) // 8)]
