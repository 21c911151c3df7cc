"""The waveform and frame timing that all UAT links share (system description §1.1, §1.2)."""

BIT_RATE_HZ = 1e6 / 0.96
MODULATION_INDEX = 0.6
RAMP_BITS = 4

SYNC_BITS = 36
ADSB_SYNC = tuple(0xEACDDA4E2 >> (SYNC_BITS - 1 - i) & 1 for i in range(SYNC_BITS))
GROUND_SYNC = tuple(1 - bit for bit in ADSB_SYNC)

GROUND_SLOTS = 32
ADSB_MSOS = range(752, 3952)


def mso_start_s(mso: int) -> float:
    """When a burst sent at this message start opportunity leaves, after the UTC second."""
    return 0.006 + 0.000250 * mso


def slot_start_s(slot: int) -> float:
    return mso_start_s(22 * slot)


def unprotected_start_s(slot: int) -> float:
    """TIS-B's 32 slots follow the ground segment, among the aircraft (§6.1)."""
    return mso_start_s(ADSB_MSOS.start + 22 * slot)


# By TIS-B site ID: a ground station's tier, and how many slots it has each second (SRT-047).
TIERS = {
    range(1, 5): ("surface", 1),
    range(5, 10): ("low", 2),
    range(10, 13): ("medium", 3),
    range(13, 16): ("high", 4),
}
