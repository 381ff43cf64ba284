"""The tables of docs/which-model.md. Usage: python -m benchmarks.which_model REAL_LOGS RESULTS_FOLDER"""

import argparse
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.inputs import read_log
from slantwise.logs.log import Flag
from slantwise.notebook import Results, run

FREQUENCIES_HZ = (15, 30, 60)
INSIDE_SHARES = (0.2, 0.4, 0.6, 0.8)
CANDIDATES = {
    ("compact", "fermat"): "Compact layers",
    ("wavelength", "fermat"): "Smoothed log",
    ("shear_window", "fermat"): "Smoothed log, `wave: SH`",
    ("blocked", "fermat"): "10 m blocks",
    ("samples", "fermat"): "Every sample",
    ("wavelength", "fitted"): "One fitted medium",
    ("wavelength", "moveout"): "One moveout medium",
    ("samples", "thickness"): "One Backus medium",
    ("wavelength", "slant"): "Slant, smoothed log",
    ("blocked", "slant"): "Slant, 10 m blocks",
    ("samples", "slant"): "Slant, every sample",
    ("wavelength", "traveltime"): "Traveltime weights, smoothed log",
}
LEADING = ["Compact layers", "Smoothed log", "10 m blocks", "One moveout medium", "One Backus medium"]


def studies(frequency: float, **keys: Any) -> dict[str, Any]:
    smoothed = {"method": "wavelength", "frequency_hz": frequency}
    own: dict[str, dict[str, Any]] = {
        "samples": {},
        "blocked": {"blocking": "thickness"},
        "wavelength": {"blocking": smoothed, "models": ["slant", "thickness", "traveltime", "moveout", "fitted"]},
        "compact": {"blocking": smoothed | {"method": "compact"}},
    }
    chosen = {name: study | {"frequencies_hz": [frequency]} | keys for name, study in own.items()}
    if "SH" in keys.get("waves", []):
        chosen["shear_window"] = chosen["samples"] | {"blocking": smoothed | {"wave": "SH"}, "waves": ["SH"]}
    return chosen


@dataclass
class Runs:
    """Each run has a folder of its own. A later call redoes only what changed; with `reuse`, nothing."""

    folder: Path
    reuse: bool
    cores: int | None

    def __call__(self, name: str, wells: list[Path], chosen: dict[str, Any]) -> Results:
        if self.reuse and (self.folder / name / "wells.parquet").exists():
            return Results(self.folder / name)
        return run(wells, {"studies": chosen}, self.folder / name, cores=self.cores)


