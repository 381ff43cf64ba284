"""Sums up a well's warnings: one for each kind and curve, the costliest first."""

import numpy as np

from slantwise.formats.notes import Note
from slantwise.store.columns import Columns, records

_KINDS_THAT_GIVE_DEPTHS = ("long_gap", "casing", "padding", "overlap")


def gives_depths(note: Note) -> bool:
    """Tell whether the note's message states its depths already."""
    return note.kind in _KINDS_THAT_GIVE_DEPTHS


def merge_warnings(notes: list[Note]) -> None:
    """Leave one of the warnings that say the same of several stretches, in place. The rest stay as notes."""
    seen = set()
    for at, note in sorted(enumerate(notes), key=lambda entry: -entry[1].samples):
        if note.warning and (key := (note.kind, note.curve, note.message)) in seen:
            notes[at] = note._replace(warning=False)
        elif note.warning:
            seen.add(key)


def weighed(notes: list[Note], tolerance_s: float) -> list[Note]:
    """Make a warning of each doubt whose cost matters beside the tolerance."""
    return [note._replace(warning=True) if abs(note.time_s) > tolerance_s / 2 else note for note in notes]


def weighed_table(qc: Columns, tolerance_s: float) -> tuple[Columns, str]:
    """Weigh one well's stored rows of `qc` against the tolerance. Return them, and the well's `message`."""
    stored = [Note(**{name: row[name] for name in Note._fields if name in row}) for row in records(qc)]
    notes = weighed(stored, tolerance_s)
    return qc | {"warning": np.array([note.warning for note in notes], dtype=bool)}, warning_line(notes)


def warning_line(notes: list[Note]) -> str:
    """Join the largest warning of each kind into the well's `message`. The `qc` table has them all."""
    kinds: dict[str, list[Note]] = {}
    for note in notes:
        if note.warning:
            kinds.setdefault(note.kind, []).append(note)
    return "; ".join(
        max(alike, key=lambda note: note.samples).message + (f" (and {len(alike) - 1} more)" if alike[1:] else "")
        for alike in kinds.values()
    )
