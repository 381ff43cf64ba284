"""The hashes of the users' files. A file is hashed only if its size or times differ from those on record."""

import hashlib
import os
import stat
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple, Self

from slantwise.pipeline.results.state import recall, remember
from slantwise.store.editions import is_settled, marks_of

_READERS = 4


class _Entry(NamedTuple):
    """One file's hash. `marks` is empty if it cannot yet be trusted to show an edit."""

    size: int
    marks: str
    sha256: str


_ABSENT = _Entry(0, "", "")


class Contents:
    """The size and hash of each input file, by path. Large seismic files are not among them."""

    def __init__(self, entries: dict[str, _Entry]) -> None:
        self._entries = entries

    @classmethod
    def load(cls, folder: Path) -> Self:
        """Read the hashes that the last run in a results folder recorded."""
        record = recall(folder, "contents", dict[Any, _Entry]) or {}
        return cls({path: _Entry(*entry) for path, entry in record.items()})

    @classmethod
    def of(cls, paths: Iterable[str], earlier: "Contents | None" = None, hashing: bool = True) -> Self:
        """Hash these files, or take an unchanged one's hash from `earlier`. Without `hashing`, no file is read."""
        known = earlier._entries if earlier else {}
        entries = {path: _look_at(path) for path in paths}
        for path, entry in entries.items():
            if entry.marks and known.get(path, _ABSENT)[:2] == entry[:2]:
                entries[path] = known[path]
        if hashing:
            unknown = [path for path, entry in entries.items() if entry.marks and not entry.sha256]
            with ThreadPoolExecutor(_READERS) as pool:
                entries.update(zip(unknown, pool.map(_read, unknown), strict=True))
        return cls(entries)

    def save(self, folder: Path) -> None:
        remember(folder, "contents", self._entries)

    def __contains__(self, path: str) -> bool:
        return path in self._entries

    def digest(self, path: str) -> str:
        """Return a file's SHA-256, or an empty text if it cannot be read or was not to be hashed."""
        return self._entries.get(path, _ABSENT).sha256

    def size(self, path: str) -> int:
        return self._entries[path].size


def _look_at(path: str) -> _Entry:
    try:
        status = os.stat(path)  # noqa: PTH116 - called for every well
    except (OSError, ValueError):  # the second for a name that the locale cannot spell
        return _ABSENT
    return _Entry(status.st_size, marks_of(status), "") if stat.S_ISREG(status.st_mode) else _ABSENT


def _read(path: str) -> _Entry:
    try:
        with open(path, "rb") as file:  # noqa: PTH123 - called for every well
            status = os.fstat(file.fileno())
            marks = marks_of(status) if is_settled(status) else ""
            return _Entry(status.st_size, marks, hashlib.file_digest(file, "sha256").hexdigest())
    except (FileNotFoundError, PermissionError):
        return _ABSENT
