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
from slantwise.physics.vsp.drift import DriftFit, layering_delay, vertical_times

_LARGE_CHANGE = 0.1


class Calibration(NamedTuple):
    """`times` are the wave's at the edges of the log's samples, and `delay` is the part that layering adds."""

    log: Log
    times: Array
    delay: Array
    held_out_errors: Array


def doubtful(log: Log) -> Array:
    return log.flags[0] != Flag.MEASURED


def calibrate(log: Log, depths: Array, times: Array, settings: Logs, pinned: bool = False) -> Calibration:
    """To one-way times at two or more rising depths within the log. If `pinned`, the first is met exactly."""
    layers = log.layers()
    fit = DriftFit(layers, doubtful(log), depths, pinned)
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
    return Calibration(corrected, wave + shift, delay, fit.held_out_errors(drift))


def _with_vp(log: Log, vp: Array, settings: Logs) -> Log:
    """Logged shear and density stay as they are. What was derived from vP follows it."""
    _, shear_flags, density_flags = log.flags
    vs = log.vs * np.select(
        [shear_flags == Flag.ESTIMATED, (shear_flags == Flag.INTERPOLATED) | unstable(vp, log.vs)],
        [estimate_vs(vp, settings.shear) / estimate_vs(log.vp, settings.shear), vp / log.vp],
        1.0,
    )
    by_gardner = (density_flags == Flag.ESTIMATED) & (settings.density != "constant")
    rho = log.rho * np.where(by_gardner, gardner_density(vp) / gardner_density(log.vp), 1)
    return replace(log, vp=vp, vs=vs, rho=rho, uncalibrated_vp=log.vp)


def describe_changes(logged: Log, corrected: Log) -> list[Note]:
    change, depth = corrected.vp / logged.vp - 1, logged.measured_depth
    message = (
        f"vP was changed by {change.min():+.1%} to {change.max():+.1%} to match the checkshots, and all results rest "
        "on that; logged shear and density were kept, and estimates of them follow vP"
    )
    large = Note("large_correction", f"the checkshots change logged vP by over {_LARGE_CHANGE:.0%}", "vp", True)
    lowered = Note("calibration", "vS was lowered with vP, which would have left no stable solid", "vs")
    return [
        *note_runs(
            np.maximum.accumulate(change != 0) & np.maximum.accumulate(change[::-1] != 0)[::-1],
            depth,
            Note("calibration", message, "vp"),
        ),
        *note_runs((abs(change) > _LARGE_CHANGE) & ~doubtful(logged), depth, large),
        *note_runs(unstable(corrected.vp, logged.vs) & (logged.flags[1] == Flag.MEASURED), depth, lowered),
    ]
