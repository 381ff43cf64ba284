"""A deviation survey, and vertical depth from it by minimum curvature."""

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slantwise import limits
from slantwise.errors import InputError
from slantwise.formats.notes import Note, name_lines
from slantwise.formats.tabular import preamble as statements
from slantwise.formats.tabular.headings import Zero, depth_kind, has, is_azimuth, is_inclination
from slantwise.formats.tabular.sheets import Row
from slantwise.formats.tabular.side_table import Column, Table, read_table
from slantwise.physics.medium import Array
from slantwise.units import Unit

_UNKNOWN = "the columns are not known. Head them MD, INC and AZI, or MD and TVD."
_QUADRANT = re.compile(r"(?i)([NS])\s*(\d+\.?\d*)\s*°?\s*([EW])")
_ROUNDING_M = 0.01


class Survey(NamedTuple):
    """Stations: measured depth in metres, inclination and azimuth in degrees."""

    depth: Array
    inclination: Array
    azimuth: Array
    sha256: str


class Stations(NamedTuple):
    """All that a survey's table gives, in metres: angles, or vertical depths by their zero, or both."""

    depth: Array
    depth_zero: Zero
    angles: Survey | None
    vertical: dict[Zero, Array]
    stated_elevation_m: float = math.nan
    sha256: str = ""


def read_survey(path: Path, log_unit: Unit, forced_unit: Unit | None, notes: list[Note]) -> Survey:
    """Of a file that holds one well's angles."""
    angles = read_stations(path, [], log_unit, forced_unit, notes).angles
    if angles is None:
        raise InputError("it has no angles. Head its columns MD, INC and AZI.")
    return angles


def read_stations(
    path: Path, well_names: list[str], log_unit: Unit, forced_unit: Unit | None, notes: list[Note]
) -> Stations:
    table = read_table(path, well_names, notes, "survey|dev|direction|path|traj|inclin")
    return stations_of(table, path.name, log_unit, forced_unit, notes)


def stations_of(table: Table, name: str, log_unit: Unit, forced_unit: Unit | None, notes: list[Note]) -> Stations:
    table = table if table.headed else _with_headings(table, name, notes)
    depth_column, inclination_column, azimuth_column, vertical_columns = _columns(table)
    stated_unit = forced_unit or table.length_unit(depth_column)
    unit = stated_unit or log_unit
    depth = unit.to_si(_depths(table, depth_column))
    verticals: dict[Zero, Array] = {}
    for zero, column in vertical_columns.items():
        try:
            verticals[zero] = (forced_unit or table.length_unit(column) or unit).to_si(table.numbers(column))
        except InputError:
            if not inclination_column:
                raise
    if inclination_column:
        course = _degrees(table, inclination_column)
        course[np.isnan(course) & (depth <= _ROUNDING_M)] = 0
    else:
        course = next(iter(verticals.values()))
    kept = _in_order(table, depth, course, name, notes)
    lines, depth, course = np.array([row.line for row in table.rows])[kept], np.maximum(depth[kept], 0), course[kept]
    verticals = {zero: _downward(depth, values[kept]) for zero, values in verticals.items()}
    verticals = {zero: values for zero, values in verticals.items() if np.isfinite(values).all()}
    angles = None
    if inclination_column:
        _refuse(lines, (course < 0) | (course >= 180), "the inclination must be from 0 to below 180 degrees")
        angles = Survey(depth, course, _azimuths(table, azimuth_column, kept, name, notes), table.sha256)
    else:
        too_fast = abs(np.diff(course, prepend=course[0])) > 1.01 * np.diff(depth, prepend=depth[0]) + 0.5
        _refuse(lines, too_fast, "vertical depth changes faster than measured depth")
    source = "" if stated_unit else ", the log's unit; `survey_unit` overrides it"
    notes.append(Note("depth", f"{name} has {len(depth)} stations, with depths in {unit.name}{source}", "tvd"))
    zero = getattr(depth_kind(depth_column.label), "zero", "") or "rig"
    return Stations(depth, zero, angles, verticals, statements.elevation_m(table.above, unit), table.sha256)


