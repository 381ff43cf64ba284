"""The earth that a fit to picks varies: the smoothed log under its overburden, and what may be wrong with both."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from slantwise.logs.anisotropy import Zones
from slantwise.logs.log import Log, sample_edges
from slantwise.models.pick_geometry import over_routes
from slantwise.physics.averaging.backus import backus_terms, medium_from_terms
from slantwise.physics.averaging.smoothing import CELLS_PER_PERIOD, smooth
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium, from_thomsen
from slantwise.physics.raytracing.arrivals import first_arrivals
from slantwise.physics.vsp.sensitivity import scaled_stiffnesses, time_changes
from slantwise.store.columns import Columns

_DRIFT_STEP_M = 150.0
_MOST_KNOTS = 24
_UNBLURRED_PERIODS, _SHARPER = 0.1, 4.0
_NUDGE = 1e-4
_OFFSETS_DIFFERENTIATED = 48


class Trials:
    """A trial is a vector of changes to what was assumed, and the slices name its parts.

    `rock` has ε and δ for each zone in turn, and `cover` those of the solid overburden. Then comes the vertical
    misfit: shares of the overburden's slowness, of the log's, and of the log's at each knot; and a static in s.
    How much detail a picked wave sees is not known exactly, so `sharpness` blends in the times of two other logs:
    one with only its thinnest beds averaged, and one smoothed for four times the frequency.
    """

    def __init__(self, log: Log, zones: Zones, above: Layers | None, frequency: float) -> None:
        self._log, self._zones, self._above, self.frequency = log, zones, above, frequency
        top, base = sample_edges(log.depth)[[0, -1]]
        self._knots = np.linspace(top, base, min(int((base - top) / _DRIFT_STEP_M) + 2, _MOST_KNOTS))
        count = 2 * len(zones.names)
        self.rock, self.cover = slice(count), slice(count, count + 2)
        self.cover_slowness, self.log_slowness, self.drift = count + 2, count + 3, slice(count + 4, -3)
        self.static, self.sharpness = -3, slice(-2, None)
        self.size = count + 7 + len(self._knots)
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
        """With no sharpness."""
        return _ray_times(self.layers(trial, frequency), picks) + trial[self.static]

    def linearised(self, trial: Array, picks: Columns) -> tuple[Array, Array]:
        """Each pick's time, and its change with each part of the trial."""
        rock = self._smoothed(trial, self.frequency)
        layers = self._stack(rock, trial)
        middles = layers.top + layers.thickness / 2
        changes = np.zeros((4, len(layers), self.size))
        for part, nudged in enumerate(trial + _NUDGE * np.eye(self.size)[: self.static]):
            other = self._stack(self._smoothed(nudged, self.frequency) if part < self.rock.stop else rock, nudged)
            changes[..., part] = scaled_stiffnesses(other.pick(np.searchsorted(other.top, middles) - 1))
            changes[..., part] = (changes[..., part] - scaled_stiffnesses(layers)) / _NUDGE
        derivatives = over_routes(layers, picks, partial(_sampled_changes, layers, changes))
        times = _ray_times(layers, picks)
        sharper = (self._unblurred(trial), self._smoothed(trial, _SHARPER * self.frequency))
        derivatives[:, self.sharpness] = np.transpose(
            [_ray_times(self._stack(s, trial), picks) - times for s in sharper]
        )
        derivatives[:, self.static] = 1
        return times + derivatives[:, self.static :] @ trial[self.static :], derivatives

    def _samples(self, trial: Array) -> Layers:
        return replace(self._log, thomsen=_possible(self._log.vp, self._log.vs, *self.zones(trial).thomsen)).layers()

    def _smoothed(self, trial: Array, frequency: float) -> Layers:
        return smooth(self._samples(trial), frequency)

    def _unblurred(self, trial: Array) -> Layers:
        """A running Backus average over a tenth of a period, in cells a quarter of that long."""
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
        if self._above is None:
            return stack
        above, solid = self._above, self._above.c44 > 0
        epsilon, delta = np.array([above.epsilon, above.delta]) + np.outer(trial[self.cover], solid)
        thomsen = _possible(above.vp, above.vs, epsilon, delta, np.nan_to_num(above.gamma))
        cover = Layers.of(from_thomsen(above.vp, above.vs, above.rho, *thomsen), above.thickness, above.top)
        return _slowed(cover, trial[self.cover_slowness] * solid).then(stack)


def _ray_times(layers: Layers, picks: Columns) -> Array:
    return over_routes(layers, picks, lambda *route: first_arrivals(layers, *route).time)


def _possible(vp: Array, vs: Array, epsilon: Array, delta: Array, gamma: Array) -> Array:
    """A trial need not be stable, but each sample must keep a P wave."""
    least = -0.45 * (1 - (vs / vp) ** 2)
    return np.array([np.maximum(epsilon, least), np.maximum(delta, least), gamma])


def _slowed(layers: Layers, share: Array) -> Layers:
    rho, *stiffnesses = layers.constants
    return Layers.of(Medium(rho, *(c * np.exp(-2 * share) for c in stiffnesses)), layers.thickness, layers.top)


def _sampled_changes(layers: Layers, changes: Array, source: float, receiver: float, offsets: Array) -> Array:
    """Derivatives only steer the search, so those of a dense line of shots are interpolated."""
    if len(offsets) <= _OFFSETS_DIFFERENTIATED:
        return time_changes(layers, source, receiver, offsets, changes)
    some = np.linspace(offsets[0], offsets[-1], _OFFSETS_DIFFERENTIATED)
    return np.array(
        [np.interp(offsets, some, column) for column in time_changes(layers, source, receiver, some, changes).T]
    ).T
