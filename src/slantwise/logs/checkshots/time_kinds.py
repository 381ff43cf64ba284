"""Compares checkshots with the sonic, to settle what their times are and to catch a wrong unit or datum."""

import contextlib
import math
from typing import NamedTuple

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.notes import Note
from slantwise.formats.side_files.checkshots import ONE_WAY_S, Checkshots
from slantwise.logs.checkshots.calibration import doubtful
from slantwise.logs.checkshots.level_depths import SAME_LEVEL_M, Placed, place_levels
from slantwise.logs.log import Log
from slantwise.physics.layers import SAME_DEPTH_M
from slantwise.physics.medium import Array
from slantwise.physics.vsp.drift import vertical_times
from slantwise.physics.vsp.levels import best_shift, pace
from slantwise.units import FOOT_M

_NAMES = {"owt_s": "one-way s", "owt_ms": "one-way ms", "twt_s": "two-way s", "twt_ms": "two-way ms"}
_CURE = f"`checkshots_time` in the well sheet ({', '.join(ONE_WAY_S)})"
LEAST_SPAN_S = 0.005  # over less, drift cannot be told from scatter
# Factors between measured and logged time. The last is under √2, so one-way and two-way can never both fit.
_USUAL, _SETTLED, _POSSIBLE = 1.08, 1.2, 1.35
_AVERAGE_M_S = (1200.0, 7500.0)
_WEATHERED_M, _WEATHERED_M_S = 300.0, 300.0
_SHIFT_REACH_M = 60.0


class Sonic(NamedTuple):
    """The uncalibrated log's time (s) at the edges of its samples, and the part spent in filled or suspect ones."""

    edges: Array
    times: Array
    doubtful: Array

    @classmethod
    def of(cls, log: Log) -> "Sonic":
        layers = log.layers()
        times = vertical_times(layers)
        return cls(layers.edges, times, np.append(0, np.cumsum(np.diff(times) * doubtful(log))))

    def at(self, depths: Array | float) -> Array:
        return np.asarray(np.interp(depths, self.edges, self.times))

    def logged_between(self, depths: Array) -> Array:
        """Tell whether little of the time from each depth to the next is spent in doubtful samples."""
        return np.diff(np.interp(depths, self.edges, self.doubtful)) <= 0.1 * np.diff(self.at(depths))

    def holds(self, depths: Array) -> Array:
        return (depths >= self.edges[0] - SAME_DEPTH_M) & (depths <= self.edges[-1] + SAME_DEPTH_M)


class _Match(NamedTuple):
    """`pace` is the written time for each second of the sonic's. Single intervals depart from it by `roughness`."""

    pace: float
    roughness: float
    trusted: bool

    def factor(self, kind: str) -> float:
        ratio = self.pace * ONE_WAY_S[kind]
        return max(ratio, 1 / ratio) if ratio > 0 else math.inf

    def fitting(self, kinds: list[str]) -> str | None:
        limit = _SETTLED if self.trusted and len({kind[:3] for kind in kinds}) > 1 else _POSSIBLE
        return next((kind for kind in kinds if self.factor(kind) < limit), None)


def settle_time_kind(shots: Checkshots, placed: Placed, sonic: Sonic, notes: list[Note]) -> str:
    """Return the key of `ONE_WAY_S` at which the levels' interval times fit the sonic's."""
    match = _match(placed.depths, shots.times, sonic)
    kind = match.fitting(shots.kinds) if match else None
    if shots.assumed_unit:
        _check_depth_unit(shots, placed, sonic, match if kind else None)
        notes.append(
            Note("checkshots", f"the levels' depths have no unit, and took the log's, {shots.assumed_unit.name}")
        )
    if match is None:
        return _by_average_velocity(shots, placed, notes)
    if kind is None:
        nearest = min(shots.kinds, key=match.factor)
        other = match.fitting(list(ONE_WAY_S))
        cure = f"They would fit as {_NAMES[other]}: if that is right, set" if other else "Check the depths' unit and"
        raise InputError(
            f"as {_NAMES[nearest]}, its interval times are {match.pace * ONE_WAY_S[nearest]:.3g} times the sonic's. "
            f"{cure} {_CURE}."
        )
    excess = match.pace * ONE_WAY_S[kind] - 1
    how = "as stated" if len(shots.kinds) == 1 else "settled against the sonic"
    message = f"the checkshot times are {_NAMES[kind]}, {how}; their intervals differ from the sonic's by {excess:+.1%}"
    notes.append(Note("checkshots_time", message, warning=match.factor(kind) > _USUAL))
    return kind


