"""Settles the unit of a table's lengths, and what each of its depths counts from."""

import math
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.side_files.meaning.reading import Reading, Said
from slantwise.formats.tabular.headings import Axis, DepthKind, Zero, length_in
from slantwise.formats.tabular.table import Column
from slantwise.formats.tabular.vocabulary import heading_tokens, tags_of, values_of
from slantwise.physics.medium import Array
from slantwise.units import Unit, find_unit

# The tags that a depth's heading may have.
DEPTH_TAGS = "DMVZL@bauUcrSRP"
_DECLARED: dict[str, tuple[Axis, str]] = {"md": ("md", "rig"), "tvd": ("tvd", "rig"), "tvdss": ("tvd", "sea_level")}
_DECLARED |= {"sea_floor": ("tvd", "sea_floor"), "ground": ("tvd", "ground"), "srd": ("tvd", "srd")}
ZEROS: dict[str, Zero] = {"rig": "rig", "sea_level": "sea_level", "ground": "ground", "sea_floor": "ground", "": ""}
_LEVEL_WORDS = {"rig": "the log's zero", "sea_level": "sea level", "ground": "the ground or sea floor"}
_AXIS_WORDS = {"md": "measured depth", "tvd": "vertical depth", "elevation": "elevation", "": "depth"}
# Headers round heights, and two records of one depth may differ by a few metres.
_SAME_HEIGHT_M, _WRONG_HEIGHT_M = 1.0, 5.0
_DATUM_BELOW_RIG_M = 100.0  # a seismic datum that is deeper lies underground, where no source is
# A level's name, or its height above sea level in metres.
Level = str | float


class Place(NamedTuple):
    """What a column of depths counts from. With `datum_m`, that is a level so high above the sea, not `kind.zero`.

    `unknown_srd` is true for depths below a seismic datum whose height nothing gives.
    """

    kind: DepthKind
    datum_m: float | None = None
    unknown_srd: bool = False


