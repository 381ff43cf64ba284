"""The rays whose traveltimes a compact model must keep, traced through the finely layered log."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Wave
from slantwise.physics.raytracing.depth_times import crossing, direct_paths, path_rays, vertical_slowness

RATIOS = np.linspace(0, 2, 5)
_JUST_BELOW_M = 0.01
_SURVEY_WEIGHT = 5.0  # where grazing rays to every depth cannot all be kept, the survey's still are
_STRESS = 3.0
_MANY_EDGES = 128  # then rays to their middles would add time and nothing else


class Survey(NamedTuple):
    """A survey's rays, and the fixed layers above and below the compacted ones that they also cross.

    `paths` has rows of a source's depth, the ray's deepest and a receiver's, in m. `offsets` has a row of as many
    rising offsets as `RATIOS` for each. `s_waves` says whether the survey records S waves as well as P.
    """

    paths: Array
    offsets: Array
    s_waves: bool = False
    above: Layers | None = None
    below: Layers | None = None

    def around(self, layers: Layers) -> Layers:
        """Return the layers between the fixed ones."""
        return reduce(Layers.then, filter(None, [self.above, layers, self.below]))


class Misfit(NamedTuple):
    """The largest difference of two stacks' times (s) from the top at offset ratios 0 to 2, its depth (m), and the
    largest at the base. `on_survey` is the largest along a survey's own rays, or NaN if there are none."""

    largest: float
    depth: float
    at_base: float
    on_survey: float = np.nan

    @property
    def worst(self) -> float:
        """The largest difference along any ray."""
        return float(np.fmax(self.largest, self.on_survey))


class Target:
    """One wave's rays through `layers`, each path with a row of offsets, and their `times` and `ray_parameters`.

    First come rays at `RATIOS` from the first of `edges` to the others, to midway between them, and to just below
    them, where a far ray runs along a boundary and the times differ most. Then come the survey's paths that cross
    the layers; for an S wave, only if it is recorded and crosses no water. `weights` says how much each path counts.
    """

    def __init__(self, layers: Layers, wave: Wave, edges: Array, survey: Survey | None = None) -> None:
        self.layers, self.wave, self.top = layers, wave, edges[0]
        middles = (edges[:-1] + edges[1:]) / 2
        self.depths = np.unique(np.concatenate([edges[1:], middles, np.minimum(edges + _JUST_BELOW_M, edges[-1])]))
        weighed = np.append(edges, middles) if len(edges) < _MANY_EDGES else edges
        self.survey = _crossing(survey, layers, wave)
        self.paths = np.vstack([direct_paths(self.top, self.depths), self.survey.paths])
        self._offsets = np.vstack([(self.depths - self.top)[:, None] * RATIOS, self.survey.offsets])
        self.times, self.ray_parameters = self._traced(layers)
        self.weights: Array = np.append(np.isin(self.depths, weighed), np.zeros(len(self.survey.paths)))
        self.weights[-max(len(self.survey.paths), 1) :] = _SURVEY_WEIGHT  # the path to the base stands in for none

    def misfit(self, model: Layers) -> Misfit:
        """Compare the times through a model of the layers with those to keep."""
        from_top, on_survey = self._errors(model)
        worst = float(on_survey.max()) if len(on_survey) else np.nan
        return Misfit(float(from_top.max()), float(self.depths[from_top.argmax()]), float(from_top[-1]), worst)

    def vertical_misfit(self, edges: Array) -> float:
        """Return the largest error (s) in vertical time of a model that has the right times at these depths."""
        depths, times = np.append(self.top, self.depths), np.append(0, self.times[: len(self.depths), 0])
        edges = edges.clip(depths[0], depths[-1])
        return float(abs(np.interp(depths, edges, np.interp(edges, depths, times)) - times).max())

    def stress_misses(self, model: Layers) -> None:
        """Raise the weights of the survey's paths on which the model does worst."""
        errors = self._errors(model)[1]
        if errors.any():
            self.weights[len(self.depths) :] *= np.maximum(1, _STRESS * errors / errors.max())

    def far_rays_to(self, edges: Array, rows: Array) -> tuple[Array, Array, Array]:
        """Follow the farthest ray of each path in `rows` through the layers.

        Returns its ray parameter (s/m), and as edges × rays the vertical distance (m) and the intercept time (s)
        that it gathers above each of the depths `edges`.
        """
        layers, p, ray = self.layers, self.ray_parameters[rows, -1], np.arange(len(rows))
        slowness = vertical_slowness(layers, p, self.wave)
        totals = np.cumsum(slowness * layers.thickness[:, None], axis=0)

        def intercept_to(depths: Array) -> Array:
            inside = np.searchsorted(layers.top, depths).clip(1) - 1
            return totals[inside, ray] - slowness[inside, ray] * (layers.base[inside] - depths)

        z, at_edges = edges[:, None], intercept_to(edges[:, None])
        distance, intercept = np.zeros((2, len(edges), len(rows)))
        for count, depths in zip((-1, 2, -1), self.paths[rows].T.clip(layers.top[0], layers.base[-1]), strict=True):
            distance += count * np.minimum(z, depths)
            intercept += count * np.where(z < depths, at_edges, intercept_to(depths))
        return p, distance, intercept

    def errors_and_rays(self, model: Layers) -> tuple[Array, Array]:
        """Return a model's errors in time (s) and its ray parameters (s/m), each as paths × offsets."""
        times, p = self._traced(model)
        return times - self.times, p

    def sensitivities(self, model: Layers, p: Array) -> Array:
        """Estimate d(time) / d(ln c11), or ln c66 for SH, as paths × offsets × layers, for the model's own `p`."""
        whole, first = self.survey.around(model), len(self.survey.above or ())
        runs = horizontal_runs(whole, self.paths, self._offsets, p, self.wave)[1]
        rates = -p[..., None] * runs[..., first : first + len(model)] / 2
        return rates * (p[..., None] * model.horizontal_speed("P")) ** 2 if self.wave == "P" else rates

    def _errors(self, model: Layers) -> list[Array]:
        """Return each path's largest error (s): for the paths from the top, and for the survey's."""
        return np.split(abs(self.errors_and_rays(model)[0]).max(axis=1), [len(self.depths)])

    def _traced(self, layers: Layers) -> tuple[Array, Array]:
        return path_rays(self.survey.around(layers), self.paths, self._offsets, self.wave)


