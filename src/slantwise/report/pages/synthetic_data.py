"""The numbers behind the panel of a well's synthetics."""

import math
from typing import Any

import numpy as np

from slantwise.formats.notes import runs
from slantwise.physics.medium import Array
from slantwise.physics.reflectivity.wavelets import rotated
from slantwise.report.pages.render import rounded
from slantwise.store.columns import Columns, records, select, spread_evenly

SYNTHETIC_TABLES = ("synthetics", "gathers", "seismic_ties", "angle_ties", "time_logs")
_MOST_ANGLES, _MOST_SAMPLES = 11, 6000
_FULL_SCALE = 500  # traces are sent as whole numbers up to this


def synthetic_panel(tables: dict[str, Columns]) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Make each synthetic's text and each one's chart, from a well's rows of `SYNTHETIC_TABLES`."""
    texts, charts = [], []
    for row in records(tables["synthetics"]):
        own = {table: select(rows, rows["synthetic"] == row["synthetic"]) for table, rows in tables.items()}
        tie = next(iter(records(own["seismic_ties"])), None)
        angles = records(own["angle_ties"]) if "angle_ties" in own else []
        texts.append(row | {"tie": tie, "angles": angles})
        if row["status"] == "ok":
            chart = {"name": row["synthetic"], "tied": row["tied"], "logs": _logs(own["time_logs"])}
            charts.append(
                chart | _gathers(own["gathers"]) | (_ties(tie, angles) if tie and tie["status"] != "failed" else {})
            )
    return texts, charts


def _logs(rows: Columns) -> dict[str, Any]:
    times, shown = 1e3 * rows["time_s"], select(rows, spread_evenly(len(rows["time_s"]), _MOST_SAMPLES))
    half = np.diff(times).mean() / 2 if len(times) > 1 else 0
    stretches = {curve: runs(rows[f"{curve}_estimated"]) for curve in ("shear", "density")}
    return {
        "time": rounded(1e3 * shown["time_s"], 3),
        "depth": rounded(shown["depth_m"], 0),
        "impedance": rounded(shown["vp_m_s"] * shown["rho_kg_m3"] / 1e6, 2),
        "ratio": rounded(shown["vp_m_s"] / shown["vs_m_s"], 2),
        **{
            curve: rounded(np.column_stack([times[firsts] - half, times[lasts] + half]), 3)
            for curve, (firsts, lasts) in stretches.items()
        },
    }


def _gathers(rows: Columns) -> dict[str, Any]:
    log, blocks = (select(rows, rows["model"] == model) for model in ("log", "blocks"))
    shown, stride = spread_evenly(len(log["trace"]), _MOST_ANGLES), -(-len(log["trace"][0]) // _MOST_SAMPLES)
    traces = np.array([gather["trace"][shown].tolist() for gather in (log, blocks)])[..., ::stride]
    largest = max(float(abs(traces).max()), 1e-3)
    return {
        "start": 1e3 * log["start_s"][0],
        "interval": 1e3 * log["interval_s"][0] * stride,
        "angles": log["angle_deg"][shown].tolist(),
        "log": [_whole(np.where(trace == 0, np.nan, trace), largest) for trace in traces[0]],  # 0 is muted
        "blocks": [_whole(trace, largest) for trace in traces[1]],
    }


def _ties(tie: dict[str, Any], angles: list[dict[str, Any]]) -> dict[str, Any]:
    tied = [row for row in angles if row["status"] != "failed"]
    wavelet = np.array(tie["wavelet_trace"], dtype=float)
    chart: dict[str, Any] = {
        "tie": _pair(tie, tie["shift_s"]),
        "angle_ties": [_pair(tied[row], tie["shift_s"]) for row in spread_evenly(len(tied), _MOST_ANGLES)],
    }
    if len(wavelet):
        wavelet /= abs(wavelet).max()
        chart["wavelet"] = {
            "time": rounded(1e3 * (tie["wavelet_start_s"] + tie["wavelet_interval_s"] * np.arange(len(wavelet))), 3),
            "amplitude": rounded(wavelet, 3),
            "rotated": rounded(rotated(wavelet, math.radians(tie["phase_deg"])), 3),
            "phase": round(tie["phase_deg"]),
        }
    return chart


def _pair(row: dict[str, Any], shift: float) -> dict[str, Any]:
    """Move a real trace and its fitted synthetic back by the tie's bulk shift, so that they lie beside the logs."""
    largest = np.nanmax(np.abs(row["real_trace"]))
    traces = {name: _whole(np.array(row[f"{name}_trace"]), largest) for name in ("real", "fitted")}
    times = {"start": 1e3 * (row["start_s"] - shift), "interval": 1e3 * row["interval_s"]}
    return times | traces | {"angle": row.get("real_angle_deg")}


def _whole(trace: Array, largest: float) -> list[int | None]:
    return [None if math.isnan(value) else round(value) for value in (trace * _FULL_SCALE / largest).tolist()]
