"""Keeps parsed files in memory, so that a file that many wells share is parsed once."""

import hashlib
import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from slantwise.errors import InputError

Parsed = TypeVar("Parsed")
# A file may change twice within one tick of its file system's clock, and keep its times.
_TICK_NS, _COARSE_TICK_NS = 20_000_000, 2_000_000_000


class _Entry(NamedTuple):
    """`marks` is None while the file's times cannot yet be trusted to show an edit."""

    marks: tuple[int, ...] | None
    sha256: str
    size: int


class ParsedFiles(Generic[Parsed]):
    """The files that were used last, and their faults. One is parsed again only if its bytes have changed.

    The last `at_least` are always kept; older ones while there are at most `at_most`, of `most_bytes` in all.
    """

    def __init__(self, parse: Callable[[Path], Parsed], at_least: int, at_most: int, most_bytes: int) -> None:
        self._parse, self._at_least, self._at_most, self._most_bytes = parse, at_least, at_most, most_bytes
        self._kept: dict[Path, tuple[_Entry, Parsed | str]] = {}

    def get(self, path: Path) -> Parsed:
        """Return the parsed file, or raise the `InputError` that parsing it gave."""
        path = path.absolute()
        earlier, parsed = self._kept.pop(path, (None, ""))
        entry = _look_at(path, earlier)
        if earlier is None or earlier.sha256 != entry.sha256:
            try:
                parsed = self._parse(path)
            except InputError as error:
                parsed = str(error)
            if _look_at(path, entry).sha256 != entry.sha256:  # it was edited meanwhile
                entry = _Entry(None, "", entry.size)
        self._kept[path] = entry, parsed
        while len(self._kept) > self._at_least and (len(self._kept) > self._at_most or self._bytes > self._most_bytes):
            del self._kept[next(iter(self._kept))]
        if isinstance(parsed, str):
            raise InputError(parsed)
        return parsed

    @property
    def _bytes(self) -> int:
        return sum(entry.size for entry, _ in self._kept.values())


def is_settled(status: os.stat_result) -> bool:
    """Tell whether a file was changed so long ago that any further edit would show in its times."""
    tick = _TICK_NS if status.st_ctime_ns % 1_000_000_000 else _COARSE_TICK_NS
    return abs(time.time_ns() - status.st_ctime_ns) > tick


def _look_at(path: Path, earlier: _Entry | None) -> _Entry:
    """Describe the file as it is now. It is read only if its size and times do not show it to be unchanged."""
    status = path.stat()
    marks = (status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    if earlier and earlier.marks == marks:
        return earlier
    settled = is_settled(status)
    with path.open("rb") as file:
        sha256 = hashlib.file_digest(file, "sha256").hexdigest()
    return _Entry(marks if settled else None, sha256, status.st_size)
