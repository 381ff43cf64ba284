"""Flags the suspect samples of a conditioned log, and says how far each doubt moves its times."""

import math

import numpy as np

from slantwise.config import Config, Logs
from slantwise.formats.notes import Note
from slantwise.logs.curve_choice.curves import LABELS
from slantwise.logs.log import CURVES, Flag, Log, sample_edges
from slantwise.logs.qc.conditioning import WITHOUT_SHEAR
from slantwise.logs.qc.cost import Cost, costs
from slantwise.logs.qc.estimates import mudrock_caution
from slantwise.logs.qc.masking import MASKED
from slantwise.logs.qc.outliers import runs_with
from slantwise.logs.qc.suspect import Findings, Grade, density_note, padding_note
from slantwise.logs.qc.warnings import DOUBTS, sum_up, weighed
from slantwise.physics.medium import Array

_DEFAULT_TOLERANCE_S = Config.model_fields["tolerance_ms"].default / 1000
_HARMLESS_S = 5e-4  # a short flat stretch that costs less still counts as measured
_MUCH_LEFT_OUT, _MUCH_MASKED = 0.1, 0.2
# To rank a doubt whose cost is unknown: the share of the time spent in it that may be wrong.
_UNKNOWN_SHARE = {"vp": 0.1, "": 0.1, "vs": 0.05, "rho": 0.005}


def review(log: Log, findings: Findings, settings: Logs, notes: list[Note]) -> dict[str, float]:
    """Flag the log's suspect samples in place, sum up the doubts in `notes`, and return the columns of suspect time.

    The warnings are chosen for the default tolerance, and `weighed` chooses them again for another. No flag depends
    on the tolerance.
    """
    kept = np.searchsorted(findings.depth, log.measured_depth)
    from_file = log.flags == Flag.MEASURED
    grades = {role: _graded(grade[kept], from_file[CURVES.index(role)]) for role, grade in findings.grades.items()}
    notes += _flag_by_grade(log, grades)
    notes += [doubt for doubt in findings.doubts if from_file[0, _samples(log, doubt)].any()]
    flagged = _cost_doubts(log, from_file[0], grades["vp"], notes)
    notes += _much_masked(log, notes) + mudrock_caution(log, from_file[2], settings.shear)
    _warn_of_extent(log, notes)

    step, slowness = np.ptp(log.measured_depth) / (len(log.depth) - 1), float(np.mean(1 / log.vp))

    def length(note: Note) -> float:  # a gap's depths are those of the samples on either side
        return note.base_md_m - note.top_md_m + (-step if note.code == "long_gap" else step)

    def weight(note: Note) -> float:
        if note.code in ("mostly_noise", "much_masked"):
            return math.inf
        if math.isfinite(note.time_s):
            return max(abs(note.time_s), abs(note.far_time_s))
        return length(note) * slowness * _UNKNOWN_SHARE[note.curve]

    sum_up(notes, weight, length)
    notes[:] = weighed(notes, _DEFAULT_TOLERANCE_S)
    return {
        "suspect_time_s": sum((abs(cost.vertical) for cost in flagged), 0.0),
        "suspect_far_time_s": sum((abs(cost.far) for cost in flagged), 0.0),
    }


def _graded(grade: Array, from_file: Array) -> Array:
    """Return a curve's grades, with those of its resampled rows filled in.

    A curve that is logged every few rows has no grade between its readings. Such a row takes that of the reading above.
    """
    resampled = from_file & (grade >= Grade.IMPOSSIBLE)
    return grade[np.maximum.accumulate(np.where(resampled, 0, np.arange(len(grade))))] if resampled.any() else grade


def _samples(log: Log, note: Note) -> slice:
    depth = log.measured_depth
    return slice(int(depth.searchsorted(note.top_md_m)), int(depth.searchsorted(note.base_md_m, "right")))


def _flag_by_grade(log: Log, grades: dict[str, Array]) -> list[Note]:
    """Flag a file's values by their grades. Return a note for each stretch of padding or of too high a density."""
    notes, depth = [], log.measured_depth
    for role, grade in grades.items():
        flags, values = log.flags[CURVES.index(role)], getattr(log, role)
        from_file = flags == Flag.MEASURED
        flags[from_file & (grade == Grade.MODELLED)] = Flag.ESTIMATED
        flags[from_file & (grade >= Grade.PADDING) & (grade < Grade.IMPOSSIBLE)] = Flag.SUSPECT
        for fault in (Grade.PADDING, Grade.TOO_DENSE):
            for stretch in runs_with(grade == fault, from_file):
                kept = values[stretch][from_file[stretch]]
                if fault == Grade.TOO_DENSE:
                    notes.append(density_note(depth[stretch], kept))
                else:
                    note = padding_note(role, depth[stretch], kept)
                    notes.append(note._replace(message=f"{note.message} (padding)"))
    return notes


