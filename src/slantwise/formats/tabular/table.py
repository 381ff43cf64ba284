"""One well's rows of a side file, with their headings and the remarks around them."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.numbers import DecimalMark, decimal_mark, to_number
from slantwise.formats.tabular.headings import Heading, length_in, read_heading, time_unit_in
from slantwise.formats.tabular.remarks import read_remark
from slantwise.formats.tabular.sheets import Row, Sheet, heading_key
from slantwise.formats.tabular.spacing import ABSENT, is_value, without_unit
from slantwise.physics.medium import Array
from slantwise.units import Unit

NULLS = [-999.25, -999.0, -9999.0, -9999.25, -999.99, -9999.99, -99999.0, -999999.0, 1e30]
_NULL = re.compile(r"(?i)\W*(?:null|undef\w*|missing|absent|no.data)(?:.values?)?\W*?[:=][\s\"]*([-+\d.,e]+)\W*")
_LARGEST = 1e20  # so that products of values cannot overflow


class Column(NamedTuple):
    """`label` is all that heads the column, its unit too. It is empty in a table with no heading."""

    index: int  # type: ignore[assignment]
    label: str

    @property
    def key(self) -> str:
        return heading_key(self.label)

    @property
    def heading(self) -> Heading:
        return read_heading(self.label)

    @property
    def title(self) -> str:
        """The column as a message names it."""
        return f"'{self.label}'" if self.label else f"column {self.index + 1}"


class Remark(NamedTuple):
    """A line that is no row or heading. It is `shared` if it stands above other wells' rows too."""

    line: int
    text: str
    shared: bool = False


@dataclass(frozen=True)
class Table:
    """`well_column` is the one by which the rows were chosen."""

    columns: list[Column]
    rows: list[Row]
    remarks: list[Remark]
    delimiter: str | None = ","
    sha256: str = ""
    well_column: Column | None = None
    heading_line: int = 0

    @property
    def above(self) -> list[str]:
        """The text of the remarks above the first row."""
        return [remark.text for remark in self.remarks if remark.line < self.rows[0].line]

    @cached_property
    def lines(self) -> Array:
        """The number of each row's line in the file."""
        return np.array([row.line for row in self.rows])

    @cached_property
    def mark(self) -> DecimalMark:
        """The decimal mark that the first rows show. In a comma-separated file it is a point by default."""
        cells = (without_unit(cell)[0] for row in self.rows[:200] for cell in row.cells if cell != "-999.25")
        return decimal_mark(cells) or ("." if self.delimiter == "," else None)

    @property
    def headed(self) -> bool:
        return any(column.label for column in self.columns)

    def find(self, *patterns: str) -> Column | None:
        """Find the first column whose key is the first pattern, or else the second, and so on."""
        return next((c for pattern in patterns for c in self.columns if re.fullmatch(pattern, c.key)), None)

    def cells(self, column: Column) -> list[str]:
        return [row.cell(column.index) for row in self.rows]

    @staticmethod
    def is_absent(cell: str) -> bool:
        return bool(ABSENT.fullmatch(cell))

    def filled(self, column: Column) -> list[str]:
        """List a column's cells that are not blank, and do not stand for a blank as N/A does."""
        return [cell for cell in self.cells(column) if not ABSENT.fullmatch(cell)]

    def is_numeric(self, column: Column) -> bool:
        """Tell whether most of the cells that hold anything are numbers."""
        cells = self.filled(column)
        return bool(cells) and 2 * sum(map(is_value, cells)) >= len(cells)

    def numbers(self, column: Column) -> Array:
        """Read a column as written, with NaN for a blank or a null. Any other text raises `InputError`."""
        sheet = Sheet([], self.delimiter, "", False)
        cells = [without_unit(cell)[0] for cell in self.cells(column)]
        mark = decimal_mark(cell for cell in cells if cell != "-999.25") or self.mark
        values = np.full(len(cells), np.nan)
        for i, (row, cell) in enumerate(zip(self.rows, cells, strict=True)):
            if not ABSENT.fullmatch(cell):
                values[i] = sheet.number(Row(row.line, [""] * column.index + [cell]), column.index, mark)
        stated = [to_number(found[1].replace(",", "."), ".") for text in self.above if (found := _NULL.fullmatch(text))]
        values[np.isin(values, NULLS + stated)] = np.nan
        refuse_rows(self.lines, abs(values) > _LARGEST, f"the number in {column.title} is beyond any well's")
        return values

    def length_unit(self, column: Column) -> Unit | None:
        """Find a unit of length in a column's cells or heading."""
        return length_in(self.suffix(column).replace("'", "ft")) or length_in(column.label)

    def own_time_unit(self, column: Column) -> str:
        """Find s, ms or us in a column's cells or heading, or return ""."""
        return time_unit_in(self.suffix(column)) or time_unit_in(column.label) or ""

    def time_unit(self, column: Column) -> str | None:
        """Find a column's own unit of time, or else one in a remark."""
        said = (one for remark in self.remarks for one in read_remark(remark.text) if one.key == "time_unit")
        return self.own_time_unit(column) or next((str(one.value) for one in said), None)

    def suffix(self, column: Column) -> str:
        """Return the unit that is written after a column's numbers, as in 2870.7m."""
        suffixes = {
            without_unit(cell)[1].lower(): row.line for cell, row in zip(self.cells(column), self.rows, strict=True)
        }
        suffixes.pop("", None)
        if len(suffixes) > 1:
            found = " but ".join(f"line {line} is in {unit}" for unit, line in suffixes.items())
            raise InputError(f"column {column.index + 1}: {found}. Convert them to one unit.")
        return next(iter(suffixes), "")


def refuse_rows(lines: Array, faulty: Array, fault: str) -> None:
    """Raise `InputError` for the first of these lines that is faulty, if any is."""
    if faulty.any():
        raise InputError(f"line {lines[faulty.argmax()]}: {fault}. Correct it.")
