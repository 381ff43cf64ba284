"""Tells whether a user's file has changed, without reading it again where its size and times can show that."""

import hashlib
import os
import time
from pathlib import Path

# A file may change twice within one tick of its file system's clock, and keep its times.
_TICK_NS, _COARSE_TICK_NS = 20_000_000, 2_000_000_000
_hashes: dict[tuple[Path, int, str], str] = {}


def marks_of(status: os.stat_result) -> str:
    """Return a file's times and inode, which show even a replacement of the same size and date."""
    return f"{status.st_mtime_ns} {status.st_ctime_ns} {status.st_ino}"


def is_settled(status: os.stat_result) -> bool:
    """Tell whether a file was changed so long ago that any further edit would show in its times."""
    tick = _TICK_NS if status.st_ctime_ns % 1_000_000_000 else _COARSE_TICK_NS
    return abs(time.time_ns() - status.st_ctime_ns) > tick


def file_sha256(path: Path) -> str:
    """Hash a file. One that many wells share is read only once, for as long as it stays unchanged."""
    status = path.stat()
    edition, settled = (path.absolute(), status.st_size, marks_of(status)), is_settled(status)
    if edition in _hashes:
        return _hashes[edition]
    with path.open("rb") as file:
        sha256 = hashlib.file_digest(file, "sha256").hexdigest()
    if settled:
        _hashes[edition] = sha256
    return sha256
