"""A LAS file as curves of numbers, in the file's own units and row order."""

import re
from functools import cached_property, partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from slantwise.errors import InputError
from slantwise.formats.las.header import Item, Section, read_items
from slantwise.formats.las.rows import QUOTED_COMMA, Cells, Rows
from slantwise.formats.las.sets import DataSet, Layout
from slantwise.formats.logfile import LogFile, LogSet, header_number
from slantwise.formats.notes import Note, name_lines
from slantwise.formats.numbers import DecimalMark, decimal_mark, is_number
from slantwise.physics.medium import Array
from slantwise.units import find_unit, mark_factor

_WIDEST_NUMBER = 48


class LasFile(LogFile):
    """One set of curves of a LAS file. Raises `InputError` unless every row has one cell for each curve.

    A file with several sets of logs is opened through `las_sets`, which passes its `layout` and the `chosen` set.
    """

    def __init__(
        self, content: bytes, notes: list[Note], layout: Layout | None = None, chosen: DataSet | None = None
    ) -> None:
        self.notes = notes
        self._layout = layout or Layout(content)
        self._set = chosen or self._layout.only_log()
        self.sections = self._layout.kinds | {"curves": [self._set.definition], "data": [self._set.data]}
        self.items = self._layout.header(self._set)
        rows = Rows(self._set.data, notes)
        self.curves = self._read_curves(rows)
        self._check_headings(rows.headings)
        wrapped = self.value("WRAP").upper() in ("YES", "Y", "TRUE")
        self.cells = self._drop_cut_number(rows.cells(len(self.curves), wrapped, self.value("DLM")))
        self._columns: dict[int, tuple[Array, Array]] = {}

    @cached_property
    def parameters(self) -> list[Item]:
        return [item for section in self._layout.parameters(self._set) for item in read_items(section)]

    def other_sets(self, title: str) -> list[DataSet]:
        return [found for found in self._layout.sets if re.match(title, found.data.title, re.IGNORECASE)]

    def other_sections(self, title: str) -> list[Section]:
        return [section for section in self._layout.sections if re.match(title, section.title, re.IGNORECASE)]

    @property
    def lines(self) -> Array:
        return self.cells.lines

    def text(self, row: int, column: int) -> str:
        return self.cells.text(row, column)

    def numbers(self, column: int) -> Array:
        return self._parsed(column)[0]

    def note_text(self, column: int) -> None:
        super().note_text(column)
        numbers, respelled = self._parsed(column)
        name = self.curves[column].mnemonic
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
        return list(map(self._with_factor, items))

    def _with_factor(self, curve: Item) -> Item:
        """Read a unit such as 0.5 FT. In DEPT.5 FT the dot may belong to the factor, so that stays unknown."""
        written = " ".join([curve.unit, *curve.value.split()[:1]]) if is_number(curve.unit) else curve.unit
        if re.fullmatch(r"(?i)1 ?in(ch)?", written):
            taken, other = ("in", "0.1in") if " " in written else ("0.1in", "in")
            message = f"the unit '{written}' of {curve.mnemonic} was read as {taken}, but could mean {other}"
            self.notes.append(Note("unit", f"{message}. `depth_unit` settles it", "depth", True, code="unit_guessed"))
            return curve._replace(unit=taken)
        if re.match(r"\d*\.\d", written) and not find_unit(curve.unit):
            return curve._replace(unit=mark_factor(written))
        return curve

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
        """Drop the last row if the file stops inside its last number, which would give a wrong value."""
        rows = len(cells.lines)
        if rows < 2 or cells.ends[-1, -1] < len(cells.data):
            return cells
        *earlier, last = (cells.text(row, -1) for row in range(max(rows - 50, 0), rows))
        earlier = [text for text in earlier if header_number(text) not in self.nulls] or earlier
        decimals = {len(re.sub(r"^[^.,]*", "", text)) for text in earlier}
        if len(decimals) == 1 and decimals != {0}:
            short = len(re.sub(r"^[^.,]*", "", last)) < min(decimals)
        else:
            short = len(last) < min(map(len, earlier)) or (not is_number(last) and all(map(is_number, earlier)))
        if not short or header_number(last) in self.nulls:
            return cells
        message = f"the file looks cut off in the last value of line {cells.lines[-1]}, so that row was dropped"
        self.notes.append(Note("cut_off", message, warning=True))
        return cells.without_last_row()

    @cached_property
    def _decimal_mark(self) -> DecimalMark:
        return decimal_mark(text for text in self._sampled_texts if header_number(text) not in self.nulls)

    @cached_property
    def _sampled_texts(self) -> set[str]:
        rows = np.unique(np.linspace(0, len(self.cells.lines) - 1, 200).astype(int))
        return {self.cells.text(row, column) for row in rows for column in range(min(len(self.curves), 50))}

    @cached_property
    def _windows(self) -> Array:
        padded = np.frombuffer(self.cells.data + bytes(_WIDEST_NUMBER), np.uint8)
        return sliding_window_view(padded, _WIDEST_NUMBER)

    def _parsed(self, column: int) -> tuple[Array, Array]:
        """Return a column's numbers, and the rows in which they had a comma."""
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
        numbers = np.array([self._number_at(row, column, self._decimal_mark) for row in rows])[inverse]
        return numbers, np.flatnonzero(np.isin(letters, [*b",", *QUOTED_COMMA]).any(axis=1) & ~np.isnan(numbers))

    @cached_property
    def _has_decimal_commas(self) -> bool:
        first_rows = self.cells.data[:100_000]
        if b"," not in first_rows and QUOTED_COMMA not in first_rows:
            return False
        return any("," in text for text in self._sampled_texts) and self._decimal_mark == ","


def las_sets(content: bytes, notes: list[Note]) -> list[LogSet]:
    layout = Layout(content)
    return [
        LogSet(found.name, layout.header(found), found.columns, partial(LasFile, content, notes, layout, found))
        for found in layout.logs()
    ]
