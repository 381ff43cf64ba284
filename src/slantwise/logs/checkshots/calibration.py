"""Corrects a log's P sonic so that a wave through it keeps measured vertical times."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from slantwise.config import Logs
from slantwise.formats.notes import Note, note_runs
from slantwise.logs.log import Flag, Log
from slantwise.logs.qc.estimates import estimate_vs, gardner_density
from slantwise.logs.qc.masking import unstable
from slantwise.physics.medium import Array
from slantwise.physics.vsp.drift import DriftFit, TimingErrors, layering_delay, vertical_times

_LARGE_CHANGE, _UNEVEN_CHANGE = 0.1, 0.03


class Calibration(NamedTuple):
    """A calibrated log, the wave's `times` at its samples' edges, and the `delay` that layering adds to them.

    `depths` are those whose times were fitted, and `errors` goes with them.
    """

    log: Log
    times: Array
    delay: Array
    depths: Array
    errors: TimingErrors


def doubtful(log: Log) -> Array:
    """Mark the samples whose P sonic is filled or suspect."""
    return log.flags[0] != Flag.MEASURED


def calibrate(
    log: Log, depths: Array, times: Array, settings: Logs, pinned: bool, end_errors: tuple[float, float]
) -> Calibration:
    """Fit the log to one-way times (s) at two or more rising depths within it. The last arguments are `DriftFit`'s."""
    layers = log.layers()
    fit = DriftFit(layers, doubtful(log), depths, pinned, end_errors)
    delay = layering_delay(layers)
    # The measured times hold the delay of layering, which a wave through the log will add again.
    # The correction changes that delay a little, so there is a second pass.
    for _ in range(2):
        drift = times - np.interp(depths, layers.edges, vertical_times(layers) + delay)
        change, shift = fit.correction(drift)
        corrected = _with_vp(log, np.clip(log.vp / np.maximum(1 + change, 0.01), *settings.vp_range_m_s), settings)
        delay = layering_delay(corrected.layers())
    wave = vertical_times(corrected.layers()) + delay
    shift = times[0] - np.interp(depths[0], layers.edges, wave) if pinned else shift
    return Calibration(corrected, wave + shift, delay, depths, fit.timing_errors(drift))


def _with_vp(log: Log, vp: Array, settings: Logs) -> Log:
    """Replace vP. Logged shear and density stay as they are, and what was derived from vP follows it."""
    _, shear_flags, density_flags = log.flags
    vs = log.vs * np.select(
        [shear_flags == Flag.ESTIMATED, (shear_flags == Flag.INTERPOLATED) | unstable(vp, log.vs)],
        [estimate_vs(vp, settings.shear) / estimate_vs(log.vp, settings.shear), vp / log.vp],
        1.0,
    )
    by_gardner = (density_flags == Flag.ESTIMATED) & (settings.density != "constant")
    rho = log.rho * np.where(by_gardner, gardner_density(vp) / gardner_density(log.vp), 1)
    return replace(log, vp=vp, vs=vs, rho=rho, uncalibrated_vp=log.vp)


def describe_changes(logged: Log, calibration: Calibration) -> list[Note]:
    """Note what the calibration changed, and warn where that is much."""
    corrected, shared = calibration.log, calibration.errors.shared
    change, depth = corrected.vp / logged.vp - 1, logged.measured_depth
    message = (
        f"vP was changed by {change.min():+.1%} to {change.max():+.1%} to match the checkshots, and all results rest "
        "on that; logged shear and density were kept, and estimates of them follow vP"
    )
    large = Note("large_correction", f"the checkshots change logged vP by over {_LARGE_CHANGE:.0%}", "vp", True)
    lowered = Note("calibration", "vS was lowered with vP, which would have left no stable solid", "vs")
    timing = (
        f"the levels come in runs that share a timing error of about {1000 * shared:.1f} ms, as those of one setting "
        "of a tool do. It was allowed for, but may still cause changes of a few per cent in vP over a tool's length"
    )
    in_logged_rock = change[~doubtful(logged) & (change != 0)]
    is_uneven = len(in_logged_rock) > 0 and bool(np.ptp(np.percentile(in_logged_rock, [5, 95])) > _UNEVEN_CHANGE)
    return [
        *([Note("shared_error", timing, warning=is_uneven)] if shared else []),
        *note_runs(
            np.maximum.accumulate(change != 0) & np.maximum.accumulate(change[::-1] != 0)[::-1],
            depth,
            Note("calibration", message, "vp"),
        ),
        *note_runs((abs(change) > _LARGE_CHANGE) & ~doubtful(logged), depth, large),
        *note_runs(unstable(corrected.vp, logged.vs) & (logged.flags[1] == Flag.MEASURED), depth, lowered),
    ]
