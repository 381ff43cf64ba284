"""Small tables as spreadsheets save them: any delimiter, decimal commas, titles, blank rows."""

import csv
import io
import math
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from slantwise import limits
from slantwise.errors import InputError
from slantwise.formats.numbers import (
    SPREADSHEET_ERROR,
    AmbiguousNumberError,
    DecimalMark,
    decimal_mark,
    is_number,
    to_number,
)
from slantwise.formats.row_limit import check_table_size
from slantwise.formats.tabular.spacing import split_words
from slantwise.formats.tabular.workbook import is_workbook, read_workbook
from slantwise.formats.text import read_text

DELIMITERS = ["\t", ";", "|", ","]
# A row may start with # too: a well named #1 Smith, or a column headed #.
_COMMENT = re.compile(rf"\s*#(?!([^\s#].*)?[,;\t|]|{SPREADSHEET_ERROR})|\"?(?i:sep)=.\"?\s*$")


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Sheet(NamedTuple):
    """The rows that are not blank. `guessed` is true if the text had to be read in a legacy code page."""

    rows: list[Row]
    delimiter: str | None
    sha256: str
    guessed: bool

    def mark(self, rows: list[Row], columns: list[int]) -> DecimalMark:
        """Find the decimal mark that these cells show. In a comma-separated file it is a point by default."""
        shown = decimal_mark(row.cell(column) for row in rows for column in columns)
        return shown or ("." if self.delimiter == "," else None)

    def number(self, row: Row, column: int, mark: DecimalMark) -> float:
        text = row.cell(column)
        try:
            value = to_number(text, mark)
            if mark is None and self.delimiter == ";" and value != to_number(text, ","):
                to_number(text.replace(".", ","), None)  # where semicolons separate, 1.250 may be 1250
        except AmbiguousNumberError:
            raise InputError(
                f"line {row.line}: the mark in '{text}' could be for decimals or for thousands. "
                "Write numbers without thousands marks, and not with exactly three decimals."
            ) from None
        if math.isnan(value):
            raise not_a_number(row.line, column, text)
        return value


def not_a_number(line: int, column: int, cell: str) -> InputError:
    return InputError(f"line {line}, column {column + 1}: '{cell[:40]}' is not a number. Correct it.")


def read_sheet(path: Path, spaces_separate: bool = False) -> Sheet:
    """Read a table, or a workbook's first worksheet. Lines that start with # are comments, unless every line does."""
    if is_workbook(path):
        return next(iter(read_worksheets(path).values()))
    text = read_text(path, limits.SHEET_BYTES)
    lines = ["" if is_comment(line) else line for line in text_lines(text.content)]
    delimiters = [*DELIMITERS, *([None] if spaces_separate else [])]
    delimiter = max(delimiters, key=lambda delimiter: _fit(lines[:300], delimiter))
    rows = split_rows(lines, delimiter)
    if not rows:
        raise InputError("the file is empty.")
    return Sheet(rows, delimiter, text.sha256, text.guessed)


def read_worksheets(path: Path) -> dict[str, Sheet]:
    sheets, sha256 = read_workbook(path)
    return {title: Sheet([Row(*row) for row in rows], ",", sha256, False) for title, rows in sheets.items()}


def text_lines(content: bytes) -> list[str]:
    """Split a table into lines. Where every line is behind #, as in one cut from a LAS header, take the marks off."""
    check_table_size(content.count(b"\n"), max(content.count(delimiter.encode()) for delimiter in DELIMITERS))
    lines = content.decode().replace("\xa0", " ").split("\n")
    if all(line.lstrip().startswith("#") for line in lines if line.strip()):
        return [line.lstrip()[1:].lstrip("\t ") for line in lines]
    return lines


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def heading_key(heading: str) -> str:
    """Put a heading in lower case, with underscores between its words: "Top (m)" gives top_m."""
    return "_".join(re.findall(r"[^\W_]+", heading.lower()))


def split_rows(lines: list[str], delimiter: str | None) -> list[Row]:
    if delimiter is None:
        rows = [Row(line, split_words(text)) for line, text in enumerate(lines, 1)]
    else:
        reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [Row(reader.line_num, [cell.strip().strip("\u200b") for cell in cells]) for cells in reader]
        except csv.Error as error:
            raise InputError(f"line {reader.line_num}: {error}. Check the quotation marks.") from None
    return [row for row in rows if any(row.cells)]


def _fit(lines: list[str], delimiter: str | None) -> tuple[int, int]:
    """Count the rows that a delimiter splits, and those of them that are equally wide."""
    rows = [row.cells for row in split_rows(lines, delimiter) if len(row.cells) > 1]
    if delimiter is None or delimiter == ",":
        # "12,5 Upper sand" has a decimal comma, and "Upper sand, 125" a separating one.
        stray = re.compile(r"[,;]$|^[,;]" if delimiter is None else r"^\d+\s+[^\d\s]|^\d+\s+-?\d+$")
        rows = [row for row in rows if not any(stray.search(cell) for cell in row)]
    if delimiter is None:
        rows = [row for row in rows if any(map(is_number, row))]
    return len(rows), max(Counter(map(len, rows)).values(), default=0)
