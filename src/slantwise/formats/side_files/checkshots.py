"""Reads a table of depths and times, with what its headings, its remarks and the well sheet say of them."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from slantwise import limits
from slantwise.errors import InputError
from slantwise.formats.notes import Note, name_lines
from slantwise.formats.side_files.meaning.declared import Declared
from slantwise.formats.side_files.meaning.lengths import Lengths, Place, odd_depth_words
from slantwise.formats.side_files.meaning.reading import Reading
from slantwise.formats.side_files.meaning.source_positions import PositionReader, Positions
from slantwise.formats.side_files.meaning.times import one_time, own_way, p_rows, p_times, time_unit
from slantwise.formats.tabular.headings import DepthKind, depth_kind, has, is_time
from slantwise.formats.tabular.side_table import read_table
from slantwise.formats.tabular.table import Column
from slantwise.formats.tabular.vocabulary import heading_tokens, tags_of, values_of
from slantwise.physics.medium import Array
from slantwise.units import Unit

# Measured or vertical; from the rig floor, sea level, the ground or time zero.
DepthKey = Literal["md", "md_sea", "md_ground", "tvd", "tvd_sea", "tvd_ground", "tvd_zero"]
ONE_WAY_S = {"owt_s": 1.0, "owt_ms": 1e-3, "twt_s": 0.5, "twt_ms": 5e-4}  # in one unit of each kind of time
_OTHER_TIMES = r"int|interval|delta|diff\w*|drift|sonic|integrated|static|correction|shift|error|resid\w*|vs"
_MEASURED: dict[str, DepthKey] = {"sea_level": "md_sea", "ground": "md_ground"}
_VERTICAL: dict[str, DepthKey] = {"sea_level": "tvd_sea", "ground": "tvd_ground"}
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
    `taken_as_vertical` are the titles of depths that do not say whether they are.
    """

    lines: Array
    depths: dict[DepthKey, Array]
    titles: dict[DepthKey, str]
    times: Array
    kinds: list[str]
    assumed_unit: Unit | None
    zero: float | str
    sha256: str
    shot: Shot | None = None
    taken_as_vertical: tuple[str, ...] = ()


def read_checkshots(
    path: Path, well_names: list[str], log_unit: Unit, kind: str, notes: list[Note], declared: Declared | None = None
) -> Checkshots:
    """Read one well's levels. `kind` is the well sheet's `checkshots_time`, and `declared` its other cells."""
    if kind and kind not in ONE_WAY_S:
        raise InputError(f"`checkshots_time` is '{kind}' in the well sheet. Make it one of {', '.join(ONE_WAY_S)}.")
    declared = replace(declared or Declared("checkshots"), time=kind)
    table = read_table(path, well_names, notes, "check|shot|vsp|time|t-?d", declared.columns.get("well", ""))
    reading = Reading(table, path.name, declared, notes)
    time_column, columns = _columns(reading)
    kinds = _kinds(reading, time_column)
    lengths = Lengths(reading, columns, log_unit, columns)
    places = _places(lengths)
    times, lines = table.numbers(time_column), np.array([row.line for row in table.rows])
    written = {column: lengths.metres(column) for column in places}
    whole = np.isfinite(times) & np.isfinite(list(written.values())).any(axis=0) & p_rows(table)
    if not whole.any():
        raise InputError("no row has both a depth and a time.")
    if not whole.all():
        notes.append(Note("checkshots", f"{name_lines(lines[~whole])} of {path.name}: no depth or no P time, skipped"))
    if (far := (np.abs(list(written.values())) > limits.DEPTH_M).any(axis=0)).any():
        raise InputError(f"line {lines[far.argmax()]}: no well is that deep. Correct it.")
    times = times[whole] * (-1 if np.sign(times[whole]).sum() < 0 else 1)
    keyed = _by_key(
        lengths, places, {c: np.where(whole, values, np.nan) for c, values in written.items()}, whole, times
    )
    zero = _time_zero(lengths, time_column)
    return Checkshots(
        lines[whole],
        {key: values[whole] for key, (_, values) in keyed.items()},
        {key: column.title for key, (column, _) in keyed.items()},
        times,
        kinds,
        None if all(map(lengths.unit, places)) else log_unit,
        zero,
        table.sha256,
        _shot(lengths, time_column, zero, whole),
        tuple(column.title for key, (column, _) in keyed.items() if "tvd_" in key and not places[column].kind.axis),
    )


def _not_found(reading: Reading, numeric: list[Column], fault: str) -> InputError:
    listed = ", ".join(column.title for column in numeric[:12])
    cure = reading.cure_by_columns("depth", "time")
    return InputError(f"{reading.heading_place}: none of the columns {listed} is {fault}, or {cure}.")