def _columns(table: Table) -> tuple[Column, Column | None, Column | None, dict[Zero, Column]]:
    filled = [column for column in table.columns if any(table.cells(column))]
    kinds = {column: kind for column in filled if (kind := depth_kind(column.label))}
    along = [column for axis in ("md", "") for column, kind in kinds.items() if kind.axis == axis]
    along.sort(key=lambda column: kinds[column].zero not in ("", "rig"))
    vertical: dict[Zero, Column] = {}
    for axis in ("tvd", "elevation"):
        for column in (column for column, kind in kinds.items() if kind.axis == axis):
            vertical.setdefault(kinds[column].zero or "rig", column)
    # "Deviation" and "drift" are distances in some listings.
    angles = [column for column in filled if not has(column.label, "m|ft|feet") or has(column.label, r"deg\w*")]
    inclinations = sorted((c for c in angles if is_inclination(c.label)), key=lambda c: not has(c.label, r"inc\w*"))
    if not along or not (inclinations or vertical):
        raise InputError(f"line {table.rows[0].line}: {_UNKNOWN}")
    if [column.key for column in filled].count(along[0].key) > 1 and kinds[along[0]].axis:
        raise InputError(f"two columns are headed '{along[0].label}'. Keep one survey in the table.")
    azimuth = next((column for column in angles if is_azimuth(column.label)), None)
    return along[0], next(iter(inclinations), None), azimuth, vertical


def _with_headings(table: Table, name: str, notes: list[Note]) -> Table:
    """Three bare columns are MD, INC and AZI. More are read only if their values bear one another out."""
    columns = [column for column in table.columns if table.is_numeric(column)]
    labels = ["MD", "INC", "AZI"]
    if re.search(r"(?is)\baz\w*\b.*\b(inc|dev)", " ".join(table.above)):
        raise InputError(f"line {table.rows[0].line}: {_UNKNOWN}")
    if len(columns) > 3:
        values = np.array([table.numbers(column) for column in columns])
        steps = np.diff(values, axis=1)
        chords = np.linalg.norm(steps[:3], axis=0)
        descent = steps[0] * np.cos(np.radians(values[1, 1:] + values[1, :-1]) / 2)
        if len(columns) == 4 and abs(values[:2]).min() > 1e4 and np.allclose(chords, steps[3], rtol=0.05, atol=0.5):
            labels = ["X", "Y", "TVDSS", "MD"]  # OpendTect's well track
        elif not any(np.allclose(abs(step), abs(descent), rtol=0.02, atol=0.1) for step in steps[3:]):
            columns = []
    if len(columns) < 3:
        raise InputError(f"line {table.rows[0].line}: {_UNKNOWN}")
    notes.append(Note("depth", f"{name} has no heading, and its columns were taken as {', '.join(labels)}", "tvd"))
    return replace(table, columns=[Column(c.index, label) for c, label in zip(columns, labels, strict=False)])


def _depths(table: Table, column: Column) -> Array:
    depth = table.numbers(column)
    if np.isnan(depth).any():
        row = table.rows[int(np.isnan(depth).argmax())]
        text = row.cell(column.index)
        raise InputError(f"line {row.line}, column {column.index + 1}: '{text}' is not a number. Give the depth.")
    return -depth if depth.max() <= 0 else depth


def _degrees(table: Table, column: Column) -> Array:
    values = table.numbers(column)
    said_above = any(has(line, "angles?") and has(line, "radians?") for line in table.above)
    return np.degrees(values) if has(column.label, "rad|radians?") or said_above else values


def _in_order(table: Table, depth: Array, course: Array, name: str, notes: list[Note]) -> Array:
    """The rows to use, from the top down. `course` is the inclination, or else the vertical depth."""
    lines, rows = np.array([row.line for row in table.rows]), np.flatnonzero(~np.isnan(course))
    if len(rows) < len(lines):
        message = f"{name_lines(np.delete(lines, rows))} of {name}: only a depth, skipped"
        notes.append(Note("depth", message, "tvd", warning=True))
    if len(rows) and depth[rows[0]] > depth[rows[-1]]:
        rows = rows[::-1]
    # Where one run of a survey is tied on to another, a station is often listed twice.
    again = (np.diff(depth[rows], prepend=np.nan) == 0) & (abs(np.diff(course[rows], prepend=np.nan)) <= 1)
    rows = rows[~again]
    backward = np.diff(np.maximum(depth[rows], 0), prepend=-1) <= 1e-6
    _refuse(lines[rows], backward | (depth[rows] < -_ROUNDING_M), "measured depths must increase, from zero or more")
    _refuse(lines[rows], depth[rows] > limits.DEPTH_M, "the depth is beyond any well")
    if len(rows) < 2:
        raise InputError("a survey needs at least two stations.")
    return rows


