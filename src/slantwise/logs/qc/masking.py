"""Removes the values that no rock can have, and spikes if asked to."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from slantwise.config import Despike, Logs
from slantwise.errors import InputError
from slantwise.formats.notes import Note, note_runs
from slantwise.logs.curve_choice.curves import LABELS, override
from slantwise.logs.qc.estimates import gardner_density
from slantwise.physics.medium import Array

MASKED = "masked"  # the code of the notes of impossible values
RANGE_KEYS = {"vp": "vp_range_m_s", "vs": "vs_range_m_s", "rho": "rho_range_kg_m3"}


def unstable(vp: Array, vs: Array) -> Array:
    """Mark where vP² ≤ 4vS²/3, with room for rounding: there the bulk modulus would not be positive."""
    return 3 * vp**2 <= 4 * vs**2 * (1 + 1e-9)


def mask_impossible(depth: Array, curves: dict[str, Array], settings: Logs, notes: list[Note]) -> None:
    """Set impossible values of vp, vs and rho to NaN, in place."""

    def mask(role: str, faulty: Array, kind: str, reason: str) -> None:
        code = "" if kind == "spike" else MASKED
        notes.extend(note_runs(faulty, depth, Note(kind, f"{reason}: masked", role, code=code)))
        curves[role][faulty] = np.nan

    for role, key in RANGE_KEYS.items():
        low, high = getattr(settings, key)
        outside = (curves[role] < low) | (curves[role] > high)
        if outside.sum() > np.isfinite(curves[role]).sum() / 2:
            raise InputError(
                f"most of the {LABELS[role]} is outside `{key}`, {low:g} to {high:g}. "
                f"Check {override(f'{role}_unit')}, or widen that range."
            )
        mask(role, outside, "impossible", f"outside `{key}`, {low:g} to {high:g}")
        if settings.despike:
            reason = f"over {settings.despike.threshold:.0%} off the running median"
            mask(role, _spikes(curves[role], settings.despike), "spike", reason)
    vp, vs = curves["vp"], curves["vs"]
    _check_agreement(vp, vs, curves["rho"], settings, notes)
    faulty = unstable(vp, vs)
    if faulty.any():
        # Either curve may be at fault. The one that strays further from the valid samples nearby is.
        valid = np.isfinite(vp * vs) & ~faulty
        p_dip, s_rise = (
            sign * np.log(velocity / np.interp(depth, depth[valid], running_median(velocity[valid], 11)))
            for sign, velocity in ((-1, vp), (1, vs))
        )
        mask("vp", faulty & (p_dip > s_rise), "impossible", "vP² ≤ 4vS²/3, and vP is the further from its neighbours")
        mask("vs", faulty & (p_dip <= s_rise), "impossible", "vP² ≤ 4vS²/3, and vS is the further from its neighbours")


def _check_agreement(vp: Array, vs: Array, rho: Array, settings: Logs, notes: list[Note]) -> None:
    """Compare the curves with each other, since feet taken for metres can leave each plausible alone."""
    both = np.isfinite(vp * vs)
    if both.any():
        ratio = np.median(vp[both] / vs[both])
        too_high = ratio > 4.2 and np.median(vp[both]) > 2600 and not (settings.vs_unit or settings.vp_unit)
        if too_high or unstable(vp, vs).sum() > both.sum() / 2:
            raise InputError(
                f"the median vP/vS is {ratio:.2f}, which is implausible. The curves may be swapped, or a unit wrong. "
                f"Set {override('vp_unit')} or `vs_unit`, name the curves with `vp` and `vs`, or set `vs` to none."
            )
    both = np.isfinite(vp * rho)
    if both.any() and not 0.75 < (excess := np.median(rho[both] / gardner_density(vp[both]))) < 1.27:
        message = f"density is {excess:.2f} times Gardner's for this vP: check the P sonic's unit (`vp_unit`)"
        notes.append(Note("unit", message, "vp", warning=True, code="density_mismatch"))


def _spikes(values: Array, despike: Despike) -> Array:
    present = np.isfinite(values)
    spikes = np.zeros(len(values), dtype=bool)
    if present.any():
        median = running_median(values[present], despike.window_samples)
        spikes[present] = abs(values[present] / median - 1) > despike.threshold
    return spikes


def running_median(values: Array, samples: int) -> Array:
    """Return the median of an odd number of `samples` around each value. The ends are mirrored."""
    half = samples // 2
    windows = sliding_window_view(np.pad(values, half, mode="reflect"), 2 * half + 1)
    pieces = np.array_split(windows, 1 + windows.size // 1_000_000)
    return np.concatenate([np.sort(piece, axis=1)[:, half] for piece in pieces])
