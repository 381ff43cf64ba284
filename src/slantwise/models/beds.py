"""Finds beds in a log by merging neighbours that look alike, in n log n time."""

import numpy as np

from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array


def find_beds(layers: Layers, least_thickness: float, contrast: float) -> Array:
    """Group the layers into beds at least `least_thickness` (m) thick, and return each bed's first index.

    Merging two beds costs the rise in the thickness-weighted variance of ln vP, ln vS and ln ρ (Ward's
    criterion). Merges go on while they cost less than joining two beds of least thickness that differ by
    `contrast`. Then each bed that is still too thin joins the neighbour that it resembles more.
    """
    features = np.log([layers.vp, layers.vs, layers.rho])
    features -= features[:, :1]
    thickness, totals = layers.thickness, features * layers.thickness
    firsts = np.arange(len(layers))
    worthwhile = contrast**2 * least_thickness / 2
    while len(firsts) > 1:
        difference = np.mean(np.diff(totals / thickness) ** 2, axis=0)
        cost = difference * thickness[:-1] * thickness[1:] / (thickness[:-1] + thickness[1:])
        allowed = cost < worthwhile
        if not allowed.any():
            thin = thickness < least_thickness - SAME_DEPTH_M
            above, below = np.append(np.inf, cost), np.append(cost, np.inf)
            allowed = (thin & (below <= above))[:-1] | (thin & (above < below))[1:]
            if not allowed.any():
                break
        # The cheapest quarter at once keeps the rounds few and the order nearly greedy.
        cheap = allowed & (cost <= np.quantile(cost[allowed], 0.25))
        kept = np.flatnonzero(np.append(True, ~_alternate(cheap)))
        firsts, thickness, totals = (firsts[kept], np.add.reduceat(thickness, kept), np.add.reduceat(totals, kept, 1))
    return firsts


def _alternate(chosen: Array) -> Array:
    """Keep every other one of each run of chosen boundaries, so that no bed merges twice in a round."""
    index = np.arange(len(chosen))
    return chosen & ((index - np.maximum.accumulate(np.where(chosen, -1, index))) % 2 == 1)
