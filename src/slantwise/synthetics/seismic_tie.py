"""Tie a well's synthetic to its real seismic trace, with a bulk shift and a constant phase."""

import math
from pathlib import Path

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.side_files.seismic import read_seismic
from slantwise.physics.medium import Array
from slantwise.physics.reflectivity.matching import LEAST_PERIODS, Match, Series, best_match, fitted
from slantwise.store.columns import Columns
from slantwise.synthetics.modelling import Modelling
from slantwise.synthetics.time_logs import mostly, not_logged

_LARGEST_SHIFT_S = 0.1
_SLOWEST_OVERBURDEN_M_S = 1400.0
_SHEAR_MATTERS_DEG = 10.0
_REVERSED_DEG = 135.0
_MARGIN_S = 0.1  # of the real trace that is kept on either side of the synthetic


def seismic_tie(modelling: Modelling, path: str, tied: bool) -> Columns:
    """Make the row of `seismic_ties`. `tied` says whether the log's times rest on checkshots.

    Raise `InputError` if the file cannot be used.
    """
    try:
        return _tie(modelling, _real_trace(Path(path), modelling.wavelet.frequency), tied)
    except InputError as error:
        raise InputError(f"No tie to {path}: {error}") from None


def _real_trace(path: Path, frequency: float) -> Series:
    start, interval, samples = read_seismic(path)
    if 3 * frequency * interval > 1:
        raise InputError(
            f"its samples are {1000 * interval:g} ms apart, too far for a wavelet of {frequency:.0f} Hz. "
            "If it is in depth, export it in two-way time; otherwise lower the frequency."
        )
    heard = samples != 0  # a trace is padded with zeros above its mute and below its end
    return Series(start, interval, samples, np.maximum.accumulate(heard) & np.maximum.accumulate(heard[::-1])[::-1])


def _tie(modelling: Modelling, real: Series, tied: bool) -> Columns:
    edges, times, angle = modelling.edges, modelling.times, modelling.settings.angles_deg[0]
    # With no checkshots, the time down to the log is part of the shift.
    above = 0 if tied else 2 * max(modelling.layers.top[0], 0) / _SLOWEST_OVERBURDEN_M_S
    shifts = -_LARGEST_SHIFT_S, above + _LARGEST_SHIFT_S
    no_p, no_shear, no_density = not_logged(modelling.log)
    incomplete = no_p | no_density | (no_shear & (angle > _SHEAR_MATTERS_DEG))
    inside = (times >= edges[0]) & (times <= edges[-1]) & modelling.live[0]
    all_logged, sonic_logged = inside & ~mostly(np.array([incomplete, no_p]), edges, times, modelling.period)
    for used, where in ((all_logged, "measured logs"), (sonic_logged, "measured sonic, with estimated density or vS")):
        synthetic = Series(times[0], modelling.settings.interval_s, modelling.gather[0], used)
        if match := best_match(synthetic, real, shifts, modelling.period):
            words = f"{1000 * match.window:.0f} ms of {where}"
            return _row(synthetic, real, match) | _judged(match, angle, words, shifts, tied)
    raise InputError(_no_overlap(real, times[sonic_logged], shifts, modelling.period, tied))


def _row(synthetic: Series, real: Series, match: Match) -> Columns:
    first, last = synthetic.times[[0, -1]] + match.shift
    kept = (real.times >= first - _MARGIN_S) & (real.times <= last + _MARGIN_S)
    return {
        "shift_s": match.shift,
        "phase_deg": math.degrees(match.phase),
        "correlation": match.correlation,
        "chance_correlation": match.chance,
        "window_s": match.window,
        "start_s": real.times[kept][0],
        "interval_s": real.interval,
        "real_trace": [real.samples[kept]],
        "fitted_trace": [np.where(real.used[kept], fitted(synthetic, match, real.times[kept]), np.nan)],
    }


def _judged(match: Match, angle: float, window: str, shifts: tuple[float, float], tied: bool) -> Columns:
    message = (
        f"The {angle:g}° synthetic correlates {match.correlation:.2f} with the real trace over {window}, when it is "
        f"moved {1000 * abs(match.shift):.1f} ms {'later' if match.shift >= 0 else 'earlier'} and its phase is "
        f"rotated by {math.degrees(match.phase):z.0f}°."
    )
    message += "" if tied else " The well has no checkshots, so the shift includes the time down to the log."
    if match.correlation > match.chance:
        message += f" Wrong shifts reach {match.chance:.2f} by chance."
        if abs(math.degrees(match.phase)) > _REVERSED_DEG:
            message += " That phase suggests that the real trace has reversed polarity."
        if not shifts[0] <= match.shift <= shifts[1]:
            message += " The shift is unusually large: check the time datums."
        return {"status": "ok", "message": message}
    message += f" That is no better than chance, which reaches {match.chance:.2f} at wrong shifts: do not rely on it."
    if match.rival < shifts[0] or match.rival > shifts[1]:
        searched = f"{1000 * shifts[0]:.0f} to {1000 * shifts[1]:.0f} ms"
        message += f" Outside the {searched} searched, {1000 * match.rival:+.0f} ms fits best; check the time datums."
    return {"status": "chance", "message": message}


def _no_overlap(real: Series, logged: Array, shifts: tuple[float, float], period: float, tied: bool) -> str:
    needed = f"A tie needs {1000 * LEAST_PERIODS * period:.0f} ms of overlap"
    if not len(logged) or logged[-1] - logged[0] < LEAST_PERIODS * period:
        return f"the measured log is too short, or is muted at the nearest angle. {needed}."
    trace, later = real.times[real.used], "" if tied else f", or up to {shifts[1]:.3f} s later as it has no checkshots"
    return (
        f"its trace, from {trace[0]:.3f} to {trace[-1]:.3f} s, does not overlap the measured log, from {logged[0]:.3f} "
        f"to {logged[-1]:.3f} s{later}. {needed}. Check that it is this well's, in two-way time from the same datum."
    )
