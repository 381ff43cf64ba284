"""Finds the trial that fits the picks, how sure each value is, and which values the picks do not settle."""

from typing import NamedTuple

import numpy as np

from slantwise.models.anisotropy_inversion.forward_model import Trials
from slantwise.physics.medium import Array
from slantwise.physics.regression import Priors, Regression, regress
from slantwise.physics.vsp.pick_qc import NEAR_RATIO
from slantwise.store.columns import Columns

# How far each part of a trial is thought to lie from zero before the picks are seen.
_THOMSEN_PRIOR, _STATIC_PRIOR_S, _HELD = 0.2, 0.002, 1e-9
_DRIFT_PRIOR, _LOG_SLOWNESS_PRIOR, _COVER_SLOWNESS_PRIOR, _TIED_PRIOR = 0.015, 0.02, 0.05, 0.003
_SETTLED_ERROR, _ROUGH_ERROR = 0.02, 0.03
_LEAST_SENSITIVITY_S = 0.005  # a change of 0.1 must move some pick by 0.5 ms, however many and clean they are
_LINEAR_WITHIN, _LONGEST_STEP, _MOST_STEPS = 0.004, 0.15, 8
_COVER_REJECTED_CHI2 = 13.8  # one chance in a thousand, for two values
_COVER_CHEAP_ERROR, _COVER_MATTERS_S = 0.004, 0.001
_SHARPNESS_PRIOR = 0.6
_DOUBT = 0.25  # of what less smoothing changes in a pick's time. That is large where a ray runs along a thin bed
_PATCH_M, _PATCH_DEG, _INDEPENDENT_IN_A_PATCH = 100.0, 10.0, 4


class Solution(NamedTuple):
    """`errors` and `settled` go with the trial, and so does `leverage`: how each value would move with the
    overburden's ε and δ, where those were held. `cover_blind` says that the picks could not check them.
    """

    trial: Array
    errors: Array
    settled: Array
    leverage: Array
    cover_rejected: bool
    cover_blind: bool
    noise: float
    converged: bool


def invert(trials: Trials, picks: Columns, log_tied: bool, cover_tied: bool) -> Solution:
    """The two flags say whether checkshots have already settled the vertical speeds."""
    search = _Search(trials, picks)
    priors = np.full(trials.size, _THOMSEN_PRIOR)
    priors[trials.drift] = _TIED_PRIOR if log_tied else _DRIFT_PRIOR
    priors[trials.log_slowness] = _TIED_PRIOR if log_tied else _LOG_SLOWNESS_PRIOR
    priors[trials.cover_slowness] = _TIED_PRIOR if cover_tied else _COVER_SLOWNESS_PRIOR
    priors[trials.sharpness] = _SHARPNESS_PRIOR
    priors[trials.static] = max(_STATIC_PRIOR_S, abs(search.steep_misfit()))
    in_rock, in_cover = (
        np.isin(np.arange(trials.size), np.arange(trials.size)[s]) for s in (trials.rock, trials.cover)
    )

    fit = search.solve(np.where(in_cover, _HELD, priors))
    opened = search.step(priors)
    cover = opened.values[in_cover]
    rejected = bool(
        cover @ np.linalg.solve(opened.covariance[trials.cover, trials.cover], cover) > _COVER_REJECTED_CHI2
    )
    # The overburden is taken at its word only where the picks could not tell its anisotropy from the log's.
    cheap = (opened.errors <= np.hypot(fit.errors, _COVER_CHEAP_ERROR))[in_rock & search.settled(fit)].all()
    blind = bool((opened.errors > _SETTLED_ERROR)[in_rock & search.settled(fit)].any())
    if rejected or cheap:
        fit = search.solve(priors)
    else:
        priors[in_cover] = _HELD

    settled = search.settled(fit) | ~in_rock
    final = fit if settled.all() else search.solve(np.where(settled, priors, _HELD))
    # Rays through a smoothed log are not the wave. What less smoothing would change is a measure of that.
    smoother, sharper = (trials.times(search.trial, picks, f * trials.frequency) for f in (1, 2))
    modelling = final.gain @ (sharper - smoother)
    # A held value may be wrong, and the errors of the free fit allow for it.
    errors = np.sqrt(fit.errors**2 + (final.values - fit.values) ** 2 + modelling**2)
    leverage = final.gain @ search.derivatives[:, trials.cover].sum(axis=1) * (priors[trials.cover][0] == _HELD)
    rejected &= bool(np.std(search.derivatives[:, in_cover] @ final.values[in_cover]) > _COVER_MATTERS_S)
    return Solution(
        np.where(settled, final.values, 0), errors, settled, leverage, rejected, blind, fit.noise, search.converged
    )


