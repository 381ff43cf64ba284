"""The one reader of surveys, tops, checkshots and picks: a table's headings, its units, and one well's rows."""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slantwise import limits
from slantwise.errors import InputError
from slantwise.formats.notes import Note, name_lines
from slantwise.formats.numbers import decimal_mark
from slantwise.formats.tabular import preamble as statements
from slantwise.formats.tabular.headings import depth_kind, has, is_known, is_measure, is_well, length_in, time_unit_in
from slantwise.formats.tabular.layout import Layout, layout_of_cells, layout_of_text
from slantwise.formats.tabular.sheets import Row, Sheet, heading_key, read_worksheets, text_lines
from slantwise.formats.tabular.spacing import ABSENT, is_total, is_value, without_unit
from slantwise.formats.tabular.workbook import is_workbook
from slantwise.formats.text import read_text
from slantwise.formats.well_names import is_neighbour, may_be, name_parts, spellings_of
from slantwise.physics.medium import Array
from slantwise.units import Unit, find_unit

NULLS = [-999.25, -999.0, -9999.0, -9999.25, -999.99, -9999.99, -99999.0, -999999.0, 1e30]


class Column(NamedTuple):
    """`label` is all that heads the column, its unit too. It is empty in a table with no heading."""

    index: int  # type: ignore[assignment]
    label: str

    @property
    def key(self) -> str:
        return heading_key(self.label)


@dataclass(frozen=True)
class Table:
    """`above` and `below` are the text around the rows. `well_column` is the one by which they were chosen."""

    columns: list[Column]
    rows: list[Row]
    above: list[str]
    delimiter: str | None = ","
    sha256: str = ""
    well_column: Column | None = None
    below: tuple[str, ...] = ()

    @property
    def headed(self) -> bool:
        return any(column.label for column in self.columns)

    def find(self, *patterns: str) -> Column | None:
        """The first column whose key is the first pattern, or else the second, and so on."""
        return next((c for pattern in patterns for c in self.columns if re.fullmatch(pattern, c.key)), None)

    def cells(self, column: Column) -> list[str]:
        return [row.cell(column.index) for row in self.rows]

    @staticmethod
    def is_absent(cell: str) -> bool:
        return bool(ABSENT.fullmatch(cell))

    def is_numeric(self, column: Column) -> bool:
        """Whether most of the cells that hold anything are numbers."""
        cells = [cell for cell in self.cells(column) if not ABSENT.fullmatch(cell)]
        return bool(cells) and 2 * sum(map(is_value, cells)) >= len(cells)

    def numbers(self, column: Column) -> Array:
        """As written, with NaN for a blank or a null. Any other text raises `InputError`."""
        sheet = Sheet([], self.delimiter, "", False)
        cells = [without_unit(cell)[0] for cell in self.cells(column)]
        beside = (without_unit(cell)[0] for row in self.rows[:200] for cell in row.cells if cell != "-999.25")
        mark = decimal_mark(cell for cell in cells if cell != "-999.25") or decimal_mark(beside) or sheet.mark([], [])
        values = np.full(len(cells), np.nan)
        for i, (row, cell) in enumerate(zip(self.rows, cells, strict=True)):
            if not ABSENT.fullmatch(cell):
                values[i] = sheet.number(Row(row.line, [""] * column.index + [cell]), column.index, mark)
        return np.where(np.isin(values, [*NULLS, *statements.nulls(self.above)]), np.nan, values)

    def length_unit(self, column: Column) -> Unit | None:
        """From the cells, the heading, a column of units or the text above; else that of the other depths."""
        if unit := self._own_length_unit(column):
            return unit
        listed = self.find(r"(.*_)?(depth|md)_(units?|o?uom)", "o?uom", "units?")
        units = {find_unit(cell) for cell in self.cells(listed) if cell} if listed else set()
        if all(unit and unit.kind == "length" for unit in units) and units:
            if len(units) > 1:
                raise InputError("the rows give their depths in different units. Convert them to one.")
            return units.pop()
        others = {self._own_length_unit(other) for other in self.columns if depth_kind(other.label)} - {None}
        beside = others.pop() if len(others) == 1 else None
        footnotes = [line for line in self.below if has(line, "all|units?")]
        return statements.length_unit(self.above) or beside or statements.length_unit(footnotes)

    def time_unit(self, column: Column) -> str | None:
        """s, ms or us: from the cells, the heading or the text above."""
        return time_unit_in(self._suffix(column)) or time_unit_in(column.label) or statements.time_unit(self.above)

    def stated(self, key: str) -> str:
        """The value in the first line above, such as "Depth datum : MSL", whose key (depth_datum) fits the pattern."""
        return statements.stated(self.above, key)

    def _own_length_unit(self, column: Column) -> Unit | None:
        return length_in(self._suffix(column).replace("'", "ft")) or length_in(column.label)

    def _suffix(self, column: Column) -> str:
        suffixes = {
            without_unit(cell)[1].lower(): row.line for cell, row in zip(self.cells(column), self.rows, strict=True)
        }
        suffixes.pop("", None)
        if len(suffixes) > 1:
            found = " but ".join(f"line {line} is in {unit}" for unit, line in suffixes.items())
            raise InputError(f"column {column.index + 1}: {found}. Convert them to one unit.")
        return next(iter(suffixes), "")