def _columns(reading: Reading) -> tuple[Column, list[Column]]:
    """Choose the column of time and those of depth."""
    table = reading.table
    numeric = reading.unnamed(filter(table.is_numeric, table.columns))
    time = reading.named("time")
    depths = list(filter(None, map(reading.named, ("depth", "md", "tvd", "tvdss"))))
    if not any(column.label for column in table.columns if table.is_numeric(column)):
        return (time, depths) if time and depths else _by_position(reading, numeric, time, depths)
    time = time or _time_column(reading, numeric)
    found = [column for column in numeric if column != time and _is_a_levels_depth(column)]
    understood = [column for column in found if not odd_depth_words(reading, column)]
    if not (depths or found):
        raise _not_found(reading, numeric, "a depth. Head it MD, TVD or TVDSS")
    if not depths and understood and not reading.declared.depth:
        for column in (column for column in found if column not in understood):
            reading.warn(
                f"{column.title} is not understood, and was not used: name it in `checkshots_columns` to use it"
            )
        found = understood
    return time, depths or found


def _is_a_levels_depth(column: Column) -> bool:
    tags = column.tags
    if re.search("[TtSX]", tags) or has(column.label, r"hydro\w*|int"):
        return False
    return depth_kind(column.label) is not None or bool(re.fullmatch("[DMV]b?Lu?", tags))


def _by_position(
    reading: Reading, numeric: list[Column], time: Column | None, depths: list[Column]
) -> tuple[Column, list[Column]]:
    """Take depth and time, or measured depth, vertical depth and time. The log checks each later."""
    if len(numeric) + bool(time) + len(depths) not in (2, 3) or (depths and len(numeric) > 1) or not numeric:
        raise InputError(
            f"line {reading.table.rows[0].line}: the columns are not known. Head them, such as MD (m) and TWT (ms), "
            f"or {reading.cure_by_columns('depth', 'time')}."
        )
    reading.note_unheaded()
    first, last = (np.nanmax(abs(reading.table.numbers(column)), initial=0) for column in (numeric[0], numeric[-1]))
    time = time or (numeric[0] if 100 * first < last else numeric[-1])
    return time, depths or [column for column in numeric if column != time]


def _path(column: Column) -> str:
    """Return "vertical" or "slant" if a time's heading says so."""
    found = heading_tokens(column.label)
    return (
        "vertical"
        if "c" in tags_of(found) and "raw" not in values_of(found, "r")
        else "slant" * ("r" in tags_of(found))
    )


def _time_column(reading: Reading, numeric: list[Column]) -> Column:
    """Prefer a time from a datum, then a vertical one, to one as measured. Equals must agree."""
    declared = reading.declared

    def merit(column: Column) -> tuple[bool, ...]:
        as_measured = _path(column) == "slant" or "S" in column.tags
        of_datum = bool(re.search("[L@]", column.tags))
        right_way = bool(declared.time) and own_way(column) == declared.time[:3]
        return as_measured == bool(declared.offset_m), right_way, of_datum, _path(column) == "vertical"

    times = [c for c in numeric if is_time(c.label) or re.fullmatch("[PHc]?T[PH]?t?|rt?", c.tags)]
    times = p_times(reading.table, [column for column in times if not has(column.label, _OTHER_TIMES)])
    if not times:
        raise _not_found(reading, numeric, "a vertical time of P. Head it OWT or TWT, with (s) or (ms)")
    best = max(map(merit, times))
    return one_time(reading, [column for column in times if merit(column) == best])


def _kinds(reading: Reading, column: Column) -> list[str]:
    """List the kinds of time that the sheet, the heading and the remarks allow."""
    unit = time_unit(reading, column, "TtcrPUL@bSR")
    if unit == "us":
        raise InputError(f"{reading.heading_place}: {column.title} is in microseconds. Convert it to s or ms.")
    said = [str(one.statement.value) for one in reading.statements("way")]
    ways = [own_way(column)] if own_way(column) else said or ["owt", "twt"]
    kinds = [kind for kind in ONE_WAY_S if kind[:3] in ways and unit in ("", kind[4:])]
    kinds = [reading.declared.time] if reading.declared.time else kinds
    worded = (kind.replace("owt_", "one-way in ").replace("twt_", "two-way in ") for kind in kinds)
    reading.record(column, f"time, {' or '.join(worded)}" + ", whichever fits the sonic" * (len(kinds) > 1))
    return kinds


def _places(lengths: Lengths) -> dict[Column, Place]:
    places = {}
    for column in lengths.depths:
        lengths.check_heading(column)
        places[column] = lengths.place(column)
    if len(places) == 2 and not any(column.label for column in places):
        first, second = places
        if places[first].kind.zero == "sea_level":  # a remark on depths at large speaks of the vertical one
            places[first] = Place(DepthKind("md", ""))
        places[second] = places[second]._replace(kind=places[second].kind._replace(axis="tvd"))
    return places


