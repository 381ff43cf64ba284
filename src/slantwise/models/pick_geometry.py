"""Gathers measured picks into as few pairs of source and receiver depth as will give their times."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array
from slantwise.physics.vsp.pick_qc import members
from slantwise.store.columns import Columns

# Takes a source depth, a receiver depth and offsets. Gives a row, or a value, for each offset.
ForDepthPair = Callable[[float, float, Array], Array]
# On land each shot has its own elevation. A line between depths √(this × height) apart is off by about 0.02 ms.
_SOURCE_SPACING_M = 0.25
_LEAST_HEIGHT_M = 300.0
_SHARP_CONTRAST = 0.01


def within(layers: Layers, depths: Array) -> Array:
    """Mark the depths that the layers cover."""
    distinct, index = np.unique(depths, return_inverse=True)
    return np.array([layers.covers(depth) for depth in distinct], dtype=bool)[index]


def over_depth_pairs(layers: Layers, picks: Columns, function: ForDepthPair) -> Array:
    """Return the function's result for each pick. All must lie within the layers."""
    results = np.empty(0)
    for source, receiver, rows, weights in _depth_pairs(layers, picks["source_depth_m"], picks["receiver_depth_m"]):
        offsets, index = np.unique(picks["offset_m"][rows], return_inverse=True)
        values = function(source, receiver, offsets)[index]
        if not len(results):
            results = np.zeros((len(picks["offset_m"]), *values.shape[1:]))
        results[rows] += (values.T * weights).T
    return results


def on_few_depth_pairs(layers: Layers, picks: Columns, most: int) -> Array:
    """Mark picks to keep, spread over the survey, so that about `most` pairs of depths serve them."""
    source, receiver = picks["source_depth_m"], picks["receiver_depth_m"]
    count = sum(1 for _ in _depth_pairs(layers, source, receiver))
    pairs = list(members(receiver, source))
    groups = pairs if count == len(pairs) else list(members(receiver))
    # Steps of the golden ratio fall in with no pattern of sources and receivers.
    order = np.argsort(np.arange(len(groups)) * 0.6180339887 % 1)
    kept = np.zeros(len(source), dtype=bool)
    for group in order[: math.ceil(len(groups) * most / count)]:
        kept[groups[group]] = True
    return kept


def _depth_pairs(layers: Layers, source: Array, receiver: Array) -> Iterator[tuple[float, float, Array, Array]]:
    for gather in members(receiver):
        depth, sources = receiver[gather[0]], source[gather]
        nodes = _nodes(layers, np.unique(sources), depth)
        place = np.interp(sources, nodes, np.arange(len(nodes)))
        for number, node in enumerate(nodes):
            weights = 1 - abs(place - number)
            if (weights > 0).any():
                yield float(node), float(depth), gather[weights > 0], weights[weights > 0]


def _nodes(layers: Layers, sources: Array, receiver: float) -> Array:
    """Return the source depths to trace from: all of them, or fewer that time is nearly linear between."""
    top, base = sources[[0, -1]]
    if len(sources) <= 2 or receiver - base < _LEAST_HEIGHT_M:
        return sources
    velocities = np.log([layers.vp, layers.horizontal_speed("P")])
    # A kink in time lies wherever the velocity has changed by another step.
    steps = np.cumsum(abs(np.diff(velocities)).max(axis=0)) // _SHARP_CONTRAST
    kinks = layers.top[1:][np.diff(steps, prepend=0) > 0]
    even = np.linspace(top, base, math.ceil((base - top) / math.sqrt(_SOURCE_SPACING_M * (receiver - base))) + 1)
    nodes = np.union1d(even, kinks[(kinks > top) & (kinks < base)])
    return nodes if len(nodes) < len(sources) else sources