class Lengths:
    """`depths` are the table's used columns of depth. `usual` is the unit of those that state none.

    The well sheet's kind of depth speaks of the one of `stated_for` that is most like it.
    """

    def __init__(self, reading: Reading, depths: list[Column], usual: Unit, stated_for: list[Column]) -> None:
        self.reading, self.depths, self.usual = reading, depths, usual
        self._stated = {column: role for role in ("md", "tvd", "tvdss") if (column := reading.named(role))}
        self.stated_column = None
        if (depth := reading.declared.depth) and stated_for:
            self.stated_column = reading.named("depth") or max(stated_for, key=lambda c: _likeness(c, depth))
            self._stated.setdefault(self.stated_column, depth)

    def unit(self, column: Column, subject: str = "") -> Unit | None:
        """Find a column's unit in the sheet, its cells, its heading, the remarks, or else beside it."""
        reading, subject = self.reading, subject or self._letters(column)
        if reading.declared.unit:
            return reading.declared.unit
        own = self._own_unit(column)
        reading.check_remarks("unit", lambda of: not set(of) & set("DMVZOE") or _speaks_of(of, subject), bool(own))
        for letters in (subject.replace("D", ""), "D", "" if own else "F"):
            said = reading.statements("unit", lambda of: _same_owner(of, subject))
            said = [one for one in said if set(one.statement.subject or "F") & set(letters)]
            if own and (column not in self.depths or not self._contradict(said, self._own_unit_name)):
                continue
            if said:
                return find_unit(reading.one_value(said, "unit", own.name if own else ""))
        beside = {unit for other in self.depths if (unit := self._own_unit(other))}
        if not (own or (beside and column in self.depths)):
            reading.warn_of_unknown_prose("unit")
        return own or (beside.pop() if len(beside) == 1 else None)

    def metres(self, column: Column, subject: str = "") -> Array:
        return (self.unit(column, subject) or self.usual).to_si(self.reading.table.numbers(column))

    def check_heading(self, column: Column, forgiven: Iterable[str] = ()) -> None:
        """Refuse a depth's heading with a word that is not understood."""
        topics = ["depth"] + ["unit"] * (self._own_unit(column) is None)
        self.reading.check_heading(column, odd_depth_words(self.reading, column, forgiven), *topics)

    def place(self, column: Column, owner: str = "") -> Place:
        """Settle whether a depth is measured or vertical, and what it counts from. `owner` is "S", "R" or empty."""
        axis, level = _own_place(column)
        if stated := self._stated.get(column):
            own_axis, (axis, level) = axis, _DECLARED[stated]
            axis = own_axis if own_axis == "elevation" and level == "sea_level" else axis
            return self._resolved("md" if own_axis == "md" and stated not in ("tvd", "tvdss") else axis, level)

        def applies(of: str) -> bool:
            return _same_owner(of, owner) and self._is_meant(of, column)

        self.reading.check_remarks("depth", lambda of: applies(of) or of in ("", "srd"), bool(level))
        said = self.reading.statements("zero", applies)
        named = [one for one in said if one.statement.value in ZEROS.keys() - {""}]
        if level in ZEROS.keys() - {""} and self._contradict(named, lambda other: _own_place(other)[1]):
            self.reading.one_value(named, "depth", level)
        if not axis and len(axes := {tag for one in said for tag in one.statement.subject if tag in "MV"}) == 1:
            axis = "md" if axes == {"M"} else "tvd"
        if level not in ("", "datum"):
            return self._resolved(axis, level)
        found = self.level(said, "depth")
        if found in ("", "datum") and (level or found):
            found = self.level(self._said_of(""), "depth") or "srd" if self._said_of("") else "srd"
        return self._resolved(axis, self._by_remark(column, axis, found, said) if not level else found)

    def level(self, said: list[Said], topic: str) -> Level:
        """Return the level that statements agree on: "", "datum" or "srd" only if they name no other."""
        named = [one for one in said if one.statement.value in ZEROS.keys() - {""}]
        numbered = [one for one in said if isinstance(one.statement.value, float)]
        name = self.reading.one_value(named, topic)
        heights = [self.reading.metres(one.statement, self.unit_of_remarks) for one in numbered]
        heights += [0.0] * (name == "sea_level")
        if heights and max(heights) - min(heights) > _SAME_HEIGHT_M:
            fault = f"this puts the datum {heights[0]:g} m above sea level, and another line puts it elsewhere"
            self.reading.doubt(numbered[0].place, fault, [topic])
        if heights and name == "rig" and topic == "depth":
            self._check_height(numbered[0].place, heights[0], self.reading.declared.rig_m, "the rig floor")
        elif heights and name != "sea_level":
            return heights[0]
        vague = {one.statement.value for one in said}
        return name or next((level for level in ("srd", "datum") if level in vague), "")

    def seismic_datum(self) -> Level:
        """Return the seismic datum by the well sheet or the remarks, or "" if neither gives it."""
        said = self._said_of("srd") or self._said_of("T") or self._said_of("")
        level, stated = self.level(said, "time_zero"), self.reading.declared.srd_m
        level = "" if level in ("srd", "datum") else 0.0 if level == "sea_level" else level
        if stated is not None and isinstance(level, float) and abs(level - stated) > _SAME_HEIGHT_M:
            self.reading.warn(f"{said[0].place} was overruled by `srd_m` in the well sheet, which is {stated:g} m")
        return level if stated is None else float(stated)

    def describe(self, column: Column, place: Place, role: str = "") -> None:
        """Record for `inspect` what a column of depths was taken as."""
        level = _LEVEL_WORDS.get(place.kind.zero, "")
        if place.datum_m is not None or place.unknown_srd:
            level = "the seismic datum" if place.unknown_srd else f"a datum {place.datum_m:g} m above sea level"
        unit = self.unit(column)
        meaning = (
            f"{role}{_AXIS_WORDS[place.kind.axis]}{f' from {level}' * bool(level)}, in {(unit or self.usual).name}"
        )
        self.reading.record(column, meaning + " (assumed)" * (unit is None))

    def refuse_unknown_srd(self, column: Column, place: Place) -> None:
        if place.unknown_srd:
            raise InputError(
                f"{self.reading.heading_place}: {column.title} counts from a datum whose height is not stated. "
                f"Give `srd_m`, or `{self.reading.declared.cure('depth')}`, in the well sheet."
            )

    def _said_of(self, subject: str) -> list[Said]:
        return self.reading.statements("zero", lambda of: of == subject)

    def _by_remark(self, column: Column, axis: Axis, level: Level, said: list[Said]) -> Level:
        """Take the level that remarks give a column. Warn where they may speak of something else."""
        kind, cure = self.reading.declared.kind, self.reading.declared.cure("depth")
        is_alone = all(_own_place(other)[0] == "md" for other in self.depths) and kind != "checkshots"
        if level == "" and (axis != "md" or is_alone or kind == "picks"):
            may_be_srd = axis != "md" and (kind == "picks" or (kind == "checkshots" and len(self.depths) == 1))
            said = self._said_of("") or (self._said_of("srd") if may_be_srd else [])
            level = self.level(said, "depth")
            level = "" if level == "datum" else level
            if level not in ("", "rig") and said[0].statement.subject == "srd" and not self._counts_from_srd(level):
                self.reading.warn(f"{column.title} was not taken to count from {said[0].place}: set `{cure}`")
                return ""
            if level == "" and axis != "md" and kind != "survey":
                self.reading.warn_of_unknown_prose("depth")
        if axis == "md" and isinstance(level, float):
            self._check_height(said[0].place, level, self.reading.declared.rig_m, "the zero of measured depth")
            return "rig" if level else "sea_level"
        explicit = any(set(one.statement.subject) & set("M" if axis == "md" else "DMVF") for one in said)
        if level not in ("", "rig") and not explicit:
            self.reading.warn(f"{column.title} was taken to count from the datum of {said[0].place}: set `{cure}`")
        return level

    def _counts_from_srd(self, level: Level) -> bool:
        """Tell whether bare depths more likely count from a seismic datum than from the rig floor.

        Checkshots need that datum for their times. Picks have no other use for it, but their sources must lie near it.
        """
        declared = self.reading.declared
        if (
            declared.kind != "picks" or self.depths[0].label == "receiver_depth_m"
        ):  # our own heading, in the log's depths
            return False
        below_rig = declared.rig_m - (0.0 if level == "sea_level" else math.nan if isinstance(level, str) else level)
        sources = [c for c in self.depths[1:] if _own_place(c) == ("", "")]
        if math.isnan(below_rig):
            return isinstance(level, str)
        source = np.nanmedian(self.metres(sources[0])) if sources else 0.0
        return bool(0 <= below_rig <= _DATUM_BELOW_RIG_M and source < below_rig / 2)

    def _resolved(self, axis: Axis, level: Level) -> Place:
        if level == "srd" and (level := self.seismic_datum()) == "":
            return Place(DepthKind(axis, ""), unknown_srd=True)
        declared = self.reading.declared
        of_rig = level == "rig" or (level == "" and declared.kind != "survey")
        for place, _, said in self.reading.statements("height"):
            height = self.reading.metres(said, self.unit_of_remarks)
            if said.subject == "rig" and of_rig:
                self._check_height(place, height, declared.rig_m, "the rig floor")
            elif said.subject == "ground" and level in ("ground", "sea_floor"):
                self._check_height(place, height, declared.ground_m, "the ground or sea floor")
                level = level if not math.isnan(declared.ground_m) or axis == "md" else height
        if isinstance(level, str) or level == 0:
            zero = ZEROS[level] if isinstance(level, str) else "sea_level"
            return Place(DepthKind(axis or ("tvd" if zero == "sea_level" else ""), zero))
        return Place(DepthKind(axis, "sea_level"), level)

    def _check_height(self, place: str, stated: float, known: float, what: str) -> None:
        """Compare a height that the file states with the well's. Depths from it would be off by the difference."""
        fault = f"this puts {what} at {stated:.1f} m above sea level, and the well has {known:.1f} m"
        if abs(stated - known) > _SAME_HEIGHT_M:
            self.reading.doubt(place, fault, ["depth"], vouched=abs(stated - known) <= _WRONG_HEIGHT_M)

    @property
    def unit_of_remarks(self) -> Unit:
        """The unit of a length that a remark gives without one."""
        return next(filter(None, map(self.unit, self.depths)), self.usual)

    def _own_unit(self, column: Column) -> Unit | None:
        written = length_in(self.reading.table.suffix(column).replace("'", "ft"))
        headed = find_unit("".join(values_of(heading_tokens(column.label), "u")[:1]))
        if written and headed and written != headed:
            fault = f"{column.title} has cells in {written.name}"
            self.reading.doubt(self.reading.heading_place, fault, ["unit"])
        return written or headed

    def _own_unit_name(self, column: Column) -> str:
        return getattr(self._own_unit(column), "name", "")

    def _contradict(self, said: list[Said], own: Callable[[Column], str]) -> bool:
        """Tell whether a statement fits none of the depths, as each has another word in its heading."""
        return any(all(own(column) not in ("", one.statement.value) for column in self.depths) for one in said)

    def _letters(self, column: Column) -> str:
        return {"md": "DM", "tvd": "DV", "elevation": "DZ", "": "DMV"}[_own_place(column)[0]]

    def _is_meant(self, subject: str, column: Column) -> bool:
        """Tell whether a remark on where depths count from speaks of this column.

        One on depths at large speaks of MD only if there is no other depth. One on TVD or MD speaks of a bare
        depth if no column is headed so.
        """
        axis, axes = _own_place(column)[0], {_own_place(other)[0] for other in self.depths}
        spoken: set[str] = {name for tag, name in (("M", "md"), ("V", "tvd")) if tag in subject}
        if self.reading.declared.kind == "survey" and column == self.depths[0]:
            axis, axes = "md", axes - {""} | {"md"}
        if spoken:
            return axis in spoken or (not axis and bool(spoken - axes))
        general = bool(re.search("[DF]", subject))
        return general and (axis != "md" or axes == {"md"} or self.reading.declared.kind == "picks")


