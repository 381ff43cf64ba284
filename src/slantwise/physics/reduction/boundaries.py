"""Where to cut a stack so that its runs of layers, each merged into one, keep its traveltimes best."""

from collections.abc import Sequence

import numpy as np

from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium
from slantwise.physics.raytracing.depth_times import vertical_slowness
from slantwise.physics.reduction.targets import Target

_PLACES = 64
_PLACES_PER_LAYER = 4
_LONGEST_RUN = 3  # times the mean length, in places, of a run among the fewest layers that are asked for
_VALUES_AT_ONCE = 32_768  # few enough to stay in cache


def likely_places(layers: Layers, shear: Layers | None, most: int) -> Array:
    """Return the indices of the edges worth trying for up to `most` runs.

    They are the largest steps in velocity, and others spread by traveltime and by change in velocity. `shear` has
    the same edges as `layers`, and adds the steps of its S velocities.
    """
    count = max(_PLACES, _PLACES_PER_LAYER * most)
    if len(layers) <= count:
        return np.arange(len(layers))
    time = np.cumsum(layers.thickness / layers.vp)[:-1]
    steps = abs(np.diff(np.log([layers.vp, layers.horizontal_speed("P")]))).sum(axis=0)
    if shear:
        steps += abs(np.diff(np.log1p([shear.vs, shear.horizontal_speed("SH")]))).sum(axis=0)
    measure = time / time[-1] + np.cumsum(steps) / max(steps.sum(), 1e-9)
    spread = np.searchsorted(measure, (np.arange(count) + 0.5) / count * measure[-1])
    return 1 + np.union1d(spread, np.argsort(-steps, kind="stable")[: count // _PLACES_PER_LAYER])


def allowed_runs(places: Array, kept: Array, fewest: int) -> tuple[Array, Array]:
    """Return the first and the last place of each run worth trying for `fewest` runs or more. None spans `kept`."""
    first, last = np.triu_indices(len(places), 1)
    next_kept = kept[np.searchsorted(kept, places[first], side="right")]
    allowed = (places[last] <= next_kept) & ((last - first) * fewest <= _LONGEST_RUN * max(len(places), fewest))
    return first[allowed], last[allowed]


def run_costs(target: Target, depths: Array, runs: tuple[Array, Array], media: Medium) -> Array:
    """Return what merging each run into its medium does to the target's farthest rays, as first × last place.

    `depths` are the places'. By Fermat's principle a time changes, to first order, as the intercept time does at the
    ray's own ray parameter. The fourth powers of the changes (ms) are summed, so that the largest governs.
    """
    rows = np.flatnonzero(target.weights)
    rows = rows[np.argsort(target.paths[rows, 1])]
    p, distance, intercept = target.far_rays_to(depths, rows)
    scale = 1e3 * target.weights[rows]
    p, distance, intercept = (values.astype(np.float32) for values in (p, distance * scale, intercept * scale))
    first_ray = np.searchsorted(target.paths[rows, 1], depths, side="right")
    cost, start = np.full((len(depths), len(depths)), np.inf), 0
    while start < len(runs[0]):
        rays = slice(first_ray[runs[0][start]], None)
        part = slice(start, start + _VALUES_AT_ONCE // (len(p[rays]) + 1) + 1)
        first, last, start = runs[0][part], runs[1][part], part.stop
        error = vertical_slowness(media.pick(part), p[rays], target.wave)
        error *= distance[last, rays] - distance[first, rays]
        error -= intercept[last, rays] - intercept[first, rays]
        error *= error
        cost[first, last] = np.einsum("ij,ij->i", error, error)
    return cost


def balanced(costs: Sequence[Array], most: int, goal: float) -> Array:
    """Add the waves' costs, after dividing each by the least that it could be with `most` runs.

    S times are longer and bend more, so that a plain sum would give up P for them. A cost under that of one ray
    that misses by the `goal` (s) is as good as none.
    """
    if len(costs) == 1:
        return costs[0]
    return np.sum([cost / (_least_costs(cost, most)[0].min() + (1e3 * goal) ** 4) for cost in costs], axis=0)


def divisions(cost: Array, most: int) -> list[Array]:
    """Return the places at the edges of the cheapest division into each possible number of runs up to `most`."""
    totals, choices = _least_costs(cost, most)
    found = []
    for count in np.flatnonzero(totals < np.inf) + 1:
        path = [len(cost) - 1]
        for choice in choices[:count][::-1]:
            path.append(choice[path[-1]])
        found.append(np.array(path[::-1]))
    return found


def _least_costs(cost: Array, most: int) -> tuple[Array, list[Array]]:
    """By dynamic programming: the least cost of 1 to `most` runs, and for each the best start of a last run."""
    into, ends = np.ascontiguousarray(cost.T), np.arange(len(cost))
    least, totals, choices = np.append(0, np.full(len(cost) - 1, np.inf)), [], []
    for _ in range(min(most, len(cost) - 1)):
        sums = into + least
        choices.append(sums.argmin(axis=1))
        least = sums[ends, choices[-1]]
        totals.append(least[-1])
    return np.array(totals), choices
