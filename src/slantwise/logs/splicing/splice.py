"""Splices runs and merges tools by depth, and records which part gave what."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from slantwise import limits
from slantwise.formats.notes import Note, note_runs, runs
from slantwise.logs.curve_choice.curves import LABELS
from slantwise.logs.log import CURVES
from slantwise.logs.qc.conditioning import missing_rows
from slantwise.logs.qc.suspect import Findings, Grade
from slantwise.logs.splicing.runs import ROLES, Part
from slantwise.physics.medium import Array
from slantwise.units import Role

_NO_VALUE = len(Grade)
# Two passes over one interval agree better than this in their means, and sample by sample if they are on depth.
_MEANS_DIFFER, _SAMPLES_DIFFER = 0.03, 0.06
_COMPARED_M = 50.0


@dataclass
class Joined(Findings):
    """The spliced curves, with their grades and doubts. `givers` holds the number of each value's part, or -1."""

    values: dict[str, Array]
    givers: dict[str, Array]


def join(parts: list[Part], notes: list[Note]) -> Joined:
    """Take the best value of each curve at each depth. The P sonic keeps its depths; the rest are interpolated."""
    used = [part for part in parts if part.values]
    depth = _depths(_in_order(parts, "vp"), used) if used[1:] else used[0].index.depth[used[0].inside]
    joined = Joined(depth, grades={}, doubts=[], values={}, givers={})
    for role in ROLES:
        values, grades, givers = np.full(len(depth), np.nan), np.full(len(depth), _NO_VALUE), np.full(len(depth), -1)
        offers = [(part, *_resampled(part, role, depth)) for part in _in_order(parts, role)]
        for part, offered, grade in offers:
            better = grade < grades
            values[better], grades[better], givers[better] = offered[better], grade[better], parts.index(part)
        joined.values[role], joined.grades[role], joined.givers[role] = values, grades, givers
        for part, offered, grade in offers if offers[1:] else []:
            compared = (grade == Grade.LOGGED) & (givers != parts.index(part))
            for giver in np.unique(givers[compared]):
                both = compared & (givers == giver)
                notes += _disagreements(role, depth[both], values[both], offered[both], parts[giver], part)
    for number, part in enumerate(parts):
        joined.doubts.extend(_where_used(part.doubts, depth, joined.givers["vp"], number))
    return joined


def _where_used(doubts: list[Note], depth: Array, givers: Array, number: int) -> Iterator[Note]:
    """Narrow the doubts of one part's P sonic to the depths that no other part gives."""
    for doubt in doubts:
        rows = slice(depth.searchsorted(doubt.top_md_m), depth.searchsorted(doubt.base_md_m, "right"))
        yield from note_runs((givers[rows] == number) | (givers[rows] < 0), depth[rows], doubt)


def note_origins(parts: list[Part], joined: Joined, kept: Array, notes: list[Note]) -> None:
    """Note which part gave which interval, and which curves are modelled, at the rows `kept` for the log."""
    depth = joined.depth[kept]
    for role in CURVES:
        for number, part in enumerate(parts):
            if not (given := joined.givers[role][kept] == number).any():
                continue
            what = f"the {LABELS[role]} is {part.curves[role].name}"
            if parts[1:]:
                notes += note_runs(given, depth, Note("source", f"{what} of {part.las.label}", role))
            if (modelled := given & (joined.grades[role][kept] == Grade.MODELLED)).any():
                message = f"{part.prefix}{what}, which is modelled and not logged, so it counts as estimated"
                top, base = depth[modelled][[0, -1]]
                notes.append(Note("modelled", message, role, True, top, base, int(modelled.sum()), "modelled"))


def _in_order(parts: list[Part], role: Role) -> list[Part]:
    """Order the parts that have a curve: by the sheet's rows, and within a file the longest, or main, pass first."""
    rows = [id(part.row) for part in parts]

    def length(part: Part) -> float:
        return np.isfinite(part.values[role]).sum() * _step(part)

    return sorted((part for part in parts if role in part.values), key=lambda p: (rows.index(id(p.row)), -length(p)))


