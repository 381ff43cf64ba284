"""The tables of docs/reference/accuracy.md. Usage: python -m benchmarks.which_model REAL_LOGS RESULTS_FOLDER

The models come from ordinary runs. They are then traced exactly, against waveforms at depths of this file's own.
"""

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.inputs import read_log
from slantwise.config import DEFAULT_STUDIES
from slantwise.judging.study_results import MEDIUM_COLUMNS
from slantwise.logs.log import Flag
from slantwise.notebook import Results, run
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium, Wave
from slantwise.physics.picking import pick_first
from slantwise.physics.raytracing.rays import trace
from slantwise.physics.raytracing.wavefront import arrival
from slantwise.physics.waveform import BLOCKS_PER_WAVELENGTH, seismograms

WAVES: tuple[Wave, ...] = ("P", "SH", "SV")
DEPTH_COUNT, RATIOS, TOLERANCE_MS = 22, np.arange(21) / 10, 2
CANDIDATES = {
    ("compact", "fermat"): "Compact layers",
    ("all_waves", "fermat"): "Compact layers for all waves",
    ("wavelength", "fermat"): "Log smoothed for P",
    ("shear_window", "fermat"): "Log smoothed for S",
    ("blocked", "fermat"): "10 m blocks",
    ("samples", "fermat"): "Every sample",
    ("wavelength", "moveout"): "One moveout medium",
    ("samples", "thickness"): "One Backus medium",
}
SHEAR_STUDIES = {
    "all_waves": {"blocking": "compact", "waves": list(WAVES)},
    "shear_window": {"blocking": "wavelength", "waves": ["SH", "SV"]},
}


@dataclass
class Runs:
    """Each run has a folder of its own. A later call redoes only what changed; with `reuse`, nothing."""

    folder: Path
    reuse: bool
    cores: int | None

    def __call__(self, name: str, wells: list[Path], studies: dict[str, Any], **keys: Any) -> Results:
        """Run the studies, each with these further keys."""
        if self.reuse and (self.folder / name / "wells.parquet").exists():
            return Results(self.folder / name)
        config = {"studies": {study: own | keys for study, own in studies.items()}}
        return run(wells, config, self.folder / name, cores=self.cores)


