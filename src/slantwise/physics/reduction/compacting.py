"""A few moveout layers that keep the traveltimes of many."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwise.physics.averaging.backus import group_means
from slantwise.physics.averaging.moveout import merge_by_moveout
from slantwise.physics.averaging.smoothing import require_depth_order, shores
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Wave
from slantwise.physics.raytracing.depth_times import depth_rays, depth_times, vertical_slowness
from slantwise.physics.reduction.boundaries import divisions, likely_places

MAX_LAYERS = 12
TOLERANCE_S = 0.002
GOAL_SHARE = 0.25  # of the tolerance; the rest is left for the rays' own departure from the wave
RATIOS = np.linspace(0, 2, 5)
_EVEN_DEPTHS = 64
_JUST_BELOW_M = 0.01


class Misfit(NamedTuple):
    """The largest difference of two stacks' times (s) over offset ratios 0 to 2, its depth, and that at the base."""

    largest: float
    depth: float
    at_base: float

    @classmethod
    def of(cls, errors: Array, depths: Array) -> "Misfit":
        worst = abs(errors).max(axis=1)
        return cls(float(worst.max()), float(depths[worst.argmax()]), float(worst[-1]))


class Compaction(NamedTuple):
    """The layers, their misfit for P, and whether `max_layers` stopped them short of the goal."""

    layers: Layers
    misfit: Misfit
    limited: bool


def compact(
    layers: Layers, max_layers: int = MAX_LAYERS, tolerance: float = TOLERANCE_S, boundaries: ArrayLike = ()
) -> Layers:
    """The fewest moveout layers that keep the P times of `layers` within a quarter of `tolerance` (s).

    The times run from the top to every depth, at offset ratios 0 to 2. Give it a smoothed log. The depths in
    `boundaries`, and those of any water, stay boundaries, even if they alone make more than `max_layers`.
    Where it helps to reach the goal, or nothing does, each layer's ε is trimmed to keep the farthest ray's time.

    >>> beds = Layers.isotropic(np.full(300, 1.0), np.repeat([2500, 4000, 3000], 100), 1500, 2400)
    >>> compact(beds).edges.tolist()
    [0.0, 100.0, 200.0, 300.0]
    """
    return compaction(layers, max_layers, tolerance, boundaries).layers


def compaction(
    layers: Layers, max_layers: int = MAX_LAYERS, tolerance: float = TOLERANCE_S, boundaries: ArrayLike = ()
) -> Compaction:
    """As `compact`, with how well it did."""
    if not (max_layers >= 1 and max_layers % 1 == 0):
        raise ValueError("max_layers must be a whole number, 1 or more")
    if not 0 < tolerance < np.inf:
        raise ValueError("the tolerance must be a positive time, in s")
    if not np.isfinite(boundaries).all():
        raise ValueError("the boundaries must be finite depths")
    require_depth_order(layers)
    layers = layers.split(boundaries)
    kept = np.searchsorted(layers.top, np.atleast_1d(boundaries) - 2 * SAME_DEPTH_M)
    kept = np.union1d(kept, [0, *shores(layers), len(layers)])
    places = np.union1d(kept, likely_places(layers, int(max_layers)))
    depths, goal = _depths(layers, layers.edges[places]), GOAL_SHARE * tolerance
    wanted, ray_parameters = depth_rays(layers, depths, RATIOS)
    vertical = np.append(0, np.cumsum(layers.thickness / layers.vp))

    def measured(model: Layers, ratios: slice = slice(None)) -> Misfit:
        return Misfit.of(depth_times(model, depths, RATIOS[ratios]) - wanted[:, ratios], depths)

    for firsts in divisions(layers, places, kept, int(max_layers), RATIOS[-1]):
        # The vertical times are quick to check, and turn most trials down.
        ends = np.append(firsts, len(layers))
        if abs(np.interp(depths, layers.edges[ends], vertical[ends]) - wanted[:, 0]).max() > goal:
            continue
        for model in _trials(layers, firsts, ray_parameters[-1, -1]):
            if measured(model, slice(-1, None)).largest <= goal and (found := measured(model)).largest <= goal:
                return Compaction(model, found, False)
    *_, model = _trials(layers, firsts, ray_parameters[-1, -1])
    return Compaction(model, measured(model), True)


def misfit(model: Layers, layers: Layers, wave: Wave) -> Misfit:
    """How the model's times from the top to every depth differ from those of the layers."""
    depths = _depths(layers, model.edges)
    return Misfit.of(depth_times(model, depths, RATIOS, wave) - depth_times(layers, depths, RATIOS, wave), depths)


def _depths(layers: Layers, edges: Array) -> Array:
    """Where times are compared: evenly through the layers, and on both sides of these edges, where they differ most."""
    even = layers.edges[np.linspace(0, len(layers), _EVEN_DEPTHS + 1).round().astype(int)]
    depths = np.unique(np.concatenate([even, edges, edges + _JUST_BELOW_M]))
    return depths[(depths > even[0] + SAME_DEPTH_M) & (depths <= even[-1])]


def _trials(layers: Layers, firsts: Array, p: float) -> Iterator[Layers]:
    """The runs as moveout layers; then with each ε trimmed so that the ray of parameter `p` keeps its time.

    The quartic term alone leaves the farthest ray late, by the terms beyond it. One layer stays the moveout medium.
    """
    model = merge_by_moveout(layers, firsts)
    yield model
    if len(model) == 1:
        return
    slowness = group_means(layers, vertical_slowness(layers, np.array([p]))[:, 0], firsts)
    # The Christoffel equation, solved for c11.
    rho, c13, c33, c44, p2, q2 = model.rho, model.c13, model.c33, model.c44, p**2, slowness**2
    c11 = (rho - c44 * q2) / p2 - (c13 + c44) ** 2 * q2 / (rho - c44 * p2 - c33 * q2)
    usable = replace(model, c11=c11).stable & (c11 > c44) & (abs(c11 - model.c11) > 1e-6 * model.c11)
    yield replace(model, c11=np.where(usable, c11, model.c11))
