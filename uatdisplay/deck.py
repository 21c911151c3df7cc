"""What the window is playing. The source can be changed while it runs; the outputs stay."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import replace

from decoder.adsb import Address
from uatdisplay.outputs.feeds import Feeds
from uatdisplay.outputs.wanted import NOT_LIVE, Wanted
from uatdisplay.player import Playback, Player
from uatdisplay.situation.situation import Situation
from uatdisplay.sources.opening import open_sources
from uatdisplay.sources.source import Options, Provenance


class Deck:
    def __init__(self, wanted: Wanted, own_address: Address | None = None) -> None:
        self.wanted = wanted
        self.names: tuple[str, ...] = ()
        self.options = Options()
        self._feeds = Feeds(wanted) if wanted else None
        self._own_address = own_address
        self._player: Player | None = None
        self._started = False

    def open(self, names: Sequence[str], options: Options) -> str | None:
        """Returns any notice. If it raises InputError, what was playing plays on."""
        self.wanted.refuse_loops(names)
        source = open_sources(names, replace(options, patient=True))
        may_send = source.provenance is Provenance.LIVE or self.wanted.allow_replay
        if self._player:
            self._player.stop()
        situation = Situation(options.link, self._own_address)
        listeners = [self._feeds.take] if self._feeds and may_send else []
        self._player = Player(source, situation, listeners=listeners)
        self.names, self.options = tuple(names), options
        if self._started:
            self._player.start()
        return f"The outputs are off: {NOT_LIVE}." if self._feeds and not may_send else None

    @property
    def player(self) -> Player:
        assert self._player, "nothing has been opened"
        return self._player

    def start(self) -> None:
        self._started = True
        self.player.start()

    def stop(self) -> None:
        self.player.stop()
        if self._feeds:
            self._feeds.close()

    def playback(self) -> Playback:
        return self.player.playback()

    def frame(self) -> AbstractContextManager[None]:
        return self.player.frame()

    def set_own_address(self, address: Address | None) -> None:
        self._own_address = self.player.situation.own_address = address
