"""A table of plain text. A row's words are made only when it is on the screen."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from uatdisplay.ui.theme import Theme
from uatdisplay.ui.widgets import ROOT, Index, scroll_by_finger

Words = Callable[[Any], tuple[Sequence[str], str]]  # a row's cells, and the role of its colour

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_ROW_PIXELS = 32


def plain_table(table: QTableView, widths: Sequence[int], row_pixels: int) -> None:
    """A width of 0 takes what is left."""
    table.setShowGrid(False)
    table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
    table.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(row_pixels)
    header, modes = table.horizontalHeader(), QHeaderView.ResizeMode
    for i, width in enumerate(widths):
        header.setSectionResizeMode(i, modes.Fixed if width else modes.Stretch)
        header.resizeSection(i, width)
    scroll_by_finger(table)


class _Model(QAbstractTableModel):
    def __init__(self, theme: Theme, titles: Sequence[str], words: Words) -> None:
        super().__init__()
        self._theme, self._titles, self._words = theme, titles, words
        self.rows: Sequence[Any] = ()
        self.chosen: object = None
        self._made: dict[int, tuple[Sequence[str], str]] = {}

    def show_rows(self, rows: Sequence[Any], chosen: object) -> None:
        self.layoutAboutToBeChanged.emit()
        self.rows, self.chosen, self._made = rows, chosen, {}
        self.layoutChanged.emit()

    def words(self, row: int) -> tuple[Sequence[str], str]:
        if row not in self._made:
            self._made[row] = self._words(self.rows[row])
        return self._made[row]

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self._titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation is Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole:
            return self._titles[section]
        return _LEFT if role == Qt.ItemDataRole.TextAlignmentRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.words(index.row())[0][index.column()]
        if role == Qt.ItemDataRole.ForegroundRole:
            return self._theme.colour(self.words(index.row())[1])
        if role == Qt.ItemDataRole.BackgroundRole and self.rows[index.row()] is self.chosen:
            return self._theme.colour("pressed")
        return None


class Table(QTableView):
    def __init__(
        self, theme: Theme, widths: Mapping[str, int], words: Words, choose: Callable[[Any], None]
    ) -> None:
        super().__init__()
        self.setObjectName("dense")
        self.setWordWrap(False)
        self._model = _Model(theme, list(widths), words)
        self.setModel(self._model)
        plain_table(self, list(widths.values()), _ROW_PIXELS)
        self.horizontalHeader().setFixedHeight(26)
        # Rows move, so the one that counts is the one that the finger came down on.
        self._pressed: object = None
        self.pressed.connect(self._press)
        self.clicked.connect(lambda: choose(self._pressed))

    @property
    def rows(self) -> Sequence[Any]:
        return self._model.rows

    def cells(self, row: int) -> Sequence[str]:
        return self._model.words(row)[0]

    def show_rows(self, rows: Sequence[Any], chosen: object = None) -> None:
        self._model.show_rows(rows, chosen)

    def _press(self, index: QModelIndex) -> None:
        self._pressed = self.rows[index.row()]
