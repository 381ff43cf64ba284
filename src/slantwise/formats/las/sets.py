"""Pairs each data section of a LAS file with the section that defines its columns."""

import csv
import re
from typing import NamedTuple

from slantwise import limits
from slantwise.errors import InputError
from slantwise.formats.las.header import LAS3_TITLE, Item, Section, by_kind, find_sections, read_items, title_word

# Tables of LAS 3.0 that are not logs, though some have a depth and a density or a velocity.
_NOT_LOGS = re.compile(r"tops?(_|$)|marker|inclin|devia|survey|direction|core|test|perf|iq_|check_?shot|vsp")


class DataSet(NamedTuple):
    """A data section and the definition of its columns."""

    definition: Section
    data: Section
    delimiter: str = " "

    @property
    def name(self) -> str:
        return f"~{self.data.title[: len(title_word(self.data))]} at line {self.data.first_line - 1}"

    def columns(self) -> list[Item]:
        return read_items(self.definition)

    def rows(self) -> list[tuple[int, list[str]]]:
        """Return each row's line and its cells, as text and unchecked. For small tables, such as tops."""
        lines = enumerate(self.data.body.decode().split("\n"), self.data.first_line)
        return [(line, self._cells(text)) for line, text in lines if text.strip() and text.lstrip()[0] != "#"]

    def _cells(self, text: str) -> list[str]:
        text = text.replace("\t", " ").strip() if self.delimiter == " " else text
        return [cell.strip() for cell in next(csv.reader([text], delimiter=self.delimiter, skipinitialspace=True))]


class Layout:
    """A file's sections, and the tables that they make."""

    def __init__(self, content: bytes) -> None:
        self.sections = find_sections(content)
        if len(self.sections) > 10 * limits.SETS_IN_A_FILE:
            raise InputError(f"it has over {10 * limits.SETS_IN_A_FILE:,} sections. Export the log again.")
        self.kinds = by_kind(self.sections)
        declared = re.search(rb"(?im)^\s*DLM\s*\.\s*(COMMA|TAB)", b"".join(s.body for s in self._of_kind("version")))
        delimiter = {b"COMMA": ",", b"TAB": "\t"}[declared[1].upper()] if declared else " "
        self._by_word: dict[str, list[Section]] = {}
        for section in self.sections:
            self._by_word.setdefault(title_word(section), []).append(section)
        self._plain = {section.first_line for section in self._of_kind("data")}
        self.sets = [
            DataSet(definition, section, delimiter)
            for section in self.sections
            if (definition := self._definition(section))
        ]

    def logs(self) -> list[DataSet]:
        """Return the data sets that may hold logs. Raise `InputError` if there is none."""
        found = [found for found in self.sets if not _NOT_LOGS.match(title_word(found.data))]
        if not found:
            title = "~ASCII" if "curves" in self.kinds else "~Curve"
            raise InputError(f"there is no {title} section: the file is cut off or is not a log. Export it again.")
        if len(found) > limits.SETS_IN_A_FILE:
            raise InputError(f"it has over {limits.SETS_IN_A_FILE} data sections. Export the log as one.")
        return [one for one in found if not one.data.is_empty] or found[:1]

    def only_log(self) -> DataSet:
        found = self.logs()
        found = [one for one in found if one.data.first_line in self._plain] or found
        if len(found) > 1:
            raise InputError(f"a second set of logs starts with {found[1].name}. Open the file with `las_sets`.")
        return found[0]

    def header(self, chosen: DataSet) -> list[Item]:
        """Return a set's header items. Where whole files follow one another, each has its own."""
        sections = self._in_same_file(chosen, [*self._of_kind("version"), *self._of_kind("well")])
        return [item for section in sections for item in read_items(section)]

    def parameters(self, chosen: DataSet) -> list[Section]:
        """Return a set's parameter sections: its own first, then those that stand nearest above it."""
        own = self._by_word.get(title_word(chosen.data).replace("_data", "_parameter"), [])
        shared = self._in_same_file(chosen, self._of_kind("parameters"))
        above = [section for section in shared if section.first_line < chosen.data.first_line]
        return [s for s in own if s is not chosen.data and "_parameter" in title_word(s)] + [
            *reversed(above),
            *shared[len(above) :],
        ]

    def _of_kind(self, kind: str) -> list[Section]:
        return self.kinds.get(kind, [])

    def _in_same_file(self, chosen: DataSet, sections: list[Section]) -> list[Section]:
        data_lines = [found.data.first_line for found in self.sets]
        starts = [section.first_line for section in self._of_kind("version")[1:]]
        starts = [start for start in starts if data_lines[0] < start < data_lines[-1]]

        def file_of(section: Section) -> int:
            return sum(start <= section.first_line for start in starts)

        return [section for section in sections if file_of(section) == file_of(chosen.data)]

    def _definition(self, data: Section) -> Section | None:
        """Find a data section's columns: where its title points, under its own name, or in the nearest ~Curve."""
        las3, plain = LAS3_TITLE.fullmatch(title_word(data)), data.first_line in self._plain
        pointer = "".join(data.title.lower().partition("|")[2].split()[:1])
        if not (plain or (pointer and pointer in self._by_word) or (las3 and las3[2] == "data" and las3[1] != "well")):
            return None
        found = self._by_word.get(pointer, []) if pointer else []
        if las3 and not found:
            found = self._by_word.get(f"{las3[1]}_definition{las3[3] or ''}", [])
            found = found or self._by_word.get(f"{las3[1]}_definition", [])
        if plain and not found:
            found = self._of_kind("curves")
        found = [section for section in found if not section.is_empty] or found
        above = [section for section in found if section.first_line < data.first_line]
        return above[-1] if above else next(iter(found), None)
