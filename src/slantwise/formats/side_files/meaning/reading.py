"""Holds what the well sheet, the headings and the comments say of one table, and the one warning of what is doubtful.

A cell of the sheet outranks a heading, and a heading outranks a comment.
"""

import math
import re
from collections.abc import Callable, Collection, Iterable
from itertools import islice
from pathlib import Path

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.notes import Note, name_lines
from slantwise.formats.side_files.meaning.declared import USUAL_COLUMNS, WORKSHEETS, Declared
from slantwise.formats.tabular.headings import LENGTH_UNITS, TIME_UNITS, ZEROS, read_heading
from slantwise.formats.tabular.remarks import Statement, read_remark
from slantwise.formats.tabular.side_table import find_column, read_table
from slantwise.formats.tabular.table import Column, Table
from slantwise.physics.medium import Array
from slantwise.units import Unit, find_unit

NO_BEARING = "no bearing on the numbers"
_UNUSED = "not used"
_MOST_QUOTED = 6
# What holds for a whole table, and so cannot start between its rows, with its topic.
_OF_ALL_ROWS = {"unit": "unit", "time_unit": "time", "angle_unit": "angle", "zero": "depth", "percent": "scale"}
_TOPIC_WORDS = {
    "depth": "what the depths count from",
    "unit": "the unit of length",
    "time": "the kind of time",
    "time_zero": "where time is zero",
    "offset": "where the source is",
    "angle": "the unit of the angles",
    "scale": "the scale of the values",
    "columns": "which columns to use",
}


