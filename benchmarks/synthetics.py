"""Synthetics and ties: their cost, what the usual averages do to amplitudes, and how often a false tie passes.

Usage: python -m benchmarks.synthetics WELLS FIELD, the folders of the real logs and of the real traces. It prints the
figures of docs/reference/synthetics.md.
"""

import logging
import math
import shutil
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import lasio
import numpy as np
import pyarrow.parquet as pq
from numpy.lib.stride_tricks import sliding_window_view

from benchmarks.figures import Figure, seconds
from benchmarks.inputs import copies, read_log
from benchmarks.pipeline import run
from slantwise.config import Synthetic, Upscaling
from slantwise.errors import InputError
from slantwise.formats.side_files.seismic import Seismic
from slantwise.formats.sources import Source
from slantwise.logs.log import Flag, Log
from slantwise.physics.reflectivity.angle_gathers import two_way_times
from slantwise.physics.reflectivity.wavelets import ricker
from slantwise.synthetics.modelling import Modelling, largest
from slantwise.synthetics.seismic_tie import SeismicTie, Sonic, seismic_tie
from slantwise.synthetics.well_traces import WellTraces, unknown_path

WINDOWS = {
    "Boxcar at Backus number 1/3": Upscaling(frequency_hz=30),
    "Gaussian at Backus number 1/3": Upscaling(frequency_hz=30, window="gaussian"),
    **{f"Boxcar of {length} m": Upscaling(length_m=length) for length in (30, 10, 5)},
}
ANGLES_SHOWN = (0, 25, 40)
EXAMPLE = Path(__file__).parents[1] / "data/tied"
LINES, BIN_M = 900, 12.5  # 810,000 traces of 2,640 bytes
# Each real trace, the times (s) in which it is live, and the start of the names of the logs that it is related to.
TRACES = {
    "au_torosa1_seismic.sgy": (0.8, 2.99, "au_"),
    "no_volve_19A_seismic.sgy": (0.3, 2.8, "no_volve"),
    "no_volve_19A_gather.sgy": (1.55, 2.79, "no_volve"),
}
LEFT_OUT = ["us_kgs_1050383876", "mx_abedul1_sonic_run2", "nl_capelle1", "no_force_31_2-9", "no_force_34_7-13"]
WINDOWS_S, TRIALS = (0.15, 1.0), 1000


def added_time(logs: list[Path], scratch: Path) -> Iterator[Figure]:
    paths = copies(logs, 16, scratch / "logs")
    copies(logs, 1, scratch / "first")
    run(scratch / "first", "--synthetics")  # the loops are compiled once after an install
    without, with_them = (
        min(run(scratch / "logs", *flags).seconds for _ in range(2)) for flags in ([], ["--synthetics"])
    )
    logging.disable(logging.WARNING)
    theirs = seconds(lambda: [len(lasio.read(path, ignore_header_errors=True).curves) for path in paths], repeats=2)
    measured = f"{with_them:.1f} s less {without:.1f} s, against {theirs:.1f} s"
    yield Figure("Time that `--synthetics` adds for 16 logs, over lasio's", measured, (with_them - without) / theirs, 2)


def cost_of_windows(logs: list[Path]) -> Iterator[str]:
    """Tabulate the median misfits over the logs that have shear, and how many are within 0.1 at every angle."""
    settings, misfits, blocks_found = Synthetic(), defaultdict(list), []
    for log in map(read_log, logs):
        if (log.flags[1] == Flag.MEASURED).any():
            modelling = Modelling(log, 1 + two_way_times(log.layers()), settings, ricker(30))
            blocks = modelling.blocks(0.002)
            gathers = {name: modelling.average(window).gather for name, window in WINDOWS.items()}
            gathers["Convolution on the 5 m boxcar"] = modelling.convolution(5)
            gathers |= {"Convolution of every sample": modelling.convolution(), "Blocks": modelling.response(blocks)}
            for name, gather in gathers.items():
                misfits[name].append(modelling.misfits(gather))
            higher = Modelling(log, modelling.edges, settings, ricker(40))
            misfits["Blocks for 30 Hz, at 40 Hz"].append(higher.misfits(higher.response(blocks)))
            misfits["Blocks, in their worst 60 ms"].append(worst_window(modelling, gathers["Blocks"], 0.06))
            halfway, periods = largest(modelling.halfway_misfits(blocks)), 30 * np.ptp(modelling.edges) / 2
            blocks_found.append([len(blocks), len(blocks) / periods, halfway, 1000 * modelling.time_error(blocks)])
    yield f"| Model | {' | '.join(f'{angle}°' for angle in ANGLES_SHOWN)} | Logs within 0.1 |"
    yield "|---" * (len(ANGLES_SHOWN) + 2) + "|"
    for name, rows in misfits.items():
        medians = np.nanmedian(rows, axis=0)[list(map(settings.angles_deg.index, ANGLES_SHOWN))]
        holding = (np.nanmax(rows, axis=1) <= settings.tolerance).sum()
        yield f"| {name} | {' | '.join(f'{value:.2f}' for value in medians)} | {holding} of {len(rows)} |"
    for name, values in zip(
        ("layers", "layers to a period", "halfway misfit", "time error in ms"), np.transpose(blocks_found), strict=True
    ):
        yield f"Blocks, {name}: median {np.median(values):.3g}, largest {values.max():.3g}"


