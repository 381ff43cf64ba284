"""The record of every choice, repair and estimate made for a well."""

import math
from typing import NamedTuple

import numpy as np

from slantwise.physics.medium import Array
from slantwise.wording import first_few


class Note(NamedTuple):
    """A row of the `qc` table. Depths are measured depths in metres. A warning is a reason to doubt the results.

    `code` tells apart notes of one kind, so that no program has to read `message`. `time_s` and `far_time_s` are what
    a suspect stretch adds to the vertical P time and to that at the far offset.
    """

    kind: str
    message: str
    curve: str = ""
    warning: bool = False
    top_md_m: float = math.nan
    base_md_m: float = math.nan
    samples: int = 0
    code: str = ""
    time_s: float = math.nan
    far_time_s: float = math.nan


def runs(selected: Array) -> tuple[Array, Array]:
    """Return the first and last index of each unbroken run of selected samples."""
    changes = np.flatnonzero(np.diff(selected, prepend=False, append=False))
    return changes[::2], changes[1::2] - 1


def note_runs(selected: Array, depth: Array, note: Note) -> list[Note]:
    """Copy the note for each run of selected samples, with its depths."""
    return [
        note._replace(top_md_m=float(depth[first]), base_md_m=float(depth[last]), samples=int(last - first + 1))
        for first, last in zip(*runs(selected), strict=True)
    ]


def name_lines(lines: Array | list[int], word: str = "line") -> str:
    """List the first five line numbers for a message, and count the rest."""
    return f"{word}{'s' if len(lines) > 1 else ''} {first_few(lines, 5)}"
