"""CRC-24Q: polynomial 0x1864CFB, most significant bit first, starting from zero."""

import numpy as np

from decoder.arrays import Bytes
from decoder.jit import kernel

_POLYNOMIAL = 0x1864CFB


def _shifted(register: int, bits: int) -> int:
    for _ in range(bits):
        register = register << 1 ^ (_POLYNOMIAL if register & 0x800000 else 0)
    return register


_TABLE = np.array([_shifted(byte << 16, 8) for byte in range(256)], np.int64)


@kernel
def crc24(data: Bytes) -> int:
    """Zero for data that ends in its own CRC."""
    register = 0
    for byte in data:
        register = (register << 8 & 0xFFFFFF) ^ _TABLE[register >> 16 ^ byte]
    return register


def checks(covered_bytes: int) -> Bytes:
    """For each bit of the data and its CRC, the three bytes by which an error there shows."""
    rows, register = [], 1
    for _ in range(8 * covered_bytes):
        rows.append(list(register.to_bytes(3)))
        register = _shifted(register, 1)
    return np.array(rows[::-1], np.uint8)
