"""Finds the trial that fits the picks, how sure each value is, and which values the picks do not settle."""

from typing import NamedTuple

import numpy as np

from slantwise.models.anisotropy_inversion.forward_model import ForwardModel
from slantwise.physics.medium import Array
from slantwise.physics.regression import Priors, Regression, regress
from slantwise.physics.vsp.pick_qc import NEAR_RATIO
from slantwise.store.columns import Columns

# How far each part of a trial is thought to lie from zero before the picks are seen.
_THOMSEN_PRIOR, _STATIC_PRIOR_S, _HELD = 0.2, 0.002, 1e-9
_DRIFT_PRIOR, _LOG_SLOWNESS_PRIOR, _OVERBURDEN_SLOWNESS_PRIOR, _TIED_PRIOR = 0.015, 0.02, 0.05, 0.003
_OFFSET_STATIC_PRIOR_S_M = 1e-6  # 1 ms a km: elevation, tide and weathering change along a line of shots
_OFFSET_STATIC_SHOWN_CHI2 = 14.1  # one chance in twenty, for its seven values
_SETTLED_ERROR, _ROUGH_ERROR = 0.02, 0.03
_LEAST_SENSITIVITY_S = 0.005  # a change of 0.1 must move some pick by 0.5 ms, however many and clean they are
_LINEAR_WITHIN, _LONGEST_STEP, _MOST_STEPS = 0.004, 0.15, 8
_OVERBURDEN_REJECTED_CHI2 = 13.8  # one chance in a thousand, for two values
_OVERBURDEN_CHEAP_ERROR, _OVERBURDEN_MATTERS_S = 0.004, 0.001
_SHARPNESS_PRIOR = 0.6
_DOUBT = 0.25  # of what less smoothing changes in a pick's time. That is large where a ray runs along a thin bed
_PATCH_M, _PATCH_DEG, _INDEPENDENT_IN_A_PATCH = 100.0, 10.0, 4


class Solution(NamedTuple):
    """The fitted trial, with each value's standard error and whether the picks settle it.

    `leverage` is how each value would move with the overburden's ε and δ, where those were held. `overburden_blind`
    says that the picks could not check them.
    """

    trial: Array
    errors: Array
    settled: Array
    leverage: Array
    overburden_rejected: bool
    overburden_blind: bool
    noise: float
    converged: bool


def invert(model: ForwardModel, picks: Columns, log_tied: bool) -> Solution:
    """Fit the picks. `log_tied` says that checkshots have already settled the log's vertical velocities."""
    search = _Search(model, picks)
    priors = np.full(model.size, _THOMSEN_PRIOR)
    priors[model.drift] = _TIED_PRIOR if log_tied else _DRIFT_PRIOR
    priors[model.log_slowness] = _TIED_PRIOR if log_tied else _LOG_SLOWNESS_PRIOR
    priors[model.overburden_slowness] = _TIED_PRIOR if model.above.tied else _OVERBURDEN_SLOWNESS_PRIOR
    priors[model.upper_sonic_slowness] = _TIED_PRIOR if model.above.tied else _LOG_SLOWNESS_PRIOR
    priors[model.offset_static] = _HELD
    priors[model.sharpness] = _SHARPNESS_PRIOR
    priors[model.static] = max(_STATIC_PRIOR_S, abs(search.steep_misfit()))
    in_rock, in_overburden = (
        np.isin(np.arange(model.size), np.arange(model.size)[s]) for s in (model.rock, model.overburden)
    )

    fit = search.solve(np.where(in_overburden, _HELD, priors))
    # A static that grows with offset is solved for only if the picks show one, since it takes up δ's signal too.
    if _chi_squared(search.step(search.with_offset_static(priors)), model.offset_static) > _OFFSET_STATIC_SHOWN_CHI2:
        priors = search.with_offset_static(priors)
        fit = search.solve(np.where(in_overburden, _HELD, priors))
    opened = search.step(priors)
    rejected = _chi_squared(opened, model.overburden) > _OVERBURDEN_REJECTED_CHI2
    # The overburden is taken at its word only where the picks could not tell its anisotropy from the log's.
    # A thick layer of one mean velocity hides a gradient, which acts as anisotropy, so that is never taken.
    cheap = (opened.errors <= np.hypot(fit.errors, _OVERBURDEN_CHEAP_ERROR))[in_rock & search.settled(fit)].all()
    blind = bool((opened.errors > _SETTLED_ERROR)[in_rock & search.settled(fit)].any())
    if rejected or cheap or model.above.unmeasured:
        fit = search.solve(priors)
    else:
        priors[in_overburden] = _HELD

    settled = search.settled(fit) | ~in_rock
    free = search.step(search.with_offset_static(priors))
    final = fit if settled.all() else search.solve(np.where(settled, priors, _HELD))
    # Rays through a smoothed log are not the wave. What less smoothing would change is a measure of that.
    smoother, sharper = (model.times(search.trial, picks, f * model.frequency) for f in (1, 2))
    modelling = final.gain @ (sharper - smoother)
    # A held value may be wrong, and the errors of the free fit allow for it.
    errors = np.sqrt(free.errors**2 + (final.values - free.values) ** 2 + modelling**2)
    leverage = final.gain @ search.derivatives[:, model.overburden].sum(axis=1) * (priors[model.overburden][0] == _HELD)
    rejected |= model.above.unmeasured and _chi_squared(final, model.overburden) > _OVERBURDEN_REJECTED_CHI2
    rejected &= bool(np.std(search.derivatives[:, in_overburden] @ final.values[in_overburden]) > _OVERBURDEN_MATTERS_S)
    return Solution(
        np.where(settled, final.values, 0), errors, settled, leverage, rejected, blind, fit.noise, search.converged
    )


