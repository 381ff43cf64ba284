"""The numbers behind the overview: statistics across wells, and a row for each."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from slantwise.judging.records import Verdict
from slantwise.judging.statistics import TIE_S
from slantwise.logs.log import CURVES
from slantwise.physics.medium import Array
from slantwise.report.pages.render import page_path, rounded
from slantwise.report.text.doubts import doubts
from slantwise.report.text.phrases import reference_name
from slantwise.store.columns import Columns, Row, groups, select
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


def error_charts(summary: Columns, by_ratio: dict[str, bool]) -> Iterator[tuple[dict[str, Any], Columns]]:
    """Yield the charts of each study, wave and reference, with their rows of `summary`.

    `by_ratio` says for each study whether it is drawn against offset ratio. The errors are read from the tables in the
    working folder.
    """
    names = map(reference_name, summary["frequency_hz"], summary["reference"])
    summary = summary | {"reference_name": np.fromiter(names, object)}
    for study in by_ratio:
        for (wave, label), judged in groups(select(summary, summary["study"] == study), "wave", "reference_name"):
            reference, frequency = judged["reference"][0], judged["frequency_hz"][0]
            as_ratio = by_ratio[study] and reference != "picks"
            keys = {"study": study, "wave": wave, "reference": label, "byRatio": as_ratio}
            yield keys | _across_wells(_errors(study, wave, reference, frequency, as_ratio)), judged


def _errors(study: str, wave: str, reference: str, frequency: float, by_ratio: bool) -> Columns:
    """Read the errors behind one view, with the offset or its ratio as `distance`."""
    distance = "offset_ratio" if by_ratio else "offset_m"
    keys = ["well", "model", distance]
    if reference == "fermat":
        rows = read_table("traveltimes", [*keys, "held_out_time_s", "fermat_time_s"], study=study, wave=wave)
        rows["error_s"] = rows["held_out_time_s"] - rows["fermat_time_s"]
    elif reference == "picks":
        rows = read_table("picks", [*keys, "error_s"], study=study, status="ok", wild=False, used_in_fit=False)
    else:
        rows = read_table(f"{reference}_errors", [*keys, "error_s"], study=study, wave=wave, frequency_hz=frequency)
    return rows | {"distance": rows[distance]}


def advice(comparisons: Iterable[list[Verdict]], view: dict[str, Any], names: list[str]) -> dict[str, Any] | None:
    """Return each well's recommended model in the comparison that a chart shows, or None if none is recommended."""
    chosen = []
    for rows in comparisons:
        against = rows[0].wave, reference_name(rows[0].frequency_hz, rows[0].reference)
        if against == (view["wave"], view["reference"]) and any(row.study == view["study"] for row in rows):
            chosen += [row for row in rows if row.recommended]
    return model_columns(chosen, names) if chosen else None


def _across_wells(errors: Columns) -> dict[str, Any]:
    """Give the spread between wells of each model's error, and how often slant weights beat thickness weights."""
    bands: dict[str, Any] = {}
    if not len(errors["well"]):
        return {"bands": bands, "slantWins": None}
    # A published table has each well's rows together.
    well = np.cumsum(np.r_[False, errors["well"][1:] != errors["well"][:-1]])
    ratios, column = np.unique(_binned(errors["distance"], well), return_inverse=True)

    def in_each_well(model: str, values: Array) -> Array:
        """Return the model's median value as wells × ratios."""
        own = (errors["model"] == model) & np.isfinite(values)
        medians = _medians(well[own] * len(ratios) + column[own], values[own], (well[-1] + 1) * len(ratios))
        return medians.reshape(-1, len(ratios))

    for model in dict.fromkeys(errors["model"]):
        error_ms = 1e3 * in_each_well(model, errors["error_s"])
        count = np.isfinite(error_ms).sum(axis=0)
        spread = np.nanquantile(error_ms[:, count > 0], [0.1, 0.5, 0.9], axis=0).reshape(3, -1)
        bands[model] = {"ratio": rounded(ratios[count > 0], 4), "wells": count[count > 0].tolist()}
        bands[model] |= dict(zip(("low", "median", "high"), (rounded(row, 3) for row in spread), strict=True))
    wins = None
    if "slant" in bands and "thickness" in bands:
        gain = in_each_well("thickness", abs(errors["error_s"])) - in_each_well("slant", abs(errors["error_s"]))
        # Where the two are one medium in every well, as at zero offset, neither wins.
        contested = (abs(gain) > TIE_S).any(axis=0)
        count = np.isfinite(gain[:, contested]).sum(axis=0)
        wins = {
            "ratio": rounded(ratios[contested], 4),
            "percent": rounded(100 * (gain[:, contested] > TIE_S).sum(axis=0) / count, 1),
            "wells": count.tolist(),
        }
    return {"bands": bands, "slantWins": wins}


def _medians(group: Array, values: Array, group_count: int) -> Array:
    """Return the median of the values in each numbered group, or NaN for an empty one."""
    ordered, sizes = values[np.lexsort((values, group))], np.bincount(group, minlength=group_count)
    medians, filled = np.full(group_count, np.nan), sizes > 0
    first, size = (np.cumsum(sizes) - sizes)[filled], sizes[filled]
    medians[filled] = (ordered[first + (size - 1) // 2] + ordered[first + size // 2]) / 2
    return medians


def _binned(distances: Array, well: Array) -> Array:
    """Bin the offsets or ratios, unless the wells already share a few."""
    ratios = distances.round(6)
    distinct, code = np.unique(ratios, return_inverse=True)
    in_a_well = np.bincount(np.unique(well * len(distinct) + code) // len(distinct)).max()
    if len(distinct) == in_a_well <= _MOST_SHARED_RATIOS:
        return ratios
    grid = np.unique(np.quantile(ratios, np.linspace(0, 1, min(in_a_well + 1, _BINS))).round(4))
    return grid[np.searchsorted((grid[1:] + grid[:-1]) / 2, ratios)]


def model_columns(chosen: list[Verdict], names: list[str]) -> dict[str, Any]:
    """Give the name and the figures of each well's first verdict in `chosen`, as columns of the table of wells."""
    first = {row.well: row for row in reversed(chosen)}
    rows = [first.get(name) for name in names]

    def figures(column: str) -> Array:
        return np.array([getattr(row, column, np.nan) for row in rows])

    return {
        "model": [row and f"{'layered model' if row.model == 'fermat' else row.model}, {row.study}" for row in rows],
        "layers": rounded(figures("layers"), 0),
        "rms": rounded(1e3 * figures("rms_s"), 2),
        "offset": rounded(figures("valid_to_offset_m"), 0),
        "reach": rounded(figures("source_reach_ratio"), 2),
        "atBase": rounded(figures("source_reach_m"), 0),
        "hertz": rounded(figures("coverage_frequency_hz"), 1),
    }
