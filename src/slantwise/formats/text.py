"""The one place where a user's bytes become text."""

import codecs
import hashlib
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slantwise import limits
from slantwise.errors import InputError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_NOT_TEXT = {
    b"LASF": "is a LiDAR point cloud, not a well log. Leave it out",
    b"PK\x03\x04": "is a zip archive or an Excel workbook. Unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "is an Excel or Word file. Save it as CSV",
    b"\x1f\x8b": "is compressed. Unpack it with gunzip",
    b"%PDF": "is a PDF document. Leave it out",
}


class Text(NamedTuple):
    """UTF-8 with plain line feeds. `guessed` is true if it had to be read as Windows-1252."""

    content: bytes
    sha256: str
    guessed: bool


def read_text(path: Path, largest: int, longest_line: int = limits.LINE_BYTES) -> Text:
    size = path.stat().st_size
    if size > largest:
        raise InputError(f"{size:,} bytes is over the limit of {largest:,}. Export fewer columns or rows.")
    with path.open("rb") as file:
        raw = file.read(size)
    sha256 = hashlib.sha256(raw).hexdigest()
    for signature, what in _NOT_TEXT.items():
        if raw.startswith(signature):
            raise InputError(f"this {what}.")
    content, guessed = _as_utf8(raw)
    if b"\r" in content:
        content = re.sub(rb"\r+\n", b"\n", content) if b"\r\r\n" in content else content.replace(b"\r\n", b"\n")
        content = content.replace(b"\r", b"\n")
    # DOS end marks and the zeros that pad a tape block.
    end = len(content.rstrip(b"\x00\x1a\n \t"))
    content = content[:end] + content[end:].translate(None, b"\x00\x1a")
    if b"\x00" in content:
        line = content.count(b"\n", 0, content.index(b"\x00")) + 1
        raise InputError(f"line {line} holds binary data: the file is damaged or is not text. Export it again.")
    lengths = np.diff(np.flatnonzero(np.frombuffer(content, np.uint8) == 10), prepend=-1, append=len(content))
    if lengths.max() > longest_line:
        raise InputError(
            f"line {lengths.argmax() + 1} is longer than the limit of {longest_line:,} characters. "
            "Export the file again, with its line breaks."
        )
    return Text(content, sha256, guessed)


def _as_utf8(raw: bytes) -> tuple[bytes, bool]:
    wide = next((encoding for mark, encoding in _MARKS if raw.startswith(mark)), None)
    even, odd = raw[0:200:2].count(0), raw[1:200:2].count(0)
    if not wide and max(even, odd) > min(len(raw), 200) / 3 and min(even, odd) <= 2:
        wide = "utf-16-be" if even > odd else "utf-16-le"
    if wide:
        # The incremental decoder holds back a character that a cut has split.
        raw = codecs.getincrementaldecoder(wide)("replace").decode(raw).encode()
    if raw.isascii():
        return raw, False
    raw = raw.replace(codecs.BOM_UTF8, b"")
    try:
        raw.decode()
    except UnicodeDecodeError:
        return b"".join(map(_line_as_utf8, raw.splitlines(keepends=True))), True
    return raw, False


def _line_as_utf8(line: bytes) -> bytes:
    """Line by line, because files that several programs have edited mix encodings."""
    try:
        line.decode()
    except UnicodeDecodeError:
        return line.decode("cp1252", "replace").encode()
    return line
