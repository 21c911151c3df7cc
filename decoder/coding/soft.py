"""Soft decoding of a block, and the test that keeps false frames out.

Each received bit comes with a confidence: the log of the odds that it is right. Together they
give every possible word a probability, and a word's *surprise* is minus the log of that. At
most e^S words can have a surprise below S, whatever the confidences are, and a wrong word passes
P parity checks once in 2^P. So accepting only S < (P - MARGIN_BITS) ln 2 lets a wrong word
through at most once in 2^MARGIN_BITS blocks, however hard the search has tried.
"""

import math

import numpy as np

from decoder.arrays import Bits, Floats, Words
from decoder.coding.reed_solomon import EXP, FIRST_ROOT, LOG
from decoder.jit import kernel

MARGIN_BITS = 32
CHECK_WORDS = 3  # of 64 bits: room for 20 bytes of parity
MAX_CONFIDENCE = 9.0  # interference makes no bit surer than this
_SORT_LEVELS = 512
_PAIRED_GUESSES = 192


def parity_checks(block_bytes: int, parity_bytes: int) -> Words:
    """The code as binary checks: column i is the syndrome of an error in bit i alone."""
    degree = np.repeat(np.arange(block_bytes)[::-1], 8)[:, None]
    value = LOG[np.tile(0x80 >> np.arange(8), block_bytes)][:, None]
    syndromes = np.zeros((8 * block_bytes, 8 * CHECK_WORDS), np.uint8)
    roots = FIRST_ROOT + np.arange(parity_bytes)
    syndromes[:, :parity_bytes] = EXP[(value + degree * roots) % 255]
    return np.ascontiguousarray(syndromes.view(np.uint64).T)


@kernel
def cost_of(confidence: float) -> float:
    """The surprise that changing one bit adds."""
    return min(confidence, MAX_CONFIDENCE)


@kernel
def allowance(confidence: Floats, parity_bytes: int) -> float:
    """How much the changes to a block may cost. Below zero, nothing can be accepted."""
    unchanged = np.float32(0)
    for i in range(len(confidence)):
        # Just above ln(1 + e^-x), so on the safe side, and it vectorises.
        x = min(confidence[i], np.float32(MAX_CONFIDENCE))
        series = np.float32(0.21) + x * (np.float32(0.17) + x * x * np.float32(0.01))
        unchanged += np.float32(1) / (np.float32(1.44) + x * (np.float32(1.03) + x * series))
    return float((8 * parity_bytes - MARGIN_BITS) * math.log(2) - unchanged)


@kernel
def _ones(word: np.uint64) -> int:
    """Written as the idiom that compilers turn into one instruction."""
    word = word - ((word >> np.uint64(1)) & np.uint64(0x5555555555555555))
    pairs = np.uint64(0x3333333333333333)
    word = (word & pairs) + ((word >> np.uint64(2)) & pairs)
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return int(np.int64((word * np.uint64(0x0101010101010101)) >> np.uint64(56)))


@kernel
def _least_sure_first(confidence: Floats) -> np.ndarray:
    """A stable counting sort, so the bits of one error event stay side by side."""
    levels = np.empty(len(confidence), np.int64)
    starts = np.zeros(_SORT_LEVELS + 1, np.int64)
    for i in range(len(confidence)):
        levels[i] = int(confidence[i] / (confidence[i] + 8) * (_SORT_LEVELS - 1))
        starts[levels[i] + 1] += 1
    for level in range(_SORT_LEVELS):
        starts[level + 1] += starts[level]
    order = np.empty(len(confidence), np.int64)
    for i in range(len(confidence)):
        order[starts[levels[i]]] = i
        starts[levels[i]] += 1
    return order