def steep_picks(picks: Columns) -> Array:
    """Those that measure the vertical time."""
    return picks["offset_m"] <= NEAR_RATIO * abs(picks["receiver_depth_m"] - picks["source_depth_m"])


def _patches(picks: Columns) -> Array:
    """A number for each pick, shared by those of like receiver depth and angle."""
    receiver = picks["receiver_depth_m"]
    angle = np.degrees(np.arctan2(picks["offset_m"], receiver - picks["source_depth_m"]))
    cells = np.array([(receiver - receiver.min()) // _PATCH_M, angle // _PATCH_DEG])
    return np.unique(cells, axis=1, return_inverse=True)[1].ravel()


class _Search:
    """Gauss-Newton steps. The rays are traced again only when a step has left the range in which time is linear."""

    def __init__(self, trials: Trials, picks: Columns) -> None:
        self._trials, self._picks, self.converged = trials, picks, False
        self._families = np.zeros(trials.size, dtype=int)
        self._widest = np.zeros(trials.size)
        # The vertical misfit may prove larger than was thought, but not so large as to mimic anything.
        self._families[trials.cover_slowness], self._widest[trials.cover_slowness] = 1, 2 * _COVER_SLOWNESS_PRIOR
        self._families[trials.drift], self._widest[trials.drift] = 2, _DRIFT_PRIOR
        self._families[trials.log_slowness], self._widest[trials.log_slowness] = 3, 2 * _LOG_SLOWNESS_PRIOR
        self._families[trials.static], self._widest[trials.static] = 4, np.inf
        self._patch = _patches(picks)
        self._move_to(np.zeros(trials.size))

    def steep_misfit(self) -> float:
        steep = steep_picks(self._picks)
        return float(np.median((self._picks["measured_time_s"] - self.times)[steep])) if steep.any() else 0.0

    def settled(self, fit: Regression) -> Array:
        """Known well, or roughly and to be unlike what was assumed."""
        apart = abs(fit.values) / fit.errors
        known = (fit.errors <= _SETTLED_ERROR) | ((fit.errors <= _ROUGH_ERROR) & (apart > 2)) | (apart > 4)
        return known & (abs(self.derivatives).max(axis=0) >= _LEAST_SENSITIVITY_S)

    def step(self, priors: Array) -> Regression:
        data = self._picks["measured_time_s"] - self.times + self.derivatives @ self.trial
        labels = [self._picks["shot"], self._picks["receiver_depth_m"], self._patch]
        # Neighbouring rays share the forward model's error, so a crowd of picks does not average it away.
        crowd = np.bincount(self._patch)
        squares = np.bincount(self._patch, np.mean(self.derivatives[:, self._trials.sharpness] ** 2, axis=1))
        doubts = _DOUBT * np.sqrt(squares / np.minimum(crowd, _INDEPENDENT_IN_A_PATCH))[self._patch]
        widest = np.maximum(priors, self._widest)
        return regress(self.derivatives, data, Priors(priors, widest, self._families), doubts, labels)

    def solve(self, priors: Array) -> Regression:
        linear, stride, before = self._trials.static, 1.0, np.zeros(self._trials.size)
        for _ in range(_MOST_STEPS):
            fit = self.step(priors)
            change = fit.values - self.trial
            if (abs(change) < np.maximum(_LINEAR_WITHIN, fit.errors / 2))[:linear].all():
                break
            # Time has a kink where one arrival overtakes another, and full steps can swing across it for ever.
            stride /= 2 if (change * before / fit.errors**2)[:linear].sum() < 0 else 1
            self._move_to(self.trial + change * min(stride, _LONGEST_STEP / abs(change[:linear]).max()))
            before = change
        self.converged = bool((abs(change) < np.maximum(_SETTLED_ERROR, fit.errors))[self._trials.rock].all())
        return fit

    def _move_to(self, trial: Array) -> None:
        self.trial = trial
        self.times, self.derivatives = self._trials.linearised(trial, self._picks)
