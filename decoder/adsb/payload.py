"""Which elements each payload type holds (DO-282B table 2-10), and so which reports it gives."""

from typing import NamedTuple

from decoder.adsb import mode_status, sf21, state_vector, target_state
from decoder.adsb.reports import Address, ModeStatus, Qualifier, Reports, StateVector, TargetState
from decoder.fields import Field, Layout, Table

HEADER = Layout(
    Field("payload_type", (1, 1), (1, 5)),
    Field("qualifier", (1, 6), (1, 8), Table(tuple(Qualifier))),
    Field("number", (2, 1), (4, 8)),
)


class Elements(NamedTuple):
    """What follows the state vector."""

    mode_status: bool = False
    auxiliary: bool = False
    target_state: Layout | None = None


# Types from 11 on are reserved, and only their header has a meaning.
COMPOSITION = {
    0: Elements(),
    1: Elements(mode_status=True, auxiliary=True),
    2: Elements(auxiliary=True),
    3: Elements(mode_status=True, target_state=target_state.AT_BYTE_30),
    4: Elements(target_state=target_state.AT_BYTE_30),
    5: Elements(auxiliary=True),
    6: Elements(auxiliary=True, target_state=target_state.AT_BYTE_25),
    **dict.fromkeys(range(7, 11), Elements()),
}


def decode_adsb(payload: bytes) -> Reports:
    """The reports in a payload of either link. ValueError if its length contradicts its type."""
    if len(payload) in (sf21.BASIC_BYTES, sf21.EXTENDED_BYTES):
        return sf21.decode(payload)
    if not payload or len(payload) != _length(payload[0] >> 3):
        raise ValueError("an ADS-B payload has 18 bytes if its type is 0, and otherwise 34")
    header = HEADER.read(payload)
    address = Address(header["qualifier"], header["number"])
    elements = COMPOSITION.get(header["payload_type"])
    if elements is None:
        return Reports(address)
    layout = elements.target_state
    return Reports(
        address,
        state_vector=state_vector.read(payload, address.qualifier, elements.auxiliary),
        mode_status=mode_status.read(payload) if elements.mode_status else None,
        on_condition=target_state.read(payload, layout) if layout else None,
    )


def encode_adsb(reports: Reports, payload_type: int) -> bytes:
    """A payload with those parts of `reports` that its type has room for."""
    payload = bytearray(_length(payload_type))
    HEADER.write(payload, {"payload_type": payload_type, **vars(reports.address)})
    if (elements := COMPOSITION.get(payload_type)) is not None:
        state = reports.state_vector or StateVector()
        state_vector.write(payload, state, reports.address.qualifier, elements.auxiliary)
        if elements.mode_status:
            mode_status.write(payload, reports.mode_status or ModeStatus())
        if layout := elements.target_state:
            target_state.write(payload, reports.on_condition or TargetState(), layout)
    return bytes(payload)


def elements_of(payload: bytes) -> dict[str, list[Layout]]:
    """The tables that it is read by, under the names of its parts."""
    if len(payload) in (sf21.BASIC_BYTES, sf21.EXTENDED_BYTES):
        return {name: [layout] for name, layout in sf21.elements(payload).items()}
    header, parts = HEADER.read(payload), {"header": [HEADER]}
    if (elements := COMPOSITION.get(header["payload_type"])) is None:
        return parts
    parts["state vector"] = state_vector.layouts_of(payload, header["qualifier"])
    optional = {
        "mode status": mode_status.LAYOUT if elements.mode_status else None,
        "target state": elements.target_state,
        "auxiliary state vector": state_vector.AUXILIARY if elements.auxiliary else None,
    }
    return parts | {name: [layout] for name, layout in optional.items() if layout}


def _length(payload_type: int) -> int:
    return 34 if payload_type else 18
