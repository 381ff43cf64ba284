"""The one place where a user's bytes become text."""

import codecs
import hashlib
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slantwise import limits
from slantwise.errors import InputError
from slantwise.formats.code_pages import code_page, page_name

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
    """UTF-8 with plain line feeds. `guessed` is true if it had to be read in a legacy code page."""

    content: bytes
    sha256: str
    guessed: bool

    @property
    def encoding(self) -> str:
        """The name of the code page that was guessed, or else UTF-8."""
        return getattr(self, "_page", "UTF-8")


class _GuessedText(Text):
    """Carries its code page beside the tuple, which callers unpack."""

    _page: str


def check_bytes(size: int, largest: int) -> None:
    if size > largest:
        raise InputError(f"{size:,} bytes is over the limit of {largest:,}. Export fewer columns or rows.")


def read_bytes(path: Path, largest: int) -> bytes:
    check_bytes(size := path.stat().st_size, largest)
    with path.open("rb") as file:
        return file.read(size)


def read_text(path: Path, largest: int, longest_line: int = limits.LINE_BYTES) -> Text:
    raw = read_bytes(path, largest)
    return as_text(raw, hashlib.sha256(raw).hexdigest(), longest_line)


def as_text(raw: bytes, sha256: str = "", longest_line: int = limits.LINE_BYTES) -> Text:
    for signature, what in _NOT_TEXT.items():
        if raw.startswith(signature):
            raise InputError(f"this {what}.")
    content, page = as_utf8(raw)
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n")
        if b"\r\n" in content:  # each conversion to DOS line ends added a return
            content = b"\n".join(line.rstrip(b"\r") for line in content.split(b"\n"))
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
    if not page:
        return Text(content, sha256, False)
    text = _GuessedText(content, sha256, True)
    text._page = page_name(page)
    return text


def as_utf8(raw: bytes) -> tuple[bytes, str]:
    """Return the text, and the code page if one had to be guessed."""
    wide = next((encoding for mark, encoding in _MARKS if raw.startswith(mark)), None)
    even, odd = raw[0:200:2].count(0), raw[1:200:2].count(0)
    if not wide and max(even, odd) > min(len(raw), 200) / 3 and min(even, odd) <= 2:
        wide = "utf-16-be" if even > odd else "utf-16-le"
    if wide:
        # The incremental decoder holds back a character that a cut has split.
        raw = codecs.getincrementaldecoder(wide)("replace").decode(raw).encode()
    if raw.isascii():
        return raw, ""
    raw = raw.replace(codecs.BOM_UTF8, b"")
    if _is_utf8(raw):
        return raw, ""
    # Line by line, because files that several programs have edited mix encodings. Most end in plain rows.
    end = len(raw) - int(np.argmax(np.frombuffer(raw, np.uint8)[::-1] > 127)) + 1
    lines = raw[:end].splitlines(keepends=True)
    lines = [line if _is_utf8(line) else _without_stray_bytes(line) for line in lines]
    legacy = [at for at, line in enumerate(lines) if not _is_utf8(line)]
    page = code_page([lines[at] for at in legacy])
    for at in legacy:
        lines[at] = lines[at].decode(page, "replace").encode()
    return b"".join([*lines, raw[end:]]), page


def _without_stray_bytes(line: bytes) -> bytes:
    """Mend a line of Latin letters in UTF-8 that has a byte or two of Windows-1252 in it. Leave any other as it is."""
    text = line.decode(errors="surrogateescape")
    strays = re.findall("[\udc80-\udcff]", text)
    if len(re.findall("[À-ž]", text)) <= len(strays) or re.search("[^\0-ž\udc80-\udcff]", text):
        return line
    for stray in set(strays):
        text = text.replace(stray, stray.encode(errors="surrogateescape").decode("cp1252", "replace"))
    return text.encode()


def _is_utf8(raw: bytes) -> bool:
    try:
        raw.decode()
    except UnicodeDecodeError:
        return False
    return True
