"""The measured depth of each row: which column, in what unit, in what order."""

import math
import re
from typing import NamedTuple

import numpy as np

from slantwise import limits
from slantwise.config import Logs
from slantwise.errors import InputError
from slantwise.formats.las.header import Item
from slantwise.formats.logfile import LogFile
from slantwise.formats.notes import Note, name_lines, note_runs
from slantwise.logs.curve_choice.curves import named_column, override
from slantwise.logs.curve_choice.mnemonics import BY_NAME, rank
from slantwise.physics.layers import SAME_DEPTH_M
from slantwise.physics.medium import Array
from slantwise.units import UNITS_OF_ROLE, Unit, find_unit, is_blank, unit_names

_TIME_INDEX = re.compile(r"(E?TIME?|TWT|OWT|DATE).*")
NULL_DEPTHS = [-999.25, -999.0, -9999.0, -9999.25]
JUMP_STEPS = 10


class DepthIndex(NamedTuple):
    """Distinct rising depths in metres. File row `rows[i]` belongs to sample `sample[i]`."""

    column: int
    unit: Unit
    depth: Array
    rows: Array
    sample: Array

    def gather(self, values: Array) -> Array:
        """Return a column at these depths. Where a depth repeats, take its first value that is not missing."""
        values = values[self.rows]
        present = ~np.isnan(values)
        samples, first = np.unique(self.sample[present], return_index=True)
        result = np.full(len(self.depth), np.nan)
        result[samples] = values[present][first]
        return result


def read_depth(las: LogFile, settings: Logs) -> DepthIndex:
    """Find the depth column and its unit, check its order, and sort its rows by depth."""
    column = named_column(las, "depth", settings.depth) if settings.depth else _depth_column(las, settings)
    unit = _depth_unit(las, column, settings)
    word = las.row_word
    name, written, lines = las.curves[column].mnemonic, las.numbers(column), las.lines
    las.notes.append(Note("curve", f"depth is {name} in {unit.name}", "depth"))
    unreadable = ~(abs(written) < 1e30) & ~np.isin(written, las.nulls)
    if unreadable.any():
        row = int(np.argmax(unreadable))
        raise InputError(
            f"{word} {lines[row]}: the depth '{las.text(row, column)[:30]}' is not a number. Correct or remove it."
        )
    las.note_text(column)
    rows = np.flatnonzero(~_null_depths(written, las.nulls))
    if len(rows) < len(written):
        las.notes.append(Note("file", f"no depth on {name_lines(np.delete(lines, rows), word)}: skipped", "depth"))
    _check_order(las, written[rows], lines[rows], unit)
    _check_ends(las, written, rows, settings)
    depth = unit.to_si(written[rows])
    if depth.max() <= 0:
        depth = abs(depth)
        las.notes.append(Note("depth", f"{name} is negative throughout, and was taken as negative downward", "depth"))
    order = np.argsort(depth, kind="stable")
    distinct = np.diff(depth[order], prepend=-np.inf) > 10 * SAME_DEPTH_M
    sample = np.empty(len(rows), dtype=int)
    sample[order] = np.cumsum(distinct) - 1
    if depth[0] > depth[-1]:
        las.notes.append(Note("depth", "the rows run upward, and were reversed", "depth"))
    depth = depth[order][distinct]
    repeat = Note("repeated_depth", "the depth repeats; each curve's first value in the file was kept", "depth")
    las.notes += note_runs(np.bincount(sample) > 1, depth, repeat)
    return DepthIndex(column, unit, depth, rows, sample)


def is_timed(first: Item) -> bool:
    """Whether a first curve is a time."""
    return bool(_TIME_INDEX.fullmatch(first.mnemonic)) or first.unit.lower() in ("s", "ms", "sec", "msec")


def _depth_column(las: LogFile, settings: Logs) -> int:
    first = las.curves[0]
    extra = settings.mnemonics.get("depth", [])
    if rank(first, "depth", extra):
        return 0
    if is_timed(first) and las.first_is_index:
        raise InputError(
            f"{las.place(first)} is a time: the log is indexed by time, not by depth. "
            f"Export it against depth, or name a depth curve with {override('depth')}."
        )
    for column, curve in enumerate(las.curves):
        if (place := rank(curve, "depth", extra)) and place[0] <= BY_NAME:
            return column
    unit = find_unit(first.unit)
    if las.first_is_index and (rank(first, "tvd") or (unit and unit.kind == "length")):
        return 0
    if first.mnemonic == "INDEX" and las.numbers(0)[0] == las.number("STRT"):  # STRT then gives its unit
        return 0
    for role in ("depth", "tvd") if not las.first_is_index else ():
        for column, curve in enumerate(las.curves):
            if rank(curve, role):
                return column
    raise InputError(f"{las.place(first)}, the first curve, is no depth. Set {override('depth')}.")


