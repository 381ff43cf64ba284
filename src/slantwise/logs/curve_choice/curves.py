"""Chooses the curve and the unit for each role, and says why."""

import math
import re
from typing import NamedTuple

import numpy as np

from slantwise.config import Logs
from slantwise.errors import InputError, suggestion
from slantwise.formats.las.header import Item
from slantwise.formats.logfile import LogFile
from slantwise.formats.notes import Note
from slantwise.logs.curve_choice.curve_words import (
    is_marked_shear,
    is_modelled,
    is_named_cumulative,
    is_something_else,
    role_by_words,
)
from slantwise.logs.curve_choice.mnemonics import BY_DESCRIPTION, BY_NAME, BY_USER, BY_WORDS, is_look_alike, rank
from slantwise.physics.medium import Array
from slantwise.units import UNITS_OF_ROLE, Role, Unit, find_unit, in_latin, is_blank, unit_names, units_for

LABELS = {"vp": "P sonic", "vs": "shear sonic", "rho": "density", "depth": "depth", "tvd": "vertical depth"}
NOT_A_LOG = "not_a_log"
EMPTY = "empty_curve"  # the code of the note that a curve has no values
# Where the median of a whole log lies, in SI units, if its unit is right.
_TYPICAL = {"vp": (1300.0, 7500.0), "vs": (150.0, 4500.0), "rho": (950.0, 3600.0)}
# More is asked of a curve whose name does not vouch for it: mud must not pass for rock.
_LIKELY = _TYPICAL | {"rho": (1700.0, 3200.0)}
_WIDEST_SPAN = {"vp": 4.5, "vs": 12.0, "rho": 2.5}  # the 95th percentile over the 5th
_VP_VS, _SOFT_M_S = (1.3, 4.2), 2600.0  # the usual range, whose upper end holds only where vP is above that
_MATRIX_DENSITIES = (2.65, 2.71, 2.87, 2650, 2710, 2870)
_FEWEST_LOGGED = 20  # a curve with fewer values than this gives way to a full one, even if that is modelled
_PIECES = 100  # a real log is never in order over so many, whatever its trend
COMMON_NULLS = [999.0, 999.25, 9999.0, 9999.25, 99999.0, 999.99, 9999.99]


class Curve(NamedTuple):
    """A chosen curve: its values in SI units, NaN where there are none."""

    name: str
    column: int
    unit: Unit
    values: Array
    undeclared_nulls: Array


def override(key: str) -> str:
    """Name a setting for a message, with the places where it can be given."""
    return f"`{key}` (under `logs` in the config, or as a column of the well sheet)"


def curve_names(las: LogFile) -> list[str]:
    """List the mnemonics, with :1, :2 and so on after those that repeat."""
    names = [curve.mnemonic for curve in las.curves]
    return [f"{n}:{names[: i + 1].count(n)}" if names.count(n) > 1 else n for i, n in enumerate(names)]


def named_column(las: LogFile, role: Role, wanted: str) -> int:
    """Find the column of the curve that the user named, or fail with the names that there are."""
    names, mnemonic = curve_names(las), las.mnemonic_of(wanted)
    for column, curve in enumerate(las.curves):
        if mnemonic in (names[column], curve.mnemonic):
            return column
    raise InputError(
        f"there is no curve '{wanted}'.{suggestion(wanted, names)} "
        f"Set {override(role)} to one of: {', '.join(names[:80])}."
    )


def has_curve(las: LogFile, wanted: str) -> bool:
    return las.mnemonic_of(wanted) in {*curve_names(las), *(curve.mnemonic for curve in las.curves)}


def could_be(curve: Item, role: Role) -> bool:
    """Tell whether a curve could fill the role, by its header line alone."""
    place, unit = rank(curve, role), find_unit(curve.unit)
    return bool(place and (unit.kind in UNITS_OF_ROLE[role] if unit else place[0] < BY_DESCRIPTION))