def _step(part: Part) -> float:
    return float(np.median(np.diff(part.index.depth)))


def _depths(sonics: list[Part], parts: list[Part]) -> Array:
    """Choose the depths of the spliced log.

    They are those of the best P values. Where there is no P, the rows of any part serve, and between runs even steps.
    """
    claims = [(part, np.isfinite(part.values["vp"]) & (part.grades["vp"] == g)) for g in Grade for part in sonics]
    depth, reach = np.empty(0), np.empty(0)
    for part, offered in [*claims, *((part, part.inside) for part in [*sonics, *parts])]:
        own, step = part.index.depth[offered], _step(part)
        if len(depth) and len(own):
            below = np.minimum(np.searchsorted(depth, own), len(depth) - 1)
            above = np.maximum(below - 1, 0)
            # Clear of the rock that each neighbour stands for, and by enough to leave no sliver.
            own = own[np.logical_and(*(abs(own - depth[n]) > reach[n] + 0.25 * step for n in (above, below)))]
        order = np.argsort(np.append(depth, own), kind="stable")
        depth, reach = np.append(depth, own)[order], np.append(reach, np.full(len(own), step / 2))[order]
    spans = np.array([part.index.depth[part.inside][[0, -1]] for part in parts])
    fillers, coarsest = [], max(map(_step, sonics))
    for base in spans[:, 1]:
        top = spans[spans[:, 1] > base, 0].min(initial=np.inf)
        if base + 1.5 * coarsest < top < np.inf:  # between two runs
            count = min(round((top - base) / _step(sonics[0])), limits.SAMPLES // 100)
            fillers.append(np.linspace(base, top, count + 1)[1:-1])
    return np.unique(np.concatenate([depth, *fillers]))


def _resampled(part: Part, role: str, depth: Array) -> tuple[Array, Array]:
    """Resample a part's values and grades. A value reaches halfway to its neighbours, and not into a gap."""
    own, values, grades = part.index.depth, part.values[role], part.grades[role]
    if np.array_equal(own, depth):
        return values, np.where(np.isnan(values), _NO_VALUE, grades)
    nearest = np.searchsorted((own[:-1] + own[1:]) / 2, depth)
    between = np.clip(np.searchsorted(own, depth) - 1, 0, len(own) - 2)
    bridged = (depth > own[0]) & (depth < own[-1]) & (missing_rows(own)[between] == 0)
    near = bridged | (abs(depth - own[nearest]) <= 0.501 * _step(part))
    result, grade = np.where(near, values[nearest], np.nan), grades[nearest]
    alike = bridged & (own[nearest] != depth) & (grades[between] == grades[between + 1]) & (grade != Grade.IMPOSSIBLE)
    alike &= np.isfinite(values[between] * values[between + 1])
    power = 1 if role == "rho" else -1  # slowness, so that time is kept
    result[alike] = np.interp(depth[alike], own, values**power) ** power
    return result, np.where(np.isnan(result), _NO_VALUE, grade)


def _disagreements(role: str, depth: Array, taken: Array, other: Array, giver: Part, rival: Part) -> list[Note]:
    """Warn where two runs differ. They are compared by stretches, as a long overlap may agree only on the whole."""
    ratio = np.log(taken / other)
    differs = np.zeros(len(depth), dtype=bool)
    for rows in np.array_split(np.arange(len(depth)), int(np.clip(np.ptp(depth) / _COMPARED_M, 1, len(depth)))):
        off = ratio[rows]
        differs[rows] = len(rows) > 2 and (abs(np.median(off)) > _MEANS_DIFFER or np.median(abs(off)) > _SAMPLES_DIFFER)
    notes = []
    for first, last in zip(*runs(differs), strict=True):
        off = np.expm1(np.median(abs(ratio[first : last + 1])))
        message = (
            f"the {LABELS[role]} of {giver.las.label} and that of {rival.las.label} disagree by {off:.0%} where they "
            f"overlap, from {depth[first]:.1f} to {depth[last]:.1f} m. The first was used"
        )
        notes.append(Note("overlap", message, role, True, depth[first], depth[last], int(last - first + 1), "overlap"))
    return notes
