"""A LAS file as curves of numbers, in the file's own units and row order."""

import math
import re
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from slantwise.errors import InputError
from slantwise.formats.las.header import Item, read_items, split_sections
from slantwise.formats.las.rows import QUOTED_COMMA, Cells, Rows
from slantwise.formats.notes import Note, name_lines
from slantwise.formats.numbers import AmbiguousNumberError, DecimalMark, decimal_mark, is_number, to_number
from slantwise.physics.medium import Array

_WIDEST_NUMBER = 48


class LasFile:
    """Raises `InputError` unless every row has one cell for each curve. Repairs are added to `notes`."""

    def __init__(self, content: bytes, notes: list[Note]) -> None:
        self.notes = notes
        self.sections = split_sections(content)
        for kind, title in (("curves", "~Curve"), ("data", "~ASCII")):
            found = self.sections.get(kind, [])
            filled = [section for section in found if section.body and not section.body.isspace()]
            if not found:
                raise InputError(f"there is no {title} section: the file is cut off or is not a log. Export it again.")
            if len(filled) > 1:
                raise InputError(
                    f"a second {title} section starts at line {filled[1].first_line - 1}. "
                    "Save each set of logs as a file of its own."
                )
            self.sections[kind] = filled or found
        header = [*self.sections.get("version", []), *self.sections.get("well", [])]
        self.items = [item for section in header for item in read_items(section)]
        rows = Rows(self.sections["data"][0], notes)
        self.curves = self._read_curves(rows)
        self._check_headings(rows.headings)
        wrapped = self.value("WRAP").upper() in ("YES", "Y", "TRUE")
        self.cells = self._drop_cut_number(rows.cells(len(self.curves), wrapped, self.value("DLM")))
        self._columns: dict[int, tuple[Array, Array]] = {}

    def item(self, mnemonic: str) -> Item | None:
        return next((item for item in self.items if item.mnemonic == mnemonic), None)

    def value(self, mnemonic: str) -> str:
        item = self.item(mnemonic)
        # With no space after the dot, a value is read as the unit.
        return (item.value or item.unit) if item else ""

    def number(self, mnemonic: str) -> float:
        return _header_number(self.value(mnemonic))

    @cached_property
    def nulls(self) -> list[float]:
        values = [_header_number(item.value or item.unit) for item in self.items if item.mnemonic == "NULL"]
        return [value for value in values if not math.isnan(value)]

    @property
    def well_name(self) -> str:
        """The name in the header. LAS 1.2 keeps it after the colon."""
        item = self.item("WELL")
        if item is None:
            return ""
        return item.description if self.value("VERS").startswith("1") or not item.value else item.value

    def numbers(self, column: int) -> Array:
        """A column as written, with NaN for text."""
        return self._parsed(column)[0]

    def values(self, column: int) -> Array:
        """A column with NaN for text and for the declared null."""
        numbers = self.numbers(column)
        return np.where(np.isin(numbers, self.nulls), np.nan, numbers)

    def note_text(self, column: int) -> None:
        """Record the cells of a column that were not plain numbers."""
        numbers, respelled = self._parsed(column)
        name = self.curves[column].mnemonic
        rows = np.flatnonzero(np.isnan(numbers))
        if len(rows):
            found = f"'{self.cells.text(rows[0], column)[:20]}' on {name_lines(self.cells.lines[rows])}"
            self.notes.append(Note("file", f"{name}: text or a blank was taken as missing: {found}", samples=len(rows)))
        if len(respelled):
            example = f"'{self.cells.text(respelled[0], column)}' was read as {numbers[respelled[0]]:.10g}"
            self.notes.append(Note("file", f"{name}: {example}, and others like it", samples=len(respelled)))

    def _read_curves(self, rows: Rows) -> list[Item]:
        items = read_items(self.sections["curves"][0])
        if any(item.junk for item in items):
            # A malformed line may be a curve or a stray remark. The width of the data decides.
            likely = [item for item in items if not item.junk or (item.unit and item.description)]
            plain = [item for item in items if not item.junk]
            width = rows.usual_width()
            kept = next((curves for curves in (items, likely, plain) if len(curves) == width), likely)
            if skipped := [item.line for item in items if item not in kept]:
                self.notes.append(Note("file", f"{name_lines(skipped)} of the ~Curve section: not a curve, skipped"))
            items = kept
        if len(items) < 2:
            raise InputError("the ~Curve section lists fewer than two curves. It needs depth and a P sonic.")
        return items

    def _check_headings(self, headings: list[list[str]]) -> None:
        names = [curve.mnemonic for curve in self.curves]
        for heading in (heading for heading in headings if len(heading) == len(names)):
            for column, (written, listed) in enumerate(zip(heading, names, strict=True), 1):
                # Headings are often cut to the column's width.
                if written in names and not listed.startswith(written):
                    raise InputError(
                        f"column {column} is headed {written} at line {self.sections['data'][0].first_line - 1}, "
                        f"but the ~Curve section has {listed} there. Correct whichever is wrong."
                    )

    def _drop_cut_number(self, cells: Cells) -> Cells:
        """A file that stops inside its last number has a full row with a wrong value."""
        rows = len(cells.lines)
        if rows < 2 or cells.ends[-1, -1] < len(cells.data):
            return cells
        *earlier, last = (cells.text(row, -1) for row in range(max(rows - 50, 0), rows))
        earlier = [text for text in earlier if _header_number(text) not in self.nulls] or earlier
        decimals = {len(re.sub(r"^[^.,]*", "", text)) for text in earlier}
        if len(decimals) == 1 and decimals != {0}:
            short = len(re.sub(r"^[^.,]*", "", last)) < min(decimals)
        else:
            short = len(last) < min(map(len, earlier)) or (not is_number(last) and all(map(is_number, earlier)))
        if not short or _header_number(last) in self.nulls:
            return cells
        message = f"the file looks cut off in the last value of line {cells.lines[-1]}, so that row was dropped"
        self.notes.append(Note("cut_off", message, warning=True))
        return cells.without_last_row()

    @cached_property
    def _decimal_mark(self) -> DecimalMark:
        rows = np.unique(np.linspace(0, len(self.cells.lines) - 1, 200).astype(int))
        texts = (self.cells.text(row, column) for row in rows for column in range(min(len(self.curves), 50)))
        return decimal_mark(text for text in texts if _header_number(text) not in self.nulls)

    @cached_property
    def _windows(self) -> Array:
        padded = np.frombuffer(self.cells.data + bytes(_WIDEST_NUMBER), np.uint8)
        return sliding_window_view(padded, _WIDEST_NUMBER)

    def _parsed(self, column: int) -> tuple[Array, Array]:
        """A column's numbers, and the rows in which they had a comma."""
        if column not in self._columns:
            starts = self.cells.starts[:, column]
            lengths = self.cells.ends[:, column] - starts
            width = int(np.clip(lengths.max(), 1, _WIDEST_NUMBER))
            letters = self._windows[starts, :width] * (np.arange(width) < lengths[:, None])
            self._columns[column] = self._convert(letters, lengths, column)
        return self._columns[column]

    def _convert(self, letters: Array, lengths: Array, column: int) -> tuple[Array, Array]:
        texts = letters.view(f"S{letters.shape[1]}")[:, 0]
        unusual = (lengths > _WIDEST_NUMBER) | (lengths == 0)
        # Python reads 1_0 as 10, and 2.300 means 2300 among decimal commas.
        if not (unusual.any() or (letters == ord("_")).any() or self._has_decimal_commas):
            try:
                with np.errstate(over="ignore"):
                    numbers = texts.astype(float)
                return np.where(np.isfinite(numbers), numbers, np.nan), np.array([], dtype=int)
            except ValueError:
                pass
        _, rows, inverse = np.unique(texts, return_index=True, return_inverse=True)
        numbers = np.array([self._number_at(row, column) for row in rows])[inverse]
        return numbers, np.flatnonzero(np.isin(letters, [*b",", *QUOTED_COMMA]).any(axis=1) & ~np.isnan(numbers))

    @cached_property
    def _has_decimal_commas(self) -> bool:
        first_rows = self.cells.data[:100_000]
        return (b"," in first_rows or QUOTED_COMMA in first_rows) and self._decimal_mark == ","

    def _number_at(self, row: int, column: int) -> float:
        try:
            return to_number(self.cells.text(row, column), self._decimal_mark)
        except AmbiguousNumberError as error:
            raise InputError(f"line {self.cells.lines[row]}, {self.curves[column].mnemonic}: {error}") from None


def _header_number(text: str) -> float:
    words = text.replace(",", ".", "." not in text).split()
    return to_number(words[0], ".") if words else math.nan
