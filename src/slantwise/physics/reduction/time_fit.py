"""Adjust a compact model's ε and δ so that its P rays come closer to given times, such as a waveform's."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array
from slantwise.physics.raytracing.depth_times import path_rays
from slantwise.physics.reduction.targets import horizontal_runs

_STEPS = 30
_OUT_OF_REACH = 1.5  # tolerances: a larger miss is mostly another event, which no ray should be bent towards
_NEAR_WEIGHT = 3.0
_LARGEST_STEP = 0.05  # in ln of a stiffness
_SETTLED = 1e-3  # of the cost


class Times(NamedTuple):
    """P times (s) as paths × offsets, NaN where there is none. `paths` and `offsets` are as in `path_rays`."""

    paths: Array
    offsets: Array
    times: Array

    def missed(self, layers: Layers, tolerance: float) -> Array:
        """Mark the times that rays through the layers miss by more than the `tolerance` (s)."""
        return abs(path_rays(layers, self.paths, self.offsets)[0] - self.times) > tolerance

    def first_miss(self, layers: Layers, tolerance: float) -> float:
        """Find the shortest offset (m) at which the layers miss a time, or infinity if they miss none."""
        return float(self.offsets[self.missed(layers, tolerance)].min(initial=np.inf))


def fitted_to_times(model: Layers, fixed: int, wanted: Times, tolerance: float, restraint: float) -> Layers:
    """Return the model with new ε and δ in all but its first `fixed` layers. Vertical times and SH's do not change.

    Damped Gauss-Newton steps lower the fourth powers of the errors, so that the largest govern. The cost of a ray
    that starts outside the `tolerance` (s) levels off. That of one that starts inside does not, and offsets short of
    the first miss count more, so that what holds is not given up for what cannot. Changing one layer's ε by
    0.5 / `restraint` costs as much as one ray that misses by the tolerance.
    """
    missed = wanted.missed(model, tolerance)
    ceiling = np.where(missed, _OUT_OF_REACH, np.inf)
    weights = np.where(wanted.offsets < wanted.offsets[missed].min(initial=np.inf), _NEAR_WEIGHT, 1)

    def tried(change: Array) -> tuple[Layers, Array, Array]:
        """Return the changed model, the residuals whose squares are its cost, and their derivatives."""
        layers = _changed(model, fixed, change)
        times, p = path_rays(layers, wanted.paths, wanted.offsets)
        errors = np.nan_to_num(times - wanted.times) / tolerance
        levelling = np.sqrt(1 + (errors / ceiling) ** 4)
        rates = sensitivities(layers, wanted.paths, wanted.offsets, p)[..., fixed:] / tolerance
        rates *= (weights * 2 * abs(errors) / levelling**3)[..., None, None]
        residuals = np.append(weights * errors * abs(errors) / levelling, restraint * change)
        return layers, residuals, np.vstack([rates.reshape(errors.size, -1), restraint * np.eye(len(change))])

    change, damping = np.zeros(2 * (len(model) - fixed)), 1e-3
    best, residuals, rates = tried(change)
    for _ in range(_STEPS):
        normal = rates.T @ rates
        step = np.linalg.solve(normal + damping * normal.max() * np.eye(len(change)), -rates.T @ residuals)
        step = step.clip(-_LARGEST_STEP, _LARGEST_STEP)
        layers, new_residuals, new_rates = tried(change + step)
        gain = 1 - new_residuals @ new_residuals / max(residuals @ residuals, 1e-300)
        if gain > 0:
            best, residuals, rates, change = layers, new_residuals, new_rates, change + step
        damping *= 0.2 if gain > 0 else 10
        if 0 < gain < _SETTLED:
            break
    return best


def sensitivities(layers: Layers, paths: Array, offsets: Array, p: Array) -> Array:
    """Return how P times (s) change with each layer's ln c11 and ln (c13 + c44), as paths × offsets × 2 × layers.

    By Fermat's principle the ray, of ray parameter `p`, stays where it is. Its time in a layer then falls by half the
    relative rise of the Christoffel matrix's largest eigenvalue, which is finite even where the ray grazes.
    """
    heights, runs, q = horizontal_runs(layers, paths, offsets, p, "P")
    rho, c11, c13, c33, c44, _ = layers.constants
    p2, q2, time = p[..., None] ** 2, q**2, p[..., None] * runs + q * heights
    across, down = rho - c11 * p2 - c44 * q2, rho - c44 * p2 - c33 * q2
    scale = np.divide(-time, rho * (across + down), out=np.zeros(time.shape), where=heights > 0)
    return np.stack([scale * down * c11 * p2 / 2, scale * (c13 + c44) ** 2 * p2 * q2], axis=2)


def _changed(model: Layers, fixed: int, change: Array) -> Layers:
    """Add `change` to ln c11 and to ln (c13 + c44), in each layer after the `fixed` ones that stays a stable solid."""
    for_c11, for_c13 = np.expm1(np.pad(change.reshape(2, -1), [(0, 0), (fixed, 0)]))
    tried = replace(model, c11=model.c11 * (1 + for_c11), c13=model.c13 + (model.c13 + model.c44) * for_c13)
    usable = tried.stable & (tried.c11 > tried.c44)
    return replace(model, c11=np.where(usable, tried.c11, model.c11), c13=np.where(usable, tried.c13, model.c13))
