"""Vertical depth from a TVD curve, and what to do where a hole stops going down."""

import numpy as np

from slantwise.config import Logs
from slantwise.errors import InputError
from slantwise.formats.las.file import LasFile
from slantwise.formats.notes import Note, note_runs
from slantwise.logs.curves import candidates, curve_names, override
from slantwise.logs.depth import NULL_DEPTHS, DepthIndex
from slantwise.logs.mnemonics import rank
from slantwise.physics.medium import Array
from slantwise.units import FOOT_M, find_unit, is_blank

_STEEP_DEG = 80.0
_LEAST_DESCENT_M = 1e-5


def curve_depth(las: LasFile, index: DepthIndex, depth: Array, settings: Logs) -> tuple[Array, str]:
    """Vertical depth at the measured depths `depth`, and a phrase that says where it came from."""
    names = curve_names(las)
    if rank(las.curves[index.column], "tvd"):
        return depth, f"the index {names[index.column]}, which is vertical"
    for column in candidates(las, "tvd", settings):
        values = las.values(column)
        values = index.gather(np.where(np.isin(values, NULL_DEPTHS), np.nan, values))
        known = abs(values) < 1e8
        if known.sum() >= 2 and np.ptp(values[known]) > 0:
            known_depth = index.depth[known]
            if min(known_depth[-1], depth[-1]) - max(known_depth[0], depth[0]) >= np.ptp(depth) / 2:
                vertical = _in_metres(las, column, index, known_depth, values[known], settings)
                return _resampled(depth, known_depth, vertical, las.notes), f"the curve {names[column]}"
        message = f"{names[column]} is constant or covers under half of the interval, and was not used"
        las.notes.append(Note("depth", message, "tvd", warning=True))
    return depth, "none, so the well was taken as vertical"


def _in_metres(las: LasFile, column: int, index: DepthIndex, depth: Array, values: Array, settings: Logs) -> Array:
    curve = las.curves[column]
    place = f"line {curve.line}: {curve.mnemonic}"
    cure = f"Set {override('tvd_unit')}, or set `tvd` to another curve or to none."
    unit = find_unit(settings.tvd_unit or curve.unit)
    if unit is None and is_blank(curve.unit):
        unit = index.unit
        las.notes.append(Note("unit", f"{curve.mnemonic} has no unit, and was given the depth's, {unit.name}", "tvd"))
    if unit is None or unit.kind != "length":
        raise InputError(f"{place} has the unit '{curve.unit}', which is no known length. {cure}")
    vertical = unit.to_si(values)
    # A clear trend shows which way is down. In a level or rising hole only the sign can.
    trend = (vertical[-1] - vertical[0]) / (depth[-1] - depth[0])
    if (trend if abs(trend) > 0.5 else np.median(vertical)) < 0:
        vertical = -vertical
        las.notes.append(Note("depth", f"{curve.mnemonic} is negative downward, and its sign was changed", "tvd"))
    # The allowance is for rounded values and for surveys that were spliced.
    too_fast = abs(np.diff(vertical)) > 1.05 * np.diff(depth) + 1.01
    if too_fast.any() or np.ptp(vertical) > 1.02 * np.ptp(depth) + min(1.01, np.ptp(depth) / 2):
        raise InputError(
            f"{place} changes faster than measured depth, from {depth[too_fast.argmax()]:.2f} m. "
            f"Its unit or its values are wrong. {cure}"
        )
    # No hole leans at 72° from the surface down.
    ratios = np.array([abs(trend), np.median(vertical / np.maximum(depth, 1e-9))])
    if not settings.tvd_unit and (abs(ratios - FOOT_M) < 0.03).all():
        raise InputError(f"{place} is 0.3 of measured depth throughout, as if metres were taken for feet. {cure}")
    return vertical


def _resampled(depth: Array, known_depth: Array, vertical: Array, notes: list[Note]) -> Array:
    result = np.interp(depth, known_depth, vertical)
    for end, inward, beyond in ((0, 10, depth < known_depth[0]), (-1, -10, depth > known_depth[-1])):
        inner = np.clip(known_depth[end] + inward, known_depth[0], known_depth[-1])
        slope = (np.interp(inner, known_depth, vertical) - vertical[end]) / (inner - known_depth[end])
        result[beyond] += slope * (depth[beyond] - known_depth[end])
    filled = Note("depth", "vertical depth is missing, and the hole was taken as straight", "tvd")
    notes += note_runs(~np.isin(depth, known_depth), depth, filled)
    return result


def first_descent(depth: Array, vertical: Array, notes: list[Note]) -> Array:
    """Which samples reach a new greatest depth. The others see rock that has been seen already."""
    level = np.floor(vertical / _LEAST_DESCENT_M)
    deeper = np.append(True, level[1:] > np.maximum.accumulate(level)[:-1] + 1)
    message = "the hole is level, rising, or back in rock already logged: these samples were left out"
    left_out = note_runs(~deeper, depth, Note("not_descending", message, "tvd"))
    notes += [note._replace(warning=note.base_md_m - note.top_md_m > 1) for note in left_out]
    if deeper.sum() < 2:
        raise InputError(
            "the hole is horizontal or rising throughout the interval, so it crosses no thickness. "
            "Choose another interval in the well sheet."
        )
    steep = np.diff(vertical[deeper]) < np.cos(np.radians(_STEEP_DEG)) * np.diff(depth[deeper])
    if steep.any():
        top, base = depth[deeper][1:][steep][[0, -1]]
        message = f"the hole is over {_STEEP_DEG:g}° from vertical, so changes along a bed pass for thin layers"
        notes.append(Note("near_horizontal", message, "tvd", bool(steep.mean() > 0.02), top, base, int(steep.sum())))
    return deeper