def show(title: str, table: pd.DataFrame) -> None:
    table = table.reset_index()
    print(f"\n{title}\n")
    names = [" ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name) for name in table.columns]
    for row in (names, ["---"] * len(names), *table.itertuples(index=False)):
        print("| " + " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row) + " |")


def scores(results: list[Results]) -> pd.DataFrame:
    """RMS and largest error in ms, for each candidate, wave, frequency, well and receiver."""
    errors = pd.concat([result.waveform_errors for result in results]).astype({"frequency_hz": int})
    errors["candidate"] = [CANDIDATES.get(key) for key in zip(errors["study"], errors["model"], strict=True)]
    errors["size"] = 1e3 * errors["error_s"].abs()
    sizes = errors.groupby(["candidate", "wave", "frequency_hz", "well", "receiver_depth_m"])["size"]
    return sizes.agg(rms=lambda size: np.sqrt((size**2).mean()), largest="max").reset_index()


def overall(rows: pd.DataFrame) -> pd.DataFrame:
    def cell(group: pd.DataFrame) -> str:
        return f"{group['rms'].median():.2f} ({(group['largest'] <= 2).sum()}, {(group['largest'] <= 1).sum()})"

    table = rows.groupby(["candidate", "wave", "frequency_hz"])[["rms", "largest"]].apply(cell).unstack([1, 2])
    return table.sort_index(axis=1).reindex(list(CANDIDATES.values())).dropna(how="all").fillna("")


def by_well(results: Results) -> pd.DataFrame:
    rows = scores([results]).query("wave == 'P'")
    compact = results.blockings.query("study == 'compact'").set_index("well")
    table = rows.pivot_table("largest", "well", "candidate")[LEADING]
    table.insert(0, "Compact RMS", rows.query("candidate == 'Compact layers'").set_index("well")["rms"])
    table.insert(0, "Layers", compact["layers"].astype(str) + compact["limited"].map({True: "*", False: ""}))
    table["Ambiguous"] = ambiguous(results).query("wave == 'P'").groupby("well").size()
    return table.fillna({"Ambiguous": 0}).astype({"Ambiguous": int})


def ambiguous(results: Results) -> pd.DataFrame:
    return results.waveform_times.query("study == 'compact' and status != 'ok'")


def misfits(results: Results) -> pd.DataFrame:
    table = 1e3 * results.blockings.query("study == 'compact'").filter(like="misfit_s")
    return table.agg(["median", "max"])


def slant_gain(results: Results) -> pd.DataFrame:
    errors = results.waveform_errors.query("wave == 'P' and offset_ratio.round(3) in (0.5, 1, 1.5, 2)", engine="python")
    keys = ["study", errors["offset_ratio"].round(1), "well"]
    sizes = 1e3 * errors.pivot_table("error_s", keys, "model").abs().drop("compact")

    def cell(group: pd.DataFrame) -> str:
        wins = (group["slant"] < group["thickness"]).sum()
        return f"{group['thickness'].median():.1f} → {group['slant'].median():.1f} ({wins} of {len(group)})"

    return sizes.groupby(["study", "offset_ratio"]).apply(cell).unstack()


def fitted_against_backus(results: Results) -> pd.DataFrame:
    errors = pd.concat([results.traveltimes, results.traveltimes.assign(wave="all")])
    return errors.pivot_table("error_s", ["study", "model"], "wave", lambda e: 1e3 * (e**2).mean() ** 0.5, sort=False)


def main(logs: Path, others: list[Path], runs: Runs) -> None:
    found = {path: read_log(path) for path in sorted(logs.glob("*.las"))}
    with_shear = [path for path, log in found.items() if (log.flags[1] == Flag.MEASURED).any()]
    whole = {hz: runs(f"shear_{hz}", with_shear, studies(hz, waves=["P", "SH"])) for hz in FREQUENCIES_HZ}
    show("Median RMS error, ms (wells always within 2 ms, and 1 ms)", overall(scores(list(whole.values()))))
    print("\nAmbiguous picks:", sum(len(ambiguous(results)) for results in whole.values()))
    show("Largest error of P at 30 Hz, ms; * where max_layers stopped it", by_well(whole[30]))
    for hz in (15, 60):
        show(f"The same at {hz} Hz", by_well(whole[hz]))
    show("Compact layers against the smoothed log at 30 Hz, ms", misfits(whole[30]))
    show("Median error of P at 30 Hz, ms: thickness → slant (wells where slant is closer)", slant_gain(whole[30]))

    inside = []
    for path in with_shear:
        top, base = found[path].depth[[0, -1]]
        depths = [round(float(top + share * (base - top))) for share in INSIDE_SHARES]
        inside.append(runs(f"inside_{path.stem}", [path], studies(30, receiver_depths_m=depths)))
    show("Receivers inside the log: median RMS error, ms (receivers within 2 ms, and 1 ms)", overall(scores(inside)))
    print("\nAmbiguous picks:", sum(len(ambiguous(results)) for results in inside))

    rest = runs("others", [path for path in found if path not in with_shear] + others, studies(30))
    show("The other logs: largest error of P at 30 Hz, ms", by_well(rest))

    keys = {"waves": ["P", "SV", "SH"], "offset_ratios": {"stop": 1.5, "step": 0.1}, "models": ["thickness", "fitted"]}
    fit = runs("fit", [logs / "ca_alma3.las"], {"samples": keys, "blocked": keys | {"blocking": "thickness"}})
    show("ca_alma3, offset ratios 0 to 1.5: RMS error against Fermat, ms", fitted_against_backus(fit))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("logs", type=Path, help="the folder of real logs")
    parser.add_argument("results", type=Path)
    parser.add_argument("--others", type=Path, nargs="*", default=[], help="more logs, to try for P at 30 Hz")
    parser.add_argument("--reuse", action="store_true", help="take finished runs as they are, even if the code changed")
    parser.add_argument("--cores", type=int)
    given = parser.parse_args()
    main(given.logs, given.others, Runs(given.results, given.reuse, given.cores))
