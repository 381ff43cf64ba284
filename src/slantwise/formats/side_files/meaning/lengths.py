"""Settles the unit of a table's lengths, and what each of its depths counts from."""

import math
from typing import NamedTuple

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.side_files.meaning.reading import Reading, metres
from slantwise.formats.tabular.headings import LENGTH_UNITS, LEVELS, ZEROS, Axis, Zero, length_in
from slantwise.formats.tabular.remarks import Statement
from slantwise.formats.tabular.table import Column
from slantwise.physics.medium import Array
from slantwise.units import Unit, find_unit

# The meanings that the words of a depth's heading may have.
DEPTH_WORDS = ("depth", "md", "tvd", "elevation", "measured", "vertical", "source", "receiver", "p", *LENGTH_UNITS)
DEPTH_WORDS_WITH_LEVEL = (*DEPTH_WORDS, *LEVELS, "below", "above", "from", "relative", "reference", "corrected")
_DECLARED: dict[str, tuple[Axis, str]] = {"md": ("md", "rig"), "tvd": ("tvd", "rig"), "tvdss": ("tvd", "sea_level")}
_DECLARED |= {"sea_floor": ("tvd", "sea_floor"), "ground": ("tvd", "ground"), "srd": ("tvd", "srd")}
_SAME_HEIGHT_M = 1.0  # headers round heights
_DATUM_BELOW_RIG_M = 100.0  # a seismic datum that is deeper lies underground, where no source is
# A level's name, or its height above sea level in metres.
Level = str | float
_ZERO_WORDS = {"rig": "the log's zero", "sea_level": "sea level", "ground": "the ground", "srd": "the seismic datum"}
_AXIS_WORDS = {"md": "measured depth", "tvd": "vertical depth", "elevation": "elevation", "": "depth"}


class Place(NamedTuple):
    """The kind of a column of depths, and what it counts from. Either is empty if nothing says.

    The `zero` "srd" is a seismic datum of unknown height. A datum of known height is "sea_level" and `datum_m`.
    """

    axis: Axis
    zero: Zero
    datum_m: float = 0.0

    def __str__(self) -> str:
        zero = f"a datum {self.datum_m:g} m above sea level" if self.datum_m else _ZERO_WORDS.get(self.zero)
        return f"{_AXIS_WORDS[self.axis]} from {zero}" if zero else _AXIS_WORDS[self.axis]


