"""A few moveout layers that keep the traveltimes of many."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwise.physics.depth_times import depth_times
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Wave
from slantwise.physics.moveout import merge_by_moveout
from slantwise.physics.roots import least_per_owner
from slantwise.physics.smoothing import require_depth_order, shores

MAX_LAYERS = 12
TOLERANCE_S = 0.002
GOAL_SHARE = 0.25  # of the tolerance; the rest is left for the rays' own departure from the wave
RATIOS = np.linspace(0, 2, 9)
_PLACES = 160


class Compaction(NamedTuple):
    """The layers, their largest P misfit (s), and whether `max_layers` stopped them short of the goal."""

    layers: Layers
    misfit: float
    limited: bool


def compact(
    layers: Layers, max_layers: int = MAX_LAYERS, tolerance: float = TOLERANCE_S, boundaries: ArrayLike = ()
) -> Layers:
    """The fewest moveout layers that keep the P times of `layers` within a quarter of `tolerance` (s).

    The times run from the top to every depth, at offset ratios 0 to 2. Give it a smoothed log. The depths in
    `boundaries`, and those of any water, stay boundaries, even if they alone make more than `max_layers`.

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
    require_depth_order(layers)
    layers = layers.split(boundaries)
    kept = np.searchsorted(layers.top, np.atleast_1d(boundaries) - 2 * SAME_DEPTH_M)
    kept = np.union1d(kept, [0, *shores(layers), len(layers)])
    places = np.union1d(kept, _sharpest_edges(layers))
    depths = layers.edges[places[1:]]
    wanted = depth_times(layers, depths, RATIOS)
    for firsts in _divisions(layers, places, kept, int(max_layers)):
        model = merge_by_moveout(layers, firsts)
        worst = float(abs(depth_times(model, depths, RATIOS) - wanted).max())
        if worst <= GOAL_SHARE * tolerance:
            break
    return Compaction(model, worst, worst > GOAL_SHARE * tolerance)


def misfit(model: Layers, layers: Layers, wave: Wave) -> float:
    """The largest difference (s) of two stacks' times from the top to every depth, at offset ratios 0 to 2."""
    depths = np.union1d(model.base, layers.base[:: max(len(layers) // _PLACES, 1)])
    return float(abs(depth_times(model, depths, RATIOS, wave) - depth_times(layers, depths, RATIOS, wave)).max())


def _sharpest_edges(layers: Layers) -> Array:
    """Where a boundary may go: the largest step in speed within each of `_PLACES` runs of layers."""
    step = abs(np.diff(np.log(layers.vp))) + abs(np.diff(np.log(layers.c11 / layers.rho)))
    return 1 + least_per_owner(np.arange(len(step)) * _PLACES // max(len(step), 1), -step)


def _divisions(layers: Layers, places: Array, kept: Array, most: int) -> Iterator[Array]:
    """The first indices of the best division into each number of layers, from the fewest to `most`."""
    time, speed2 = layers.thickness / layers.vp, layers.vp**2 / layers.vp.max() ** 2
    sums = np.array([np.append(0, np.cumsum(time * speed2**power))[places] for power in range(3)])
    spans = sums[:, None, :] - sums[:, :, None]
    next_kept = kept[np.minimum(np.searchsorted(kept, places, side="right"), len(kept) - 1)]
    allowed = (places > places[:, None]) & (places <= next_kept[:, None])
    cost = np.where(allowed, spans[2] - spans[1] ** 2 / np.where(allowed, spans[0], 1), np.inf)
    least, choices = np.append(0, np.full(len(places) - 1, np.inf)), []
    for _ in range(min(max(most, len(kept) - 1), len(places) - 1)):
        totals = least[:, None] + cost
        least = totals.min(axis=0)
        choices.append(totals.argmin(axis=0))
        if least[-1] < np.inf:
            path = [len(places) - 1]
            for choice in reversed(choices):
                path.append(choice[path[-1]])
            yield places[path[:0:-1]]
