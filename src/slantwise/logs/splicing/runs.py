"""Reads the parts that a well is made of: each set of curves in each of its files."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from slantwise.config import Logs
from slantwise.errors import InputError
from slantwise.formats.logfile import LogFile, LogSet, well_names
from slantwise.formats.logfiles.archives import full_path, log_sha256
from slantwise.formats.logfiles.opening import open_log
from slantwise.formats.notes import Note, note_runs
from slantwise.formats.sources import Source
from slantwise.formats.well_names import may_be, name_parts, spellings_of
from slantwise.logs.curve_choice.curve_words import is_modelled
from slantwise.logs.curve_choice.curves import (
    EMPTY,
    LABELS,
    NOT_A_LOG,
    Curve,
    choose_by_unit,
    choose_curve,
    could_be,
    curve_names,
    has_curve,
    likely_columns,
    named_column,
    override,
)
from slantwise.logs.curve_choice.depth import DepthIndex, is_timed, read_depth
from slantwise.logs.qc.cement_bond import bond_clues
from slantwise.logs.qc.masking import RANGE_KEYS
from slantwise.logs.qc.suspect import Grade, NotRockError, Screen
from slantwise.logs.record import Record, blame
from slantwise.logs.trajectory.tvd_curve import index_zero
from slantwise.physics.medium import Array
from slantwise.units import Role

ROLES: tuple[Role, ...] = ("vp", "vs", "rho")


@dataclass(eq=False)
class Part:
    """One set of curves from one file.

    `values` are in SI units at the depths of `index`, and NaN outside the interval of the sheet's `row`.
    `place` starts the message of a fault, and `prefix` that of a note: empty if the well has just this part.
    """

    las: LogFile
    index: DepthIndex
    row: Source
    settings: Logs
    place: str
    prefix: str
    curves: dict[str, Curve] = field(default_factory=dict)
    values: dict[str, Array] = field(default_factory=dict)
    grades: dict[str, Array] = field(default_factory=dict)
    doubts: list[Note] = field(default_factory=list)

    @property
    def inside(self) -> Array:
        return (self.index.depth >= self.row.top_m - 1e-9) & (self.index.depth <= self.row.base_m + 1e-9)


@contextmanager
def about(place: str, prefix: str, notes: list[Note]) -> Iterator[None]:
    """Name the file in any fault, and in the notes that are added meanwhile."""
    known = len(notes)
    try:
        with blame(place):
            yield
    finally:
        if prefix:
            notes[known:] = [note._replace(message=prefix + note.message) for note in notes[known:]]


def read_parts(well: Record, shared: Logs) -> list[Part]:
    """Read a well's parts in the order of the sheet's rows, and choose and screen their curves."""
    rows = [well.source, *well.source.joined]
    parts = [part for row in rows for part in _open_row(well, row, row.settings(shared))]
    for role in ROLES:
        if role != "rho" or parts[0].settings.density != "constant":
            _choose(role, parts, well.notes)
    for part in parts:
        with about(part.place, part.prefix, well.notes):
            try:
                _screen(part)
            except NotRockError as error:
                part.curves, part.values = {}, {}
                if not any("vp" in other.curves for other in parts):
                    raise
                well.notes.append(Note(error.kind, f"left out, since {error.cause}", "vp", True, code="run_left_out"))
    return parts


def _open_row(well: Record, row: Source, settings: Logs) -> list[Part]:
    path, joined, notes = full_path(row), bool(well.source.joined), well.notes
    with about(path, f"{Path(path).name}: " if joined else "", notes):
        if row is well.source:
            well.facts["sha256"] = log_sha256(row.path)
        else:
            for key, entry in (("joined_paths", path), ("joined_sha256", log_sha256(row.path))):
                well.facts[key] = f"{well.facts.get(key, '')}\n{entry}".lstrip("\n")
        sets, name = open_log(row.path, row.member, notes, row.name)
        sets = _of_one_well(sets, row)
    for key, stated in zip(("header_name", "uwi"), well_names(sets[0].items), strict=True):
        well.facts[key] = well.facts.get(key) or stated
    parts, faults, several = [], [], len(sets) > 1
    if joined and sum(Path(full_path(other)).name == name for other in (well.source, *well.source.joined)) > 1:
        name = "/".join(Path(path).parts[-2:])
    for one in sets:
        label, place = (f"{name}, {one.title}", f"{path}: {one.title}") if several else (name, path)
        prefix = f"{label if joined else one.title}: " if joined or several else ""
        known, las = len(notes), None
        try:
            with about(place, prefix, notes):
                las = one.load()
                las.label = label
                own = _without_absent(settings, las, "depth") if joined or several else settings
                parts.append(Part(las, read_depth(las, own), row, settings, place, prefix))
        except InputError as fault:
            if not several or _is_needed(one, las, settings):
                raise
            faults.append(fault)
            notes[known:] = [Note("file", f"{prefix}passed over: {str(fault).removeprefix(f'{place}: ')}")]
    if not parts:
        raise faults[0]
    return _indexed_alike(parts, notes) if several else parts


def _indexed_alike(parts: list[Part], notes: list[Note]) -> list[Part]:
    """Of a file that has sets against both MD and TVD, keep those of one kind: the sonic's, and MD if it has both."""
    zeros = [index_zero(part.las, part.index) for part in parts]
    sonic = [any(could_be(curve, "vp") for curve in part.las.curves) for part in parts]
    wanted = zeros[min(range(len(parts)), key=lambda at: (not sonic[at], zeros[at] is not None))]
    others = [part for part, zero in zip(parts, zeros, strict=True) if zero != wanted]
    notes += [Note("file", f"{part.prefix}passed over, being indexed by another kind of depth") for part in others]
    return [part for part in parts if part not in others]