class Lengths:
    """`depths` are the table's used columns of depth. `usual` is the unit of those that state none.

    The well sheet's kind of depth speaks of the one of `stated_for` that is most like it.
    """

    def __init__(self, reading: Reading, depths: list[Column], usual: Unit, stated_for: list[Column]) -> None:
        self.reading, self.depths, self.usual = reading, depths, usual
        self._stated = {column: role for role in ("md", "tvd", "tvdss") if (column := reading.named(role))}
        self.stated_column, self.without_unit = None, list[Column]()
        if (depth := reading.declared.depth) and stated_for:
            self.stated_column = reading.named("depth") or max(stated_for, key=lambda c: _likeness(c, depth))
            self._stated.setdefault(self.stated_column, depth)

    def unit(self, column: Column, quantity: str = "") -> Unit | None:
        """Find a column's unit in the sheet, its cells, its heading, the comments, or else beside it.

        `quantity` is "offset" or "coordinates" for a column that is no depth.
        """
        reading, own = self.reading, self._own_unit(column)
        if reading.declared.unit:
            return reading.declared.unit
        axis = self._axis(column)
        specific = [quantity] if quantity else [axis] if axis else ["md", "tvd"]
        beside = {unit for other in self.depths if (unit := self._own_unit(other))}
        said = self._said("unit", column, *specific) or self._said("unit", column, "depth")
        if own:
            unmet = [one for one in said if find_unit(str(one.value)) not in beside and not quantity]
            reading.one_value(unmet, "unit", own.name)
        elif said := said or self._said("unit", column, ""):
            own = find_unit(reading.one_value(said, "unit"))
        fallback = beside.pop() if len(beside) == 1 else None
        headed = self._own_unit(column)
        reading.doubt_comments("unit", [*specific, "depth"], bool(headed), [(headed or fallback or self.usual).name])
        return own or fallback

    def metres(self, column: Column, quantity: str = "") -> Array:
        return (self.unit(column, quantity) or self.usual).to_si(self.reading.table.numbers(column))

    @property
    def unit_of_comments(self) -> Unit:
        """The unit of a length that a comment gives without one."""
        return next(filter(None, map(self.unit, self.depths)), self.usual)

    def place(self, column: Column) -> Place:
        """Check a depth's heading, and settle whether it is measured or vertical and what it counts from."""
        reading, axis = self.reading, self._axis(column)
        level: Level = _own_level(column)
        topics = ["depth"] if self._own_unit(column) else ["depth", "unit"]
        reading.check_heading(column, depth_words(column), *topics)
        if stated := self._stated.get(column):
            own_axis, (axis, level) = axis, _DECLARED[stated]
            axis = own_axis if own_axis == "elevation" and level == "sea_level" else axis
            return self._resolved("md" if own_axis == "md" and stated not in ("tvd", "tvdss") else axis, level)
        self._doubt_downward_z(column)
        peers = [other for other in self.depths if _owner(other) == _owner(column)]
        # What is said of MD or TVD is said of a bare depth too, unless another column is headed so.
        axes = [axis] if axis else [one for one in ("md", "tvd") if one not in map(self._axis, peers)]
        levels = {_own_level(other) for other in peers} - {""}
        taken = {_own_level(other) or "rig" for other in (self.depths if level else peers)}
        reading.doubt_comments("depth", [*axes, "depth"], bool(level), taken)
        specific = self._said("zero", column, *axes) if axes else []
        if not axis and axes:
            stated_axes = {one.about for one in specific + self._said("axis", column, *axes)}
            axis = "md" if stated_axes == {"md"} else "tvd" if stated_axes == {"tvd"} else ""
        # A comment that another column's heading bears out is a legend to that column.
        general = self._said("zero", column, "depth", "all") or self._said("zero", column, "")
        specific, general = ([s for s in said if s.value not in levels] for said in (specific, general))
        if level in ZEROS or (axis == "md" and not specific):
            self._doubt_overruled(column, specific or general)
        elif level in ("", "datum"):
            found = self._by_comments(column, specific or general, axis)
            level = "srd" if level and found in ("", "datum") else found
        return self._resolved(axis, level)

    def level(self, said: list[Statement], topic: str) -> Level:
        """Return the level that comments give: "", "datum" or "srd" only if they name no other."""
        name = self.reading.one_value([one for one in said if one.value in ZEROS], topic)
        numbered = [one for one in said if isinstance(one.value, float)]
        heights = [metres(one, self.unit_of_comments) for one in numbered]
        for one, height in zip(numbered, heights, strict=True):
            if abs(height - (0 if name == "sea_level" else heights[0])) > _SAME_HEIGHT_M:
                self.reading.doubt(one.place, "puts the datum elsewhere than another line does", topic)
        if heights and name != "sea_level" and (name, topic) != ("rig", "depth"):
            return heights[0]
        vague = {one.value for one in said}
        return name or next((level for level in ("srd", "datum") if level in vague), "")

    def seismic_datum(self) -> Level:
        """Return the seismic datum by the well sheet or the comments, or "" if neither gives it."""
        reading, stated = self.reading, self.reading.declared.srd_m
        said = reading.statements("zero", "srd") or reading.statements("zero", "time")
        level = self.level(said or reading.statements("zero", "", "all"), "time_zero")
        if not said and reading.declared.ground_m < 0 and self._is_the_rig(level):  # at sea, only depths count from it
            level = ""
        level = "" if level in ("srd", "datum") else 0.0 if level == "sea_level" else level
        if stated is not None and said and isinstance(level, float) and abs(level - stated) > _SAME_HEIGHT_M:
            reading.warn(f"{said[0].place} was overruled by `srd_m` in the well sheet, which is {stated:g} m")
        return level if stated is None else float(stated)

    def describe(self, column: Column, meaning: str, quantity: str = "") -> None:
        """Record for `inspect` what a column of lengths was taken as, and in which unit."""
        if (unit := self.unit(column, quantity)) is None:
            self.without_unit.append(column)
        self.reading.record(column, f"{meaning}, in {unit.name if unit else f'{self.usual.name} (assumed)'}")

    def known_place(self, column: Column) -> Place:
        """Return what `place` does, but refuse a column that counts from a datum of unknown height."""
        if (place := self.place(column)).zero == "srd":
            raise InputError(
                f"{self.reading.heading_place}: {column.title} counts from a datum whose height is not stated. "
                f"Give `srd_m`, or `{self.reading.declared.cure('depth')}`, in the well sheet."
            )
        return place

    def _said(self, key: str, column: Column, *about: str) -> list[Statement]:
        """List the statements on these quantities, without those on another owner's."""
        return [one for one in self.reading.statements(key, *about) if one.owner in ("", _owner(column))]

    def _axis(self, column: Column) -> Axis:
        is_along = self.reading.declared.kind == "survey" and column == self.depths[0]
        return "md" if is_along else column.heading.axis

    def _is_the_rig(self, level: Level) -> bool:
        return level == "rig" or (
            isinstance(level, float) and abs(level - self.reading.declared.rig_m) < _SAME_HEIGHT_M
        )

    def _doubt_downward_z(self, column: Column) -> None:
        """Doubt a lone Z that is a depth and no elevation, since it may as well count from the rig."""
        if self.depths == [column] and "z" in column.heading.texts and not column.heading.level:
            values = self.reading.table.numbers(column)
            if values[-1] > values[0] > 0 and self.reading.declared.kind != "picks":
                self.reading.doubt_column(column, "grows downward, and was taken as depth below sea level", "depth")

    def _doubt_overruled(self, column: Column, said: list[Statement]) -> None:
        """Doubt the comments that give another datum than the headings do, if no other column takes them."""
        if any(self._axis(other) != "md" and not _own_level(other) for other in self.depths):
            return
        headed = {_own_level(other) or "rig" for other in self.depths}
        for statement in said:
            if statement.about in ("", "all") and (self.reading.declared.kind == "checkshots" or _own_level(column)):
                continue  # the times or the elevations may count from it
            if statement.value in ZEROS.keys() - headed:
                self.reading.doubt(statement.place, f"was overruled by the heading {column.title}", "depth")
            elif isinstance(statement.value, float) and not _own_level(column):
                self._check_height(statement, self.reading.declared.rig_m)

    def _by_comments(self, column: Column, said: list[Statement], axis: Axis) -> Level:
        """Take the level that comments give a column. Doubt one that may be the times' datum, or has no height."""
        reading, kind = self.reading, self.reading.declared.kind
        may_be_srd = kind == "picks" or (kind == "checkshots" and len(self.depths) == 1)
        if not said and may_be_srd and not _own_level(column) and (said := reading.statements("zero", "srd")):
            if self._is_the_rig(level := self.level(said, "depth")):
                return ""
            if not self._counts_from_srd(level):
                reading.doubt(said[0].place, f"was not taken as the datum of {column.title}", "depth")
                return ""
        level = self.level(said, "depth")
        if _own_level(column) or level in ("", "rig"):
            return level
        if axis == "md" and isinstance(level, float) and level:
            self._check_height(next(one for one in said if isinstance(one.value, float)), reading.declared.rig_m)
            return "rig"
        another_places_it = kind == "checkshots" and axis != "md" and len(self.depths) > 1
        if level in ("srd", "datum") and self.seismic_datum() == "" and not another_places_it:
            reading.doubt(said[0].place, "was not used, since the datum's height is not stated", "depth")
            return ""
        if said[0].about != "srd" and self._is_the_rig(level):
            return "rig"
        if all(one.about in ("", "srd") for one in said):
            reading.doubt(said[0].place, f"was taken as the datum of {column.title}", "depth")
        return "srd" if level == "datum" else level

    def _counts_from_srd(self, level: Level) -> bool:
        """Tell whether bare depths more likely count from a seismic datum than from the rig floor.

        Checkshots need that datum for their times. Picks have no other use for it, but their sources must lie near it.
        """
        declared = self.reading.declared
        if declared.kind != "picks" or self.depths[0].label == "receiver_depth_m":  # our own heading
            return False
        below_rig = declared.rig_m - (0.0 if level == "sea_level" else math.nan if isinstance(level, str) else level)
        sources = [column for column in self.depths[1:] if not (column.heading.axis or _own_level(column))]
        if math.isnan(below_rig):
            return isinstance(level, str)
        source = np.nanmedian(self.metres(sources[0])) if sources else 0.0
        return bool(0 <= below_rig <= _DATUM_BELOW_RIG_M and source < below_rig / 2)

    def _resolved(self, axis: Axis, level: Level) -> Place:
        if level == "srd" and (level := self.seismic_datum()) == "":
            return Place(axis, "srd")
        declared = self.reading.declared
        for said in self.reading.statements("height"):
            if said.about == "rig" and level in ("rig", ""):
                self._check_height(said, declared.rig_m)
            elif said.about == "ground" and level in ("ground", "sea_floor"):
                self._check_height(said, declared.ground_m)
                if math.isnan(declared.ground_m) and axis != "md":
                    level = metres(said, self.unit_of_comments)
        if isinstance(level, str) or level == 0:
            zero = ZEROS.get(level, "") if isinstance(level, str) else "sea_level"
            return Place(axis or ("tvd" if zero == "sea_level" else ""), zero)
        return Place(axis, "sea_level", level)

    def _check_height(self, said: Statement, known: float) -> None:
        """Compare the height of the depths' zero in the file with the well's. They would be off by the difference."""
        if abs(metres(said, self.unit_of_comments) - known) > _SAME_HEIGHT_M:
            self.reading.doubt(
                said.place, f"was not used: the well has that level {known:.1f} m above the sea", "depth"
            )

    def _own_unit(self, column: Column) -> Unit | None:
        unit = self.reading.table.length_unit(column)
        if unit and length_in(column.label) not in (None, unit):
            self.reading.doubt_column(column, f"has cells in {unit.name}, and was read so", "unit")
        return unit


def depth_words(column: Column) -> tuple[str, ...]:
    """List the meanings that this depth's heading may have. "Below" and "from" must lead to a level."""
    heading = column.heading
    if heading.level:
        return tuple(one for one in DEPTH_WORDS_WITH_LEVEL if one != "above" or heading.level == "sea_level")
    return DEPTH_WORDS if heading.says("unknown", "source") else (*DEPTH_WORDS, "from")


def _own_level(column: Column) -> str:
    return column.heading.level or ("sea_level" if column.heading.axis == "elevation" else "")


def _owner(column: Column) -> str:
    return "source" if column.heading.says("source") else "receiver"


def _likeness(column: Column, depth: str) -> tuple[bool, ...]:
    (axis, level), own_axis, own_level = _DECLARED[depth], column.heading.axis, _own_level(column)
    same_axis = axis == own_axis or (own_axis, axis) == ("elevation", "tvd")
    return same_axis and level == (own_level or "rig"), level == own_level, not (own_axis or own_level), same_axis
