"""Reads the stations of a traveltime grid: their names, and where they are."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from zipfile import is_zipfile

import numpy as np

from slantwise.config.grids import Grid
from slantwise.errors import InputError
from slantwise.formats.notes import Note
from slantwise.formats.tabular.headings import depth_kind, has, length_in
from slantwise.formats.tabular.remarks import read_remark
from slantwise.formats.tabular.side_table import read_table
from slantwise.formats.tabular.spacing import is_value
from slantwise.formats.tabular.table import Column, Table
from slantwise.physics.medium import Array
from slantwise.units import Unit

_MOST_STATIONS, _MOST_TEXT_MB = 10_000, 5
_STATION = "(station|sta|stn|receiver|rec|rcv|sensor|geophone|site)s?(_?(name|id|code|label|no|number))?"
_FORM = "Head the columns name, x_m, y_m, and depth_m or elevation_m."
_LONGEST_LABEL_BYTES = 60  # NonLinLoc has room for 63
_KEYWORDS = ("TRANS", "TRANSFORM", "CASCADING_GRID")  # a grid header's line that starts so is no station's


class Station(NamedTuple):
    """A station's name and place (m), or else the `fault` that keeps it from having a grid.

    Its depth counts from the well's datum, and its elevation from sea level. One of them is enough.
    """

    name: str
    x: float = 0.0
    y: float = 0.0
    depth: float | None = None
    elevation: float | None = None
    fault: str = ""


class Stations(NamedTuple):
    """A grid's stations, and the doubts about how their file was read, as sentences."""

    rows: list[Station]
    doubts: list[str]

    @property
    def levels(self) -> int:
        """The number of different depths and elevations. Stations at one of them share their work."""
        return len({(station.depth, station.elevation) for station in self.rows})


def station_label(name: str) -> str:
    """Make of any name one word that can stand in a grid's header and its file's name. Most names stay as they are."""
    label = re.sub(r"[^\w.+-]|\.(?=\.)", "_", name).encode()[:_LONGEST_LABEL_BYTES].decode(errors="ignore")
    return f"{label}_" if label in _KEYWORDS else label


def stations_of(grid: Grid) -> Stations:
    """List a grid's stations. A file that cannot be used gives one station with no name, whose fault says why."""
    if grid.stations is None:
        return Stations([Station(f"Z{depth:z.10g}", depth=depth) for depth in grid.station_depths_m or []], [])
    path = Path(grid.stations)
    try:
        return read_stations(path)
    except OSError as error:
        fault = f"{path} cannot be read: {error.strerror}. Check `stations`."
    except InputError as error:
        fault = f"{path.name}: {error}"
    return Stations([Station("", fault=fault)], [])


def read_stations(path: Path) -> Stations:
    """Read a table of stations. A row that cannot be used gives a station with a fault, and the others stand."""
    if path.stat().st_size > 1e6 * _MOST_TEXT_MB and not is_zipfile(path):  # a workbook may also hold pictures
        raise InputError(f"it is over {_MOST_TEXT_MB} MB, too large for a table of stations. Check `stations`.")
    notes: list[Note] = []
    table = read_table(path, [], notes, "station|receiver|geophone")
    if len(table.rows) > _MOST_STATIONS:
        raise InputError(f"it has {len(table.rows):,} rows, over the limit of {_MOST_STATIONS:,} stations.")
    names = table.find(_STATION, "name|label|code|id")
    if names is None:
        raise InputError(f"no column is headed as the stations' names. {_FORM}")
    unused = [one.text for one in table.remarks if any(said.key != "unit" for said in read_remark(one.text))]
    doubts = [f"the comment '{text[:80]}' was not used" for text in unused]
    x, y = _positions(table, doubts)
    depth, elevation = _levels(table, doubts)
    stations: dict[Station, None] = {}  # a row that is given twice counts once
    for row, name, *place in zip(table.rows, table.cells(names), x, y, depth, elevation, strict=True):
        needs = {"a name": name, "a number for x and for y": np.isfinite(place[:2]).all()}
        needs["a number for its depth or elevation"] = np.isfinite(place[2:]).any()
        if lacking := [what for what, given in needs.items() if not given]:
            station = Station(name, fault=f"{path.name}, line {row.line}: the station needs {' and '.join(lacking)}.")
        else:
            level = (None if np.isnan(value) else float(value) for value in place[2:])
            station = Station(name, float(place[0]), float(place[1]), *level)  # type: ignore[arg-type]
        stations[station] = None
    sentences = [f"In {path.name}, {doubt}." for doubt in doubts]
    sentences += [f"{note.message}." for note in notes if note.warning or "skipped" in note.message]
    return Stations(_without_namesakes(list(stations), path.name), sentences)


