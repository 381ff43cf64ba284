"""Works out how far suspect stretches of a P sonic move its traveltimes."""

from typing import NamedTuple

import numpy as np

from slantwise.logs.log import sample_edges
from slantwise.physics.averaging.smoothing import smooth
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array
from slantwise.physics.raytracing.rays import trace

FAR_OFFSET_RATIO = 2.0
BESIDE_M = 10.0
_TRACED_ALONE, _WORTH_TRACING_S, _MOST_CELLS = 2, 4e-4, 1500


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
            sides.append(values[np.searchsorted(at, at[above - 1] - BESIDE_M) : above])
        if below < len(at):
            sides.append(values[below : np.searchsorted(at, at[below] + BESIDE_M, "right")])
        ends = [np.sort(side)[len(side) // 2] for side in sides]
        share = (depth[stretch] - top) / (base - top) if base > top else 0.5
        repaired[stretch] = ends[0] + (ends[-1] - ends[0]) * share
    return repaired


def costs(depth: Array, vp: Array, stretches: list[slice], valid: Array) -> list[Cost]:
    """Return what each suspect stretch adds to the vertical and the far P time.

    All stretches are first replaced by the rock beside them, and then each is put back alone, so that one fault does
    not hide another. Far times are those of rays through the log as a 30 Hz wave sees it, since a ray would run along
    one fast sample. With no `valid` sample to compare with, a stretch's whole time is in doubt.
    """
    if not stretches:
        return []
    edges = sample_edges(depth)
    logged = np.diff(edges) / vp
    repaired = np.diff(edges) * like_neighbours(depth, 1 / vp, stretches, valid) if valid.any() else 0 * logged
    vertical = np.array([(logged[stretch] - repaired[stretch]).sum() for stretch in stretches])
    far = vertical * np.hypot(1, FAR_OFFSET_RATIO)  # along a straight ray, which will do for the smallest
    # Steps that cancel in the vertical time do not cancel at far offsets, where rays run along the fast ones.
    gained = np.array([np.maximum(repaired[stretch] - logged[stretch], 0).sum() for stretch in stretches])
    size = np.maximum(abs(vertical), gained)
    worth_tracing = (size > _WORTH_TRACING_S).sum() if valid.any() else 0
    by_size = np.argsort(-size, kind="stable")[:worth_tracing]
    # The largest are traced one by one. The other slow ones are traced together, and so are the other fast ones.
    largest, rest = np.split(by_size, [_TRACED_ALONE])
    groups = [group for group in (*largest[:, None], rest[vertical[rest] > 0], rest[vertical[rest] <= 0]) if len(group)]
    without = _far_time(edges, repaired) if groups else np.nan
    for group in groups:
        times = repaired.copy()
        for at in group:
            times[stretches[at]] = logged[stretches[at]]
        far[group] = (_far_time(edges, times) - without) * size[group] / size[group].sum()
    return [Cost(*pair) for pair in zip(vertical.tolist(), far.tolist(), strict=True)]


def _far_time(edges: Array, times: Array) -> float:
    """Trace the far ray from top to base, given each sample's vertical P time."""
    span = edges[-1] - edges[0]
    cuts = np.linspace(edges[0], edges[-1], min(len(times), _MOST_CELLS) + 1)
    vp = np.diff(cuts) / np.diff(np.interp(cuts, edges, np.append(0, np.cumsum(times))))
    layers = Layers.isotropic(np.diff(cuts), vp, vp / 2, np.full(len(vp), 2000.0))
    return float(trace(smooth(layers), [FAR_OFFSET_RATIO * span]).time[0])
