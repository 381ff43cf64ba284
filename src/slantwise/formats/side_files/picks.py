"""Reads the direct P times of an offset VSP, a walkaway or a crosswell survey."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.notes import Note
from slantwise.formats.side_files.meaning.declared import Declared
from slantwise.formats.side_files.meaning.lengths import Lengths, Place, depth_words
from slantwise.formats.side_files.meaning.reading import Reading, odd_words
from slantwise.formats.side_files.meaning.source_positions import PositionReader, Positions
from slantwise.formats.side_files.meaning.times import one_time, p_rows, p_times, time_unit
from slantwise.formats.tabular.headings import (
    DEPTHS,
    DIRECTIONS,
    LENGTH_UNITS,
    TIME_UNITS,
    TIMES,
    ZEROS,
    depth_kind,
    has,
    length_in,
)
from slantwise.formats.tabular.table import Column
from slantwise.physics.medium import Array
from slantwise.units import Unit

_NO_PICK = (
    r"vert\w*|corr\w*|twt\w*|(two|2) way|statics?|shift|delay|uphole|error|err|uncert\w*|resid\w*|sigma|std|"
    r"model\w*|calc\w*|pred\w*|synth\w*|refl\w*|no|num\w*|id|quality|amp\w*|interval|gps|utc"
)


class Depths(NamedTuple):
    """In metres and positive down, so that an elevation is a depth from sea level."""

    values: Array
    kind: Place
    label: str


class Picks(NamedTuple):
    """`time` is as written, and `time_unit` is empty if nothing states it."""

    source: Depths
    receiver: Depths
    positions: Positions
    time: Array
    time_unit: str
    line: Array
    sha256: str


def read_picks(path: Path, well_names: list[str], log_unit: Unit, declared: Declared, notes: list[Note]) -> Picks:
    """Read one well's picks. Rows of other waves, and rows with no time or no place, are left out with a note."""
    reading = Reading.of_file(path, well_names, declared, notes)
    table = reading.table
    if not (table.headed or declared.columns):
        raise reading.columns_error()
    column = _time_column(reading)
    unit, time = _time_unit(reading, column), table.numbers(column)
    depths = _DepthReader(reading, log_unit)
    source, receiver = depths.read()
    if (positions := PositionReader(depths.lengths, bare=True).read()) is None:
        raise reading.columns_error("no column holds the offset, or the sources' x and y")
    suspects = [c for c in reading.numeric if c.heading.says("shift") or c.heading.meanings[:2] == ("unknown", "m")]
    reading.doubt_unused(column for column in suspects if np.nan_to_num(table.numbers(column)).any())
    wanted = p_rows(table)
    known = [source.values, receiver.values, *(one for one in positions[:3] if one is not None)]
    placed = np.isfinite(np.vstack(known)).all(axis=0)
    reading.note_skipped(~wanted, "not a direct P wave", "picks")
    reading.note_skipped(wanted & ~(time > 0), "no time above zero", "picks")
    reading.note_skipped(wanted & (time > 0) & ~placed, "a depth or the offset is missing", "picks", warning=True)
    kept = wanted & placed & (time > 0)
    if not kept.any():
        raise InputError("no row has both a place and a time. Check that it is the right file.")
    if bare := [column.title for column in depths.lengths.without_unit]:
        message = f"{path.name} gives no unit for {', '.join(bare)}: {depths.lengths.usual.name} was taken"
        notes.append(Note("picks", f"{message}. `picks_unit` in the well sheet settles it"))
    source, receiver = (one._replace(values=one.values[kept]) for one in (source, receiver))
    return Picks(source, receiver, positions.take(kept), time[kept], unit, table.lines[kept], table.sha256)


def _time_column(reading: Reading) -> Column:
    if column := reading.named("time"):
        return column
    of_space = (*DEPTHS, "offset", "distance", "azimuth", *DIRECTIONS, *LENGTH_UNITS)
    numeric = [c for c in reading.numeric if not c.heading.says(*of_space) and c.heading.meanings[:1] != ("source",)]
    times = [column for column in numeric if column.heading.says(*TIMES, *TIME_UNITS, "slant", "measured")]
    picked = [column for column in times if not has(column.label, _NO_PICK)]
    picked = picked or [c for c in numeric if has(c.label, "picks?|picked") and not has(c.label, _NO_PICK)]
    if picked := p_times(reading.table, picked):
        return one_time(reading, picked)
    found = " and ".join(column.title for column in times)
    raise reading.columns_error(
        f"{found} is not a one-way time of P along the slanted path" if found else "no column holds a time"
    )


def _time_unit(reading: Reading, column: Column) -> str:
    """Return the picks' unit, and doubt comments that they are two-way, vertical or moved to a datum."""
    unit = time_unit(reading, column)
    reading.doubt_comments("time_zero", [], own=True)
    if column.heading.level:
        reading.doubt_column(column, "was taken as timed from the source", "time")
    one_way_too = any(one.value == "owt" for one in reading.statements("way"))
    for said in reading.said:
        is_two_way = said.value == "twt" and not one_way_too
        if (said.value == "vertical" or is_two_way or said[:2] == ("zero", "time")) and column.heading.path != "slant":
            reading.doubt(said.place, "was not used: the times were taken as picked, one-way from the source", "time")
    reading.record(column, f"direct P time, in {unit or 'the unit that gives a possible velocity'}")
    return unit


