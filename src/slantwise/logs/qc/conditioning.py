"""Chooses the interval, and fills what is missing within it."""

from typing import NamedTuple

import numpy as np

from slantwise.config import Logs
from slantwise.errors import InputError
from slantwise.formats.notes import Note, note_runs, runs
from slantwise.logs.curve_choice.curves import LABELS
from slantwise.logs.curve_choice.depth import JUMP_STEPS
from slantwise.logs.log import CURVES, Flag, Log, sample_edges
from slantwise.logs.qc.estimates import (
    CONSTANT_DENSITY_KG_M3,
    LARGEST_VP_VS,
    estimate_vs,
    gardner_density,
    relation_name,
)
from slantwise.logs.qc.masking import unstable
from slantwise.physics.medium import Array

WITHOUT_SHEAR = "without_shear"  # the code of the notes of P that `extent` leaves out
_FEWEST_REPEATS, _COARSEST_STEP_M = 10, 2.0


class Samples(NamedTuple):
    """A log that may still have NaN in its curves."""

    depth: Array
    measured_depth: Array
    vp: Array
    vs: Array
    rho: Array

    def take(self, index: Array | slice) -> "Samples":
        return Samples(*(values[index] for values in self))


class _Gap(NamedTuple):
    """A long gap lies between the samples `above` and `below`."""

    above: int
    below: int
    length: float
    curve: str


def within_extent(samples: Samples, settings: Logs, notes: list[Note]) -> Samples:
    """Keep from the first to the last sample that has the sonics that `extent` asks for."""
    has_p = np.isfinite(samples.vp)
    needs_s = settings.extent == "p_and_s" and np.isfinite(samples.vs).any()
    complete = np.flatnonzero(has_p & np.isfinite(samples.vs) if needs_s else has_p)
    if len(complete) < 2:
        if has_p.sum() < 2:
            raise InputError(
                "the P sonic has fewer than two usable values in the interval. Check `vp` and the interval."
            )
        raise InputError("the P and shear sonics share fewer than two depths. Set `extent: p` under `logs`.")
    kept = slice(complete[0], complete[-1] + 1)
    has_p[kept] = False
    unused = Note(
        "extent",
        "P without shear lies outside the interval; `extent: p` would include it in the models",
        "vp",
        code=WITHOUT_SHEAR,
    )
    notes += note_runs(has_p, samples.measured_depth, unused)
    return samples.take(kept)


def settle_gaps(samples: Samples, settings: Logs, notes: list[Note]) -> Samples:
    """Note each long gap, keep the longest stretch without one, or fail, as `gaps` says."""
    gaps = _long_gaps(samples, settings.max_gap_m)
    depth = samples.measured_depth
    if gaps and settings.gaps == "longest":
        blocked = np.zeros(len(depth) - 1, dtype=bool)
        for gap in gaps:
            blocked[gap.above : gap.below] = True
        firsts, lasts = runs(~blocked)
        if not len(firsts):
            raise InputError("no two samples are free of long gaps. Raise `max_gap_m` or set `gaps: fill`.")
        best = np.argmax(samples.depth[lasts + 1] - samples.depth[firsts])
        kept = slice(firsts[best], lasts[best] + 2)
        dropped = np.ones(len(depth), dtype=bool)
        dropped[kept] = False
        notes += note_runs(dropped, depth, Note("extent", "left out, being beyond a long gap (`gaps: longest`)"))
        return within_extent(samples.take(kept), settings, notes)
    for above, below, length, curve in gaps:
        what = f"the {LABELS[curve]} has" if curve else "the rows have"
        message = f"{what} a gap of {length:.1f} m between {depth[above]:.2f} and {depth[below]:.2f} m"
        if settings.gaps == "fail":
            raise InputError(f"{message}, over `max_gap_m`. Raise that, or set `gaps` to fill or longest.")
        top, base, count = depth[above], depth[below], below - above - 1
        notes.append(Note("long_gap", f"{message} (filled)", curve, True, top, base, count, "long_gap"))
    return samples


def missing_rows(measured_depth: Array) -> Array:
    """Return, for each depth step, the share of it that is a jump over rows that the file leaves out."""
    steps = np.diff(measured_depth)
    usual = np.median(steps)
    jumps = steps > JUMP_STEPS * usual
    if jumps.any():  # many long steps in a row are a run that was sampled more coarsely
        for first, last in zip(*runs(jumps), strict=True):
            coarse = steps[first : last + 1]
            jumps[first : last + 1] = len(coarse) < JUMP_STEPS or coarse > JUMP_STEPS * np.median(coarse)
    return np.where(jumps, 1 - usual / steps, 0)


