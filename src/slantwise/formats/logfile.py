"""What every format of log gives: curves of numbers in the file's own units and row order, and a header."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.las.header import Item, Section
from slantwise.formats.las.sets import DataSet
from slantwise.formats.notes import Note, name_lines
from slantwise.formats.numbers import AmbiguousNumberError, DecimalMark, to_number
from slantwise.physics.medium import Array

# Among the parameters, these names mean other things.
_LAYOUT_ITEMS = {"VERS", "WRAP", "DLM", "STRT", "STOP", "STEP", "NULL"}
_PLACEHOLDER = re.compile(
    r"(?i)\W*(well(bore)?[ _]?(name)?|name|unique well.*|uwi|api\W?(n[uo].*)?|unknown|none|n/?a|null|0*|"
    r"nombre del pozo|скважина)\W*(\{s\})?"
)


class LogFile(ABC):
    """One set of curves that share their rows. A file may hold several such sets.

    `label` names the file, and the set if there are several. Repairs are added to `notes`.
    """

    label = ""
    row_word = "line"
    first_is_index = True  # in LAS and DLIS the first curve is the index, but a table's columns come in any order
    notes: list[Note]
    items: list[Item]
    curves: list[Item]

    @abstractmethod
    def numbers(self, column: int) -> Array:
        """Return a column as written, with NaN for text."""

    @property
    @abstractmethod
    def lines(self) -> Array:
        """Where each row is in the file, counted in `row_word`s."""

    def text(self, row: int, column: int) -> str:
        return f"{self.numbers(column)[row]:g}"

    def note_text(self, column: int) -> None:
        """Record the cells of a column that were not plain numbers."""
        rows = np.flatnonzero(np.isnan(self.numbers(column)))
        if len(rows):
            found = f"'{self.text(rows[0], column)[:20]}' on {name_lines(self.lines[rows])}"
            message = f"{self.curves[column].mnemonic}: text or a blank was taken as missing: {found}"
            self.notes.append(Note("file", message, samples=len(rows)))

    def _number_at(self, row: int, column: int, mark: DecimalMark) -> float:
        try:
            return to_number(self.text(row, column), mark)
        except AmbiguousNumberError as error:
            raise InputError(f"line {self.lines[row]}, {self.curves[column].mnemonic}: {error}") from None

    def mnemonic_of(self, typed: str) -> str:
        """Return the mnemonic of the curve that a user has named."""
        return typed.strip().upper()

    def place(self, item: Item) -> str:
        """Name a curve or a header item for a message, with its line. Those of a DLIS file have none."""
        return f"line {item.line}: {item.mnemonic}" if item.line else item.mnemonic

    @cached_property
    def parameters(self) -> list[Item]:
        return []

    def other_sets(self, title: str) -> list[DataSet]:
        """List the LAS 3.0 tables whose title starts with this pattern, in any case."""
        return []

    def other_sections(self, title: str) -> list[Section]:
        """List the sections of any kind whose title starts with this pattern, in any case."""
        return []

    def item(self, mnemonic: str) -> Item | None:
        """Find an item in the header of the well, or else among the parameters."""
        found = next((item for item in self.items if item.mnemonic == mnemonic), None)
        if found or mnemonic in _LAYOUT_ITEMS:
            return found
        return next((item for item in self.parameters if item.mnemonic == mnemonic), None)

    def value(self, mnemonic: str) -> str:
        item = self.item(mnemonic)
        # With no space after the dot, a value is read as the unit.
        return (item.value or item.unit) if item else ""

    def number(self, mnemonic: str) -> float:
        return header_number(self.value(mnemonic))

    @cached_property
    def nulls(self) -> list[float]:
        values = [header_number(item.value or item.unit) for item in self.items if item.mnemonic == "NULL"]
        return [value for value in values if not math.isnan(value)]

    def values(self, column: int) -> Array:
        """Return a column with NaN for text and for the declared null."""
        numbers = self.numbers(column)
        return np.where(np.isin(numbers, self.nulls), np.nan, numbers)

    @property
    def well_name(self) -> str:
        """The name in the header."""
        return well_names(self.items)[0]

    @property
    def uwi(self) -> str:
        """The unique well identifier in the header, or else the API number."""
        return well_names(self.items)[1]


class LogSet(NamedTuple):
    """A set of curves whose rows have not been read yet. `title` tells it from the others in its file."""

    title: str
    items: list[Item]
    curves: Callable[[], list[Item]]
    load: Callable[[], LogFile]


def well_names(items: list[Item]) -> tuple[str, str]:
    """Return a header's name for its well, and its identifier. LAS 1.2 keeps both after the colon."""
    first = {item.mnemonic: item for item in reversed(items)}
    old = "VERS" in first and (first["VERS"].value or first["VERS"].unit).startswith("1")

    def stated(mnemonic: str) -> str:
        if (item := first.get(mnemonic)) is None:
            return ""
        # Some files of later versions do so too, and have the label where the value belongs.
        swapped = old or (_PLACEHOLDER.fullmatch(item.value) and (item.value or (mnemonic == "WELL" and not item.unit)))
        texts = (item.description, item.value) if swapped else (item.value or item.unit,)
        return next((text for text in texts if not _PLACEHOLDER.fullmatch(text) and not text.startswith("-999")), "")

    return stated("WELL"), stated("UWI") or stated("API")


def header_number(text: str) -> float:
    words = text.replace(",", ".", "." not in text).split()
    return to_number(words[0], ".") if words else math.nan
