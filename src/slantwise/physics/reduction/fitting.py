"""One VTI medium fitted to the traveltimes of several waves and offsets."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import STIFFNESSES, Array, Medium, Wave, check_wave
from slantwise.physics.raytracing.fan import Fan
from slantwise.physics.raytracing.rays import as_offsets
from slantwise.physics.raytracing.wavefront import arrival

_SENSITIVE_TO: dict[Wave, tuple[str, ...]] = {
    "P": ("c33", "c13", "c11"),
    "SV": ("c44", "c13", "c11"),
    "SH": ("c44", "c66"),
}
# A stiffness is constrained if changing it by 10% moves the times by 0.1% in a way that no other can.
_LEAST_SENSITIVITY = 1e-2
_STABILITY_MARGIN = 1e-3
_GROUPS = 4
_OFFSETS_IN_A_FIT = 200

Times = Mapping[Wave, tuple[ArrayLike, ArrayLike]]


class Fit(NamedTuple):
    """What `fit_medium` returns.

    `medium` is the fitted medium, and `unconstrained` names the stiffnesses that kept their starting values.
    """

    medium: Medium
    unconstrained: tuple[str, ...]


def fit_medium(start: Medium, height: float, times: Times, rest: Layers | None = None) -> Fit:
    """Fit one stable VTI medium to traveltimes by least squares, starting from the medium `start`.

    `times` maps each wave to its offsets (m) and traveltimes (s), as in `{"P": (offsets, times)}`. The rays cross a
    vertical distance `height` (m) of the medium, and any other layers in `rest`. Only the stiffnesses that the times
    constrain are changed. Density is kept, because times depend only on stiffness over density.
    """
    return _Problem(start, height, _checked(start, height, times), _fans(rest, times)).solve()


def held_out_times(start: Medium, height: float, times: Times, rest: Layers | None = None) -> dict[Wave, Array]:
    """Predict each time (s) from a fit that leaves its offset out. With only one offset, `start` predicts it."""
    data, fans = _checked(start, height, times), _fans(rest, times)
    distinct = np.unique(np.concatenate([offsets for offsets, _ in data.values()]))
    distinct = distinct[np.diff(distinct, prepend=-np.inf) > SAME_DEPTH_M]
    groups = {wave: (np.searchsorted(distinct, offsets, "right") - 1) % _GROUPS for wave, (offsets, _) in data.items()}
    predicted = {wave: np.empty(len(group)) for wave, group in groups.items()}
    for left_out in range(min(_GROUPS, len(distinct))):
        seen = {}
        for wave, (offsets, time) in data.items():
            rows = np.flatnonzero(groups[wave] != left_out)
            if len(rows):
                rows = rows[np.linspace(0, len(rows) - 1, min(len(rows), _OFFSETS_IN_A_FIT)).round().astype(int)]
                seen[wave] = offsets[rows], time[rows]
        medium = _Problem(start, height, seen, fans).solve().medium if seen else start
        for wave, (offsets, _) in data.items():
            unseen = groups[wave] == left_out
            predicted[wave][unseen] = arrival(medium, offsets[unseen], height, wave, fans[wave]).time
    return predicted


def _checked(start: Medium, height: float, times: Times) -> dict[Wave, tuple[Array, Array]]:
    if any(np.size(constant) != 1 for constant in start.constants):
        raise ValueError("a fit starts from one medium, such as backus(layers)")
    if np.ndim(height) or not 0 < height < np.inf:
        raise ValueError("height must be one positive distance")
    data = {}
    for wave, (offsets, time) in times.items():
        check_wave(wave)
        data[wave] = x, t = as_offsets(offsets), np.atleast_1d(np.asarray(time, dtype=float))
        if x.shape != t.shape:
            raise ValueError(f"{wave} needs one traveltime for each offset, but has {t.size} for {x.size}")
    observed = np.concatenate([[], *(time for _, time in data.values())])
    if not (len(observed) and np.isfinite(observed).all() and (observed > 0).all()):
        raise ValueError("a fit needs at least one traveltime, and all must be positive")
    return data


def _fans(rest: Layers | None, times: Times) -> dict[Wave, Fan | None]:
    return {wave: Fan(rest, wave) if rest else None for wave in times}


class _Problem:
    def __init__(
        self, start: Medium, height: float, data: dict[Wave, tuple[Array, Array]], fans: dict[Wave, Fan | None]
    ) -> None:
        self.start = Medium(*(np.ravel(constant)[0] for constant in start.constants))
        self.height, self.data, self.fans = height, data, fans
        self.observed = np.concatenate([time for _, time in data.values()])
        self.at_start = self.misfit(self.start)

    def solve(self) -> Fit:
        free = self.constrained()
        return Fit(self.fit(free), tuple(name for name in STIFFNESSES if name not in free))

    def changed(self, names: list[str], steps: Array) -> Medium:
        # c13 can be zero or negative, so it moves on the scale of c33.
        start = self.start
        moved = {
            name: start.c13 + start.c33 * step if name == "c13" else getattr(start, name) * np.exp(step)
            for name, step in zip(names, steps, strict=True)
        }
        return replace(start, **moved)

    def misfit(self, medium: Medium) -> Array:
        predicted = [arrival(medium, x, self.height, wave, self.fans[wave]).time for wave, (x, _) in self.data.items()]
        return (np.concatenate(predicted) - self.observed) / np.linalg.norm(self.observed)

    def constrained(self) -> list[str]:
        """Choose the stiffnesses that the times constrain, taking first the one with the largest independent effect."""
        names = [name for name in STIFFNESSES if any(name in _SENSITIVE_TO[wave] for wave in self.data)]
        left = {name: (self.misfit(self.changed([name], np.array([1e-6]))) - self.at_start) / 1e-6 for name in names}
        free = []
        while left:
            name = max(left, key=lambda name: float(np.linalg.norm(left[name])))
            effect = left.pop(name)
            size = float(np.linalg.norm(effect))
            if size <= _LEAST_SENSITIVITY:
                break
            free.append(name)
            left = {other: values - effect * (effect @ values) / size**2 for other, values in left.items()}
        return free

    def fit(self, free: list[str]) -> Medium:
        from scipy.optimize import least_squares

        if not free:
            return self.start
        floor = np.minimum(_STABILITY_MARGIN, _margins(self.start))

        def residuals(steps: Array) -> Array:
            medium = self.changed(free, steps)
            margins = _margins(medium)
            if (margins < np.minimum(floor / 10, floor)).any():  # water starts on the edge, with a floor of zero
                # Worse than the start, so the solver takes a shorter step. Infinity would spoil its derivatives.
                return np.full(len(self.observed) + len(margins), 1 + np.linalg.norm(self.at_start))
            # A wall just inside the stable region lets the solver slide along its edge.
            return np.append(self.misfit(medium), 30 * np.maximum(floor - margins, 0))

        solution = least_squares(residuals, np.zeros(len(free)), x_scale=0.1, ftol=1e-12, xtol=1e-12, gtol=1e-14)
        return self.changed(free, solution.x)


def _margins(medium: Medium) -> Array:
    """Return numbers that are all positive in a stable medium whose P wave is fastest and polarised as in rock."""
    determinant = medium.c11 - medium.c66 - medium.c13**2 / medium.c33
    margins = [determinant, medium.c11 - medium.c44, medium.c33 - medium.c44, medium.c13 + medium.c44]
    return np.array(margins) / medium.c33
