"""Reads a deviation survey, and works out the well path from it by minimum curvature."""

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slantwise import limits
from slantwise.errors import InputError
from slantwise.formats.notes import Note
from slantwise.formats.side_files.meaning.declared import Declared
from slantwise.formats.side_files.meaning.lengths import Lengths, Place
from slantwise.formats.side_files.meaning.reading import Reading, metres
from slantwise.formats.tabular.headings import (
    DIRECTIONS,
    LENGTH_UNITS,
    Zero,
    depth_kind,
    has,
    is_azimuth,
    is_inclination,
)
from slantwise.formats.tabular.sheets import Row, not_a_number
from slantwise.formats.tabular.table import Column, Table, refuse_rows
from slantwise.physics.medium import Array
from slantwise.units import Unit

_QUADRANT = re.compile(r"(?i)([NS])\s*(\d+\.?\d*)\s*°?\s*([EW])")
_ROUNDING_M = 0.01
_LEAST_MAP_COORDINATE = 20_000.0  # smaller ones count from the wellhead or the platform


class Survey(NamedTuple):
    """Stations: measured depth in metres, inclination and azimuth in degrees."""

    depth: Array
    inclination: Array
    azimuth: Array
    sha256: str


class Wellhead(NamedTuple):
    """Map coordinates as the survey writes them, and the metres in one of their units."""

    x: float
    y: float
    unit_m: float


class Stations(NamedTuple):
    """All that a survey's table gives, in metres: angles, or vertical depths by their zero, or both."""

    depth: Array
    depth_zero: Zero
    angles: Survey | None
    vertical: dict[Zero, Array]
    stated_elevation_m: float = math.nan
    sha256: str = ""
    has_azimuths: bool = False
    east_north: Array | None = None  # of the first station, where columns give it
    wellhead: Wellhead | None = None


def read_stations(
    path: Path,
    well_names: list[str],
    log_unit: Unit,
    forced_unit: Unit | None,
    notes: list[Note],
    declared: Declared | None = None,
) -> Stations:
    """Read one well's stations from a file that may hold many wells."""
    declared = replace(declared or Declared("survey"), unit=forced_unit)
    return stations_of(Reading.of_file(path, well_names, declared, notes), log_unit)


def stations_of(reading: Reading, log_unit: Unit) -> Stations:
    """Read the stations of a table, from the top down."""
    table, name, declared, notes = reading.table, reading.name, reading.declared, reading.notes
    if not (table.headed or "md" in declared.columns):
        reading.note_unheaded()
        reading = Reading(table := _with_headings(reading), name, declared, notes)
    along, inclination_column, azimuth_column, vertical_columns = _columns(reading)
    lengths = Lengths(reading, [along, *vertical_columns], log_unit, [])
    place, stated_unit = lengths.place(along), lengths.unit(along)
    if place.zero == "srd" or place.datum_m:
        reading.doubt_column(along, "was taken to count from the rig, and not from a datum", "depth")
        place = Place("md", "rig")
    zero = place.zero or "rig"
    lengths.describe(along, str(Place("md", zero)))
    lengths.usual = unit = stated_unit or log_unit
    depth = unit.to_si(table.numbers(along))
    for row in np.flatnonzero(np.isnan(depth)):
        raise not_a_number(table.lines[row], along.index, table.cells(along)[row])
    depth = -depth if depth.max() <= 0 else depth
    verticals = _verticals(lengths, vertical_columns, depth, needed=not inclination_column)
    if inclination_column:
        descent = _degrees(reading, inclination_column, "inclination", table.numbers(inclination_column))
        descent[np.isnan(descent) & (depth <= _ROUNDING_M)] = 0
    else:
        descent = next(iter(verticals.values()))
    kept = _in_order(reading, depth, descent)
    lines, depth, descent = table.lines[kept], np.maximum(depth[kept], 0), descent[kept]
    verticals = {level: values[kept] for level, values in verticals.items() if np.isfinite(values[kept]).all()}
    angles = None
    if inclination_column:
        refuse_rows(lines, (descent < 0) | (descent >= 180), "the inclination must be from 0 to below 180 degrees")
        angles = Survey(depth, descent, _azimuths(reading, azimuth_column, kept), table.sha256)
    else:
        too_fast = abs(np.diff(descent, prepend=descent[0])) > 1.01 * np.diff(depth, prepend=depth[0]) + 0.5
        refuse_rows(lines, too_fast, "vertical depth changes faster than measured depth")
    source = "" if stated_unit else ", the log's unit; `survey_unit` overrides it"
    notes.append(Note("depth", f"{name} has {len(depth)} stations, with depths in {unit.name}{source}", "tvd"))
    heights = (metres(one, unit) for one in reading.statements("height", "rig"))
    has_azimuths = bool(angles and azimuth_column and table.is_numeric(azimuth_column) | angles.azimuth.any())
    plan, wellhead = _plan(lengths, kept, depth)
    return Stations(depth, zero, angles, verticals, next(heights, math.nan), table.sha256, has_azimuths, plan, wellhead)


