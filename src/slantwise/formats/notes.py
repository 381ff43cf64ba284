"""The record of every choice, repair and estimate made for a well."""

import math
from typing import NamedTuple

import numpy as np

from slantwise.physics.medium import Array


class Note(NamedTuple):
    """Depths are measured depths in metres. A warning is a reason to doubt the well's results."""

    kind: str
    message: str
    curve: str = ""
    warning: bool = False
    top_md_m: float = math.nan
    base_md_m: float = math.nan
    samples: int = 0


def runs(selected: Array) -> tuple[Array, Array]:
    """The first and last index of each unbroken run of selected samples."""
    changes = np.flatnonzero(np.diff(selected, prepend=False, append=False))
    return changes[::2], changes[1::2] - 1


def note_runs(selected: Array, depth: Array, note: Note) -> list[Note]:
    """A copy of the note for each run of selected samples, with its depths."""
    return [
        note._replace(top_md_m=float(depth[first]), base_md_m=float(depth[last]), samples=int(last - first + 1))
        for first, last in zip(*runs(selected), strict=True)
    ]


def name_lines(lines: Array | list[int], word: str = "line") -> str:
    shown = ", ".join(str(line) for line in lines[:5])
    more = f" and {len(lines) - 5:,} more" if len(lines) > 5 else ""
    return f"{word}{'s' * (len(lines) > 1)} {shown}{more}"
