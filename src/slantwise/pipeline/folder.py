"""The results folder: who may write in it, and what may be cleared away."""

import errno
import fcntl
import os
import re
import sys
from pathlib import Path
from typing import IO

from slantwise.errors import SetupError
from slantwise.pipeline.jobs import PARTS, PUBLISHED, WORK
from slantwise.pipeline.publishing import DOCUMENT_FOLDERS, STATE, Publisher
from slantwise.store.files import PARTIAL_SUFFIX

_JOB_FILE = re.compile(r"((?:batch\d+|all)(?:\.[\w-]+)?\.[0-9a-f]{16})\.(json|log|done|\w+\.parquet)")


def lock(folder: Path) -> IO[str] | None:
    """Claim the folder for as long as the returned file is open in any process.

    Unlike Snakemake's lock, this one ends with the run, however it ends. None if the file system has no locks.
    """
    (folder / STATE).mkdir(parents=True, exist_ok=True)
    handle = (folder / STATE / "lock").open("a")
    try:
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        handle.close()
        if error.errno in (errno.EAGAIN, errno.EACCES):
            raise SetupError(
                f"{folder}: another run is using this folder. Wait for it to end, or choose another with --out."
            ) from None
        return None
    return handle


def refuse_foreign_results(folder: Path) -> None:
    """Raise if a file that we never wrote has the name of a result."""
    for step, names in PUBLISHED.items():
        written = Publisher(folder, step).written
        for name in names:
            if os.path.lexists(folder / name) and name not in written:
                raise SetupError(
                    f"{folder / name} was not written by Slantwise, and will not be overwritten. "
                    "Move it, or choose another folder with --out."
                )


def needs_rewriting(folder: Path) -> bool:
    """Whether a result was changed or removed since it was written. Refuses a folder with a user's file in the way."""
    refuse_foreign_results(folder)
    for step, names in PUBLISHED.items():
        publisher = Publisher(folder, step)
        changed = any(os.path.lexists(folder / name) and not publisher.is_ours(name) for name in names)
        if changed or not all(os.path.lexists(f"{folder}/{name}") for name in publisher.written):
            return True
    return False


def clear_the_way(folder: Path, jobs: set[str]) -> None:
    """Before any job. Snakemake deletes a job's old outputs, so changed ones are moved to safety now."""
    for step, names in PUBLISHED.items():
        publisher = Publisher(folder, step)
        for name in names:
            if kept := publisher.make_way(name):
                print(f"{name} was changed after it was written, and is kept as {kept.name}", file=sys.stderr)
        _prune(folder / WORK / step, jobs)  # an older plan's marks of completion no longer hold
    for place in ("", STATE.name, *DOCUMENT_FOLDERS, *(f"{WORK}/{step}" for step in (*PARTS, *PUBLISHED))):
        for partial in (folder / place).glob(f".*{PARTIAL_SUFFIX}"):
            partial.unlink(missing_ok=True)


def tidy(folder: Path, jobs: set[str]) -> None:
    """After a complete run, remove the files of jobs that are no longer planned."""
    for step in PARTS:
        _prune(folder / WORK / step, jobs)


def _prune(place: Path, jobs: set[str]) -> None:
    for path in place.glob("*"):
        ours = _JOB_FILE.fullmatch(path.name)
        if ours and ours[1] not in jobs:
            path.unlink(missing_ok=True)