def read_table(path: Path, well_names: list[str], notes: list[Note], topic: str = "") -> Table:
    """The rows of the well that goes by any of these names, the surest first.

    `topic` is a pattern for the title of the worksheet to take from a workbook that has several.
    """
    if is_workbook(path):
        layout, sha256 = _worksheet(path, well_names, topic, notes)
    else:
        text = read_text(path, limits.SHEET_BYTES)
        if not text.content.strip():
            raise InputError("the file is empty.")
        layout, sha256 = _layout_of(text.content), text.sha256
        if text.guessed:
            notes.append(Note("file", f"{path.name} is not UTF-8 and was read as {text.encoding}: check the names"))
    return replace(table_of(layout, path.name, well_names, notes), sha256=sha256)


@lru_cache(maxsize=2)
def _layout_of(content: bytes) -> Layout:
    """Kept, because one file often serves all the wells of a job."""
    return layout_of_text(text_lines(content))


def table_of(layout: Layout, name: str, well_names: list[str], notes: list[Note]) -> Table:
    columns = [
        Column(i, label) for i, label in enumerate(layout.labels) if label or any(row.cell(i) for row in layout.rows)
    ]
    rows, above = _block_of_well(layout, well_names)
    below = tuple(row.cells[0] for row in layout.text if row.line > layout.rows[-1].line)
    table = _rows_of_well(Table(columns, rows, above, layout.delimiter, below=below), well_names)
    end = table.rows[-1].line if len(table.rows) < len(layout.rows) else math.inf
    if skipped := [line for line in layout.skipped if table.rows[0].line < line < end]:
        notes.append(Note("file", f"{name_lines(skipped)} of {name}: not a row of its table, skipped"))
    table = _without_totals(table, name, notes)
    stated = statements.well(above)
    if stated and well_names and not table.well_column and not may_be(stated, well_names):
        message = f"{name} is headed '{stated}', which is not this well's name: check that it is the right file"
        notes.append(Note("other_well", message, warning=True))
    return _unfolded(table)


def _without_totals(table: Table, name: str, notes: list[Note]) -> Table:
    """A word that fills most of a column, such as an operator's name, marks no total."""
    lines: set[int] = set()
    for column in table.columns:
        found = [row.line for row in table.rows if is_total(row.cell(column.index))]
        lines |= set(found) if 2 * len(found) <= len(table.rows) else set()
    if lines:
        notes.append(Note("file", f"{name_lines(sorted(lines))} of {name}: a total or the like, skipped"))
    return replace(table, rows=[row for row in table.rows if row.line not in lines] or table.rows)


def _worksheet(path: Path, well_names: list[str], topic: str, notes: list[Note]) -> tuple[Layout, str]:
    sheets = read_worksheets(path)
    titles = next(filter(None, (spellings_of(name, list(sheets)) for name in well_names)), [])
    titles = titles or [title for title in sheets if topic and re.search(topic, title.lower())] or list(sheets)
    if len(titles) > 1:
        titles = [title for title in titles if _has_depths(sheets[title])] or titles
    if len(titles) > 1:
        titles = [title for title in titles if may_be(title, well_names)] or titles
    if len(titles) > 1:
        listed, own = ", ".join(titles[:10]), (well_names or ["the well"])[0]
        raise InputError(f"it has several worksheets: {listed}. Name the right one '{own}', or save it by itself.")
    if is_neighbour(titles[0], well_names) and not may_be(titles[0], well_names):
        raise _no_rows(well_names, titles)
    if len(sheets) > 1:
        notes.append(Note("file", f"of {path.name}, the worksheet '{titles[0]}' was read"))
    return layout_of_cells(sheets[titles[0]].rows), sheets[titles[0]].sha256


def _has_depths(sheet: Sheet) -> bool:
    return any(sum(map(bool, row.cells)) > 1 and any(map(is_measure, row.cells)) for row in sheet.rows[:100])


def _no_rows(well_names: list[str], listed: list[str]) -> InputError:
    shown = ", ".join(listed[:10]) + f" and {len(listed) - 10:,} more" * (len(listed) > 10)
    return InputError(
        f"it has no row for the well '{well_names[0]}', only for {shown}. "
        "Make the names agree, by `name` in the well sheet."
    )


