"""A link is a value: a carrier and the bursts that are sent on it."""

from dataclasses import dataclass

from decoder.link.frame import FrameKind


@dataclass(frozen=True)
class BurstFormat:
    """After the sync word come `blocks` Reed-Solomon blocks, interleaved byte by byte."""

    kind: FrameKind
    data_bytes: int  # in each block
    parity_bytes: int  # in each block
    blocks: int = 1
    first_byte: range = range(256)  # DO-282 tells the length by the payload type, held here

    @property
    def payload_bytes(self) -> int:
        return self.data_bytes * self.blocks

    @property
    def coded_bytes(self) -> int:
        return (self.data_bytes + self.parity_bytes) * self.blocks

    @property
    def correctable_bytes(self) -> int:
        """The most that a decoder without soft decisions can correct."""
        return self.parity_bytes // 2 * self.blocks


@dataclass(frozen=True)
class Link:
    name: str
    carrier_hz: float
    formats: tuple[BurstFormat, ...]  # longest first within a kind: the order they are tried in

    def format_of(self, kind: FrameKind, payload: bytes) -> BurstFormat:
        """The format that carries `payload`, or ValueError if this link never sends it."""
        for burst in self.formats:
            if burst.kind is kind and burst.payload_bytes == len(payload):
                if payload[0] not in burst.first_byte:
                    raise ValueError(f"the payload type contradicts its {len(payload)} bytes")
                return burst
        name = "ground" if kind is FrameKind.GROUND else "ADS-B"
        raise ValueError(f"no {self.name} {name} payload is {len(payload)} bytes long")


DO282 = Link(
    "do282",
    978e6,
    (
        BurstFormat(FrameKind.ADSB, 34, 14, first_byte=range(8, 256)),
        BurstFormat(FrameKind.ADSB, 18, 12, first_byte=range(8)),
        BurstFormat(FrameKind.GROUND, 72, 20, blocks=6),
    ),
)

LINKS = {link.name: link for link in (DO282,)}
