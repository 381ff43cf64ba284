"""Finds outliers and vertical errors from measured times and their geometry, with no model of the rock."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from slantwise.physics.medium import Array
from slantwise.physics.regression import robust_scale

_NEIGHBOURS = 6
_OUTLIER_SCALES = 5.0
_LEAST_OUTLIER_S = 0.0015  # times rounded to whole milliseconds must not look like outliers
_STEEP_RATIO, NEAR_RATIO, _TREND_RATIO = 0.1, 0.35, 0.7


def members(*keys: Array) -> Iterator[Array]:
    """Yield the indices that share each combination of the keys."""
    order = np.lexsort(keys[::-1])
    if len(order):
        yield from np.split(order, np.flatnonzero(np.diff([key[order] for key in keys]).any(axis=0)) + 1)


def outlier_picks(source: Array, receiver: Array, offset: Array, time: Array, shot: Array) -> Array:
    """Mark the picks that stand out from their neighbours, at the same receiver or from the same shot.

    Time over straight distance changes slowly along a gather. Each pair of a pick's six neighbours predicts it by
    a line. An outlier is off their median by more than the noise and their own disagreement explain.
    """
    distance = np.maximum(np.hypot(offset, receiver - source), 1e-3)
    sin2 = (offset / distance) ** 2
    by_receiver = [(g, source[g] if np.ptp(source[g]) > np.ptp(offset[g]) else sin2[g]) for g in members(receiver)]
    by_shot = [(g, receiver[g]) for g in members(shot)]
    outlier = np.zeros(len(time), dtype=bool)
    for _ in range(2):  # the second time, without the outliers that hid others
        for gathers in (by_receiver, by_shot):
            off, doubt = np.full((2, len(time)), np.nan)
            for gather, place in gathers:
                order = np.argsort(place, kind="stable")
                kept = order[~outlier[gather[order]]]
                picks = gather[kept]
                if len(np.unique(place[kept])) > _NEIGHBOURS:
                    off[picks], doubt[picks] = _departures(place[kept], time[picks] / distance[picks]) * distance[picks]
            if np.isfinite(off).any():
                noise = robust_scale(off[np.isfinite(off)])
                outlier |= abs(off) > max(_OUTLIER_SCALES * noise, _LEAST_OUTLIER_S) + 3 * doubt
    return outlier


def _departures(place: Array, values: Array) -> Array:
    """Return how far each value is from its neighbours' median prediction, and the predictions' median deviation."""
    own = np.arange(len(place))[:, None]
    window = np.clip(own - _NEIGHBOURS // 2, 0, len(place) - _NEIGHBOURS - 1) + np.arange(_NEIGHBOURS)
    a, b = (window + (window >= own)).T[np.array(list(combinations(range(_NEIGHBOURS), 2))).T]
    gap = place[b] - place[a]
    # Two neighbours at nearly one place, as on the two sides of a well, give no slope.
    apart = gap > 0.05 * gap.max(axis=0)
    lines = np.ma.masked_array(
        values[a] + (values[b] - values[a]) * (place - place[a]) / np.where(apart, gap, 1), ~apart
    )
    middle = np.ma.median(lines, axis=0)
    return np.ma.filled(np.ma.array([values - middle, np.ma.median(abs(lines - middle), axis=0)]), np.nan)


def vertical_errors(source: Array, receiver: Array, offset: Array, error: Array) -> Array:
    """Return the error that each pick's receiver has at zero offset. NaN in `error` leaves a pick out.

    It is the intercept of the steep picks' errors against sin² of their angle. A receiver that has no steep picks
    takes it from those above and below, and failing that has NaN.
    """
    height = abs(receiver - source)
    ratio = np.where(np.isfinite(error) & (height > 0), offset / np.maximum(height, 1e-9), np.inf)
    depths, intercepts = [], []
    for gather in members(receiver):
        near, steep = gather[ratio[gather] <= _TREND_RATIO], gather[ratio[gather] <= _STEEP_RATIO]
        sin2 = ratio[near] ** 2 / (1 + ratio[near] ** 2)
        places = len(np.unique(sin2.round(3)))
        if places >= 3 and ratio[near].min() <= NEAR_RATIO and sin2.max() > 2 * sin2.min():
            intercepts.append(_intercept(sin2, error[near], degree=1 if places < 6 else 2))
        elif len(steep):
            intercepts.append(float(np.median(error[steep])))
        else:
            continue
        depths.append(receiver[gather[0]])
    return np.interp(receiver, depths, intercepts, np.nan, np.nan) if depths else np.full(len(error), np.nan)


def _intercept(x: Array, y: Array, degree: int) -> float:
    return float(np.linalg.lstsq(np.vander(x, degree + 1), y)[0][-1])
