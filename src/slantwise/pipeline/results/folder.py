"""The results folder: who may write in it, and what may be cleared away."""

import os
import re
import sys
from collections.abc import Collection, Iterable
from pathlib import Path

from slantwise.errors import SetupError
from slantwise.pipeline.results.locking import lock
from slantwise.pipeline.results.publishing import (
    DOCUMENT_FOLDERS,
    KEPT_AS,
    PUBLISHED,
    STATE,
    WORK,
    Publisher,
    published_files,
    table_file,
)
from slantwise.store.files import PARTIAL_SUFFIX
from slantwise.tables import RESERVED, TABLES

__all__ = ["clear_the_way", "lock", "needs_rewriting", "refuse_foreign_results", "taken_tables", "tidy"]

_JOB_FILE = re.compile(r"((?:batch\d+|all)(?:\.[\w-]+)?\.[0-9a-f]{16})\.(json|log|done|\w+\.parquet)")


def taken_tables(folder: Path, claimed: Collection[str] = ()) -> list[str]:
    """List the tables whose plain names are the user's: their file is there, or is `claimed` by a rule of theirs.

    A table that has once been written with the prefix keeps it, so that its path does not come and go.
    """
    written = Publisher(folder, "aggregate").written

    def is_taken(table: str) -> bool:
        plain, prefixed = table_file(table, ()), table_file(table, [table])
        return table in claimed or prefixed in written or (os.path.lexists(folder / plain) and plain not in written)

    return [table for table in TABLES if table not in RESERVED and is_taken(table)]


def refuse_foreign_results(folder: Path) -> None:
    """Raise if a file that we never wrote has a name that a result must have."""
    for step, names in published_files(taken_tables(folder)).items():
        written = Publisher(folder, step).written
        for name in names:
            if os.path.lexists(folder / name) and name not in written:
                raise SetupError(
                    f"{folder / name} was not written by Slantwise, and will not be overwritten. "
                    "Move it, or choose another folder with --out."
                )


def needs_rewriting(folder: Path, steps: Iterable[str] = PUBLISHED) -> bool:
    """Say whether a result was changed or removed since it was written. Raise if a user's file is in the way."""
    refuse_foreign_results(folder)
    names = published_files(taken_tables(folder))
    for step in steps:
        publisher = Publisher(folder, step)
        changed = any(os.path.lexists(folder / name) and not publisher.is_ours(name) for name in names[step])
        if changed or not all(os.path.lexists(f"{folder}/{name}") for name in publisher.written):
            return True
    return False


def clear_the_way(folder: Path, jobs: set[str], claimed: Collection[str] = ()) -> None:
    """Move edited results aside before Snakemake can delete them, and remove what a killed run left half-written."""
    for step, names in published_files(taken_tables(folder, claimed)).items():
        publisher = Publisher(folder, step)
        for name in names:
            if kept := publisher.make_way(name):
                print(f"{name} was changed after it was written, and {KEPT_AS} {kept.name}", file=sys.stderr)
        _prune(folder / WORK / step, jobs)  # an older plan's marks of completion no longer hold
    places = [folder / name for name in ("", STATE, *DOCUMENT_FOLDERS)]
    for place in (*places, *(folder / WORK).glob("*/"), *folder.glob("grids/*/*/")):
        for partial in place.glob(f".*{PARTIAL_SUFFIX}"):
            partial.unlink(missing_ok=True)


def tidy(folder: Path, jobs: set[str]) -> None:
    """Once results are published, remove the files of jobs that are no longer planned."""
    for place in (folder / WORK).glob("*/"):
        _prune(place, jobs)
    for link in (folder / WORK).glob("held/*.parquet"):  # a run of release 5de61fc that was stopped leaves these
        link.unlink(missing_ok=True)


def _prune(place: Path, jobs: set[str]) -> None:
    for path in place.glob("*"):
        ours = _JOB_FILE.fullmatch(path.name)
        if ours and ours[1] not in jobs:
            path.unlink(missing_ok=True)
