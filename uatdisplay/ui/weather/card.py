"""Sections of weather to read, one under another."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QScrollArea, QSizePolicy, QWidget

from uatdisplay.ui.weather.entries import Section
from uatdisplay.ui.widgets import Label, TextButton, box, scroll_by_finger

_MOST_SECTIONS = 150


class _SectionView(QWidget):
    def __init__(self, inspect: Callable[[str], None]) -> None:
        super().__init__()
        self._query = ""
        self._bursts = TextButton("Its bursts", lambda: inspect(self._query), "Bursts")
        self._bursts.setProperty("tone", "quiet")
        self._labels = [Label(role=role, wrap=True) for role in ("heading", "note", "raw", "")]
        for label in self._labels:  # one long word must not widen the window
            policy = label.sizePolicy()
            policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
            label.setSizePolicy(policy)
        heading = box(None, True, self._labels[0], self._bursts)
        heading.setStretch(0, 1)
        box(self, False, heading, *self._labels[1:], gap=5)

    def show_section(self, section: Section) -> None:
        self._query = section.query
        self._bursts.setVisible(bool(section.query))
        texts = section.heading, section.note, section.raw, section.plain
        for label, text in zip(self._labels, texts, strict=True):
            label.say(text, "caution" if section.old and label is self._labels[1] else "")
            label.setVisible(bool(text))


class Card(QScrollArea):
    def __init__(self, inspect: Callable[[str], None] = lambda query: None) -> None:
        super().__init__()
        self._inspect = inspect
        self.setWidgetResizable(True)
        self.setWidget(content := QWidget())
        scroll_by_finger(self)
        self.column = box(content, False, None, gap=18)
        self.column.setContentsMargins(12, 4, 12, 12)
        self._views: list[_SectionView] = []
        self.sections: Sequence[Section] = ()

    def show_sections(self, sections: Sequence[Section]) -> None:
        if len(sections) > _MOST_SECTIONS:
            sections = [
                *sections[:_MOST_SECTIONS],
                Section(f"{len(sections) - _MOST_SECTIONS} more"),
            ]
        if sections == self.sections:
            return
        self.sections = sections
        while len(self._views) < len(sections):
            self._views.append(view := _SectionView(self._inspect))
            self.column.insertWidget(self.column.count() - 1, view)
        for i, view in enumerate(self._views):
            view.setVisible(i < len(sections))
            if i < len(sections):
                view.show_section(sections[i])

    def rewind(self) -> None:
        self.verticalScrollBar().setValue(0)
