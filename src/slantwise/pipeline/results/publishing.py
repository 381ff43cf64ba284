"""Puts results in place without ever overwriting or deleting a file that is not ours.

A journal lists each file that a step has written, with a fingerprint. The entry is made before the file
appears, so that no kill can leave a file of ours that looks like a user's.
"""

import base64
import hashlib
import json
import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from itertools import count, islice
from pathlib import Path

from slantwise.pipeline.results.moved_inputs import relocated_page
from slantwise.store.files import atomic, scratch_beside, sync_all
from slantwise.tables import OWN_PREFIX, TABLES

STATE = Path(".slantwise")
WORK = "work"
# Beside a job's file: its outputs hold a fault that was not the data's, so the next run does it again.
RETRY_SUFFIX = ".retry"
# What the two last steps put in the results folder itself.
PUBLISHED = {
    "aggregate": (*(f"{table}.parquet" for table in TABLES), "summary.csv"),
    "report": ("report.html", "run.json"),
}
# Where the steps' documents go, in the results folder.
DOCUMENT_FOLDERS = ("report", "report/wells", "upscaled", "models", "time_depth", "synthetics", "grids")
# The content of a document with such an ending is its bytes in Base64.
_BINARY_ENDINGS = (".sgy", ".buf")
KEPT_AS = "is kept as"
_SAMPLE_BYTES = 4 << 20
_FILES_AT_ONCE = 32


def table_file(table: str, taken: Collection[str]) -> str:
    """Return the name of a table's file. `taken` are the tables whose plain names the user has for files of theirs."""
    return f"{OWN_PREFIX}{table}.parquet" if table in taken else f"{table}.parquet"


def published_files(taken: Collection[str]) -> dict[str, tuple[str, ...]]:
    """Return `PUBLISHED` with the names that the tables have when some are `taken`."""
    return PUBLISHED | {"aggregate": (*(table_file(table, taken) for table in TABLES), "summary.csv")}


def fingerprint(path: Path) -> str:
    """Hash the whole of a small file, or the size and both ends of a large one. A link or a folder has no hash."""
    if path.is_symlink() or not path.is_file():
        return ""
    size = path.stat().st_size
    with path.open("rb") as file:
        digest = hashlib.sha256(file.read(_SAMPLE_BYTES))
        file.seek(max(size - _SAMPLE_BYTES, _SAMPLE_BYTES))
        digest.update(file.read())
    return f"{size}-{digest.hexdigest()[:24]}"


def _content(document: Mapping[str, str], moved: Mapping[str, str] | None) -> bytes:
    if document["path"].endswith(_BINARY_ENDINGS):
        return base64.b64decode(document["content"])
    return (relocated_page(document["content"], moved) if moved else document["content"]).encode(errors="replace")


class Publisher:
    """Writes one step's files in the results folder, and keeps its journal."""

    def __init__(self, folder: Path, step: str) -> None:
        self.folder = folder
        self._journal = folder / STATE / f"written-by-{step}.jsonl"
        self.written: dict[str, set[str]] = {}
        self._current: dict[str, str] = {}
        for line in self._journal.read_bytes().splitlines() if self._journal.exists() else []:
            with suppress(ValueError, TypeError):  # an entry that a kill or a full disk cut short
                name, mark = json.loads(line)
                self.written.setdefault(name, set()).add(mark)

    def is_ours(self, name: str) -> bool:
        """Say whether the file is exactly as this step wrote it."""
        return fingerprint(self.folder / name) in self.written.get(name, ())

    def make_way(self, name: str) -> Path | None:
        """Move aside a file of this name that is not as we wrote it, and say where to."""
        path = self.folder / name
        if not os.path.lexists(path) or self.is_ours(name):
            return None
        names = (path.with_name(f"{path.stem}.kept-{number}{path.suffix}") for number in count(1))
        return path.rename(next(name for name in names if not os.path.lexists(name)))

    @contextmanager
    def file(self, name: str) -> Iterator[Path]:
        """Yield a temporary path to write to, and then give the file this name."""
        with scratch_beside(self.folder / name) as scratch:
            yield scratch
            self._publish({name: scratch})

    def text(self, name: str, content: str) -> None:
        with self.file(name) as path:
            path.write_bytes(content.encode(errors="replace"))

    def documents(self, rows: Iterable[Mapping[str, str]], moved: Mapping[str, str] | None = None) -> None:
        """Publish rows of `documents`. `moved` is for pages: it gives the present paths of the files they name."""
        waiting = iter(rows)
        while True:
            with ExitStack() as stack:
                written = {}
                for row in islice(waiting, _FILES_AT_ONCE):
                    scratch = written[row["path"]] = stack.enter_context(scratch_beside(self.folder / row["path"]))
                    scratch.write_bytes(_content(row, moved))
                if not written:
                    return
                self._publish(written)

    def _publish(self, written: dict[str, Path]) -> None:
        """Give temporary files their names. A document that is already there, unchanged, is left as it is."""
        changed = {}
        for name, scratch in written.items():
            mark = self._current[name] = fingerprint(scratch)
            known = mark in self.written.get(name, ()) and not name.endswith(".parquet")
            if not (known and mark == fingerprint(self.folder / name)):
                changed[name] = scratch
        sync_all(list(changed.values()))
        for name, scratch in changed.items():
            if kept := self.make_way(name):
                print(f"{name} was not as Slantwise wrote it, and {KEPT_AS} {kept.name}")
            self._journal.parent.mkdir(exist_ok=True)
            with self._journal.open("a", encoding="ascii") as journal:
                journal.write("\n" + json.dumps([name, self._current[name]]))
            scratch.replace(self.folder / name)

    def finish(self) -> None:
        """Remove what an earlier run wrote and this one did not, such as the page of a well that is gone."""
        for name in self.written.keys() - self._current.keys():
            if self.is_ours(name):
                (self.folder / name).unlink()
                with suppress(OSError):  # raised at the first folder that is not empty
                    for parent in Path(name).parents[:-2]:
                        (self.folder / parent).rmdir()
        with atomic(self._journal) as path:
            path.write_text("\n".join(map(json.dumps, self._current.items())), encoding="ascii")
