"""Predicts picks through the smoothed log under its overburden, for trial changes to both."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from slantwise.logs.anisotropy import Zones
from slantwise.logs.log import Log, sample_edges
from slantwise.models.anisotropy_inversion.overburden_layers import Above
from slantwise.models.pick_geometry import over_depth_pairs
from slantwise.physics.averaging.backus import backus_terms, medium_from_terms
from slantwise.physics.averaging.smoothing import CELLS_PER_PERIOD, smooth
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Medium, from_thomsen
from slantwise.physics.raytracing.arrivals import first_arrivals
from slantwise.physics.vsp.sensitivity import scaled_stiffnesses, time_changes
from slantwise.store.columns import Columns

_DRIFT_STEP_M = 150.0
_MOST_KNOTS = 24
_UNBLURRED_PERIODS, _SHARPER = 0.1, 4.0
_STATIC_RAMPS = 6
_NUDGE = 1e-4
_OFFSETS_DIFFERENTIATED = 48


class ForwardModel:
    """The picks' times for a trial, which is a vector of changes to what was assumed. The attributes name its parts.

    `rock` has ε and δ for each zone in turn, and `overburden` those of the solid overburden. Then come shares of
    slowness: of the unlogged overburden, of the P sonic above the interval, of the log, and of the log at each knot.
    `static` is a time (s) added to all picks, and `offset_static` has times that grow with offset: one all the way to
    the farthest pick, and one over each sixth of the way. How much detail a picked wave sees is not known exactly, so
    `sharpness` blends in the times of two other logs: one with only its thinnest beds averaged, and one smoothed for
    four times the frequency.
    """

    def __init__(self, log: Log, zones: Zones, above: Above, frequency: float, far_offset: float) -> None:
        self._log, self._zones, self.above = log, zones, above
        self.frequency, self.far_offset = frequency, max(far_offset, 1.0)
        top, base = sample_edges(log.depth)[[0, -1]]
        self._knots = np.linspace(top, base, min(int((base - top) / _DRIFT_STEP_M) + 2, _MOST_KNOTS))
        count = 2 * len(zones.names)
        self.rock, self.overburden = slice(count), slice(count, count + 2)
        self.overburden_slowness, self.upper_sonic_slowness, self.log_slowness = count + 2, count + 3, count + 4
        self.static, self.sharpness = -4 - _STATIC_RAMPS, slice(-2, None)
        self.drift, self.offset_static = slice(count + 5, self.static), slice(self.static + 1, -2)
        self.size = count + 5 + len(self._knots) - self.static
        # Smoothing joins equal layers, so beds that a trial would part must be parted from the start.
        start = np.zeros(self.size)
        parted = self._smoothed(np.linspace(0.01, 0.02, self.size) ** 0.7, frequency)
        self._cuts = np.append(parted.top, np.linspace(top, base, 4 * len(self._knots) - 3))
        self.assumed = self.layers(start)

    def zones(self, trial: Array) -> Zones:
        return self._zones._replace(
            values=self._zones.values + np.pad(trial[self.rock].reshape(-1, 2), [(0, 0), (0, 1)])
        )

    def layers(self, trial: Array, frequency: float | None = None) -> Layers:
        return self._stack(self._smoothed(trial, frequency or self.frequency), trial)

    def times(self, trial: Array, picks: Columns, frequency: float | None = None) -> Array:
        """Return each pick's time (s) for a trial, with its statics and without its `sharpness`."""
        return _ray_times(self.layers(trial, frequency), picks) + self.statics(picks, trial)

    def statics(self, picks: Columns, trial: Array) -> Array:
        """Return the time (s) that the trial's statics add to each pick."""
        return np.asarray(self._static_shapes(picks) @ trial[self.static : -2])

    def linearised(self, trial: Array, picks: Columns) -> tuple[Array, Array]:
        """Return each pick's time, and its derivative by each part of the trial."""
        rock = self._smoothed(trial, self.frequency)
        layers = self._stack(rock, trial)
        middles = layers.top + layers.thickness / 2
        changes = np.zeros((4, len(layers), self.size))
        for part, nudged in enumerate(trial + _NUDGE * np.eye(self.size)[: self.static]):
            other = self._stack(self._smoothed(nudged, self.frequency) if part < self.rock.stop else rock, nudged)
            changes[..., part] = scaled_stiffnesses(other.pick(np.searchsorted(other.top, middles) - 1))
            changes[..., part] = (changes[..., part] - scaled_stiffnesses(layers)) / _NUDGE
        derivatives = over_depth_pairs(layers, picks, partial(_sampled_changes, layers, changes))
        times = _ray_times(layers, picks)
        sharper = (self._unblurred(trial), self._smoothed(trial, _SHARPER * self.frequency))
        derivatives[:, self.sharpness] = np.transpose(
            [_ray_times(self._stack(s, trial), picks) - times for s in sharper]
        )
        derivatives[:, self.static : -2] = self._static_shapes(picks)
        return times + derivatives[:, self.static :] @ trial[self.static :], derivatives

    def _static_shapes(self, picks: Columns) -> Array:
        share = picks["offset_m"] / self.far_offset
        ramps = (share[:, None] * _STATIC_RAMPS - np.arange(_STATIC_RAMPS)).clip(0, 1)
        return np.column_stack([np.ones(len(share)), share, ramps / np.sqrt(_STATIC_RAMPS)])

    def _samples(self, trial: Array) -> Layers:
        return replace(self._log, thomsen=_possible(self._log.vp, self._log.vs, *self.zones(trial).thomsen)).layers()

    def _smoothed(self, trial: Array, frequency: float) -> Layers:
        return smooth(self._samples(trial), frequency)

    def _unblurred(self, trial: Array) -> Layers:
        """Take a running Backus average over a tenth of a period, in cells a quarter of that long."""
        samples = self._samples(trial)
        periods = self.frequency * np.append(0, np.cumsum(samples.thickness / samples.vp))
        cuts = np.linspace(0, periods[-1], math.ceil(periods[-1] * CELLS_PER_PERIOD) + 1)
        sums = np.pad(np.cumsum(backus_terms(samples) * samples.thickness, axis=1), [(0, 0), (1, 0)])
        windows = (cuts[:-1] + cuts[1:]) / 2 + np.array([[-0.5], [0.5]]) * _UNBLURRED_PERIODS
        length, *totals = (np.diff(np.interp(windows, periods, row), axis=0)[0] for row in (samples.edges, *sums))
        edges = np.interp(cuts, periods, samples.edges)
        return Layers.of(medium_from_terms(totals / length), np.diff(edges), edges[:-1])

    def _stack(self, rock: Layers, trial: Array) -> Layers:
        rock = rock.split(self._cuts)
        drift = np.interp(rock.top + rock.thickness / 2, self._knots, trial[self.drift])
        stack = _slowed(rock, trial[self.log_slowness] + drift)
        if (above := self.above.layers) is None:
            return stack
        solid, logged = above.c44 > 0, above.top > self.above.sonic_top - SAME_DEPTH_M
        epsilon, delta = np.array([above.epsilon, above.delta]) + np.outer(trial[self.overburden], solid)
        thomsen = _possible(above.vp, above.vs, epsilon, delta, np.nan_to_num(above.gamma))
        varied = Layers.of(from_thomsen(above.vp, above.vs, above.rho, *thomsen), above.thickness, above.top)
        slower = trial[np.where(logged, self.upper_sonic_slowness, self.overburden_slowness)]
        return _slowed(varied, slower * solid).then(stack)