def candidates(las: LogFile, role: Role, settings: Logs) -> list[int]:
    """List the columns that could fill the role, best first."""
    wanted = getattr(settings, role)
    if wanted:
        return [] if wanted.lower() == "none" else [named_column(las, role, wanted)]
    taken = {las.mnemonic_of(getattr(settings, other) or "") for other in UNITS_OF_ROLE}
    ranked = []
    for column, (curve, name) in enumerate(zip(las.curves, curve_names(las), strict=True)):
        place = None if name in taken else rank(curve, role, settings.mnemonics.get(role, []))
        if place is None:
            continue
        unit = find_unit(curve.unit)
        fits = unit is not None and unit.kind in UNITS_OF_ROLE[role]
        vouched_for = role in _TYPICAL and (place[0] <= BY_NAME or is_modelled(curve, role))
        if role in _TYPICAL and place[0] != BY_USER and (fault := _unlike_rock(las, column, role, vouched_for)):
            las.notes.append(Note("curve", f"{name} {fault}, so it is no {LABELS[role]}", role, code=NOT_A_LOG))
        elif place[0] < BY_DESCRIPTION and unit and not fits and not getattr(settings, f"{role}_unit"):
            las.notes.append(Note("curve", f"{name} is in {curve.unit}, so it is no {LABELS[role]}", role))
        elif place[0] < BY_DESCRIPTION or (place[0] == BY_DESCRIPTION and fits):
            ranked.append((place, column))
        elif role in _TYPICAL and _values_fit(las, column, role, settings):
            ranked.append(((BY_WORDS, 0), column))
    return [column for _, column in sorted(ranked)]


def choose_curve(las: LogFile, role: Role, settings: Logs, vp: Curve | None = None) -> Curve | None:
    """Choose and read the curve for a role, or return None if there is no candidate with values.

    It is the best-ranked one that has at least half as many values as the fullest. A logged curve comes before any
    modelled one. The P sonic, `vp`, can settle the unit of a shear sonic that has none.
    """
    names, columns = curve_names(las), candidates(las, role, settings)
    filled = {column: int((_readings(las, column) > 0).sum()) for column in columns}
    if not any(filled.values()):
        if columns:
            empty = ", ".join(names[column] for column in columns)
            las.notes.append(
                Note("curve", f"no {LABELS[role]}: {empty} holds no positive value", role, True, code=EMPTY)
            )
        return None
    own = [name.upper() for name in settings.mnemonics.get(role, [])]
    modelled = [column for column in columns if is_modelled(las.curves[column], role)]
    least = min(_FEWEST_LOGGED, max(filled.values()) / 10)
    logged = [c for c in columns if (c not in modelled or las.curves[c].mnemonic in own) and filled[c] >= least]
    # A curve that is only hinted at, such as a velocity from checkshots, does not displace a known one by being fuller.
    known = [c for c in logged if (rank(las.curves[c], role, own) or (BY_WORDS,))[0] < BY_WORDS]
    pool = known or logged or columns
    column = next(column for column in pool if filled[column] >= max(filled[other] for other in pool) / 2)
    others = ", ".join(
        f"{names[other]} ({'modelled, ' if other in modelled else ''}{filled[other]:,} values)"
        for other in columns
        if other != column
    )
    return _read_curve(las, column, role, settings, vp, f"; other candidates: {others}" if others else "")


def choose_by_unit(las: LogFile, role: Role, settings: Logs, vp: Curve | None) -> Curve | None:
    """Read the one curve whose unit and values fit. This is the last resort, where no name or description tells."""
    likely = likely_columns(las, role, settings, vp)
    if len(likely) != 1 or role == "vs":  # a second slowness may be any of several waves
        return None
    curve = las.curves[likely[0]]
    if not find_unit(curve.unit) or not _values_fit(las, likely[0], role, settings) or is_marked_shear(curve):
        return None
    message = f"{curve.mnemonic} was taken as the {LABELS[role]} by its unit and values alone. `{role}` settles it"
    las.notes.append(Note("curve", message, role, warning=True, code="curve_by_unit"))
    return _read_curve(las, likely[0], role, settings, vp, "")


