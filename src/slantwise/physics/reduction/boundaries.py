"""Where to cut a stack so that its runs, merged by moveout, keep its times best."""

from collections.abc import Iterator

import numpy as np

from slantwise.physics.averaging.moveout import medium_from_sums, moveout_terms
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array
from slantwise.physics.raytracing.depth_times import depth_rays, vertical_slowness

_PLACES = 64
_PLACES_PER_LAYER = 4
_BASE_WEIGHT = 5.0  # where grazing rays inside cannot all be followed, those through the whole stack still are


def divisions(layers: Layers, places: Array, kept: Array, most: int, ratio: float) -> Iterator[Array]:
    """The first indices of the best division into each number of runs, from the fewest up to `most`.

    `places` has the indices of the edges that may be cut at, and `kept` those that must, with the top and the base.
    """
    cost = _costs(layers, places, ratio)
    next_kept = kept[np.minimum(np.searchsorted(kept, places, side="right"), len(kept) - 1)]
    cost[places > next_kept[:, None]] = np.inf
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


def likely_places(layers: Layers, most: int) -> Array:
    """Edges worth trying for up to `most` runs: the largest steps, and others spread by time and by change in speed."""
    count = max(_PLACES, _PLACES_PER_LAYER * most)
    if len(layers) <= count:
        return np.arange(len(layers))
    time = np.cumsum(layers.thickness / layers.vp)[:-1]
    steps = abs(np.diff(np.log([layers.vp, layers.horizontal_speed("P")]))).sum(axis=0)
    measure = time / time[-1] + np.cumsum(steps) / max(steps.sum(), 1e-9)
    spread = np.searchsorted(measure, (np.arange(count) + 0.5) / count * measure[-1])
    return 1 + np.union1d(spread, np.argsort(-steps, kind="stable")[: count // _PLACES_PER_LAYER])


def _costs(layers: Layers, places: Array, ratio: float) -> Array:
    """For the run from each place to each later one, what merging it does to the far rays to all depths.

    By Fermat's principle a time changes, to first order, as the intercept time does at the ray's own ray parameter.
    The changes' fourth powers are summed, so that the largest governs.
    """
    edges = layers.edges
    ends = np.unique(np.concatenate([places[1:], places[:-1] + 1, (places[:-1] + places[1:] + 1) // 2]))
    p = depth_rays(layers, edges[ends], np.array([ratio]))[1][:, 0]
    slowness = vertical_slowness(layers, p)
    intercept = np.vstack([np.zeros(len(p)), np.cumsum(slowness * layers.thickness[:, None], axis=0)])
    reached = np.minimum(places[:, None], ends)
    intercept, depth = np.take_along_axis(intercept, reached, axis=0), edges[reached]
    sums = np.pad(np.cumsum(moveout_terms(layers), axis=1), [(0, 0), (1, 0)])[:, places]
    first, last = np.triu_indices(len(places), 1)
    media = medium_from_sums(sums[:, last] - sums[:, first])
    cost = np.full((len(places), len(places)), np.inf)
    for place, start in enumerate(np.searchsorted(first, np.arange(len(places) - 1))):
        below = slice(np.searchsorted(ends, places[place], side="right"), None)
        slowness = vertical_slowness(media.pick(slice(start, start + len(places) - place - 1)), p[below])
        error = slowness * (depth[place + 1 :, below] - depth[place, below])
        error -= intercept[place + 1 :, below] - intercept[place, below]
        error[:, -1] *= _BASE_WEIGHT
        error *= error
        cost[place, place + 1 :] = np.einsum("ij,ij->i", error, error)
    return cost
