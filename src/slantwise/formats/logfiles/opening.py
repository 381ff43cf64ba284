"""Opens a log of any format, by what its bytes are."""

import hashlib
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from slantwise import limits
from slantwise.errors import InputError
from slantwise.formats.las.file import las_sets
from slantwise.formats.logfile import LogSet
from slantwise.formats.logfiles.archives import split_member, unpack
from slantwise.formats.logfiles.csv_log import csv_sets
from slantwise.formats.logfiles.dlis import dlis_sets, is_dlis
from slantwise.formats.notes import Note
from slantwise.formats.text import as_text, read_bytes


class Opened(NamedTuple):
    """`name` is the log's own file name."""

    sets: list[LogSet]
    name: str


def open_log(path: str, member: str, notes: list[Note], hashed: Callable[[str], None] | None = None) -> Opened:
    """`hashed` is told the hash of the file on disk, packed or not, even if it then proves to be no log."""
    if not member:
        path, member = split_member(path)
    raw = read_bytes(Path(path), limits.LAS_BYTES)
    if hashed:
        hashed(hashlib.sha256(raw).hexdigest())
    raw, name = unpack(raw, Path(path).name, member)
    ending = Path(name).suffix.lower()
    if is_dlis(raw) or (ending == ".dlis" and b"\0" in raw[:1000]):
        return Opened(dlis_sets(raw, notes), name)
    if ending in (".lis", ".lti") and b"\0" in raw[:1000]:
        raise InputError("this is a LIS file, which is not read. Convert it to LAS or DLIS.")
    text = as_text(raw)
    if text.guessed:
        notes.append(Note("file", f"the text is not UTF-8, and was read as {text.encoding}"))
    is_table = ending in (".csv", ".tsv", ".txt", ".dat", ".asc", ".prn") and not re.search(
        rb"(?m)^[ \t]*~", text.content
    )
    return Opened((csv_sets if is_table else las_sets)(text.content, notes), name)
