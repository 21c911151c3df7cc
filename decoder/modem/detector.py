"""Decide a burst's bits from its aligned samples.

The sequence detector is a Viterbi search whose states are the last three bits. Each survivor
carries its own phase reference r. With z the matched filter's output, a branch scores
|r + z| - |r|, and r + z, faded and turned by the bit's own phase change, is the next reference.
"""

import math

import numpy as np

from decoder.arrays import Bits, Floats, Samples
from decoder.jit import kernel
from decoder.link.air import SYNC_BITS
from decoder.modem.align import phasor, power_of
from decoder.modem.waveform import SYNC, TURNING_PHASE

_STATE_BITS = 3
_STATES = 2**_STATE_BITS
_NEVER = np.float32(-1e30)


@kernel
def write_sync(bits: Bits, ground: bool) -> None:
    for k in range(SYNC_BITS):
        bits[k] = SYNC[k] ^ ground


@kernel
def slice_bits(aligned: Samples, ground: bool) -> Bits:
    """The sign of the phase change across each bit: enough for a strong burst, and far cheaper."""
    bits = np.empty(len(aligned) // 2 - 1, np.uint8)
    for k in range(len(bits)):
        before, after = aligned[2 * k] + aligned[2 * k + 1], aligned[2 * k + 2] + aligned[2 * k + 3]
        bits[k] = after.imag * before.real > after.real * before.imag
    write_sync(bits, ground)
    return bits


@kernel
def edge_templates(h: float) -> tuple[Samples, Samples]:
    """For each pair of bits (00, 01, 10, 11): its two samples conjugated, and its phase change."""
    templates, turns = np.empty((4, 2), np.complex64), np.ones(4, np.complex64)
    templates[2, 0] = templates[2, 1] = phasor(-math.pi * h * TURNING_PHASE)
    templates[3, 0], templates[3, 1] = phasor(-math.pi * h / 4), phasor(-math.pi * h * 3 / 4)
    turns[3] = phasor(math.pi * h)
    for i in range(2):
        templates[0, i], templates[1, i] = templates[3, i].conjugate(), templates[2, i].conjugate()
    turns[0] = turns[3].conjugate()
    return templates, turns


@kernel
def detect(aligned: Samples, ground: bool, h: float, memory: float) -> tuple[Bits, Floats, float]:
    """The likeliest bits, the log-odds that each is right, and the share of power they explain.

    `memory` is how much of the phase reference survives each bit. More is more sensitive, but
    needs h and the carrier offset to be better known.
    """
    edges = len(aligned) // 2
    templates, turns = edge_templates(h)
    for pair in range(4):
        turns[pair] *= np.float32(memory)
    fade = np.float32(memory)

    # Rows alternate between the last edge and this one.
    references = np.zeros((2, _STATES), np.complex64)
    scores = np.full((2, _STATES), _NEVER, np.float32)  # less each reference's magnitude
    paths = np.zeros((2, _STATES), np.uint32)
    matched = np.empty(4, np.complex64)
    # For each merge: the bit that left the winner's state, its lead, and the bits in dispute.
    winners = np.empty((edges, _STATES), np.uint8)
    leads = np.empty((edges, _STATES), np.float32)
    disputes = np.empty((edges, _STATES), np.uint32)

    scores[0, 0] = 0
    for k in range(edges):
        old, new = k & 1, ~k & 1
        for pair in range(4):
            matched[pair] = (
                aligned[2 * k] * templates[pair, 0] + aligned[2 * k + 1] * templates[pair, 1]
            )
        for state in range(_STATES):
            low, high = state >> 1, (state >> 1) + _STATES // 2
            sum_low = references[old, low] + matched[state & 3]
            sum_high = references[old, high] + matched[state & 3]
            size_low, size_high = np.sqrt(power_of(sum_low)), np.sqrt(power_of(sum_high))
            score_low, score_high = scores[old, low] + size_low, scores[old, high] + size_high
            won = np.uint64(score_high > score_low)
            winner = np.uint64(low) + won * np.uint64(_STATES // 2)
            size = size_high if won else size_low
            references[new, state] = (references[old, winner] + matched[state & 3]) * turns[state & 3]
            scores[new, state] = max(score_low, score_high) - fade * size
            paths[new, state] = paths[old, winner] << 1 | state & 1
            winners[k, state] = won
            leads[k, state] = abs(score_high - score_low)
            disputes[k, state] = (paths[old, low] ^ paths[old, high]) << 1
        if k < SYNC_BITS:
            for state in range(1 - (SYNC[k] ^ ground), _STATES, 2):
                scores[new, state] = _NEVER

    state, total = 0, _NEVER
    for end in range(_STATES):
        score = scores[edges & 1, end] + np.sqrt(power_of(references[edges & 1, end]))
        if score > total:
            state, total = end, score
    bits, confidence = _trace_back(state, winners, leads, disputes)
    return bits, confidence, _calibrate(confidence, aligned, total)


@kernel
def _trace_back(
    state: int, winners: Bits, leads: Floats, disputes: np.ndarray
) -> tuple[Bits, Floats]:
    """The best path's bits, each with the smallest lead over a path that disputes it."""
    bits = np.empty(len(winners), np.uint8)
    smallest = np.full(len(winners), -_NEVER, np.float32)
    for k in range(len(winners) - 1, -1, -1):
        bits[k] = state & 1
        dispute, back = disputes[k, state] >> _STATE_BITS, k - _STATE_BITS
        while dispute and back >= 0:
            if dispute & 1:
                smallest[back] = min(smallest[back], leads[k, state])
            dispute, back = dispute >> 1, back - 1
        state = state >> 1 | winners[k, state] << (_STATE_BITS - 1)
    return bits, smallest


@kernel
def _calibrate(leads: Floats, aligned: Samples, score: float) -> float:
    """Scale the leads to log-odds in place. Returns the share of the power that is signal."""
    energy, kept = np.float32(0), 0
    for i in range(len(aligned)):
        energy += power_of(aligned[i])
        kept += power_of(aligned[i]) > 0
    if score <= 0 or 2 * kept < len(aligned):
        leads[:] = 0
        return 0.0
    amplitude, power = score / kept, energy / kept
    share = amplitude**2 / power
    scale = np.float32(2 * amplitude / (power * max(1 - share, 0.2)))
    for k in range(len(leads)):
        leads[k] = min(leads[k], np.float32(100) / scale) * scale
    return float(share)
