"""The one reader of surveys, tops, checkshots, picks and formations: from a file to one well's table."""

import re
from bisect import bisect_right
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path

import numpy as np

from slantwise import limits
from slantwise.errors import InputError, suggestion
from slantwise.formats.code_pages import is_doubtful
from slantwise.formats.notes import Note, name_lines
from slantwise.formats.parsed_files import ParsedFiles
from slantwise.formats.tabular import preamble
from slantwise.formats.tabular.headings import LENGTH_UNITS, LEVELS, PREPOSITIONS, TIME_UNITS, is_measure, read_heading
from slantwise.formats.tabular.layout import Layout, layout_of_cells, layout_of_text
from slantwise.formats.tabular.remarks import read_remark
from slantwise.formats.tabular.sheets import Row, Sheet, heading_key, read_worksheets, text_lines
from slantwise.formats.tabular.spacing import is_total, is_value
from slantwise.formats.tabular.table import Column, Remark, Table
from slantwise.formats.tabular.well_rows import WellRows, no_rows
from slantwise.formats.tabular.workbook import is_workbook
from slantwise.formats.text import check_bytes, read_text
from slantwise.formats.well_names import WellNames, is_neighbour, may_be
from slantwise.side_file_kinds import SIDE_FILES

__all__ = ["Column", "Table", "find_column", "read_table", "table_of"]
_ROWS_OF_NOTES = 50


class _TextFile:
    def __init__(self, path: Path) -> None:
        text = read_text(path, limits.SHEET_BYTES)
        if not text.content.strip():
            raise InputError("the file is empty.")
        self.remarks: list[Remark] = []
        self.sha256, self._rows = text.sha256, WellRows(layout_of_text(text_lines(text.content)))
        guess = f"{path.name} is not UTF-8 and was read as {text.encoding}: check the names"
        self._notes = [Note("file", guess, warning=is_doubtful(text.encoding))] if text.guessed else []

    def rows(self, well_names: list[str], topic: str, notes: list[Note]) -> WellRows:
        notes += self._notes
        return self._rows


class _Workbook:
    def __init__(self, path: Path) -> None:
        self._name, self._sheets = path.name, read_worksheets(path)
        self.sha256, self._titles = next(iter(self._sheets.values())).sha256, WellNames(self._sheets)
        self._with_depths = {title for title, sheet in self._sheets.items() if _has_depths(sheet)}
        self._parsed: dict[str, WellRows | str] = {}  # or the fault, so that no worksheet is parsed twice

    def rows(self, well_names: list[str], topic: str, notes: list[Note]) -> WellRows:
        title = self._choose(well_names, topic)
        if len(self._sheets) > 1:
            notes.append(Note("file", f"of {self._name}, the worksheet '{title}' was read"))
        if title not in self._parsed:
            try:
                self._parsed[title] = WellRows(layout_of_cells(self._sheets[title].rows))
            except InputError as error:
                self._parsed[title] = str(error)
        if isinstance(parsed := self._parsed[title], str):
            raise InputError(parsed)
        return parsed

    @cached_property
    def remarks(self) -> list[Remark]:
        """The text of any short worksheet of notes, which has no column of numbers."""
        others = [sheet.rows for title, sheet in self._sheets.items() if title not in self._with_depths]
        short = [rows for rows in others if len(rows) <= _ROWS_OF_NOTES and len(self._sheets) > 1]
        notes = [rows for rows in short if sum(any(map(is_value, row.cells)) for row in rows) < 2]
        texts = (": ".join(filter(None, row.cells)) for rows in notes for row in rows)
        return [Remark(0, text, True) for text in texts if read_remark(text)]

    def _choose(self, well_names: list[str], topic: str) -> str:
        """Take the worksheet that is named for the well, or for the topic, or else the only one with depths."""
        titles = self._titles.spellings_of(*well_names)
        titles = titles or [t for t in self._sheets if topic and re.search(topic, t.lower())] or list(self._sheets)
        if len(titles) > 1:
            titles = [title for title in titles if title in self._with_depths] or titles
        if len(titles) > 1:
            titles = [title for title in titles if may_be(title, well_names)] or titles
        if len(titles) > 1:
            listed, own = ", ".join(titles[:10]), (well_names or ["the well"])[0]
            raise InputError(f"it has several worksheets: {listed}. Name the right one '{own}', or save it by itself.")
        if is_neighbour(titles[0], well_names) and not may_be(titles[0], well_names):
            raise no_rows(well_names, titles)
        return titles[0]


def _parse(path: Path) -> _TextFile | _Workbook:
    return _Workbook(path) if is_workbook(path) else _TextFile(path)


