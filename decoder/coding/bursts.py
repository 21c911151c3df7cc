"""From a payload to the bytes after the sync word, and back: blocks, parity and interleaving."""

from functools import cache
from typing import NamedTuple

import numpy as np

from decoder.arrays import Bits, Bytes, Floats, Words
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
        8 * block_bytes * burst.blocks,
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
def _pack(bits: Bits) -> Bytes:
    packed = np.empty(len(bits) // 8, np.uint8)
    for i in range(len(packed)):
        byte = 0
        for j in range(8):
            byte = byte << 1 | bits[8 * i + j]
        packed[i] = byte
    return packed


@kernel
def _decode_block(code: Code, bits: Bits, confidence: Floats, deep: bool, word: Bytes) -> int:
    """Fill `word` with a codeword that passes the surprise test. Returns corrections, or -1."""
    budget = soft.allowance(confidence, code.parity_bytes)
    if budget < 0:
        return -1
    heard = _pack(bits)
    found = heard.copy()
    cost = budget + 1
    if reed_solomon.correct(found, code.parity_bytes):
        cost = 0.0
        for i in range(len(found)):
            for j in range(8 if found[i] != heard[i] else 0):
                if (found[i] ^ heard[i]) << j & 0x80:
                    cost += soft.cost_of(confidence[8 * i + j])
    if cost > budget:
        if not (deep and soft.search(bits, confidence, code.checks, code.parity_bytes, budget)):
            return -1
        found = _pack(bits)
    corrections = 0
    for i in range(len(found)):
        word[i] = found[i]
        corrections += found[i] != heard[i]
    return corrections


@kernel
def decode(code: Code, bits: Bits, confidence: Floats, deep: bool, payload: Bytes) -> int:
    """Decode the bits after the sync word into `payload`. Returns corrections, or -1.

    On success `bits` are corrected too. `deep` allows the slow search where algebra fails.
    """
    block_bytes = code.data_bytes + code.parity_bytes
    words = np.empty((code.blocks, block_bytes), np.uint8)
    block_bits = np.empty(8 * block_bytes, np.uint8)
    block_confidence = np.empty(8 * block_bytes, np.float32)
    total = 0
    for block in range(code.blocks):
        for i in range(block_bytes):
            sent = np.uint64(8 * (i * code.blocks + block))
            for j in range(8):
                block_bits[8 * i + j] = bits[sent + np.uint64(j)]
                block_confidence[8 * i + j] = confidence[sent + np.uint64(j)]
        corrections = _decode_block(code, block_bits, block_confidence, deep, words[block])
        if corrections < 0:
            return -1
        total += corrections
        for i in range(code.data_bytes):
            payload[block * code.data_bytes + i] = words[block, i]
    if not _is_sendable(code, payload[: code.blocks * code.data_bytes]):
        return -1
    for block in range(code.blocks if total else 0):
        for i in range(block_bytes):
            for j in range(8):
                bits[8 * (i * code.blocks + block) + j] = words[block, i] >> (7 - j) & 1
    return total