def show(title: str, table: pd.DataFrame) -> None:
    table = table.reset_index()
    print(f"\n{title}\n")
    names = [" ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name) for name in table.columns]
    for row in (names, ["---"] * len(names), *table.itertuples(index=False)):
        print("| " + " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row) + " |")


@cache
def waveform(path: Path, wave: Wave, frequency: float) -> pd.DataFrame:
    """Pick the first pulse at even depths and at every ratio, from a source at the top of the log."""
    log = read_log(path).layers()
    heights = np.linspace(0, log.thickness.sum(), DEPTH_COUNT + 1)[1:]
    rows = pd.DataFrame({"height": heights.repeat(len(RATIOS)), "ratio": np.tile(RATIOS, DEPTH_COUNT)})
    rows = rows.assign(source=log.top[0], depth=log.top[0] + rows["height"], offset=rows["height"] * rows["ratio"])
    blocks = BLOCKS_PER_WAVELENGTH if wave == "P" else None  # as in a run
    traces = seismograms(log, log.top[0], rows["depth"], rows["offset"], frequency, wave, blocks, "averaged")
    picks = [
        pick_first(one.times, one.amplitude, frequency, distance, wave)
        for one, distance in zip(traces, np.hypot(rows["offset"], rows["height"]), strict=True)
    ]
    return rows.assign(time=[pick.time for pick in picks], ambiguous=[bool(pick.doubt) for pick in picks])


def model_times(rows: pd.DataFrame, pairs: pd.DataFrame, wave: Wave) -> Array:
    """Trace the pairs through a model, given its rows of `layers` or `media`."""
    if "top_m" not in rows:
        medium = Medium(*rows[MEDIUM_COLUMNS].to_numpy()[0])
        return arrival(medium, pairs["offset"], pairs["height"], wave).time
    layers = Layers(*rows[[*MEDIUM_COLUMNS, "thickness_m", "top_m"]].to_numpy().T)
    paths = ((layers.between(*ends), own["offset"]) for ends, own in pairs.groupby(["source", "depth"]))
    return np.concatenate([trace(path, offsets, wave).time for path, offsets in paths])


def errors(results: Results, paths: list[Path], waves: Sequence[Wave], frequency: float) -> pd.DataFrame:
    """List each model's error (ms) at every pair that has a pick, ambiguous or not, beside its stated reach."""
    layers, media = results.layers.groupby(["well", "study"]), results.media.groupby(["well", "study", "model"])
    tested = results.verdicts.query("coverage_reference == 'waveform'").set_index(["well", "study", "model", "wave"])
    used = results.coverage.groupby("well")["receiver_depth_m"].unique()

    def of_well(path: Path, well: str) -> Iterator[pd.DataFrame]:
        for study, model in tested.loc[well].index.droplevel("wave").unique():
            rows = layers.get_group((well, study)) if model == "fermat" else media.get_group((well, study, model))
            for wave in waves:
                pairs, key = waveform(path, wave, frequency), (well, study, model, wave)
                stated = tested.loc[key, ["reach_ratio", "recommended"]] if key in tested.index else (np.nan, False)
                yield pairs.assign(
                    error=1e3 * (model_times(rows, pairs, wave) - pairs["time"]),
                    unused=~np.isclose(pairs[["depth"]], used[well], rtol=0, atol=0.01).any(axis=1),
                    candidate=CANDIDATES.get((study, model)),
                    well=well,
                    wave=wave,
                    frequency=frequency,
                    **dict(zip(("reach", "recommended"), stated, strict=True)),
                )

    found = pd.concat([rows for path in paths for rows in of_well(path, path.stem)], ignore_index=True)
    return found.assign(size=found["error"].abs())


def scores(found: pd.DataFrame) -> pd.DataFrame:
    """Find the RMS and largest error (ms) of each candidate in each well, at ratios 0 to 2 by 0.2."""
    sizes = found[found["ratio"].isin(RATIOS[::2])].groupby(["candidate", "wave", "frequency", "well"])["size"]
    return sizes.agg(rms=lambda size: np.sqrt((size**2).mean()), largest="max").reset_index()


def overall(found: pd.DataFrame) -> pd.DataFrame:
    def cell(group: pd.DataFrame) -> str:
        return f"{group['rms'].median():.2f} ({(group['largest'] <= TOLERANCE_MS).sum()})"

    table = scores(found).groupby(["candidate", "wave", "frequency"])[["rms", "largest"]].apply(cell).unstack([1, 2])
    return table.sort_index(axis=1).reindex(list(CANDIDATES.values())).dropna(how="all").fillna("")


def by_well(results: Results, found: pd.DataFrame) -> pd.DataFrame:
    """Give the compact model's size, errors and reach in each well, and the model that is recommended for P."""
    compact = results.verdicts.query("study == 'compact' and model == 'fermat' and reference == 'waveform'")
    chosen = results.verdicts.query("recommended and wave == 'P'").set_index("well")
    table = scores(found).query("candidate == 'Compact layers'").pivot_table(["rms", "largest"], "well", "wave")
    table.columns = [" ".join(names) for names in table.columns]
    table[["layers", "reach"]] = compact.set_index("well")[["layers", "reach_ratio"]]
    return table.assign(recommended=chosen["study"] + " " + chosen["model"], its_reach=chosen["reach_ratio"])


def reach_elsewhere(found: pd.DataFrame) -> pd.DataFrame:
    """Count the pairs inside the stated reach that are within the tolerance, at depths that `coverage` did not use."""
    inside = found[found["unused"] & (found["ratio"] <= found["reach"] + 1e-9) & found["size"].notna()]
    kinds = {"recommended": inside["recommended"], "compact": inside["candidate"].str.startswith("Compact", na=False)}
    inside = pd.concat([inside.assign(models="all"), *(inside[own].assign(models=kind) for kind, own in kinds.items())])

    def figures(rows: pd.DataFrame) -> pd.Series:
        held = 100.0 * (rows["size"] <= TOLERANCE_MS)
        shares = {"percent within": held.mean(), "in the worst log": held.groupby(rows["well"]).mean().min()}
        return pd.Series({"pairs": len(rows), **shares, "largest, ms": rows["size"].max()}, dtype=object)

    return inside.groupby(["models", "wave", "frequency"])[["size", "well"]].apply(figures)


def rays_against_waveform(by_rays: Results, by_waveform: list[Results]) -> pd.DataFrame:
    """Count the wells in which the compact model's reach is shorter against the waveform, and those that said so."""
    own = "study == 'compact' and model == 'fermat' and coverage_reference == reference"
    rays = by_rays.verdicts.query(own).set_index("well")
    wave = pd.concat([results.verdicts.query(own) for results in by_waveform]).set_index("well")["reach_ratio"]
    shorter = (wave.reindex(rays.index).fillna(-1) < rays["reach_ratio"].fillna(-1)).rename("shorter against the wave")
    return pd.crosstab(shorter, rays["warning_codes"].str.contains("doubtful_reach").rename("warned"))


def slant_gain(results: Results) -> pd.DataFrame:
    found = results.waveform_errors.query("wave == 'P' and offset_ratio.round(3) in (0.5, 1, 1.5, 2)", engine="python")
    keys = ["study", found["offset_ratio"].round(1), "well"]
    sizes = 1e3 * found.pivot_table("error_s", keys, "model").abs().drop("compact")

    def cell(group: pd.DataFrame) -> str:
        wins = (group["slant"] < group["thickness"]).sum()
        return f"{group['thickness'].median():.1f} → {group['slant'].median():.1f} ({wins} of {len(group)})"

    return sizes.groupby(["study", "offset_ratio"]).apply(cell).unstack()


def fitted_against_backus(results: Results) -> pd.DataFrame:
    found = pd.concat([results.traveltimes, results.traveltimes.assign(wave="all")])
    return found.pivot_table("error_s", ["study", "model"], "wave", lambda e: 1e3 * (e**2).mean() ** 0.5, sort=False)


def main(logs: Path, others: list[Path], runs: Runs) -> None:
    paths = sorted(logs.glob("*.las"))
    with_shear = [path for path in paths if (read_log(path).flags[1] == Flag.MEASURED).any()]
    rest = [path for path in paths if path not in with_shear] + others

    default = runs("shear_30", with_shear, DEFAULT_STUDIES, frequencies_hz=[30])
    for_shear = runs("shear_waves", with_shear, SHEAR_STUDIES, frequencies_hz=[30], models=["thickness"])
    at_30 = errors(default, with_shear, WAVES, 30)
    found = pd.concat([at_30, errors(for_shear, with_shear, WAVES, 30)])
    show("22 depths: median RMS error, ms (logs within 2 ms everywhere)", overall(found))
    picks = at_30[(at_30["candidate"] == "Compact layers") & at_30["ratio"].isin(RATIOS[::2])].groupby("wave")
    show("The picks", picks.agg(pairs=("time", "size"), picked=("time", "count"), ambiguous=("ambiguous", "sum")))
    show("The compact model at 30 Hz, ms", by_well(default, at_30))
    show("Inside the stated reach, at other depths", reach_elsewhere(found))
    moveout = default.verdicts.query("model == 'moveout'").set_index("well")[["max_abs_s", "coverage_max_abs_s"]]
    show("One moveout medium: largest error, ms", 1e3 * moveout.set_axis(["At the base", "Anywhere"], axis=1))

    other_runs = runs("others", rest, DEFAULT_STUDIES, frequencies_hz=[30])
    found = errors(other_runs, rest, ["P"], 30)
    show("The other logs", overall(found))
    show("The compact model in the other logs, ms", by_well(other_runs, found))
    show("The other logs: inside the stated reach, at other depths", reach_elsewhere(found))
    by_rays = runs("rays", with_shear + rest, {"compact": DEFAULT_STUDIES["compact"]})
    show("The reach without a frequency", rays_against_waveform(by_rays, [default, other_runs]))

    for hz in (15, 60):
        results = runs(f"shear_{hz}", with_shear, {"compact": DEFAULT_STUDIES["compact"]}, frequencies_hz=[hz])
        found = errors(results, with_shear, ["P", "SH"], hz)
        show(f"At {hz} Hz", overall(found))
        show(f"At {hz} Hz: inside the stated reach, at other depths", reach_elsewhere(found))

    show(
        "Top to base, P at 30 Hz: median error, ms, thickness → slant (logs where slant is closer)", slant_gain(default)
    )
    keys = {"waves": list(WAVES), "offset_ratios": {"stop": 1.5, "step": 0.1}, "models": ["thickness", "fitted"]}
    fit = runs("fit", [logs / "ca_alma3.las"], {"samples": {}, "blocked": {"blocking": "thickness"}}, **keys)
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
