"""Corrects checkshot times for where the source was: to the vertical along a straight ray, and to the datum."""

import math
from typing import NamedTuple

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.notes import Note
from slantwise.formats.side_files.checkshots import Checkshots, Shot
from slantwise.formats.side_files.meaning.declared import Declared
from slantwise.logs.trajectory.offsets import offsets_to_receivers
from slantwise.logs.trajectory.well_path import ELEVATION_CURE, WellPath
from slantwise.physics.medium import Array

SEA_WATER_M_S = 1500.0
HIGHEST_OFFSHORE_RIG_M = 100.0
_TYPICAL_M_S = 2500.0  # to judge a correction's size before the unit of time is known
_NEGLIGIBLE_S, _DOUBTFUL_S = 0.5e-3, 1e-3
_SAME_HEIGHT_M = 2.0
_IF_VERTICAL = "if the times are vertical and from the datum already, set `checkshots_offset_m` to 0 in the well sheet"


class Correction(NamedTuple):
    """A level's vertical time is `cosine` times its measured one, plus `delay_s`. `zero` is as in `Checkshots`."""

    cosine: Array | float
    delay_s: Array | float
    zero: float | str
    offset: Array | float = 0.0
    descent: Array | float = 0.0


def source_correction(
    shots: Checkshots, depths: Array, well_path: WellPath, marine: bool, declared: Declared, notes: list[Note]
) -> Correction:
    """Work out the correction of levels at these vertical depths, and record it.

    If it cannot be made, the times are left alone with a warning, unless the well sheet asks for it.
    """
    try:
        if shots.shot is not None:
            return _correction(shots, shots.shot, depths, well_path, marine, declared, notes)
    except InputError as error:
        if declared.offset_m is not None:
            raise
        message = f"the checkshot times were taken as vertical and from the datum: {str(error).rstrip('.')}"
        notes.append(Note("source_offset", message, warning=True))
    return Correction(1.0, 0.0, shots.zero)


def _correction(
    shots: Checkshots,
    shot: Shot,
    depths: Array,
    well_path: WellPath,
    marine: bool,
    declared: Declared,
    notes: list[Note],
) -> Correction:
    datum = datum_depth(shots.zero, well_path, well_path.sea_level_m)
    surface = well_path.sea_level_m if marine else well_path.ground_m
    source = _source_depths(shot, well_path, next(filter(math.isfinite, (surface, datum, _usual_surface(well_path)))))
    descent, offset = depths - source, np.zeros(len(depths))
    if shot.positions is not None:
        positions = shot.positions
        if positions.source is None and not positions.place.any():
            positions = positions._replace(source=np.zeros((2, len(depths))), distance=None)
        away = np.linalg.norm(positions.place, axis=0)
        negligible = np.sqrt(away**2 + 2 * _DOUBTFUL_S * _TYPICAL_M_S * abs(descent)) - away
        offset = offsets_to_receivers(positions, well_path, depths, shots.lines, negligible, declared, notes)
    timed = (shots.times > 0) & np.isfinite(depths)
    if (faulty := timed & ~((descent > 0) & np.isfinite(offset))).any():
        fault = "the level is not below the source, or the source's place is missing"
        raise InputError(f"line {shots.lines[faulty.argmax()]}: {fault}. Correct it, or, {_IF_VERTICAL}.")
    path = np.hypot(descent, offset)
    if shot.path == "vertical":
        if (path - descent)[timed].max(initial=0) / _TYPICAL_M_S > _NEGLIGIBLE_S:
            raise InputError(
                f"it gives a source offset of {offset[timed].max():.0f} m, and does not say whether its times are "
                f"corrected for that. Give `checkshots_offset_m` in the well sheet: 0 if they are, or the offset."
            )
        return Correction(1.0, 0.0, shots.zero)
    delay, zero = _to_datum(shots, source, datum, well_path, marine)
    message = (
        f"the times were made vertical along straight rays, for a source offset of up to {np.nanmax(offset):.0f} m"
    )
    message += f" and a source at a vertical depth of {np.nanmean(source):.1f} m"
    notes.append(Note("source_offset", message if shot.path else f"{message}: {_IF_VERTICAL}", warning=not shot.path))
    cosine = np.divide(descent, path, out=np.ones(len(path)), where=timed)
    return Correction(cosine, np.where(timed, delay, 0), zero, offset, descent)