def _columns(reading: Reading) -> tuple[Column, Column | None, Column | None, list[Column]]:
    """Choose the measured depth, the inclination, the azimuth and the vertical depths."""
    table = reading.table
    filled = reading.unnamed(column for column in table.columns if any(table.cells(column)))
    kinds = {column: kind for column in filled if (kind := depth_kind(column.label))}
    along = [column for axis in ("md", "") for column, kind in kinds.items() if kind.axis == axis]
    along.sort(key=lambda column: kinds[column].zero not in ("", "rig"))
    along = list(filter(None, [reading.named("md")])) or along
    vertical = list(filter(None, map(reading.named, ("tvd", "tvdss"))))
    vertical = vertical or [c for axis in ("tvd", "elevation") for c, kind in kinds.items() if kind.axis == axis]
    # "Deviation" and "drift" are distances in some listings.
    angles = [column for column in filled if not has(column.label, "m|ft|feet") or has(column.label, r"deg\w*")]
    inclinations = sorted((c for c in angles if is_inclination(c.label)), key=lambda c: not has(c.label, r"inc\w*"))
    inclination = reading.named("inclination") or next(iter(inclinations), None)
    if not along or not (inclination or vertical):
        raise reading.columns_error()
    if [column.key for column in filled].count(along[0].key) > 1 and along[0] in kinds and kinds[along[0]].axis:
        raise InputError(f"two columns are headed '{along[0].label}'. Keep one survey in the table.")
    azimuth = reading.named("azimuth") or next((column for column in angles if is_azimuth(column.label)), None)
    return along[0], inclination, azimuth, vertical


def _verticals(lengths: Lengths, columns: list[Column], depth: Array, needed: bool) -> dict[Zero, Array]:
    """Read the vertical depths by what they count from, positive downward. Beside angles, none is `needed`."""
    found: dict[Zero, Array] = {}
    faults = []
    for column in columns:
        try:
            place = lengths.known_place(column)
            values = _downward(depth, lengths.metres(column)) - place.datum_m
        except InputError as error:
            lengths.reading.record(column, f"not used: {error}")
            faults.append(error)
            continue
        if (zero := place.zero or "rig") not in found:
            found[zero] = values
            lengths.describe(column, str(place._replace(zero=zero)))
    if faults and needed and not found:
        raise faults[0]
    if faults and not found:
        lengths.reading.doubt("only its angles were used, since", str(faults[0]).rstrip("."), "columns")
    return found


def _plan(lengths: Lengths, kept: Array, depth: Array) -> tuple[Array | None, Wellhead | None]:
    """Read how far each station is east and north of the first, and where the wellhead is on the map.

    Map coordinates in columns come first, and the first station then stands for the wellhead.
    """
    reading, table, plan = lengths.reading, lengths.reading.table, None
    numeric = [c for c in reading.numeric if not c.heading.besides("east", "north", "offset", "map", *LENGTH_UNITS)]
    east, north = ([c for c in numeric if c.heading.among(DIRECTIONS) == [one]] for one in ("east", "north"))
    for pair in zip(east, north, strict=False):
        try:
            unit = lengths.unit(pair[0], "coordinates") or lengths.usual
            written = np.array([table.numbers(column)[kept] for column in pair])
        except InputError:
            continue
        steps = unit.to_si(written - written[:, :1])
        is_possible = (np.hypot(*np.diff(steps)) <= 1.01 * np.diff(depth) + 0.5).all()
        on_the_map = np.hypot(*written[:, 0]) > _LEAST_MAP_COORDINATE
        if is_possible and (on_the_map or plan is None):
            plan = steps
            reading.record(pair[0], "easting")
            reading.record(pair[1], "northing")
            if on_the_map:
                return plan, Wellhead(float(written[0, 0]), float(written[1, 0]), unit.to_si(1.0))
    x, y = (reading.statements(key) for key in ("wellhead_east", "wellhead_north"))
    if not (x and y and x[0].value):
        return plan, None
    unit_m = metres(x[0]._replace(value=1.0), lengths.usual)
    return plan, Wellhead(float(x[0].value), float(y[0].value), unit_m)


def _with_headings(reading: Reading) -> Table:
    """Head three bare columns MD, INC and AZI. More are read only if their values bear one another out."""
    table, name, notes = reading.table, reading.name, reading.notes
    columns = [column for column in table.columns if table.is_numeric(column)]
    labels = ["MD", "INC", "AZI"]
    if re.search(r"(?is)\baz\w*\b.*\b(inc|dev)", " ".join(table.above)):
        raise reading.columns_error()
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
        raise reading.columns_error()
    notes.append(Note("depth", f"{name} has no heading, and its columns were taken as {', '.join(labels)}", "tvd"))
    return replace(table, columns=[Column(c.index, label) for c, label in zip(columns, labels, strict=False)])


