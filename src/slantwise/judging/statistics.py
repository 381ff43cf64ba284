"""A model's errors over many pairs, as a few numbers."""

import math
from dataclasses import replace

import numpy as np

from slantwise.judging.records import Verdict
from slantwise.physics.medium import Array
from slantwise.store.columns import Columns

TIE_S = 1e-9


def scored(verdict: Verdict, pairs: Columns, errors: Array) -> Verdict:
    """Add the statistics of a model's errors (s) on these pairs to its verdict."""
    missed = abs(errors) > verdict.tolerance_s
    return replace(
        verdict,
        pairs=len(errors),
        bias_s=errors.mean(),
        rms_s=rms(errors),
        max_abs_s=abs(errors).max(),
        valid_to_offset_m=reach(pairs["offset_m"], missed),
        valid_to_ratio=reach(pairs["offset_ratio"], missed),
        min_offset_m=pairs["offset_m"].min(),
        max_offset_m=pairs["offset_m"].max(),
        shear_estimated=bool((pairs["estimated_shear_share"] > 0).any()),
        holds=not missed.any(),
        first_miss_ratio=np.fmin.reduce(pairs["offset_ratio"][missed], initial=math.nan),
    )


def rms(errors: Array) -> float:
    """Return the root mean square."""
    return float(np.sqrt(np.mean(errors**2)))


def reach(distances: Array, missed: Array) -> float:
    """Find the longest distance short of the first miss, even if the error comes back later. NaN if there is none."""
    nearer = distances[distances < np.nanmin(distances[missed], initial=np.inf)]
    return float(nearer.max()) if len(nearer) else math.nan


def with_gain(slant: Verdict, offsets: Array, own: Array, of_thickness: Array) -> Verdict:
    """Record how far and by how much slant weighting beats thickness weighting, given the errors (s) of both."""
    farthest = reach(offsets, abs(own) > abs(of_thickness) + TIE_S)
    near = offsets <= farthest
    gain = rms(of_thickness[near]) - rms(own[near]) if near.any() else 0
    return replace(slant, beats_thickness_to_m=farthest, gain_s=gain) if gain > TIE_S else slant
