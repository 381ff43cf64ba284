"""Finds roots and extremes in many brackets at once. Importing SciPy for it would take longer than tracing rays."""

from collections.abc import Callable

import numpy as np

from slantwise.physics.medium import Array

Function = Callable[[Array], Array]


def find_roots(function: Function, a: Array, b: Array, at_a: Array, at_b: Array) -> Array:
    """Find a zero of `function` in each bracket [a, b], by the Illinois form of false position."""
    b, at_b = np.where(at_a == 0, a, b), np.where(at_a == 0, 0, at_b)
    active = at_b != 0
    for _ in range(200):
        if not active.any():
            return b
        step = np.divide(at_b * (a - b), at_b - at_a, out=np.zeros(b.shape), where=active)
        at_new = function(b + step)
        crossed = (at_new > 0) != (at_b > 0)
        a, at_a = np.where(crossed, b, a), np.where(crossed, at_b, at_a / 2)
        b, at_b = b + step, at_new
        active &= (abs(step) > 1e-13) & (at_b != 0)
    raise ArithmeticError("a root search did not converge")


def find_turns(function: Function, low: Array, high: Array, sign: Array) -> Array:
    """Find where `function` peaks (sign +1) or bottoms out (sign −1) in each bracket."""
    for _ in range(30):
        middle, nudge = (low + high) / 2, (high - low) / 16
        rising = sign * (function(middle + nudge) - function(middle - nudge)) > 0
        low, high = np.where(rising, middle - nudge, low), np.where(rising, high, middle + nudge)
    return (low + high) / 2


def least_per_owner(owners: Array, values: Array) -> Array:
    """Group `values` by the integers `owners`, and return the index of each group's least, in order of owner."""
    order = np.lexsort((values, owners))
    return order[np.diff(owners[order], prepend=-1) > 0]