def _block_of_well(layout: Layout, well_names: list[str]) -> tuple[list[Row], list[str]]:
    """Where a line such as "Well: A-1" starts each well's rows, this well's, and the text that goes with them."""
    first, last = layout.rows[0].line, layout.rows[-1].line
    text = {row.line: row.cells[0] for row in layout.text if row.line < last}
    titles = {line: title for line, words in text.items() if (title := statements.well([words]))}
    if len(set(titles.values())) < 2 and any(spellings_of(name, list(text.values())) for name in well_names):
        before = [line for line in text if line < first and not re.search("[:=]", text[line])][-1:]
        titles = {line: text[line] for line in [*before, *layout.skipped] if re.search(r"\d", text.get(line, ""))}
    # Of several titles in a row, such as a well's and its wellbore's, the last counts.
    starts = np.searchsorted([row.line for row in layout.rows], list(titles))
    titles = dict(dict(zip(starts.tolist(), titles.items(), strict=True)).values())
    if len(set(titles.values())) < 2 or not well_names:
        return layout.rows, [words for line, words in text.items() if line < first]
    own = next(filter(None, (spellings_of(name, list(titles.values())) for name in well_names)), [])
    if not own:
        raise _no_rows(well_names, list(dict.fromkeys(titles.values())))
    owners = np.array(["", *titles.values()])[np.searchsorted(list(titles), [row.line for row in layout.rows])]
    rows = [row for row, owner in zip(layout.rows, owners, strict=True) if owner in own]
    previous = max((row.line for row in layout.rows if row.line < rows[0].line), default=0)
    shared = [words for line, words in text.items() if line < min(titles) <= previous]
    return rows, [words for line, words in text.items() if previous < line < rows[0].line] + shared


def _rows_of_well(table: Table, well_names: list[str]) -> Table:
    headed = [column for column in table.columns if is_well(column.label) and any(table.cells(column))]
    others = [c for c in table.columns if not is_known(c.label) or c.key == "name"] if len(table.columns) > 2 else []
    owners = {column: _owners(table.cells(column)) for column in headed or others}
    if not headed:
        # A number may be a well's name, but only under a heading that says so.
        owners = {c: cells for c, cells in owners.items() if not table.is_numeric(c) or len(cells[0]) > 8}
        # Nor is the one column of text a well's, if it names each row differently.
        texts = [column for column in table.columns if not table.is_numeric(column)]
        owners = {c: cells for c, cells in owners.items() if texts != [c] or len(set(cells)) < len(cells)}
        headed = [c for c, cells in owners.items() if all(is_neighbour(cell, well_names) for cell in set(cells))]
    chosen, kept = None, np.ones(len(table.rows), dtype=bool)
    for name in well_names:
        for column, cells in owners.items():
            own = np.isin(cells, spellings_of(name, list(dict.fromkeys(cells))))
            if (own & kept).any():
                chosen, kept = chosen or column, own & kept
    if headed and well_names and chosen is None:
        raise _no_rows(well_names, list(dict.fromkeys(owners[headed[0]])))
    for column in headed if well_names else []:
        left = list(dict.fromkeys(filter(None, np.array(owners[column])[kept])))
        if len(set(map(name_parts, left))) > 1 and has(column.label, "bore|api|uwi"):
            raise InputError(
                f"the well '{well_names[0]}' has rows for {', '.join(left[:10])} under '{column.label}'. "
                "Give it one of those as its `name` in the well sheet."
            )
    return replace(table, rows=[row for row, own in zip(table.rows, kept, strict=True) if own], well_column=chosen)


def _owners(cells: list[str]) -> list[str]:
    """A name that is written once, as in merged cells, holds for the blank cells below it."""
    written = [cell for cell in cells if cell]
    if len(set(written)) < len(written):
        return cells
    owners = [""]
    for cell in cells:
        owners.append(cell or owners[-1])
    return owners[1:]


def _unfolded(table: Table) -> Table:
    """Levels that stand side by side under the same headings become rows of their own."""
    keys = [column.key for column in table.columns]
    width = len(set(keys))
    if width in (1, len(keys)) or keys != keys[:width] * (len(keys) // width):
        return table
    if not all(map(table.is_numeric, table.columns[:width])):
        return table
    groups = [table.columns[start : start + width] for start in range(0, len(keys), width)]
    parts = [[Row(row.line, [row.cell(c.index) for c in group]) for row in table.rows] for group in groups]
    across = [row for line in zip(*parts, strict=True) for row in line if any(row.cells)]
    down = [row for part in parts for row in part if any(row.cells)]
    columns = [Column(i, column.label) for i, column in enumerate(groups[0])]
    tables = [replace(table, columns=columns, rows=rows) for rows in (across, down)]
    return max(tables, key=lambda one: abs(np.nansum(np.sign(np.diff(one.numbers(columns[0]))))))
