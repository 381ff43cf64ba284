"""Keeps the rows of large parts only once: in the published tables, to which the parts then point.

`aggregate` notes where each such part's rows went. When the run is complete, the parts are rewritten as pointers. The
next run holds on to those tables while it replaces them. If one was changed or removed, its parts' jobs run again.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from slantwise.pipeline.results.publishing import STATE, WORK
from slantwise.pipeline.results.state import recall, remember
from slantwise.store.checksums import is_intact, stored_checksum
from slantwise.store.files import atomic
from slantwise.store.pointers import HELD, Pointers, pointers_of

# A smaller part is kept whole: it saves little, and spares its job a rerun if the published table is removed.
LEAST_BYTES = 64 << 10
_RECORD = "published_rows"


def is_worth_sharing(part: Path) -> bool:
    """Say whether a part should point to its published rows: it is large, or it points to an earlier table."""
    return part.stat().st_size >= LEAST_BYTES or pointers_of(part) is not None


def note_published(folder: Path, places: dict[str, Pointers]) -> None:
    """Record where the rows of these parts, by their paths in the folder, now are."""
    remember(folder, _RECORD, places)


def point_to_published(folder: Path) -> None:
    """Rewrite the parts that were noted. No job may be reading them."""
    for name, noted in (recall(folder, _RECORD, dict[Any, tuple[str, str, dict[Any, list[int]]]]) or {}).items():
        path, pointers = folder / name, Pointers(*noted)
        if path.exists() and pointers.find(folder):
            _rewrite(path, pointers)
    (folder / STATE / f"{_RECORD}.json").unlink(missing_ok=True)
    release_tables(folder)


def lost_parts(folder: Path, verify: bool) -> list[Path]:
    """List the parts whose table was changed or removed, by their paths in the folder. `verify` checks every byte."""
    tables = ((path, pointers.find(folder)) for path, pointers in _pointing_parts(folder))
    return [path.relative_to(folder) for path, table in tables if not table or (verify and not is_intact(table))]


def hold_tables(folder: Path) -> None:
    """Link each table that parts point to, since Snakemake deletes a table before it is written again."""
    for _, pointers in _pointing_parts(folder):
        found, held = pointers.find(folder), pointers.held(folder)
        if found and found != held:
            held.parent.mkdir(exist_ok=True)
            try:
                os.link(found.resolve(), held)
            except OSError:  # a file system without hard links
                with atomic(held) as scratch:
                    shutil.copyfile(found, scratch)


def release_tables(folder: Path) -> None:
    """Remove the held tables, but for those with rows that a part can find nowhere else."""
    if held := set((folder / HELD).glob("*.parquet")):
        for _, pointers in _pointing_parts(folder):
            published = pointers.published(folder)
            if not (published.is_file() and stored_checksum(published) == pointers.checksum):
                held.discard(pointers.held(folder))
        for path in held:
            path.unlink()


def _pointing_parts(folder: Path) -> Iterator[tuple[Path, Pointers]]:
    for path in sorted((folder / WORK).glob("*/batch*.parquet")):
        if pointers := pointers_of(path):
            yield path, pointers


def _rewrite(path: Path, pointers: Pointers) -> None:
    """Keep the rows that were not published, which are those of wells that failed in a later step."""
    from slantwise.store.parts import DamagedPartError, Part, PartWriter  # the planner does without PyArrow

    status = path.stat()
    try:
        part = Part(path)
        with atomic(path) as scratch, closing(PartWriter(scratch, part.table, pointers)) as writer:
            writer.failures = part.failures
            for well in part.wells:
                if well in pointers.rows:
                    writer.add_published(well)
                else:
                    writer.add(well, part.plain(well))
    except DamagedPartError:
        path.unlink()  # its job runs again when it is next needed
    else:
        os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
