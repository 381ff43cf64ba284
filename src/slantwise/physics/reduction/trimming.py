"""Small changes to a compact model's anisotropy that keep the times of oblique rays: ε for P, γ for SH, δ for SV."""

from dataclasses import replace

import numpy as np

from slantwise.physics.averaging.backus import group_means
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Wave
from slantwise.physics.raytracing.depth_times import crossing
from slantwise.physics.reduction.targets import RATIOS, Target

_HORIZONTAL_STIFFNESS = {"P": "c11", "SH": "c66"}
_ROUNDING = 1e-6
_SV_RATIO = 1.0  # about 45°, where ε − δ moves SV most
_STEPS = 3
_LARGEST_STEP = 0.02  # in ln of a stiffness, so about 0.01 in ε or γ


def trimmed_for_sv(model: Layers, for_p: Target, for_s: Target) -> Layers:
    """Return the model with each layer's ε and δ set to keep the intercept times of a P and an SV ray to the base.

    A moveout layer turns the spread of its velocities into ε − δ, which makes SV too fast. The two rays' Christoffel
    equations are linear in c11 and (c13 + c44)². Layers outside the depths of `for_s` stay as they are.
    """
    rho, _, _, c33, c44, _ = model.constants
    firsts, equations = np.searchsorted(for_p.layers.top, model.top - SAME_DEPTH_M), []
    rays: list[tuple[Target, Wave, float]] = [(for_p, "P", RATIOS[-1]), (for_s, "SV", _SV_RATIO)]
    with np.errstate(invalid="ignore", divide="ignore"):
        for target, wave, ratio in rays:
            p = target.ray_parameters[len(target.depths) - 1, ratio == RATIOS]
            p2, q2 = p**2, group_means(target.layers, crossing(target.layers, p, wave)[1][:, 0], firsts) ** 2
            # c11 − slope × (c13 + c44)² = constant
            equations.append((q2 / (c44 * p2 + c33 * q2 - rho), (rho - c44 * q2) / p2))
        (p_slope, p_constant), (s_slope, s_constant) = equations
        coupling = (s_constant - p_constant) / (p_slope - s_slope)
        tried = replace(model, c11=p_constant + p_slope * coupling, c13=np.sqrt(coupling) - c44)
    usable = tried.stable & (tried.c11 > c44) & (abs(tried.c13 - model.c13) > _ROUNDING * c33)
    usable &= (model.top > for_s.top - SAME_DEPTH_M) & (model.base < for_s.depths[-1] + SAME_DEPTH_M)
    return replace(model, c11=np.where(usable, tried.c11, model.c11), c13=np.where(usable, tried.c13, model.c13))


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