def _refuse(lines: Array, faulty: Array, fault: str) -> None:
    if faulty.any():
        raise InputError(f"line {lines[faulty.argmax()]}: {fault}. Correct that station.")


def _downward(depth: Array, vertical: Array) -> Array:
    """A hole starts downward, whichever sign its vertical depths have."""
    early = min(np.searchsorted(depth, depth[0] + np.ptp(depth) / 4), len(depth) - 1)
    trend = (vertical[early] - vertical[0]) / (depth[early] - depth[0])
    return -vertical if (trend if abs(trend) > 0.2 else vertical[0]) < 0 else vertical


def _azimuths(table: Table, column: Column | None, kept: Array, name: str, notes: list[Note]) -> Array:
    """Vertical depth hardly depends on them, so a missing one is that of the next station."""
    azimuth = np.full(len(kept), np.nan)
    if column:
        rows = [Row(row.line, [""] * column.index + [_bearing(row.cell(column.index))]) for row in table.rows]
        azimuth = _degrees(replace(table, rows=rows), column)[kept]
    known = np.flatnonzero(~np.isnan(azimuth))
    if len(known) < len(kept):
        message = f"{name} has no azimuth at {len(kept) - len(known)} stations, where the hole was taken not to turn"
        notes.append(Note("depth", message, "tvd"))
    if not len(known):
        return np.zeros(len(kept))
    return azimuth[known[np.minimum(np.searchsorted(known, np.arange(len(kept))), len(known) - 1)]] % 360 % 360


def _bearing(cell: str) -> str:
    """S 30 E is 150."""
    if not (found := _QUADRANT.fullmatch(cell)):
        return cell
    angle = float(found[2]) if found[1].upper() == "N" else 180 - float(found[2])
    return f"{angle if found[3].upper() == 'E' else 360 - angle:.4f}"


def survey_path(survey: Survey) -> tuple[Array, Array]:
    """Measured depths from the first station to the last, and how far each lies below the first."""
    from wellpathpy import deviation

    stations = survey.depth
    # The arcs are sampled every half metre, which keeps interpolation between them within 0.1 mm.
    knots = np.union1d(stations, np.arange(stations[0], stations[-1], max(0.5, np.ptp(stations) / 1e5)))
    with np.errstate(all="ignore"):
        path = deviation(stations, survey.inclination, survey.azimuth).minimum_curvature().resample(knots)
    if len(path.depth) != len(knots) or not (abs(path.depth - path.depth[0]) <= 1.001 * np.ptp(stations)).all():
        raise InputError("the hole turns right round between two stations. Correct their angles.")
    return knots, path.depth - path.depth[0]


def survey_depth(survey: Survey, depth: Array, notes: list[Note]) -> Array:
    """Vertical depth at measured depths. Beyond the stations the hole runs straight."""
    stations = survey.depth
    note_start(stations[0], survey.inclination[0], notes)
    note_end(stations[-1], depth[-1], notes)
    knots, descent = survey_path(survey)
    above, below = np.minimum(depth - stations[0], 0), np.maximum(depth - stations[-1], 0)
    return stations[0] + np.interp(depth, knots, descent) + above + below * np.cos(np.radians(survey.inclination[-1]))


def note_start(first_m: float, inclination: float, notes: list[Note], what: str = "the survey") -> None:
    if first_m > 0:
        message = f"{what} starts at {first_m:.1f} m, and the hole was taken as vertical down to there"
        notes.append(Note("depth", message, "tvd", warning=bool(inclination > 5)))


def note_end(last_m: float, log_base_m: float, notes: list[Note]) -> None:
    if (beyond := log_base_m - last_m) > 0:
        message = f"the log goes {beyond:.1f} m past the last station, and the hole was taken as straight there"
        notes.append(Note("depth", message, "tvd", bool(beyond > 100), last_m, log_base_m))