def _by_key(
    lengths: Lengths, places: dict[Column, Place], written: dict[Column, Array], whole: Array, times: Array
) -> dict[DepthKey, tuple[Column, Array]]:
    """Sort the depths by what they count from, positive downward. Two of one kind must agree."""
    found: dict[DepthKey, dict[Column, Array]] = {}
    for column in sorted(places, key=lambda column: places[column].kind == ("", "")):
        place, sign = places[column], _downward_sign(written[column][whole], times)
        axis, zero = place.kind
        if not np.isfinite(written[column]).any():
            continue
        if place.unknown_srd:
            key: DepthKey = "tvd_zero"
        elif axis == "md" or (not axis and zero == "rig"):
            key = _MEASURED.get(zero, "md")
        elif axis or zero:
            key = _VERTICAL.get(zero, "tvd")
        else:  # what falls downward is an elevation
            key = "tvd" if "md" in found else "tvd_sea" if sign < 0 else "md"
        if axis == "md" and key == "tvd_zero":
            lengths.refuse_unknown_srd(column, place)
        shown = DepthKind("md" if key.startswith("md") else "tvd", "sea_level" if key == "tvd_sea" else zero or "rig")
        lengths.describe(column, place._replace(kind=shown))
        found.setdefault(key, {})[column] = sign * written[column] - (place.datum_m or 0)
    for alike in found.values():
        lengths.reading.check_agreement(alike, "depth", _SAME_DEPTH_M)
    return {key: next(iter(alike.items())) for key, alike in found.items()}


def _downward_sign(depths: Array, times: Array) -> int:
    """Find which way is down from the trend, since depths above sea level are negative too."""
    known = depths[np.argsort(times)]
    known = known[np.isfinite(known)]
    half = len(known) // 2
    trend = np.sign(known[half:] - known[: len(known) - half]).sum() or known.sum()
    return -1 if trend < 0 else 1


def _time_zero(lengths: Lengths, column: Column) -> float | str:
    """Find where time is zero: by the sheet's `srd_m`, the time's heading, or the remarks."""
    reading = lengths.reading
    own = "".join([level for level in values_of(heading_tokens(column.label), "L") if level != "srd"][:1])
    reading.check_remarks("time_zero", own=bool(own))
    if reading.declared.srd_m is not None:
        return lengths.seismic_datum()
    said = reading.statements("zero", lambda of: "T" in of or (of == "F" and not own))
    level = lengths.level(said, "time_zero")
    if own and level not in (own, "", "srd", "datum") and (own == "sea_level" or isinstance(level, str)) and level != 0:
        reading.doubt(said[0].place, f"this puts time zero elsewhere than {column.title} does", ["time_zero"])
    if level in ("", "srd", "datum"):
        level = own or lengths.seismic_datum()
    heights = reading.statements("height", lambda of: of == "ground")
    if level == "ground" and heights and np.isnan(reading.declared.ground_m):
        return reading.metres(heights[0].statement, lengths.unit_of_remarks)
    return 0.0 if level == "sea_level" else "ground" if level == "sea_floor" else level


def _shot(lengths: Lengths, column: Column, zero: float | str, whole: Array) -> Shot | None:
    """Read where the source was, unless the times are said to be vertical already."""
    reading, stated = lengths.reading, lengths.reading.declared.offset_m
    said = {one.statement.value for one in reading.statements("path")}
    path = _path(column) or (str(said.pop()) if len(said) == 1 else "")
    if stated and path == "vertical":
        raise InputError(
            f"{reading.heading_place}: the times are said to be vertical already, but the well sheet gives them a "
            "source offset. Set `checkshots_offset_m` to 0, or name the measured times in `checkshots_columns`."
        )
    if stated == 0 or path == "vertical":
        reading.check_remarks("slant", lambda of: of == "T")
        return None
    positions = PositionReader(lengths, bare=False).read()
    depth, elevation = (
        _of_source(lengths, key, tag) for key, tag in (("source_depth", "[DV]"), ("source_elevation", "Z"))
    )
    if positions is None:
        reading.check_remarks("slant")
        reading.warn_of_unused("[?]+u", lambda values: len(set(values)) == 1 and values[0] > 0)  # a source stays put
        if path == "slant":
            message = f"{column.title} was taken as a vertical time: give `checkshots_offset_m` in the well sheet"
            reading.notes.append(Note("checkshots", message, warning=True))
    path = "slant" if stated else path or "vertical" * (own_way(column) == "twt" or "L" in column.tags)
    if positions is None and (path == "vertical" or (not path and zero != "") or (depth is None and elevation is None)):
        return None
    levels = [one.statement.level for one in reading.statements("source_depth")]
    depth, elevation = (None if one is None else one[whole] for one in (depth, elevation))
    return Shot(positions and positions.take(whole), depth, "".join(levels[:1]), elevation, path)


def _of_source(lengths: Lengths, key: str, tag: str) -> Array | None:
    """Read the source's depth or elevation, in metres for each row, from a column or from remarks."""
    reading = lengths.reading
    fitting = (c for c in reading.table.columns if re.match(f"S{tag}|{tag}S", c.tags) and reading.table.is_numeric(c))
    if (column := reading.named(key) or next(fitting, None)) is None:
        return reading.lengths_by_row(key, lengths.unit_of_remarks)
    odd = reading.unknown_words(column, "SDVZuabL")
    odd += [level for level in values_of(heading_tokens(column.label), "L") if level not in ("sea_level", "ground")]
    reading.check_heading(column, odd, "offset")
    reading.record(column, key.replace("_", "'s "))
    return lengths.metres(column)
