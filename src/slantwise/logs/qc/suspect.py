"""Screens one file's curves for data that are not rock, and cuts, drops or marks them as `logs.suspect` says."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from slantwise.config import Logs
from slantwise.errors import InputError
from slantwise.formats.logfile import LogFile
from slantwise.formats.notes import Note, runs
from slantwise.logs.curve_choice.curves import COMMON_NULLS, LABELS, Curve
from slantwise.logs.curve_choice.depth import DepthIndex
from slantwise.logs.qc import ends, outliers
from slantwise.logs.qc.casing import find_casing, may_be_all_casing
from slantwise.logs.qc.cement_bond import cement_bond_evidence
from slantwise.logs.qc.companions import Companions, Sonic, median, us_per_ft
from slantwise.logs.qc.cost import BESIDE_M
from slantwise.logs.qc.masking import unstable
from slantwise.logs.qc.padding import is_model, straight_stretches
from slantwise.logs.qc.shoes import shoe_depths
from slantwise.logs.qc.warnings import DOUBTS
from slantwise.physics.medium import Array

_KEEP = "`suspect: keep` under `logs` would keep it"
_FEWEST_SAMPLES = 20
_LONG_DROP_M, _TRIMMED_M, _TYPICAL = 15.0, 2.0, 0.02


class NotRockError(InputError):
    """None of a part's sonic is a measurement of the rock. `kind` is that of its note in `qc`."""

    def __init__(self, cause: str, curve: str, kind: str) -> None:
        super().__init__(f"{cause}. {curve} is not the rock's, so leave this file out; {_KEEP}.")
        self.cause, self.kind = cause, kind


class Grade(IntEnum):
    """How far a value can be trusted, from best to worst. Where files overlap, the best value is taken."""

    LOGGED = 0
    MODELLED = 1
    PADDING = 2
    CASING = 3
    TOO_DENSE = 4
    IMPOSSIBLE = 5


@dataclass
class Findings:
    """What screening found in a well's files.

    `grades` holds the grade of each curve at each measured depth, and `doubts` the other suspect stretches of P.
    """

    depth: Array
    grades: dict[str, Array]
    doubts: list[Note]


