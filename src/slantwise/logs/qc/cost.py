"""Works out how far suspect stretches of a P sonic move its traveltimes."""

from typing import NamedTuple

import numpy as np

from slantwise.logs.log import sample_edges
from slantwise.physics.medium import Array

FAR_OFFSET_RATIO = 2.0
_BESIDE_M = 10.0
# A ray would run along one fast sample, which no seismic wave does. So far times go through cells this thick.
_CELL_M = 5.0
_MOST_CELLS = 400
# Ray parameters as shares of the critical one, closer together towards it.
_RAYS = np.sin(np.linspace(0, np.pi / 2, 48))


class Cost(NamedTuple):
    """What a stretch adds to the P time from the log's top to its base, in seconds. Fast data take time away."""

    vertical: float
    far: float


def like_neighbours(depth: Array, slowness: Array, stretches: list[slice], valid: Array) -> Array:
    """Replace each stretch by a line between the median slownesses of the nearest valid rock above and below it."""
    repaired, at, values = slowness.copy(), depth[valid], slowness[valid]
    for stretch in stretches:
        top, base = depth[stretch.start], depth[stretch.stop - 1]
        above, below = np.searchsorted(at, top), np.searchsorted(at, base, "right")
        sides = []
        if above:
            sides.append(values[np.searchsorted(at, at[above - 1] - _BESIDE_M) : above])
        if below < len(at):
            sides.append(values[below : np.searchsorted(at, at[below] + _BESIDE_M, "right")])
        ends = [np.sort(side)[len(side) // 2] for side in sides]
        share = (depth[stretch] - top) / (base - top) if base > top else 0.5
        repaired[stretch] = ends[0] + (ends[-1] - ends[0]) * share
    return repaired


def costs(depth: Array, vp: Array, stretches: list[slice], valid: Array) -> list[Cost]:
    """Compare the log that has only one of the stretches with the log in which all are like their neighbours.

    So one fault does not hide another. With no `valid` sample to compare with, a stretch's whole time is in doubt.
    """
    if not stretches:
        return []
    edges = sample_edges(depth)
    logged = np.append(0, np.cumsum(np.diff(edges) / vp))
    if not valid.any():
        times = [float(logged[stretch.stop] - logged[stretch.start]) for stretch in stretches]
        return [Cost(time, time * float(np.hypot(1, FAR_OFFSET_RATIO))) for time in times]
    repaired = np.append(0, np.cumsum(np.diff(edges) * like_neighbours(depth, 1 / vp, stretches, valid)))
    added = logged - repaired

    # Fermat's time at offset x is the greatest p x + τ(p) over the ray parameters p that cross every cell.
    cuts = _cuts(edges[0], edges[-1])
    slowness = np.diff(np.interp(cuts, edges, repaired)) / np.diff(cuts)
    rays = _RAYS * slowness.min()
    fan = rays * FAR_OFFSET_RATIO * (edges[-1] - edges[0]) + _intercepts(rays, slowness, cuts)
    found = []
    for stretch in stretches:
        top, base = edges[stretch.start], edges[stretch.stop]
        margin = max(_CELL_M - (base - top), 0) / 2
        cuts = _cuts(max(top - margin, edges[0]), min(base + margin, edges[-1]))
        without = np.diff(np.interp(cuts, edges, repaired)) / np.diff(cuts)
        including = without + np.diff(np.interp(np.clip(cuts, top, base), edges, added)) / np.diff(cuts)
        own = np.minimum(rays, including.min())
        times = np.interp(own, rays, fan) + _intercepts(own, including, cuts) - _intercepts(own, without, cuts)
        found.append(Cost(float(added[stretch.stop] - added[stretch.start]), float(times.max() - fan.max())))
    return found


def _cuts(top: float, base: float) -> Array:
    return np.linspace(top, base, min(max(int((base - top) / _CELL_M), 1), _MOST_CELLS) + 1)


def _intercepts(rays: Array, slowness: Array, cuts: Array) -> Array:
    """Return τ(p), the sum of thickness times vertical slowness, through cells of equal thickness."""
    return np.sqrt(np.maximum(slowness**2 - rays[:, None] ** 2, 0)).sum(axis=1) * (cuts[1] - cuts[0])
