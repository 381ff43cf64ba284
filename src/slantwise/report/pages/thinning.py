"""Thin a curve to as many points as a screen can show, keeping its extremes."""

import numpy as np

from slantwise.formats.notes import runs
from slantwise.physics.medium import Array

BINS = 600


def extremes(values: Array) -> Array:
    """Return the indices of the ends, and of the least and greatest value in each of some 600 stretches."""
    size = -(-len(values) // BINS)
    stretches = np.pad(values, (0, -len(values) % size), mode="edge").reshape(-1, size)
    starts = np.arange(len(stretches)) * size
    kept = np.zeros(len(values), dtype=bool)
    kept[[0, -1]] = kept[starts + stretches.argmin(axis=1)] = kept[starts + stretches.argmax(axis=1)] = True
    return np.flatnonzero(kept)


def intervals(selected: Array, edges: Array) -> Array:
    """Return the top and base of each run of selected layers, joining runs too close to tell apart on a screen."""
    firsts, lasts = runs(selected)
    if not len(firsts):
        return np.empty((0, 2))
    tops, bases = edges[firsts], edges[lasts + 1]
    apart = tops[1:] - bases[:-1] > (edges[-1] - edges[0]) / BINS
    return np.column_stack([tops[np.append(True, apart)], bases[np.append(apart, True)]])