def _chi_squared(fit: Regression, part: slice) -> float:
    """Return the chi-squared distance of these values from zero, given their covariance."""
    return float(fit.values[part] @ np.linalg.solve(fit.covariance[part, part], fit.values[part]))


def steep_picks(picks: Columns) -> Array:
    """Mark the picks that are steep enough to measure the vertical time."""
    return picks["offset_m"] <= NEAR_RATIO * abs(picks["receiver_depth_m"] - picks["source_depth_m"])


def _patches(picks: Columns) -> Array:
    """Number the picks so that those of like receiver depth and angle share a number."""
    receiver = picks["receiver_depth_m"]
    angle = np.degrees(np.arctan2(picks["offset_m"], receiver - picks["source_depth_m"]))
    cells = np.array([(receiver - receiver.min()) // _PATCH_M, angle // _PATCH_DEG])
    return np.unique(cells, axis=1, return_inverse=True)[1].ravel()


class _Search:
    """Gauss-Newton steps. The rays are traced again only when a step has left the range in which time is linear."""

    def __init__(self, model: ForwardModel, picks: Columns) -> None:
        self._model, self._picks, self.converged = model, picks, False
        self._families = np.zeros(model.size, dtype=int)
        self._widest = np.zeros(model.size)
        # The vertical misfit may prove larger than was thought, but not so large as to mimic anything.
        families: list[tuple[int | slice, float]] = [
            (model.overburden_slowness, 2 * _OVERBURDEN_SLOWNESS_PRIOR),
            (model.drift, _DRIFT_PRIOR),
            (model.log_slowness, 2 * _LOG_SLOWNESS_PRIOR),
            (model.static, np.inf),
            (model.upper_sonic_slowness, 2 * _LOG_SLOWNESS_PRIOR),
        ]
        for number, (part, widest) in enumerate(families, 1):
            self._families[part], self._widest[part] = number, widest
        self._patch = _patches(picks)
        self._move_to(np.zeros(model.size))

    def with_offset_static(self, priors: Array) -> Array:
        """Return the priors with the static that grows with offset set free."""
        freed = priors.copy()
        freed[self._model.offset_static] = _OFFSET_STATIC_PRIOR_S_M * self._model.far_offset
        return freed

    def steep_misfit(self) -> float:
        steep = steep_picks(self._picks)
        return float(np.median((self._picks["measured_time_s"] - self.times)[steep])) if steep.any() else 0.0

    def settled(self, fit: Regression) -> Array:
        """Mark the values that are known well, or known roughly and to be unlike what was assumed."""
        apart = abs(fit.values) / fit.errors
        known = (fit.errors <= _SETTLED_ERROR) | ((fit.errors <= _ROUGH_ERROR) & (apart > 2)) | (apart > 4)
        return known & (abs(self.derivatives).max(axis=0) >= _LEAST_SENSITIVITY_S)

    def step(self, priors: Array) -> Regression:
        data = self._picks["measured_time_s"] - self.times + self.derivatives @ self.trial
        labels = [self._picks["shot"], self._picks["receiver_depth_m"], self._patch]
        # Neighbouring rays share the forward model's error, so a crowd of picks does not average it away.
        crowd = np.bincount(self._patch)
        squares = np.bincount(self._patch, np.mean(self.derivatives[:, self._model.sharpness] ** 2, axis=1))
        doubts = _DOUBT * np.sqrt(squares / np.minimum(crowd, _INDEPENDENT_IN_A_PATCH))[self._patch]
        widest = np.maximum(priors, self._widest)
        return regress(self.derivatives, data, Priors(priors, widest, self._families), doubts, labels)

    def solve(self, priors: Array) -> Regression:
        linear, stride, before = self._model.static, 1.0, np.zeros(self._model.size)
        for _ in range(_MOST_STEPS):
            fit = self.step(priors)
            change = fit.values - self.trial
            if (abs(change) < np.maximum(_LINEAR_WITHIN, fit.errors / 2))[:linear].all():
                break
            # Time has a kink where one arrival overtakes another, and full steps can swing across it for ever.
            stride /= 2 if (change * before / fit.errors**2)[:linear].sum() < 0 else 1
            self._move_to(self.trial + change * min(stride, _LONGEST_STEP / abs(change[:linear]).max()))
            before = change
        self.converged = bool((abs(change) < np.maximum(_SETTLED_ERROR, fit.errors))[self._model.rock].all())
        return fit

    def _move_to(self, trial: Array) -> None:
        self.trial = trial
        self.times, self.derivatives = self._model.linearised(trial, self._picks)
