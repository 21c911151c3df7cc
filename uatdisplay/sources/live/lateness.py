"""Tell data that has waited somewhere on its way from data that is new."""

import math

_DRIFT = 300e-6  # no working clock runs slower than this against ours


class Lateness:
    def __init__(self) -> None:
        self._best: tuple[float, float] | None = None  # the least lag so far, and when

    def of(self, stamp_s: float, now_s: float) -> float:
        """How much later than the promptest so far has come what the sender stamped so."""
        lag_s = now_s - stamp_s
        allowed_s = self._best[0] + _DRIFT * (now_s - self._best[1]) if self._best else math.inf
        if lag_s < allowed_s:
            self._best = lag_s, now_s
        return max(lag_s - allowed_s, 0.0)
