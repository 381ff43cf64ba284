"""The walkaway figures of docs/physics/layers.md.

Usage: python -m benchmarks.walkaways --field FOLDER --wells FOLDER [--only NAME]

Each well gets an ordinary run of two compact studies, with and without the fit to the waveform. The source is at the
surface, and 41 receivers fill the lower half of the log. Errors are against the first pulse at 30 Hz, and no pick is
left out. The offset that a model holds to is its verdict's.
"""

import argparse
import tempfile
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from slantwise.notebook import Results, read_log, run
from slantwise.physics.medium import Array

RECEIVERS, OFFSET_STEPS, FARTHEST_M, TOLERANCE_MS = 41, 16, 4000, 2
FARTHEST_RATIO = 1.3  # of the depth of the log's base, for a well without checkshots
ASSUMED = {"method": "gradient", "vp_m_s": 1800}
STUDIES = {"unfitted": False, "fitted": None}


class Walkaway(NamedTuple):
    """A well's files, and the depth (m) of the sea surface below its rig floor if it has checkshots."""

    path: str
    survey: str = ""
    checkshots: str = ""
    source: float = 0.0


VOLVE = "no_volve_surveys.csv"
WALKAWAYS = {
    "15-9-19-A": Walkaway("no_volve_19A.las", VOLVE, "no_volve_19A_checkshots.txt", 25),
    "Torosa 1": Walkaway("au_torosa1.las", "au_torosa1_dev.txt", "au_torosa1_checkshots.txt", 21),
    "15-9-19-SR": Walkaway("no_volve_15_9-19SR.las", VOLVE, "no_volve_19SR_checkshots.txt", 25),
    "15-9-F-15-A": Walkaway("no_volve_F15A.dlis", VOLVE, "no_volve_F15A_checkshots.txt", 55),
    "15-9-F-4": Walkaway("no_volve_F4.dlis", VOLVE),
    # The fit's constants were chosen without these.
    "P-135": Walkaway("ca_eastrock_P-135.las"),
    "F02-1": Walkaway("nl_F02-1.las"),
    "78B-32": Walkaway("us_forge_78B-32_field.las"),
    "Longhorn": Walkaway("us_louisiana_longhorn.las"),
    "31-2-9": Walkaway("no_force_31_2-9.las"),
}


def settings(name: str, folders: list[Path], scratch: Path) -> dict[str, Any]:
    """Write the well's sheet, and return its config."""
    walkaway = WALKAWAYS[name]
    named = {key: file for key in ("path", "survey", "checkshots") if (file := getattr(walkaway, key))}
    files: dict[str, Any] = {key: find(file, folders) for key, file in named.items()}
    pd.DataFrame([files | {"name": name}]).to_csv(scratch / "wells.csv", index=False)
    top, base = read_log(**files, name=name, extent="p").layers.edges[[0, -1]]
    step = (FARTHEST_M if walkaway.checkshots else min(FARTHEST_M, FARTHEST_RATIO * base)) // OFFSET_STEPS
    study = {
        "source_depths_m": [walkaway.source],
        "receiver_depths_m": np.linspace((top + base) / 2, base - 1, RECEIVERS).round(1).tolist(),
        "offsets_m": (step * np.arange(OFFSET_STEPS + 1)).tolist(),
        "overburden": "checkshots" if walkaway.checkshots else ASSUMED,
        "frequencies_hz": [30],
        "models": ["thickness"],
    }
    studies = {key: study | {"blocking": {"method": "compact", "fit_waveform": fit}} for key, fit in STUDIES.items()}
    return {"well_sheet": str(scratch / "wells.csv"), "logs": {"extent": "p"}, "studies": studies}


def find(file: str, folders: list[Path]) -> Path:
    for folder in folders:
        if (folder / file).exists():
            return (folder / file).resolve()
    raise SystemExit(f"{file} is in neither of the two folders")


def least_miss(offsets: Array, times: Array) -> float:
    """Return the least that the largest error of a convex curve can be, in the unit of the `times`.

    A direct P ray's time is the largest p x + τ(p) over its ray parameter p, so it is convex in the offset x. It
    therefore misses one of three picks by at least half of what the middle one lies above the chord of the others.
    """
    threes = map(list, combinations(range(len(offsets)), 3))
    above = (times[b] - np.interp(offsets[b], offsets[[a, c]], times[[a, c]]) for a, b, c in threes)
    return float(max([0, *above]) / 2)


def figures(results: Results, study: str) -> str:
    """Give the share of pairs within the tolerance, the largest error, and the offset that the model holds to."""
    rays, picks = (table[table["study"] == study] for table in (results.rays, results.waveform_times))
    pairs = rays.merge(picks[["receiver_depth_m", "offset_m", "first_time_s"]], on=["receiver_depth_m", "offset_m"])
    errors = 1e3 * abs(pairs["time_s"] - pairs["first_time_s"])
    verdicts = results.verdicts.set_index(["study", "model", "reference"]).sort_index()
    reach = verdicts["valid_to_offset_m"][study, "fermat", "waveform"]
    return f"{(errors <= TOLERANCE_MS).mean():.1%} | {errors.max():.1f} | {reach:,.0f}"


def forced_miss(results: Results) -> tuple[float, float]:
    """Give the least miss (ms) that the clear picks force on any layers, and the receiver's depth."""
    clear = results.waveform_times.query("study == 'fitted' and first_status == 'ok'").sort_values("offset_m")
    return max(
        (least_miss(rows["offset_m"].to_numpy(), 1e3 * rows["first_time_s"].to_numpy()), rows["receiver_depth_m"].min())
        for _, rows in clear.groupby("receiver_depth_m")
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--field", type=Path, required=True, help="the folder of real checkshots and DLIS files")
    parser.add_argument("--wells", type=Path, required=True, help="the folder of the 16 public logs")
    parser.add_argument("--only", choices=WALKAWAYS, action="append")
    options = parser.parse_args()
    headings = f"Within {TOLERANCE_MS} ms | Worst, ms | Holds to, m"
    rows = [f"| Well | Farthest, m | Unfitted: {headings} | Fitted: {headings} | Least miss of any layers, ms |"]
    rows.append("|---" * 9 + "|")
    for name in options.only or WALKAWAYS:
        with tempfile.TemporaryDirectory() as scratch:
            config = settings(name, [options.field, options.wells], Path(scratch))
            results = run(None, config, Path(scratch) / "results", cores=1)
            cells = [f"{results.rays['offset_m'].max():,.0f}", *(figures(results, study) for study in STUDIES)]
            miss, depth = forced_miss(results)
            rows.append(f"| {name} | {' | '.join(cells)} | {miss:.1f} at {depth:,.0f} m |")
    print("", *rows, sep="\n")


if __name__ == "__main__":
    main()
