"""Settles what a table's used columns mean, from the well sheet, their headings and the remarks, in that order.

Whatever could change that meaning is understood, or raises `InputError` with the line and the sheet's column that
settles it. If the sheet settles only a part of it, there is a warning.
"""

import math
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.notes import Note
from slantwise.formats.side_files.meaning.declared import ROLES, Declared
from slantwise.formats.tabular.remarks import FAINT, STRONG, Statement, is_unknown_prose, read_remark
from slantwise.formats.tabular.side_table import find_column
from slantwise.formats.tabular.table import Column, Table
from slantwise.formats.tabular.vocabulary import heading_tokens, tags_of, tokens, values_of
from slantwise.physics.medium import Array
from slantwise.units import Unit, find_unit

# What a remark says of the whole table, which must not change between its rows, and the topic of each.
_TOPICS = {"unit": "unit", "time_unit": "time", "way": "time", "path": "slant", "angle_unit": "angle"}
_TOPICS |= {"zero": "depth", "percent": "scale"}
_TOPIC_WORDS = {
    "depth": "what the depths count from",
    "unit": "the unit of length",
    "time": "the kind of time",
    "time_zero": "where time is zero",
    "offset": "where the source is",
    "slant": "where the source is",
    "angle": "the unit of the angles",
    "scale": "the scale of the values",
}
_SUBJECT_WORDS = {"M": "MD", "V": "TVD", "D": "depth", "Z": "elevation", "T": "time", "O": "offset", "E": "coordinates"}
_OF_ALL_ROWS = ("zero", "unit", "time_unit", "offset")
NO_BEARING = "no bearing on the numbers"
_UNUSED = "not used"


class Said(NamedTuple):
    """A statement, and where it stands. One from a column of units or datums has the `line` 0."""

    place: str
    line: int
    statement: Statement