def _is_needed(one: LogSet, las: LogFile | None, settings: Logs) -> bool:
    """Tell whether a faulty set would have given the well a curve. `las` is the set, if its rows could be loaded."""
    curves, typed = one.curves(), [getattr(settings, role) or "" for role in ROLES]
    named = {(las.mnemonic_of(name) if las else name.upper()).partition(":")[0] for name in typed}
    useful = any(curve.mnemonic in named or any(could_be(curve, role) for role in ROLES) for curve in curves)
    return useful and not is_timed(curves[0])


def _of_one_well(sets: list[LogSet], row: Source) -> list[LogSet]:
    """Keep the sets of the well that the row names, if the file holds several wells."""
    names = [well_names(one.items)[0] for one in sets]
    distinct = list({name_parts(name): name for name in names if name}.values())
    # Headers spell one well in many ways. A table's column, by which its sets are titled, does not.
    if len(distinct) < 2 or (sets[0].title != names[0] and all(may_be(name, distinct[:1]) for name in distinct[1:])):
        return sets
    if own := spellings_of(row.name, names):
        return [one for one, name in zip(sets, names, strict=True) if name in own]
    raise InputError(
        f"it holds {len(distinct)} wells: {', '.join(distinct[:10])}. "
        "Give each a row in the well sheet, with its name and this path."
    )


def _without_absent(settings: Logs, las: LogFile, role: str, instead: str | None = None) -> Logs:
    """Return the settings without a curve's name if this part lacks that curve, since another part may have it."""
    wanted = getattr(settings, role)
    return settings if not wanted or has_curve(las, wanted) else settings.model_copy(update={role: instead})


def _choose(role: Role, parts: list[Part], notes: list[Note]) -> None:
    """Choose each part's curve for a role. Fail if no part has a P sonic, and warn if another curve may be missed."""
    for part in parts:
        wanted = getattr(part.settings, role)
        peers = [other for other in parts if getattr(other.settings, role) == wanted]
        if wanted and wanted.lower() != "none" and not any(has_curve(other.las, wanted) for other in peers):
            with blame(part.place):
                named_column(part.las, role, wanted)
    known = len(notes)
    for choose in (choose_curve, choose_by_unit):
        for part in parts:
            with about(part.place, part.prefix, notes):
                settings = _without_absent(part.settings, part.las, role, "none")
                if curve := choose(part.las, role, settings, part.curves.get("vp")):
                    part.curves[role] = curve
        if any(role in part.curves for part in parts):
            # That one part's curve is empty is no reason for doubt, if another part has it.
            notes[known:] = [note._replace(warning=False) if note.code == EMPTY else note for note in notes[known:]]
            return
    likely = [
        f"{part.prefix}{curve_names(part.las)[column]} ({part.las.curves[column].unit or 'no unit'})"
        for part in parts
        for column in likely_columns(part.las, role, part.settings, part.curves.get("vp"))
    ]
    passed_over = f"{', '.join(likely[:10])} could be one, but {'were' if likely[1:] else 'was'} passed over"
    if role == "vp":
        reasons = [note.message for note in notes[known:] if note.code == NOT_A_LOG]
        raise _no_sonic(parts, [*reasons, passed_over] if likely else reasons)
    if likely:
        message = f"no {LABELS[role]} was found, so it is estimated. {passed_over}: `{role}` would name it"
        notes.append(Note("curve", message, role, warning=True, code="curve_passed_over"))


def _no_sonic(parts: list[Part], remarks: list[str]) -> InputError:
    if clues := bond_clues(parts[0].las):
        return InputError(
            f"{parts[0].place}: no P sonic was found, and this looks like a cement-bond log: {clues}. Leave it out."
        )
    names = list(dict.fromkeys(name for part in parts for name in curve_names(part.las)))
    sentences = [
        f"{full_path(parts[0].row)}: no P sonic with values was found among {', '.join(names[:80])}",
        *remarks,
        f"If one of them is the sonic, name it with {override('vp')}",
        "If the sonic is in another file, give both files one name in the well sheet.",
    ]
    return InputError(". ".join(sentences))


def _screen(part: Part) -> None:
    """Put a part's curves on its depths, grade their values, and look for data that are not rock."""
    las, index, settings, inside = part.las, part.index, part.settings, part.inside
    if inside.sum() < 2:
        raise InputError(
            f"the log runs from {index.depth[0]:.2f} to {index.depth[-1]:.2f} m, "
            "so the well sheet's interval holds fewer than two samples. Correct the interval."
        )
    for role in (role for role in ROLES if role in part.curves):
        curve = part.curves[role]
        values = part.values[role] = index.gather(curve.values)
        modelled = is_modelled(las.curves[curve.column], role)
        part.grades[role] = np.full(len(values), Grade.MODELLED if modelled else Grade.LOGGED, dtype=np.int8)
        low, high = getattr(settings, RANGE_KEYS[role])
        part.grades[role][(values < low) | (values > high)] = Grade.IMPOSSIBLE
        undeclared = (index.gather(curve.undeclared_nulls.astype(float)) > 0) & inside
        note = Note("undeclared_null", "zero, negative, or a usual null that the header does not declare: masked", role)
        las.notes += note_runs(undeclared, index.depth, note)
    known = len(las.notes)
    doubts = Screen(las, index, part.curves, part.values, part.grades, settings).run(inside)
    part.doubts = [doubt._replace(message=part.prefix + doubt.message) for doubt in doubts]
    for values in part.values.values():
        values[~inside] = np.nan
    top, base = part.row.top_m, part.row.base_m
    las.notes[known:] = [note for note in las.notes[known:] if note.base_md_m >= top and note.top_md_m <= base]
