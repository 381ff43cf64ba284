"""Finds every cell of a LAS data section and checks every row, without parsing a number.

Only the few columns that are needed get converted later, which is most of the reader's speed.
"""

import re
from typing import NamedTuple

import numpy as np

from slantwise import limits
from slantwise.errors import InputError
from slantwise.formats.las.header import Section
from slantwise.formats.notes import Note, name_lines
from slantwise.formats.numbers import SPREADSHEET_ERROR, is_number
from slantwise.formats.row_limit import check_row_count, too_many_rows
from slantwise.physics.medium import Array

_DELIMITERS = {"SPACE": None, "TAB": b"\t", "SEMICOLON": b";", "COMMA": b","}
_COMMENT = re.compile(rf"^[ \t]*#(?!{SPREADSHEET_ERROR}).*|[ \t]#[ \t].*".encode(), re.MULTILINE)
_QUOTED = re.compile(rb""""[^"\n]*"|(?<!\S)'[^'\n]*'(?!\S)""")
QUOTED_COMMA = b"\x7f"  # stands for a comma inside a quoted number, where it must not separate
_RUN_ON = re.compile(rb"(?<!\S)-?(?=\S*\.)(?:[\d.]+(?:[eE][+-]\d+)?|\*+)(?:-[\d.]+(?:[eE][+-]\d+)?)+(?!\S)")
_DATE_AND_TIME = re.compile(rb"(\S+[-/.]\S+[-/.]\d+)[ \t]+(\d\d?:\d\d\S*)(?:[ \t]+[AaPp][Mm]\b)?")
_BYTES_AT_ONCE = 1 << 20


class Cells(NamedTuple):
    """Where in `data` each cell starts and ends, as rows × curves, and each row's line in the file."""

    data: bytes
    starts: Array
    ends: Array
    lines: Array

    def text(self, row: int, column: int) -> str:
        cell = self.data[self.starts[row, column] : self.ends[row, column]]
        return cell.replace(QUOTED_COMMA, b",").decode(errors="replace").strip()

    def without_last_row(self) -> "Cells":
        return Cells(self.data, self.starts[:-1], self.ends[:-1], self.lines[:-1])


class _Fields(NamedTuple):
    """Where each field starts and ends. `lines` lists the lines that have fields, and `counts` how many each has."""

    starts: Array
    ends: Array
    lines: Array
    counts: Array


