"""Guesses which checkshot levels were recorded together, and so share a timing error.

A tool holds several receivers, and one shot times them all. Files do not say which levels those were, but the drift
then jumps from one setting of the tool to the next, and runs smoothly within each.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from slantwise.physics.medium import Array
from slantwise.physics.regression import robust_scale

# These limits were set so that the real ties of docs/reference/checkshots.md, whose drift is rough, show no settings.
_MOST_RECEIVERS = 48
_RECEIVERS_A_JUMP, _RECEIVERS_A_CONTRAST = 12, 8  # long tools are rare, and must show more and clearer jumps
_FEWEST_IRREGULAR_JUMPS = 4
_WIDEST_SPACING_M = 35.0
_TREND_INTERVALS = 9
_LEAST_JUMP_S = 7e-5
_MOST_OFFERED = 3
_JUMP_SCALES = 3.0
_LEAST_CONTRAST, _FIRST_CONTRAST = 0.15, 1.2
_BENEFIT_OF_DOUBT = 3.0  # in log odds: the fit sees more than the jumps do, and has the last word
# The levels' own errors hide the jumps, and show by making neighbouring jumps opposite, which drift never does.
# Then weaker groupings are offered too.
_NOISY_SCATTER_S, _NOISY_FIRST_CONTRAST, _NOISY_BENEFIT = 1.5e-4, -1.0, 8.0


class Settings(NamedTuple):
    """The number of each level's setting, and the log of the odds of that grouping before the times were seen."""

    numbers: Array
    log_prior: float


def likely_settings(depths: Array, drift: Array) -> list[Settings]:
    """List the groupings of levels that are worth weighing against independent errors. Most surveys give none.

    Some have the same number of levels in each setting. One starts a setting wherever the drift (s) jumps.
    """
    spacing = np.diff(depths)
    if len(spacing) < _TREND_INTERVALS or np.quantile(spacing, 0.25) > _WIDEST_SPACING_M:
        return []
    jumps = np.diff(drift) - spacing * _running_median(np.diff(drift) / spacing)
    found = [*_regular(spacing, jumps), *_irregular(jumps)]
    return [Settings(np.append(0, np.cumsum(starts)), log_prior) for starts, log_prior in found]


def _regular(spacing: Array, jumps: Array) -> list[tuple[Array, float]]:
    """Find evenly spaced intervals whose jumps are larger than the rest, beyond what chance would give."""
    # A wide interval counts for the levels that it lacks.
    slots = np.append(0, np.cumsum(np.maximum(np.round(spacing / _running_median(spacing)), 1)))
    squares, contrast, found = jumps**2 + _LEAST_JUMP_S**2, _contrast(jumps), []
    noisy = -np.mean(jumps[1:] * jumps[:-1]) > _NOISY_SCATTER_S**2
    first, benefit = (_NOISY_FIRST_CONTRAST, _NOISY_BENEFIT) if noisy else (_FIRST_CONTRAST, _BENEFIT_OF_DOUBT)
    for size in range(2, min(_MOST_RECEIVERS, len(jumps) // 2) + 1):
        starts = np.diff((slots + np.arange(size)[:, None]) // size) > 0
        counts, log_prior = starts.sum(axis=1), -np.log(size * _MOST_RECEIVERS)
        needed = first + size / _RECEIVERS_A_CONTRAST + _LEAST_CONTRAST * counts
        # A bad stretch of sonic gives large jumps too, but in a row. The fewer there are, the more alone they must be.
        enough = (counts > 1 + size // _RECEIVERS_A_JUMP) & (counts < len(jumps))
        for row in starts[enough & (starts @ contrast > needed)]:
            if (gain := _gain(squares, row) + log_prior) > -benefit:
                capped = np.minimum(squares, 4 * np.median(squares[row]))  # one or two large jumps prove nothing
                found.append((gain, _gain(capped, row) + log_prior > -benefit, row, float(log_prior)))
    found.sort(key=lambda candidate: -candidate[0])
    best = next((gain for gain, proven, *_ in found if proven), np.inf)
    return [(row, log_prior) for gain, _, row, log_prior in found[:_MOST_OFFERED] if gain > best - 2 * benefit]


def _gain(squares: Array, starts: Array) -> float:
    """Return the log of how much likelier these squared jumps are if those at `starts` have a larger scale."""
    between, within = (squares[chosen].mean() / squares.mean() for chosen in (starts, ~starts))
    return float(-(starts.sum() * np.log(between) + (~starts).sum() * np.log(within)) / 2) if between > 1 else 0.0


def _irregular(jumps: Array) -> list[tuple[Array, float]]:
    """Find the jumps that stand out, if they are many and mostly alone. A bad stretch of sonic gives them in a row."""
    starts = abs(jumps) > _JUMP_SCALES * max(robust_scale(jumps), _LEAST_JUMP_S)
    alone = (starts & (_contrast(jumps) > np.log(_JUMP_SCALES))).sum()
    if alone < max(_FEWEST_IRREGULAR_JUMPS, starts.sum() / 2, len(jumps) / _MOST_RECEIVERS):
        return []
    share = starts.mean()
    return [(starts, float(len(jumps) * (share * np.log(share) + (1 - share) * np.log1p(-share))))]


def _contrast(jumps: Array) -> Array:
    """Return the log of each jump's size over the RMS of the two beside it."""
    squares = np.pad(jumps**2 + _LEAST_JUMP_S**2, 1, "reflect")
    return np.asarray(np.log(2 * squares[1:-1] / (squares[:-2] + squares[2:])) / 2)


def _running_median(values: Array) -> Array:
    return np.median(sliding_window_view(np.pad(values, _TREND_INTERVALS // 2, "reflect"), _TREND_INTERVALS), axis=1)
