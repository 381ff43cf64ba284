"""The text and the numbers behind the panel of a well's traveltime grids."""

from typing import Any

import numpy as np

from slantwise.report.pages.render import rounded
from slantwise.report.text.grids import failures, folder_of, what_it_rests_on
from slantwise.store.columns import Row, records
from slantwise.store.parts import Part

_MOST_LISTED = 12


def grid_panel(parts: list[dict[str, Part]], well: str) -> dict[str, list[dict[str, Any]]]:
    """Make a summary of each grid and its charts, from each grid's parts of `grids` and `grid_maps`."""
    summaries, maps = [], []
    for own in parts:
        if rows := records(own["grids"].read(well)):
            summaries.append(_summary(rows))
            made = {(row["wave"], row["station"]): row for row in rows if row["status"] == "ok"}
            charts = [_chart(one, made[one["wave"], one["station"]]) for one in records(own["grid_maps"].read(well))]
            maps += sorted(charts, key=lambda chart: chart["depth_m"])
    return {"summaries": summaries, "maps": maps}


def _summary(rows: list[Row]) -> dict[str, Any]:
    made = [row for row in rows if row["status"] == "ok"]
    cautions = list(dict.fromkeys(line for row in made for line in row["message"].splitlines()))
    return {key: rows[0][key] for key in ("grid", "method", "frequency_hz", "datum")} | {
        "waves": list(dict.fromkeys(row["wave"] for row in made)),
        "stations": len({row["station"] for row in made}),
        "folder": folder_of(made[0]) if made else "",
        "cautions": _first_few(cautions),
        "failures": _first_few([text for _, text in failures(rows)]),
    }


def _first_few(lines: list[str]) -> list[str]:
    more = len(lines) - _MOST_LISTED
    return [*lines[:_MOST_LISTED], f"{more:,} more are in the table `grids`."] if more > 0 else lines


def _chart(thinned: Row, row: Row) -> dict[str, Any]:
    time, rays = (np.reshape(thinned[key], (len(thinned["depths_m"]), -1)) for key in ("time_s", "ray_time_s"))
    return {key: row[key] for key in ("grid", "wave", "station", "depth_m")} | {
        "depths": rounded(thinned["depths_m"], 3),
        "offsets": rounded(thinned["offsets_m"], 3),
        "time": rounded(1e3 * time, 2),
        "difference": rounded(1e3 * (time - rays), 2) if row["method"] == "waveform" else None,
        "words": what_it_rests_on(row),
    }
