"""Grids, as blocks of 128 bins (GDL 90 specification §5.1; SRT-047 §D.2).

Blocks are numbered east from Greenwich in rings of 450, and the rings away from the equator. A
block at a coarser scale starts at the same north-west corner, and reaches further south and east.
It is sent either as runs of equal bins, or as one bit in a map of empty blocks.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from decoder.fields import FLAG, Layout
from decoder.fisb.products import Block, Product, Stamp

BINS = 128
REFERENCE = Layout.packed(("has_runs", 1, FLAG), ("variant", 3), ("number", 20))
_RING, _CIRCLE_MIN = 450, 21_600
_SCALES = (1, 5, 9)
_LONG_RUN = 14
_LONGEST_MAP = 4 + 8 * 15


def _short_runs(value_bits: int) -> Callable[[bytes], bytes]:
    runs = [bytes([byte % (1 << value_bits)]) * ((byte >> value_bits) + 1) for byte in range(256)]
    return lambda data: b"".join(map(runs.__getitem__, data))


_radar_runs, _nibble_runs = _short_runs(3), _short_runs(4)


def _lightning_runs(data: bytes) -> bytes:
    # Stations have been known to send an empty block as the radar would.
    return bytes(BINS) if data == b"\xf8" * 4 else _nibble_runs(data)


def _mixed_runs(data: bytes) -> bytes:
    bins, rest = b"", iter(data)
    for byte in rest:
        length = next(rest, BINS) if byte >> 4 == _LONG_RUN else byte >> 4
        bins += bytes([byte & 15]) * (length + 1)
    return bins


def _byte_runs(data: bytes) -> bytes:
    if len(data) % 2:
        raise ValueError("its last run is cut short")
    return b"".join(data[i + 1 : i + 2] * (data[i] + 1) for i in range(0, len(data), 2))


def _short_run(value_bits: int) -> Callable[[int, int], bytes]:
    def run(value: int, length: int) -> bytes:
        if value >> value_bits:
            raise ValueError(f"a bin of {value} does not fit in {value_bits} bits")
        longest = 256 >> value_bits
        lengths = (min(longest, length - done) for done in range(0, length, longest))
        return bytes((n - 1) << value_bits | value for n in lengths)

    return run


def _mixed_run(value: int, length: int) -> bytes:
    if length <= _LONG_RUN:
        return _short_run(4)(value, length)
    return _short_run(4)(value, _LONG_RUN + 1) + bytes([length - 1])


def _byte_run(value: int, length: int) -> bytes:
    return bytes([length - 1, value])


class Grid(NamedTuple):
    read_runs: Callable[[bytes], bytes]
    write_run: Callable[[int, int], bytes]
    altitudes_ft: range | None = None  # if so, `variant` is one of these, not hemisphere and scale
    empty: bytes = bytes(BINS)


_LOW_FT, _HIGH_FT = range(2000, 18_000, 2000), range(18_000, 26_000, 2000)
GRIDS = {
    Product.REGIONAL_RADAR: Grid(_radar_runs, _short_run(3)),
    Product.CONUS_RADAR: Grid(_radar_runs, _short_run(3), empty=b"\1" * BINS),  # 0 is no data
    Product.LIGHTNING: Grid(_lightning_runs, _short_run(4)),
    Product.CLOUD_TOPS: Grid(_mixed_runs, _mixed_run),
    Product.TURBULENCE_LOW: Grid(_mixed_runs, _mixed_run, _LOW_FT),
    Product.TURBULENCE_HIGH: Grid(_mixed_runs, _mixed_run, _HIGH_FT),
    Product.ICING_LOW: Grid(_byte_runs, _byte_run, _LOW_FT),
    Product.ICING_HIGH: Grid(_byte_runs, _byte_run, _HIGH_FT),
}


def read(product: Product, stamp: Stamp, data: bytes) -> list[Block]:
    grid = GRIDS[product]
    values, data = REFERENCE.take(data)
    variant, (ring, column) = values["variant"], divmod(values["number"], _RING)
    try:
        altitude_ft = grid.altitudes_ft[variant] if grid.altitudes_ft else None
        southern, scale = (0, 5) if grid.altitudes_ft else (variant >> 2, _SCALES[variant & 3])
    except IndexError:
        raise ValueError("its scale or altitude is a reserved one") from None
    if ring >= 1350:
        raise ValueError("its block is beyond the pole")
    north_min = -4 * ring if southern else 4 * ring + 4
    west_min = 48 * (column & ~1 if ring >= 900 else column)

    bins = grid.read_runs(data) if values["has_runs"] else grid.empty
    if len(bins) != BINS:
        raise ValueError(f"its runs make {len(bins)} bins, not {BINS}")
    blocks = [Block(product, stamp, north_min, west_min, scale, bins, altitude_ft)]
    if not values["has_runs"]:
        step = blocks[0].width_min
        edges = ((west_min + i * step) % _CIRCLE_MIN for i in _empty_neighbours(data))
        blocks += [Block(product, stamp, north_min, w, scale, bins, altitude_ft) for w in edges]
    return blocks


def _empty_neighbours(data: bytes) -> list[int]:
    """How many blocks to the east each lies. The map opens with its length, low bits first."""
    if not data or len(data) <= data[0] & 15:
        raise ValueError("its map of empty blocks is cut short")
    bits = int.from_bytes(data[: 1 + (data[0] & 15)], "little") >> 4
    return [i + 1 for i in range(bits.bit_length()) if bits >> i & 1]


def write(blocks: Iterable[Block]) -> Iterator[tuple[Block, bytes]]:
    """Each payload, with the block that it starts at. Empty blocks in a row share one."""
    for _, group in itertools.groupby(blocks, lambda block: replace(block, west_min=0)):
        alike = list(group)
        if alike[0].bins != GRIDS[alike[0].product].empty:
            yield from ((block, _with_runs(block)) for block in alike)
            continue
        while alike:
            first, bits = alike.pop(0), 0
            while alike and (steps := _steps_east(first, alike[0])):
                bits |= 1 << (steps + 3)
                alike.pop(0)
            more = max(bits.bit_length() - 1, 0) // 8
            yield first, _reference(first, False) + (bits | more).to_bytes(1 + more, "little")


def _steps_east(first: Block, other: Block) -> int:
    """0 if no map of empty blocks from the first can hold the other."""
    steps, rest = divmod((other.west_min - first.west_min) % _CIRCLE_MIN, first.width_min)
    return steps if not rest and steps <= _LONGEST_MAP else 0


def _with_runs(block: Block) -> bytes:
    if len(block.bins) != BINS:
        raise ValueError(f"a block has {BINS} bins")
    run = GRIDS[block.product].write_run
    runs = (run(value, len(list(same))) for value, same in itertools.groupby(block.bins))
    return _reference(block, True) + b"".join(runs)


def _reference(block: Block, has_runs: bool) -> bytes:
    if block.north_min % 4 or block.west_min % (block.width_min // block.scale):
        raise ValueError("no block has this corner")
    southern, altitudes_ft = block.north_min <= 0, GRIDS[block.product].altitudes_ft
    ring = -block.north_min // 4 if southern else block.north_min // 4 - 1
    if altitudes_ft is None:
        variant = southern << 2 | _SCALES.index(block.scale)
    elif southern or block.scale != 5:
        raise ValueError("icing and turbulence are sent at scale 5, north of the equator")
    else:
        variant = altitudes_ft.index(block.altitude_ft or 0)
    number = _RING * ring + block.west_min // 48
    return REFERENCE.pack(has_runs=has_runs, variant=variant, number=number)