class Screen:
    """The screening of one set of curves. It changes their `values` and `grades` in place."""

    def __init__(
        self,
        las: LogFile,
        index: DepthIndex,
        curves: dict[str, Curve],
        values: dict[str, Array],
        grades: dict[str, Array],
        settings: Logs,
    ) -> None:
        self.las, self.index, self.depth = las, index, index.depth
        self.curves, self.values, self.grades, self.settings = curves, values, grades, settings
        self.shoes = shoe_depths(las, index.unit)
        self.companions = Companions(las, index, self._logged("vs"), self._logged("rho"))

    def run(self, inside: Array) -> list[Note]:
        """Screen every curve, and return the stretches of P that were kept though suspect, and have no grade.

        The whole file is screened, so that what is found hardly depends on the interval, `inside`.
        """
        logged_p = "vp" in self.curves and not (self.grades["vp"] == Grade.MODELLED).any()
        if "rho" in self.values:
            self._density()
        if logged_p and np.isfinite(self.values["vp"]).any():
            self._casing()
        flat = [stretch for role in self.values for stretch in self._padding(role)]
        self.companions.vs, self.companions.rho = self._logged("vs"), self._logged("rho")
        doubts = self._outliers(flat, inside) if logged_p else []
        if self.settings.suspect != "drop":
            return doubts
        self._drop(doubts)
        return []

    def _drop(self, doubts: list[Note]) -> None:
        vp, depth = self.values["vp"], self.depth
        for doubt in doubts:
            vp[depth.searchsorted(doubt.top_md_m) : depth.searchsorted(doubt.base_md_m, "right")] = np.nan
            self.las.notes.append(doubt._replace(message=f"{doubt.message}. It was dropped", code="dropped"))
        # A gap is filled from the one sample on either side, so beside a long one that must be typical of the rock.
        for doubt in (doubt for doubt in doubts if doubt.base_md_m - doubt.top_md_m > _LONG_DROP_M):
            rows = np.flatnonzero(np.isfinite(vp))
            above, below = np.split(rows, [depth[rows].searchsorted(doubt.top_md_m)])
            for side in (above[::-1], below) if len(above) and len(below) else ():
                distance = abs(depth[side] - depth[side[0]])
                off = abs(vp[side[distance <= _TRIMMED_M]] / median(vp[side[distance <= BESIDE_M]]) - 1)
                vp[side[: np.argmax(off <= max(_TYPICAL, off.min()))]] = np.nan

    def _logged(self, role: str) -> Array:
        if role not in self.values:
            return np.full(len(self.depth), np.nan)
        return np.where(self.grades[role] == Grade.LOGGED, self.values[role], np.nan)

    def _density(self) -> None:
        """Drop the density where it is too high for rock, or grade it so. It then vouches for no sonic."""
        rho = self.values["rho"]
        for stretch in outliers.too_dense(self.depth, self._logged("rho")):
            if self.settings.suspect == "drop":
                note = density_note(self.depth[stretch], rho[stretch])
                self.las.notes.append(note._replace(message=f"{note.message}. It was dropped", code="dropped"))
                rho[stretch] = np.nan
            else:
                self.grades["rho"][stretch] = Grade.TOO_DENSE
        self.companions.rho = self._logged("rho")

    def _casing(self) -> None:
        """Cut casing out of every curve, or grade it so. Every tool of a run is blind behind it."""
        sonic, curve = Sonic.of(self.values["vp"], self.companions), self.curves["vp"]
        found = find_casing(sonic, self.shoes)
        open_hole = np.isfinite(self.values["vp"])
        for casing in found:
            open_hole[sonic.rows[casing.stretch]] = False
        heard = open_hole if open_hole.sum() > 1 else np.isfinite(self.values["vp"])
        if bond := cement_bond_evidence(self.las, curve.values, self.index.rows[heard[self.index.sample]]):
            self._all_casing(f"this is a cement-bond log, run inside casing: {bond}")
        elif found and open_hole.sum() < 2:
            self._all_casing(f"the whole sonic was run inside casing: {found[0].evidence}")
        elif not found and may_be_all_casing(sonic):
            top, base = sonic.depth[[0, -1]]
            message = (
                f"the sonic may be in casing from {top:.1f} to {base:.1f} m, or in hard rock: it reads "
                f"{median(sonic.slowness):.1f} µs/ft with little scatter. It was kept as rock"
            )
            self.las.notes.append(Note("casing", message, "vp", True, top, base, len(sonic.rows), "casing_or_rock"))
        else:
            for stretch, evidence in found:
                first, last = sonic.rows[stretch][[0, -1]]
                at_end = stretch.start == 0 or stretch.stop == len(sonic.rows)
                self._part_casing(slice(first, last + 1), at_end, evidence)

    def _all_casing(self, cause: str) -> None:
        if self.settings.suspect != "keep":
            raise NotRockError(cause, self.curves["vp"].name, "casing")
        self.las.notes.append(Note("casing", cause, "vp", True, self.depth[0], self.depth[-1], code="casing"))
        for grade in self.grades.values():
            grade[:] = Grade.CASING

    def _part_casing(self, rows: slice, at_end: bool, evidence: str) -> None:
        depth = self.depth[rows]
        message, code = f"the sonic is in casing from {depth[0]:.1f} to {depth[-1]:.1f} m: {evidence}", "casing"
        if self.settings.suspect == "drop" or (self.settings.suspect == "auto" and at_end):
            message, code = f"{message}. That was {'cut off' if at_end else 'dropped'}; {_KEEP}", "casing_cut"
            for values in self.values.values():
                values[rows] = np.nan
        else:
            for grade in self.grades.values():
                grade[rows] = Grade.CASING
        self.las.notes.append(Note("casing", message, "vp", True, depth[0], depth[-1], len(depth), code))

    def _padding(self, role: str) -> list[slice]:
        """Drop long padding, or grade it so. Return the short stretches of P, which are judged by their cost."""
        values, notes, short = self.values[role], self.las.notes, []
        logged = self._logged(role)
        as_written = 1 / logged if self.curves[role].unit.kind == "slowness" else logged
        for first, last, long in straight_stretches(self.depth, as_written):
            stretch = slice(first, last + 1)
            if self._is_evaporite(role, stretch):
                continue
            note = padding_note(role, self.depth[stretch], values[stretch])
            if not long and role == "vp":
                short.append(stretch)
            elif not long:
                notes.append(
                    note._replace(message=f"{note.message}. It is short, and was kept", warning=False, code="")
                )
            elif self.settings.suspect == "drop":
                notes.append(note._replace(message=f"{note.message}: padding, which was dropped", code="padding_cut"))
                values[stretch] = np.nan
            else:
                self.grades[role][stretch] = Grade.PADDING
        return short

    def _is_evaporite(self, role: str, stretch: slice) -> bool:
        values, rows = self.values[role][stretch], np.arange(stretch.start, stretch.stop)
        if role == "vs" or np.ptp(values) > 0.02 * values[0]:
            return False
        reading = {"slowness": us_per_ft(values[0])} if role == "vp" else {"density": values[0]}
        return self.companions.confirm_evaporite(rows, **reading)

    def _outliers(self, flat: list[slice], inside: Array) -> list[Note]:
        """Run the tests of the P sonic. A sample belongs to the first test that finds it."""
        sonic = Sonic.of(self._logged("vp"), self.companions)
        rows = sonic.rows
        found = {"flat": [slice(*rows.searchsorted([one.start, one.stop])) for one in flat]}
        if len(rows) >= _FEWEST_SAMPLES and not is_model(sonic.depth, sonic.slowness):
            impossible = self._impossible()
            noise = list(outliers.noise(sonic, impossible))
            if whole := self._mostly_noise(sonic, noise, impossible, inside):
                return [whole]
            usual = outliers.background(sonic)
            flat = [*found["flat"], *ends.flat_ends(sonic)]
            stubs = list(ends.stubs(sonic))
            found = {  # steady steel may be flat in part, and is one fault
                "flat": [one for one in flat if not any(_is_small_part(one, stub) for stub in stubs)],
                "stub": stubs,
                "above_shoe": list(ends.above_shoe(sonic, self.shoes)),
                "noise": noise,
                "too_fast": list(outliers.too_fast(sonic, usual)),
                "cycle_skip": [*outliers.undone_jumps(sonic), *outliers.cycle_skips(sonic, usual)],
                "too_slow": list(outliers.too_slow(sonic)),
                "fast_spike": list(outliers.fast_spikes(sonic, usual)),
            }
        owner = np.full(len(rows), -1)
        for number, stretches in enumerate(found.values()):
            for owners in (owner[stretch] for stretch in stretches):
                free = owners < 0
                # A stretch that is mostly known already is the same fault, and only widens it.
                owners[free] = number if 2 * free.sum() > len(free) else owners.max(initial=-1)
        return [
            _doubt(code, sonic, slice(first, last + 1))
            for number, code in enumerate(found)
            for first, last in zip(*runs(owner == number), strict=True)
        ]

    def _impossible(self) -> Array:
        """Mark the readings of P that are out of range, negative, or too slow for the shear. Nulls are no readings."""
        written = self.index.gather(self.las.values(self.curves["vp"].column))
        negative = (written < 0) & (np.diff(written, prepend=0) != 0)
        negative[negative] = ~np.isin(-written[negative], COMMON_NULLS)
        out_of_range = (self.grades["vp"] == Grade.IMPOSSIBLE) & np.isfinite(self.values["vp"])
        return negative | out_of_range | unstable(self.values["vp"], self.companions.vs)

    def _mostly_noise(self, sonic: Sonic, noise: list[slice], impossible: Array, inside: Array) -> Note | None:
        """Return a doubt of the whole sonic if, within the interval, most of it is noise or impossible."""
        bad, read = impossible.copy(), impossible.copy()
        read[sonic.rows] = True
        for stretch in noise:
            bad[sonic.rows[stretch]] = True
        if not noise or (bad & inside).sum() <= (read & inside).sum() / 2:
            return None
        cause = "most of the P sonic is noise, which jumps about as no rock does"
        if (share := (impossible & inside).sum() / (read & inside).sum()) >= 0.01:
            cause += f", and {share:.0%} of its samples are impossible (out of range, or vP² ≤ 4vS²/3)"
        if self.settings.suspect == "drop":
            raise NotRockError(cause, self.curves["vp"].name, "impossible")
        return Note("impossible", cause, "vp", True, sonic.depth[0], sonic.depth[-1], len(sonic.rows), "mostly_noise")


