"""First arrivals: the direct ray, or a head wave or turning ray from above or below the pair.

A bed beyond the pair that is faster than all rock on the way to it carries a head wave. From its critical
offset on, its time is the line p x + τ(p), with p one over the bed's horizontal velocity. A gradient is a staircase
of such beds, and the envelope of their lines is its turning ray.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import SAME_VELOCITY, Array, Wave, check_wave
from slantwise.physics.raytracing.fan import Fan
from slantwise.physics.raytracing.rays import Rays, as_offsets, trace

_STEEPEST_STAIR = 0.05  # a larger rise in velocity is a bed's face, not a step of a gradient
_BEDS_AT_ONCE = 256
_TIMES_AT_ONCE = 100_000


class FirstArrivals(NamedTuple):
    """For each offset: the time (s), its kind ("direct", "head" or "turning"), and the horizontal slowness (s/m).

    `depth` (m) is that of the bed's near face, or of the turning point. It is NaN for the direct ray.
    """

    time: Array
    kind: Array
    depth: Array
    ray_parameter: Array


def first_arrivals(
    layers: Layers,
    source_depth: float,
    receiver_depth: float,
    offsets: ArrayLike,
    wave: Wave = "P",
    direct: Rays | None = None,
) -> FirstArrivals:
    """Find the earliest of the direct ray, the head waves and the turning rays between two depths in `layers`.

    `source_depth` and `receiver_depth` (m) may be equal, and `offsets` are in m. The `wave` ("P", "SV" or "SH") is
    never converted. A head wave takes p x + τ(p), with p one over its bed's horizontal velocity.
    `direct` saves tracing the direct rays again, if `trace` has already given them for these offsets.

    The result has arrays with a value for each offset: `time` (s), `kind` ("direct", "head" or "turning"), and
    `depth` (m), which is that of the bed or the turning point, or NaN for a direct ray.

    >>> layers = Layers.isotropic([100, 100], [2000, 4000], 1000, 2000)
    >>> first = first_arrivals(layers, 80, 80, [50, 400])
    >>> first.time.round(4).tolist(), first.kind.tolist(), first.depth.tolist()
    ([0.025, 0.1173], ['direct', 'head'], [nan, 100.0])
    """
    check_wave(wave)
    offsets = as_offsets(offsets)
    if direct is None:
        path = layers.between(source_depth, receiver_depth)
        direct = trace(path, offsets, wave) if len(path) else None
    elif direct.fan.wave != wave or not np.array_equal(direct.offset, offsets):
        raise ValueError("the direct rays must be of the same wave and offsets")
    if direct is None:
        fastest = layers.at(source_depth).horizontal_speed(wave).max()
        if not fastest:
            raise ValueError("S waves do not cross water")
        time, p = offsets / fastest, np.full(len(offsets), 1 / fastest)
    else:
        fastest, time, p = direct.fan.horizontal_speed.max(), direct.time.copy(), direct.ray_parameter
    first = FirstArrivals(time, np.full(len(time), "direct", dtype=object), np.full(len(time), np.nan), p)

    upper, lower = sorted([source_depth, receiver_depth])
    top, base = layers.top[0], layers.top[-1] + layers.thickness[-1]
    for start, end, downward in ((upper, top, False), (lower, base, True)):
        if abs(end - start) <= SAME_DEPTH_M or not len(offsets):
            continue
        beyond = layers.between(start, end)
        velocity = beyond.horizontal_speed(wave)
        beds = faster_beds(velocity, fastest)
        if not len(beds):
            continue
        p = 1 / velocity[beds]
        critical, intercept = 2 * _legs(beyond, wave, beds, p) + (direct.fan.reach(p) if direct else 0)
        time, line = _envelope(p, intercept, critical, offsets)
        sooner = np.flatnonzero(time < first.time * (1 - 1e-12))
        line = line[sooner]
        face = (beyond.top if downward else beyond.base)[beds[line]]
        turns = offsets[sooner] - critical[line] <= _turning_run(layers, wave, face, downward)
        first.time[sooner], first.depth[sooner], first.ray_parameter[sooner] = time[sooner], face, p[line]
        first.kind[sooner] = np.where(turns, "turning", "head")
    return first


def faster_beds(velocity: Array, fastest_so_far: float = 0.0) -> Array:
    """Find the layers that are faster than all before them, up to any that the wave cannot enter."""
    velocity = velocity[: np.argmin(np.append(velocity, 0))]
    return np.flatnonzero(
        velocity > np.maximum.accumulate(np.append(fastest_so_far, velocity))[:-1] * (1 + SAME_VELOCITY)
    )


def _legs(layers: Layers, wave: Wave, beds: Array, p: Array) -> Array:
    """Return the offset and intercept time of each bed's critical ray, over the layers before that bed."""
    if len(beds) <= _BEDS_AT_ONCE:
        return Fan(layers[: beds[-1] + 1], wave).reach_before(p, beds)
    # All rays to the far half cross the near half whole, so one table serves them.
    half = len(beds) // 2
    near, far = layers[: beds[half]], layers[beds[half] :]
    onward = Fan(near, wave).reach(p[half:]) + _legs(far, wave, beds[half:] - beds[half], p[half:])
    return np.hstack([_legs(near, wave, beds[:half], p[:half]), onward])


def _envelope(slope: Array, intercept: Array, start: Array, offsets: Array) -> tuple[Array, Array]:
    """Return the earliest head wave's time at each offset, and its index. The time is infinite where there is none.

    Each head wave is a line of time against offset, which exists from its critical offset, `start`, on.
    """
    least, winner = np.full(len(offsets), np.inf), np.zeros(len(offsets), dtype=int)
    at_once = max(1, _TIMES_AT_ONCE // len(slope))
    for first in range(0, len(offsets), at_once):
        rows = slice(first, first + at_once)
        times = np.where(offsets[rows, None] >= start, offsets[rows, None] * slope + intercept, np.inf)
        least[rows], winner[rows] = times.min(axis=1), times.argmin(axis=1)
    return least, winner


def _turning_run(layers: Layers, wave: Wave, faces: Array, downward: bool) -> Array:
    """Return how far (m) a ray may run along each bed and still count as a turning ray, not as a head wave.

    In a gradient the step in velocity is small, and like the one before or after it. A ray of its curvature spans
    a chord of 4h / √(2 step) in a bed of thickness h; twice that is allowed. A bed that is no part of a gradient
    gets a negative length.
    """
    velocity, edges = layers.horizontal_speed(wave), layers.edges
    if not downward:
        velocity, edges, faces = velocity[::-1], -edges[::-1], -faces
    firsts = np.flatnonzero(abs(np.diff(velocity, prepend=-1)) > SAME_VELOCITY * velocity)
    velocity, edges = velocity[firsts], np.append(edges[firsts], edges[-1])
    steps = np.pad(np.diff(velocity) / np.maximum(velocity[1:], velocity[:-1]), 1)
    bed = np.searchsorted((edges[:-1] + edges[1:]) / 2, faces).clip(1, len(velocity) - 1)
    step = np.maximum(steps[bed], SAME_VELOCITY)
    gradual = (step < _STEEPEST_STAIR) & (np.maximum(steps[bed - 1], steps[bed + 1]) > step / 3)
    return np.where(gradual, 8 * np.diff(edges)[bed] / np.sqrt(2 * step), -1)
