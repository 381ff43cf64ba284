"""The times of `raytracing.first_arrivals` from one depth to many."""

import numpy as np

from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import SAME_VELOCITY, Array, Wave
from slantwise.physics.raytracing.arrivals import faster_beds, first_arrivals
from slantwise.physics.raytracing.depth_times import crossing, direct_paths, fastest_on, path_rays

_NODES_AT_ONCE, _BEDS_AT_ONCE = 20_000, 64
_THINNEST_PATH_M = 0.01  # a thinner one is left to the tracer that is exact at grazing angles


def first_arrival_times(layers: Layers, source: float, depths: Array, offsets: Array, wave: Wave, exact: bool) -> Array:
    """Return the time (s) of the earliest direct ray, head wave or turning ray, as depths × rising offsets.

    Unless they must be `exact`, the direct rays are interpolated in one table, to a thousandth of their time or better.
    That is ten times quicker.
    """
    times = np.empty((len(depths), len(offsets)))
    # qSV may triplicate about the horizontal, which only the general tracer follows.
    one_by_one = (abs(depths - source) < _THINNEST_PATH_M) | (exact or wave == "SV")
    for row in np.flatnonzero(one_by_one):
        times[row] = first_arrivals(layers, source, depths[row], offsets, wave).time
    rows = np.flatnonzero(~one_by_one)
    if len(rows):
        for some in np.array_split(rows, min(len(rows) * len(offsets) // _NODES_AT_ONCE + 1, len(rows))):
            paths = direct_paths(source, depths[some])
            times[some], _ = path_rays(layers, paths, np.tile(offsets, (len(some), 1)), wave)
        times[rows] = np.minimum(times[rows], _head_waves(layers, source, depths[rows], offsets, wave))
    return times


def _head_waves(layers: Layers, source: float, depths: Array, offsets: Array, wave: Wave) -> Array:
    """Return the earliest head wave's time (s) at each node, or infinity. A turning ray is the envelope of many."""
    layers = layers.split(np.append(depths, source))
    start, *ends = np.searchsorted(layers.top + layers.thickness / 2, np.append(source, depths))
    velocity = layers.horizontal_speed(wave)
    above, below = start - 1 - faster_beds(velocity[:start][::-1]), start + faster_beds(velocity[start:])
    beds, faces = np.append(above, below), np.append(above + 1, below)
    on_path = fastest_on(layers, direct_paths(source, depths), wave)
    times = np.full((len(depths), len(offsets)), np.inf)
    for some in np.array_split(np.arange(len(beds)), len(beds) // _BEDS_AT_ONCE + 1):
        p = 1 / velocity[beds[some]]
        rates = np.nan_to_num(crossing(layers, p, wave), posinf=0, neginf=0) * layers.thickness[:, None]
        from_top = np.pad(np.cumsum(rates, axis=1), ((0, 0), (1, 0), (0, 0)))
        at_face = from_top[:, faces[some], np.arange(len(some))]
        for row, end in enumerate(ends):
            critical, intercept = abs(at_face - from_top[:, start]) + abs(at_face - from_top[:, end])
            heard = (p * on_path[row] < 1 - SAME_VELOCITY) & (critical <= offsets[-1] + SAME_DEPTH_M)
            if heard.any():
                lines = np.where(
                    offsets >= critical[heard, None], p[heard, None] * offsets + intercept[heard, None], np.inf
                )
                np.minimum(times[row], lines.min(axis=0), out=times[row])
    return times
