"""Complete a grid of delays, the wave's times minus the rays', where the wave gave none or a stray one."""

import numpy as np
from scipy.spatial import KDTree

from slantwise.physics.medium import Array

_NEIGHBOURS = 5
_SPIKE_PERIODS = 0.08  # by which a spike lies above or below all four nodes around it
_NEIGHBOUR_WAVELENGTHS = 2.0  # nodes that are farther apart may well have different arrivals
_MOST_ROUNDS = 5


def complete(delay: Array, heights: Array, offsets: Array, period: float, wavelength: float) -> tuple[Array, Array]:
    """Fill in the delays (s) that are NaN and replace lone spikes. Returns the delays, and which were replaced.

    The nodes lie at these rising `heights` below the station and `offsets` from it, in m.
    """
    places = np.stack(np.meshgrid(heights, offsets, indexing="ij"), axis=-1)
    missing, reach = np.isnan(delay), _NEIGHBOUR_WAVELENGTHS * wavelength
    delay = _fill(delay, missing, places)
    for _ in range(_MOST_ROUNDS):  # the removal of one spike can leave the node beside it alone
        beside = _neighbours(delay.T, offsets, reach).transpose(0, 2, 1)
        around = np.concatenate([_neighbours(delay, heights, reach), beside])
        # These are NaN for a node that lacks a neighbour, so it is never called lone.
        lowest, highest = around.min(axis=0), around.max(axis=0)
        spikes = np.maximum(lowest - delay, delay - highest) > _SPIKE_PERIODS * period
        if not spikes.any():
            break
        delay, missing = np.where(spikes, np.clip(delay, lowest, highest), delay), missing | spikes
    return delay, missing


def _fill(delay: Array, missing: Array, places: Array) -> Array:
    """Give each missing node the median delay of the nearest others, scaled down if it is nearer to the station.

    A mean would put a node beside a jump between two arrivals, where no pulse comes.
    """
    filled = np.where(missing, 0, delay)
    if missing.any() and not missing.all():
        known, wanted = places[~missing], places[missing]
        count = min(_NEIGHBOURS, len(known))
        nearest = KDTree(known, balanced_tree=False).query(wanted, range(1, count + count % 2))[1]
        shares = np.minimum(np.hypot(*wanted.T)[:, None] / np.hypot(*known.T)[nearest], 1)
        filled[missing] = np.median(delay[~missing][nearest] * shares, axis=1)
    return filled


def _neighbours(delay: Array, places: Array, reach: float) -> Array:
    """Return the delays in the row before and the row after each node, or NaN where that is out of `reach` (m).

    The first and the last row lack one. It is replaced by the trend of the two rows inside them.
    """
    around = np.full((2, *delay.shape), np.nan)
    if len(places) > 2:
        steps = np.diff(places)
        steps[steps > reach] = np.nan
        near = np.isfinite(steps)[:, None]
        around[0, 1:], around[1, :-1] = np.where(near, delay[:-1], np.nan), np.where(near, delay[1:], np.nan)
        around[0, 0] = delay[1] + (delay[1] - delay[2]) * steps[0] / steps[1]
        around[1, -1] = delay[-2] + (delay[-2] - delay[-3]) * steps[-1] / steps[-2]
    return around
