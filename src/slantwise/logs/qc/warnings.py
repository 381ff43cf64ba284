"""Turns a well's doubtful stretches into warnings: at most one for each kind and curve, the costliest first."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from slantwise.formats.notes import Note
from slantwise.store.columns import Columns, records
from slantwise.warning_codes import Caution

_MATTERS = 0.5  # of the tolerance: the model's own error needs the rest


class Doubt(NamedTuple):
    """A sort of doubtful stretch, with its `kind` in `qc` and the words for it.

    `always` makes it a warning whatever it costs. `kept` says that its values are still in the log.
    """

    kind: str
    name: str
    finding: str = ""
    always: bool = False
    kept: bool = True


# By `code`. The rock behind casing, long padding or a long gap is unknown, so its neighbours cannot clear it.
DOUBTS = {
    "mostly_noise": Doubt("impossible", "noise", always=True),
    "much_masked": Doubt("impossible", "impossible values", always=True, kept=False),
    "too_dense": Doubt("impossible", "too dense", always=True),
    "too_fast": Doubt("impossible", "too fast", "is faster than any sediment ({velocity})"),
    "too_slow": Doubt("impossible", "too slow", "is far slower than mud ({velocity})"),
    "cycle_skip": Doubt("spike", "cycle skip", "looks like a cycle skip ({velocity})"),
    "fast_spike": Doubt("spike", "fast spike", "has a fast spike that density does not show ({velocity})"),
    "noise": Doubt("spike", "noise", "is noise"),
    "stub": Doubt("spike", "fast stub", "has a fast stub ({velocity})"),
    "casing_stub": Doubt("casing", "fast stub", "has a fast stub that may be casing ({velocity})"),
    "above_shoe": Doubt("casing", "above the shoe", "is above the header's casing shoe"),
    "casing": Doubt("casing", "casing", always=True),
    "casing_cut": Doubt("casing", "casing, left out", always=True, kept=False),
    "flat": Doubt("padding", "flat"),
    "padding": Doubt("padding", "padding", always=True),
    "padding_cut": Doubt("padding", "padding, dropped", always=True, kept=False),
    "long_gap": Doubt("long_gap", "gap", always=True, kept=False),
    "overlap": Doubt("overlap", "overlap", always=True, kept=False),
}


def gives_depths(note: Note) -> bool:
    """Tell whether the note's message states its depths already."""
    return (
        note.code in (*DOUBTS, "dropped", "casing_or_rock", "much_left_out", "mudrock_range") or note.kind == "padding"
    )


def in_ms(seconds: float) -> str:
    return f"{1000 * abs(seconds):,.{int(abs(seconds) < 0.01)}f} ms"


def sum_up(notes: list[Note], weight: Callable[[Note], float], length: Callable[[Note], float]) -> None:
    """Add a summary of each kind and curve to the note of its costliest stretch, and move that note to the front.

    The other stretches keep their notes. `weight` gives a note's cost in seconds, and `length` its metres.
    """
    leaders = []
    for rows in _groups(notes):
        rows.sort(key=lambda at: -weight(notes[at]))
        alike = [notes[at] for at in rows]
        for at in rows:
            notes[at] = notes[at]._replace(warning=False, message=notes[at].message + _effect([notes[at]]))
        summary = _count(alike, length) + _effect(alike)
        if alike[0].code == "mostly_noise":
            summary += ". Use another pass or curve (`vp`), or set the interval in the well sheet"
        elif any(math.isfinite(note.time_s) or note.code in ("padding", "too_dense") for note in alike):
            summary += f". `suspect: drop` under `logs` would drop {'them' if alike[1:] else 'it'}"
        notes[rows[0]] = notes[rows[0]]._replace(message=alike[0].message + summary)
        leaders.append((-sum(map(weight, alike)), rows[0]))
    first = [at for _, at in sorted(leaders)]
    notes[:] = [notes[at] for at in first] + [note for at, note in enumerate(notes) if at not in first]