@kernel
def _eliminate(matrix: Words, checks: int) -> np.ndarray:
    """Gauss-Jordan from the left. Returns, for each check, the column that now answers for it."""
    pivots = np.full(64 * CHECK_WORDS, -1, np.int64)
    used = np.zeros(CHECK_WORDS, np.uint64)
    masks = np.empty(matrix.shape[1], np.uint64)
    for column in range(matrix.shape[1] - 1):
        word = 0
        while word < CHECK_WORDS and matrix[word, column] & ~used[word] == 0:
            word += 1
        if word == CHECK_WORDS:
            continue
        free = matrix[word, column] & ~used[word]
        bit = free & (~free + np.uint64(1))
        used[word] |= bit
        pivots[64 * word + _ones(bit - np.uint64(1))] = column

        tested = matrix[word, column:]
        for j in range(len(tested)):
            masks[j] = ~np.uint64(0) if tested[j] & bit else np.uint64(0)
        for w in range(CHECK_WORDS):
            row = matrix[w, column:]
            change = row[0] & ~bit if w == word else row[0]
            if change:
                for j in range(len(row)):
                    row[j] ^= change & masks[j]
        checks -= 1
        if checks == 0:
            break
    return pivots


@kernel
def _guesses(matrix: Words, pivots: np.ndarray, order: np.ndarray) -> tuple[Words, np.ndarray]:
    """Likely errors among the trusted bits, likeliest first: none, one bit, or two neighbours.

    Returns what each does to the syndrome, and its two columns (-1 for none).
    """
    trusted = np.ones(len(order), np.bool_)
    for column in pivots:
        if column >= 0:
            trusted[column] = False
    effects = np.zeros((CHECK_WORDS, 2 * len(order)), np.uint64)
    columns = np.full((2 * len(order), 2), -1, np.int64)
    count = 1
    for first in range(len(order)):
        for second in (first, first - 1):
            if second < 0 or not (trusted[first] and trusted[second]):
                continue
            if second != first and abs(order[first] - order[second]) > 3:
                continue
            columns[count, 0], columns[count, 1] = first, -1 if second == first else second
            for w in range(CHECK_WORDS):
                effects[w, count] = matrix[w, first]
                if second != first:
                    effects[w, count] ^= matrix[w, second]
            count += 1
    return effects, columns[:count]


@kernel
def search(bits: Bits, confidence: Floats, checks: Words, parity_bytes: int, budget: float) -> bool:
    """Ordered-statistics decoding: change `bits` into a codeword that costs at most `budget`.

    The least sure bits, one for each check, are solved for from the rest. That succeeds if the
    rest hold no error, so up to two guessed errors among the rest are tried as well.
    """
    n = len(bits)
    order = _least_sure_first(confidence)
    matrix = np.zeros((CHECK_WORDS, n + 1), np.uint64)  # the last column is the syndrome
    for w in range(CHECK_WORDS):
        for column in range(n):
            matrix[w, column] = checks[w, order[column]]
            matrix[w, n] ^= checks[w, column] * np.uint64(bits[column])
    pivots = _eliminate(matrix, 8 * parity_bytes)
    effects, columns = _guesses(matrix, pivots, order)

    few = 8 * parity_bytes * 0.3  # a wrong guess changes about half of the solved bits
    flips = np.zeros(n, np.uint8)
    for a in range(min(len(columns), _PAIRED_GUESSES)):
        s0, s1 = matrix[0, n] ^ effects[0, a], matrix[1, n] ^ effects[1, a]
        s2 = matrix[2, n] ^ effects[2, a]
        for b in range(a if a else len(columns)):
            left = (s0 ^ effects[0, b], s1 ^ effects[1, b], s2 ^ effects[2, b])
            if _ones(left[0]) + _ones(left[1]) + _ones(left[2]) > few:
                continue
            flips[:] = 0
            for check in range(len(pivots)):
                if left[check // 64] >> np.uint64(check % 64) & np.uint64(1):
                    flips[order[pivots[check]]] = 1
            for column in (columns[a, 0], columns[a, 1], columns[b, 0], columns[b, 1]):
                if column >= 0:
                    flips[order[column]] ^= 1
            cost = 0.0
            for i in range(n):
                cost += flips[i] * cost_of(confidence[i])
            if cost <= budget:
                for i in range(n):
                    bits[i] ^= flips[i]
                return True
    return False