def worst_window(modelling: Modelling, gather: np.ndarray, length: float) -> np.ndarray:
    """Compute the largest RMS error in any window of this length (s), over the RMS of the whole trace."""
    errors = sliding_window_view((gather - modelling.gather) ** 2, round(length / modelling.settings.interval_s), 1)
    power = np.where(modelling.live.any(axis=1), (modelling.gather**2).mean(axis=1), np.nan)
    return np.sqrt(errors.mean(axis=2).max(axis=1) / power)


def cube_memory(_: list[Path], scratch: Path) -> Iterator[Figure]:
    folder = shutil.copytree(EXAMPLE, scratch / "cube")
    try:
        write_cube(folder / "cube.sgy")
        middle = BIN_M * LINES / 2
        sheet = (folder / "wells.csv").read_text().replace("seismic.sgy", f"cube.sgy,{middle},{middle}")
        (folder / "wells.csv").write_text(sheet.replace(",seismic\n", ",seismic,wellhead_x,wellhead_y\n"))
        run(EXAMPLE, "--synthetics")  # the loops are compiled once after an install
        cost = run(folder, "--synthetics", "--out", str(folder / "results"), well_sheet=str(folder / "wells.csv"))
        (tie,) = pq.read_table(folder / "results/seismic_ties.parquet").to_pylist()
        if tie["status"] != "ok":
            raise RuntimeError(tie["message"])
        measured = f"{(folder / 'cube.sgy').stat().st_size / 1e9:.1f} GB, correlation {tie['correlation']:.2f}"
        yield Figure("A tie from a cube: the largest process", measured, cost.memory_mb, 500, " MB")
    finally:
        shutil.rmtree(folder)


def write_cube(path: Path) -> None:
    """Write the example's trace at every place of a square survey, as IEEE floats."""
    example = Seismic(EXAMPLE / "seismic.sgy").file
    header = bytearray((EXAMPLE / "seismic.sgy").read_bytes()[:3600])
    header[3225] = 5
    line = np.zeros((LINES, 60 + example.samples), ">i4")
    line[:, 60:] = example.trace(0).astype(">f4").view(">i4")
    line[:, 17], line[:, 45], line[:, 48] = -10 % 65536, 10 * BIN_M * np.arange(LINES), np.arange(LINES) + 1
    with path.open("wb") as file:
        file.write(header)
        for inline in range(LINES):
            line[:, 46], line[:, 47] = 10 * BIN_M * inline, inline + 1
            file.write(line.tobytes())


def unrelated_ties(logs: dict[str, Log], field: Path, seed: int, tied: bool) -> Iterator[SeismicTie]:
    """Tie random pieces of logs to the real traces of other fields, at random times if they are `tied`."""
    trials, random, files = TRIALS, np.random.default_rng(seed), {name: Seismic(field / name) for name in TRACES}
    while trials:
        name, file = random.choice(list(logs)), random.choice(list(TRACES))
        (first, last, related), log = TRACES[file], logs[name]
        times, length = two_way_times(log.layers()), math.exp(random.uniform(*np.log(WINDOWS_S)))
        if name.startswith(related) or length > times[-1]:
            continue
        top, base = np.searchsorted(times, random.uniform(0, times[-1] - length) + np.array([0, length]))
        curves = {key: values[..., top:base] for key, values in vars(log).items() if values is not None}
        piece = replace(log, **curves)
        start = random.uniform(first, last - length) if tied else 0.0
        sonic = Sonic(piece, start + two_way_times(piece.layers()), tied)
        traces = WellTraces(files[file], Source(name=name, path=""), unknown_path())
        with suppress(InputError):  # too short for the trace's wavelet
            yield seismic_tie(sonic, traces, Synthetic(angles_deg=[0]), None)
            trials -= 1


def false_ties(wells: Path, field: Path) -> Iterator[str]:
    """Count the unrelated ties that pass. The logs of `wells` set the level of chance, and the others did not."""
    setting = [path for path in sorted(wells.glob("*.las")) if "calibrated" not in path.name]
    others = [field / f"{name}.las" for name in LEFT_OUT]
    sets = [("that set the level", setting, True), ("left out", others, True), ("left out, untied", others, False)]
    for seed, (label, paths, tied) in enumerate(sets):
        ties = list(unrelated_ties({path.stem: read_log(path) for path in paths}, field, seed, tied))
        passed = sum(tie.match.beats_chance for tie in ties)
        advised = sum(not tie.match.beats_chance and not math.isnan(tie.match.rival) for tie in ties)
        yield f"Logs {label}: {passed} of {len(ties)} pass, and for {advised} another shift is advised."


if __name__ == "__main__":
    print(*cost_of_windows(sorted(Path(sys.argv[1]).glob("*.las"))), sep="\n")
    print(*false_ties(*map(Path, sys.argv[1:3])), sep="\n")
