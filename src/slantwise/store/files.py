"""Writing files so that none is ever seen half-written."""

import hashlib
import json
import os
import re
import unicodedata
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

PARTIAL_SUFFIX = ".slantwise-partial"


@contextmanager
def scratch_beside(path: Path) -> Iterator[Path]:
    """Yield a hidden path in the same folder, and remove that file afterwards unless it was renamed."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{os.urandom(8).hex()}{PARTIAL_SUFFIX}")
    try:
        yield scratch
    finally:
        scratch.unlink(missing_ok=True)


def sync(path: Path) -> None:
    """Flush a file to disk, so that a crash leaves no name without data. A full network disk may say so only now."""
    with path.open("rb") as file:
        os.fsync(file.fileno())


def sync_all(paths: Sequence[Path]) -> None:
    """Flush several files at once. They then share the wait for the disk, which is most of the time for small ones."""
    with ThreadPoolExecutor(len(paths) or 1) as pool:
        list(pool.map(sync, paths))


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a temporary path to write to, which replaces `path` only if the writing succeeds."""
    with scratch_beside(path) as scratch:
        yield scratch
        sync(scratch)
        scratch.replace(path)


def write_json(path: Path, content: Any) -> None:
    with atomic(path) as scratch:
        scratch.write_text(json.dumps(content), encoding="ascii")


def read_json(path: Path) -> Any:
    return json.loads(path.read_bytes())


def safe_name(name: str) -> str:
    """Make a file name of any text, ending in a hash. Texts that differ, if only in case, never share one."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    readable = re.sub(r"[^A-Za-z0-9_-]+", "_", plain).strip("_-")[:48]
    return f"{readable or 'x'}-{hashlib.sha256(name.encode(errors='replace')).hexdigest()[:10]}"


def plain_name(name: str, longest: int = 32) -> str:
    """Keep a short word in lower case, which is safe on any disk, and make a `safe_name` of anything else."""
    return name if len(name) <= longest and re.fullmatch(r"[a-z][a-z0-9_]*", name) else safe_name(name)
