"""Small changes to a compact model's ε for P, or γ for SH, that keep the times of far rays."""

from dataclasses import replace

import numpy as np

from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array
from slantwise.physics.reduction.targets import Target

_HORIZONTAL_STIFFNESS = {"P": "c11", "SH": "c66"}
_ROUNDING = 1e-6
_STEPS = 3
_LARGEST_STEP = 0.02  # in ln of a stiffness, so about 0.01 in ε or γ


def trimmed(model: Layers, target: Target) -> Layers:
    """Return the model with each layer's ε for P, or γ for SH, set so that the survey's far rays keep their times.

    A moveout layer leaves far rays late, by the terms of the moveout series that it lacks. Each ray that crosses a
    whole layer asks for the stiffness that gives it its intercept time there, and the layer takes their mean,
    weighted by the square of each time's sensitivity to it. The ray from the top to the base always has a say.
    """
    rows = np.append(np.flatnonzero(target.weights > 1), len(target.depths) - 1)
    p, distance, intercept = target.far_rays_to(model.edges, rows)
    paths, top, base = target.paths[rows], model.top[:, None] + SAME_DEPTH_M, model.base[:, None] - SAME_DEPTH_M
    through = (paths.min(axis=1) <= top) & (paths[:, 1] >= base) & (p > 0) & (model.c44 > 0)[:, None]
    rho, _, c13, c33, c44, _ = (values[:, None] for values in model.constants)
    with np.errstate(invalid="ignore", divide="ignore"):
        p2, q2 = p**2, (np.diff(intercept, axis=0) / np.diff(distance, axis=0)) ** 2
        # The Christoffel equation, solved for c66 or for c11.
        asked = (rho - c44 * q2) / p2
        if target.wave == "P":
            asked -= (c13 + c44) ** 2 * q2 / (rho - c44 * p2 - c33 * q2)
        weight = np.where(through, (target.weights[rows] * p2) ** 2 / q2, 0)
        mean = np.where(through, weight * asked, 0).sum(axis=1) / weight.sum(axis=1)
    return _with_horizontal_stiffness(model, target, mean)


def refined(model: Layers, target: Target) -> Layers:
    """Return the model after a few damped Gauss-Newton steps that lower the fourth powers of its weighted errors.

    `trimmed` is right to first order, which is not enough for a ray that grazes. This works on the rays' true times.
    """
    weights = np.maximum(target.weights, 1)[:, None]
    (errors, p), damping = target.errors_and_rays(model), 0.01
    for _ in range(_STEPS):
        misses = (weights * errors).ravel()
        rates = (weights[..., None] * target.sensitivities(model, p)).reshape(len(misses), -1) * misses[:, None]
        normal = 3 * rates.T @ rates
        step = np.linalg.lstsq(normal + damping * normal.max() * np.eye(len(model)), -rates.T @ misses**2 * 2)[0]
        stiffness = getattr(model, _HORIZONTAL_STIFFNESS[target.wave]) * np.exp(
            step.clip(-_LARGEST_STEP, _LARGEST_STEP)
        )
        tried = _with_horizontal_stiffness(model, target, stiffness)
        traced = target.errors_and_rays(tried)
        if ((weights * traced[0]) ** 4).sum() < (misses**4).sum():
            model, (errors, p), damping = tried, traced, damping / 3
        else:
            damping *= 30
    return model


def _with_horizontal_stiffness(model: Layers, target: Target, stiffness: Array) -> Layers:
    """Give each layer this c11 for P, or c66 for SH, if it is then a stable solid."""
    name = _HORIZONTAL_STIFFNESS[target.wave]
    before, tried = getattr(model, name), replace(model, **{name: stiffness})
    usable = tried.stable & (tried.c11 > tried.c44) & (abs(stiffness - before) > _ROUNDING * before)
    return replace(model, **{name: np.where(usable, stiffness, before)})
