"""Puts results in place without ever overwriting or deleting a file that is not ours.

A journal lists each file that a step has written, with a fingerprint. The entry is made before the file
appears, so that no kill can leave a file of ours that looks like a user's.
"""

import base64
import hashlib
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from slantwise.pipeline.results.moved_inputs import relocated_page
from slantwise.store.files import atomic, scratch_beside, sync
from slantwise.tables import TABLES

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
DOCUMENT_FOLDERS = ("report", "report/wells", "upscaled", "models", "time_depth", "synthetics")
# The content of a document with such an ending is its bytes in Base64.
_BINARY_ENDINGS = (".sgy",)
KEPT_AS = "is kept as"
_SAMPLE_BYTES = 4 << 20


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
        path = self.folder / name
        with scratch_beside(path) as scratch:
            yield scratch
            mark = self._current[name] = fingerprint(scratch)
            if mark == fingerprint(path) and mark in self.written.get(name, ()) and path.suffix != ".parquet":
                return
            sync(scratch)
            if kept := self.make_way(name):
                print(f"{name} was not as Slantwise wrote it, and {KEPT_AS} {kept.name}")
            self._journal.parent.mkdir(exist_ok=True)
            with self._journal.open("a", encoding="ascii") as journal:
                journal.write("\n" + json.dumps([name, mark]))
            scratch.replace(path)

    def text(self, name: str, content: str) -> None:
        with self.file(name) as path:
            path.write_bytes(content.encode(errors="replace"))

    def documents(self, rows: Iterable[Mapping[str, str]], moved: Mapping[str, str] | None = None) -> None:
        """`moved` is for pages: it gives the present paths of the files that they name."""
        for row in rows:
            if row["path"].endswith(_BINARY_ENDINGS):
                with self.file(row["path"]) as path:
                    path.write_bytes(base64.b64decode(row["content"]))
            else:
                self.text(row["path"], relocated_page(row["content"], moved) if moved else row["content"])

    def finish(self) -> None:
        """Remove what an earlier run wrote and this one did not, such as the page of a well that is gone."""
        for name in self.written.keys() - self._current.keys():
            if self.is_ours(name):
                (self.folder / name).unlink()
        with atomic(self._journal) as path:
            path.write_text("\n".join(map(json.dumps, self._current.items())), encoding="ascii")