def horizontal_runs(layers: Layers, paths: Array, offsets: Array, p: Array, wave: Wave) -> tuple[Array, Array, Array]:
    """Return how far rays go in each layer, vertically and horizontally (m), and their vertical slowness (s/m) there.

    `offsets` and the ray parameters `p` are paths × offsets. The results broadcast to paths × offsets × layers.
    """
    source, deepest, receiver = (paths.T[..., None] - layers.top).clip(0, layers.thickness)
    heights = (2 * deepest - source - receiver)[:, None]
    slopes, slowness = (
        np.nan_to_num(each.T, posinf=0).reshape(*p.shape, -1) for each in crossing(layers, p.ravel(), wave)
    )
    runs = slopes * heights
    # A grazing ray's slope is too uncertain, so its longest run takes what the others leave of the offset.
    runs += (runs == runs.max(axis=2, keepdims=True)) * (offsets - runs.sum(axis=2))[..., None]
    return heights, runs, slowness


def _crossing(survey: Survey | None, layers: Layers, wave: Wave) -> Survey:
    """Return the part of the survey that takes this wave through the layers."""
    if survey and (wave == "P" or survey.s_waves):
        highest, deepest = survey.paths.min(axis=1), survey.paths[:, 1]
        wanted = (deepest > layers.top[0] + SAME_DEPTH_M) & (highest < layers.base[-1] - SAME_DEPTH_M)
        if wave != "P":
            whole = survey.around(layers)
            wanted &= highest >= whole.base[whole.c44 == 0].max(initial=-np.inf) - SAME_DEPTH_M
        if wanted.any():
            return survey._replace(paths=survey.paths[wanted], offsets=survey.offsets[wanted])
    return Survey(np.empty((0, 3)), np.empty((0, len(RATIOS))))
