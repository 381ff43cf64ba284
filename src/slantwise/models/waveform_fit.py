"""Fit a compact model to the P waveform beside a study's receivers and offsets, but never at them.

At a wide angle, the pulse at a receiver overlaps the reflections from just under it. That moves its peak by a few ms,
which no smoothing of the log can foresee.
"""

import math
from itertools import groupby
from operator import attrgetter
from typing import Literal, NamedTuple

import numpy as np

from slantwise.config import Geometry
from slantwise.models.coverage_grid import coverage_grid, direct_times
from slantwise.models.geometry import Route, routes
from slantwise.models.survey_rays import path_of, study_offsets
from slantwise.physics.full_waveform.ends import Ends
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array
from slantwise.physics.picking import pick_first, pick_peak
from slantwise.physics.reduction.time_fit import Times, fitted_to_times

Event = Literal["first", "largest"]
_MOST_SOURCES, _MOST_RECEIVERS, _MOST_OFFSETS = 6, 48, 12
_RECEIVER_SHIFT, _OFFSET_SHIFT = 1 / 8, 1 / 2  # the most, in wavelengths
# From the smallest change to the largest. A weaker restraint moved NMO velocities by a quarter, for little gain.
_RESTRAINTS = (240, 60, 20)
_SV_RATIOS = np.linspace(0, 1, 5)
_NEAREST = 0.5  # wavelengths from the source; rays say little of a nearer pulse


class Waveform(NamedTuple):
    """The waveform to fit to: its peak frequency (Hz), and a study's `waveform_ends` and `waveform_pick`."""

    frequency: float
    ends: Ends = "averaged"
    pick: Event = "first"


class Fit(NamedTuple):
    """A fitted model, the model that it was before, and the number of waveform times that it was fitted to."""

    layers: Layers
    before: Layers
    pairs: int

    def sv_change(self, log_top: float) -> float:
        """Find the largest change (s) of SV's time from the log's top to a boundary, at offset ratios up to 1."""
        depths = self.layers.base[self.layers.base > log_top + SAME_DEPTH_M]
        offsets = np.outer(depths - log_top, _SV_RATIOS)
        after, before = (direct_times(one, log_top, depths, offsets, "SV") for one in (self.layers, self.before))
        return float(np.nanmax(abs(after - before)))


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

    The fit is to times beside the study's pairs. Of a few changes, it is the smallest that brings all the study's own
    pairs within the `tolerance` (s), or else the smallest that lengthens the offset to which they are. If none does
    either, there is no fit.
    """
    fixed = int(np.searchsorted(model.top, log.top[0] - SAME_DEPTH_M))
    own = waveform_times(unblocked, log, model, geometry, tops, waveform, beside=False)
    if not len(own.paths) or math.isinf(first_miss := own.first_miss(model, tolerance)):
        return None
    wanted = waveform_times(unblocked, log, model, geometry, tops, waveform, beside=True)
    kept = None
    for restraint in _RESTRAINTS if len(wanted.paths) else ():
        fit = Fit(fitted_to_times(model, fixed, wanted, tolerance, restraint), model, np.isfinite(wanted.times).sum())
        new_first_miss = own.first_miss(fit.layers, tolerance)
        if math.isinf(new_first_miss):
            return fit
        if kept is None and new_first_miss > first_miss:
            kept = fit
    return kept


def waveform_times(
    layers: Layers,
    log: Layers,
    model: Layers,
    geometry: Geometry,
    tops: list[tuple[str, float]],
    waveform: Waveform,
    beside: bool,
) -> Times:
    """Pick the waveform of the unblocked `layers` at the study's pairs, or on both sides of its depths and offsets."""
    wavelength = log.thickness.sum() / (log.thickness / log.vp).sum() / waveform.frequency
    paths, offsets, times = [], [], []
    for _, group in groupby(_routes(geometry, log, layers, tops, wavelength, beside), attrgetter("source")):
        spreads = {route: np.unique(study_offsets(route, geometry, ["P"], model)) for route in group}
        if gather := [route for route, own in spreads.items() if own.any()]:
            if beside:
                rows = [abs(_beside(spreads[route], _MOST_OFFSETS, _OFFSET_SHIFT * wavelength)) for route in gather]
            else:
                rows = [spreads[route][_spread_over(len(spreads[route]), len(geometry.spread))] for route in gather]
            offsets.append(np.array(rows))
            times.append(_picked(layers, log.top[0], gather, offsets[-1], waveform))
            paths += [path_of(route) for route in gather]
    if not paths:
        return Times(*np.empty((3, 0, 3)))
    return Times(np.clip(paths, model.top[0], model.base[-1]), np.vstack(offsets), np.vstack(times))


def _routes(
    geometry: Geometry, log: Layers, layers: Layers, tops: list[tuple[str, float]], wavelength: float, beside: bool
) -> list[Route]:
    """List routes that cross the log from some of the study's sources, to its receivers or to depths `beside` them.

    No model is judged at the depths beside them.
    """
    extent = log.top[0], log.base[-1]
    own = [route for route in routes(geometry, extent, layers, tops) if route.status == "ok"]
    if not own:
        return []
    sources, depths = (np.unique([getattr(route, end) for route in own]) for end in ("source", "receiver"))
    if beside:
        depths = np.unique(_beside(depths, _MOST_RECEIVERS, _RECEIVER_SHIFT * wavelength).round(6))
        depths = depths[abs(depths[:, None] - coverage_grid(log).depths).min(axis=1) > SAME_DEPTH_M]
    sources = np.unique(sources[_spread_over(len(sources), _MOST_SOURCES)])
    moved = geometry.model_copy(update={"source_depths_m": sources.tolist(), "receiver_depths_m": depths.tolist()})
    return [
        route
        for route in (routes(moved, extent, layers, tops) if len(depths) else ())
        if route.status == "ok"
        and path_of(route)[1] > extent[0] + SAME_DEPTH_M
        and route.height > _NEAREST * wavelength
    ]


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