# One well's files always stay, so that those that it shares are still there for the next.
_FILES = ParsedFiles(_parse, at_least=2 * len(SIDE_FILES), at_most=64, most_bytes=limits.SHEET_BYTES // 8)


def read_table(path: Path, well_names: list[str], notes: list[Note], topic: str = "", wells_in: str = "") -> Table:
    """Read the rows of the well that goes by any of these names, the surest first.

    `topic` is a pattern for the title of the worksheet to take from a workbook that has several.
    `wells_in` is the heading or position of the column that names the wells, if the well sheet gives it.
    """
    check_bytes(path.stat().st_size, limits.SHEET_BYTES)
    file = _FILES.get(path)
    rows = file.rows(well_names, topic, notes)
    table = table_of(rows, path.name, well_names, notes, find_column(rows.columns, wells_in) if wells_in else None)
    return replace(table, sha256=file.sha256, remarks=file.remarks + table.remarks)


def find_column(columns: list[Column], wanted: str) -> Column:
    """Find the column that the well sheet names, by its heading with or without the unit, or by its position."""
    for spelling in (str.strip, heading_key, lambda label: heading_key(re.sub(r"[(\[].*", "", label))):
        found = [
            column for column in columns if column.label and spelling(column.label) in (wanted, heading_key(wanted))
        ]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                f"the well sheet names the column '{wanted}', and {len(found)} are headed so. Give its position."
            )
    if found := [column for column in columns if wanted == str(column.index + 1)]:
        return found[0]
    hint = suggestion(wanted, [column.label for column in columns])
    listed = ", ".join(f"{column.index + 1} {column.label}".strip() for column in columns[:20])
    raise InputError(f"it has no column '{wanted}', which the well sheet names.{hint} Its columns are {listed}.")


def table_of(rows: WellRows, name: str, well_names: list[str], notes: list[Note], named: Column | None) -> Table:
    """Make one well's table, and record the lines that were left out. `named` is the column of wells, if stated."""
    table, (start, end) = rows.table(well_names, named)
    _note_skipped(table, rows.layout, start, end, name, notes)
    _note_other_tables(table, rows.layout, end, name, notes)
    if doubtful := rows.doubtful_lines(table):
        message = f"{name_lines(doubtful)} of {name}: under no name, or another spelling of this well's, and not used"
        notes.append(Note("other_well", message, warning=True))
    stated = preamble.well(table.above)
    if stated and well_names and not table.well_column and not may_be(stated, well_names):
        for remark in table.remarks:
            if remark.line > table.rows[-1].line and (own := preamble.well([remark.text])) and may_be(own, well_names):
                raise InputError(
                    f"it is headed '{stated}', and this well's rows, from line {remark.line}, have another heading. "
                    "Head all wells alike, or put them in files of their own."
                )
        message = f"{name} is headed '{stated}', which is not this well's name: check that it is the right file"
        notes.append(Note("other_well", message, warning=True))
    return _unfolded(_without_totals(table, name, notes))


def _note_skipped(table: Table, layout: Layout, start: int, end: float, name: str, notes: list[Note]) -> None:
    """Record the lines among the well's rows that are none, with a warning if one of them is like a row."""
    # In a file of many wells, what stands before and after the rows are the wells' titles.
    start, end = table.rows[0].line if start else 0, table.rows[-1].line if end < np.inf else end
    if skipped := layout.skipped[bisect_right(layout.skipped, start) : bisect_right(layout.skipped, end)]:
        doubtful = not layout.like_rows.isdisjoint(skipped)
        notes.append(Note("file", f"{name_lines(skipped)} of {name}: not a row of its table, skipped", "", doubtful))


def _note_other_tables(table: Table, layout: Layout, end: float, name: str, notes: list[Note]) -> None:
    """Leave out a table of other things, and refuse more of the well's rows in other units or from another datum."""
    first, last = table.rows[0].line, table.rows[-1].line
    own = _subjects(" ".join(column.label for column in table.columns))
    # The line and text of each such heading, and the lines between which a well's title would set it apart.
    rivals = [
        (heading.line, heading.text, heading.line, first)
        for heading, row in pairwise(remark for remark in table.remarks if 0 < remark.line < table.heading_line)
        if own[1:] and _subjects(heading.text) == own
        if is_value(row.text.rpartition(" ")[2]) and not read_remark(row.text)
    ]
    for text, lines in layout.other_tables:
        if first < lines[0] < end:
            notes.append(Note("file", f"{name_lines(lines)} of {name}: a table under another heading, skipped"))
            if lines[1:] and _subjects(text) in ([], own):
                rivals.append((lines[0], text, last, lines[0]))
    for line, text, above, below in rivals:
        if not preamble.well([remark.text for remark in table.remarks if above < remark.line < below]):
            raise InputError(
                f"line {line}: these rows are in other units, or from another datum ('{text[:80]}'), than the rest. "
                "Give all rows the same, or put them in files of their own."
            )


def _subjects(heading: str) -> list[str]:
    """List what a line of headings names, without its units and datums."""
    qualifiers = (*LENGTH_UNITS, *TIME_UNITS, "deg", "rad", *LEVELS, *PREPOSITIONS)
    return ["time" if one in ("owt", "twt") else one for one in read_heading(heading).meanings if one not in qualifiers]


def _without_totals(table: Table, name: str, notes: list[Note]) -> Table:
    """Leave out the rows of totals. A word that fills most of a column, such as an operator's name, marks none."""
    lines: set[int] = set()
    for column in table.columns:
        found = [row.line for row in table.rows if is_total(row.cell(column.index))]
        lines |= set(found) if 2 * len(found) <= len(table.rows) else set()
    if lines:
        notes.append(Note("file", f"{name_lines(sorted(lines))} of {name}: a total or the like, skipped"))
    return replace(table, rows=[row for row in table.rows if row.line not in lines] or table.rows)


def _has_depths(sheet: Sheet) -> bool:
    return any(sum(map(bool, row.cells)) > 1 and any(map(is_measure, row.cells)) for row in sheet.rows[:100])


def _unfolded(table: Table) -> Table:
    """Turn levels that stand side by side under the same headings into rows of their own."""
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
