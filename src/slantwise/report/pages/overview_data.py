"""The numbers behind the overview: statistics across wells, and a row for each."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from slantwise.judging.statistics import TIE_S
from slantwise.logs.log import CURVES
from slantwise.physics.medium import Array
from slantwise.report.pages.render import page_path, rounded
from slantwise.report.text.doubts import Row, doubts
from slantwise.report.text.phrases import reference_name
from slantwise.store.published import read_table

_MOST_SHARED_RATIOS, _BINS = 101, 21


def well_rows(wells: list[Row]) -> list[dict[str, Any]]:
    """Make a row of the overview's table for each row of `wells`."""
    rows = []
    for well in wells:
        filled = {curve: rounded(100 * (1 - well[f"{curve}_measured_share"]), 1) for curve in CURVES}
        extent = {"top": rounded(well["top_m"], 1), "base": rounded(well["base_m"], 1)}
        about = {"name": well["well"], "page": page_path(well["well"]), "status": well["status"]}
        about |= {"tied": "yes" if well.get("calibrated") else "no", "datum": well.get("datum") or None}
        rows.append(about | extent | filled | {"notes": "; ".join(doubts(well))})
    return rows


def error_charts(summary: pd.DataFrame, studies: list[str]) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """Yield the charts of each study, wave and reference, with their rows of `summary`.

    The errors are read from the tables in the working folder.
    """
    against = list(map(reference_name, summary["frequency_hz"], summary["reference"]))
    summary = summary.assign(reference_name=against, by_ratio=summary.get("by_ratio", True))
    for study in studies:
        for (wave, label), judged in summary[summary["study"] == study].groupby(["wave", "reference_name"], sort=False):
            first = judged.iloc[0]
            by_ratio = bool(first["by_ratio"]) and first["reference"] != "picks"
            errors = _errors(study, wave, first["reference"], first["frequency_hz"], by_ratio)
            keys = {"study": study, "wave": wave, "reference": label, "byRatio": by_ratio}
            keys["yardstick"] = label  # its released name
            yield keys | _across_wells(errors), judged


def _errors(study: str, wave: str, reference: str, frequency: float, by_ratio: bool) -> pd.DataFrame:
    """Read the errors behind one view, with the offset or its ratio as `distance`."""
    table = {"fermat": "traveltimes", "picks": "picks"}.get(reference, f"{reference}_errors")
    filters: list[tuple[str, str, Any]] = [("study", "=", study)]
    if reference == "picks":
        filters += [("status", "=", "ok"), ("wild", "=", False), ("used_in_fit", "=", False)]
    else:
        filters.append(("wave", "=", wave))
        if reference != "fermat":
            filters.append(("frequency_hz", "=", frequency))
    distance = "offset_ratio" if by_ratio else "offset_m"
    times = ["held_out_time_s", "fermat_time_s"] if reference == "fermat" else ["error_s"]
    columns = ["well", "model", distance, *times]
    errors = read_table(table, columns, filters, read_dictionary=["well", "model"]).to_pandas()
    if reference == "fermat":
        errors["error_s"] = errors[times[0]] - errors[times[1]]
    return errors.rename(columns={distance: "distance"})


def advice(verdicts: pd.DataFrame, study: str, wave: str, against: str, names: list[str]) -> dict[str, Any] | None:
    """Return each well's recommended model for this study's geometry, or None if none is recommended."""
    judged = verdicts[(verdicts["wave"] == wave) & (verdicts["reference_name"] == against)]
    compared = judged[judged["geometry"].isin(judged["geometry"][judged["study"] == study]) & judged["recommended"]]
    return model_columns(compared.drop_duplicates("well"), names) if len(compared) else None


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
        contested = (gain.abs() > TIE_S).groupby("ratio").any()
        share = (gain > TIE_S).groupby("ratio").agg(["mean", "size"])[contested]
        wins = {
            "ratio": rounded(share.index, 4),
            "percent": rounded(100 * share["mean"], 1),
            "wells": share["size"].tolist(),
        }
    return {"bands": bands, "slantWins": wins}


def _binned(errors: pd.DataFrame) -> Array:
    """Bin the offsets or ratios, unless the wells already share a few."""
    ratios = errors["distance"].round(6)
    in_a_well = ratios.groupby(errors["well"], observed=True).nunique().max()
    if ratios.nunique() == in_a_well <= _MOST_SHARED_RATIOS:
        return ratios.to_numpy()
    grid = np.unique(np.quantile(ratios, np.linspace(0, 1, min(in_a_well + 1, _BINS))).round(4))
    return grid[np.searchsorted((grid[1:] + grid[:-1]) / 2, ratios)]


def model_columns(chosen: pd.DataFrame, names: list[str]) -> dict[str, Any]:
    """Give the name and the figures of one model in each well, as columns of the table of wells."""
    label = chosen["model"].replace("fermat", "layered model") + ", " + chosen["study"]
    figures = ["layers", "rms_s", "valid_to_offset_m", "source_reach_ratio", "source_reach_m", "coverage_frequency_hz"]
    rows = chosen.assign(label=label).set_index("well").reindex(index=names, columns=["label", *figures])
    return {
        "model": [label or None for label in rows["label"].fillna("")],
        "layers": rounded(rows["layers"], 0),
        "rms": rounded(1e3 * rows["rms_s"], 2),
        "offset": rounded(rows["valid_to_offset_m"], 0),
        "reach": rounded(rows["source_reach_ratio"], 2),
        "atBase": rounded(rows["source_reach_m"], 0),
        "hertz": rounded(rows["coverage_frequency_hz"], 1),
    }