def _without_namesakes(stations: list[Station], file: str) -> list[Station]:
    """Give a fault to stations whose files would have one name, also on a disk that ignores case."""
    labels = [station_label(station.name).casefold() for station in stations]
    counts = Counter(labels)
    fault = f"{file}: another station has this name, or one that differs only in case or signs. Rename one."
    return [
        station._replace(fault=station.fault or fault) if counts[label] > 1 else station
        for station, label in zip(stations, labels, strict=True)
    ]


def _positions(table: Table, doubts: list[str]) -> tuple[Array, Array]:
    """Read each station's x and y, in m."""
    x, y = (_headed(table, words) for words in ("x|east|easting", "y|north|northing"))
    if x and y:
        return _metres(table, x, doubts), _metres(table, y, doubts)
    if x or y or _headed(table, r"lon\w*"):
        raise InputError(f"it needs both an x and a y, as lengths and not as degrees. {_FORM}")
    doubts.append("no columns are headed x_m and y_m, so every station was put at x = y = 0")
    return np.zeros(len(table.rows)), np.zeros(len(table.rows))


def _headed(table: Table, words: str) -> Column | None:
    found = [column for column in table.columns if has(column.label, words)]
    if len(found) > 1:
        raise InputError(f"{found[0].title} and {found[1].title} could be the same coordinate. Keep one.")
    return found[0] if found else None


def _levels(table: Table, doubts: list[str]) -> tuple[Array, Array]:
    """Read each station's depth below the well's datum and its elevation, in m, with NaN where there is none."""
    depth, elevation = np.full((2, len(table.rows)), np.nan)
    kinds = {column: kind for column in table.columns if (kind := depth_kind(column.label)) and kind.axis != "md"}
    vague = [column for column in kinds if has(column.label, "z") and not has(column.label, r"elev\w*|depth|tvd")]
    kinds = {column: kind for column, kind in kinds.items() if column not in vague} or kinds
    if not kinds:
        raise InputError(f"no column is a vertical depth or an elevation. A measured depth will not do. {_FORM}")
    for column, (axis, zero) in kinds.items():
        values = _metres(table, column, doubts)
        points_up = bool((values < 0).any() and not (values > 0).any())
        if column in vague:
            doubts.append(f"{column.title} was taken as {'an elevation' if points_up else 'a depth'}; head it so")
            target = elevation if points_up else depth
        elif axis == "elevation":
            target = elevation
        elif zero == "sea_level":
            if points_up:
                doubts.append(f"{column.title} is negative, and was taken as an elevation; head it so")
            target, values = elevation, values if points_up else -values
        else:
            if zero:
                doubts.append(f"{column.title} was taken to count from this well's datum")
            target = depth
        if (abs(target - values) > 0.5).any():
            raise InputError(f"{column.title} contradicts an earlier column. Keep one of them.")
        np.copyto(target, values, where=np.isnan(target))
    return depth, elevation


def _metres(table: Table, column: Column, doubts: list[str]) -> Array:
    """Read a column of lengths, with NaN for a cell that is no number."""
    is_number = [is_value(cell) for cell in table.cells(column)]
    numbers = replace(table, rows=[row for row, kept in zip(table.rows, is_number, strict=True) if kept])
    values = np.full(len(table.rows), np.nan)
    if numbers.rows:
        unit = numbers.length_unit(column)
        if unit is None:
            unit = _stated_unit(table, column)
            doubts.append(f"{column.title} has no unit in its heading, and was read in {unit.name if unit else 'm'}")
        values[is_number] = unit.to_si(numbers.numbers(column)) if unit else numbers.numbers(column)
    return values


def _stated_unit(table: Table, column: Column) -> Unit | None:
    """Find a unit of length that a comment gives for all columns, or for the depths if this column is one."""
    said = (one for remark in table.remarks for one in read_remark(remark.text) if one.key == "unit")
    return next((length_in(str(one.value)) for one in said if not one.about or depth_kind(column.label)), None)