def _is_small_part(part: slice, whole: slice) -> bool:
    within = whole.start <= part.start and part.stop <= whole.stop
    return within and 2 * (part.stop - part.start) < whole.stop - whole.start


def _doubt(code: str, sonic: Sonic, stretch: slice) -> Note:
    depth, slowness = sonic.depth[stretch], sonic.slowness[stretch]
    if code == "flat":
        return padding_note("vp", depth, slowness)._replace(warning=False, code=code)
    if code == "stub" and ends.is_likely_casing(sonic, stretch):
        code = "casing_stub"
    reading = slowness.max() if code == "too_slow" else slowness.min() if code == "too_fast" else median(slowness)
    finding = DOUBTS[code].finding.format(velocity=f"{us_per_ft(reading):,.0f} m/s")
    message = f"the P sonic {finding} from {depth[0]:.1f} to {depth[-1]:.1f} m"
    return Note(DOUBTS[code].kind, message, "vp", False, float(depth[0]), float(depth[-1]), len(depth), code)


def padding_note(role: str, depth: Array, values: Array) -> Note:
    """Describe a stretch of a curve that holds one value, or a ruled line."""
    in_steps = abs(np.diff(values)).max(initial=0) > 0.03 * values[0]
    held = in_steps or len(np.unique(np.round(np.log(values), 3))) <= 3
    message = (
        f"the {LABELS[role]} {'repeats itself' if held else 'is a ruled line'} from {depth[0]:.1f} to {depth[-1]:.1f} m"
    )
    return Note("padding", message, role, True, float(depth[0]), float(depth[-1]), len(depth), "padding")


def density_note(depth: Array, rho: Array) -> Note:
    """Describe a stretch whose density is too high for rock."""
    message = (
        f"the density reads {np.nanmedian(rho):,.0f} kg/m³ from {depth[0]:.1f} to {depth[-1]:.1f} m, "
        "which is more than any common rock has"
    )
    return Note("impossible", message, "rho", True, float(depth[0]), float(depth[-1]), len(depth), "too_dense")