def odd_depth_words(reading: Reading, column: Column, forgiven: Iterable[str] = ()) -> list[str]:
    """List what is not understood in a depth's heading. Only from sea level may it count upward."""
    found = heading_tokens(column.label)
    allowed = DEPTH_TAGS if values_of(found, "L") == ["sea_level"] else DEPTH_TAGS.replace("a", "")
    odd = [token.text for token in found if token.tag == "b" and re.search("b[SW]", tags_of(found))]
    odd += [token.text for token in found if token.value == "corrected" and not re.search("[L@V]", tags_of(found))]
    return reading.unknown_words(column, allowed, forgiven) + odd


def _own_place(column: Column) -> tuple[Axis, str]:
    """Read the axis and the level that a heading states. The level is "datum" if it only says that."""
    found = heading_tokens(column.label)
    tags, levels = tags_of(found), values_of(found, "L")
    level = next((level for level in levels if level != "srd"), "srd" if levels else "datum" * ("@" in tags))
    if "V" in tags or "vertical" in values_of(found, "c"):
        return "tvd", level
    if "M" in tags or "measured" in values_of(found, "r"):
        return "md", level
    if "Z" in tags or "a" in tags:
        return "elevation", level or "sea_level"
    return "tvd" if level == "sea_level" else "", level


def _likeness(column: Column, depth: str) -> tuple[bool, ...]:
    (axis, level), (own_axis, own_level) = _DECLARED[depth], _own_place(column)
    same_axis = axis == own_axis or (own_axis, axis) == ("elevation", "tvd")
    return same_axis and level == (own_level or "rig"), level == own_level, not (own_axis or own_level), same_axis


def _same_owner(subject: str, owner: str) -> bool:
    """Tell whether a remark on sources' or receivers' depths, or on neither, speaks of this owner's."""
    owners = set(subject) & set("SR")
    return not owners or bool(owners & (set(owner) & set("SR") or {"R"}))


def _speaks_of(subject: str, letters: str) -> bool:
    own = set(subject) & set("MVZOE") or set(subject)
    return bool(own & set(letters))
