"""Checks measured vertical times, and finds the few layers that explain them. Depths rise throughout."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from slantwise.physics.medium import Array

SLOWEST_M_S, FASTEST_M_S = 250.0, 8500.0
SCATTER_S = 2e-3  # by which a valid level may be off
_NEIGHBOURS = 3
_LEAST_OUTLIER_S = 1.5e-3
_LARGEST_SCATTER_S = 1.5e-3
_OUTLIER_SCATTERS = 5.0
_MISS_S = (1e-4, 1e-3)  # the least and greatest by which layers may miss a level, as scatter grows
_SHARED_ERRORS = 4
_THINNEST_S = 0.012
_CLOSE_S = 0.025  # three levels within this time show scatter, and not the rock


def plausible(distance: Array | float, time: Array | float, scatter: float = 0.0) -> Array:
    """Tell whether a P wave could cross this distance (m) in this time (s), give or take `scatter`."""
    return np.less(distance / FASTEST_M_S - scatter, time) & np.less(time, distance / SLOWEST_M_S + scatter)


def pace(reference: Array, times: Array) -> float:
    """Return the median slope of the times against `reference`, over pairs of levels half the survey apart."""
    half = len(times) // 2
    spans = reference[half:] - reference[:-half]
    return float(np.median((times[half:] - times[:-half])[spans > 0] / spans[spans > 0]))


def outliers(reference: Array, times: Array, slack: Array, end_slack: float) -> Array:
    """Mark the levels that are late, or early, against both the levels above and those below. A step is not marked.

    Times should be locally in proportion to `reference`, which is the sonic's time or else depth. `slack` is the
    running sum of the time (s) by which they may depart from that; an end level is allowed `end_slack` times it.
    """
    bad = np.zeros(len(times), dtype=bool)
    while len(np.unique(reference[~bad])) >= 4:
        kept = np.flatnonzero(~bad)
        excess = _excess(reference[kept], times[kept], slack[kept], end_slack)
        worst = (excess > 0) & (excess == _around(excess, _NEIGHBOURS, _NEIGHBOURS, 0).max(axis=1))
        if not worst.any():
            break
        bad[kept[worst]] = True
    return bad


def _excess(reference: Array, times: Array, slack: Array, end_slack: float) -> Array:
    """Return the time (s) by which each level stands out more than is allowed."""
    steps, gains = np.diff(reference), np.diff(times)
    apart = np.flatnonzero(steps > 0)
    # An odd count of intervals is kept at the ends too, by sliding the window inward.
    width = min(2 * _NEIGHBOURS + 3, len(apart))
    medians = np.median(sliding_window_view(gains[apart] / steps[apart], width), axis=1)
    rate = medians[(np.searchsorted(apart, np.arange(len(steps))) - width // 2).clip(0, len(medians) - 1)]
    jumps = gains - rate * steps
    scatter = min(1.05 * np.median(abs(jumps[apart])), _LARGEST_SCATTER_S)
    drift = np.append(0, np.cumsum(jumps))
    above = drift[1:] - np.nanmedian(_around(drift[:-1], _NEIGHBOURS - 1, 0, np.nan), axis=1)
    below = drift[:-1] - np.nanmedian(_around(drift[1:], 0, _NEIGHBOURS - 1, np.nan), axis=1)
    allowed, at_ends = (
        np.maximum(_LEAST_OUTLIER_S + factor * np.diff(slack), _OUTLIER_SCATTERS * scatter) for factor in (1, end_slack)
    )
    inner = np.minimum(abs(above[:-1]) - allowed[:-1], abs(below[1:]) - allowed[1:])
    inner = np.where(above[:-1] * below[1:] > 0, inner, 0.0)
    # At a change of rock, the intervals further out depart from the rate too.
    inner -= 2 * _around(abs(jumps), 1, 2, np.inf)[:-1].min(axis=1)
    first = min(abs(below[0]), abs(jumps[0])) - at_ends[0]
    last = min(abs(above[-1]), abs(jumps[-1])) - at_ends[-1]
    return np.hstack([first, inner, last])


def _around(values: Array, before: int, after: int, fill: float) -> Array:
    return sliding_window_view(np.pad(values, (before, after), constant_values=fill), before + after + 1)


def reversals(depths: Array, times: Array, bad: Array) -> Array:
    """Mark the levels that are no later than one above them which is not known to be `bad`."""
    shallower = np.searchsorted(depths, depths)
    return times <= np.append(-np.inf, np.maximum.accumulate(np.where(bad, -np.inf, times)))[shallower]


def best_shift(edges: Array, sonic: Array, depths: Array, times: Array, reach: float) -> tuple[float, float, int]:
    """Return the shift of the levels (m) at which their interval times best follow the sonic's times at `edges`.

    Also return the variance of the misfit there, as a share of that with no shift, and the count of intervals.
    """
    inside = (depths - reach >= edges[0]) & (depths + reach <= edges[-1])
    # Over shorter intervals, scatter hides the rock.
    taken = np.flatnonzero(inside)[np.unique(depths[inside] // 10, return_index=True)[1]]
    if len(taken) < 8:
        return 0.0, 1.0, 0
    shifts = np.arange(-reach, reach + 1)
    logged, measured = np.diff(np.interp(depths[taken] + shifts[:, None], edges, sonic)), np.diff(times[taken])
    # Comparing each interval with the next leaves out any smooth drift.
    misfit = np.mean(np.diff(measured / logged) ** 2, axis=1) + np.mean((1e-4 / measured) ** 2)
    best = int(np.argmin(misfit))
    return float(shifts[best]), float(misfit[best] / misfit[len(shifts) // 2]), len(measured)


def boundaries(depths: Array, times: Array, shared_error: float = 0.0) -> Array:
    """Return the indices of the levels, with both ends, that bound layers which follow the rock and not timing errors.

    `shared_error` (s) is that which the levels of one setting of the tool share, if it is known.
    """
    close = times[2:] - times[:-2] < _CLOSE_S
    chords = times[:-2] + (times[2:] - times[:-2]) * np.diff(depths[:-1]) / (depths[2:] - depths[:-2])
    # A high quantile, since a shared error shows only at the few levels where the tool was moved.
    scatter = np.quantile(abs(times[1:-1] - chords)[close], 0.85) if close.any() else 0
    allowed = max(np.clip(2.8 * scatter, *_MISS_S), _SHARED_ERRORS * shared_error)
    kept, waiting = [0, len(depths) - 1], [(0, len(depths) - 1)]
    while waiting:
        first, last = waiting.pop()
        depth, time = depths[first + 1 : last], times[first + 1 : last]
        miss = abs(time - np.interp(depth, depths[[first, last]], times[[first, last]]))
        upper, lower = time - times[first], times[last] - time
        possible = plausible(depth - depths[first], upper) & plausible(depths[last] - depth, lower)
        needed = (miss > allowed) & (np.minimum(upper, lower) >= _THINNEST_S)
        if (possible & needed).any():
            split = first + 1 + int(np.argmax(miss * (possible & needed)))
            kept.append(split)
            waiting += [(first, split), (split, last)]
    return np.sort(kept)