class _DepthReader:
    def __init__(self, reading: Reading, log_unit: Unit) -> None:
        self._reading = reading
        depths = list(filter(_is_a_depth, reading.numeric))
        sources = [column for column in depths if column.heading.says("source")]
        receivers = [column for column in depths if column not in sources]
        receivers = [column for column in receivers if column.heading.says("receiver")] or receivers
        self._sources = self._chosen("source_depth", sources, ["tvd", "elevation", "", "md"])
        # With no survey, only the file's own vertical depth is right.
        self._receivers = self._chosen("receiver_depth", receivers, ["tvd", "md", "", "elevation"])
        # A table may give the ground's elevation, and the shot's depth under it.
        on_the_ground = bool(self._sources) and has(self._sources[0].label, r"s?elev\w*")
        self._under = [column for column in sources if on_the_ground and not _axis(column)]
        units = {unit for c in reading.numeric if (unit := length_in(c.label)) and unit.name in ("m", "ft")}
        usual = units.pop() if len(units) == 1 else log_unit
        self.lengths = Lengths(reading, self._receivers[:1] + self._sources[:1], usual, self._receivers[:1])

    def read(self) -> tuple[Depths, Depths]:
        """Return the depths of the sources and of the receivers."""
        if not self._receivers:
            if (stated := self._stated("receiver_depth")) is None:
                raise self._reading.columns_error("no column holds the receivers' depths")
            receiver, upward = stated, False
        else:
            upward = bool(np.nanmedian(self._reading.table.numbers(self._receivers[0])) < 0)
            receiver = self._down(self._receivers, "receiver", upward)
        if not self._sources:
            return self._stated_source(), receiver
        source = self._down(self._sources, "source", upward)
        for column in self._under[:1]:
            self._reading.check_heading(column, depth_words(column), "depth")
            self._reading.record(column, "the source's depth under that elevation")
            source = source._replace(values=source.values + self.lengths.metres(column))
        return source, receiver

    def _chosen(self, role: str, columns: list[Column], order: list[str]) -> list[Column]:
        """Return the best column for a role, and after it any that are headed alike and so must agree with it."""
        if named := self._reading.named(role):
            return [named]

        def rank(column: Column) -> tuple[bool, int, list[str]]:
            levels = column.heading.among(["sea_level", "ground", "sea_floor", "srd"])
            return bool(odd_words(column, depth_words(column))), order.index(_axis(column)), levels

        columns = sorted(columns, key=rank)
        return [column for column in columns if rank(column) == rank(columns[0])]

    def _down(self, columns: list[Column], role: str, upward: bool) -> Depths:
        column, lengths = columns[0], self.lengths
        kind = lengths.known_place(column)
        lengths.describe(column, f"{role}'s {kind}")
        self._reading.check_agreement({other: lengths.metres(other) for other in columns}, f"{role}_depth", 1.0)
        values, is_z = lengths.metres(column), "z" in column.heading.texts
        if kind.axis == "elevation" and (upward or not is_z):
            return Depths(-values, kind._replace(axis="tvd"), column.label)
        if kind.axis == "elevation":  # a z that grows downward
            own = column.heading.level or self._reading.declared.depth
            kind = kind._replace(axis="tvd") if own else Place("tvd", "")
        if upward and np.nanmedian(values) < 0 and _axis(column) == _axis(self._receivers[0]):
            values = -values
        return Depths(values, kind, column.label)

    def _stated(self, key: str) -> Depths | None:
        """Read depths that comments give for the rows below them, as "Source depth: 6 m" does."""
        if (values := self._reading.lengths_by_row(key, self.lengths.unit_of_comments)) is None:
            return None
        said = self._reading.statements(key)[0]
        if any(one.level not in {said.level} & {"", *ZEROS} for one in self._reading.statements(key)):
            self._reading.doubt(said.place, "does not make clear what the depth counts from", "columns")
        return Depths(values, Place("md" if said.about == "md" else "", ZEROS.get(said.level, "")), "")

    def _stated_source(self) -> Depths:
        depth = self._stated("source_depth")
        elevation = self._reading.lengths_by_row("source_elevation", self.lengths.unit_of_comments)
        if elevation is not None:
            return Depths((0 if depth is None else depth.values) - elevation, Place("tvd", "sea_level"), "")
        if depth is None:
            message = "the picks give no source depth, so the sources were put at depth 0: add `source_depth_m`"
            self._reading.notes.append(Note("picks", message, warning=True))
            return Depths(np.zeros(len(self._reading.table.rows)), Place("", ""), "")
        return depth


def _is_a_depth(column: Column) -> bool:
    """Tell whether a column may be a source's or a receiver's depth, as the rig's height or the sea's depth is not."""
    heading = column.heading
    if heading.says(*TIMES, *TIME_UNITS, "offset", "distance", "wellhead", "other", "rate"):
        return False
    is_of_a_level = heading.level not in ("", "sea_level") and not heading.says("source", "receiver", "md", "tvd")
    is_of_a_level &= heading.says("elevation") or heading.meanings[0:1] != ("depth",)
    return (heading.says(*DEPTHS) or depth_kind(column.label) is not None) and not is_of_a_level


def _axis(column: Column) -> str:
    """Return "tvd", "md" or "elevation" if the heading has that word, and else nothing."""
    return next(filter(column.heading.says, ("tvd", "md", "elevation")), "")
