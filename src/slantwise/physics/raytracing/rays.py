"""Fermat rays through horizontal layers, by offset or by takeoff angle."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium, Wave
from slantwise.physics.raytracing.fan import Fan, Weighting
from slantwise.physics.raytracing.qsv_triplication import BackwardFan, backward_fans, fans_holding
from slantwise.physics.raytracing.wavefront import arrival
from slantwise.physics.roots import find_roots, find_turns, least_per_owner

_LARGEST_RAPIDITY = 60.0
_SAMPLES_PER_PIECE = 96


@dataclass(frozen=True, eq=False)
class Rays:
    """The rays that `trace` or `shoot` found. Each attribute is an array with a value for each ray.

    `offset` is in m and `time` in s. `status` is "ok", or says why the ray is not the first arrival or has NaN for its
    numbers. `branches` counts the rays that reach the same offset, which is more than one only for qSV.
    """

    fan: Fan
    rapidity: Array
    offset: Array
    time: Array
    branches: Array
    status: Array
    # The rays on a triplication about the horizontal: their indices, their fan and its parameter.
    backward: tuple[tuple[Array, Fan, Array], ...] = ()

    @property
    def ray_parameter(self) -> Array:
        """Horizontal slowness, s/m."""
        return self.fan.ray_parameter(self.rapidity)

    @property
    def takeoff_deg(self) -> Array:
        """The ray's angle from the vertical in the first layer, in degrees."""
        return np.degrees(np.arctan(self._each(lambda fan, u: fan.crossing(u, slice(1))[0][:, 0])))

    @property
    def lengths(self) -> Array:
        """Length in each layer, m, as rays × layers."""
        return self._each(lambda fan, u: fan.weights(u, "slant"))

    @property
    def layer_times(self) -> Array:
        """Time in each layer, s, as rays × layers."""
        return self._each(lambda fan, u: fan.weights(u, "traveltime"))

    @property
    def weights(self) -> Array:
        """Slant weights: `lengths`, scaled so that each ray's sum to 1."""
        lengths = self.lengths
        return lengths / lengths.sum(axis=1, keepdims=True)

    @property
    def max_weight(self) -> Array:
        """The largest slant weight of each ray."""
        return self._longest[:, 1]

    @property
    def max_weight_layer(self) -> Array:
        """The index of the layer that has each ray's largest slant weight."""
        return self._longest[:, 0].astype(int)

    def medium(self, weighting: Weighting = "slant", counted: Array | None = None) -> Medium:
        """Return each ray's Backus medium, weighted by its length ("slant") or time ("traveltime") in a layer.

        Slant weights are those of Dalton and Kaderali (arXiv 1601.02966). `counted` is a mask of the layers to
        average, if not all.
        """
        return Medium(*self._each(lambda fan, u: np.transpose(fan.medium(u, weighting, counted).constants)).T)

    @cached_property
    def _longest(self) -> Array:
        def layer_and_share(fan: Fan, rapidity: Array) -> Array:
            layer, length = fan.longest(np.nan_to_num(rapidity))
            total = fan.sums(np.nan_to_num(rapidity), "slant", np.ones((1, len(fan.layers))))[0]
            return np.column_stack([layer, np.where(np.isnan(rapidity), np.nan, np.minimum(length / total, 1))])

        return self._each(layer_and_share)

    def _each(self, function: Callable[[Fan, Array], Array]) -> Array:
        """Apply `function` to each ray in the fan that it belongs to, and return a row for each."""
        values = function(self.fan, self.rapidity)
        for rays, fan, parameter in self.backward:
            values[rays] = function(fan, parameter)
        return values


def trace(layers: Layers, offsets: ArrayLike, wave: Wave = "P") -> Rays:
    """Find the earliest ray that crosses all the `layers`, from the first to the last, at each of `offsets` (m).

    `wave` is "P", "SV" or "SH". The ray keeps one horizontal slowness (Snell's law), and follows the exact group
    direction in each layer. Choose its ends with `Layers.between`, and join two legs with `then` for a reflection.

    >>> layers = Layers.isotropic([100, 300], 2000, 1000, 2000)
    >>> trace(layers, [0, 300]).time.round(6).tolist()
    [0.2, 0.25]
    """
    return _two_point(Fan(layers, wave), as_offsets(offsets))


def shoot(layers: Layers, takeoff_deg: ArrayLike, wave: Wave = "P") -> Rays:
    """Follow the rays that set off through the first of `layers` at `takeoff_deg`, in degrees from the vertical.

    `wave` is "P", "SV" or "SH". The angles are the rays' own, not those of the wavefronts' normals. A ray that turns
    back before the last layer has NaN for its numbers, and its `status` gives the depth.

    >>> layers = Layers.isotropic([100, 100], [2000, 4000], 1000, 2000)
    >>> shoot(layers, [0, 45]).status.tolist()
    ['ok', 'past_critical at 100.00 m']
    """
    degrees = np.atleast_1d(np.asarray(takeoff_deg, dtype=float))
    if degrees.ndim != 1 or not ((degrees >= 0) & (degrees < 90)).all():
        raise ValueError("takeoff angles must be a flat list, from 0 up to but not including 90 degrees")
    fan, angles = Fan(layers, wave), np.radians(degrees)
    unit_time, p, _ = arrival(layers.pick(0), np.sin(angles), np.cos(angles), wave)
    # Rounding must not let an exactly critical ray through.
    turning_velocity = (1 - 1e-13) / np.maximum(abs(p), 1e-30)
    barrier = np.searchsorted(np.maximum.accumulate(fan.turning_velocity), turning_velocity)
    through = barrier == len(layers)
    rapidity = np.arctanh(np.where(through, p / fan.critical_slowness, 0))
    offset = _offset(fan, rapidity)
    rapidity, offset = np.where(offset < 0, -rapidity, rapidity), abs(offset)
    time = _time(fan, rapidity, offset)
    backward = []
    leaning_up = np.flatnonzero(through & (unit_time < p * np.sin(angles)))
    for some, backward_fan in fans_holding(fan, p[leaning_up]) if fan.triplicates_about_horizontal else ():
        rays = leaning_up[some]
        parameter = backward_fan.parameter(p[rays])
        offset[rays] = _offset(backward_fan, parameter)
        time[rays] = _time(backward_fan, parameter, offset[rays])
        backward.append((rays, backward_fan, parameter))
    status, branches = np.full(len(p), "ok", dtype=object), np.ones(len(p), dtype=int)
    if fan.may_triplicate:
        first = _two_point(fan, offset)
        branches = first.branches
        status[time > first.time * (1 + 1e-9)] = "later_branch"
    status[~through] = [f"past_critical at {depth:.2f} m" for depth in layers.entry[barrier[~through]]]
    blank = np.where(through, 1, np.nan)
    return Rays(fan, rapidity * blank, offset * blank, time * blank, branches * through, status, tuple(backward))


