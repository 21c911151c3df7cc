"""The few kinds of control that the window is built from. Each is large enough for a finger."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractScrollArea,
    QBoxLayout,
    QComboBox,
    QLabel,
    QLineEdit,
    QPushButton,
    QScroller,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from uatdisplay.ui.state import UiState
from uatdisplay.ui.theme import Theme

TOUCH_PIXELS = 44
Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()


class Label(QLabel):
    """Always plain text, since much of what is shown came in by radio."""

    def __init__(self, text: str = "", role: str = "", name: str = "", wrap: bool = False) -> None:
        super().__init__(text)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setObjectName(name)
        self.setProperty("role", role)
        self.setProperty("tone", "")
        self.setWordWrap(wrap)

    def say(self, text: str, tone: str = "") -> None:
        self.setText(text)
        if tone != self.property("tone"):
            self.setProperty("tone", tone)
            self.style().polish(self)
            self.update()


class IconButton(QToolButton):
    def __init__(self, state: UiState, icon: str, name: str, action: Callable[[], object]) -> None:
        super().__init__()
        self._state, self._icon, self._role = state, icon, "text"
        self._drawn: tuple[str, ...] = ()
        self.setObjectName(name)
        self.setAccessibleName(name)
        self.setIconSize(QSize(24, 24))
        self.setFixedSize(48, 48)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.clicked.connect(lambda: action())
        state.changed.connect(self._redraw)
        self._redraw()

    def show_icon(self, icon: str, role: str = "text") -> None:
        self._icon, self._role = icon, role
        self._redraw()

    def _redraw(self) -> None:
        if (wanted := (self._state.theme.name, self._icon, self._role)) != self._drawn:
            self._drawn = wanted
            self.setIcon(self._state.theme.icon(self._icon, self._role))


class TextButton(QPushButton):
    def __init__(self, name: str, action: Callable[[], object], text: str | None = None) -> None:
        super().__init__(name if text is None else text)
        self.setObjectName(name)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.clicked.connect(lambda: action())


class TextField(QLineEdit):
    def __init__(self, name: str, hint: str) -> None:
        super().__init__(placeholderText=hint)
        self.setObjectName(name)


class Menu(QComboBox):
    def __init__(self, name: str, choices: Sequence[str], changed: Callable[[], None]) -> None:
        super().__init__()
        self.setObjectName(name)
        self.addItems(choices)
        self.currentIndexChanged.connect(lambda: changed())

    def paintEvent(self, event: QPaintEvent) -> None:
        """A style sheet can only have an arrow from a file, which would not follow the theme."""
        super().paintEvent(event)
        with QPainter(self) as painter:
            corner = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(self.rect().adjusted(0, 0, -8, 0), corner, "▾")


class TabButtons(QWidget):
    def __init__(self, names: Sequence[str], changed: Callable[[], None], inset: int = 6) -> None:
        super().__init__()
        self.setObjectName("tabs")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.names, self.chosen, self._changed = names, names[0], changed
        self._buttons = {name: TextButton(name, partial(self.choose, name)) for name in names}
        for name, button in self._buttons.items():
            button.setCheckable(True)
            button.setChecked(name == self.chosen)
        box(self, True, *self._buttons.values(), gap=4).setContentsMargins(inset, inset, inset, 0)

    def choose(self, chosen: str) -> None:
        self.chosen = chosen
        for name, button in self._buttons.items():
            button.setChecked(name == chosen)
        self._changed()


def box(
    parent: QWidget | None,
    across: bool,
    *items: QWidget | QBoxLayout | None,
    gap: int = 0,
    margin: int = 0,
) -> QBoxLayout:
    """A row or a column. None stands for stretch."""
    layout = QBoxLayout(direction(across), parent)
    layout.setSpacing(gap)
    layout.setContentsMargins(margin, margin, margin, margin)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QBoxLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)
    return layout


def legend(theme: Theme, keys: Mapping[str, str]) -> list[Label]:
    """Each name, in the colour of its role."""
    labels = [Label(name, role="caption") for name in keys]
    for label, role in zip(labels, keys.values(), strict=True):
        label.setStyleSheet(f"color: {theme.colour(role).name()}")
    return labels


def direction(across: bool) -> QBoxLayout.Direction:
    return QBoxLayout.Direction.LeftToRight if across else QBoxLayout.Direction.TopToBottom


def scroll_by_finger(area: QAbstractScrollArea) -> None:
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    QScroller.grabGesture(area.viewport(), QScroller.ScrollerGestureType.TouchGesture)
