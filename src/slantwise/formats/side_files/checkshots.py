"""Reads a table of depths and times, with what its headings, its comments and the well sheet say of them."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slantwise import limits
from slantwise.errors import InputError
from slantwise.formats.notes import Note
from slantwise.formats.side_files.meaning.declared import Declared
from slantwise.formats.side_files.meaning.lengths import Lengths, Place, depth_words
from slantwise.formats.side_files.meaning.reading import Reading, metres, odd_words
from slantwise.formats.side_files.meaning.source_positions import PositionReader, Positions
from slantwise.formats.side_files.meaning.times import one_time, own_way, p_rows, p_times, time_unit
from slantwise.formats.tabular.headings import (
    LENGTH_UNITS,
    PREPOSITIONS,
    TIME_UNITS,
    ZEROS,
    depth_kind,
    has,
    is_time,
)
from slantwise.formats.tabular.table import Column, refuse_rows
from slantwise.physics.medium import Array
from slantwise.units import Unit

MD, TVD, TVDSS = Place("md", "rig"), Place("tvd", "rig"), Place("tvd", "sea_level")
ONE_WAY_S = {"owt_s": 1.0, "owt_ms": 1e-3, "twt_s": 0.5, "twt_ms": 5e-4}  # in one unit of each kind of time
_OTHER_TIMES = r"int|interval|delta|diff\w*|drift|sonic|integrated|static|correction|shift|error|resid\w*|vs"
_SAME_DEPTH_M = 1.0


class Shot(NamedTuple):
    """Where the source was, for times that may run from it along a slanted path. Each is None if it is not stated.

    `depth` is below `level`, or below the surface. `path` is "slant" if the times are said to be as measured,
    "vertical" if their heading suggests that they are not, and else empty.
    """

    positions: Positions | None
    depth: Array | None
    level: str
    elevation: Array | None
    path: str


class Checkshots(NamedTuple):
    """Depths (m) and times (as written) are positive downward. A depth may be NaN where another is known.

    `kinds` are the keys of `ONE_WAY_S` that the file allows. `assumed_unit` is that of depths that state none.
    `zero` is where the sheet or the file says that time is zero: an elevation (m), "rig", "ground", or nothing.
    `bare` are the titles of depths that do not say whether they are vertical.
    """

    lines: Array
    depths: dict[Place, Array]
    titles: dict[Place, str]
    times: Array
    kinds: list[str]
    assumed_unit: Unit | None
    zero: float | str
    sha256: str
    shot: Shot | None = None
    bare: tuple[str, ...] = ()


def read_checkshots(
    path: Path, well_names: list[str], log_unit: Unit, kind: str, notes: list[Note], declared: Declared | None = None
) -> Checkshots:
    """Read one well's levels. `kind` is the well sheet's `checkshots_time`, and `declared` its other cells."""
    if kind and kind not in ONE_WAY_S:
        raise InputError(f"`checkshots_time` is '{kind}' in the well sheet. Make it one of {', '.join(ONE_WAY_S)}.")
    declared = replace(declared or Declared("checkshots"), time=kind)
    reading = Reading.of_file(path, well_names, declared, notes)
    table = reading.table
    time_column, columns = _columns(reading)
    kinds = _kinds(reading, time_column)
    lengths = Lengths(reading, columns, log_unit, columns)
    places = _places(lengths)
    times, written = table.numbers(time_column), np.array([lengths.metres(column) for column in places])
    whole = np.isfinite(times) & np.isfinite(written).any(axis=0) & p_rows(table)
    if not whole.any():
        raise InputError("no row has both a depth and a time.")
    reading.note_skipped(~whole, "no depth or no P time", "checkshots")
    refuse_rows(table.lines, np.fmax.reduce(abs(written)) > limits.DEPTH_M, "no well is that deep")
    times = np.where(whole, -times if np.sign(times[whole]).sum() < 0 else times, np.nan)
    by_kind = _by_kind(lengths, places, times)
    zero = _time_zero(lengths, time_column)
    return Checkshots(
        table.lines[whole],
        {kind: values[whole] for kind, (_, values) in by_kind.items()},
        {kind: column.title for kind, (column, _) in by_kind.items()},
        times[whole],
        kinds,
        log_unit if lengths.without_unit else None,
        zero,
        table.sha256,
        _shot(lengths, time_column, zero, whole),
        tuple(column.title for column, place in places.items() if not place.axis),
    )


def _columns(reading: Reading) -> tuple[Column, list[Column]]:
    """Choose the column of time and those of depth."""
    table, numeric, time = reading.table, reading.numeric, reading.named("time")
    depths = list(filter(None, map(reading.named, ("depth", "md", "tvd", "tvdss"))))
    if not any(column.label for column in table.columns if table.is_numeric(column)):
        return (time, depths) if time and depths else _by_position(reading, numeric, time, depths)
    time = time or _time_column(reading, numeric)
    found = [column for column in numeric if column != time and _is_a_levels_depth(column)]
    if not (depths or found):
        raise reading.columns_error("no column holds a depth", "Head it MD, TVD or TVDSS")
    if depths or reading.declared.depth:
        return time, depths or found
    return time, reading.understood(found, lambda column: not odd_words(column, depth_words(column)))


def _is_a_levels_depth(column: Column) -> bool:
    heading = column.heading
    if heading.says("source") or has(column.label, r"hydro\w*|int|interval|spacing|step"):
        return False
    return depth_kind(column.label) is not None


def _by_position(
    reading: Reading, numeric: list[Column], time: Column | None, depths: list[Column]
) -> tuple[Column, list[Column]]:
    """Take depth and time, or measured depth, vertical depth and time. The log checks each later."""
    if len(numeric) + bool(time) + len(depths) not in (2, 3) or (depths and len(numeric) > 1) or not numeric:
        raise reading.columns_error()
    reading.note_unheaded()
    first, last = (np.nanmax(abs(reading.table.numbers(column)), initial=0) for column in (numeric[0], numeric[-1]))
    time = time or (numeric[0] if 100 * first < last else numeric[-1])
    return time, depths or [column for column in numeric if column != time]


def _time_column(reading: Reading, numeric: list[Column]) -> Column:
    """Prefer a time from a datum, then a vertical one, to one as measured. Equals must agree."""
    declared = reading.declared

    def merit(column: Column) -> tuple[bool, ...]:
        heading = column.heading
        as_measured = heading.path == "slant" or heading.says("source")
        right_way = bool(declared.time) and own_way(column) == declared.time[:3]
        return as_measured == bool(declared.offset_m), right_way, bool(heading.level), heading.path == "vertical"

    def is_first_break(column: Column) -> bool:
        return column.heading.says("slant") and not column.heading.besides("slant", *TIME_UNITS)

    times = [column for column in numeric if is_time(column.label) or is_first_break(column)]
    times = p_times(reading.table, [column for column in times if not has(column.label, _OTHER_TIMES)])
    if not times:
        raise reading.columns_error("no column holds a vertical time of P", "Head it OWT or TWT, with (s) or (ms)")
    best = max(map(merit, times))
    return one_time(reading, [column for column in times if merit(column) == best])


def _kinds(reading: Reading, column: Column) -> list[str]:
    """List the kinds of time that the sheet, the heading and the comments allow."""
    unit = time_unit(reading, column)
    if unit == "us":
        raise InputError(f"{reading.heading_place}: {column.title} is in microseconds. Convert it to s or ms.")
    said = [str(one.value) for one in reading.statements("way")]
    ways = [own_way(column)] if own_way(column) else said or ["owt", "twt"]
    kinds = [kind for kind in ONE_WAY_S if kind[:3] in ways and unit in ("", kind[4:])]
    kinds = [reading.declared.time] if reading.declared.time else kinds
    worded = (kind.replace("owt_", "one-way in ").replace("twt_", "two-way in ") for kind in kinds)
    reading.record(column, f"time, {' or '.join(worded)}{', whichever fits the sonic' if len(kinds) > 1 else ''}")
    return kinds


def _places(lengths: Lengths) -> dict[Column, Place]:
    places = {column: lengths.place(column) for column in lengths.depths}
    if len(places) == 2 and not any(column.label for column in places):
        first, second = places
        if places[first].zero == "sea_level":  # a comment on depths at large speaks of the vertical one
            places[first] = Place("md", "")
        places[second] = places[second]._replace(axis="tvd")
    return places


def _by_kind(lengths: Lengths, places: dict[Column, Place], times: Array) -> dict[Place, tuple[Column, Array]]:
    """Sort the depths of the rows that have a time by their kind, positive downward. Two of one kind must agree."""
    found: dict[Place, dict[Column, Array]] = {}
    for column in sorted(places, key=lambda column: not any(places[column])):
        (axis, zero, datum_m), values = places[column], np.where(np.isnan(times), np.nan, lengths.metres(column))
        if not np.isfinite(values).any():
            continue
        sign = _downward_sign(values, times)
        if axis == "md" or (not axis and zero == "rig"):
            kind = Place("md", lengths.known_place(column).zero or "rig")
        elif axis or zero:
            kind = Place("tvd", zero or "rig")
        else:  # what falls downward is an elevation
            kind = TVD if MD in found else TVDSS if sign < 0 else MD
        lengths.describe(column, str(kind._replace(datum_m=datum_m)))
        found.setdefault(kind, {})[column] = sign * values - datum_m
    for alike in found.values():
        lengths.reading.check_agreement(alike, "depth", _SAME_DEPTH_M)
    return {kind: next(iter(alike.items())) for kind, alike in found.items()}


def _downward_sign(depths: Array, times: Array) -> int:
    """Find which way is down from the trend, since depths above sea level are negative too."""
    known = depths[np.argsort(times)]
    known = known[np.isfinite(known)]
    half = len(known) // 2
    trend = np.sign(known[half:] - known[: len(known) - half]).sum() or known.sum()
    return -1 if trend < 0 else 1


def _time_zero(lengths: Lengths, column: Column) -> float | str:
    """Find where time is zero: by the sheet's `srd_m`, the time's heading, or the comments."""
    reading, own = lengths.reading, column.heading.first(ZEROS)
    if reading.declared.srd_m is not None:
        return lengths.seismic_datum()
    said = reading.statements("zero", "time")
    level = lengths.level(said, "time_zero")
    if own and level not in (own, "", "srd", "datum") and (own == "sea_level" or isinstance(level, str)) and level != 0:
        reading.doubt(said[0].place, f"was overruled by the heading {column.title}", "time_zero")
        level = own
    if level in ("", "srd", "datum"):
        level = own or lengths.seismic_datum()
    at_sea_level = level in (0, "sea_level") or (level == "" and reading.declared.ground_m < 0)
    reading.doubt_comments("time_zero", ["time"], bool(own), ["sea_level", "srd"] if at_sea_level else [])
    heights = reading.statements("height", "ground")
    if level == "ground" and heights and np.isnan(reading.declared.ground_m):
        return metres(heights[0], lengths.unit_of_comments)
    return 0.0 if level == "sea_level" else "ground" if level == "sea_floor" else level


def _shot(lengths: Lengths, column: Column, zero: float | str, whole: Array) -> Shot | None:
    """Read where the source was, unless the times are said to be vertical already."""
    reading, stated = lengths.reading, lengths.reading.declared.offset_m
    said = {one.value for one in reading.statements("path")}
    path = "slant" if stated else column.heading.path or (str(said.pop()) if len(said) == 1 else "")
    if stated and column.heading.path == "vertical":
        reading.warn(f"{column.title} was corrected for `checkshots_offset_m` in the well sheet, though it says it is")
    if stated == 0 or path == "vertical":
        return None
    positions = PositionReader(lengths, bare=False).read()
    depth = _of_source(lengths, "source_depth", "depth", "tvd")
    elevation = _of_source(lengths, "source_elevation", "elevation")
    path = path or ("vertical" if own_way(column) == "twt" or column.heading.level else "")
    if positions is None:
        if path == "slant":
            reading.doubt_column(column, "was taken as a vertical time", "offset")
        lengths_unknown = (c for c in reading.numeric if c.heading.meanings in (("unknown", "m"), ("unknown", "ft")))
        reading.doubt_unused(c for c in lengths_unknown if len(set(reading.table.cells(c))) == 1)
        if path == "vertical" or (not path and zero != "") or (depth is None and elevation is None):
            return None
        if not path and own_way(column) and elevation is None and (comments := reading.statements("source_depth")):
            fault = f"was not used, as {column.title} may allow for it (if not, head it 'First break')"
            reading.doubt(comments[0].place, fault, "offset")
            return None
    levels = [one.level for one in reading.statements("source_depth")]
    depth, elevation = (None if one is None else one[whole] for one in (depth, elevation))
    return Shot(positions and positions.take(whole), depth, "".join(levels[:1]), elevation, path)


def _of_source(lengths: Lengths, key: str, *quantities: str) -> Array | None:
    """Read the source's depth or elevation, in metres for each row, from a column or from comments."""
    reading = lengths.reading
    fitting = (c for c in reading.numeric if c.heading.says("source") and c.heading.says(*quantities))
    if (column := reading.named(key) or next(fitting, None)) is None:
        return reading.lengths_by_row(key, lengths.unit_of_comments)
    allowed = ("source", *quantities, "sea_level", "ground", *PREPOSITIONS, *LENGTH_UNITS)
    reading.check_heading(column, allowed, "offset")
    reading.record(column, key.replace("_", "'s "))
    return lengths.metres(column)
