"""A few lines on all the synthetics of a run, for the terminal and the overview."""

import math
from statistics import median
from typing import Any

Row = dict[str, Any]
_MOST_NAMED = 3


def synthetic_headlines(synthetics: list[Row], ties: list[Row]) -> list[str]:
    """Summarise the rows of `synthetics` and `seismic_ties`, and name the wells that need a look."""
    lines = []
    for name in dict.fromkeys(row["synthetic"] for row in synthetics):
        made = [row for row in synthetics if row["synthetic"] == name and row["status"] == "ok"]
        if misfits := [row["misfit"] for row in made if not math.isnan(row["misfit"])]:
            layers, untied = round(median(row["layers"] for row in made)), sum(not row["tied"] for row in made)
            line = f"Amplitudes ({name}): {'a median of ' * (len(made) > 1)}{layers:,} Backus layer"
            line += f"{' keeps' if layers == 1 else 's keep'} the angle gather within {max(misfits):.1%}."
            lines.append(line + f" Not tied to checkshots: {untied:,} of {len(made):,}." * bool(untied))
    if good := [row["correlation"] for row in ties if row["status"] == "ok"]:
        span = " to ".join(dict.fromkeys(f"{bound(good):.2f}" for bound in (min, max)))
        lines.append(f"Seismic tie{'s' * (len(good) > 1)}: the correlation is {span}.")
    troubled = [row for row in (*synthetics, *ties) if row["status"] != "ok"]
    lines += [f"{row['well']}, synthetic {row['synthetic']}: {row['message']}" for row in troubled[:_MOST_NAMED]]
    if more := len(troubled[_MOST_NAMED:]):
        lines.append(f"{more:,} more like these are in the tables `synthetics` and `seismic_ties`.")
    return lines
