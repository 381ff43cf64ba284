"""The numbers behind the overview: statistics across wells, and a row for each."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from slantwise.logs.log import CURVES
from slantwise.physics.medium import Array
from slantwise.report.render import page_path, rounded
from slantwise.report.words import Row, doubts, yardstick

_MOST_SHARED_RATIOS, _BINS = 101, 21
_TIE_S = 1e-9


def well_rows(wells: list[Row]) -> list[dict[str, Any]]:
    rows = []
    for well in wells:
        filled = {curve: rounded(100 * (1 - well[f"{curve}_measured_share"]), 1) for curve in CURVES}
        extent = {"top": rounded(well["top_m"], 1), "base": rounded(well["base_m"], 1)}
        about = {"name": well["well"], "page": page_path(well["well"]), "status": well["status"]}
        rows.append(about | extent | filled | {"notes": "; ".join(doubts(well))})
    return rows


def views(summary: pd.DataFrame, studies: list[str], names: list[str]) -> Iterator[dict[str, Any]]:
    """One for each study, wave and yardstick. Reads the error tables in the working folder."""
    summary = summary.assign(yardstick=summary["frequency_hz"].map(yardstick))
    for study in studies:
        for (wave, against), judged in summary[summary["study"] == study].groupby(["wave", "yardstick"], sort=False):
            frequency = judged["frequency_hz"].iloc[0]
            filters = [("study", "=", study), ("wave", "=", wave)]
            filters += [] if np.isnan(frequency) else [("frequency_hz", "=", frequency)]
            errors = pd.read_parquet(
                "traveltimes.parquet" if np.isnan(frequency) else "waveform_errors.parquet",
                columns=["well", "model", "offset_ratio", "error_s"],
                filters=filters,
                read_dictionary=["well", "model"],
            )
            keys = {"study": study, "wave": wave, "yardstick": against}
            yield keys | _across_wells(errors) | {"best": _best_of_each_well(judged, names)}


def _across_wells(errors: pd.DataFrame) -> dict[str, Any]:
    errors = errors.assign(ratio=_binned(errors), size=errors["error_s"].abs())
    by_well = errors.groupby(["model", "ratio", "well"], observed=True)[["error_s", "size"]].median()
    bands = {}
    for model in errors["model"].unique():
        by_ratio = (1e3 * by_well.loc[model, "error_s"]).groupby("ratio")
        count = by_ratio.size()
        bands[model] = {"ratio": rounded(count.index, 4), "wells": count.tolist()}
        bands[model] |= {
            key: rounded(by_ratio.quantile(q), 3) for key, q in (("low", 0.1), ("median", 0.5), ("high", 0.9))
        }
    wins = None
    if "slant" in bands and "thickness" in bands:
        gain = by_well.loc["thickness", "size"] - by_well.loc["slant", "size"]
        # Where the two are one medium in every well, as at zero offset, neither wins.
        contested = (gain.abs() > _TIE_S).groupby("ratio").any()
        share = (gain > _TIE_S).groupby("ratio").agg(["mean", "size"])[contested]
        wins = {
            "ratio": rounded(share.index, 4),
            "percent": rounded(100 * share["mean"], 1),
            "wells": share["size"].tolist(),
        }
    return {"bands": bands, "slantWins": wins}


def _binned(errors: pd.DataFrame) -> Array:
    """The offset ratios themselves if the wells share a few, and otherwise the nearest of a few."""
    ratios = errors["offset_ratio"].round(6)
    in_a_well = ratios.groupby(errors["well"], observed=True).nunique().max()
    if ratios.nunique() == in_a_well <= _MOST_SHARED_RATIOS:
        return ratios.to_numpy()
    grid = np.unique(np.quantile(ratios, np.linspace(0, 1, min(in_a_well + 1, _BINS))).round(4))
    return grid[np.searchsorted((grid[1:] + grid[:-1]) / 2, ratios)]


def _best_of_each_well(judged: pd.DataFrame, names: list[str]) -> dict[str, Any]:
    order = judged.assign(order=judged["rms_s"].round(9)).sort_values("order", kind="stable")
    best = order.drop_duplicates("well").set_index("well").reindex(names)
    return {
        "model": best["model"].fillna("").tolist(),
        "rms": rounded(1e3 * best["rms_s"], 2),
        "reach": rounded(best["valid_to_offset_m"], 0),
    }
