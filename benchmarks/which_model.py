"""The tables of docs/which-model.md. Usage: python -m benchmarks.which_model REAL_LOGS RESULTS_FOLDER"""

import sys
from pathlib import Path

import pandas as pd
import yaml

from benchmarks.inputs import read_log
from slantwise.cli import main as slantwise
from slantwise.logs.log import Flag

MODELS = ["thickness", "slant", "traveltime", "fitted"]


def run(folder: Path, wells: list[Path], **study: object) -> None:
    studies = {"samples": study | {"models": MODELS}, "10 m": study | {"models": MODELS, "blocking": "thickness"}}
    folder.mkdir(parents=True, exist_ok=True)
    config = {"wells": list(map(str, wells)), "studies": studies}
    (folder / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    if slantwise(["run", "--config", str(folder / "config.yaml"), "--out", str(folder)]):
        sys.exit(1)


def show(title: str, table: pd.DataFrame) -> None:
    table = table.reset_index()
    print(f"\n{title}\n")
    names = [" ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name) for name in table.columns]
    for row in (names, ["---"] * len(names), *table.itertuples(index=False)):
        print("| " + " | ".join(f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in row) + " |")


def against_waveforms(folder: Path) -> None:
    verdicts = pd.read_parquet(folder / "verdicts.parquet").astype({"frequency_hz": int})
    verdicts["rms_ms"], keys = 1e3 * verdicts["rms_s"], (["study", "model"], ["wave", "frequency_hz"])
    show("Median RMS error over the wells, ms", verdicts.pivot_table("rms_ms", *keys, "median", sort=False))
    show("Wells in which each is the best", verdicts.pivot_table("best", *keys, "sum", sort=False))
    at_30 = verdicts.query("wave == 'P' and frequency_hz == 30 and model in ('fermat', 'thickness', 'slant')")
    show("RMS error of P at 30 Hz, ms", at_30.pivot_table("rms_ms", "well", ["study", "model"]))
    reach = verdicts.fillna({"valid_to_ratio": -1}).groupby([*keys[0], *keys[1]], sort=False)["valid_to_ratio"]
    reach = reach.quantile(0.5, interpolation="lower").map(lambda ratio: "none" if ratio < 0 else f"{ratio:.1f}")
    show("Offset ratio to which most wells stay within 2 ms", reach.unstack(keys[1], sort=False))

    errors = pd.read_parquet(folder / "waveform_errors.parquet").query("wave == 'P' and frequency_hz == 30")
    sizes = errors.pivot_table("error_s", ["study", "offset_ratio", "well"], "model").abs()
    wins = (
        (sizes["slant"] < sizes["thickness"]).groupby(["study", "offset_ratio"]).agg(lambda w: f"{w.sum()} of {len(w)}")
    )
    show("Wells in which slant beats thickness, P at 30 Hz", wins.unstack()[[0.3, 0.5, 1.0, 1.5, 2.0]])
    picks = pd.read_parquet(folder / "waveform_times.parquet").query("study == 'samples'")
    show("Picks", picks.groupby(["wave", "frequency_hz"])["status"].value_counts().unstack(fill_value=0))


def fitted_against_backus(folder: Path) -> None:
    errors = pd.read_parquet(folder / "traveltimes.parquet").query("model in ('thickness', 'fitted')")
    errors = pd.concat([errors, errors.assign(wave="all")])
    rms = errors.pivot_table("error_s", ["study", "model"], "wave", lambda e: 1e3 * (e**2).mean() ** 0.5, sort=False)
    show("ca_alma3, offset ratios 0 to 1.5: RMS error against Fermat, ms", rms)


def main(logs: Path, folder: Path) -> None:
    with_shear = [path for path in sorted(logs.glob("*.las")) if (read_log(path).flags[1] == Flag.MEASURED).any()]
    run(folder / "waveforms", with_shear, waves=["P", "SH"], frequencies_hz=[15, 30, 60])
    run(folder / "fit", [logs / "ca_alma3.las"], waves=["P", "SV", "SH"], offset_ratios={"stop": 1.5, "step": 0.1})
    against_waveforms(folder / "waveforms")
    fitted_against_backus(folder / "fit")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
