"""Every ray of one wave through one stack, and sums over the layers along them.

A ray is named by its rapidity u = atanh(p / p_critical), which keeps full precision at grazing angles,
where the ray parameter p does not. Each sum over layers is a smooth function of u. It is evaluated at
about a hundred values and interpolated, so the cost is layers plus rays, not their product.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, Literal, get_args

import numpy as np

from slantwise.physics.averaging.backus import backus_terms, medium_from_terms
from slantwise.physics.chebyshev import Table, nodes_between
from slantwise.physics.layers import Layers
from slantwise.physics.medium import SAME_VELOCITY, Array, Medium, Wave, check_wave
from slantwise.physics.raytracing.slowness import crossing, turning_velocity

Weighting = Literal["slant", "traveltime"]
_LAYERS_AT_ONCE = 640  # small enough for the working arrays to stay in cache


class Fan:
    """The rays of one `wave` through `layers`, each named by its rapidity."""

    triplications_end_before = 8.0  # rapidity: within 0.04° of horizontal in the fastest layer

    def __init__(self, layers: Layers, wave: Wave) -> None:
        check_wave(wave)
        if not len(layers):
            raise ValueError("a ray needs at least one layer to cross")
        if wave != "P" and not (layers.c44 > 0).all():
            raise ValueError("S waves do not cross water")
        self.layers, self.wave = layers, wave
        self.horizontal_speed = layers.horizontal_speed(wave)
        self._vertical_slowness = 1 / layers.vertical_speed(wave)
        self._elliptical = wave == "SH" or layers.is_isotropic
        self.may_triplicate = wave == "SV" and not self._elliptical
        self.may_fold = self.may_triplicate  # its released name
        self.turning_velocity = turning_velocity(layers, wave) if self.may_triplicate else self.horizontal_speed
        self.critical_slowness = float(1 / self.turning_velocity.max())
        self.triplicates_about_horizontal = bool(
            self.horizontal_speed.max() * self.critical_slowness > 1 + SAME_VELOCITY
        )
        self._velocity_ratio2 = (self.turning_velocity / self.turning_velocity.max()) ** 2
        self.offset_and_intercept = Table(self._offset_and_intercept)

    def ray_parameter(self, rapidity: Array) -> Array:
        """Return each ray's horizontal slowness, s/m."""
        return self.critical_slowness * np.tanh(rapidity)

    def crossing(self, rapidity: Array, part: Any = slice(None)) -> tuple[Array, Array]:
        """Return the slope dx/dz and the vertical slowness (s/m) in the layers at `part`, as rays × layers."""
        slack = self._slack(np.cosh(rapidity) ** -2, part)
        return self._crossing(self.ray_parameter(rapidity)[:, None], slack, part)

    def reach(self, p: Array) -> Array:
        """Return the offsets (m) and intercept times (s) for ray parameters (s/m) below the critical one."""
        rapidity = np.arctanh(np.minimum(abs(p) / self.critical_slowness, np.nextafter(1, 0)))
        offset, intercept = self.offset_and_intercept(rapidity)
        return np.array([np.sign(p) * offset, intercept * self.critical_slowness])

    def reach_before(self, p: Array, ends: Array) -> Array:
        """Return offsets and intercept times as `reach` does, but stop each ray at its own layer index in `ends`."""
        totals = np.zeros((2, len(p)))
        for part in self._parts():
            rays = np.flatnonzero(ends > part.start)
            thickness = self.layers.thickness[part]
            crossed = part.start + np.arange(len(thickness)) < ends[rays, None]
            each = p[rays, None] * crossed
            for total, values in zip(
                totals, self._crossing(each, 1 - (each * self.turning_velocity[part]) ** 2, part), strict=True
            ):
                total[rays] += (values * crossed) @ thickness
        return totals

    def _slack(self, least: Array, part: Any) -> Array:
        """Form 1 − (p × turning velocity)² from its value in the fastest layer, without cancellation there."""
        ratio2 = self._velocity_ratio2[part]
        slack = ratio2 * least[:, None]
        slack += 1 - ratio2
        return slack

    def _crossing(self, p: Array, slack: Array, part: Any) -> tuple[Array, Array]:
        if not self._elliptical:
            return crossing(self.layers.pick(part), self.wave, p, slack, self.turning_velocity[part])
        vertical = self._vertical_slowness[part]
        root = np.sqrt(slack, out=slack)
        slope = p * (self.horizontal_speed[part] ** 2 * vertical)
        slope /= root
        root *= vertical
        return slope, root

    def weights(self, rapidity: Array, weighting: Weighting, part: Any = slice(None)) -> Array:
        """Return each ray's length (m, "slant") or time (s, "traveltime") in each layer, as rays × layers."""
        slope, slowness = self.crossing(rapidity, part)
        if weighting == "slant":
            return self.layers.thickness[part] * np.sqrt(1 + slope**2)
        return self.layers.thickness[part] * (slowness + self.ray_parameter(rapidity)[:, None] * slope)

    def sums(self, rapidity: Array, weighting: Weighting, values: Array) -> Array:
        """Return Σ weight × value along each ray, for each row of `values`."""
        scale = abs(values).max(axis=1, keepdims=True, initial=np.finfo(float).tiny)
        scaled = values / scale

        def direct(nodes: Array) -> Array:
            return np.sum([scaled[:, p] @ self.weights(nodes, weighting, p).T for p in self._parts()], axis=0)

        return scale * Table(direct)(abs(rapidity))

    def medium(self, rapidity: Array, weighting: Weighting, counted: Array | None = None) -> Medium:
        """Return the Backus medium of each ray, over all layers or those that a mask marks as `counted`."""
        if weighting not in get_args(Weighting):
            raise ValueError(f"weighting must be 'slant' or 'traveltime', not {weighting!r}")
        terms = np.vstack([np.ones(len(self.layers)), backus_terms(self.layers)])
        if counted is not None:
            terms *= counted
        sums = self.sums(np.nan_to_num(rapidity), weighting, terms)
        return medium_from_terms(np.where(np.isnan(rapidity), np.nan, sums[1:] / sums[0]))

    def longest(self, rapidity: Array) -> tuple[Array, Array]:
        """Return the index of the layer in which each ray runs farthest, and that length (m)."""
        self.offset_and_intercept.extend(abs(rapidity).max(initial=0))
        return self._longest_among(rapidity, self._rivals(self.offset_and_intercept.edges))

    def _rivals(self, edges: list[float]) -> Array:
        """Find the few layers that hold the longest leg of any ray."""
        nodes = np.sort(np.concatenate([edges, *(nodes_between(*piece)[1::3] for piece in pairwise(edges))]))
        leaders = self._longest_among(nodes, np.arange(len(self.layers)))[0]
        rivals = [leaders]
        for before in np.flatnonzero(np.diff(leaders)):
            # Between two nodes, a third layer can lead only if it beats each leader at the other's node.
            early, late = self.weights(nodes[before : before + 2], "slant")
            beats = (early > early[leaders[before + 1]]) & (late > late[leaders[before]])
            rivals.append(np.flatnonzero(beats))
        return np.unique(np.concatenate(rivals))

    def _longest_among(self, rapidity: Array, candidates: Array) -> tuple[Array, Array]:
        layer, length = np.zeros(len(rapidity), dtype=int), np.zeros(len(rapidity))
        for start in range(0, len(candidates), _LAYERS_AT_ONCE):
            part = candidates[start : start + _LAYERS_AT_ONCE]
            lengths = self.weights(rapidity, "slant", part)
            best = lengths.max(axis=1)
            layer = np.where(best > length, part[lengths.argmax(axis=1)], layer)
            length = np.maximum(best, length)
        return layer, length

    def _parts(self) -> Iterator[slice]:
        return (slice(i, i + _LAYERS_AT_ONCE) for i in range(0, len(self.layers), _LAYERS_AT_ONCE))

    def _offset_and_intercept(self, rapidity: Array) -> Array:
        """Return each ray's offset, and its intercept time divided by the critical slowness.

        Both are then in metres, so that the table can hold them to one tolerance.
        """
        totals = np.zeros((2, len(rapidity)))
        for part in self._parts():
            slope, slowness = self.crossing(rapidity, part)
            totals[0] += slope @ self.layers.thickness[part]
            totals[1] += slowness @ self.layers.thickness[part]
        totals[1] /= self.critical_slowness
        return totals
