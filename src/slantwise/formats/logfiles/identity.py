"""Which well a file's header names, from a glance at its first few kilobytes."""

import gzip
import os
import re
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from slantwise.formats.las.header import Item
from slantwise.formats.logfile import well_names
from slantwise.formats.logfiles.archives import FAULTS, open_archive
from slantwise.formats.names import is_log_name
from slantwise.formats.text import as_utf8
from slantwise.formats.well_names import may_be, name_parts

_GLANCE_BYTES = 8192
_ITEM = re.compile(r"\n[ \t]*(VERS|WELL|UWI|API|FLD)[ \t]*\.([^:\n]*):(.*)")


class Identity(NamedTuple):
    name: str = ""
    uwi: str = ""
    field: str = ""

    def is_same_well(self, other: "Identity") -> bool:
        """Whether both headers name one well, and nothing in them says otherwise."""
        if self.uwi and other.uwi:
            named_alike = not (self.name and other.name) or may_be(self.name, [other.name])
            return name_parts(self.uwi) == name_parts(other.uwi) and named_alike
        same_field = not (self.field and other.field) or may_be(self.field, [other.field])
        return bool(name_parts(self.name)) and name_parts(self.name) == name_parts(other.name) and same_field


def identify(path: str, member: str = "", open_dlis: bool = True) -> Identity:
    """Read which well a header names. Empty if the file cannot be read. A DLIS file must be read whole for it."""
    with suppress(*FAULTS):
        start = _start(path, member) if os.path.isfile(path) else b""  # noqa: PTH113 - a pipe would block
        if b"V1.00RECORD" not in start[:200]:
            return _from_las(start)
        if open_dlis:
            from slantwise.formats.logfiles.opening import open_log

            return Identity(*well_names(open_log(path, member, []).sets[0].items))
    return Identity()


def coverage(path: str, member: str = "") -> tuple[bytes, ...]:
    """Return a key that shows two LAS files to be copies: it holds their curves' names, first depth and STOP."""
    with suppress(*FAULTS):
        start = _start(path, member, 8 * _GLANCE_BYTES)
        curves, first = re.search(rb"\n~C[^~]*", start), re.search(rb"\n~A.*\s+(-?[\d.]+)", start)
        if curves and first:
            return first[1], *re.findall(rb"\n *STOP *\.\S* +(\S+)", start), *re.findall(rb"\n *([^#\s.]+)", curves[0])
    return os.fsencode(path), os.fsencode(member)


def _start(path: str, member: str, size: int = _GLANCE_BYTES) -> bytes:
    if path.lower().endswith(".zip"):
        archive = open_archive(path)
        names = [member] if member else list(filter(is_log_name, archive.names))
        if len(names) != 1 or names[0] not in archive.names:
            return b""
        if archive.zip.getinfo(names[0]).compress_type > zipfile.ZIP_DEFLATED:
            return b""
        with archive.zip.open(names[0]) as packed:
            return packed.read(size)
    with gzip.open(path) if path.lower().endswith(".gz") else Path(path).open("rb", buffering=0) as file:
        return file.read(size)


def _from_las(start: bytes) -> Identity:
    start = start.partition(b"\n~A")[0]
    text = as_utf8(start[: start.rfind(b"\n") + 1] or start)[0].decode(errors="replace").replace("\r", "\n")
    items = [Item(name, "", value.strip(), rest.strip(), 0, junk=False) for name, value, rest in _ITEM.findall(text)]
    # The field is written as the name is.
    as_name = [
        item._replace(mnemonic="WELL") if item.mnemonic == "FLD" else item for item in items if item[0] != "WELL"
    ]
    field = well_names(as_name)[0]
    return Identity(*well_names(items), "" if field.upper() in ("FIELD", "FIELD NAME", "WILDCAT") else field)
