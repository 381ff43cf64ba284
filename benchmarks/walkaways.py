"""The figures of docs/reference/accuracy.md for a source at the surface.

Usage: python -m benchmarks.walkaways {reach,fit} --field FOLDER --wells FOLDER [--only NAME]

`reach` tests the stated `source_reach_ratio`. The models come from an ordinary run. They are then traced exactly, and
compared with a waveform from the source, at depths that nothing was built or judged on.

`fit` runs two compact studies, with and without the fit to the waveform, for 41 receivers in the lower half of a log.

Errors are against the first pulse at 30 Hz, and no pick is left out.
"""

import argparse
import tempfile
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from benchmarks.which_model import show
from slantwise.judging.study_results import MEDIUM_COLUMNS
from slantwise.notebook import Results, read_log, run
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array
from slantwise.physics.picking import pick_first
from slantwise.physics.raytracing.rays import trace
from slantwise.physics.waveform import seismograms

RECEIVERS, OFFSET_STEPS, FARTHEST_M, TOLERANCE_MS = 41, 16, 4000, 2
FARTHEST_RATIO = 1.3  # of the depth of the log's base, for a well without checkshots
ASSUMED = {"method": "gradient", "vp_m_s": 1800}
STUDIES = {"unfitted": False, "fitted": None}
FREQUENCY_HZ = 30
UNSEEN_SHARES = (np.arange(22) + 0.37) / 22  # of the log's height; `coverage` has whole 24ths
UNSEEN_RATIOS = np.arange(31) / 20
BLOCKINGS = {"compact": "compact", "smoothed": "wavelength", "10 m blocks": "thickness", "samples": "none"}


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
    "P-135": Walkaway("ca_eastrock_P-135.las"),
    "F02-1": Walkaway("nl_F02-1.las"),
    "78B-32": Walkaway("us_forge_78B-32_field.las"),
    "Longhorn": Walkaway("us_louisiana_longhorn.las"),
    "31-2-9": Walkaway("no_force_31_2-9.las"),
}
WITH_SHEAR = (
    "au_torosa1 ca_alma3 ca_eastrock_P-135 ca_kennetcook_P-129 no_force_16_2-11A no_norne_B-4AH no_qsi_well2 "
    "no_volve_reexport us_forge_78B-32_field us_louisiana_longhorn"
)
REACHES = {name: Walkaway(f"{name}.las") for name in WITH_SHEAR.split()}
REACHES |= {name: WALKAWAYS[name] for name in ("15-9-19-A", "Torosa 1")}


def write_sheet(name: str, walkaway: Walkaway, folders: list[Path], sheet: Path, extent: str) -> tuple[float, float]:
    """Write the well's sheet, and return the top and base of its log (m)."""
    named = {key: file for key in ("path", "survey", "checkshots") if (file := getattr(walkaway, key))}
    files: dict[str, Any] = {key: find(file, folders) for key, file in named.items()}
    pd.DataFrame([files | {"name": name}]).to_csv(sheet, index=False)
    top, base = read_log(**files, name=name, extent=extent).layers.edges[[0, -1]]
    return top, base


def unseen_errors(name: str, folders: list[Path], scratch: Path) -> pd.DataFrame:
    """List each model's error (ms) at the unseen pairs, from the surface and from a third of the way down the log."""
    walkaway, sheet = REACHES[name], scratch / "wells.csv"
    top, base = write_sheet(name, walkaway, folders, sheet, "p_and_s")
    study = {"overburden": "checkshots" if walkaway.checkshots else ASSUMED, "frequencies_hz": [FREQUENCY_HZ]}
    study |= {"offset_ratios": {"stop": 1.2, "step": 0.2}, "models": ["thickness"]}
    sources = {"surface": walkaway.source, "inside": round(top + (base - top) / 3)}
    studies = {
        f"{place} {model}": study | {"source_depths_m": [source], "blocking": blocking}
        for place, source in sources.items()
        for model, blocking in BLOCKINGS.items()
    }
    results = run(None, {"well_sheet": str(sheet), "studies": studies}, scratch / "results", cores=1)
    stacks = {
        study: Layers(*rows[[*MEDIUM_COLUMNS, "thickness_m", "top_m"]].to_numpy().T)
        for study, rows in results.layers.groupby("study")
    }
    verdicts = results.verdicts.query("model == 'fermat' and reference == 'waveform'").set_index("study")
    depths, found = top + UNSEEN_SHARES * (base - top), []
    assert not np.isclose(depths[:, None], results.coverage["receiver_depth_m"].unique(), rtol=0, atol=0.1).any()
    for place, frequency in (("surface", FREQUENCY_HZ), ("surface", FREQUENCY_HZ / 2), ("inside", FREQUENCY_HZ)):
        source, heights = sources[place], abs(depths - sources[place])[:, None]
        offsets = heights * (UNSEEN_RATIOS if place == "surface" else UNSEEN_RATIOS * 2 / UNSEEN_RATIOS[-1])
        picks = first_pulses(stacks[f"{place} samples"], top, source, depths, offsets, frequency)
        for model in BLOCKINGS:
            layers, verdict = stacks[f"{place} {model}"], verdicts.loc[f"{place} {model}"]
            times = [trace(layers.between(source, z), x).time for z, x in zip(depths, offsets, strict=True)]
            pairs = pd.DataFrame({"ratio": (offsets / heights).ravel(), "size": 1e3 * abs(times - picks).ravel()})
            stated = verdict[["layers", "reach_ratio", "source_reach_ratio", "source_reach_m"]]
            found.append(pairs.assign(well=name, source=place, frequency=frequency, model=model, **stated))
    return pd.concat(found, ignore_index=True).dropna(subset="size")