class Rows:
    """A data section, cleared of comments and of rows that only name the columns."""

    def __init__(self, section: Section, notes: list[Note]) -> None:
        self.first_line, self.notes = section.first_line, notes
        data = section.body
        if not data.isascii():
            data = data.replace("\xa0".encode(), b" ").replace("−".encode(), b"-")
        if b"#" in data:
            data, comments = _COMMENT.subn(b"", data)
            if comments:
                notes.append(Note("file", f"comments among the data were skipped: {comments:,}"))
        if b'"' in data or b"'" in data:
            data = _QUOTED.sub(_unquoted, data)
        self.headings = [section.title.upper().replace(",", " ").split()[1:]]
        titled = self.headings[0]
        if len(titled) > 1 and all(map(is_number, titled)) and titled[:2] != ["1", "2"]:
            raise InputError(f"line {self.first_line - 1} has data beside the section's title. Break it in two.")
        self.data = self._drop_headings(data)
        if not self.data or self.data.isspace():
            raise self._empty()
        self._sample = [line for line in self.data[:20_000].split(b"\n")[:60] if line.strip()]

    def _empty(self) -> InputError:
        return InputError(f"the data section at line {self.first_line - 1} is empty. Export the log again.")

    def _drop_headings(self, data: bytes) -> bytes:
        start = 0
        for line, text in enumerate(data[:200_000].split(b"\n")[:20], self.first_line):
            words = re.findall(r"[^\s,;]+", text.decode(errors="replace").upper())
            if any(map(is_number, words)) or re.match(rb"\s*-?\d", text):
                break
            if words:
                self.headings.append(words)
                self.notes.append(Note("file", f"line {line} of the data holds no number and was skipped"))
                # Paged listings repeat their headings.
                data = data[:start] + (b"\n" + data[start:]).replace(b"\n" + text + b"\n", b"\n\n")[1:]
            start += 1 if words else len(text) + 1
        return data

    def usual_width(self) -> int:
        """Count the fields that most of the first lines have."""
        delimiter = max(_DELIMITERS.values(), key=lambda delimiter: self._score(delimiter, 0))
        return int(np.bincount([0, *(len(line.split(delimiter)) for line in self._sample)])[1:].argmax() + 1)

    def cells(self, width: int, wrapped: bool, declared_delimiter: str) -> Cells:
        """Split into rows of `width` cells, or raise an error that names the first line that does not fit."""
        if not wrapped and self.data.count(b"\n") >= limits.SAMPLES and self.usual_width() > 1:
            check_row_count(self.data)
        declared = _DELIMITERS.get(declared_delimiter.upper())
        order = dict.fromkeys([declared, *_DELIMITERS.values()])
        scores = {delimiter: self._score(delimiter, width) for delimiter in order}
        faults = []
        for delimiter in (delimiter for delimiter, score in scores.items() if score == max(scores.values())):
            try:
                return self._split(delimiter, width, wrapped)
            except InputError as fault:
                faults.append(fault)
        raise faults[0]

    def _score(self, delimiter: bytes | None, width: int) -> int:
        rows = [line.split(delimiter) for line in self._sample[:12]]
        numbers = sum(is_number(field.decode(errors="replace")) for row in rows for field in row[:8])
        return numbers + sum(len(row) == width for row in rows)

    def _split(self, delimiter: bytes | None, width: int, wrapped: bool) -> Cells:
        data = self.data
        fields = _find_fields(data, delimiter, width)
        counts = fields.counts
        if not len(counts):
            raise self._empty()
        # A depth alone on its line shows wrapping, whatever the header says.
        wrapped = (wrapped or (counts[0] == 1 and counts[1:2].sum() > 1)) and np.median(counts) < width
        mended: list[int] = []
        if delimiter is None and _first_misfit(counts, width, wrapped) is not None:
            data, mended = _mend(data, fields, width, wrapped)
            fields = _find_fields(data, delimiter, width) if mended else fields
        starts, ends, lines, counts = fields
        lines = lines + self.first_line
        misfit = _first_misfit(counts, width, wrapped)
        rows = len(starts) // width
        if misfit is not None:
            rest = counts[misfit:].sum()
            if rest >= width or misfit == 0 or not (wrapped or misfit == len(counts) - 1):
                raise InputError(_misfit_message(lines[misfit], counts[misfit], width, wrapped))
            message = f"the file looks cut off: its last row, at line {lines[misfit]}, is partial and was dropped"
            self.notes.append(Note("cut_off", message, warning=True))
        if rows > limits.SAMPLES:
            raise too_many_rows()
        if mended:
            where = name_lines([self.first_line + line for line in mended])
            self.notes.append(Note("file", f"run-together numbers were split, or dates joined, on {where}"))
        row_lines = lines[np.searchsorted(np.cumsum(counts), np.arange(rows) * width, side="right")]
        starts, ends = (bounds[: rows * width].reshape(rows, width) for bounds in (starts, ends))
        return Cells(data, starts, ends, row_lines)


def _unquoted(match: re.Match[bytes]) -> bytes:
    inside = match[0][1:-1].strip()
    if re.fullmatch(rb"[^\s,;]+|[-+\d.,]+", inside):
        return inside.replace(b",", QUOTED_COMMA)
    return b"text"


def _misfit_message(line: int, count: int, width: int, wrapped: bool) -> str:
    cure = "Write the null value where one is missing, or correct the ~Curve section."
    if wrapped:
        return f"the wrapped row that starts at line {line} does not have {width} values, one for each curve. {cure}"
    return f"line {line} has {count} values, but the header lists {width} curves. {cure}"


def _positions(bytes_: Array, test: "np.ufunc", value: int) -> Array:
    pieces = range(0, len(bytes_), _BYTES_AT_ONCE)
    found = [np.flatnonzero(test(bytes_[at : at + _BYTES_AT_ONCE], value)).astype(np.int32) + at for at in pieces]
    return np.concatenate(found)


