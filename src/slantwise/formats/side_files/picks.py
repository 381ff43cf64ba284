"""Direct P times of an offset VSP, a walkaway or a crosswell survey, as their file gives them."""

import math
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.notes import Note, name_lines
from slantwise.formats.numbers import to_number
from slantwise.formats.tabular.headings import DepthKind, depth_kind, has, is_time, length_in, words, zero_in
from slantwise.formats.tabular.side_table import Column, Table, read_table
from slantwise.physics.medium import Array
from slantwise.units import Unit

_SOURCE = "sources?|src|sou|shots?|shotpoint|sp|gun|tx"
_RECEIVER = "receivers?|rcvr?|recv?|geophones?|geo|sensor|tool|rx"
_PLACE = r"x|y|z|depth|dep|elev\w*|md|tvd(ss)?"
_PICK = "first ?(break|arrival)s?|fb[tp]?|tfb|t ?obs|tp|arrival|picks?|picked|t"
_NO_PICK = (
    r"vert\w*|corr\w*|twt\w*|(two|2) way|statics?|shift|delay|uphole|error|err|uncert\w*|resid\w*|sigma|std|"
    r"model\w*|calc\w*|pred\w*|synth\w*|shear|s wave|ts|s[hv]|refl\w*|no|num\w*|id|quality|amp\w*|interval|gps|utc"
)
_HEADINGS = "source_depth_m, receiver_depth_m, offset_m and time_s"
_LONGEST_OFFSET_M = 100_000.0


class Depths(NamedTuple):
    """In metres and positive down, so that an elevation is a depth from sea level."""

    values: Array
    kind: DepthKind
    label: str


class Picks(NamedTuple):
    """`time` is as written. `place` has the horizontal coordinates of each source, or its signed offset."""

    source: Depths
    receiver: Depths
    offset: Array
    place: Array
    time: Array
    time_unit: str | None
    line: Array
    sha256: str


def read_picks(path: Path, well_names: list[str], log_unit: Unit, forced_unit: Unit | None, notes: list[Note]) -> Picks:
    table = read_table(path, well_names, notes, topic="pick|break|arrival|walk|vsp")
    if not table.headed:
        raise InputError(f"the columns are not known. Head them {_HEADINGS}.")
    reader = _Reader(table, log_unit, forced_unit, notes)
    column = reader.time_column()
    time = table.numbers(column)
    source, receiver = reader.depths()
    offset, place = reader.offsets()
    line = np.array([row.line for row in table.rows])
    placed = np.isfinite([source.values, receiver.values, offset]).all(axis=0)
    wanted = _of_p_waves(table)
    for skipped, why, warning in (
        (~wanted, "not a direct P wave", False),
        (wanted & ~(time > 0), "no time above zero", False),
        (wanted & (time > 0) & ~placed, "a depth or the offset is missing", True),
    ):
        if skipped.any():
            notes.append(Note("picks", f"{name_lines(line[skipped])} of {path.name}: {why}, skipped", warning=warning))
    kept = wanted & placed & (time > 0)
    if not kept.any():
        raise InputError("no row has both a place and a time. Check that it is the right file.")
    if offset[kept].max() > _LONGEST_OFFSET_M:
        raise InputError(
            f"line {line[kept][offset[kept].argmax()]}: the offset comes to {offset[kept].max():,.0f} m. Give an "
            "offset column, or the receivers' x and y in the same coordinates as the sources'."
        )
    if reader.borrowed:
        message = f"{path.name} gives no unit for {', '.join(reader.borrowed)}: {reader.usual_unit.name} was taken"
        notes.append(Note("picks", f"{message}. `picks_unit` in the well sheet settles it"))
    source, receiver = (depths._replace(values=depths.values[kept]) for depths in (source, receiver))
    times = time[kept], table.time_unit(column)
    return Picks(source, receiver, offset[kept], place[:, kept], *times, line[kept], table.sha256)


