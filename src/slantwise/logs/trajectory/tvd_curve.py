"""Takes vertical depth from a TVD curve, and leaves out the samples where a well stops going down."""

import numpy as np

from slantwise.config import Logs
from slantwise.errors import InputError
from slantwise.formats.las.header import Item
from slantwise.formats.logfile import LogFile
from slantwise.formats.notes import Note, note_runs
from slantwise.formats.tabular.headings import Zero, has, zero_in
from slantwise.logs.curve_choice.curves import candidates, curve_names, override
from slantwise.logs.curve_choice.depth import NULL_DEPTHS, DepthIndex
from slantwise.logs.curve_choice.mnemonics import rank
from slantwise.logs.trajectory.elevations import Elevation
from slantwise.logs.trajectory.inclination import PathProfile
from slantwise.physics.medium import Array
from slantwise.units import FOOT_M, find_unit, is_blank

TAKEN_AS_VERTICAL = "none, so the well was taken as vertical"
# More than a rig's height, and than all but a few places on land lie below the sea.
_FAR_BEYOND_M = 50.0
_STEEP_DEG = 80.0
_LEAST_DESCENT_M = 1e-5


def index_zero(las: LogFile, index: DepthIndex) -> Zero | None:
    """Return what the index counts from, or None if it is no vertical depth."""
    curve = las.curves[index.column]
    described = has(curve.description, "tvd|sub ?sea") and not has(curve.description, "md|measured|not")
    # An index that merely mentions TVD, beside a TVD curve, is the measured depth that the curve goes with.
    if rank(curve, "tvd") or (described and not any(rank(other, "tvd") for other in las.curves)):
        return _zero(curve) or "rig"
    return None


def _zero(curve: Item) -> Zero:
    return "sea_level" if curve.mnemonic == "Z_LOC" else zero_in(curve.mnemonic) or zero_in(curve.description)


def curve_profile(las: LogFile, index: DepthIndex, depth: Array, settings: Logs) -> PathProfile | None:
    """Work out the well path from the best TVD curve that covers enough of `depth`."""
    names = curve_names(las)
    for column in candidates(las, "tvd", settings):
        md, values = _known(las, index, column)
        if len(md) >= 2 and np.ptp(values) > 0 and covers(md, depth):
            vertical = _in_metres(las, column, index, md, values, settings)
            return PathProfile(md, vertical, _zero(las.curves[column]), f"the curve {names[column]}")
        message = f"{names[column]} is constant or covers under half of the interval, and was not used"
        las.notes.append(Note("depth", message, "tvd", warning=True))
    return None


def covers(md: Array, depth: Array) -> bool:
    return bool(min(md[-1], depth[-1]) - max(md[0], depth[0]) >= np.ptp(depth) / 2)


def spliced(runs: list[tuple[Array, Array]]) -> tuple[Array, Array]:
    """Join runs of depths and values. Each counts only where those before it have none."""
    md, values = runs[0]
    for more, more_values in runs[1:]:
        above, below = more < md[0] - 1e-6, more > md[-1] + 1e-6
        md = np.concatenate([more[above], md, more[below]])
        values = np.concatenate([more_values[above], values, more_values[below]])
    return md, values


def _known(las: LogFile, index: DepthIndex, column: int) -> tuple[Array, Array]:
    values = las.values(column)
    values = index.gather(np.where(np.isin(values, NULL_DEPTHS), np.nan, values))
    known = abs(values) < 1e8
    return index.depth[known], values[known]


def curve_elevations(las: LogFile, index: DepthIndex, settings: Logs) -> list[Elevation]:
    """Find the rig's height, where a file has both a TVD and a TVDSS and they differ by a constant."""
    curves: dict[Zero, tuple[str, Array]] = {}
    for column, curve in enumerate(las.curves):
        if rank(curve, "tvd", settings.mnemonics.get("tvd", [])) and (settings.tvd or "").lower() != "none":
            unit = index.unit if is_blank(curve.unit) else find_unit(curve.unit)
            unit = find_unit(settings.tvd_unit or "") or unit
            if unit and unit.kind == "length":
                values = np.where(np.isin(las.values(column), NULL_DEPTHS), np.nan, las.values(column))
                curves.setdefault(_zero(curve) or "rig", (curve.mnemonic, unit.to_si(values)))
    if not {"rig", "sea_level"} <= curves.keys():
        return []
    (name, tvd), (sea_name, below_sea) = curves["rig"], curves["sea_level"]
    both = (abs(tvd) < 1e8) & (abs(below_sea) < 1e8)
    if both.sum() < 2 or np.ptp(tvd[both]) < 1:
        return []
    for sign in (1, -1):
        low, height, high = np.percentile(abs(tvd[both]) - sign * below_sea[both], [5, 50, 95])
        if high - low < 0.5 and abs(height) > 0.01:
            return [Elevation(float(height), f"the difference between {name} and {sea_name}")]
    return []