class Reading:
    def __init__(self, table: Table, name: str, declared: Declared, notes: list[Note]) -> None:
        self.table, self.name, self.declared, self.notes = table, name, declared, notes
        declared.account.clear()
        for column in table.columns:
            self.record(column, "the wells' names" if column == table.well_column else _UNUSED)
        self._faults: dict[str, str] = {}
        self._topics: dict[str, None] = {}
        self._warning: Note | None = None
        self.said = self._read_lines() + self._read_columns_of_comments()

    @classmethod
    def of_file(cls, path: Path, well_names: list[str], declared: Declared, notes: list[Note]) -> "Reading":
        """Read one well's rows of a file."""
        table = read_table(path, well_names, notes, WORKSHEETS[declared.kind], declared.columns.get("well", ""))
        return cls(table, path.name, declared, notes)

    def record(self, column: Column, meaning: str) -> None:
        """Put down for `inspect` how a column was read."""
        self.declared.account[self._key(column)] = meaning

    def named(self, role: str) -> Column | None:
        """Return the column that the well sheet gives this role, if any."""
        if (wanted := self.declared.columns.get(role)) is None:
            return None
        titles = self._possible_heading() if not wanted.isdigit() else []
        labelled = [Column(c.index, title) for c, title in zip(self.table.columns, titles, strict=False)]
        index = find_column(labelled or self.table.columns, wanted).index
        return next(column for column in self.table.columns if column.index == index)

    def unnamed(self, columns: Iterable[Column]) -> list[Column]:
        """Keep the columns to which the well sheet gives no role."""
        taken = [self.named(role) for role in self.declared.columns]
        return [column for column in columns if column not in taken]

    @property
    def numeric(self) -> list[Column]:
        """The columns of numbers to which the well sheet gives no role."""
        return self.unnamed(filter(self.table.is_numeric, self.table.columns))

    def columns_error(self, fault: str = "", cure: str = "") -> InputError:
        """Make the error for a table that lacks a column. The `cure` in the file is by default the usual headings."""
        headings, roles = USUAL_COLUMNS[self.declared.kind]
        cure = cure or (f"Head the columns {headings}" if fault else f"Head them {headings}")
        example = "; ".join(f"{role}={position}" for position, role in enumerate(roles.split(), 1))
        return InputError(
            f"{self.heading_place}: {fault or 'the columns are not known'}. {cure}, "
            f"or name the columns in the well sheet's `{self.declared.kind}_columns`, as in `{example}`."
        )

    def note_skipped(self, rows: Array, why: str, kind: str, warning: bool = False) -> None:
        """Record that these rows, if any, were left out. `kind` is that of the note."""
        if rows.any():
            message = f"{name_lines(self.table.lines[rows])} of {self.name}: {why}, skipped"
            self.notes.append(Note(kind, message, warning=warning))

    @property
    def heading_place(self) -> str:
        return f"line {self.table.heading_line or self.table.rows[0].line}"

    def doubt(self, place: str, fault: str, *topics: str) -> None:
        """Add a line or a heading to the file's one warning, unless the sheet settles these topics."""
        if not (unsettled := [topic for topic in topics if not self.declared.settles(topic)]):
            return
        self._faults.setdefault(place, fault)
        self._topics |= dict.fromkeys(unsettled)
        faults = [f"{place} {fault}" for place, fault in islice(self._faults.items(), _MOST_QUOTED)]
        if len(self._faults) > _MOST_QUOTED:
            faults.append(f"and {len(self._faults) - _MOST_QUOTED:,} more")
        cures = ", and ".join(f"`{self.declared.cure(topic)}` settles {_TOPIC_WORDS[topic]}" for topic in self._topics)
        if self._warning in self.notes:
            self.notes.remove(self._warning)
        self._warning = Note("side_file", f"{self.name}: {'; '.join(faults)}. In the well sheet, {cures}", warning=True)
        self.notes.append(self._warning)

    def warn(self, message: str) -> None:
        """Warn that the well sheet has overruled the file."""
        note = Note("side_file", f"{self.name}: {message}", warning=True)
        if note.message not in [other.message for other in self.notes]:
            self.notes.append(note)

    def doubt_column(self, column: Column, fault: str, *topics: str) -> None:
        self.doubt(f"{self.heading_place}, {column.title}", fault, *topics)

    def doubt_comments(self, topic: str, about: Collection[str], own: bool, taken: Collection[str] = ()) -> None:
        """Quote the comments on this topic that were not understood, if they may be `about` the column at hand.

        Only a correction counts against a heading that has its `own` word on the topic. A comment is harmless if the
        level or unit that it names is among those `taken`.
        """
        for said in self.said:
            if said.value != topic or said.level in taken:
                continue
            if said.key == "correction":
                self.doubt(said.place, "was not applied (if it is still due, correct the file's values)", topic)
            elif said.key == "doubt" and not own and said.about in ("", *about):
                self.doubt(said.place, "was not fully understood", topic)

    def check_heading(self, column: Column, allowed: Collection[str], *topics: str) -> None:
        """Refuse a column in a unit that cannot be used. Doubt one with other words than have `allowed` meanings."""
        if column.heading.says("unusable") and not self.declared.settles(topics[-1]):
            raise InputError(
                f"{self.heading_place}: the unit of {column.title} is not known. Convert the values, or state "
                f"{_TOPIC_WORDS[topics[-1]]} by `{self.declared.cure(topics[-1])}` in the well sheet."
            )
        if (odd := odd_words(column, [*allowed, "unusable"])) and self.unnamed([column]):
            self.doubt_column(column, f"was read without '{' '.join(odd)}'", *topics)

    def understood(self, columns: list[Column], is_plain: Callable[[Column], bool]) -> list[Column]:
        """Keep the columns whose headings are plain, and doubt the others. Keep them all if none is plain."""
        plain = list(filter(is_plain, columns))
        for column in columns:
            if plain and column not in plain:
                self.doubt_column(column, "was not understood, and was not used", "columns")
        return plain or columns

    def note_unheaded(self) -> None:
        """Warn if columns are taken by position though the line above them may name them."""
        if titles := self._possible_heading():
            order = USUAL_COLUMNS[self.declared.kind][1].replace(" ", ", ")
            self.doubt(f"'{' '.join(titles)}'", f"may head the columns, which were taken as {order}", "columns")

    def doubt_unused(self, columns: Iterable[Column]) -> None:
        for column in columns:
            if self.declared.account[self._key(column)] == _UNUSED:
                self.doubt_column(column, "was not used, and may be an offset or a correction still due", "columns")

    def statements(self, key: str, *about: str) -> list[Statement]:
        """List what the comments say under this key, and about one of these quantities if any are given."""
        return [one for one in self.said if one.key == key and (not about or one.about in about)]

    def one_value(self, said: list[Statement], topic: str, own: str = "") -> str:
        """Return the heading's `own` word, or else the first comment's. Doubt the comments that say otherwise."""
        value = own or next((str(one.value) for one in said), "")
        for one in said:
            if one.value != value:
                self.doubt(one.place, f"was overruled by {'the heading' if own else said[0].place}", topic)
        return value

    def lengths_by_row(self, key: str, usual: Unit) -> Array | None:
        """Return, in metres for each row, a length that comments give. Each holds for the rows below it."""
        if not (said := self.statements(key)):
            return None
        lines, starts = self.table.lines, dict[int, float]()
        for statement in said:
            place, line = statement.place, statement.line
            value = float(statement.value) if key == "azimuth" else metres(statement, usual)
            row = int(np.searchsorted(lines, line)) if len(said) > 1 and line < lines[-1] else 0
            if abs(starts.setdefault(row, value) - value) > 0.5:
                self.doubt(place, f"gives a second {key.replace('_', ' ')} for the same rows", "offset")
            elif lines[0] < line < lines[-1] and line == said[0].line:
                self.doubt(place, "was taken to hold for the rows above it too", "offset")
        block = np.searchsorted(sorted(starts), np.arange(len(lines)), side="right") - 1
        return np.array([starts[row] for row in sorted(starts)])[np.maximum(block, 0)]

    def check_agreement(self, values: dict[Column, Array], role: str, tolerance: Array | float) -> None:
        """Refuse columns that could each have one role, unless they agree wherever both have a value."""
        first, *others = values
        for other in others:
            if (apart := abs(values[first] - values[other]) > tolerance).any():
                raise InputError(
                    f"line {self.table.lines[apart.argmax()]}: {first.title} and {other.title} could each be "
                    f"the {role.replace('_', ' ')}, and they disagree. Name the right one in the well sheet's "
                    f"`{self.declared.kind}_columns`, as in `{role}={first.index + 1}`."
                )
            self.record(other, f"not used; it agrees with {first.title}")

    def _key(self, column: Column) -> str:
        label = next(own.label for own in self.table.columns if own.index == column.index)
        return f"column {column.index + 1} '{label}'" if label else f"column {column.index + 1}"

    def _possible_heading(self) -> list[str]:
        """Return the words of the line above an unheaded table, if there is one for each column."""
        last = self.table.above[-1] if self.table.above and not self.table.headed else ""
        titles = re.findall(r"[^\s,;|(\[]+(?: ?[(\[][^)\]]*[)\]])?", last)
        is_prose = re.search(r"[:\d]", last) or read_heading(last).says("content", "top", "other") or read_remark(last)
        return titles if len(titles) == len(self.table.columns) and not is_prose else []

    def _read_lines(self) -> list[Statement]:
        table, shared, own, earlier = self.table, list[Statement](), list[Statement](), set[Statement]()
        mark = table.mark if any(re.search(r"\d,\d", remark.text) for remark in table.remarks) else None
        first, last = table.lines.min(), table.lines.max()
        for line, text, is_shared in table.remarks:
            quoted, statements = f"'{' '.join(text.split())[:100]}'", read_remark(text, mark)
            place = f"line {line} {quoted}" if line else quoted
            if line or statements:
                self.declared.account[place] = _in_words(statements) or NO_BEARING
            if first < line < last:
                statements = tuple(_between_rows(said, earlier) for said in statements)
            earlier.update(said for said in statements if said.key in _OF_ALL_ROWS)
            (shared if is_shared else own).extend(said._replace(place=place, line=line) for said in statements)
        # A well's own comment replaces one of the same kind that all the file's wells share.
        replaced = {one[:2] for one in own if one.line < first}
        return [one for one in shared if one[:2] not in replaced] + own

    def _read_columns_of_comments(self) -> list[Statement]:
        """Read a column such as "Depth unit", "Datum" or "Comment" as if its values stood in lines above."""
        found = []
        for column in self.unnamed(self.table.columns):
            if said := list(dict.fromkeys(self._statements_in(column))):
                if len({one.value for one in said if one.key == "unit"}) > 1:
                    raise InputError(f"{self.heading_place}: {column.title} gives several units. Convert them to one.")
                self.record(column, _in_words(said))
                found += [one._replace(place=f"{self.heading_place}, the column {column.title}") for one in said]
        return found

    def _statements_in(self, column: Column) -> list[Statement]:
        table, heading = self.table, column.heading
        cells = list(dict.fromkeys(table.filled(column)))[:50]
        if not cells:  # a comment beside the headings
            return list(read_remark(column.label)) if len(column.label.split()) > 3 else []
        if re.fullmatch("(comment|remark|note)s?|", column.key) and not table.is_numeric(column):
            said = [one for cell in cells for one in read_remark(cell, table.mark)]
            if len(set(table.cells(column))) == 1 < len(table.rows):
                return said
            # Most comments name a place in the well, such as the sea floor. Only some speak of all the rows.
            if any(one[:2] == ("zero", "tvd") for one in said):
                return [Statement("correction", "", "depth")]
            return [one for one in said if one.key in ("zero", "unit") and one.about in ("depth", "time")]
        if table.is_numeric(column):
            is_key = (
                heading.meanings[:1] != ("depth",) and len(cells) == 1 and heading.says("rig", "ground", "srd", "datum")
            )
            is_key &= not heading.besides("rig", "ground", "srd", "datum", "elevation", *LENGTH_UNITS)
        else:
            is_key = heading.says("unit", "datum", "reference") or heading.meanings == ("depth", "label")
            is_key &= not heading.besides("unit", "datum", "reference", "label", "depth", "md", "tvd", "time", "top")
        said = [one for cell in cells if is_key for one in read_remark(f"{column.label}: {cell}", table.mark)]
        # "Unit" may head the names of formations, and "Reference" a list of reports.
        return said if len(heading.meanings) > 1 else [one for one in said if one.key != "doubt"]


