"""A few lines on all the synthetics of a run, for the terminal and the overview."""

import math
from statistics import median

from slantwise.store.columns import Row
from slantwise.wording import span

_MOST_NAMED = 3


def synthetic_headlines(synthetics: list[Row], ties: list[Row]) -> list[str]:
    """Summarise the rows of `synthetics` and `seismic_ties`, and name the wells that need a look."""
    lines = []
    for name in dict.fromkeys(row["synthetic"] for row in synthetics):
        made = [row for row in synthetics if row["synthetic"] == name and row["status"] == "ok"]
        if not all(math.isnan(row["misfit"]) for row in made):
            lines.append(_amplitudes(name, made))
    if good := [row["correlation"] for row in ties if row["status"] == "ok"]:
        lines.append(f"Seismic {'ties' if good[1:] else 'tie'}: the correlation is {span(good, '.2f')}.")
    troubled = [(row, row["message"]) for row in (*synthetics, *ties) if row["status"] != "ok"]
    troubled += [(row, row["message"].partition("\n")[2]) for row in ties if row["status"] == "ok"]
    named = [
        f"{row['well']}, synthetic {row['synthetic']}: {' '.join(text.splitlines())}" for row, text in troubled if text
    ]
    lines += named[:_MOST_NAMED]
    if more := len(named[_MOST_NAMED:]):
        lines.append(f"{more:,} more like these are in the tables `synthetics` and `seismic_ties`.")
    return lines


def _amplitudes(name: str, made: list[Row]) -> str:
    layers, untied = round(median(row["layers"] for row in made)), sum(not row["tied"] for row in made)
    keep = "1 Backus layer keeps" if layers == 1 else f"{layers:,} Backus layers keep"
    if len(made) > 1:
        keep = f"a median of {keep}"
    misfit = max(row["misfit"] for row in made if not math.isnan(row["misfit"]))
    line = f"Amplitudes ({name}): {keep} the angle gather within {misfit:.1%}."
    return f"{line} Not tied to checkshots: {untied:,} of {len(made):,}." if untied else line