def _cost_doubts(log: Log, from_file: Array, grade: Array, notes: list[Note]) -> list[Cost]:
    """Add its cost to the note of each doubtful stretch of P, and flag it. Return the costs of those flagged."""
    valid, filled = log.flags[0] != Flag.SUSPECT, log.flags[0] == Flag.INTERPOLATED
    unfilled = np.flatnonzero(np.pad(~filled, 1, constant_values=True)) - 1
    stretches, free_from = {}, 0
    for at in sorted((at for at, note in enumerate(notes) if _is_kept_p(note)), key=lambda at: notes[at].top_md_m):
        own = _samples(log, notes[at])
        # Casing that another run has replaced is not in the log.
        used = from_file[own] & (grade[own] == Grade.CASING if notes[at].code == "casing" else True)
        rows = own.start + np.flatnonzero(used)
        if len(rows := rows[rows >= free_from]):
            # A gap next to it was filled from its values, and is as wrong.
            before, after = unfilled[unfilled.searchsorted(rows[0]) - 1], unfilled[unfilled.searchsorted(rows[-1]) + 1]
            stretches[at], free_from = slice(max(before + 1, free_from), after), after
            valid[stretches[at]] = False
    flagged, valid = [], valid & ~filled
    found = costs(log.depth, log.vp, [*stretches.values()], valid)
    for (at, stretch), cost in zip(stretches.items(), found, strict=True):
        note = notes[at]
        if note.code != "flat" or max(map(abs, cost)) > _HARMLESS_S:
            log.flags[0, stretch][from_file[stretch]] = Flag.SUSPECT
            flagged.append(cost)
        if not valid.any() and note.code != "mostly_noise":
            note = note._replace(message=f"{note.message} (with no valid rock to compare, all its time counts)")
        notes[at] = note._replace(time_s=cost.vertical, far_time_s=cost.far)
    return flagged


def _is_kept_p(note: Note) -> bool:
    return note.curve == "vp" and note.code in DOUBTS and DOUBTS[note.code].kept


def _much_masked(log: Log, notes: list[Note]) -> list[Note]:
    """Warn if many of a sonic's values are impossible, which would otherwise show only as gaps."""
    found: list[Note] = []
    if any(note.code == "mostly_noise" for note in notes):
        return found
    top, base = log.measured_depth[[0, -1]]
    for role in ("vp", "vs"):
        masked = [note for note in notes if (note.code, note.curve) == (MASKED, role) and top <= note.top_md_m <= base]
        count = sum(note.samples for note in masked)
        if count > _MUCH_MASKED * len(log.depth):
            first, last = min(note.top_md_m for note in masked), max(note.base_md_m for note in masked)
            message = (
                f"{count / len(log.depth):.0%} of the {LABELS[role]} has impossible values, between {first:.1f} and "
                f"{last:.1f} m. They were masked and filled, and the rest may be no better. Check the curve (`{role}`)"
            )
            found.append(Note("impossible", message, role, True, first, last, count, "much_masked"))
    return found


def _warn_of_extent(log: Log, notes: list[Note]) -> None:
    """If much of the P sonic is left out for want of shear, make a warning of the longest such stretch's note."""
    rows = [at for at, note in enumerate(notes) if note.code == WITHOUT_SHEAR]
    left_out = sum(notes[at].base_md_m - notes[at].top_md_m for at in rows)
    thickness = np.diff(sample_edges(log.measured_depth))
    whole = left_out + thickness[log.flags[0] != Flag.INTERPOLATED].sum()
    if left_out > _MUCH_LEFT_OUT * whole:
        at = max(rows, key=lambda at: notes[at].samples)
        message = (
            f"{left_out:,.0f} m of the P sonic's {whole:,.0f} m ({left_out / whole:.0%}) have no shear and are left "
            f"out of the models, which run from {log.measured_depth[0]:.1f} to {log.measured_depth[-1]:.1f} m. "
            "`extent: p` under `logs` would include them, with estimated shear"
        )
        notes[at] = notes[at]._replace(message=message, warning=True, code="much_left_out")
