"""ADS-B and TIS-B payloads to reports, and back."""

from decoder.adsb.payload import decode_adsb, encode_adsb
from decoder.adsb.reports import (
    Address,
    AirGround,
    ChangePoint,
    Datum,
    Emergency,
    ModeStatus,
    Qualifier,
    Reports,
    StateVector,
    TargetState,
)
from decoder.adsb.sf21 import encode_sf21

__all__ = [
    "Address",
    "AirGround",
    "ChangePoint",
    "Datum",
    "Emergency",
    "ModeStatus",
    "Qualifier",
    "Reports",
    "StateVector",
    "TargetState",
    "decode_adsb",
    "encode_adsb",
    "encode_sf21",
]
