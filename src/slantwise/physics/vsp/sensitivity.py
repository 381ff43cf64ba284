"""How first-arrival P times change with the stiffnesses of the layers.

A ray is stationary, so to first order its time changes by −Σ t δv/v along the old path, with t the time in a
layer and δv the change in phase velocity for the direction that the wave has there.
"""

import numpy as np

from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Medium
from slantwise.physics.raytracing.arrivals import first_arrivals
from slantwise.physics.raytracing.depth_times import crossing

_ROUNDING = 1e-9


def scaled_stiffnesses(media: Medium) -> Array:
    """Return rows of c11, c13, c33 and c44 over density: all that a P time depends on."""
    return np.array([media.c11, media.c13, media.c33, media.c44]) / media.rho


def time_changes(layers: Layers, source: float, receiver: float, offsets: Array, changes: Array) -> Array:
    """Return time changes (s) as offsets × trials, for `changes` to `scaled_stiffnesses` (4 × layers × trials)."""
    first = first_arrivals(layers, source, receiver, offsets)
    p, turn = first.ray_parameter, np.nan_to_num(first.depth, nan=receiver)
    upper, lower = np.minimum(turn, min(source, receiver)), np.maximum(turn, max(source, receiver))
    near = slice(
        *(np.searchsorted(layers.top, [upper.min() - SAME_DEPTH_M, lower.max() + SAME_DEPTH_M]) - [1, 0]).clip(0)
    )
    layers, changes = layers[near], changes[:, near]
    top, base = layers.top[:, None], layers.base[:, None]
    heights = abs(np.clip(turn, top, base) - np.clip(source, top, base))
    heights += abs(np.clip(turn, top, base) - np.clip(receiver, top, base))

    slope, q = map(np.nan_to_num, crossing(layers, p, "P"))
    runs = heights * slope
    runs *= np.minimum(1, offsets / np.maximum(runs.sum(axis=0), SAME_DEPTH_M))
    # What is left of the offset is run along the fastest layer that the ray touches.
    grazing = layers.horizontal_speed("P")[:, None] * p
    touched = (base > upper - SAME_DEPTH_M) & (top < lower + SAME_DEPTH_M) & (grazing < 1 + _ROUNDING)
    runs[np.argmax(grazing * touched, axis=0), np.arange(len(p))] += offsets - runs.sum(axis=0)
    times = runs * p + heights * q

    # The Christoffel matrix's eigenvalue changes by g·δΓ·g, with g the polarisation.
    a11, a13, a33, a44 = scaled_stiffnesses(layers)[..., None]
    p2, q2 = p**2, q**2
    across, along = 1 - a44 * p2 - a33 * q2, 1 - a11 * p2 - a44 * q2
    coupled = 2 * (a13 + a44) * p2 * q2
    share = -times / (2 * np.where(times > 0, across + along, 1))
    kernels = (across * p2, coupled, along * q2, across * q2 + coupled + along * p2)
    return np.sum([(share * kernel).T @ change for kernel, change in zip(kernels, changes, strict=True)], axis=0)
