"""A model's equivalent medium for one route, and the times through it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from slantwise.config import ModelName
from slantwise.models.geometry import Route
from slantwise.physics.averaging.backus import backus
from slantwise.physics.averaging.moveout import moveout
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium, Wave
from slantwise.physics.raytracing.fan import Fan
from slantwise.physics.raytracing.rays import Rays, as_offsets, trace
from slantwise.physics.raytracing.wavefront import Arrival, arrival, phase_speed
from slantwise.physics.reduction.fitting import fit_medium, held_out_times

_OUTSIDE_BY = 0.005  # as a share of the velocity
_MODELS = get_args(get_args(ModelName)[0])
_AVERAGES: dict[str, Callable[[Layers], Medium]] = {
    "thickness": backus,
    "moveout": moveout,
}  # the media that need no ray


class Passage:
    """The layers on a route: the rock that a medium stands for, and the rest, which rays cross layer by layer.

    The rest is any water, and all above `averaged_from`.
    """

    def __init__(self, path: Layers, averaged_from: float = -np.inf) -> None:
        self.path = path
        self.counted = (path.c44 > 0) & (path.top + path.thickness / 2 > averaged_from)
        self.rock, self.rest = path if self.counted.all() else path[self.counted], path[~self.counted]
        self.height = float(self.rock.thickness.sum())
        self._fans: dict[Wave, Fan] = {}

    @cached_property
    def backus(self) -> Medium:
        return backus(self.rock)

    def arrival(self, medium: Medium, offsets: Array, wave: Wave) -> Arrival:
        """Trace the direct ray with the rock replaced by a medium, or by one for each offset."""
        if not len(self.rest):
            return arrival(medium, offsets, self.height, wave)
        if wave not in self._fans:
            self._fans[wave] = Fan(self.rest, wave)
        if not self._fans[wave].triplicates_about_horizontal:
            return arrival(medium, offsets, self.height, wave, self._fans[wave])
        # Only the tracer follows such a triplication through layers.
        media = np.reshape(medium.constants, (6, -1, 1)).transpose(1, 0, 2)
        stacks = (self.rest.then(Layers.of(Medium(*one), np.array([self.height]), np.zeros(1))) for one in media)
        found = [trace(stack, x, wave) for stack, x in zip(stacks, np.split(offsets, len(media)), strict=True)]
        return Arrival(*(np.concatenate([getattr(rays, name) for rays in found]) for name in Arrival._fields))

    def is_outside(self, medium: Medium) -> Array:
        """Tell whether a velocity of the medium lies beyond those of all the layers, and of their Backus average."""
        if not len(self.rock):
            return np.array(False)
        least, greatest = self._speed_range
        speeds = np.transpose(_speeds(medium))
        beyond = (speeds < least * (1 - _OUTSIDE_BY)) | (speeds > greatest * (1 + _OUTSIDE_BY))
        return np.asarray(beyond.any(axis=-1))

    @cached_property
    def _speed_range(self) -> tuple[Array, Array]:
        # Contrasts in density or shear make even a valid average a little slower than all its layers.
        speeds = np.column_stack([_speeds(self.rock), _speeds(self.backus)])
        return speeds.min(axis=1), speeds.max(axis=1)


class Prediction(NamedTuple):
    """A model's medium and its times. There is one medium for all offsets, or one for each.

    `held_out_time` comes from a fit that left that offset out.
    """

    medium: Medium
    time: Array
    branches: Array
    held_out_time: Array
    unconstrained: tuple[str, ...] = ()


def predictions(
    passage: Passage, models: Sequence[ModelName], fermat: Mapping[Wave, Rays]
) -> Iterator[tuple[Wave, ModelName, Prediction]]:
    """Compute each model's medium and times, given each wave's Fermat rays through the passage."""
    if not len(passage.rock):
        for wave, rays in fermat.items():
            found = Prediction(_sole_medium(passage.path), rays.time, rays.branches, rays.time)
            yield from ((wave, model, found) for model in models)
        return
    shared = {model: _AVERAGES[model](passage.rock) for model in models if model in _AVERAGES}
    if "fitted" in models:
        times = {wave: (rays.offset, rays.time) for wave, rays in fermat.items()}
        shared["fitted"], unconstrained = fit_medium(passage.backus, passage.height, times, passage.rest)
        held_out = held_out_times(passage.backus, passage.height, times, passage.rest)
    for wave, rays in fermat.items():
        for model in models:
            medium = rays.medium(model, passage.counted) if model in ("slant", "traveltime") else shared[model]
            time, _, branches = passage.arrival(medium, rays.offset, wave)
            if model == "fitted":
                yield wave, model, Prediction(medium, time, branches, held_out[wave], unconstrained)
            else:
                yield wave, model, Prediction(medium, time, branches, time)


def model_times(
    layers: Layers,
    route: Route,
    offsets: ArrayLike,
    model: ModelName,
    log_top: float = -np.inf,
    averaged: bool = True,
    wave: Wave = "P",
) -> Array:
    """Compute a model's times (s) at any offsets (m) along a route through the layers.

    A pair at one depth gets NaN. Unless `averaged`, the overburden above `log_top` stays out of the medium.
    `fitted` is fitted to the Fermat times at these offsets.
    """
    if model not in _MODELS:
        raise ValueError(f"there is no model {model!r}: choose from {', '.join(_MODELS)}")
    offsets, passage = as_offsets(offsets), Passage(route.through(layers), -np.inf if averaged else log_top)
    if not (len(passage.path) and len(offsets)):
        return np.full(len(offsets), np.nan)
    if len(passage.rock) and model in _AVERAGES:
        return passage.arrival(_AVERAGES[model](passage.rock), offsets, wave).time
    rays = trace(passage.path, offsets, wave)
    if not len(passage.rock):
        return rays.time
    if model in ("slant", "traveltime"):
        return passage.arrival(rays.medium(model, passage.counted), offsets, wave).time
    fit = fit_medium(passage.backus, passage.height, {wave: (offsets, rays.time)}, passage.rest)
    return passage.arrival(fit.medium, offsets, wave).time


def _sole_medium(path: Layers) -> Medium:
    """Return the one material of a path with nothing to average, or NaN if it has several."""
    constants = np.array(path.constants)
    return Medium(*(constants[:, 0] if not np.ptp(constants, axis=1).any() else np.full(6, np.nan)))


def _speeds(media: Medium) -> Array:
    """List the velocities of P (vertical, at 45°, horizontal and NMO), vertical S and horizontal SH."""
    oblique = phase_speed(media, np.array(np.pi / 4), "P")[0]
    p_speeds = [media.vp, oblique, media.horizontal_speed("P"), media.nmo_speed]
    return np.array([*p_speeds, media.vs, media.horizontal_speed("SH")])