def _find_fields(data: bytes, delimiter: bytes | None, width: int) -> _Fields:
    if delimiter is not None:
        return _find_delimited(data, delimiter, width)
    bytes_ = np.frombuffer(data, np.uint8)
    changes = _positions(np.diff(bytes_ > 32, prepend=False, append=False), np.not_equal, False)
    starts, ends = changes[::2], changes[1::2]
    line_ends = np.append(_positions(bytes_, np.equal, 10), np.int32(len(data)))
    counts = np.diff(np.searchsorted(changes, line_ends, side="right") // 2, prepend=0)
    return _Fields(starts, ends, np.flatnonzero(counts), counts[counts > 0])


def _find_delimited(data: bytes, delimiter: bytes, width: int) -> _Fields:
    bytes_ = np.frombuffer(data + b"\n", np.uint8)
    ends = _positions((bytes_ == 10) | (bytes_ == delimiter[0]), np.not_equal, False)
    starts = np.append(np.int32(0), ends[:-1] + 1)
    last = np.flatnonzero(bytes_[ends] == 10)
    counts = np.diff(last, prepend=-1)
    line_starts = starts[last - counts + 1]
    solid = (bytes_ > 32) & (bytes_ != delimiter[0])
    used = np.logical_or.reduceat(solid, line_starts)
    keep = np.repeat(used, counts)
    # A delimiter that ends most lines opens no field. Elsewhere it may be a shifted row's.
    odd = np.flatnonzero(used & (counts != width))
    open_ended = odd[[not data[starts[field] : ends[field]].strip() for field in last[odd]]]
    if len(open_ended) > used.sum() / 2:
        keep[last[open_ended]] = False
        counts[open_ended] -= 1
    return _Fields(starts[keep], ends[keep], np.flatnonzero(used), counts[used])


def _first_misfit(counts: Array, width: int, wrapped: bool) -> int | None:
    """Return the index, among the lines with fields, of the one that starts the first faulty row."""
    if not wrapped:
        return int(np.argmax(counts != width)) if (counts != width).any() else None
    before = np.append(0, np.cumsum(counts))
    row_starts = np.arange(0, before[-1] + width, width)
    line = np.minimum(np.searchsorted(before, row_starts), len(counts))
    whole = before[line] == row_starts
    if counts[0] == 1:
        whole &= np.append(counts, 1)[line] == 1
    return None if whole.all() else int(line[np.argmin(whole) - 1])


def _mend(data: bytes, fields: _Fields, width: int, wrapped: bool) -> tuple[bytes, list[int]]:
    """Split numbers that ran together and join dates to their times, where that makes a row whole."""
    lines = data.split(b"\n")
    fits = fields.counts == width
    columns = None if wrapped else _fixed_columns([lines[line] for line in fields.lines[fits][:50]])
    mended = []
    for line in fields.lines[~fits].tolist():
        text = _RUN_ON.sub(lambda run: re.sub(rb"(?<=[\d.*])-", b" -", run[0]), lines[line])
        if b":" in text:
            text = _DATE_AND_TIME.sub(rb"\1T\2", text)
        if columns and len(text.split()) < width and len(lines[line].rstrip()) == columns[-1]:
            pieces = [lines[line][start:end] for start, end in zip([0, *columns], columns, strict=False)]
            if all(re.fullmatch(rb" *(-?\d*\.?\d+|\*+)", piece) for piece in pieces):
                text = b" ".join(pieces)
        if not wrapped and len(text.split()) != width:
            break
        if text != lines[line]:
            lines[line] = text
            mended.append(line)
    return b"\n".join(lines), mended


def _fixed_columns(lines: list[bytes]) -> list[int] | None:
    """Return where each field ends, if they all end at the same places on these lines."""
    layouts = {tuple(field.end() for field in re.finditer(rb"\S+", line)) for line in lines}
    return list(layouts.pop()) if len(layouts) == 1 and len(lines) > 1 else None
