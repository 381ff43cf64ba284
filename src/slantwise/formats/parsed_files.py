"""Keeps parsed files in memory, so that a file that many wells share is parsed once."""

from collections.abc import Callable
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from slantwise.errors import InputError
from slantwise.store.editions import file_sha256

Parsed = TypeVar("Parsed")


class _Entry(NamedTuple):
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
        entry = _Entry(file_sha256(path), path.stat().st_size)
        if earlier is None or earlier.sha256 != entry.sha256:
            try:
                parsed = self._parse(path)
            except InputError as error:
                parsed = str(error)
            if file_sha256(path) != entry.sha256:  # it was edited meanwhile
                entry = entry._replace(sha256="")
        self._kept[path] = entry, parsed
        while len(self._kept) > self._at_least and (len(self._kept) > self._at_most or self._bytes > self._most_bytes):
            del self._kept[next(iter(self._kept))]
        if isinstance(parsed, str):
            raise InputError(parsed)
        return parsed

    @property
    def _bytes(self) -> int:
        return sum(entry.size for entry, _ in self._kept.values())
