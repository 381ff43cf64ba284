"""Shale volume from the gamma-ray curve."""

import numpy as np

from slantwise.config.anisotropy import Anisotropy
from slantwise.errors import InputError, suggestion
from slantwise.formats.notes import Note, note_runs, runs
from slantwise.logs.curve_choice.curves import COMMON_NULLS, curve_names
from slantwise.logs.curve_choice.mnemonics import gamma_ray_rank
from slantwise.logs.log import Log
from slantwise.logs.record import Record
from slantwise.physics.medium import Array

_FULL_SCALE = {"v/v": 1.0, "v/v_decimal": 1.0, "frac": 1.0, "fraction": 1.0, "dec": 1.0, "m3/m3": 1.0, "%": 100.0}
_PERCENTILES = (5, 95)
_LEAST_CONTRAST_API = 40.0
_LONG_GAP_M = 5.0
_ENDS = "`clean_api` and `shale_api` (in the well sheet, `gr_clean_api` and `gr_shale_api`)"


def shale_volume(well: Record, log: Log, anisotropy: Anisotropy, notes: list[Note]) -> tuple[Array, str]:
    """Return the linear gamma-ray index of each sample, from 0 to 1, and a phrase that says how it was found."""
    readings, name, unit = _gamma_ray(well, log, anisotropy.curve)
    present = np.isfinite(readings)
    found = (0, _FULL_SCALE[unit]) if unit in _FULL_SCALE else np.percentile(readings[present], _PERCENTILES)
    clean = found[0] if anisotropy.clean_api is None else anisotropy.clean_api
    shale = found[1] if anisotropy.shale_api is None else anisotropy.shale_api
    words = f"{name}, {clean:.4g} in clean rock and {shale:.4g} in shale"
    if shale <= clean:
        raise InputError(f"the end points leave no range for shale volume: {words}. Give {_ENDS}.")
    if unit not in _FULL_SCALE and None in (anisotropy.clean_api, anisotropy.shale_api):
        doubtful = bool(shale - clean < _LEAST_CONTRAST_API)
        message = f"end points were found from the interval's own readings: {words}"
        if doubtful:
            message += f". So small a range may hold no shale, or no clean rock: give {_ENDS}"
        notes.append(Note("anisotropy", message, "gr", doubtful, code="shale_range"))
    volume = np.clip((readings - clean) / (shale - clean), 0, 1)
    return _filled(volume, log, name, notes), words


def _filled(volume: Array, log: Log, name: str, notes: list[Note]) -> Array:
    """Fill the gaps. A long one takes the mean, since a line between two single readings would pass for a trend."""
    depth, missing = log.measured_depth, np.isnan(volume)
    filled = np.interp(depth, depth[~missing], volume[~missing])
    long = np.zeros(len(depth), dtype=bool)
    for first, last in zip(*runs(missing), strict=True):
        long[first : last + 1] = depth[last] - depth[first] > _LONG_GAP_M
    filled[long] = mean = volume[~missing].mean()
    notes += note_runs(missing & ~long, depth, Note("interpolated", "shale volume was interpolated", "gr"))
    message = f"{name} is missing in {long.mean():.0%} of the log, which was given the mean shale volume, {mean:.2f}"
    notes += note_runs(long, depth, Note("anisotropy", message, "gr", bool(long.mean() > 0.05), code="shale_gap"))
    return filled


def _gamma_ray(well: Record, log: Log, wanted: str | None) -> tuple[Array, str, str]:
    """Return the readings at the log's samples, and the curve's name and unit. Later files fill in for earlier."""
    readings, chosen, listed = np.full(len(log.depth), np.nan), {}, []
    for las, index in well.files:
        names = curve_names(las)
        listed += names
        if wanted:
            key = las.mnemonic_of(wanted)
            columns = [i for i, curve in enumerate(las.curves) if key in (names[i], curve.mnemonic)]
        else:
            ranks = [(gamma_ray_rank(curve), i) for i, curve in enumerate(las.curves)]
            columns = [i for _, i in sorted((rank, i) for rank, i in ranks if rank is not None)]
        curves = {i: _at(log.measured_depth, index.depth, index.gather(las.values(i))) for i in columns}
        counts = {i: int(np.isfinite(values).sum()) for i, values in curves.items()}
        column = next((i for i in columns if counts[i] > 0.9 * max(counts.values())), None)
        if column is not None:
            readings = np.where(np.isnan(readings), curves[column], readings)
            chosen[names[column]] = las.curves[column].unit.strip().lower()
    if not chosen:
        what = f"no curve '{wanted}'" if wanted else "no gamma-ray curve"
        raise InputError(
            f"`method: gamma_ray` finds {what} with values in the interval, among {', '.join(listed[:80])}."
            f"{suggestion(wanted, set(listed) - {wanted.upper()}) if wanted else ''} Name one with `curve` "
            "(in the well sheet, `gr`), or set this well's `anisotropy` to constant or none in the sheet."
        )
    return readings, " and ".join(chosen), next(iter(chosen.values()))


def _at(depth: Array, own_depth: Array, values: Array) -> Array:
    values = np.where((values >= 0) & (values < 1e5) & ~np.isin(values, COMMON_NULLS), values, np.nan)
    return np.interp(depth, own_depth, values, np.nan, np.nan)
