"""Fails a job if one of its input files changed after the run was planned."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

from slantwise.errors import CHANGED_IN_MID_RUN
from slantwise.formats.sources import Source
from slantwise.pipeline.results.input_hashes import Contents
from slantwise.steps.runtime.job import Paths


def watching_files(step: Callable[..., None]) -> Callable[..., None]:
    """Wrap a step so that it fails, and leaves no output, if a file of its `sources` changes before or as it runs."""

    @wraps(step)
    def watched(sources: list[Source], outputs: Paths, **others: Any) -> None:
        paths, planned = [path for source in sources for path in source.hashed_files], Contents.load(Path())
        _check(paths, planned)
        try:
            step(sources=sources, outputs=outputs, **others)
            _check(paths, planned)
        except OSError:
            for output in outputs.values():
                output.unlink(missing_ok=True)
            _check(paths, planned)  # if a changed file was the cause, this says so more clearly
            raise

    return watched


def _check(paths: list[str], planned: Contents) -> None:
    present = Contents.of(paths, planned)
    for path in paths:
        if path in planned and present.digest(path) != planned.digest(path):
            raise OSError(f"{path} was {'changed' if present.digest(path) else 'removed'} {CHANGED_IN_MID_RUN}.")
