"""Conditioned logs in; one running Backus average out, as a table and as LAS files."""

from typing import Any

import numpy as np

from slantwise.config import Upscaling
from slantwise.errors import InputError
from slantwise.formats.export.las_writer import Curve, Entry, las_text, whole_steps
from slantwise.logs.log import Flag, Log, sample_edges
from slantwise.logs.qc.conditioning import missing_rows
from slantwise.physics.averaging.upscaling import Window, running_mean, window_length
from slantwise.physics.averaging.upscaling import upscale as running_average
from slantwise.physics.medium import Array
from slantwise.steps.runtime.job import Paths, Results, for_each_well
from slantwise.steps.runtime.stored import read_log, speed_columns, thomsen_columns
from slantwise.store.columns import Columns, records
from slantwise.store.files import safe_name
from slantwise.store.parts import Part

_LAS_CURVES = {
    "vp_m_s": ("VP", "M/S", "Vertical P-wave velocity"),
    "vs_m_s": ("VS", "M/S", "Vertical S-wave velocity"),
    "rho_kg_m3": ("RHOB", "KG/M3", "Bulk density"),
    "epsilon": ("EPSILON", "", "Thomsen epsilon"),
    "delta": ("DELTA", "", "Thomsen delta"),
    "gamma": ("GAMMA", "", "Thomsen gamma"),
}
_LAS_FLAGS = {
    "shear_estimated": ("EST_FLAG", "1 where some of the vS averaged was estimated, not logged"),
    "filled": ("FILL_FLAG", "1 where some of the vP or vS averaged was filled in across a gap"),
    "density_estimated": ("RHO_FLAG", "1 where some of the density averaged was estimated, not logged"),
    "suspect": ("SUSP_FLAG", "1 where some of the samples averaged are suspect"),
}
_MOST_ROWS = 2_000_000
_JITTER_STEPS = 0.1  # by which rounded depths may stray, and still be evenly spaced


def upscale(name: str, upscaling: Upscaling, inputs: Paths, outputs: Paths) -> None:
    """Write each well's running average: at its samples' depths in the table, and at whole steps in a LAS file."""
    samples = Part(inputs["samples"])
    wells = Part(inputs["wells"]) if "wells" in inputs else None

    def upscale_well(well: str) -> Results:
        log, window = read_log(samples, well), upscaling.window
        length = upscaling.length_m or window_length(
            log.layers(), upscaling.frequency_hz or 0, upscaling.backus_number or 0, window
        )
        rows = _average(log, log.depth, log.measured_depth, length, window)
        depths = _las_depths(log, upscaling, length)
        written = _average(log, *depths, length, window) if depths else rows
        facts = {"well": well} | (records(wells.read(well))[0] if wells else {})
        path = f"upscaled/{safe_name(well)}.{safe_name(name)}.las"
        return {
            "upscaled": [rows | {"upscaling": name, "window": window, "length_m": length}],
            "documents": [{"path": path, "content": _as_las(written, facts, log, upscaling, length)}],
        }

    for_each_well(samples.wells, outputs, upscale_well)


def _average(log: Log, depths: Array, measured_depths: Array, length: float, window: Window) -> Columns:
    medium = running_average(log.layers(), length, window, depths)
    rows = {"depth_m": depths, "measured_depth_m": measured_depths} | speed_columns(medium) | thomsen_columns(medium)
    marks = {
        "filled": (log.flags[:2] == Flag.INTERPOLATED).any(axis=0),
        "shear_estimated": log.flags[1] == Flag.ESTIMATED,
        "density_estimated": np.isin(log.flags[2], (Flag.INTERPOLATED, Flag.ESTIMATED)),
        "suspect": (log.flags == Flag.SUSPECT).any(axis=0),
    }
    # In half samples, since a jump over missing rows is filled by half of the sample on either side.
    edges = np.insert(sample_edges(log.depth), np.arange(len(log.depth)) + 1, log.depth)
    halves = np.repeat(list(marks.values()), 2, axis=1).astype(float)
    halves[0, 1:-1] = np.maximum(halves[0, 1:-1], np.repeat(missing_rows(log.measured_depth), 2))
    seen = running_mean(edges, halves, depths, length if window == "boxcar" else 2 * length) > 1e-9
    share = running_mean(edges, halves[:1], depths, length)[0].round(9)
    return rows | dict(zip(marks, seen, strict=True)) | {"filled_share": share}