def _depth_unit(las: LogFile, column: int, settings: Logs) -> Unit:
    if forced := find_unit(settings.depth_unit or ""):
        return forced
    curve = las.curves[column]
    cure = f"Set {override('depth_unit')} to one of {unit_names('depth')}."
    own = find_unit(curve.unit)
    if not is_blank(curve.unit) and (own is None or own.kind != "length"):
        raise InputError(f"{las.place(curve)}, the depth, is in '{curve.unit}', not a length. {cure}")
    stated = {}
    for item in (curve, *filter(None, map(las.item, ("STRT", "STOP", "STEP")))):
        if (unit := find_unit(item.unit)) and unit.kind == "length":
            stated[unit] = f"{item.mnemonic} is in {item.unit} (line {item.line})"
    if len(stated) != 1:
        fault = "the depth units conflict: " + " but ".join(stated.values())
        raise InputError(f"{fault if stated else f'{las.place(curve)}, the depth, has no unit'}. {cure}")
    return next(iter(stated))


def _null_depths(written: Array, nulls: list[float]) -> Array:
    """Mark the null values in the depth column, unless they fall in step with their neighbours."""
    suspect = np.isin(written, [*nulls, *NULL_DEPTHS])
    others = written[~suspect]
    if len(others) < 2:
        return suspect
    step = abs(np.diff(others)).min()
    return suspect & ((written < others.min() - 1.5 * step) | (written > others.max() + 1.5 * step))


def _check_order(las: LogFile, written: Array, lines: Array, unit: Unit) -> None:
    """Refuse depths that neither run one way nor go back over depths already seen: a row may be shifted."""
    steps, word = np.diff(written), las.row_word
    if not (abs(steps) * unit.factor > 10 * SAME_DEPTH_M).any():
        raise InputError("the data section has fewer than two depths, so nothing has a thickness.")
    cure = "The row may be shifted, or logging runs may overlap. Correct or remove it."
    if abs(written).max() * unit.factor > limits.DEPTH_M:
        row = int(abs(written).argmax())
        raise InputError(f"{word} {lines[row]}: the depth {written[row]:.10g} {unit.name} is beyond any well. {cure}")
    direction = 1 if np.sign(steps).sum() >= 0 else -1
    usual = np.median(abs(steps[steps != 0]))
    forward = written * direction
    behind = forward < np.maximum.accumulate(forward)
    stray = behind & ~np.isin(forward, forward[~behind])
    # One row that goes far back to an old depth, and no further, is a stray value and not a repeat section.
    leap = np.concatenate([[False], abs(steps) > JUMP_STEPS * usual, [False]])
    stray |= behind & leap[:-1] & leap[1:]
    if stray.any():
        row = int(np.argmax(stray))
        leapt_ahead = row < 2 or forward[row] > forward[row - 2]
        culprit = row - 1 if leapt_ahead else row
        raise InputError(
            f"{word} {lines[culprit]}: the depth {written[culprit]:.10g} is out of order "
            f"({word} {lines[row - 1]} has {written[row - 1]:.10g}, "
            f"{word} {lines[row]} has {written[row]:.10g}). {cure}"
        )


def _has_rock_values(las: LogFile, row: int, settings: Logs) -> bool:
    """Whether a row has a value in the likeliest column of a sonic or a density."""
    for role in ("vp", "vs", "rho"):
        named, ranked = las.mnemonic_of(getattr(settings, role) or "").partition(":")[0], []
        for column, curve in enumerate(las.curves):
            fits = role == "vp" and getattr(find_unit(curve.unit), "kind", "") in UNITS_OF_ROLE[role]
            place = rank(curve, role, [named] if named else settings.mnemonics.get(role, []))
            if (place or fits) and (las.values(column) > 0).any():
                ranked.append((place or (math.inf, 0), column))
        if ranked and las.values(min(ranked)[1])[row] > 0:
            return True
    return False


def _check_ends(las: LogFile, depths: Array, rows: Array, settings: Logs) -> None:
    """Refuse a first or last sample far from all others, and note data that stop short of STOP.

    A table may start with sparse rows of other data, such as checkshot times. Those are no samples.
    """
    written = depths[rows]
    steps = np.diff(written)
    direction, usual = 1 if np.sign(steps).sum() >= 0 else -1, np.median(abs(steps[steps != 0]))
    declared = [las.number("STRT"), las.number("STOP")]
    for row in (0, -1):
        alone = abs(steps[row]) > JUMP_STEPS * usual
        alone = alone and not any(abs(written[row] - end) <= abs(steps[row]) / 2 for end in declared)
        if alone and (las.first_is_index or _has_rock_values(las, rows[row], settings)):
            raise InputError(
                f"{las.row_word} {las.lines[rows[row]]}: the depth {written[row]:.10g} is far from its neighbour, "
                "and from STRT and STOP. The row may be shifted. Correct or remove it."
            )
    shortfall = (declared[1] - written[-1]) * direction
    if not math.isnan(shortfall) and shortfall > 1.5 * usual and declared[1] not in las.nulls:
        message = f"the data end at {written[-1]:.10g} but STOP is {declared[1]:.10g}"
        # STOP is often rounded, or is the driller's depth.
        if shortfall > 0.02 * np.ptp(written):
            las.notes.append(Note("cut_off", f"{message}: the file may be cut off", warning=True))
        else:
            las.notes.append(Note("file", message))
