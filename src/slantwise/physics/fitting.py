"""One VTI medium fitted to the traveltimes of several waves and offsets."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwise.physics.medium import STIFFNESSES, Array, Medium, Wave
from slantwise.physics.wavefront import arrival

# In the order in which they are freed: what near offsets determine comes first.
_SENSITIVE_TO: dict[Wave, tuple[str, ...]] = {
    "P": ("c33", "c13", "c11"),
    "SV": ("c44", "c13", "c11"),
    "SH": ("c44", "c66"),
}
_ORDER = ("c33", "c44", "c66", "c13", "c11")
# A stiffness is constrained if changing it by 10% moves the times by 0.01% in a way that no other can.
_LEAST_SENSITIVITY = 1e-3
_STABILITY_MARGIN = 1e-3


class Fit(NamedTuple):
    """The fitted medium, and the names of the stiffnesses that kept their starting values."""

    medium: Medium
    unconstrained: tuple[str, ...]


def fit_medium(start: Medium, height: float, times: Mapping[Wave, tuple[ArrayLike, ArrayLike]]) -> Fit:
    """The stable medium, reached from `start`, whose times fit best in the least-squares sense.

    `times` gives each wave's offsets (m) and traveltimes (s) across a vertical distance `height` (m).
    Density is kept, because times depend only on stiffness over density.
    """
    from scipy.optimize import least_squares

    observed = np.concatenate([np.atleast_1d(time) for _, time in times.values()])
    if not (len(observed) and np.isfinite(observed).all() and (observed > 0).all()):
        raise ValueError("a fit needs at least one traveltime, and all must be positive")
    typical_time = np.sqrt(np.mean(observed**2))

    def changed(names: list[str], steps: Array) -> Medium:
        # c13 can be zero or negative, so it moves on the scale of c33.
        moved = {
            name: start.c13 + start.c33 * step if name == "c13" else getattr(start, name) * np.exp(step)
            for name, step in zip(names, steps, strict=True)
        }
        return replace(Medium(*start.constants), **moved)

    def misfit(medium: Medium) -> Array:
        predicted = [arrival(medium, offsets, height, wave).time for wave, (offsets, _) in times.items()]
        return (np.concatenate(predicted) - observed) / (typical_time * np.sqrt(len(observed)))

    free: list[str] = []
    explained: list[Array] = []
    at_start = misfit(start)
    for name in (name for name in _ORDER if any(name in _SENSITIVE_TO[wave] for wave in times)):
        effect = (misfit(changed([name], np.array([1e-6]))) - at_start) / 1e-6
        for direction in explained:
            effect -= direction * (direction @ effect)
        if np.linalg.norm(effect) > _LEAST_SENSITIVITY:
            free.append(name)
            explained.append(effect / np.linalg.norm(effect))

    floor = np.minimum(_STABILITY_MARGIN, _margins(start))

    def residuals(steps: Array) -> Array:
        medium = changed(free, steps)
        margins = _margins(medium)
        if (margins < np.minimum(floor / 10, floor)).any():  # water starts on the edge, with a floor of zero
            # Worse than the start, so the solver takes a shorter step. Infinity would spoil its derivatives.
            return np.full(len(observed) + len(margins), 1 + np.linalg.norm(at_start))
        # A wall just inside the stable region lets the solver slide along its edge.
        return np.append(misfit(medium), 30 * np.maximum(floor - margins, 0))

    solution = least_squares(residuals, np.zeros(len(free)), x_scale=0.1, ftol=1e-12, xtol=1e-12, gtol=1e-14)
    return Fit(changed(free, solution.x), tuple(name for name in STIFFNESSES if name not in free))


def _margins(medium: Medium) -> Array:
    """Positive in a stable medium whose P wave outruns its S waves and is polarised as in rock."""
    determinant = medium.c11 - medium.c66 - medium.c13**2 / medium.c33
    margins = [determinant, medium.c11 - medium.c44, medium.c33 - medium.c44, medium.c13 + medium.c44]
    return np.array(margins) / medium.c33
