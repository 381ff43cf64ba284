"""Measures the figures of docs/reference/anisotropy.md.

Usage: PYTHONPATH=tests python -m benchmarks.anisotropy [--trials N] [LOG ...]
"""

import argparse
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from slantwise.config import Logs, Overburden
from slantwise.models.anisotropy_inversion.fit_anisotropy import fit_anisotropy
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array
from slantwise.physics.picking import pick_peak
from slantwise.physics.waveform import seismograms
from support.files import read_well, write_las
from support.picks import OVERBURDEN, TOP_M, Site, as_picked, write_picks

RECEIVERS, OFFSETS = np.arange(650.0, 1200, 100), np.arange(0.0, 2001, 25)
SHALE = {"method": "gamma_ray", "gamma": 0.15}
FREQUENCY_HZ = 30.0


def fit(las: Path, rows: Array, **keys: Any) -> Array:
    """Return the fitted ε and δ, and their standard errors."""
    settings = {"anisotropy": keys | {"fit": "picks"}}
    log, well = read_well(las, {"picks": str(write_picks(las.with_suffix(".csv"), rows))}, **settings)
    fit_anisotropy(well, log, Logs.model_validate(settings), Overburden.model_validate(OVERBURDEN))
    found = well.tables["anisotropy"][0]
    return np.array([[found[name + suffix][0] for name in ("epsilon", "delta")] for suffix in ("", "_error")])


def coverage(folder: Path, count: int) -> None:
    """Print how often the errors cover the truth. Each trial has its own anisotropy, noise, and beds or drift."""
    print("| Earth | Trials | RMS miss in ε, δ | Largest | Within one error | Within two |\n|---|---|---|---|---|---|")
    for name in ("Gradual beds", "Sharp beds", "Gradual, with drift and statics"):
        results = []
        for seed in range(count):
            random = np.random.default_rng([1, seed])
            site = Site.bedded(seed=seed) if name == "Sharp beds" else Site.gentle()
            truth = random.uniform([0.05, -0.02], [0.25, 0.1])
            flawed = "drift" in name
            faster = 1 + flawed * np.linspace(*random.normal(0, 0.02, 2), len(site.vp))
            cover_vp = OVERBURDEN["vp_m_s"] * (1 + flawed * random.normal(0, 0.03))
            earth = site.earth(*truth, cover_vp=cover_vp, faster=faster, block=40 if name == "Sharp beds" else 8)
            rows = as_picked(earth.survey([5], RECEIVERS, OFFSETS), seed)[0]
            statics = random.normal(0, 0.005) + random.normal(0, 0.0005, len(OFFSETS))
            growth = random.normal(0, 1.5e-6) * OFFSETS[-1] * (OFFSETS / OFFSETS[-1]) ** random.uniform(1, 2)
            statics += growth
            rows[:, 3] += flawed * np.tile(statics, len(RECEIVERS))
            values, errors = fit(write_las(folder / "trial.las", site.curves()), rows)
            results.append([abs(values - truth), errors])
        miss, errors = np.transpose(results, (1, 0, 2))
        cells = [f"{a:.4f}, {b:.4f}" for a, b in (np.sqrt(np.mean(miss**2, axis=0)), miss.max(axis=0))]
        cells += [f"{a:.0%}, {b:.0%}" for a, b in (np.mean(miss < k * errors, axis=0) for k in (1, 2))]
        print(f"| {name} | {count} | {' | '.join(cells)} |", flush=True)


def waveform_picks(folder: Path, path: Path) -> None:
    """Print the fit to waveform picks through a log's first 900 m, whose shale is given ε 0.2 and δ 0.06."""
    log = read_well(path, anisotropy={"method": "gamma_ray", "epsilon": 0.1}).log
    curves = [log.depth - log.depth[0] + TOP_M, log.vp, log.vs, log.rho, 1000 * log.thomsen[0]]
    names = ["DEPT.M", "VP.M/S", "VS.M/S", "RHOB.K/M3", "GR.GAPI"]
    kept = log.depth < log.depth[0] + 900
    las = write_las(folder / "moved.las", {name: curve[kept] for name, curve in zip(names, curves, strict=True)})
    rock = read_well(las, anisotropy=SHALE | {"epsilon": 0.2, "delta": 0.06}).log.layers()
    top, base = rock.edges[[0, -1]]
    earth = Layers.isotropic(top, OVERBURDEN["vp_m_s"], OVERBURDEN["vs_m_s"], 2120).then(rock)
    receivers = (top + (base - top) * np.linspace(0.35, 0.93, 6)).round()
    depth, offset = (grid.ravel() for grid in np.meshgrid(receivers, np.arange(0, 1.5 * base, 25.0), indexing="ij"))
    traces = seismograms(earth, 5, depth, offset, FREQUENCY_HZ, ends="averaged", log_top=top)
    times = [
        pick_peak(trace.times, trace.amplitude, FREQUENCY_HZ, distance).time
        for trace, distance in zip(traces, np.hypot(depth, offset), strict=True)
    ]
    rows = as_picked(np.column_stack([np.full(len(depth), 5), depth, offset, times]), 0)[0]
    print(
        f"| {path.stem} | " + " | ".join(f"{a:.3f} ± {b:.3f}" for a, b in fit(las, rows, **SHALE).T) + " |", flush=True
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("logs", nargs="*", type=Path, help="logs with a gamma ray, for picks from waveforms")
    parser.add_argument("--trials", type=int, default=40)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.trials:
            coverage(Path(scratch), options.trials)
        print("\n| Log | ε (0.2) | δ (0.06) |\n|---|---|---|")
        for path in options.logs:
            waveform_picks(Path(scratch), path)


if __name__ == "__main__":
    main()
