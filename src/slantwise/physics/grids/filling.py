"""Complete a grid of delays, the wave's times minus the rays', where the wave gave none or a stray one."""

import numpy as np
from scipy.spatial import KDTree

from slantwise.physics.medium import Array

_NEIGHBOURS = 5
_SPIKE_PERIODS = 0.08
_MOST_ROUNDS = 5


def complete(delay: Array, heights: Array, offsets: Array, period: float, wavelength: float) -> tuple[Array, Array]:
    """Fill in the delays (s) that are NaN and replace lone spikes. Returns the delays, and which were replaced.

    The nodes lie at these rising `heights` below the station and `offsets` from it, in m.
    """
    places = np.stack(np.meshgrid(heights, offsets, indexing="ij"), axis=-1)
    missing = np.isnan(delay)
    delay = _fill(delay, missing, places)
    for _ in range(_MOST_ROUNDS):  # the removal of one spike can leave the node beside it alone
        lowest, highest = _range_of_neighbours(delay, heights, offsets, wavelength)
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


def _range_of_neighbours(delay: Array, heights: Array, offsets: Array, wavelength: float) -> tuple[Array, Array]:
    """Find the least and the greatest delay of the nodes above, below and beside each node.

    Only those within a wavelength (m) count. A node with fewer than three of them cannot be called lone, and gets NaN.
    """
    around = np.full((4, *delay.shape), np.nan)
    down, across = np.diff(heights)[:, None] <= wavelength, np.diff(offsets) <= wavelength
    around[0, 1:], around[1, :-1] = np.where(down, delay[:-1], np.nan), np.where(down, delay[1:], np.nan)
    around[2, :, 1:], around[3, :, :-1] = (
        np.where(across, delay[:, :-1], np.nan),
        np.where(across, delay[:, 1:], np.nan),
    )
    around[:, np.isfinite(around).sum(axis=0) < 3] = np.nan
    return np.fmin.reduce(around), np.fmax.reduce(around)