def _ray_times(layers: Layers, picks: Columns) -> Array:
    return over_depth_pairs(layers, picks, lambda *pair: first_arrivals(layers, *pair).time)


def _possible(vp: Array, vs: Array, epsilon: Array, delta: Array, gamma: Array) -> Array:
    """Limit ε and δ so that P waves can cross every sample, even where a trial makes it unstable."""
    least = -0.45 * (1 - (vs / vp) ** 2)
    return np.array([np.maximum(epsilon, least), np.maximum(delta, least), gamma])


def _slowed(layers: Layers, share: Array) -> Layers:
    rho, *stiffnesses = layers.constants
    return Layers.of(Medium(rho, *(c * np.exp(-2 * share) for c in stiffnesses)), layers.thickness, layers.top)


def _sampled_changes(layers: Layers, changes: Array, source: float, receiver: float, offsets: Array) -> Array:
    """Return `time_changes`, interpolated along a dense line of shots, since derivatives only steer the search."""
    if len(offsets) <= _OFFSETS_DIFFERENTIATED:
        return time_changes(layers, source, receiver, offsets, changes)
    some = np.linspace(offsets[0], offsets[-1], _OFFSETS_DIFFERENTIATED)
    return np.array(
        [np.interp(offsets, some, column) for column in time_changes(layers, source, receiver, some, changes).T]
    ).T