def _of_p_waves(table: Table) -> Array:
    column = table.find("phase|wave(_?type)?|event")
    if column is None or table.is_numeric(column):
        return np.ones(len(table.rows), dtype=bool)
    return np.array(
        [
            not cell or (has(cell, "q?p|pg|direct|fb|first") and not has(cell, "q?s[hv]?|refl\\w*|up\\w*"))
            for cell in table.cells(column)
        ]
    )


def _spelled_out(label: str, has_ry: bool) -> str:
    """A heading with "source" and "receiver" as words of their own: SX, zr and RecDepth have them run in."""
    text = words(label)
    for name, pattern, letters in (("source", _SOURCE, "s"), ("receiver", _RECEIVER, "rg")):
        alone = pattern.replace("|rx", "") if has_ry else pattern
        text = re.sub(rf"\b(?:{alone})\b", name, text)
        text = re.sub(rf"^(?:{pattern}|[{letters}]) ?({_PLACE})\b", rf"{name} \1", text)
        text = re.sub(rf"^([xyz]) ?(?:{pattern}|[{letters}])\b", rf"{name} \1", text)
    return text


class _Reader:
    def __init__(self, table: Table, log_unit: Unit, forced_unit: Unit | None, notes: list[Note]) -> None:
        self._table, self._forced, self._notes = table, forced_unit, notes
        has_ry = any(has(column.label, "ry") for column in table.columns)
        self._titles = {c: _spelled_out(c.label, has_ry) for c in table.columns if table.is_numeric(c)}
        stated = {unit for title in self._titles.values() if (unit := length_in(title)) and unit.name in ("m", "ft")}
        self.usual_unit = (stated.pop() if len(stated) == 1 else None) or log_unit
        self.borrowed: list[str] = []

    def time_column(self) -> Column:
        times = [c for c, title in self._titles.items() if is_time(c.label) or has(title, _PICK)]
        times = [column for column in times if not length_in(column.label)]
        picked = [column for column in times if not has(column.label, _NO_PICK)]
        for pattern in ("obs\\w*|measured|raw|slant|p", _PICK, "times?|s|ms"):
            picked = [column for column in picked if has(column.label, pattern)] or picked
        if len(picked) == 1:
            return picked[0]
        found = " and ".join(f"'{column.label}'" for column in picked or times)
        fault = "could each be the pick" if picked else "is not a one-way time along the slanted path"
        fault = f"{found} {fault}" if found else "no column holds a time"
        raise InputError(f"{fault}. Head the picked direct P time `time_s` or `time_ms`, and remove other times.")

    def depths(self) -> tuple[Depths, Depths]:
        kinds = {column: kind for column, title in self._titles.items() if (kind := depth_kind(title))}
        kinds = {
            c: kind for c, kind in kinds.items() if not has(c.label, "offset|distance|well ?head|bed|floor|kb elev\\w*")
        }
        sources = [column for column in kinds if has(self._titles[column], "source")]
        order = ["tvd", "md", "", "elevation"]  # with no survey, only the file's own vertical depth is right
        receivers = sorted(
            (column for column in kinds if column not in sources),
            key=lambda c: (order.index(kinds[c].axis), kinds[c].zero in ("sea_level", "ground")),
        )
        receivers = [column for column in receivers if has(self._titles[column], "receiver")] or receivers
        if not receivers:
            raise InputError(f"no column holds the receivers' depths. The headings wanted are {_HEADINGS}.")
        receiver = self._lengths(receivers[0])
        upward = bool(np.nanmedian(receiver) < 0)

        def down(column: Column) -> Depths:
            values, kind = self._lengths(column), kinds[column]
            if kind.axis == "elevation" and (upward or not has(self._titles[column], "z")):
                return Depths(-values, DepthKind("tvd", "sea_level"), column.label)
            if kind.axis == "elevation":  # a z that grows downward
                kind = DepthKind("tvd", zero_in(column.label))
            flipped = upward and np.nanmedian(values) < 0 and kind == kinds[receivers[0]]
            zero = kind.zero or zero_in(self._table.stated("(depth_|seismic_)?(reference_)?(datum|reference)"))
            return Depths(-values if flipped else values, kind._replace(zero=zero), column.label)

        if not sources:
            return self._stated_source(), down(receivers[0])
        source = down(min(sources, key=lambda column: ["tvd", "elevation", "", "md"].index(kinds[column].axis)))
        holes = [column for column in sources if kinds[column].axis == "" and column.label != source.label]
        if holes and has(source.label, "s?elev\\w*"):  # the ground's elevation, and the shot's depth under it
            source = source._replace(values=source.values + self._lengths(holes[0]))
        return source, down(receivers[0])

    def offsets(self) -> tuple[Array, Array]:
        column = self._column(
            r"offsets?|offs?|(horizontal|lateral) (distance|dist|separation)", but="[xy]|east|north|azi\\w*"
        )
        source, receiver = self._coordinates("source"), self._coordinates("receiver")
        if source is not None and (receiver is not None or column is None):
            origin = self._wellhead()[: len(source)] if receiver is None else receiver
            if len(origin) != len(source):
                raise InputError("one of source and receiver has a y and the other has none. Give both, or neither.")
            return np.sqrt(((source - origin) ** 2).sum(axis=0)), source
        column = column or self._column("x", but="receiver")
        signed = self._lengths(column) if column else self._stated("(source_|shot_)?offset|well_(separation|spacing)")
        if signed is None:
            raise InputError(
                f"no column holds the offset, or the sources' x and y. The headings wanted are {_HEADINGS}."
            )
        return abs(signed), signed[None] if source is None else source

    def _column(self, *patterns: str, but: str = "$^") -> Column | None:
        fitting = (
            c for c, title in self._titles.items() if all(has(title, p) for p in patterns) and not has(title, but)
        )
        return next(fitting, None)

    def _coordinates(self, end: str) -> Array | None:
        owner = "source|offset" if end == "source" else end
        other = "receiver" if end == "source" else "source"
        x, y = (self._column(owner, axis, but=other) for axis in ("x|east\\w*", "y|north\\w*"))
        if end == "source" and not (x or y) and self._column("y|northing", but=other):
            x, y = (self._column(axis, but=other) for axis in ("x|easting", "y|northing"))
        return np.array([self._lengths(column) for column in (x, y) if column]) if x else None

    def _wellhead(self) -> Array:
        stated = [self._stated(rf"well_?(head_?)?({axis})(_coord\w*)?") for axis in ("x|easting", "y|northing")]
        return np.array([np.zeros(len(self._table.rows)) if values is None else values for values in stated])

    def _stated_source(self) -> Depths:
        depth = self._stated("(source|shot|gun)_depth")
        if depth is None:
            message = "the picks give no source depth, so the sources were put at depth 0: add `source_depth_m`"
            self._notes.append(Note("picks", message, warning=True))
        return Depths(np.zeros(len(self._table.rows)) if depth is None else depth, DepthKind("", ""), "")

    def _stated(self, key: str) -> Array | None:
        """A length that a line above the table gives for all rows, such as "Source depth: 6 m"."""
        for suffix in ("", "_m", "_ft"):
            text = self._table.stated(f"({key}){suffix}")
            number = re.match(r"-?[\d.,]*\d", text)
            if number and not math.isnan(value := to_number(number[0], "." if "." in number[0] else None)):
                unit = length_in(f"{text[number.end() :]} {suffix}") or self._forced or self.usual_unit
                return np.full(len(self._table.rows), unit.to_si(value))
        return None

    def _lengths(self, column: Column) -> Array:
        unit = self._forced or self._table.length_unit(column)
        if unit is None and f"'{column.label}'" not in self.borrowed:
            self.borrowed.append(f"'{column.label}'")
        return (unit or self.usual_unit).to_si(self._table.numbers(column))
