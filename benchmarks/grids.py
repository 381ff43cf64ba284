"""Traveltime grids: how well they locate synthetic events in real logs, and what they cost.

Usage: python -m benchmarks.grids FOLDER OF REAL LOGS [--only location|speed] [--release CHECKOUT]
"""

import argparse
import os
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from pathlib import Path

import numpy as np
from scipy.interpolate import RegularGridInterpolator
from scipy.optimize import least_squares

import slantwise as sw
from benchmarks.figures import Figure
from slantwise.physics.picking import pick_first
from slantwise.physics.waveform import seismograms

WAVES = ("P", "SH")
GRID_HZ, PICKED_HZ = 80, (60, 110)
NOISE_S = 0.5e-3
HEIGHT_M = 700
# One placement has only 320 locations, and its nine in ten moves by a metre when the array is lowered by 3 m.
SHIFTS_M = range(-12, 13, 3)
GOAL_CASE = "Waveform"
OUTLIER_MS = 0.5  # beyond which the robust fit gives a residual little weight


class Trial:
    """Six stations and sixteen events in the deepest 700 m of a log, all lowered by `shift` (m)."""

    def __init__(self, layers: sw.Layers, shift: float) -> None:
        self.layers, base = layers, layers.edges[-1]
        top = max(base - HEIGHT_M, layers.edges[0])
        self.stations = top + (base - top) * np.linspace(0.15, 0.5, 6) + shift
        depths, offsets = np.meshgrid(top + (base - top) * np.linspace(0.56, 0.77, 4), np.linspace(150, 460, 4))
        self.events = np.column_stack([depths.ravel() + shift, offsets.ravel()])
        self.axes = np.arange(top, base, 8.0), np.arange(0, 701, 10.0)

    def picks(self, frequency: float) -> np.ndarray:
        """Pick each event's first pulses in its own waveforms, as events × waves and stations. NaN is no pulse."""
        picks = []
        for wave in WAVES:
            for station in self.stations:
                traces = seismograms(self.layers, station, *self.events.T, frequency, wave, ends="averaged")
                distances = np.hypot(*(self.events - [station, 0]).T)
                found = zip(traces, distances, strict=True)
                picks.append([pick_first(one.times, one.amplitude, frequency, far, wave).time for one, far in found])
        return np.transpose(picks)

    def grids(self) -> list:
        return [sw.traveltime_grid(self.layers, z, *self.axes, wave, GRID_HZ) for wave in WAVES for z in self.stations]

    def misses(self, locate: Callable[[np.ndarray], np.ndarray], sets: Iterable[np.ndarray]) -> list[float]:
        """Locate each event from each set of picks, and return its distance (m) from the truth."""
        pairs = (pair for picks in sets for pair in zip(picks, self.events, strict=True))
        return [np.hypot(*(locate(own) - event)) for own, event in pairs]


class Locator:
    """Finds the depth and offset that fit an event's picks best, with a free origin time.

    It tries every metre of the grids, since a descent stops at the jumps between arrivals.
    """

    def __init__(self, axes: tuple[np.ndarray, np.ndarray], times: list[np.ndarray]) -> None:
        self.times_at = RegularGridInterpolator(axes, np.stack(times, axis=-1))
        self.bounds = np.transpose([axis[[0, -1]] for axis in axes])
        self.places = _lattice(*(np.arange(axis[0], axis[-1] + 1e-9) for axis in axes))
        self.moveouts = self.times_at(self.places)
        self.moveouts -= self.moveouts.mean(axis=1, keepdims=True)
        self.squares = (self.moveouts**2).sum(axis=1)

    def by_least_squares(self, picks: np.ndarray) -> np.ndarray:
        if np.isnan(picks).any():
            misfits = np.nanvar(picks - self.moveouts, axis=1)
        else:  # the same but for a constant and a factor, and far quicker
            misfits = self.squares - 2 * self.moveouts @ picks
        steps = np.linspace(-3, 3, 61)
        nearby = np.clip(self.places[misfits.argmin()] + _lattice(steps, steps), *self.bounds)
        return nearby[np.nanvar(picks - self.times_at(nearby), axis=1).argmin()]

    def robustly(self, picks: np.ndarray) -> np.ndarray:
        """Descend from the least-squares place, with a Cauchy loss."""

        def residuals(place: np.ndarray) -> np.ndarray:
            late = (picks - self.times_at(place)[0])[np.isfinite(picks)]
            return 1e3 * (late - np.median(late))

        start = self.by_least_squares(picks)
        return least_squares(residuals, start, bounds=self.bounds, loss="cauchy", f_scale=OUTLIER_MS).x


