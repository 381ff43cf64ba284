"""Chooses the curve and the unit for each role, and says why."""

import re
from typing import NamedTuple

import numpy as np

from slantwise.config import Logs
from slantwise.errors import InputError, suggestion
from slantwise.formats.las.header import Item
from slantwise.formats.logfile import LogFile
from slantwise.formats.notes import Note
from slantwise.logs.mnemonics import BY_DESCRIPTION, rank
from slantwise.physics.medium import Array
from slantwise.units import UNITS_OF_ROLE, Role, Unit, find_unit, is_blank, unit_names, units_for

LABELS = {"vp": "P sonic", "vs": "shear sonic", "rho": "density", "depth": "depth", "tvd": "vertical depth"}
# Where the median of a whole log lies, in SI units, if its unit is right.
_TYPICAL = {"vp": (1300.0, 7500.0), "vs": (150.0, 4500.0), "rho": (950.0, 3600.0)}
_COMMON_NULLS = [999.0, 999.25, 9999.0, 9999.25, 99999.0, 999.99, 9999.99]


class Curve(NamedTuple):
    """A chosen curve: its values in SI units, NaN where there are none."""

    name: str
    unit: Unit
    values: Array
    undeclared_nulls: Array


def override(key: str) -> str:
    """How to tell a user where a setting goes."""
    return f"`{key}` (under `logs` in the config, or as a column of the well sheet)"


def curve_names(las: LogFile) -> list[str]:
    """Mnemonics, with :1, :2 and so on after those that repeat."""
    names = [curve.mnemonic for curve in las.curves]
    return [f"{n}:{names[: i + 1].count(n)}" if names.count(n) > 1 else n for i, n in enumerate(names)]


def named_column(las: LogFile, role: Role, wanted: str) -> int:
    for names in (curve_names(las), [curve.mnemonic for curve in las.curves]):
        if wanted.strip().upper() in names:
            return names.index(wanted.strip().upper())
    names = curve_names(las)
    raise InputError(
        f"there is no curve '{wanted}'.{suggestion(wanted, names)} "
        f"Set {override(role)} to one of: {', '.join(names[:80])}."
    )


def candidates(las: LogFile, role: Role, settings: Logs) -> list[int]:
    """The columns that could fill the role, best first."""
    wanted = getattr(settings, role)
    if wanted:
        return [] if wanted.lower() == "none" else [named_column(las, role, wanted)]
    taken = {(getattr(settings, other) or "").upper() for other in UNITS_OF_ROLE}
    ranked = []
    for column, (curve, name) in enumerate(zip(las.curves, curve_names(las), strict=True)):
        place = None if name in taken else rank(curve, role, settings.mnemonics.get(role, []))
        if place is None:
            continue
        unit = find_unit(curve.unit)
        fits = unit is not None and unit.kind in UNITS_OF_ROLE[role]
        if fits or (place[0] != BY_DESCRIPTION and (unit is None or getattr(settings, f"{role}_unit"))):
            ranked.append((place, column))
        elif place[0] != BY_DESCRIPTION:
            las.notes.append(Note("curve", f"{name} is in {curve.unit}, so it is no {LABELS[role]}", role))
    return [column for _, column in sorted(ranked)]


def choose_curve(las: LogFile, role: Role, settings: Logs) -> Curve | None:
    """The first candidate that has at least half as many values as the fullest."""
    names, columns = curve_names(las), candidates(las, role, settings)
    filled = {column: int((_readings(las, column) > 0).sum()) for column in columns}
    enough = [column for column in columns if filled[column] > 0 and filled[column] >= max(filled.values()) / 2]
    if not enough:
        if columns:
            empty = ", ".join(names[column] for column in columns)
            las.notes.append(Note("curve", f"no {LABELS[role]}: {empty} holds no positive value", role, True))
        return None
    column = enough[0]
    raw = _readings(las, column)
    usable = (raw > 1e-30) & (raw < 1e30)
    unit = _unit(las.curves[column], role, settings, float(np.median(raw[raw > 0])), las.notes)
    las.note_text(column)
    others = ", ".join(f"{names[other]} ({filled[other]:,} values)" for other in columns if other != column)
    message = f"{LABELS[role]} is {names[column]} in {unit.name} ({filled[column]:,} values)"
    las.notes.append(Note("curve", message + (f"; other candidates: {others}" if others else ""), role))
    undeclared = ~usable & ~np.isnan(las.values(column))
    return Curve(names[column], unit, unit.to_si(np.where(usable, raw, np.nan)), undeclared)


def _readings(las: LogFile, column: int) -> Array:
    values = las.values(column)
    return np.where(np.isin(values, _COMMON_NULLS) | (values > 1e29), np.nan, values)


def _unit(curve: Item, role: Role, settings: Logs, median: float, notes: list[Note]) -> Unit:
    if forced := find_unit(getattr(settings, f"{role}_unit") or ""):
        return forced
    low, high = _TYPICAL[role]
    median = max(median, 1e-30)
    plausible = [unit for unit in units_for(role) if low <= unit.to_si(median) <= high]
    cure = f"Set {override(f'{role}_unit')}"
    cure += (
        f": the values would fit {' or '.join(u.name for u in plausible)}."
        if plausible
        else (f" to one of {unit_names(role)}.")
    )
    cure += f" If it is the wrong curve, set `{role}` to another{'' if role == 'vp' else ', or to none'}."
    place = f"line {curve.line}: {curve.mnemonic}"
    unit = find_unit(curve.unit)
    described = _unit_in(curve.description, role)
    if unit and described and unit not in described:
        raise InputError(f"{place} has the unit {curve.unit}, but its description says {described[0].name}. {cure}")
    # Density units lie far enough apart for the values to settle it. Feet and metres do not.
    evident = described or (plausible if role == "rho" else [])
    if is_blank(curve.unit) and len(evident) == 1:
        unit, clue = evident[0], "description" if described else "values"
        message = f"{curve.mnemonic} has no unit; {unit.name} was taken from its {clue}. `{role}_unit` settles it"
        notes.append(Note("unit", message, role, warning=True))
    if unit is None or unit.kind not in UNITS_OF_ROLE[role]:
        fault = "has no unit" if is_blank(curve.unit) else f"has the unit '{curve.unit}', unknown for a {LABELS[role]}"
        raise InputError(f"{place} {fault}. {cure}")
    if unit not in plausible:
        si_unit = "kg/m3" if role == "rho" else "m/s"
        raise InputError(
            f"{place} has a median of {median:.5g} {curve.unit or unit.name}, or {unit.to_si(median):.5g} {si_unit}, "
            f"which is implausible for a {LABELS[role]}. {cure}"
        )
    return unit


def _unit_in(description: str, role: Role) -> list[Unit]:
    """Units that a description gives in brackets or after "in". Others, as in "from us/m", are history."""
    spellings = re.findall(r"(?:[(\[]|\bin )\s*([^\s()\[\],;]+/[^\s()\[\],;]+)", description)
    units = [find_unit(spelling) for spelling in spellings]
    return [unit for unit in units if unit and unit.kind in UNITS_OF_ROLE[role]]
