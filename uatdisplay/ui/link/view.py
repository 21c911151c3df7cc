"""What each tab of the link monitor is."""

from PySide6.QtWidgets import QWidget

from uatdisplay.situation.link.monitor import Statistics
from uatdisplay.situation.snapshot import Snapshot


class LinkView(QWidget):
    def show_link(self, snapshot: Snapshot, receiver: int, statistics: Statistics) -> None:
        raise NotImplementedError