def likely_columns(las: LogFile, role: Role, settings: Logs, vp: Curve | None) -> list[int]:
    """List the curves whose unit and values fit the role, so that a message can suggest them."""
    if getattr(settings, role):
        return []
    likely = []
    for column, curve in enumerate(las.curves):
        unit, hint = find_unit(curve.unit), role_by_words(curve)
        fits = unit is not None and unit.kind in UNITS_OF_ROLE[role]
        if not (fits or (unit is None and hint == role)) or is_look_alike(curve) or is_something_else(curve):
            continue
        if math.isnan(median := _median(las, column)) or (role == "vp" and rank(curve, "vs")):
            continue
        if _unlike_rock(las, column, role, vouched_for=False):
            continue
        values = [one.to_si(median) for one in ([unit] if unit and hint != role else units_for(role))]
        low, high = _LIKELY[role]
        if role == "vs" and vp:
            high = float(np.nanmedian(vp.values)) / _VP_VS[0]
        if any(low <= value <= high for value in values) and not (vp and vp.column == column):
            likely.append(column)
    return likely


def _read_curve(las: LogFile, column: int, role: Role, settings: Logs, vp: Curve | None, remark: str) -> Curve:
    name, raw = curve_names(las)[column], _readings(las, column)
    usable = (raw > 1e-30) & (raw < 1e30)
    unit = _unit(las, las.curves[column], role, settings, _median(las, column), vp)
    las.note_text(column)
    if fault := _unlike_rock(las, column, role, vouched_for=True):  # the user named it
        message = f"{name} {fault}. It was used as the {LABELS[role]} only because the settings name it"
        las.notes.append(Note("curve", message, role, warning=True, code=NOT_A_LOG))
    message = f"{LABELS[role]} is {name} in {unit.name} ({(raw > 0).sum():,} values)"
    las.notes.append(Note("curve", message + remark, role))
    undeclared = ~usable & ~np.isnan(las.values(column))
    values = unit.to_si(np.where(usable, raw, np.nan))
    return Curve(name, column, unit, values, undeclared)


def _readings(las: LogFile, column: int) -> Array:
    values = las.values(column)
    return np.where(np.isin(values, COMMON_NULLS) | (values > 1e29), np.nan, values)


def _median(las: LogFile, column: int) -> float:
    values = _readings(las, column)
    return max(float(np.median(values[values > 0])), 1e-30) if (values > 0).any() else math.nan


def _unlike_rock(las: LogFile, column: int, role: Role, vouched_for: bool) -> str:
    """Say why a curve cannot be a property of rock, whatever its unit, or return "" if it can.

    A cumulative time, a depth or a counter keeps to one direction. So may a model, or an interval velocity. So a
    velocity, and a curve whose name vouches for it, must also span more than rock can.
    """
    curve, values = las.curves[column], _readings(las, column)
    values = values[values > 0]
    may_be_model = vouched_for or getattr(find_unit(curve.unit), "kind", "") == "speed"
    if len(values) >= _FEWEST_LOGGED:
        low, high = np.percentile(values, [5, 95])
        excess = high / low / _WIDEST_SPAN[role]
        if (excess > 1 or not may_be_model) and _keeps_one_direction(values):
            return "keeps to one direction, as a cumulative time or a depth does"
        if excess > 2 and not vouched_for:
            return f"spans {low:.4g} to {high:.4g}, which is more than rock does"
    if role != "rho" and not may_be_model and is_named_cumulative(curve):
        return "is named as a cumulative time"
    return ""


