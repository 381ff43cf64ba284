"""Logs inside gzip and zip files."""

import errno
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import IO

from slantwise import limits
from slantwise.errors import InputError, suggestion
from slantwise.formats.names import is_log_name
from slantwise.formats.row_limit import line_count, too_many_rows
from slantwise.formats.sources import Source
from slantwise.formats.text import check_bytes, read_bytes
from slantwise.store.editions import file_sha256, marks_of

# All that the two libraries raise for bytes that are not what they should be.
FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, RuntimeError, OverflowError)
_GZIP, _ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
_LAYERS = 2  # such as a .las.gz in a zip


def split_member(path: str) -> tuple[str, str]:
    """Split a path into the file and the name within it, if the path goes on past a zip, as in logs.zip/a.las."""
    if ".zip/" in path.lower():
        for parent in Path(path).parents:
            if parent.suffix.lower() == ".zip" and parent.is_file():
                return str(parent), Path(path).relative_to(parent).as_posix()
    return path, ""


def full_path(source: Source) -> str:
    return f"{source.path}/{source.member}" if source.member else source.path


def files_in(archive: zipfile.ZipFile) -> list[str]:
    """List the files, without folders and without the hidden files that macOS adds."""
    names = dict.fromkeys(archive.namelist())
    return sorted(name for name in names if not name.endswith("/") and not name.rpartition("/")[2].startswith("."))


class Archive:
    """A zip file, listed once however many wells it holds. Only the members that are asked for are read."""

    def __init__(self, file: Path | IO[bytes]) -> None:
        self.zip = zipfile.ZipFile(file)
        self.names = dict.fromkeys(files_in(self.zip))

    def read(self, own_name: str, member: str) -> tuple[bytes, str]:
        """Return the bytes and the name of a member, or of the only log if none is named."""
        name = _chosen(self.names, own_name, member)
        if self.zip.getinfo(name).flag_bits & 1:
            raise InputError(f"{name} in it needs a password. Unpack it first.")
        if self.zip.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # The other methods are unpacked without a bound on the size.
            raise InputError(f"{name} in it is packed by an unusual method. Unpack it first.")
        return _within_limit(self.zip.open(name)), name


def log_sha256(path: str) -> str:
    """Hash a log's file as it is on disk, packed or not. One that is too large is refused, unless it is a zip."""
    file = Path(split_member(path)[0])
    if not _is_zip(file):
        check_bytes(file.stat().st_size, limits.LAS_BYTES)
    return file_sha256(file)


def _is_zip(file: Path) -> bool:
    with file.open("rb") as stream:
        return stream.read(4) in _ZIP


def open_archive(path: str, sha256: str = "") -> Archive:
    """Open a zip file, or return it from among the last few that were opened, if it has not changed since."""
    file = Path(path).absolute()
    return _open_edition(file, marks_of(file.stat()), sha256)


@lru_cache(maxsize=16)
def _open_edition(file: Path, *_: str) -> Archive:
    return Archive(file)


def read_unpacked(path: str, member: str) -> tuple[bytes, str]:
    """Return a log's own bytes and file name."""
    name, zipped = Path(path).name, _is_zip(Path(path))
    if zipped:
        with _unpacking():
            raw, name = open_archive(path, log_sha256(path)).read(name, member)
    else:
        raw = read_bytes(Path(path), limits.LAS_BYTES)
    for _ in range(_LAYERS - zipped):
        with _unpacking():
            if raw.startswith(_GZIP):
                raw, name = _within_limit(gzip.GzipFile(fileobj=io.BytesIO(raw))), name.removesuffix(".gz")
            elif raw.startswith(_ZIP):
                raw, name = Archive(io.BytesIO(raw)).read(name, "" if zipped else member)
    return raw, name


@contextmanager
def _unpacking() -> Iterator[None]:
    """Report damaged bytes as bad input. A fault of the disk stays one."""
    try:
        yield
    except FAULTS as error:
        if isinstance(error, InputError) or getattr(error, "errno", None) not in (None, errno.EINVAL):
            raise
        raise InputError(f"it cannot be unpacked, being damaged or cut off ({error}). Copy it again.") from None


def _chosen(names: Collection[str], archive_name: str, member: str) -> str:
    if "[Content_Types].xml" in names:
        raise InputError("this is an Excel workbook or another Office file. Save the log as CSV.")
    if member:
        if member not in names:
            raise InputError(f"it holds no file '{member}'.{suggestion(member, names)} Correct the path.")
        return member
    logs = [name for name in names if is_log_name(name)] or (list(names) if len(names) == 1 else [])
    if not logs:
        raise InputError("it holds no LAS or DLIS file. Leave it out, or name a log in it, as in logs.zip/a.csv.")
    if len(logs) > 1:
        raise InputError(f"it holds {len(logs)} logs. Name one of them, as in {archive_name}/{logs[0]}.")
    return logs[0]


def _within_limit(stream: IO[bytes] | gzip.GzipFile) -> bytes:
    """Unpack a stream if it fits the limits. The size that an archive declares may be false, so it is counted first."""
    size = lines = 0
    with stream:
        while piece := stream.read(1 << 22):
            size, lines = size + len(piece), lines + line_count(piece)
            if lines > limits.LOG_LINES:
                raise too_many_rows()
            if size > limits.LAS_BYTES:
                raise InputError(
                    f"unpacked, it is over the limit of {limits.LAS_BYTES:,} bytes. Export fewer columns or rows."
                )
            if size < 1 << 22:
                return piece
        stream.seek(0)
        return stream.read(size)