def _las_depths(log: Log, upscaling: Upscaling, length: float) -> tuple[Array, Array] | None:
    """Return vertical and measured depths with the index at whole steps, or None to keep the samples' own."""
    index = log.measured_depth if upscaling.index == "measured" else log.depth
    line, spacing = np.linspace(index[0], index[-1], len(index), retstep=True)
    step = upscaling.step_m or round(float(spacing), 5)
    if not upscaling.step_m:
        if not step or abs(index - line).max() > _JITTER_STEPS * step:
            return None
        grid = whole_steps(index[0], index[-1], step)
        if len(grid) == len(index) and abs(grid - index).max() < 1e-7:
            return None
        if length < 4 * step:  # shifted depths could fall on the samples' edges, and miss what lies between
            step /= 2
    elif not step <= (index[-1] - index[0]) / 2 <= step * _MOST_ROWS / 2:
        raise InputError(f"`step_m` must give from 3 to {_MOST_ROWS:,} rows over {index[-1] - index[0]:.2f} m of log.")
    grid = whole_steps(index[0], index[-1], step)
    if len(grid) < 2:
        return None
    if upscaling.index == "measured":
        return np.interp(grid, index, log.depth), grid
    return grid, np.interp(grid, index, log.measured_depth)


def _as_las(rows: Columns, facts: dict[str, Any], log: Log, upscaling: Upscaling, length: float) -> str:
    datum = facts.get("datum") or "the log's zero"
    vertical = Curve("TVD", "M", rows["depth_m"], f"True vertical depth below {datum}")
    measured = Curve("MD", "M", rows["measured_depth_m"], "Measured depth along the well path")
    index, second = (measured, vertical) if upscaling.index == "measured" else (vertical, measured)
    curves = [
        index._replace(mnemonic="DEPT"),
        *(Curve(name, unit, rows[column], words) for column, (name, unit, words) in _LAS_CURVES.items()),
        second,
        *(Curve(name, "", rows[column], words, 0) for column, (name, words) in _LAS_FLAGS.items()),
        Curve("FILL_SHARE", "", rows["filled_share"], "Share of LENGTH around this depth that was filled in", 3),
    ]
    header = [Entry("WELL", "", facts.get("header_name") or facts["well"]), Entry("UWI", "", facts.get("uwi") or "")]
    calibrated, assumed = log.uncalibrated_vp is not None, log.thomsen is not None
    elevation = facts.get("elevation_m" if upscaling.index == "measured" else "datum_elevation_m", np.nan)
    parameters = [
        Entry("WINDOW", "", upscaling.window, "Window of the running Backus average"),
        Entry("LENGTH", "M", length, "Its length"),
        Entry("NAME", "", facts["well"], "The well's name in Slantwise's tables"),
        Entry("DATUM", "", datum, "Where vertical depth is zero"),
        Entry("EREF", "M", elevation, "Elevation of the zero of DEPT above sea level"),
        Entry("CALIBRATED", "", "YES" if calibrated else "NO", "Whether the velocities were corrected to checkshots"),
        Entry("ANISOTROPY", "", "ASSUMED" if assumed else "LAYERING", "Where the Thomsen parameters come from"),
    ]
    remarks = [
        f"A running Backus average, made by Slantwise. DEPT is {index.description[0].lower()}{index.description[1:]}."
    ]
    if calibrated:
        remarks.append("The velocities were calibrated to checkshots, so they differ from the sonic log's.")
    if assumed:
        remarks.append("The Thomsen parameters include the rock's own anisotropy, which was assumed, not logged.")
    return las_text(curves, header, parameters, "\n".join(remarks))
