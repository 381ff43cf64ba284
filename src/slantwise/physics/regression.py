"""Robust linear least squares, for times that also carry statics of unknown size."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from slantwise.physics.medium import Array

_HUBER, _TUKEY = 1.345, 4.685  # each keeps 95% of the efficiency of least squares under normal noise
_HUBER_PASSES, _PASSES = 8, 30
_CONVERGED = 0.01  # a pass moves no value, and no error, by this share of the error
_INLIER_SCALES = 3.5
_LEAST_NOISE_S = 1e-4  # no pick is better, and no forward model
_FEWEST_STATICS, _MOST_STATICS = 5, 150


class Priors(NamedTuple):
    """The standard deviation about zero that is assumed for each unknown.

    It is estimated from all the unknowns with the same `family` number, and kept between `least` and `most`.
    """

    least: Array
    most: Array
    family: Array


class Regression(NamedTuple):
    """The fitted `values` and their `covariance`.

    `gain` is the matrix that turns a change in the data into the change in `values`. `noise` is the data's scatter.
    """

    values: Array
    covariance: Array
    gain: Array
    noise: float

    @property
    def errors(self) -> Array:
        return np.sqrt(np.diag(self.covariance))


def robust_scale(values: Array) -> float:
    """Estimate the values' standard deviation about zero from their median size, so that outliers do not count."""
    return float(1.4826 * np.median(abs(values)))


def regress(design: Array, data: Array, priors: Priors, doubts: Array, labels: Sequence[Array] = ()) -> Regression:
    """Find the values with which `design @ values` fits the data, by Huber's weights and then Tukey's.

    Each datum scatters by a common noise, which is estimated, and by its own doubt. Each array of `labels` gives
    the data with one label a static in common, whose spread is estimated too (a mixed model, by expectation
    maximisation). An error that a whole shot shares then counts once, and not once for each pick.
    """
    count, size = design.shape
    statics = [levels for levels in map(_levels, labels) if _FEWEST_STATICS <= levels.max() + 1 <= count / 2]
    indicators = _indicators(statics, count)
    first = priors.family.max() + 1
    family = np.concatenate([priors.family, *(np.full(s.max() + 1, first + i) for i, s in enumerate(statics))])
    least = np.append(priors.least, np.full(len(family) - size, _LEAST_NOISE_S / 10))
    most = np.append(priors.most, np.full(len(family) - size, np.inf))
    noise = max(robust_scale(data), _LEAST_NOISE_S)
    spread, weights = least.copy(), 1 / (noise**2 + doubts**2)
    before = np.zeros((2, size))
    for step in range(_PASSES + 1):
        surest = doubts <= max(noise, np.median(doubts))
        weighted = design * weights[:, None]
        mixed = indicators.T @ weighted
        among = (indicators.T @ indicators.multiply(weights[:, None])).toarray()
        normal = np.block([[design.T @ weighted, mixed.T], [mixed, among]])
        units = np.outer(spread, spread)  # in which the matrix is well conditioned
        covariance = np.linalg.inv(normal * units + np.eye(len(family))) * units
        values = covariance @ np.append(weighted.T @ data, indicators.T @ (weights * data))
        now = np.array([values[:size], np.sqrt(np.diag(covariance)[:size])])
        if step == _PASSES or (step > _HUBER_PASSES + 2 and (abs(now - before) < _CONVERGED * now[1]).all()):
            break
        before = now
        residuals = data - design @ values[:size] - indicators @ values[size:]
        noise = _noise(residuals[surest], spent=float((covariance * normal).sum()) * surest.mean())
        off = abs(residuals) / np.hypot(noise, doubts)
        trust = (
            _HUBER / np.maximum(off, _HUBER) if step < _HUBER_PASSES else np.maximum(1 - (off / _TUKEY) ** 2, 0) ** 2
        )
        weights = trust / (noise**2 + doubts**2)
        shown = np.bincount(family, values**2 + np.diag(covariance)) / np.maximum(np.bincount(family), 1)
        spread = np.clip(np.sqrt(shown[family]), least, most)
        if step == _HUBER_PASSES // 2:  # statics come in once the outliers have lost their pull
            spread[size:] = noise
    gain = covariance[:size, :size] @ weighted.T + (indicators @ covariance[size:, :size]).T * weights
    return Regression(values[:size], covariance[:size, :size], gain, noise)


def _levels(labels: Array) -> Array:
    """Number the labels from 0. Where there are very many, neighbours share one."""
    distinct, levels = np.unique(labels, return_inverse=True)
    return levels * min(len(distinct), _MOST_STATICS) // len(distinct)


def _indicators(statics: list[Array], count: int) -> Any:
    from scipy.sparse import csr_array

    starts = np.cumsum([0, *(levels.max() + 1 for levels in statics)])
    columns = np.array([levels + start for levels, start in zip(statics, starts, strict=False)], dtype=int).ravel()
    rows = np.tile(np.arange(count), len(statics))
    return csr_array((np.ones(len(rows)), (rows, columns)), shape=(count, starts[-1]))


def _noise(residuals: Array, spent: float) -> float:
    """Estimate the scatter of the valid data. `spent` is the number of degrees of freedom that the fit used up."""
    scale = robust_scale(residuals)
    inliers = residuals[abs(residuals) <= _INLIER_SCALES * max(scale, _LEAST_NOISE_S)]
    return max(float(np.sqrt((inliers**2).sum() / max(len(inliers) - spent, 1))), _LEAST_NOISE_S)
