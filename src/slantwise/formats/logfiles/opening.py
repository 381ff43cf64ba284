"""Open a log of any format, told by its bytes. A file of several wells is parsed once for all of them."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from slantwise import limits
from slantwise.errors import InputError
from slantwise.formats.las.file import las_sets
from slantwise.formats.logfile import LogSet, well_names
from slantwise.formats.logfiles.archives import log_sha256, read_unpacked, split_member
from slantwise.formats.logfiles.csv_log import read_csv_table
from slantwise.formats.logfiles.dlis import is_dlis, read_frames
from slantwise.formats.notes import Note
from slantwise.formats.row_limit import HEADING_LINES, check_row_count, line_count, too_many_rows
from slantwise.formats.text import as_text

# A function that takes a well's list of notes and its name, and gives its sets of curves.
_Sets = Callable[[list[Note], str], list[LogSet]]
_TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".dat", ".asc", ".prn")
# A line that starts with ~, before decoding: after any byte-order mark, and with the zero bytes of UTF-16 or 32.
_LAS_SECTION = re.compile(rb"(?:^[\0\xef\xbb\xbf\xfe\xff]{0,4}|[\r\n])[\0 \t]*~")


class Opened(NamedTuple):
    """A file's sets of curves, and the log's own file name, which differs from that of an archive."""

    sets: list[LogSet]
    name: str


class _Parsed(NamedTuple):
    sets: _Sets
    name: str
    notes: list[Note]
    size: int


_shared: dict[tuple[object, ...], _Parsed] = {}


def open_log(path: str, member: str, notes: list[Note], well: str = "") -> Opened:
    """Return the sets of curves in a file; of a table of many wells, those of `well` if it is there."""
    if not member:
        path, member = split_member(path)
    key = (path, member, log_sha256(path))
    if parsed := _shared.get(key):
        notes += parsed.notes
        return Opened(parsed.sets(notes, well), parsed.name)
    known = len(notes)
    raw, name = read_unpacked(path, member)
    sets, several_wells = _parse(raw, Path(name).suffix.lower(), notes)
    if several_wells:
        _keep(key, _Parsed(sets, name, notes[known:], len(raw)))
    return Opened(sets(notes, well), name)


def _parse(raw: bytes, ending: str, notes: list[Note]) -> tuple[_Sets, bool]:
    """Return a function that gives the file's sets, and whether the file is worth keeping for other wells."""
    if is_dlis(raw) or (ending == ".dlis" and b"\0" in raw[:1000]):
        frames = read_frames(raw)
        several = len({well_names(frame.items)[0] for frame in frames}) > 1
        return lambda notes, _: [frame.as_set(notes) for frame in frames], several
    if ending in (".lis", ".lti") and b"\0" in raw[:1000]:
        raise InputError("this is a LIS file, which is not read. Convert it to LAS or DLIS.")
    if len(raw) > limits.LOG_LINES and line_count(raw) > limits.LOG_LINES:
        raise too_many_rows()
    is_table = ending in _TABLE_ENDINGS and not (b"~" in raw and _LAS_SECTION.search(raw))
    if is_table:
        check_row_count(raw.replace(b"\r", b"\n"), HEADING_LINES)  # even decoding too many would take seconds
    text = as_text(raw)
    if text.guessed:
        notes.append(Note("file", f"the text is not UTF-8, and was read as {text.encoding}"))
    if is_table:
        table = read_csv_table(text.content, notes)
        return table.sets, table.names_several
    return lambda notes, _: las_sets(text.content, notes), False


def _keep(key: tuple[object, ...], parsed: _Parsed) -> None:
    """Remember a parsed file, and forget the oldest while together they are larger than one table may be."""
    while _shared and parsed.size + sum(other.size for other in _shared.values()) > limits.CSV_LOG_BYTES:
        del _shared[next(iter(_shared))]
    _shared[key] = parsed
