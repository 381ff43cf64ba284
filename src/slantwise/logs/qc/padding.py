"""Finds where a curve was not logged but filled in, with one value or with a ruled line."""

import numpy as np

from slantwise.formats.notes import runs
from slantwise.physics.medium import Array

# A tool that stands still at the end of a run repeats itself for up to 30 m or so. That is judged by its cost alone.
LONG_M = 40.0
_LONG_IN_A_SHORT_LOG_M, _LONG_SHARE = 20.0, 0.1
_PIECE_M, _PIECE_SAMPLES = 10.0, 10
_JITTER = 2e-5  # of single precision, and of resampling in it
_COARSEST_ROUNDING = 0.01
_FEWEST_LEVELS = 5


def straight_stretches(depth: Array, values: Array) -> list[tuple[int, int, bool]]:
    """Find where a curve holds one value or a ruled line. Return the first and last sample, and whether it is long.

    A blocky or smooth curve is a model, and has no such stretch.
    `values` must be proportional to those in the file, whose rounding they show.
    """
    rows = np.flatnonzero(np.isfinite(values))
    if len(rows) <= _PIECE_SAMPLES:
        return []
    depth, values = depth[rows], values[rows]
    steps = np.diff(values)
    steps[abs(steps) <= _JITTER * values[1:]] = 0
    # Rock never keeps to one direction for long, so this quick test leaves little to look at.
    unbroken = np.diff(rows) == 1
    candidates = set()
    for one_way in (steps >= 0, steps <= 0):
        firsts, lasts = runs(one_way & unbroken)
        wide = _is_wide(depth, firsts, lasts + 1)
        candidates |= set(zip(firsts[wide].tolist(), (lasts[wide] + 1).tolist(), strict=True))
    if not candidates:
        return []
    straight = np.zeros(len(values), dtype=bool)
    rounding = _rounding(values)
    for first, last in candidates:
        _mark_pieces(depth, values, first, last, rounding, straight)
    if not _varies(depth, steps, ~(straight[:-1] | straight[1:])):
        return []
    long = min(LONG_M, max(_LONG_IN_A_SHORT_LOG_M, _LONG_SHARE * (depth[-1] - depth[0])))
    return [(rows[a], rows[b], depth[b] - depth[a] >= long) for a, b in zip(*runs(straight), strict=True)]


def is_model(depth: Array, values: Array) -> bool:
    """Tell whether a curve is blocky or smooth, as a model is and a log is not. It has no missing values."""
    steps = np.diff(values)
    steps[abs(steps) <= _JITTER * values[1:]] = 0
    moving = steps[steps != 0] > 0
    turns = np.count_nonzero(moving[1:] != moving[:-1])
    few_values = len(np.unique(values[:: 1 + len(values) // 2000])) <= _FEWEST_LEVELS
    return few_values or turns < max(4, min(np.ptp(depth), len(depth)) / 25) or len(moving) < 0.2 * len(steps)


def _is_wide(depth: Array, first: Array | int, last: Array | int) -> Array:
    return (depth[last] - depth[first] >= _PIECE_M) & (last - first + 1 >= _PIECE_SAMPLES)


def _rounding(values: Array) -> float:
    gaps = np.diff(np.unique(values))
    gaps = gaps[gaps > _JITTER * values.min()]
    return min(float(gaps.min(initial=np.inf)), _COARSEST_ROUNDING * float(values.min()))


def _mark_pieces(depth: Array, values: Array, first: int, last: int, rounding: float, straight: Array) -> None:
    """Mark the straight pieces between two samples in `straight`. Others are split where they bend most."""
    pending = [(first, last)]
    while pending:
        first, last = pending.pop()
        if not _is_wide(depth, first, last):
            continue
        piece = slice(first, last + 1)
        off = abs(values[piece] - np.interp(depth[piece], depth[[first, last]], values[[first, last]]))
        if off.max() > 1.001 * rounding + 10 * _JITTER * values[first]:
            corner = first + int(off.argmax())
            pending += [(first, corner), (corner, last)]
        else:
            straight[piece] = True


def _varies(depth: Array, steps: Array, elsewhere: Array) -> bool:
    """Tell whether the rest changes from sample to sample, and turns often, as a log does and a model does not."""
    moving = elsewhere & (steps != 0)
    stretch = np.cumsum(~elsewhere)[moving]
    turns = ((np.diff(np.sign(steps[moving])) != 0) & (np.diff(stretch) == 0)).sum()
    often = min(np.diff(depth)[elsewhere].sum(), elsewhere.sum()) / 25
    return bool(moving.sum() > 0.35 * elsewhere.sum() and turns >= max(4, often))
