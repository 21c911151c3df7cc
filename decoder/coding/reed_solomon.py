"""Shortened Reed-Solomon codes over GF(256): polynomial 0x187, first root 2^120, parity last."""

import numpy as np

from decoder.arrays import Bytes
from decoder.jit import kernel

FIRST_ROOT = 120
MAX_PARITY = 20


def _powers() -> list[int]:
    powers = [1]
    for _ in range(254):
        doubled = powers[-1] << 1
        powers.append(doubled ^ 0x187 if doubled & 0x100 else doubled)
    return powers


# The logarithm of zero points into a run of zeros, so that multiplying needs no branch.
EXP = np.array(_powers() * 2 + [0] * 511, np.uint8)
LOG = np.array([510, *np.argsort(_powers())], np.uint16)
_TIMES_ROOT = EXP[LOG + FIRST_ROOT + np.arange(MAX_PARITY)[:, None]]


@kernel
def _multiply(a: int, b: int) -> int:
    return int(EXP[LOG[a] + LOG[b]])


@kernel
def _evaluate(polynomial: Bytes, terms: int, log_x: int) -> int:
    """The lowest coefficient comes first."""
    total, power = np.uint8(0), 0
    for i in range(terms):
        total ^= EXP[LOG[polynomial[i]] + power]
        power += log_x - (255 if power + log_x >= 255 else 0)
    return int(total)


@kernel
def parity_of(data: Bytes, parity_bytes: int) -> Bytes:
    generator = np.zeros(parity_bytes + 1, np.uint8)
    generator[0] = 1
    for root in range(parity_bytes):
        for i in range(root + 1, 0, -1):
            generator[i] ^= _TIMES_ROOT[root, generator[i - 1]]

    remainder = np.zeros(parity_bytes + 1, np.uint8)
    for byte in data:
        feedback = byte ^ remainder[0]
        for i in range(parity_bytes):
            remainder[i] = remainder[i + 1] ^ _multiply(feedback, generator[i + 1])
    return remainder[:parity_bytes]


@kernel
def _error_locator(syndromes: Bytes) -> tuple[Bytes, int]:
    """Berlekamp-Massey: the polynomial whose roots place the errors, and their number."""
    size = len(syndromes) + 1
    locator, previous = np.zeros(size, np.uint8), np.zeros(size, np.uint8)
    locator[0] = previous[0] = 1
    errors, gap, last_discrepancy = 0, 1, 1
    for step in range(len(syndromes)):
        discrepancy = 0
        for i in range(errors + 1):
            discrepancy ^= _multiply(locator[i], syndromes[step - i])
        if discrepancy == 0:
            gap += 1
            continue
        before = locator.copy()
        ratio = EXP[LOG[discrepancy] + 255 - LOG[last_discrepancy]]
        for i in range(size - gap):
            locator[i + gap] ^= _multiply(ratio, previous[i])
        if 2 * errors <= step:
            errors, previous, last_discrepancy, gap = step + 1 - errors, before, discrepancy, 1
        else:
            gap += 1
    return locator, errors


@kernel
def correct(block: Bytes, parity_bytes: int) -> bool:
    """Correct up to half as many bytes as there is parity, in place. If not, change nothing."""
    syndromes = np.zeros(parity_bytes, np.uint8)
    for byte in block:
        for j in range(parity_bytes):
            syndromes[j] = _TIMES_ROOT[j, syndromes[j]] ^ byte
    locator, errors = _error_locator(syndromes)
    if errors == 0 or 2 * errors > parity_bytes:
        return errors == 0

    # Only the bytes that were sent are searched, so a root in the padding is a failure.
    degrees = np.empty(errors, np.int64)
    found = 0
    for degree in range(len(block)):
        if found < errors and _evaluate(locator, errors + 1, (255 - degree) % 255) == 0:
            degrees[found] = degree
            found += 1
    if found < errors:
        return False

    # Forney's formula gives the error values.
    evaluator, slope = np.zeros(errors, np.uint8), np.zeros(errors, np.uint8)
    for i in range(errors):
        slope[i] = locator[i + 1] if i % 2 == 0 else 0
        for j in range(i + 1):
            evaluator[i] ^= _multiply(locator[j], syndromes[i - j])
    for found_degree in degrees:
        degree = int(found_degree)
        inverse = (255 - degree) % 255
        top = int(LOG[_evaluate(evaluator, errors, inverse)]) + inverse * (FIRST_ROOT - 1)
        bottom = int(LOG[_evaluate(slope, errors, inverse)])
        block[len(block) - 1 - degree] ^= EXP[(top + 255 - bottom) % 255]
    return True