def check_against_md(profile: PathProfile, elevation_m: float, cure: str, notes: list[Note]) -> None:
    """Check that TVD does not exceed MD, unless the zero of MD lies below that of TVD."""
    sunken = -elevation_m if profile.zero == "sea_level" and elevation_m < 0 else 0
    excess = profile.vertical - profile.md - sunken
    worst = int(excess.argmax())
    found = f"{profile.origin} is {profile.vertical[worst]:.1f} m at a measured depth of {profile.md[worst]:.1f} m"
    if excess[worst] > _FAR_BEYOND_M:
        raise InputError(f"{found}, but vertical depth cannot exceed measured depth. {cure}")
    if excess[worst] > 2 and profile.zero != "sea_level":
        notes.append(Note("datum", f"{found}, so the two cannot count from the same zero", "tvd", warning=True))


def _in_metres(las: LogFile, column: int, index: DepthIndex, depth: Array, values: Array, settings: Logs) -> Array:
    curve = las.curves[column]
    place = las.place(curve)
    cure = f"Set {override('tvd_unit')}, or set `tvd` to another curve or to none."
    unit = find_unit(settings.tvd_unit or curve.unit)
    if unit is None and is_blank(curve.unit):
        unit = index.unit
        las.notes.append(Note("unit", f"{curve.mnemonic} has no unit, and was given the depth's, {unit.name}", "tvd"))
    if unit is None or unit.kind != "length":
        raise InputError(f"{place} has the unit '{curve.unit}', which is no known length. {cure}")
    vertical = unit.to_si(values)
    # A clear trend shows which way is down. In a level or rising well only the sign can.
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
    # No well leans at 72° from the surface down.
    ratios = np.array([abs(trend), np.median(vertical / np.maximum(depth, 1e-9))])
    if not settings.tvd_unit and (abs(ratios - FOOT_M) < 0.03).all():
        raise InputError(f"{place} is 0.3 of measured depth throughout, as if metres were taken for feet. {cure}")
    return vertical


def resampled(depth: Array, known_depth: Array, vertical: Array, notes: list[Note]) -> Array:
    result = np.interp(depth, known_depth, vertical)
    for end, inward, beyond in ((0, 10, depth < known_depth[0]), (-1, -10, depth > known_depth[-1])):
        inner = np.clip(known_depth[end] + inward, known_depth[0], known_depth[-1])
        slope = (np.interp(inner, known_depth, vertical) - vertical[end]) / (inner - known_depth[end])
        result[beyond] += slope * (depth[beyond] - known_depth[end])
    filled = Note("depth", "vertical depth is missing, and the well was taken as straight", "tvd")
    notes += note_runs(~np.isin(depth, known_depth), depth, filled)
    return result


def first_descent(depth: Array, vertical: Array, notes: list[Note]) -> Array:
    """Mark the samples that reach a new greatest depth. The others cross rock that was logged already."""
    level = np.floor(vertical / _LEAST_DESCENT_M)
    deeper = np.append(True, level[1:] > np.maximum.accumulate(level)[:-1] + 1)
    message = "the well is level, rising, or back in rock already logged: these samples were left out"
    left_out = note_runs(~deeper, depth, Note("not_descending", message, "tvd"))
    notes += [note._replace(warning=note.base_md_m - note.top_md_m > 1) for note in left_out]
    if deeper.sum() < 2:
        raise InputError(
            "the well is horizontal or rising throughout the interval, so it crosses no thickness. "
            "Choose another interval in the well sheet."
        )
    steep = np.diff(vertical[deeper]) < np.cos(np.radians(_STEEP_DEG)) * np.diff(depth[deeper])
    if steep.any():
        top, base = depth[deeper][1:][steep][[0, -1]]
        message = f"the well is over {_STEEP_DEG:g}° from vertical, so changes along a bed pass for thin layers"
        notes.append(Note("near_horizontal", message, "tvd", bool(steep.mean() > 0.02), top, base, int(steep.sum())))
    return deeper
