"""ADS-B and TIS-B payloads to reports, and back."""

from decoder.adsb.payload import decode_adsb, encode_adsb
from decoder.adsb.reports import (
    Address,
    AirGround,
    Datum,
    Emergency,
    ModeStatus,
    Qualifier,
    Reports,
    StateVector,
    TargetState,
)

__all__ = [
    "Address",
    "AirGround",
    "Datum",
    "Emergency",
    "ModeStatus",
    "Qualifier",
    "Reports",
    "StateVector",
    "TargetState",
    "decode_adsb",
    "encode_adsb",
]
