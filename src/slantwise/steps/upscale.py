"""Conditioned logs in; one running Backus average out, as a table and as LAS files."""

import io

import lasio
import numpy as np

from slantwise.config import Upscaling
from slantwise.logs.log import Flag, Log
from slantwise.physics.upscaling import upscale as running_average
from slantwise.physics.upscaling import window_length
from slantwise.steps.job import Paths, Results, for_each_well
from slantwise.steps.stored import read_log, speed_columns, thomsen_columns
from slantwise.store.columns import Columns
from slantwise.store.files import safe_name
from slantwise.store.parts import Part

_LAS_CURVES = {
    "depth_m": ("DEPT", "m", "Vertical depth"),
    "vp_m_s": ("VP", "m/s", "Vertical P-wave speed"),
    "vs_m_s": ("VS", "m/s", "Vertical S-wave speed"),
    "rho_kg_m3": ("RHOB", "kg/m3", "Bulk density"),
    "epsilon": ("EPSILON", "", "Thomsen epsilon"),
    "delta": ("DELTA", "", "Thomsen delta"),
    "gamma": ("GAMMA", "", "Thomsen gamma"),
    "measured_depth_m": ("MD", "m", "Depth along the hole"),
    "shear_estimated": ("EST_FLAG", "", "1 where some of the vS averaged was estimated, not logged"),
}


def upscale(name: str, upscaling: Upscaling, inputs: Paths, outputs: Paths) -> None:
    samples = Part(inputs["samples"])

    def upscale_well(well: str) -> Results:
        log = read_log(samples, well)
        layers, window = log.layers(), upscaling.window
        length = upscaling.length_m or window_length(
            layers, upscaling.frequency_hz or 0, upscaling.backus_number or 0, window
        )
        medium = running_average(layers, length, window, log.depth)
        rows = {"depth_m": log.depth, "measured_depth_m": log.measured_depth}
        rows |= speed_columns(medium) | thomsen_columns(medium)
        rows["shear_estimated"] = _sees_estimated_shear(log, length / 2 if window == "boxcar" else length)
        path = f"upscaled/{safe_name(well)}.{safe_name(name)}.las"
        return {
            "upscaled": [rows | {"upscaling": name, "window": window, "length_m": length}],
            "documents": [{"path": path, "content": _as_las(well, rows, window, length)}],
        }

    for_each_well(samples.wells, outputs, upscale_well)


def _sees_estimated_shear(log: Log, reach: float) -> np.ndarray:
    estimated = log.layers()[log.flags[1] == Flag.ESTIMATED]
    return np.searchsorted(estimated.top, log.depth + reach) > np.searchsorted(estimated.base, log.depth - reach)


def _as_las(well: str, rows: Columns, window: str, length: float) -> str:
    las = lasio.LASFile()
    # LAS is ASCII, and a colon or a line break would end the value.
    las.well["WELL"].value = " ".join(well.replace(":", " ").split()).encode("ascii", "backslashreplace").decode()
    las.well["NULL"].value = -999.25
    las.params["WINDOW"] = lasio.HeaderItem("WINDOW", "", window, "Window of the running Backus average")
    las.params["LENGTH"] = lasio.HeaderItem("LENGTH", "m", f"{length:.6f}", "Its length")
    for column, (mnemonic, unit, description) in _LAS_CURVES.items():
        las.append_curve(mnemonic, np.asarray(rows[column], dtype=float), unit=unit, descr=description)
    depth = rows["depth_m"]
    step = np.diff(depth).mean() if np.ptp(np.diff(depth)) < 1e-6 else 0  # the standard's mark of uneven steps
    text = io.StringIO()
    ends = {"STRT": f"{depth[0]:.6f}", "STOP": f"{depth[-1]:.6f}", "STEP": f"{step:.6f}"}
    las.write(text, version=2.0, wrap=False, fmt="%.6f", **ends)
    return text.getvalue()