def _keeps_one_direction(values: Array) -> bool:
    """Look from row to row, which shows a time that restarts, and from piece to piece, which shows a noisy one."""
    size = max(1, len(values) // _PIECES)
    pieces = values[: len(values) - len(values) % size].reshape(-1, size)
    for steps in (np.diff(values), np.diff(np.sort(pieces)[:, size // 2])):
        rising, falling = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
        if rising + falling >= _FEWEST_LOGGED - 1 and min(rising, falling) <= 0.05 * (rising + falling):
            return True
    return False


def _values_fit(las: LogFile, column: int, role: Role, settings: Logs) -> bool:
    """Tell whether a curve that its name only hints at has a unit and values that bear the hint out."""
    curve = las.curves[column]
    unit = find_unit(curve.unit)
    if (unit is None and not is_blank(curve.unit)) or (unit and unit.kind not in UNITS_OF_ROLE[role]):
        return False
    forced, (low, high) = find_unit(getattr(settings, f"{role}_unit") or ""), _LIKELY[role]
    units = [forced] if forced else [unit] if unit else _unit_in(curve.description, role)
    median = _median(las, column)
    if role == "rho" and median in _MATRIX_DENSITIES and (las.values(column) == median).mean() > 0.9:
        return False
    units = units or _plausible_units(curve, role, median, None)
    return len(units) == 1 and low <= units[0].to_si(median) <= high


def _plausible_units(curve: Item, role: Role, median: float, vp: Curve | None) -> list[Unit]:
    """List the units that fit the values of a curve with no unit. Its name tells a slowness from a velocity."""
    low, high = _TYPICAL[role]
    if role == "vs" and vp and np.isfinite(vp.values).any():
        velocity = float(np.nanmedian(vp.values))
        high = min(high, velocity / _VP_VS[0])
        if velocity > _SOFT_M_S:
            low = max(low, velocity / _VP_VS[1])
    name, ruled_out = in_latin(curve.mnemonic), ""
    if re.search("DT|^A[CK]|SLOW|DELT", name):
        ruled_out = "speed"
    elif re.search("^V|VEL", name):
        ruled_out = "slowness"
    return [unit for unit in units_for(role) if low <= unit.to_si(median) <= high and unit.kind != ruled_out]


def _unit(las: LogFile, curve: Item, role: Role, settings: Logs, median: float, vp: Curve | None) -> Unit:
    """Settle a curve's unit, and fail if it is unknown, contradicted, or implausible for the median."""
    if forced := find_unit(getattr(settings, f"{role}_unit") or ""):
        return forced
    low, high = _TYPICAL[role]
    plausible = [unit.name for unit in units_for(role) if low <= unit.to_si(median) <= high]
    choice = f": the values would fit {' or '.join(plausible)}" if plausible else f" to one of {unit_names(role)}"
    cure = f"Set {override(f'{role}_unit')}{choice}."
    cure += f" If it is the wrong curve, set `{role}` to another{'' if role == 'vp' else ', or to none'}."
    place = las.place(curve)
    unit = find_unit(curve.unit)
    described = _unit_in(curve.description, role)
    if unit and described and unit not in described:
        raise InputError(f"{place} has the unit {curve.unit}, but its description says {described[0].name}. {cure}")
    if is_blank(curve.unit) and len(evident := described or _plausible_units(curve, role, median, vp)) == 1:
        unit, clue = evident[0], "description" if described else "values"
        message = f"{curve.mnemonic} has no unit; {unit.name} was taken from its {clue}. `{role}_unit` settles it"
        las.notes.append(Note("unit", message, role, warning=True, code="unit_guessed"))
    if unit is None or unit.kind not in UNITS_OF_ROLE[role]:
        fault = "has no unit" if is_blank(curve.unit) else f"has the unit '{curve.unit}', unknown for a {LABELS[role]}"
        raise InputError(f"{place} {fault}. {cure}")
    if not low <= unit.to_si(median) <= high:
        si_unit = "kg/m3" if role == "rho" else "m/s"
        raise InputError(
            f"{place} has a median of {median:.5g} {curve.unit or unit.name}, or {unit.to_si(median):.5g} {si_unit}, "
            f"which is implausible for a {LABELS[role]}. {cure}"
        )
    return unit


def _unit_in(description: str, role: Role) -> list[Unit]:
    """List the units that a description gives in brackets or after "in". Others, as in "from us/m", are history."""
    spellings = re.findall(r"(?:[(\[]|\bin )\s*([^\s()\[\],;]+/[^\s()\[\],;]+)", description)
    units = [find_unit(spelling) for spelling in spellings]
    return [unit for unit in units if unit and unit.kind in UNITS_OF_ROLE[role]]