def as_offsets(offsets: ArrayLike) -> Array:
    """Return the offsets as a flat array, or raise ValueError if one is negative or not finite."""
    distances = np.atleast_1d(np.asarray(offsets, dtype=float))
    if distances.ndim != 1 or not (np.isfinite(distances) & (distances >= 0)).all():
        raise ValueError("offsets must be a flat list of finite distances that are not negative")
    return distances


def _offset(fan: Fan, rapidity: Array) -> Array:
    return np.sign(fan.ray_parameter(rapidity)) * fan.offset_and_intercept(abs(rapidity))[0]


def _time(fan: Fan, rapidity: Array, offset: Array) -> Array:
    # p X + τ is stationary in p, so what is left of the root search's error drops out.
    intercept = fan.offset_and_intercept(abs(rapidity))[1] * fan.critical_slowness
    return fan.ray_parameter(rapidity) * offset + intercept


def _two_point(fan: Fan, offsets: Array) -> Rays:
    fans = [fan, *backward_fans(fan)]
    found = [_reaching(each, offsets) for each in fans]
    family = np.repeat(np.arange(len(fans)), [len(rays) for rays, _, _ in found])
    ray, parameter, time = map(np.concatenate, zip(*found, strict=True))
    earliest = least_per_owner(ray, time)
    rapidity, backward = parameter[earliest], []
    for index in np.setdiff1d(family[earliest], 0):
        rays = np.flatnonzero(family[earliest] == index)
        backward.append((rays, fans[index], rapidity[rays]))
        rapidity[rays] = np.arctanh(fans[index].ray_parameter(rapidity[rays]) / fan.critical_slowness)
    branches = np.bincount(ray, minlength=len(offsets))
    status = np.full(len(offsets), "ok", dtype=object)
    return Rays(fan, rapidity, offsets, time[earliest], branches, status, tuple(backward))


def _reaching(fan: Fan, offsets: Array) -> tuple[Array, Array, Array]:
    """Find every ray of the fan that reaches one of the offsets: that offset's index, its rapidity and its time."""
    grid, reach = _sample_offsets(fan, offsets.max(initial=0))
    turns = np.flatnonzero(np.diff(np.diff(reach) > 0)) + 1
    if len(turns):
        sign = np.sign(reach[turns] - reach[turns - 1])
        grid[turns] = find_turns(lambda u: _offset(fan, u), grid[turns - 1], grid[turns + 1], sign)
        reach[turns] = _offset(fan, grid[turns])
    rays, cells = [], []
    for first, last in pairwise([0, *turns, len(grid) - 1]):
        run = reach[first : last + 1]
        inside = np.flatnonzero((offsets >= run.min()) & (offsets < run.max()))
        rising = run[-1] > run[0]
        passed = np.searchsorted(run if rising else run[::-1], offsets[inside], side="right")
        rays.append(inside)
        cells.append(first + passed - 1 if rising else last - passed)
    ray, cell = np.concatenate(rays), np.concatenate(cells)
    target = offsets[ray]
    rapidity = find_roots(
        lambda u: _offset(fan, u) - target, grid[cell], grid[cell + 1], reach[cell] - target, reach[cell + 1] - target
    )
    return ray, rapidity, _time(fan, rapidity, target)


def _sample_offsets(fan: Fan, farthest: float) -> tuple[Array, Array]:
    """Return rapidities dense enough to show every triplication, out to beyond `farthest`, and their offsets."""
    table = fan.offset_and_intercept
    table.extend(fan.triplications_end_before if fan.may_triplicate else 0)
    while table(np.array(table.edges[-1:]))[0, 0] <= farthest * (1 + 1e-9):
        if table.edges[-1] > _LARGEST_RAPIDITY:
            raise ValueError(f"no ray reaches an offset of {farthest:g} m")
        table.extend(table.edges[-1] + 1)
    steps = np.arange((len(table.edges) - 1) * _SAMPLES_PER_PIECE + 1) / _SAMPLES_PER_PIECE
    grid = np.interp(steps, np.arange(len(table.edges)), table.edges)
    if fan.may_triplicate and not isinstance(fan, BackwardFan):
        # A triplication about the vertical sends rays forward whose wavefronts lean backward.
        grid = np.append(-grid[:0:-1], grid)
    return grid, _offset(fan, grid)
