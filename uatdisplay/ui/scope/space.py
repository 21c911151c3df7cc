"""Which parts of the screen are taken, so that no label covers another."""

_CELL = 3  # pixels


class Space:
    def __init__(self, width: float, height: float) -> None:
        self._width, self._height = width, height
        self._rows = [0] * (int(height) // _CELL + 1)  # a bit for each cell

    def take(self, x: float, y: float, width: float, height: float) -> None:
        rows, mask = self._cells(x, y, width, height)
        for row in rows:
            self._rows[row] |= mask

    def take_if_free(self, x: float, y: float, width: float, height: float) -> bool:
        if x < 0 or y < 0 or x + width > self._width or y + height > self._height:
            return False
        (rows, mask), taken = self._cells(x, y, width, height), self._rows
        for row in rows:
            if taken[row] & mask:
                return False
        for row in rows:
            taken[row] |= mask
        return True

    def _cells(self, x: float, y: float, width: float, height: float) -> tuple[range, int]:
        left, right = max(int(x // _CELL), 0), max(int((x + width) // _CELL) + 1, 0)
        rows = range(max(int(y // _CELL), 0), min(int((y + height) // _CELL) + 1, len(self._rows)))
        return rows, (1 << right) - (1 << left)
