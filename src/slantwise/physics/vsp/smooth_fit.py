"""Fits a Gaussian process to times whose errors neighbouring levels may share.

The size of the values, their covariance, the scatter of single levels and any error that levels share are all averaged
over, each weighted by its marginal likelihood (Rasmussen and Williams, 2006).
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from slantwise.physics.medium import Array
from slantwise.physics.vsp.tool_settings import Settings

_SIZES = np.geomspace(0.002, 0.3, 16)[:, None]
_SCATTERS_S = np.geomspace(1e-4, 4e-3, 16)
# Where a few levels cannot tell drift from timing errors, these usual values do.
_USUAL_SIZE, _USUAL_SCATTER_S, _USUAL_SHARED_S = 0.02, 1.5e-4, 5e-4
_SHARED_RATIOS = (1.5, 4.0, 10.0)
_MOST_ROWS = 200


class Estimate(NamedTuple):
    """The mean of the values, the time (s) added to all levels, and the likeliest grouping of them, if any."""

    values: Array
    shift: float
    settings: Settings | None


class _Modes(NamedTuple):
    """The combinations of levels that are independent, for one covariance of the values and one of the errors.

    The levels of a setting share an error of `ratio` times their own scatter.
    """

    settings: Settings | None
    ratio: float
    from_times: Array
    power: Array
    to_values: Array
    log_volume: float

    def log_prior(self) -> Array:
        """Return the log of the prior odds of each size of the values (rows) and each scatter (columns)."""
        odds = -(np.log(_SIZES / _USUAL_SIZE) ** 2 + (2 * np.log(_SCATTERS_S / _USUAL_SCATTER_S)) ** 2) / 2
        if self.settings is None:
            return np.asarray(odds)
        return np.asarray(odds + self.settings.log_prior - 2 * np.log(self.ratio * _SCATTERS_S / _USUAL_SHARED_S) ** 2)


class SmoothFit:
    """Fits `design @ values + shift` to the times of levels.

    Each of `roots` is the Cholesky factor of a covariance that the values may have, up to their size. `errors` (s) are
    known errors that a few levels have besides. If `pinned`, the first level is exact. Each of `groupings` is weighed
    against independent errors.
    """

    def __init__(
        self, design: Array, errors: Array, roots: list[Array], groupings: list[Settings], pinned: bool
    ) -> None:
        self._first, self._pinned = design[0], pinned
        self._starts = _row_starts(errors[pinned:] > 0)
        self._counts = np.diff(self._starts, append=len(errors) - pinned)
        design, errors = self._rows(design - design[0]), self._rows(errors)
        # The shift and the known errors are solved for beside the values, since their sizes are not in question.
        self._others = np.column_stack([np.ones(len(errors)), np.diag(errors)[:, errors > 0]])[:, pinned:]
        self._precision = np.diag(np.append(0, np.ones((errors > 0).sum()))[pinned:])
        features = [design @ root for root in roots]
        self._modes = []
        for settings, ratio in [(None, 0.0), *product(groupings, _SHARED_RATIOS)]:
            covariance = np.diag(1 / self._counts)
            if settings is not None:
                members = self._shares_of_settings(settings)
                covariance += ratio**2 * members @ members.T
            noise = np.linalg.cholesky(covariance)
            whitening, volume = np.linalg.inv(noise), 2 * np.log(np.diag(noise)).sum()
            for root, feature in zip(roots, features, strict=True):
                white = whitening @ feature
                power, modes = np.linalg.eigh(white @ white.T)
                to_values = modes.T @ white @ root.T
                self._modes.append(_Modes(settings, ratio, modes.T @ whitening, power.clip(0), to_values, volume))

    def estimate(self, times: Array) -> Estimate:
        """Fit these times (s), one for each level."""
        relative = self._rows(times - times[0])
        odds, amounts, shifts = zip(*(self._weigh(modes, relative) for modes in self._modes), strict=True)
        shares = np.exp(np.array(odds) - np.max(odds))
        shares /= shares.sum()
        values = np.zeros(len(self._first))
        for modes, share, amount in zip(self._modes, shares, amounts, strict=True):
            values += np.tensordot(share, amount, 2) @ modes.to_values
        shift = times[0] + (shares * np.array(shifts)).sum() - self._first @ values
        return Estimate(values, float(shift), self._modes[shares.sum(axis=(1, 2)).argmax()].settings)

    def _weigh(self, modes: _Modes, times: Array) -> tuple[Array, Array, Array]:
        """For each size and scatter, return the log of its odds, the amount of each mode, and the shift."""
        seen, others = modes.from_times @ times, modes.from_times @ self._others
        weights = 1 / (_SIZES[..., None] ** 2 * modes.power + _SCATTERS_S[:, None] ** 2)
        normal = self._precision + np.tensordot(weights, others[:, :, None] * others[:, None], 1)
        solved = np.linalg.solve(normal, ((weights * seen) @ others)[..., None])[..., 0]
        left = seen - solved @ others.T
        misfit = (weights * left**2).sum(axis=-1) + solved**2 @ np.diag(self._precision)
        volume = modes.log_volume - np.log(weights).sum(axis=-1) + np.linalg.slogdet(normal)[1]
        shift = np.zeros(misfit.shape) if self._pinned else solved[..., 0]
        return modes.log_prior() - (misfit + volume) / 2, _SIZES[..., None] ** 2 * weights * left, shift

    def _shares_of_settings(self, settings: Settings) -> Array:
        """Return the share of each row's levels that lies in each setting."""
        rows = np.repeat(np.arange(len(self._counts)), self._counts)
        shares = np.zeros((len(self._counts), settings.numbers.max() + 1))
        np.add.at(shares, (rows, settings.numbers[self._pinned :]), 1 / self._counts[rows])
        return shares

    def _rows(self, values: Array) -> Array:
        """Average the levels' values into the rows that are fitted. A pinned level has none."""
        return np.asarray((np.add.reduceat(values[self._pinned :], self._starts).T / self._counts).T)


def _row_starts(alone: Array) -> Array:
    """Return the first level of each row. Very many are averaged in runs, so that the cost does not grow with them."""
    singles = np.flatnonzero(alone)
    even = np.arange(0, len(alone), -(-len(alone) // _MOST_ROWS))
    return np.setdiff1d(np.concatenate([even, singles, singles + 1]), len(alone))
