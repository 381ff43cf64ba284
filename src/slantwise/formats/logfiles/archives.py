"""Logs inside gzip and zip files."""

import gzip
import io
import lzma
import zipfile
import zlib
from pathlib import Path
from typing import IO

from slantwise import limits
from slantwise.errors import InputError, suggestion
from slantwise.formats.names import is_log_name
from slantwise.formats.sources import Source

# All that the two libraries raise for bytes that are not what they should be.
FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, RuntimeError, OverflowError)
_GZIP, _ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
_LAYERS = 2  # such as a .las.gz in a zip


def split_member(path: str) -> tuple[str, str]:
    """The file, and the name within it if the path goes on past a zip, as in logs.zip/a.las."""
    if ".zip/" in path.lower():
        for parent in Path(path).parents:
            if parent.suffix.lower() == ".zip" and parent.is_file():
                return str(parent), Path(path).relative_to(parent).as_posix()
    return path, ""


def full_path(source: Source) -> str:
    return f"{source.path}/{source.member}" if source.member else source.path


def files_in(archive: zipfile.ZipFile) -> list[str]:
    """Without folders, and without the hidden files that macOS adds."""
    names = dict.fromkeys(archive.namelist())
    return sorted(name for name in names if not name.endswith("/") and not name.rpartition("/")[2].startswith("."))


def unpack(raw: bytes, name: str, member: str = "") -> tuple[bytes, str]:
    """The log's own bytes and file name."""
    for _ in range(_LAYERS):
        try:
            if raw.startswith(_GZIP):
                raw, name = _within_limit(gzip.GzipFile(fileobj=io.BytesIO(raw))), name.removesuffix(".gz")
            elif raw.startswith(_ZIP):
                archive = zipfile.ZipFile(io.BytesIO(raw))
                name, member = _chosen(files_in(archive), name, member), ""
                if archive.getinfo(name).flag_bits & 1:
                    raise InputError(f"{name} in it needs a password. Unpack it first.")
                if archive.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    # The other methods are unpacked without a bound on the size.
                    raise InputError(f"{name} in it is packed by an unusual method. Unpack it first.")
                raw = _within_limit(archive.open(name))
        except InputError:
            raise
        except FAULTS as error:
            raise InputError(f"it cannot be unpacked, being damaged or cut off ({error}). Copy it again.") from None
    return raw, name


def _chosen(names: list[str], archive_name: str, member: str) -> str:
    if "[Content_Types].xml" in names:
        raise InputError("this is an Excel workbook or another Office file. Save the log as CSV.")
    if member:
        if member not in names:
            raise InputError(f"it holds no file '{member}'.{suggestion(member, names)} Correct the path.")
        return member
    logs = [name for name in names if is_log_name(name)] or (names if len(names) == 1 else [])
    if not logs:
        raise InputError("it holds no LAS or DLIS file. Leave it out, or name a log in it, as in logs.zip/a.csv.")
    if len(logs) > 1:
        raise InputError(f"it holds {len(logs)} logs. Name one of them, as in {archive_name}/{logs[0]}.")
    return logs[0]


def _within_limit(stream: IO[bytes] | gzip.GzipFile) -> bytes:
    """The size that an archive declares may be false, so the bytes are counted, and kept only if they fit."""
    size = 0
    with stream:
        while piece := stream.read(1 << 22):
            size += len(piece)
            if size > limits.LAS_BYTES:
                raise InputError(
                    f"unpacked, it is over the limit of {limits.LAS_BYTES:,} bytes. Export fewer columns or rows."
                )
            if size < 1 << 22:
                return piece
        stream.seek(0)
        return stream.read(size)
