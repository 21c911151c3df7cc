"""From a payload to the bytes after the sync word, and back: blocks, parity and interleaving."""

from functools import cache
from typing import NamedTuple

import numpy as np

from decoder.arrays import Bits, Bytes, Words
from decoder.coding import reed_solomon, soft
from decoder.jit import kernel
from decoder.link.formats import BurstFormat, Link
from decoder.link.frame import Frame, FrameKind


class Code(NamedTuple):
    """A `BurstFormat` as the kernels take it."""

    ground: bool
    data_bytes: int
    parity_bytes: int
    blocks: int
    coded_bits: int
    lowest_first_byte: int
    highest_first_byte: int
    checks: Words


@cache
def code_of(burst: BurstFormat) -> Code:
    block_bytes = burst.data_bytes + burst.parity_bytes
    return Code(
        burst.kind is FrameKind.GROUND,
        burst.data_bytes,
        burst.parity_bytes,
        burst.blocks,
        8 * burst.coded_bytes,
        burst.first_byte[0],
        burst.first_byte[-1],
        soft.parity_checks(block_bytes, burst.parity_bytes),
    )


def encode(burst: BurstFormat, payload: bytes) -> bytes:
    data = np.frombuffer(bytearray(payload), np.uint8).reshape(burst.blocks, -1)
    parity = [reed_solomon.parity_of(block, burst.parity_bytes) for block in data]
    return np.hstack([data, parity]).T.tobytes()


def correct(link: Link, kind: FrameKind, received: bytes) -> Frame | None:
    """The standard's errors-only decoder, for bytes that come without confidences.

    Bytes beyond the end of a shorter format are ignored. The standard's test vectors pass
    whatever their payload type, so checking it is left to `Link.format_of`.
    """
    for code in (code_of(burst) for burst in link.formats if burst.kind is kind):
        if 8 * len(received) < code.coded_bits:
            continue
        heard = np.frombuffer(received, np.uint8, code.coded_bits // 8).reshape(-1, code.blocks).T
        blocks = heard.copy()
        if all(reed_solomon.correct(block, code.parity_bytes) for block in blocks):
            payload = blocks[:, : code.data_bytes].tobytes()
            return Frame(kind, payload, corrections=int((blocks != heard).sum()))
    return None


@kernel
def _is_sendable(code: Code, payload: Bytes) -> bool:
    """The all-zero word is a codeword, but it is what a bare carrier decodes to."""
    if not code.lowest_first_byte <= payload[0] <= code.highest_first_byte:
        return False
    return bool(payload.any())


@kernel
def _block_doubts(code: Code, block: int, doubts: soft.Doubts) -> soft.Doubts:
    """The part of each doubt that falls in one block."""
    places = np.full(code.coded_bits, -1, np.int64)  # of each bit of the burst, in the block
    for byte in range(code.data_bytes + code.parity_bytes):
        for j in range(8):
            places[8 * (byte * code.blocks + block) + j] = 8 * byte + j

    room = len(doubts.odds) + 1
    last, odds = np.empty(room, np.int64), np.empty(room, np.float32)
    disputes = np.zeros(room, np.uint32)
    count = 0
    for i in range(len(doubts.odds)):
        dispute, bit = doubts.disputes[i], doubts.last[i]
        while dispute and bit >= 0:
            if dispute & 1 and bit < len(places) and places[bit] >= 0:
                if not disputes[count]:
                    last[count], odds[count] = places[bit], doubts.odds[i]
                disputes[count] |= 1 << (last[count] - places[bit])
            dispute, bit = dispute >> 1, bit - 1
        count += int(disputes[count] != 0)
    return soft.Doubts(last[:count], disputes[:count], odds[:count])


@kernel
def decode(code: Code, bits: Bits, doubts: soft.Doubts, payload: Bytes) -> int:
    """Decode the bits after the sync word into `payload`. Returns corrections, or -1.

    On success `bits` are corrected too, and the bytes as they came follow the payload if there is
    room. With no `doubts`, the slow search is left out.
    """
    heard = np.empty((code.blocks, code.data_bytes + code.parity_bytes), np.uint8)
    for i in range(heard.shape[1]):
        for block in range(code.blocks):
            first, byte = np.uint64(8 * (i * code.blocks + block)), 0
            for j in range(8):
                byte = byte << 1 | bits[first + np.uint64(j)]
            heard[block, i] = byte

    words = heard.copy()
    for block in range(code.blocks):
        word, parity = words[block], code.parity_bytes
        if not reed_solomon.correct(word, parity):
            if len(doubts.odds) == 0:
                return -1
            if not soft.search(word, _block_doubts(code, block, doubts), code.checks, parity):
                return -1
        for i in range(code.data_bytes):
            payload[block * code.data_bytes + i] = word[i]
    if not _is_sendable(code, payload[: code.blocks * code.data_bytes]):
        return -1

    corrections, received = 0, payload[code.blocks * code.data_bytes :]
    for block in range(code.blocks):
        for i in range(heard.shape[1]):
            if len(received) >= heard.size:
                received[i * code.blocks + block] = heard[block, i]
            if words[block, i] != heard[block, i]:
                corrections += 1
                for j in range(8):
                    bits[8 * (i * code.blocks + block) + j] = words[block, i] >> (7 - j) & 1
    return corrections