def warn_of_bending(correction: Correction, times: Array, lines: Array, notes: list[Note]) -> None:
    """Estimate what straight rays miss, from the RMS velocity that the levels' vertical `times` (s) give."""
    if not np.any(correction.offset):
        return
    offset, descent, times = np.broadcast_arrays(correction.offset, correction.descent, times - correction.delay_s)
    rows = np.flatnonzero((times > 0) & (descent > 0))
    rows = rows[np.argsort(descent[rows])]
    # Close levels scatter, and would give erratic interval velocities.
    rows = rows[np.unique(descent[rows] // 100, return_index=True)[1]]
    steps, spans = np.diff(descent[rows], prepend=0), np.diff(times[rows], prepend=0)
    rms_squared = np.cumsum(steps**2 / np.maximum(spans, steps / 7000)) / times[rows]
    straight = times[rows] * np.hypot(1, offset[rows] / descent[rows])
    missed = abs(straight - np.sqrt(times[rows] ** 2 + offset[rows] ** 2 / rms_squared))
    if missed.max(initial=0) > _DOUBTFUL_S:
        message = (
            f"the source is so far off that rays bend, and the vertical times may be {1000 * missed.max():.1f} ms "
            f"too early (line {lines[rows[missed.argmax()]]}): such times are better given as `picks`"
        )
        notes.append(Note("ray_bending", message, warning=True))


def datum_depth(zero: float | str, well_path: WellPath, sea_level: float) -> float:
    """Return the vertical depth of a time zero that is stated as in `Checkshots`, or NaN."""
    if isinstance(zero, str):
        return {"rig": well_path.rig_m, "ground": well_path.ground_m}.get(zero, math.nan)
    return sea_level - zero


def _usual_surface(well_path: WellPath) -> float:
    """Take sea level under a low rig, and else the log's zero."""
    is_low = well_path.sea_level_m - np.nan_to_num(well_path.rig_m) <= HIGHEST_OFFSHORE_RIG_M
    return well_path.sea_level_m if is_low else float(np.nan_to_num(well_path.rig_m))


def _source_depths(shot: Shot, well_path: WellPath, surface: float) -> Array:
    levels = {
        "sea_level": well_path.sea_level_m,
        "rig": well_path.rig_m,
        "ground": well_path.ground_m,
        "sea_floor": well_path.ground_m,
    }
    start: Array | float = levels.get(shot.level, math.nan) if shot.level else surface
    start = start if shot.elevation is None else well_path.sea_level_m - shot.elevation
    if np.isnan(start).all():
        raise InputError(f"the source cannot be placed in the log's depths. {ELEVATION_CURE} Or, {_IF_VERTICAL}.")
    return np.asarray(start + (0 if shot.depth is None else shot.depth))


def _to_datum(
    shots: Checkshots, source: Array, datum: float, well_path: WellPath, marine: bool
) -> tuple[Array | float, float | str]:
    """Return the time from the datum down to the source, and the datum. On land, the source must be at the datum."""
    sea = well_path.sea_level_m
    if marine and not abs(datum - sea) > _SAME_HEIGHT_M:
        below_sea = source - sea if math.isfinite(sea) else getattr(shots.shot, "depth", None)
        return (0.0 if below_sea is None else np.nan_to_num(below_sea) / SEA_WATER_M_S), shots.zero
    level = float(np.nanmedian(source)) if math.isnan(datum) else datum
    if np.nanmax(abs(source - level)) > _SAME_HEIGHT_M:
        raise InputError(
            f"its times count from a source {np.nanmax(abs(source - level)):.0f} m from time zero, and the velocity "
            f"between the two is not known. Set `srd_m` to the source's height above sea level; or, {_IF_VERTICAL}."
        )
    is_stated = shots.shot is not None and (shots.shot.depth is not None or shots.shot.elevation is not None)
    return 0.0, sea - level if is_stated and math.isfinite(sea) and shots.zero == "" else shots.zero
