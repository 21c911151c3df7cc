"""Messages between flag bytes, with escapes and a CRC (§2.2)."""

from binascii import crc_hqx
from collections.abc import Iterable, Iterator

FLAG = b"\x7e"
_ESCAPE = b"\x7d"
_LONGEST_FRAME = 4096  # an uplink with every byte escaped takes under 900


def crc(message: bytes) -> int:
    """CRC-CCITT's polynomial, but without the usual 16 zero bits after the message."""
    return crc_hqx(message[:-2], 0) ^ int.from_bytes(message[-2:])


def frame(message: bytes) -> bytes:
    body = message + crc(message).to_bytes(2, "little")
    return FLAG + body.replace(_ESCAPE, b"\x7d\x5d").replace(FLAG, b"\x7d\x5e") + FLAG


def messages(chunks: Iterable[bytes]) -> Iterator[bytes | None]:
    """Each message in a stream that is cut anywhere, or None for one that is damaged."""
    partial = b""
    for chunk in chunks:
        *whole, partial = (partial + chunk).split(FLAG)
        yield from (_unframe(body) for body in whole if body)
        partial = partial[:_LONGEST_FRAME]
    if partial.strip():
        yield _unframe(partial)


def _unframe(body: bytes) -> bytes | None:
    plain, *escaped = body.split(_ESCAPE)
    if not all(escaped):
        return None
    plain += b"".join(bytes([part[0] ^ 0x20]) + part[1:] for part in escaped)
    message = plain[:-2]
    return message if message and crc(message) == int.from_bytes(plain[-2:], "little") else None
