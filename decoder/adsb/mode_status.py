"""The mode status element (bytes 18 to 29).

It opens with nine base-40 digits, three to each 16 bits: the emitter category, then eight
characters. The CSID bit says whether they are the call sign or the squawk.
"""

import re

from decoder.adsb.reports import Emergency, ModeStatus
from decoder.fields import FLAG, Coding, Field, Layout, Table

# 37 marks a character as not available, and 38 and 39 are reserved.
_ALPHABET = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ *??"
_SQUAWK = re.compile("[0-7]{4}")


class Identity(Coding):
    """The emitter category and the text."""

    def decode(self, raw: int, width: int) -> tuple[int, str]:
        words = (raw >> 32, raw >> 16 & 0xFFFF, raw & 0xFFFF)
        category, *codes = (word // weight % 40 for word in words for weight in (1600, 40, 1))
        return category, "".join(_ALPHABET[code] for code in codes).rstrip(" *")

    def encode(self, value: tuple[int, str], width: int) -> int:
        category, text = value
        if len(text) > 8 or not set(text) <= set(_ALPHABET):
            raise ValueError(f"{text!r} is not a call sign: at most eight capitals and digits")
        if not 0 <= category < 40:
            raise ValueError(f"emitter_category = {category} is not between 0 and 39")
        digits = [category, *map(_ALPHABET.index, text.ljust(8) if text else "*" * 8)]
        raw = 0
        for i in (0, 3, 6):
            raw = raw << 16 | digits[i] * 1600 + digits[i + 1] * 40 + digits[i + 2]
        return raw


LAYOUT = Layout(
    Field("identity", (18, 1), (23, 8), Identity()),
    Field("emergency", (24, 1), (24, 3), Table(tuple(Emergency))),
    Field("version", (24, 4), (24, 6)),
    Field("sil", (24, 7), (24, 8)),
    Field("transmit_mso", (25, 1), (25, 6)),
    Field("sda", (25, 7), (25, 8)),
    Field("nac_p", (26, 1), (26, 4)),
    Field("nac_v", (26, 5), (26, 7)),
    Field("nic_baro", (26, 8), (26, 8)),
    Field("uat_in", (27, 1), (27, 1), FLAG),
    Field("es_in", (27, 2), (27, 2), FLAG),
    Field("tcas_operational", (27, 3), (27, 3), FLAG),
    Field("tcas_ra_active", (27, 4), (27, 4), FLAG),
    Field("ident_active", (27, 5), (27, 5), FLAG),
    Field("atc_services", (27, 6), (27, 6), FLAG),
    Field("csid", (27, 7), (27, 7), FLAG),
    Field("sil_per_sample", (27, 8), (27, 8), FLAG),
    Field("gva", (28, 1), (28, 2)),
    Field("single_antenna", (28, 3), (28, 3), FLAG),
    Field("nic_supplement", (28, 4), (28, 4), FLAG),
)


def read(payload: bytes) -> ModeStatus:
    values = LAYOUT.read(payload)
    category, text = values.pop("identity")
    if values.pop("csid"):
        values["call_sign"] = text or None
    elif _SQUAWK.fullmatch(text):
        values["squawk"] = text
    return ModeStatus(emitter_category=category, **values)


def write(payload: bytearray, status: ModeStatus) -> None:
    """There is room for one text, so a squawk is sent only if there is no call sign."""
    text = status.call_sign or status.squawk or ""
    is_call_sign = bool(status.call_sign) or not status.squawk
    if not is_call_sign and not _SQUAWK.fullmatch(text):
        raise ValueError(f"{text!r} is not a squawk: four octal digits")
    identity = (status.emitter_category or 0, text)
    LAYOUT.write(payload, {**vars(status), "identity": identity, "csid": is_call_sign})