def _match(depths: Array, times: Array, sonic: Sonic) -> _Match | None:
    """Compare the levels' interval times with the sonic's. Return None if too little of the log lies between them."""
    inside = np.flatnonzero(sonic.holds(depths))
    inside = inside[np.unique(depths[inside], return_index=True)[1]]
    logged, written = np.diff(sonic.at(depths[inside])), np.diff(times[inside])
    if logged.sum() < LEAST_SPAN_S:
        return None
    valid = sonic.logged_between(depths[inside])
    trusted = bool(logged[valid].sum() >= 4 * LEAST_SPAN_S)
    logged, written = (logged[valid], written[valid]) if trusted else (logged, written)
    typical = pace(*(np.append(0, np.cumsum(steps)) for steps in (logged, written)))
    roughness = np.median(abs(written / logged / typical - 1)) if typical and len(logged) > 3 else math.nan
    return _Match(typical, float(roughness), trusted)


def _check_depth_unit(shots: Checkshots, placed: Placed, sonic: Sonic, fit: _Match | None) -> None:
    """Refuse depths that fit better in the other unit. Feet for metres and two-way for one-way can nearly cancel."""
    assumed = shots.assumed_unit
    other, factor = ("m", 1.0) if assumed and assumed.name == "ft" else ("ft", FOOT_M)
    scaled = {key: values * factor / getattr(assumed, "factor", 1) for key, values in shots.depths.items()}
    rival = None
    with contextlib.suppress(InputError):
        depths = place_levels(shots._replace(depths=scaled), placed.well_path, sonic.edges[0], sonic.edges[-1]).depths
        rival = _match(depths, shots.times, sonic)
    if rival and rival.fitting(shots.kinds) and (fit is None or rival.roughness < fit.roughness / 2):
        raise InputError(
            f"its depths have no unit, and fit the sonic better in {other} than in the log's unit. "
            f"Put the unit in their heading, as in MD ({other}), or in `checkshots_unit` in the well sheet."
        )


def _by_average_velocity(shots: Checkshots, placed: Placed, notes: list[Note]) -> str:
    """Tell seconds from milliseconds by the average velocity, which cannot tell one way from two."""
    if len({kind[:3] for kind in shots.kinds}) > 1:
        raise InputError(
            "it does not say whether its times are one-way or two-way, and too few of its levels lie within the log "
            f"for the sonic to tell. Set {_CURE}."
        )
    deep = (placed.depths >= np.nanmedian(placed.depths)) & (shots.times > 0)
    if not deep.any():
        raise InputError("no level has a time above zero.")
    depth = placed.depths[deep] - np.nan_to_num(placed.well_path.rig_m)
    velocities = {kind: float(np.median(depth / shots.times[deep])) / ONE_WAY_S[kind] for kind in shots.kinds}
    least = _AVERAGE_M_S[0] if depth.min() > _WEATHERED_M else _WEATHERED_M_S
    kind = next((kind for kind, velocity in velocities.items() if least < velocity < _AVERAGE_M_S[1]), None)
    if kind is None:
        found = " and ".join(f"{velocity:,.0f} m/s as {_NAMES[kind]}" for kind, velocity in velocities.items())
        raise InputError(f"its levels give an average velocity of {found}. Check the depths' unit and {_CURE}.")
    notes.append(Note("checkshots_time", f"the checkshot times are {_NAMES[kind]}; the sonic could not confirm that"))
    return kind


def check_depth_shift(depths: Array, times: Array, sonic: Sonic, notes: list[Note]) -> None:
    """Refuse or warn if the beds that close levels show lie at other depths in the sonic, as a wrong datum does."""
    shift, share, count = best_shift(sonic.edges, sonic.times, depths, times, _SHIFT_REACH_M)
    evidence = -count * math.log(share)
    if abs(shift) <= SAME_LEVEL_M or share > 0.5 or evidence < 25:
        return
    fault = (
        f"the checkshots follow the sonic's beds far better if moved {abs(shift):.0f} m {'down' if shift > 0 else 'up'}"
    )
    cure = "Check `elevation_m` in the well sheet, and say there by `checkshots_depth` what the depths count from"
    if share < 0.25:
        raise InputError(f"{fault}, so a datum is wrong. {cure}.")
    notes.append(Note("datum", f"{fault}, so a datum may be wrong. {cure}", warning=True))
