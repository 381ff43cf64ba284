"""What `logs.suspect` does with data that are not rock, and how the user is told."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from slantwise.config import Logs
from slantwise.errors import InputError
from slantwise.formats.logfile import LogFile
from slantwise.formats.notes import Note, runs
from slantwise.logs.curve_choice.curves import LABELS, Curve
from slantwise.logs.curve_choice.depth import DepthIndex
from slantwise.logs.log import CURVES, Flag, Log
from slantwise.logs.qc.casing import cement_bond_evidence, find_casing
from slantwise.logs.qc.padding import straight_stretches
from slantwise.physics.medium import Array

_KEEP = "`suspect: keep` under `logs` would keep it"


class CasedLogError(InputError):
    """None of a part's sonic is the rock's."""

    @property
    def cause(self) -> str:
        return str(self).partition(". ")[0]


class Grade(IntEnum):
    """What a value is worth. Where files overlap, the lowest is taken."""

    LOGGED = 0
    MODELLED = 1
    PADDING = 2
    CASING = 3
    IMPOSSIBLE = 4


class Findings(NamedTuple):
    """What screening found in a well's files: the grade of each curve's value at each measured depth."""

    depth: Array
    grades: dict[str, Array]


def screen_casing(
    las: LogFile, index: DepthIndex, sonic: Curve, values: dict[str, Array], grades: dict[str, Array], settings: Logs
) -> None:
    """Cut casing out of `values`, or mark it in `grades`. Every tool of a run is blind behind it."""
    depth, notes = index.depth, las.notes
    rho = values.get("rho", np.full(len(depth), np.nan))
    logged_rho = np.where(grades.get("rho", 0) == Grade.LOGGED, rho, np.nan)
    found = find_casing(las, index.unit, depth, values["vp"], logged_rho)
    open_hole = np.isfinite(values["vp"])
    for casing in (casing for casing in found if casing.sure):
        open_hole[casing.first : casing.last + 1] = False
    rows = np.zeros(len(sonic.values), dtype=bool)
    rows[index.rows] = (open_hole if open_hole.sum() > 1 else np.isfinite(values["vp"]))[index.sample]
    bond = cement_bond_evidence(las, sonic.values, rows)
    if bond or (open_hole.sum() < 2 and any(casing.sure for casing in found)):
        cause = f"this is a cement-bond log, run inside casing: {bond}" if bond else ""
        cause = cause or f"the whole sonic was run inside casing: {found[0].evidence}"
        if settings.suspect != "keep":
            raise CasedLogError(f"{cause}. {sonic.name} is not the rock's, so leave this file out; {_KEEP}.")
        notes.append(Note("casing", f"{cause}. It was kept, and flagged suspect", "vp", True, depth[0], depth[-1]))
        for grade in grades.values():
            grade[:] = Grade.CASING
        return
    for first, last, at_end, sure, evidence in found:
        cut = settings.suspect == "drop" or (settings.suspect == "auto" and at_end)
        where, stretch = f"from {depth[first]:.1f} to {depth[last]:.1f} m", slice(first, last + 1)
        if sure:
            done = f"was {'cut off' if at_end else 'dropped'}; {_KEEP}" if cut else "was kept, and flagged suspect"
            message = f"the sonic is in casing {where}: {evidence}. That {done}"
            for role in values:
                if cut:
                    values[role][stretch] = np.nan
                else:
                    grades[role][stretch] = Grade.CASING
        else:
            message = f"the sonic may be in casing {where}, or in hard rock: {evidence}. It was kept as rock"
        whole = not sure and open_hole[stretch].sum() == open_hole.sum()
        notes.append(Note("casing", message, "vp", sure or bool(whole), depth[first], depth[last], last - first + 1))


def screen_padding(
    role: str, curve: Curve, depth: Array, values: Array, grade: Array, settings: Logs, notes: list[Note]
) -> None:
    """Drop long padding from `values`, or mark it in `grade`. Kept padding is reported by `flag_suspect`."""
    as_written = 1 / values if curve.unit.kind == "slowness" else values
    for first, last, long in straight_stretches(depth, np.where(grade == Grade.LOGGED, as_written, np.nan)):
        stretch = slice(first, last + 1)
        note = _padding_note(role, depth[stretch], values[stretch])
        if not long:
            notes.append(note._replace(message=f"{note.message}, which is too short to flag", warning=False))
        elif settings.suspect == "drop":
            notes.append(note._replace(message=f"{note.message}: padding, which was dropped"))
            values[stretch] = np.nan
        else:
            grade[stretch] = Grade.PADDING


def flag_suspect(log: Log, grades: dict[str, Array], notes: list[Note]) -> None:
    """Correct the flags of the values that came from a file."""
    for role, grade in grades.items():
        flags = log.flags[CURVES.index(role)]
        from_file = flags == Flag.MEASURED
        flags[from_file & (grade == Grade.MODELLED)] = Flag.ESTIMATED
        flags[from_file & ((grade == Grade.PADDING) | (grade == Grade.CASING))] = Flag.SUSPECT
        for first, last in zip(*runs(grade == Grade.PADDING), strict=True):
            stretch = slice(first, last + 1)
            if (kept := from_file[stretch]).any():
                note = _padding_note(role, log.measured_depth[stretch], getattr(log, role)[stretch][kept])
                done = "padding, which was kept and flagged suspect; `suspect: drop` would drop it"
                notes.append(note._replace(message=f"{note.message}: {done}"))


def _padding_note(role: str, depth: Array, values: Array) -> Note:
    repeated = len(np.unique(np.round(np.log(values), 3))) <= 3
    what = "repeats itself" if repeated else "is a ruled line"
    message = f"the {LABELS[role]} {what} from {depth[0]:.1f} to {depth[-1]:.1f} m"
    return Note("padding", message, role, True, float(depth[0]), float(depth[-1]), len(depth))