class Reading:
    def __init__(self, table: Table, name: str, declared: Declared, notes: list[Note]) -> None:
        self.table, self.name, self.declared, self.notes = table, name, declared, notes
        declared.account.clear()
        for column in table.columns:
            self.record(column, "the wells' names" if column == table.well_column else _UNUSED)
        self._unknown_prose: list[str] = []
        self.said = self._read_remarks() + self._read_columns_of_remarks() + self._read_comments()

    def record(self, column: Column, meaning: str) -> None:
        """Put down for `inspect` how a column was read."""
        self.declared.account[self._key(column)] = meaning

    def warn(self, message: str) -> None:
        note = Note("side_file", f"{self.name}: {message}", warning=True)
        self.notes += [note] * (note.message not in [other.message for other in self.notes])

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

    def cure_by_columns(self, *roles: str) -> str:
        """Word the cure of naming the columns in the well sheet."""
        example = "; ".join(f"{role}={position}" for position, role in enumerate(roles, 1))
        return f"name the columns in the well sheet's `{self.declared.kind}_columns`, as in `{example}`"

    @property
    def heading_place(self) -> str:
        return f"line {self.table.heading_line or self.table.rows[0].line}"

    def note_unheaded(self) -> None:
        """Warn if columns are taken by position though the line above them may name them."""
        if titles := self._possible_heading():
            cure = self.cure_by_columns(*ROLES[self.declared.kind][:2])
            self.warn(f"the columns were taken by position, though '{' '.join(titles)}' may head them: {cure}")

    def unknown_words(self, column: Column, allowed: str, forgiven: Iterable[str] = ()) -> list[str]:
        """List the words of a heading whose tags are not `allowed`, or that contradict one another."""
        found = [token for token in heading_tokens(column.label) if token.text not in forgiven]
        odd = [token.text for token in found if token.tag not in allowed + "F"]
        for tag in "Lutg":
            values = set(values_of(found, tag)) - {"srd"}
            odd += [token.text for token in found if token.tag == tag and len(values) > 1]
        return list(dict.fromkeys(odd))

    def check_heading(self, column: Column, odd: list[str], *topics: str) -> None:
        """Refuse a heading with words that are not understood, unless the sheet speaks for its column."""
        if odd:
            fault = f"in the heading {column.title}, '{' '.join(odd)}' is not understood"
            is_named = not self.unnamed([column])
            self.doubt(self.heading_place, fault, topics, is_named)

    def doubt(self, place: str, fault: str, topics: Iterable[str], vouched: bool = False) -> None:
        """Refuse the file if the sheet settles none of these topics, and warn if it settles only some."""
        topics = [topic for topic in topics if self.declared.cure(topic)]
        if not (left := [topic for topic in topics if not self.declared.settles(topic)]):
            return
        what = " or ".join(dict.fromkeys(_TOPIC_WORDS[topic] for topic in left))
        cures = " and ".join(dict.fromkeys(map(self._cure, left)))
        message = f"{place}: {fault}, and may bear on {what}"
        if left == topics and not vouched:
            raise InputError(f"{message}. State that by {cures} in the well sheet.")
        self.warn(f"{message}: state that by {cures} in the well sheet")

    def check_remarks(self, topic: str, applies: Callable[[str], bool] = lambda _: True, own: bool = False) -> None:
        """Refuse remarks on this topic that are not understood.

        `applies` tells by a remark's subject whether it speaks of the column at hand. If that has its `own`
        word on the topic, only a remark with a number or a correction in it could change it.
        """
        for place, _, said in self.said:
            topics = str(said.value).split()
            if said.key == "doubt" and topic in topics and applies(said.subject) and (said.level == STRONG or not own):
                self.doubt(place, f"this {said.unit or 'is not understood'}", topics, said.level == FAINT)

    def warn_of_unknown_prose(self, topic: str) -> None:
        """Warn of a line with no known word, where nothing else settles this topic."""
        if self._unknown_prose and not self.declared.settles(topic):
            what, cure = _TOPIC_WORDS[topic], self._cure(topic)
            self.warn(
                f"{self._unknown_prose[0]} has no known word, and nothing states {what}: set {cure} in the well sheet"
            )

    def warn_of_unused(self, pattern: str, applies: Callable[[Array], bool]) -> None:
        """Warn of each unused column whose heading's tags fit the pattern, unless the sheet names the columns."""
        for column in [] if self.declared.columns else self.table.columns:
            fits = re.fullmatch(pattern, column.tags) and self.table.is_numeric(column)
            if fits and self.declared.account[self._key(column)] == _UNUSED and applies(self.table.numbers(column)):
                self.warn(
                    f"{self.heading_place}: {column.title} was not used, and may be an offset or a correction that is "
                    f"still due: name the columns to use in the well sheet's `{self.declared.kind}_columns`"
                )

    def statements(self, key: str, applies: Callable[[str], bool] = lambda _: True) -> list[Said]:
        return [one for one in self.said if one.statement.key == key and applies(one.statement.subject)]

    def one_value(self, said: list[Said], topic: str, own: str = "") -> str:
        """Return what these statements and a heading's `own` word agree on. Refuse them if they do not."""
        places = ({own: "the heading"} if own else {}) | {str(one.statement.value): one.place for one in said}
        if len(places) > 1:
            (first, here), (second, there) = list(places.items())[:2]
            self.doubt(there, f"this says {second}, but {here} says {first}", [topic])
        return next(iter(places), "")

    def metres(self, said: Statement, usual: Unit) -> float:
        return float((find_unit(said.unit) or usual).to_si(float(said.value)))

    def lengths_by_row(self, key: str, usual: Unit) -> Array | None:
        """Return, in metres for each row, a length that remarks give. Each holds for the rows below it."""
        if not (said := self.statements(key)):
            return None
        lines = np.array([row.line for row in self.table.rows])
        starts: dict[int, float] = {}
        for place, line, statement in said:
            value = float(statement.value) if key == "azimuth" else self.metres(statement, usual)
            row = int(np.searchsorted(lines, line)) if len(said) > 1 or line < lines[-1] else 0
            if abs(starts.setdefault(row, value) - value) > 0.5 or (row == len(lines) and value != starts[min(starts)]):
                self.doubt(place, f"this gives a second {key.replace('_', ' ')} for the same rows", ["offset"])
        if min(starts) > 0:
            self.doubt(said[0].place, f"the rows above this have no {key.replace('_', ' ')}", ["offset"])
        block = np.searchsorted(list(starts), np.arange(len(lines)), side="right") - 1
        return np.array(list(starts.values()))[np.maximum(block, 0)]

    def check_agreement(self, values: dict[Column, Array], role: str, tolerance: Array | float) -> None:
        """Refuse columns that could each have one role, unless they agree wherever both have a value."""
        first, *others = values
        for other in others:
            if (apart := abs(values[first] - values[other]) > tolerance).any():
                raise InputError(
                    f"line {self.table.rows[int(apart.argmax())].line}: {first.title} and {other.title} could each be "
                    f"the {role.replace('_', ' ')}, and they disagree. Name the right one in the well sheet's "
                    f"`{self.declared.kind}_columns`, as in `{role}={first.index + 1}`."
                )
            self.record(other, f"not used; it agrees with {first.title}")

    def _key(self, column: Column) -> str:
        label = next(own.label for own in self.table.columns if own.index == column.index)
        return f"column {column.index + 1}" + f" '{label}'" * bool(label)

    def _cure(self, topic: str) -> str:
        cure = f"`{self.declared.cure(topic)}`"
        return f"`picks_columns`, with `offset` or `source_x`, or {cure}" if cure == "`picks_offset_m`" else cure

    def _possible_heading(self) -> list[str]:
        """Return the words of the line above an unheaded table, if there is one for each column."""
        last = self.table.above[-1] if self.table.above and not self.table.headed else ""
        titles = re.findall(r"[^\s,;|(\[]+(?: ?[(\[][^)\]]*[)\]])?", last)
        is_prose = re.search(r"[:\d]", last) or set(tags_of(tokens(last))) & set("FX") or read_remark(last)
        return titles if len(titles) == len(self.table.columns) and not is_prose else []

    def _read_remarks(self) -> list[Said]:
        table, found = self.table, list[tuple[bool, Said]]()
        mark = table.mark if any(re.search(r"\d,\d", remark.text) for remark in table.remarks) else None
        first, last = min(row.line for row in table.rows), max(row.line for row in table.rows)
        for line, text, shared in table.remarks:
            place = f"line {line} " * bool(line) + f"'{' '.join(text.split())[:100]}'"
            statements = read_remark(text, mark)
            if line or statements:
                self.declared.account[place] = "; ".join(filter(None, map(self._in_words, statements))) or NO_BEARING
            if line and not statements and is_unknown_prose(text):
                self._unknown_prose.append(place)
                self.declared.account[place] = "no known word, and passed over"
            for said in statements:
                if first < line < last and said.key in _TOPICS and said not in (one.statement for _, one in found):
                    topic = "time_zero" if said.key == "zero" and said.subject in ("T", "srd") else _TOPICS[said.key]
                    between = Statement("doubt", said.subject, topic, "stands between the rows")
                    found.append((shared, Said(place, line, between)))
                found.append((shared, Said(place, line, said)))
        # A well's own remark replaces one of the same kind that all the file's wells share.
        own = {one.statement[:2] for shared, one in found if not shared and one.line < first}
        return [one for shared, one in found if not (shared and one.statement[:2] in own)]

    def _read_columns_of_remarks(self) -> list[Said]:
        """Read a column such as "Depth unit" or "Datum" as if each of its values stood in a line above."""
        found = []
        for column in self.unnamed(self.table.columns):
            heading = heading_tokens(column.label)
            tags, of_type = tags_of(heading), re.search("(?i)type|domain", column.label)
            if self.table.is_numeric(column):
                is_remark = bool(re.fullmatch("Z?([DT]?@|L@?)Z?u?", tags)) and values_of(heading, "L") != ["sea_level"]
            else:
                is_remark = bool(re.fullmatch("F?[DMVT]*[U@]F?[DMVT]*", tags) or (of_type and tags == "D"))
            cells = [cell for cell in dict.fromkeys(self.table.cells(column)) if not self.table.is_absent(cell)]
            cells = cells[:50] if is_remark else []
            said = [one for cell in cells for one in read_remark(f"{column.label}: {cell}", self.table.mark)]
            # "Unit" may head the names of formations, and "Reference" a list of reports.
            if re.fullmatch("F?U|@", tags) and not re.search("(?i)uom|datum", column.label):
                said = said if any(one.key != "doubt" for one in said) else []
            if said:
                self._record_statements(column, said)
                found += [Said(f"{self.heading_place}, the column {column.title}", 0, one) for one in said]
        return found

    def _read_comments(self) -> list[Said]:
        """Read a remark that stands as the heading of an empty column, or in a column of comments."""
        table, found = self.table, []
        for column in self.unnamed(table.columns):
            cells = list(dict.fromkeys(table.cells(column)))
            if cells == [""] and len(column.label.split()) > 2:
                said = [one for one in read_remark(column.label, table.mark) if one.key != "way"]
                said = said if re.search("[ab].*[L@?]|U", tags_of(tokens(column.label))) else []
            elif re.fullmatch("(comment|remark|note)s?|", column.key) and not table.is_numeric(column):
                # Most comments name a place in the well, such as the sea floor. Only some speak of all the rows.
                in_each_row = len(cells) == 1 < len(table.rows) and len(cells[0]) > 1
                said = [one for cell in cells[:200] for one in read_remark(cell, table.mark) if one.key in _OF_ALL_ROWS]
                if not in_each_row and any(one[:2] == ("zero", "V") for one in said):
                    said = [Statement("doubt", "D", "depth", "gives some rows another kind of depth")]
                said = [one for one in said if in_each_row or one.key == "offset" or set(one.subject) & set("DT")]
            else:
                continue
            if said:
                self._record_statements(column, said)
                found += [Said(f"{self.heading_place}, {column.title}", 0, one) for one in said]
        return found

    def _record_statements(self, column: Column, said: list[Statement]) -> None:
        """Put down for `inspect` what a column of remarks says."""
        self.record(column, "; ".join(dict.fromkeys(filter(None, map(self._in_words, said)))) or _UNUSED)

    def _in_words(self, said: Statement) -> str:
        """Word a statement for `inspect`."""
        value = f"{said.value:g} {said.unit}".strip() if isinstance(said.value, float) else said.value.replace("_", " ")
        of = " and ".join(word for tag, word in _SUBJECT_WORDS.items() if tag in said.subject)
        if said.key == "doubt":
            topics = [_TOPIC_WORDS[topic] for topic in str(said.value).split() if self.declared.cure(topic)]
            return f"not understood, so the sheet or the headings must say {' and '.join(topics)}" * bool(topics)
        if said.key == "zero":
            value += " above sea level" * isinstance(said.value, float)
            of = {"srd": "the seismic datum"}.get(said.subject, f"zero of {of}" if of else "the datum")
            return f"{of}: {value}" if value else f"the depths are {'TVD' if 'V' in said.subject else 'MD'}"
        if said.key == "height":
            return f"height of the {said.subject}: {value}"
        key = {"way": "kind of time", "path": "times are", "percent": "unit"}.get(said.key, said.key.replace("_", " "))
        return f"{key}{f' of {of}' * bool(of and said.key == 'unit')}: {value}"


def rounding(table: Table, column: Column) -> float:
    """Return half the last digit to which a column is written, in its own unit."""
    places = max((len(found[1]) for cell in table.cells(column) if (found := re.search(r"[.,](\d+)", cell))), default=0)
    return 0.5 * math.pow(10, -min(places, 12))
