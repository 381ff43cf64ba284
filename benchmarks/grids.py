"""Traveltime grids: how well they locate synthetic events in real logs, and what they cost.

Usage: python -m benchmarks.grids FOLDER OF REAL LOGS [--only location|speed] [--release CHECKOUT]
"""

import argparse
import os
import subprocess
import sys
from collections.abc import Iterator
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
NOISE_S, NOISY_REPEATS = 0.5e-3, 3
HEIGHT_M, LONG_LOG_M = 700, 500


class Trial:
    """Six stations and sixteen events in the deepest 700 m of a log."""

    def __init__(self, layers: sw.Layers) -> None:
        self.layers, base = layers, layers.edges[-1]
        top = max(base - HEIGHT_M, layers.edges[0])
        self.stations = top + (base - top) * np.linspace(0.15, 0.5, 6)
        depths, offsets = np.meshgrid(top + (base - top) * np.linspace(0.56, 0.77, 4), np.linspace(150, 460, 4))
        self.events = np.column_stack([depths.ravel(), offsets.ravel()])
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

    def misses(self, times: list[np.ndarray], picks: np.ndarray) -> list[float]:
        """Locate each event from its picks, and return its distance (m) from the truth."""
        table = np.stack(times, axis=-1)
        return [
            np.hypot(*(locate(self.axes, table, own) - event)) for own, event in zip(picks, self.events, strict=True)
        ]


def locate(axes: tuple[np.ndarray, np.ndarray], table: np.ndarray, picks: np.ndarray) -> np.ndarray:
    """Find the depth and offset that fit the picks best by least squares, with a free origin time."""
    table, picks = table[..., np.isfinite(picks)], picks[np.isfinite(picks)]
    between, misfit = RegularGridInterpolator(axes, table), np.var(picks - table, axis=-1)

    def residuals(place: np.ndarray) -> np.ndarray:
        late = picks - between(place)[0]
        return 1e3 * (late - late.mean())

    best = np.unravel_index(np.argsort(misfit, axis=None)[:3], misfit.shape)
    starts = np.column_stack([axis[index] for axis, index in zip(axes, best, strict=True)])
    bounds = np.transpose([axis[[0, -1]] for axis in axes])
    return min((least_squares(residuals, start, bounds=bounds) for start in starts), key=lambda fit: fit.cost).x


def location(logs: dict[str, sw.Layers]) -> Iterator[Figure]:
    """Print the misses in each log, in all, and in those that hold most of the trial's 700 m. Yield the goals."""
    misses: dict[tuple[str, float], dict[str, list[float]]] = {}
    random = np.random.default_rng(0)
    for name, layers in logs.items():
        trial = Trial(layers)
        grids, picks = trial.grids(), [trial.picks(frequency) for frequency in PICKED_HZ]
        errors = random.normal(0, NOISE_S, (len(picks), NOISY_REPEATS, *picks[0].shape))
        noisy = [own + error for own, several in zip(picks, errors, strict=True) for error in several]
        waves, rays = [grid.time for grid in grids], [grid.ray_time for grid in grids]
        # Picks that are read from the grids themselves show what the noise alone costs.
        perfect = RegularGridInterpolator(trial.axes, np.stack(waves, axis=-1))(trial.events)
        cases = [("waveform", waves, 0.0, picks), ("ray", rays, 0.0, picks)]
        cases += [("waveform", waves, NOISE_S, noisy), ("ray", rays, NOISE_S, noisy)]
        cases += [("perfect", waves, NOISE_S, list(perfect + np.concatenate(errors)))]
        for method, times, noise, sets in cases:
            found = [miss for own in sets for miss in trial.misses(times, own)]
            misses.setdefault((method, noise), {})[name] = found
            figures = ", ".join(f"{value:.1f}" for value in np.percentile(found, [50, 90, 100]))
            print(f"{name}, {method}, noise {1e3 * noise:g} ms: {figures} m", file=sys.stderr)
        shares = np.mean([[grid.filled.mean(), grid.distorted.mean()] for grid in grids], axis=0)
        print(f"{name}: {shares[0]:.1%} of nodes filled, {shares[1]:.1%} distorted", file=sys.stderr)
    long_logs = [name for name, layers in logs.items() if layers.thickness.sum() > LONG_LOG_M]
    print("| Logs | Grids | Noise (ms) | Median miss (m) | Nine in ten | Worst |\n|---|---|---|---|---|---|")
    for names in (list(logs), long_logs):
        for (method, noise), of_log in misses.items():
            median, ninth, worst = np.percentile(np.concatenate([of_log[name] for name in names]), [50, 90, 100])
            print(f"| {len(names)} | {method} | {1e3 * noise:g} | {median:.1f} | {ninth:.1f} | {worst:.0f} |")
            if (method, noise) == ("waveform", 0):
                yield Figure(
                    f"Events in {len(names)} logs, no noise: median miss", f"{median:.2f} m", median, 1.5, " m"
                )
                yield Figure("The same: nine in ten within", f"{ninth:.2f} m", ninth, 6, " m")
    print()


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