def _lattice(depths: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    return np.stack(np.meshgrid(depths, offsets, indexing="ij"), axis=-1).reshape(-1, 2)


def cases(trial: Trial, noise: np.random.Generator) -> Iterator[tuple[str, list[float]]]:
    """Yield the name of each way to locate one trial's events, and its misses."""
    grids, picks = trial.grids(), np.array([trial.picks(frequency) for frequency in PICKED_HZ])
    shares = np.mean([[grid.filled.mean(), grid.distorted.mean()] for grid in grids], axis=0)
    print(f"  {shares[0]:.1%} of nodes filled, {shares[1]:.1%} distorted", file=sys.stderr)
    errors = noise.normal(0, NOISE_S, picks.shape)
    waves = Locator(trial.axes, [grid.time for grid in grids])
    rays = Locator(trial.axes, [grid.ray_time for grid in grids])
    yield GOAL_CASE, trial.misses(waves.by_least_squares, picks)
    yield "Rays", trial.misses(rays.by_least_squares, picks)
    yield "Waveform, noise", trial.misses(waves.by_least_squares, picks + errors)
    yield "Rays, noise", trial.misses(rays.by_least_squares, picks + errors)
    yield "The noise alone", trial.misses(waves.by_least_squares, waves.times_at(trial.events) + errors)
    yield "Waveform, picked at its own frequency", trial.misses(waves.by_least_squares, [trial.picks(GRID_HZ)])
    yield "Waveform, robust fit", trial.misses(waves.robustly, picks)


def location(logs: dict[str, sw.Layers]) -> Iterator[Figure]:
    """Print the misses of each case, and those of the first in each log and at each placement. Yield the goals."""
    by_case, by_log, by_shift = (defaultdict(list) for _ in range(3))
    noise = np.random.default_rng(0)
    for (name, layers), shift in product(logs.items(), SHIFTS_M):
        print(f"{name}, lowered by {shift} m", file=sys.stderr)
        misses = dict(cases(Trial(layers, shift), noise))
        for case, found in misses.items():
            by_case[case] += found
        by_log[f"{name}, {layers.thickness.sum():.0f} m"] += misses[GOAL_CASE]
        by_shift[f"{shift} m"] += misses[GOAL_CASE]
    for title, rows in (("Case", by_case), ("Log", by_log), ("Lowered by", by_shift)):
        print(f"| {title} | Median miss (m) | Nine in ten | Worst |\n|---|---|---|---|")
        print(*(f"| {label} | {_cells(found)} |" for label, found in rows.items()), "", sep="\n")
    median, ninth = np.percentile(by_case[GOAL_CASE], [50, 90])
    yield Figure(f"Events in {len(logs)} logs, no noise: median miss", f"{median:.2f} m", median, 1.5, " m")
    yield Figure("The same: nine in ten within", f"{ninth:.2f} m", ninth, 6, " m")


def _cells(misses: list[float]) -> str:
    return "{:.2f} | {:.2f} | {:.0f}".format(*np.percentile(misses, [50, 90, 100]))


# Each is timed in a process of its own, so that it can be another checkout's code, and has its own peak of memory.
_TIMED = """
import resource, sys, time, numpy as np, slantwise as sw
from slantwise.physics.picking import pick_first
from slantwise.physics.waveform import seismograms

def every_node(layers, station, depths, offsets, wave):
    z, x = (axis.ravel() for axis in np.meshgrid(depths, offsets, indexing="ij"))
    traces = seismograms(layers, station, z, x, 80, wave, ends="averaged")
    return [pick_first(t.times, t.amplitude, 80, far, wave) for t, far in zip(traces, np.hypot(z - station, x))]

path, name, nodes = sys.argv[1], sys.argv[2], int(sys.argv[3])
layers, work = sw.read_log(path).layers, every_node if name == "every_node" else sw.traveltime_grid
station, steps = layers.edges[-1] - 487.5, 5.0 * np.arange(nodes)
depths = max(layers.edges[-1] - 5 * nodes, layers.edges[0]) + steps
work(layers, station, depths[:1], [0], "P")  # compiles
began = time.process_time()
for wave in ("P", "SH"):
    work(layers, station, depths, steps, wave)
print(time.process_time() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def _timed(log: Path, name: str, nodes: int, checkout: Path | None = None) -> tuple[float, ...]:
    """Return the CPU seconds and the peak memory (MB) of a P and an SH grid."""
    settings = os.environ | dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    if checkout:
        settings["PYTHONPATH"] = str(checkout / "src")
    command = [sys.executable, "-c", _TIMED, str(log), name, str(nodes)]
    return tuple(map(float, subprocess.run(command, env=settings, check=True, capture_output=True).stdout.split()))


def speed(log: Path, release: Path | None) -> Iterator[Figure]:
    runs = [(_timed(log, "grid", 140)[0], _timed(log, "every_node", 140, release)[0]) for _ in range(5)]
    ours, theirs = np.min(runs, axis=0)
    what = f"P and SH grids of 140 by 140 on {log.stem}: time over a trace and a pick at every node"
    # Today's own traces and picks share most of the grids' speed, so without the release the goal is only to beat them.
    yield Figure(what, f"{ours:.2f} s against {theirs:.2f} s", ours / theirs, 0.333 if release else 1)
    seconds, megabytes = _timed(log, "grid", 400)
    yield Figure("The same at 400 by 400: memory", f"{seconds:.0f} s", megabytes, 1000, " MB")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wells", type=Path)
    parser.add_argument("--only", choices=["location", "speed"])
    parser.add_argument("--release", type=Path, help="a checkout of 5de61fc, whose traces and picks are the peer")
    options, figures = parser.parse_args(), []
    if options.only != "speed":
        logs = {path.stem: sw.read_log(path) for path in sorted(options.wells.glob("*.las"))}
        figures += location({name: log.layers for name, log in logs.items() if log.well["vs_measured_share"] > 0.5})
    if options.only != "location":
        figures += speed(options.wells / "ca_alma3.las", options.release)
    print("| What | Measured | Figure | Goal | Met |\n|---|---|---|---|---|", *map(Figure.row, figures), sep="\n")
    return int(not all(figure.met for figure in figures))


if __name__ == "__main__":
    sys.exit(main())
