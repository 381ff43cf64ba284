"""A checksum of a whole Parquet file, kept in its own metadata.

Parquet's checksums cover the pages' data alone. A flipped bit in a page's header or in the footer would pass them,
and could give one well's rows to another.
"""

import os
import zlib
from functools import cache
from pathlib import Path
from typing import IO

CHECKSUM_KEY = "slantwise_crc32"
DAMAGED = "is damaged"
_MARK, _DIGITS = b"crc32=", 8
BLANK = _MARK + b"0" * _DIGITS
_CHUNK_BYTES = 1 << 20
_LONGEST_FOOTER = 1 << 26  # a damaged length must not have a whole table read into memory


def seal(path: Path) -> None:
    """Fill in the checksum of a file that was written with a blank one."""
    with path.open("r+b") as file:
        if (place := _place(file)) is not None:
            digits = _checksum(file, place)
            file.seek(place)
            file.write(digits)


def is_intact(path: Path) -> bool:
    """Check a file against its checksum. One without a checksum passes, as those of earlier releases must."""
    status = path.stat()
    return _verify(path.absolute(), status.st_ino, status.st_ctime_ns)


def read_footer(file: IO[bytes]) -> tuple[int, bytes]:
    """Return the position and the bytes of a Parquet footer, which ends with its length and four more bytes."""
    size = file.seek(0, os.SEEK_END)
    file.seek(max(size - 8, 0))
    start = file.seek(max(size - 8 - min(int.from_bytes(file.read(4), "little"), _LONGEST_FOOTER), 0))
    return start, file.read()


@cache
def _verify(path: Path, *_: int) -> bool:
    with path.open("rb") as file:
        if (place := _place(file)) is None:
            return True
        file.seek(place)
        return file.read(_DIGITS) == _checksum(file, place)


def _place(file: IO[bytes]) -> int | None:
    """Return the position of the checksum's digits, or None if the file has none."""
    start, footer = read_footer(file)
    # Between a key and its value stand the value's type and length.
    entry = CHECKSUM_KEY.encode() + bytes([0x18, len(BLANK)]) + _MARK
    found = footer.rfind(entry)
    return start + found + len(entry) if found >= 0 else None


def _checksum(file: IO[bytes], place: int) -> bytes:
    """Compute the checksum of all of a file but the digits at `place`."""
    file.seek(0)
    value = 0
    for start in range(0, place, _CHUNK_BYTES):
        value = zlib.crc32(file.read(min(_CHUNK_BYTES, place - start)), value)
    file.seek(place + _DIGITS)
    return b"%08x" % zlib.crc32(file.read(), value)
