"""Fit a compact model to the P waveform beside a study's receivers and offsets, but never at them.

At a wide angle, the pulse at a receiver overlaps the reflections from just under it. That moves its peak by a few ms,
which no smoothing of the log can foresee.
"""

import math
from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from typing import Literal, NamedTuple

import numpy as np

from slantwise.config import Geometry
from slantwise.models.coverage_grid import coverage_grid
from slantwise.models.geometry import Route, routes
from slantwise.models.survey_rays import path_of, study_offsets
from slantwise.physics.full_waveform.ends import Ends
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array
from slantwise.physics.picking import pick_first, pick_peak
from slantwise.physics.reduction.search import GOAL_SHARE
from slantwise.physics.reduction.time_fit import Times, fitted_to_times

Event = Literal["first", "largest"]
_MOST_SOURCES, _MOST_RECEIVERS, _MOST_OFFSETS = 6, 48, 12
_RECEIVER_SHIFT, _OFFSET_SHIFT = 1 / 8, 1 / 2  # the most, in wavelengths
_NEAREST = 0.5  # wavelengths from the source; rays say little of a nearer pulse


class Waveform(NamedTuple):
    """The waveform to fit to: its peak frequency (Hz), and a study's `waveform_ends` and `waveform_pick`."""

    frequency: float
    ends: Ends = "averaged"
    pick: Event = "first"


class Fit(NamedTuple):
    """A fitted model, the number of waveform times that it was fitted to, and the largest changes of ε and δ."""

    layers: Layers
    pairs: int
    epsilon_change: float
    delta_change: float


def fit_to_waveform(
    model: Layers,
    unblocked: Layers,
    log: Layers,
    geometry: Geometry,
    tops: list[tuple[str, float]],
    waveform: Waveform,
    tolerance: float,
) -> Fit | None:
    """Fit the model's ε and δ within the `log` to the waveform of `unblocked`, which is the log under its overburden.

    Returns None if the model is already well within the `tolerance` (s), or if the fit brings no more pairs there,
    or if it misses the tolerance at a shorter offset than before.
    """
    wanted = times_beside(unblocked, log, model, geometry, tops, waveform)
    goal = (1 - GOAL_SHARE) * tolerance  # the rest is left for the step from these pairs to the study's
    if not (len(wanted.paths) and wanted.missed(model, goal).any()):
        return None
    fitted = fitted_to_times(model, int(np.searchsorted(model.top, log.top[0] - SAME_DEPTH_M)), wanted, tolerance)
    misses = [wanted.missed(each, goal).sum() for each in (model, fitted)]
    first_miss = [wanted.offsets[wanted.missed(each, tolerance)].min(initial=np.inf) for each in (model, fitted)]
    if misses[1] >= misses[0] or first_miss[1] < first_miss[0]:
        return None
    changes = abs(np.array([fitted.epsilon - model.epsilon, fitted.delta - model.delta])).max(axis=1)
    return Fit(fitted, int(np.isfinite(wanted.times).sum()), *changes)


def times_beside(
    layers: Layers, log: Layers, model: Layers, geometry: Geometry, tops: list[tuple[str, float]], waveform: Waveform
) -> Times:
    """Pick the waveform of the unblocked `layers` on both sides of the study's receiver depths and offsets."""
    wavelength = log.thickness.sum() / (log.thickness / log.vp).sum() / waveform.frequency
    paths, offsets, times = [], [], []
    for _, group in groupby(_routes_beside(geometry, log, layers, tops, wavelength), attrgetter("source")):
        spreads = {route: np.unique(study_offsets(route, geometry, ["P"], model)) for route in group}
        if gather := [route for route, own in spreads.items() if own.any()]:
            beside = [_beside(spreads[route], _MOST_OFFSETS, _OFFSET_SHIFT * wavelength) for route in gather]
            offsets.append(abs(np.array(beside)))
            times.append(_picked(layers, log.top[0], gather, offsets[-1], waveform))
            paths += [path_of(route) for route in gather]
    if not paths:
        return Times(*np.empty((3, 0, 3)))
    return Times(np.clip(paths, model.top[0], model.base[-1]), np.vstack(offsets), np.vstack(times))


def _routes_beside(
    geometry: Geometry, log: Layers, layers: Layers, tops: list[tuple[str, float]], wavelength: float
) -> Iterator[Route]:
    """Yield routes that cross the log, from some of the study's sources to depths at which no model is judged."""
    extent = log.top[0], log.base[-1]
    own = [route for route in routes(geometry, extent, layers, tops) if route.status == "ok"]
    if not own:
        return
    sources, receivers = (np.unique([getattr(route, end) for route in own]) for end in ("source", "receiver"))
    depths = np.unique(_beside(receivers, _MOST_RECEIVERS, _RECEIVER_SHIFT * wavelength).round(6))
    depths = depths[abs(depths[:, None] - coverage_grid(log).depths).min(axis=1) > SAME_DEPTH_M]
    sources = np.unique(sources[_spread_over(len(sources), _MOST_SOURCES)])
    moved = geometry.model_copy(update={"source_depths_m": sources.tolist(), "receiver_depths_m": depths.tolist()})
    for route in routes(moved, extent, layers, tops) if len(depths) else ():
        if (
            route.status == "ok"
            and path_of(route)[1] > extent[0] + SAME_DEPTH_M
            and route.height > _NEAREST * wavelength
        ):
            yield route


def _beside(values: Array, count: int, farthest: float) -> Array:
    """Move `count` of the rising values both ways: halfway to their neighbours, or by `farthest` if that is less."""
    shifts, chosen = np.minimum(np.diff(values) / 2, farthest), _spread_over(len(values), count)
    shifts = np.pad(shifts, 1, "edge") if len(shifts) else np.full(2, farthest)
    return np.append(values[chosen] - shifts[chosen], values[chosen] + shifts[chosen + 1])


def _spread_over(length: int, count: int) -> Array:
    """Return `count` indices from the first to the last, which repeat if there are fewer."""
    return np.linspace(0, length - 1, count).round().astype(int)


def _picked(layers: Layers, log_top: float, gather: list[Route], offsets: Array, waveform: Waveform) -> Array:
    """Return the pulses' times (s) for routes from one source, as routes × offsets. Ambiguous ones are NaN."""
    # Numba takes a second to import, and most of the jobs that make layers need no waveform.
    from slantwise.physics.waveform import NotCoveredError, seismograms

    (frequency, ends, pick), (source, _, reflector, *_) = waveform, gather[0]
    receivers, heights = np.repeat([[route.receiver, route.height] for route in gather], offsets.shape[1], axis=0).T
    mirror = None if math.isnan(reflector) else reflector
    try:
        traces = seismograms(
            layers, source, receivers, offsets.ravel(), frequency, ends=ends, log_top=log_top, reflector_depth=mirror
        )
    except NotCoveredError:  # the study's own waveforms say why
        return np.full(offsets.shape, np.nan)
    picker, distances = pick_first if pick == "first" else pick_peak, np.hypot(offsets.ravel(), heights)
    picks = [picker(each.times, each.amplitude, frequency, far) for each, far in zip(traces, distances, strict=True)]
    return np.reshape([np.nan if each.doubt else each.time for each in picks], offsets.shape)