def _long_gaps(samples: Samples, longest: float) -> list[_Gap]:
    edges = sample_edges(samples.depth)
    skipped = missing_rows(samples.measured_depth) * np.diff(samples.depth)
    gaps = [_Gap(int(row), int(row) + 1, skipped[row], "") for row in np.flatnonzero(skipped > longest)]
    for curve in ("vp", "vs"):
        firsts, lasts = runs(np.isnan(getattr(samples, curve)))
        lengths = edges[lasts + 1] - edges[firsts]
        long = (firsts > 0) & (lasts < len(samples.depth) - 1) & (lengths > longest + 1e-9)
        gaps += [
            _Gap(int(a) - 1, int(b) + 1, c, curve)
            for a, b, c in zip(firsts[long], lasts[long], lengths[long], strict=True)
        ]
    return sorted(gaps)


def _between_readings(depth: Array, values: Array) -> Array:
    """Mark the rows that are empty only because a curve is logged every few rows (many short, even gaps)."""
    firsts, lasts = runs(np.isnan(values))
    marked = np.zeros(len(values), dtype=bool)
    if len(firsts) < _FEWEST_REPEATS:
        return marked
    sizes = lasts + 1 - firsts
    short = depth[np.minimum(lasts + 1, len(depth) - 1)] - depth[np.maximum(firsts - 1, 0)] <= _COARSEST_STEP_M + 1e-6
    repeats = short[:-1] & short[1:] & (abs(np.diff(sizes)) <= 1) & (firsts[1:] - lasts[:-1] <= 3)
    for first, last in zip(*runs(repeats), strict=True):
        if last - first + 2 >= _FEWEST_REPEATS:
            marked[firsts[first] : lasts[last + 1] + 1] = True
    return marked & np.isnan(values)


def fill(samples: Samples, settings: Logs, notes: list[Note]) -> Log:
    """Interpolate P as slowness and S as vP/vS. Estimate S beyond its ends, and density where it is missing."""
    depth, measured_depth, vp, vs, rho = (values.copy() for values in samples)
    flags = np.zeros((3, len(depth)), dtype=np.int8)
    coarse = {curve: _between_readings(measured_depth, getattr(samples, curve)) for curve in CURVES}
    for curve, rows in coarse.items():
        if rows.any():
            message = (
                f"the {LABELS[curve]} is logged on fewer rows than the depth, and was resampled. It counts as measured"
            )
            top, base = measured_depth[rows][[0, -1]]
            notes.append(Note("curve", message, curve, False, top, base, int(rows.sum()), "resampled"))

    def record(curve: str, selected: Array, flag: Flag, how: str) -> None:
        if flag == Flag.INTERPOLATED:
            selected = selected & ~coarse[curve]
        flags[CURVES.index(curve), selected] = flag
        notes.extend(note_runs(selected, measured_depth, Note(flag.name.lower(), how, curve)))

    no_p = np.isnan(vp)
    vp[no_p] = 1 / np.interp(depth[no_p], depth[~no_p], 1 / vp[~no_p])
    record("vp", no_p, Flag.INTERPOLATED, "slowness was interpolated")
    clash = unstable(vp, vs)
    vs[clash] = np.nan
    notes += note_runs(clash, measured_depth, Note("impossible", "vP² ≤ 4vS²/3 with the filled vP: masked", "vs"))

    has_s = np.isfinite(vs)
    bracketed = np.maximum.accumulate(has_s) & np.maximum.accumulate(has_s[::-1])[::-1]
    between = bracketed & ~has_s
    if between.any():
        vs[between] = vp[between] / np.interp(depth[between], depth[has_s], vp[has_s] / vs[has_s])
        record("vs", between, Flag.INTERPOLATED, "vP/vS was interpolated")
    vs[~bracketed] = estimate_vs(vp[~bracketed], settings.shear)
    record("vs", ~bracketed, Flag.ESTIMATED, f"vS was estimated from vP by {relation_name(settings.shear)}")
    capped = ~bracketed & (vs == vp / LARGEST_VP_VS)
    cap = Note(
        "estimated", f"the rock is too slow for that line, so vS is vP/{LARGEST_VP_VS:g}; `shear` sets another", "vs"
    )
    notes += note_runs(capped, measured_depth, cap)

    if settings.density == "constant":
        rho[:] = CONSTANT_DENSITY_KG_M3
        record("rho", rho > 0, Flag.ESTIMATED, f"density is constant, {CONSTANT_DENSITY_KG_M3:g} kg/m³, as configured")
    else:
        if coarse["rho"].any():
            rho[coarse["rho"]] = np.interp(depth[coarse["rho"]], depth[np.isfinite(rho)], rho[np.isfinite(rho)])
        no_density = np.isnan(rho)
        rho[no_density] = gardner_density(vp[no_density])
        record("rho", no_density, Flag.ESTIMATED, "density was estimated from vP by Gardner's relation")
    return Log(depth, measured_depth, vp, vs, rho, flags)