def _between_rows(said: Statement, earlier: set[Statement]) -> Statement:
    """Turn a new unit or datum that stands between the rows into a correction that was not applied."""
    if said.key not in _OF_ALL_ROWS or said in earlier:
        return said
    topic = "time_zero" if said.key == "zero" and said.about in ("time", "srd") else _OF_ALL_ROWS[said.key]
    is_a_change = any(one.key == said.key and one.value != said.value for one in earlier)
    return Statement("correction", "", topic, level="" if is_a_change else str(said.value))


def odd_words(column: Column, allowed: Collection[str]) -> list[str]:
    """List the words of a heading whose meanings are not `allowed`, or that contradict one another."""
    heading = column.heading
    rivals = (heading.among(group) for group in (ZEROS, LENGTH_UNITS, TIME_UNITS, ("owt", "twt")))
    contested = [meaning for group in rivals for meaning in group[1:]]
    return heading.besides(*({*allowed, "content", "top", "unit"} - set(contested)))


def metres(said: Statement, usual: Unit) -> float:
    return float((find_unit(said.unit) or usual).to_si(float(said.value)))


def rounding(table: Table, column: Column) -> float:
    """Return half the last digit to which a column is written, in its own unit."""
    places = max((len(found[1]) for cell in table.cells(column) if (found := re.search(r"[.,](\d+)", cell))), default=0)
    return 0.5 * math.pow(10, -min(places, 12))


def _in_words(statements: Iterable[Statement]) -> str:
    """Word statements for `inspect`."""
    parts = []
    for said in statements:
        value = f"{said.value:g} {said.unit}".strip() if isinstance(said.value, float) else said.value
        key = f"{said.about} {said.key}" if said.key in ("zero", "unit", "height") else said.key
        is_doubt = said.key in ("doubt", "correction")
        parts.append("not fully understood" if is_doubt else f"{key}: {value}".strip().replace("_", " "))
    return "; ".join(dict.fromkeys(parts))
