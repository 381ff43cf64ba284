"""Asks the curves logged beside a sonic whether they saw the same bed.

Coal, gas sand, soft clay, salt and anhydrite show on density, gamma ray or shear too. A fault of the sonic does not.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from slantwise.formats.las.header import Item
from slantwise.formats.logfile import LogFile
from slantwise.logs.curve_choice.curves import COMMON_NULLS
from slantwise.logs.curve_choice.depth import DepthIndex
from slantwise.logs.curve_choice.mnemonics import caliper_rank, gamma_ray_rank, neutron_rank, resistivity_rank
from slantwise.logs.qc.estimates import gardner_density
from slantwise.physics.medium import Array
from slantwise.units import FOOT_M

# Slowness in µs/ft, and density in kg/m³.
_HALITE, _ANHYDRITE = ((64.0, 71.0), (1950.0, 2200.0)), ((48.0, 53.0), (2850.0, 3050.0))
SLOWEST_COAL_US_FT = 160.0
_SLOWEST_GAS_SAND_US_FT = 305.0
_LIMESTONE_US_FT = 67.0
_COAL_KG_M3 = 2000.0
_LEAST_DENSITY_CHANGE = 0.03
_GREATEST_SHALE_CONTRAST = 2.4  # of slowness, against the carbonate around it
_WASHED_OUT = 1.15
_CLEAN_API = 30.0
_LEAST_VP_VS, _HARD_ROCK_VP_VS = 1.35, (1.5, 2.1)
_COMPUTED = 0.9999  # a curve that correlates better than this with the sonic was computed from it
_ABOUT_GARDNER = (0.95, 1.1)  # limestone, dolomite, anhydrite, tight sand and granite lie within this of his density
_ROUGH_HOLE = 0.015  # the caliper's scatter, as a share
_LEAST_DAMPED, _BESIDE_M = 0.28, 30.0  # casing and cement leave more than this share of the gamma ray beside them
_CHANGE_M = 1.0  # curves are compared by their changes over this


def us_per_ft(velocity: Any) -> Any:
    return 1e6 * FOOT_M / velocity


def median(values: Array) -> float:
    """Return the upper median, or NaN if most values are missing. On short arrays it is far quicker than NumPy's."""
    ordered = np.sort(values)  # missing values come last
    present = len(ordered) if len(ordered) and ordered[-1] == ordered[-1] else int(ordered.searchsorted(np.nan))
    return float(ordered[present // 2]) if 3 * present > len(values) else np.nan


class Companions:
    """The other curves of a sonic's file, at its depths and NaN where absent. Rows are indices into those depths."""

    def __init__(self, las: LogFile, index: DepthIndex, vs: Array, rho: Array) -> None:
        self._las, self._index = las, index
        self.depth, self.vs, self.rho = index.depth, vs, rho

    @cached_property
    def gamma_ray(self) -> Array:
        return self._best(gamma_ray_rank)

    @cached_property
    def neutron(self) -> Array:
        return self._best(neutron_rank)

    @cached_property
    def resistivity(self) -> Array:
        return self._best(resistivity_rank)

    @cached_property
    def caliper(self) -> Array:
        values = self._best(caliper_rank)
        present = np.sort(values[np.isfinite(values)])
        # A differential caliper is near zero in a good hole, so its ratios mean nothing.
        absolute = len(present) and present[len(present) // 10] > present[len(present) // 2] / 2
        return values if absolute else np.full(len(values), np.nan)

    def _best(self, rank: Callable[[Item], tuple[int, int] | None]) -> Array:
        ranked = sorted((place, column) for column, curve in enumerate(self._las.curves) if (place := rank(curve)))
        best = np.full(len(self._index.depth), np.nan)
        for _, column in ranked[:3]:
            values = self._index.gather(self._las.values(column))
            values[~((values > 0) & (values < 1e5)) | np.isin(values, COMMON_NULLS)] = np.nan
            if np.isfinite(values).sum() > 2 * np.isfinite(best).sum() and np.nanmax(values) > np.nanmin(values):
                best = values
            if np.isfinite(best).mean() > 0.5:
                break
        return best

    def has_density(self, inside: Array, beside: Array) -> bool:
        """Tell whether density was logged in and beside a stretch, in a hole good enough to trust it."""
        return np.isfinite(_ratio(self.rho, inside, beside)) and not self._is_washed_out(inside, beside)

    def has_density_or_gamma_ray(self, inside: Array, beside: Array) -> bool:
        return self.has_density(inside, beside) or bool(np.isfinite(_ratio(self.gamma_ray, inside, beside)))

    def _is_washed_out(self, inside: Array, beside: Array) -> bool:
        return _ratio(self.caliper, inside, beside) > _WASHED_OUT

    def confirm_slow_bed(self, inside: Array, beside: Array, slowness: float, contrast: float) -> bool:
        """Tell whether a stretch of this slowness (µs/ft), `contrast` times that beside it, is rock."""
        shear = us_per_ft(median(self.vs[inside]))
        if shear < _LEAST_VP_VS * slowness or slowness > _SLOWEST_GAS_SAND_US_FT:
            return False
        if _ratio(self.vs, beside, inside) > contrast**0.4:
            return True
        could_be_coal = slowness <= SLOWEST_COAL_US_FT
        if _ratio(self.rho, beside, inside) > _least_density_ratio(contrast, 1 / 3):
            # In a washout both tools read mud. But coal caves too.
            plausible = contrast <= _GREATEST_SHALE_CONTRAST or median(self.rho[inside]) < _COAL_KG_M3
            if plausible and (could_be_coal or not self._is_washed_out(inside, beside)):
                return True
        gamma_ray = _ratio(self.gamma_ray, inside, beside)
        if gamma_ray > (1.35 if contrast > 1.6 else 1.25):
            return contrast <= _GREATEST_SHALE_CONTRAST and (could_be_coal or contrast < 1.6)
        return gamma_ray < 0.65 and (could_be_coal or contrast < 1.6)

    def confirm_fast_bed(self, inside: Array, beside: Array, slowness: float, contrast: float, at_end: bool) -> bool:
        """Tell whether a stretch of this slowness (µs/ft), `contrast` times as fast as that beside it, is rock."""
        denser = _ratio(self.rho, inside, beside)
        if denser > _least_density_ratio(contrast, 1 / 2 if at_end else 1 / 3):
            return True
        if slowness < _LIMESTONE_US_FT and denser > 1.01 and _suits(median(self.rho[inside]), slowness):
            return True  # it is little denser than an old shale
        if _within(slowness, _HALITE[0]) and _within(median(self.rho[inside]), _HALITE[1]) and denser < 0.97:
            return True
        if median(self.rho[inside]) < _HALITE[1][0] and not _within(slowness, _HALITE[0]):
            return False  # too light for a hard bed. The hole is large, and that lowers the gamma ray too
        # Casing damps the gamma ray by a half or more, and has a fast shear wave of its own.
        if at_end:
            least = 0.5 if contrast <= _GREATEST_SHALE_CONTRAST else _LEAST_DAMPED
            return _ratio(self.gamma_ray, inside, beside) < least
        return _ratio(self.gamma_ray, inside, beside) < 0.7 or _ratio(self.vs, inside, beside) > contrast**0.4

    def confirm_evaporite(self, inside: Array, slowness: float = np.nan, density: float = np.nan) -> bool:
        """Tell whether a flat sonic (µs/ft) or density (kg/m³) is salt or anhydrite, by another curve that is live."""
        for slownesses, densities in (_HALITE, _ANHYDRITE):
            if _within(slowness, slownesses) or _within(density, densities):
                clean = _is_live(self.gamma_ray[inside]) and median(self.gamma_ray[inside]) < _CLEAN_API
                return clean or (_is_live(self.rho[inside]) and _within(median(self.rho[inside]), densities))
        return False


class Sonic(NamedTuple):
    """The samples of a P sonic that have a possible value: their rows in the file's curves, depths and µs/ft."""

    rows: Array
    depth: Array
    slowness: Array
    companions: Companions

    @classmethod
    def of(cls, vp: Array, companions: Companions) -> "Sonic":
        rows = np.flatnonzero(np.isfinite(vp))
        return cls(rows, companions.depth[rows], us_per_ft(vp[rows]), companions)

    def around(self, stretch: slice, reach: float) -> slice:
        """Widen a stretch by `reach` metres each way."""
        top, base = self.depth[stretch.start] - reach, self.depth[stretch.stop - 1] + reach
        return slice(self.depth.searchsorted(top), self.depth.searchsorted(base, "right"))

    def is_followed(self, samples: slice | Array) -> bool:
        """Tell whether another curve rises and falls with these samples as it does in rock, more than by chance."""
        rows, others = self.rows[samples], self.companions
        if len(rows) < 2:
            return False
        lag = max(1, round(_CHANGE_M / median(np.diff(self.depth[samples]))))
        own = _changes(self.slowness[samples], lag)
        # Slower rock has slower shear, less density and resistivity, and more clay and water.
        for name, sign in (("vs", -1), ("rho", -1), ("gamma_ray", 1), ("neutron", 1), ("resistivity", -1)):
            other = sign * _changes(getattr(others, name)[rows], lag)
            both = np.isfinite(other)
            if both.sum() > max(len(both) / 2, 3):
                by_chance = np.tanh(3 * np.sqrt(lag / both.sum()))
                if max(0.3, by_chance) < _correlation(own[both], other[both]) < _COMPUTED:
                    return True
        return False

    def has_hard_rock_shear(self, samples: Array) -> bool:
        """Tell whether a shear was logged at these samples, and gives the vP/vS of hard rock."""
        slowness, shear = self.slowness[samples], us_per_ft(self.companions.vs[self.rows[samples]])
        both = np.isfinite(shear)
        if both.sum() < 3 or not _within(median(shear / slowness), _HARD_ROCK_VP_VS):
            return False
        return _correlation(_changes(slowness[both], 1), _changes(shear[both], 1)) < _COMPUTED

    def looks_like_open_hole(self, stretch: slice) -> bool:
        """Tell whether the density suits the sonic, the hole is rough, or the gamma ray is lower than casing makes it.

        Each may be so by chance in casing, so this is weaker than a curve that follows the sonic.
        """
        rho, caliper = self.companions.rho[self.rows[stretch]], self.companions.caliper[self.rows[stretch]]
        slowness = median(self.slowness[stretch])
        salt = _within(slowness, _HALITE[0]) and _within(median(rho), _HALITE[1])
        rough = median(abs(caliper - median(caliper))) > _ROUGH_HOLE * median(caliper)
        gamma_ray, near = self.companions.gamma_ray, self.around(stretch, _BESIDE_M)
        beside = np.append(self.rows[near.start : stretch.start], self.rows[stretch.stop : near.stop])
        clean = _ratio(gamma_ray, self.rows[stretch], beside) < _LEAST_DAMPED
        return ((_suits(median(rho), slowness) or salt) and _is_live(rho)) or rough or clean


def _suits(density: float, slowness: float) -> bool:
    """Tell whether hard rock of this slowness (µs/ft) has this density (kg/m³)."""
    return _within(float(density / gardner_density(us_per_ft(slowness))), _ABOUT_GARDNER)


def _changes(values: Array, lag: int) -> Array:
    return np.log(values[lag:] / values[:-lag])


def _correlation(first: Array, second: Array) -> float:
    """Correlate two series of changes. The largest tenth is clipped, so that one step or spike does not decide."""
    for changes in (first, second):
        limit = np.sort(abs(changes))[int(0.9 * (len(changes) - 1))]
        np.clip(changes, -limit, limit, out=changes)
    size = np.linalg.norm(first) * np.linalg.norm(second)
    return float(first @ second / size) if size else 0.0


def _least_density_ratio(contrast: float, share: float) -> float:
    """Return a share of what Gardner's relation expects of this contrast in velocity."""
    return max(contrast ** (0.25 * share), 1 + _LEAST_DENSITY_CHANGE)


def _ratio(curve: Array, rows: Array, other_rows: Array) -> float:
    return median(curve[rows]) / median(curve[other_rows])


def _within(value: float, bounds: tuple[float, float]) -> bool:
    return bounds[0] <= value <= bounds[1]


def _is_live(values: Array) -> bool:
    """Tell whether a curve keeps turning, as a measured one does and a filled one does not."""
    steps = np.diff(values[np.isfinite(values)])
    return bool((np.diff(np.sign(steps[steps != 0])) != 0).sum() > max(2, len(values) / 30))