def first_pulses(layers: Layers, top: float, source: float, depths: Array, offsets: Array, frequency: float) -> Array:
    """Pick the waveform at each depth and its row of offsets, under the overburden that ends at `top`."""
    receivers = depths.repeat(offsets.shape[1])
    traces = seismograms(layers, source, receivers, offsets.ravel(), frequency, ends="averaged", log_top=top)
    distances = np.hypot(offsets.ravel(), receivers - source)
    picks = [pick_first(one.times, one.amplitude, frequency, far) for one, far in zip(traces, distances, strict=True)]
    return np.reshape([pick.time for pick in picks], offsets.shape)


def show_reaches(found: pd.DataFrame) -> None:
    def held(rows: pd.DataFrame, column: str = "source_reach_ratio") -> pd.Series:
        sizes = rows["size"][rows["ratio"] <= rows[column] + 1e-9]
        within = 100 * (sizes <= TOLERANCE_MS).mean()
        return pd.Series({"pairs": len(sizes), "percent within": within, "largest, ms": sizes.max()}, dtype=object)

    def of_well(rows: pd.DataFrame) -> pd.Series:
        stated = rows.iloc[0][["layers", "reach_ratio", "source_reach_ratio", "source_reach_m"]]
        first_miss = pd.Series({"first miss": rows["ratio"][rows["size"] > TOLERANCE_MS].min()})
        return pd.concat([stated, held(rows), first_miss])

    compact = found.query("model == 'compact' and source == 'surface' and frequency == @FREQUENCY_HZ")
    show("The compact model from the surface", compact.groupby("well", sort=False).apply(of_well, include_groups=False))
    both = pd.concat([found, found.assign(model="all")]).groupby(["source", "frequency", "model"], sort=False)
    show("Inside the stated reach", both.apply(held, include_groups=False).sort_index())
    show("If `reach_ratio` were read as from the surface", held(compact, "reach_ratio").to_frame().T)


def settings(name: str, folders: list[Path], scratch: Path) -> dict[str, Any]:
    """Write the well's sheet, and return the config of its walkaway."""
    walkaway = WALKAWAYS[name]
    top, base = write_sheet(name, walkaway, folders, scratch / "wells.csv", "p")
    step = (FARTHEST_M if walkaway.checkshots else min(FARTHEST_M, FARTHEST_RATIO * base)) // OFFSET_STEPS
    study = {
        "source_depths_m": [walkaway.source],
        "receiver_depths_m": np.linspace((top + base) / 2, base - 1, RECEIVERS).round(1).tolist(),
        "offsets_m": (step * np.arange(OFFSET_STEPS + 1)).tolist(),
        "overburden": "checkshots" if walkaway.checkshots else ASSUMED,
        "frequencies_hz": [FREQUENCY_HZ],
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


def what_the_fit_changed(results: Results) -> str:
    """Give the largest change of an interval NMO velocity and of an SV time."""
    made, layers = results.blockings.set_index("study").loc["fitted"], results.layers.groupby("study")
    if not made["fitted_pairs"]:
        return "not kept |"
    before, after = (rows["vp_m_s"] * np.sqrt(1 + 2 * rows["delta"]) for rows in map(layers.get_group, STUDIES))
    return f"{abs(after.to_numpy() / before.to_numpy() - 1).max():.1%} | {1e3 * made['fit_sv_change_s']:.1f}"


def show_fits(names: list[str], folders: list[Path]) -> None:
    headings = f"Within {TOLERANCE_MS} ms | Worst, ms | Holds to, m"
    rows = [f"| Well | Farthest, m | Unfitted: {headings} | Fitted: {headings} | NMO | SV, ms | Least miss, ms |"]
    rows.append("|---" * 11 + "|")
    for name in names:
        with tempfile.TemporaryDirectory() as scratch:
            results = run(None, settings(name, folders, Path(scratch)), Path(scratch) / "results", cores=1)
            cells = [f"{results.rays['offset_m'].max():,.0f}", *(figures(results, study) for study in STUDIES)]
            miss, depth = forced_miss(results)
            cells += [what_the_fit_changed(results), f"{miss:.1f} at {depth:,.0f} m"]
            rows.append(f"| {name} | {' | '.join(cells)} |")
    print("", *rows, sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", choices=("reach", "fit"))
    parser.add_argument("--field", type=Path, required=True, help="the folder of real checkshots and DLIS files")
    parser.add_argument("--wells", type=Path, required=True, help="the folder of the 16 public logs")
    parser.add_argument("--only", choices=WALKAWAYS | REACHES, action="append")
    options = parser.parse_args()
    folders, wells = [options.field, options.wells], WALKAWAYS if options.part == "fit" else REACHES
    names = [name for name in wells if not options.only or name in options.only]
    if options.part == "fit":
        show_fits(names, folders)
        return
    found = []
    for name in names:
        with tempfile.TemporaryDirectory() as scratch:
            found.append(unseen_errors(name, folders, Path(scratch)))
    show_reaches(pd.concat(found, ignore_index=True))


if __name__ == "__main__":
    main()
