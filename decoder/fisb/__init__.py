"""Uplinks to weather and aeronautical products, and back."""

from decoder.fisb.decoding import FisbDecoder
from decoder.fisb.encoding import encode_fisb
from decoder.fisb.matching import Bulletin, match
from decoder.fisb.products import (
    Block,
    Cancellation,
    Damaged,
    Form,
    Graphic,
    Hazard,
    Item,
    Level,
    Listed,
    Product,
    ReportId,
    ReportList,
    ServiceStatus,
    Shape,
    Stamp,
    Text,
    TextReport,
    Unknown,
)

__all__ = [
    "Block",
    "Bulletin",
    "Cancellation",
    "Damaged",
    "FisbDecoder",
    "Form",
    "Graphic",
    "Hazard",
    "Item",
    "Level",
    "Listed",
    "Product",
    "ReportId",
    "ReportList",
    "ServiceStatus",
    "Shape",
    "Stamp",
    "Text",
    "TextReport",
    "Unknown",
    "encode_fisb",
    "match",
]