def _degrees(reading: Reading, column: Column, role: str, values: Array) -> Array:
    """Convert a column of angles to degrees, by its heading or the comments."""
    allowed = ("inclination", "azimuth", "deg", "rad", "north", "from", "relative", "corrected", "slant", "measured")
    reading.check_heading(column, allowed, "angle")
    own = column.heading.first(["deg", "rad"])
    reading.doubt_comments("angle", ["angle"], bool(own), ["deg", *LENGTH_UNITS])
    unit = reading.one_value(reading.statements("angle_unit"), "angle", own) or "deg"
    reading.record(column, f"{role}, in {'radians' if unit == 'rad' else 'degrees'}")
    return np.degrees(values) if unit == "rad" else values


def _in_order(reading: Reading, depth: Array, descent: Array) -> Array:
    """Return the rows to use, from the top down. `descent` is the inclination, or else the vertical depth."""
    lines, rows = reading.table.lines, np.flatnonzero(~np.isnan(descent))
    reading.note_skipped(np.isnan(descent), "only a depth", "depth", warning=True)
    if len(rows) and depth[rows[0]] > depth[rows[-1]]:
        rows = rows[::-1]
    # Where one run of a survey is tied on to another, a station is often listed twice.
    again = (np.diff(depth[rows], prepend=np.nan) == 0) & (abs(np.diff(descent[rows], prepend=np.nan)) <= 1)
    rows = rows[~again]
    backward = np.diff(np.maximum(depth[rows], 0), prepend=-1) <= 1e-6
    refuse_rows(
        lines[rows], backward | (depth[rows] < -_ROUNDING_M), "measured depths must increase, from zero or more"
    )
    refuse_rows(lines[rows], depth[rows] > limits.DEPTH_M, "the depth is beyond any well")
    if len(rows) < 2:
        raise InputError("a survey needs at least two stations.")
    return rows


def _downward(depth: Array, vertical: Array) -> Array:
    """Give vertical depths the sign with which the well starts downward."""
    known = np.flatnonzero(np.isfinite(vertical))
    md, first = np.unique(depth[known], return_index=True)
    if len(md) < 2:
        return vertical
    listed = vertical[known[first]]
    early = min(np.searchsorted(md, md[0] + np.ptp(md) / 4), len(md) - 1)
    trend = (listed[early] - listed[0]) / (md[early] - md[0])
    return -vertical if (trend if abs(trend) > 0.2 else listed[0]) < 0 else vertical


def _azimuths(reading: Reading, column: Column | None, kept: Array) -> Array:
    """Read the azimuths in degrees. Vertical depth hardly depends on them, so a missing one is the next station's."""
    table, name, notes = reading.table, reading.name, reading.notes
    azimuth = np.full(len(kept), np.nan)
    if column:
        rows = [Row(row.line, [""] * column.index + [_bearing(row.cell(column.index))]) for row in table.rows]
        azimuth = _degrees(reading, column, "azimuth", replace(table, rows=rows).numbers(column))[kept]
    known = np.flatnonzero(~np.isnan(azimuth))
    if len(known) < len(kept):
        message = f"{name} has no azimuth at {len(kept) - len(known)} stations, where the well was taken not to turn"
        notes.append(Note("depth", message, "tvd"))
    if not len(known):
        return np.zeros(len(kept))
    return azimuth[known[np.minimum(np.searchsorted(known, np.arange(len(kept))), len(known) - 1)]] % 360 % 360


def _bearing(cell: str) -> str:
    """Turn a bearing such as S 30 E into an azimuth, here 150."""
    if not (found := _QUADRANT.fullmatch(cell)):
        return cell
    angle = float(found[2]) if found[1].upper() == "N" else 180 - float(found[2])
    return f"{angle if found[3].upper() == 'E' else 360 - angle:.4f}"


def survey_path(survey: Survey) -> Array:
    """Return rows of measured depth, and of descent, easting and northing from the first station."""
    from wellpathpy import deviation

    stations = survey.depth
    # The arcs are sampled every half metre, which keeps interpolation between them within 0.1 mm.
    knots = np.union1d(stations, np.arange(stations[0], stations[-1], max(0.5, np.ptp(stations) / 1e5)))
    with np.errstate(all="ignore"):
        path = deviation(stations, survey.inclination, survey.azimuth).minimum_curvature().resample(knots)
    if len(path.depth) != len(knots) or not (abs(path.depth - path.depth[0]) <= 1.001 * np.ptp(stations)).all():
        raise InputError("the well path turns right round between two stations. Correct their angles.")
    return np.array([knots, *(axis - axis[0] for axis in (path.depth, path.easting, path.northing))])


def note_start(first_m: float, inclination: float, notes: list[Note], what: str = "the survey") -> None:
    if first_m > 0:
        message = f"{what} starts at {first_m:.1f} m, and the well was taken as vertical down to there"
        notes.append(Note("depth", message, "tvd", warning=bool(inclination > 5)))


def note_end(last_m: float, log_base_m: float, notes: list[Note]) -> None:
    if (beyond := log_base_m - last_m) > 0:
        message = f"the log goes {beyond:.1f} m past the last station, and the well was taken as straight there"
        notes.append(Note("depth", message, "tvd", bool(beyond > 100), last_m, log_base_m))