def _count(alike: list[Note], length: Callable[[Note], float]) -> str:
    if len(alike) == 1:
        return ""
    worst = f"longest of {len(alike):,} gaps" if alike[0].code == "long_gap" else f"worst of {len(alike):,} stretches"
    others = dict.fromkeys(DOUBTS[note.code].name for note in alike if note.code != alike[0].code)
    also = f" (also {', '.join(others)})" if others else ""
    return f", the {worst}, {sum(map(length, alike)):,.0f} m in all{also}"


def _effect(notes: list[Note]) -> str:
    """Say how far these stretches move the times, if that is known."""
    if not any(math.isfinite(note.time_s) for note in notes):
        return ""
    vertical, far = map(in_ms, _sums(notes))
    if notes[0].code == "mostly_noise":
        return f", so all its {vertical} of vertical time are in doubt"
    return f", which {'move' if notes[1:] else 'moves'} the vertical P time by {vertical} and far times by {far}"


def weighed(notes: list[Note], tolerance_s: float) -> list[Note]:
    """Return the notes, with a warning for each kind and curve that costs over half of the tolerance.

    They must have been through `sum_up`.
    """
    groups, notes = _groups(notes), list(notes)
    sums = [_sums([notes[at] for at in rows]) for rows in groups]
    # Small doubts of several kinds may exceed the tolerance together. Then the largest is a warning.
    together = max(map(sum, zip(*sums, strict=True)), default=0) > tolerance_s
    for rows, cost in zip(groups, map(max, sums), strict=True):
        matters = cost > _MATTERS * tolerance_s or (together and cost == max(map(max, sums)))
        always = any(DOUBTS[notes[at].code].always for at in rows)
        notes[rows[0]] = notes[rows[0]]._replace(warning=bool(matters or always))
    return notes


def weighed_rows(qc: Columns, tolerance_s: float) -> tuple[Columns, list[Caution]]:
    """Decide which of a well's rows of `qc` are warnings at this tolerance. Return the rows and the cautions."""
    stored = [Note(**{name: row[name] for name in Note._fields if name in row}) for row in records(qc)]
    notes = weighed(stored, tolerance_s)
    return qc | {"warning": np.array([note.warning for note in notes], dtype=bool)}, cautions(notes)


def _groups(notes: list[Note]) -> list[list[int]]:
    """List the positions of the doubtful stretches of each kind and curve."""
    groups: dict[tuple[str, str], list[int]] = {}
    for at, note in enumerate(notes):
        if note.code in DOUBTS:
            groups.setdefault((note.kind, note.curve), []).append(at)
    return list(groups.values())


def _sums(notes: list[Note]) -> tuple[float, float]:
    """Add up the vertical and the far costs whatever their sign, since a receiver between two stretches feels one."""
    costed = [note for note in notes if math.isfinite(note.time_s)]
    return sum(abs(note.time_s) for note in costed), sum(abs(note.far_time_s) for note in costed)


def merge_warnings(notes: list[Note]) -> None:
    """Where several stretches have the same warning, keep it only for the longest. `notes` is changed in place."""
    seen = set()
    for at, note in sorted(enumerate(notes), key=lambda entry: -entry[1].samples):
        if note.warning:
            key = (note.kind, note.curve, note.message)
            notes[at] = note._replace(warning=key not in seen)
            seen.add(key)


def cautions(notes: list[Note]) -> list[Caution]:
    """Give the largest warning of each kind and curve, with what all its stretches cost. `qc` has the others."""
    kinds: dict[tuple[str, str], list[Note]] = {}
    for note in notes:
        if note.warning:
            kinds.setdefault((note.kind, note.curve), []).append(note)
    found = []
    for key, alike in kinds.items():
        largest = max(alike, key=lambda note: note.samples)
        text = f"{largest.message} (and {len(alike) - 1} more)" if alike[1:] else largest.message
        counted = [note for note in notes if (note.kind, note.curve) == key and (note.warning or note.code in DOUBTS)]
        found.append(Caution(largest.code or largest.kind, text, max(_sums(counted)) or math.nan))
    return found


def warning_line(notes: list[Note]) -> str:
    """Join the well's cautions into its `message`."""
    return "; ".join(caution.text for caution in cautions(notes))
