"""Waveform gathers on one core, in CPU time: against `lasio.read` and pygrt-kit."""

import logging
import os
import sys
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import lasio
import numpy as np
from scipy.interpolate import CubicSpline

import slantwise as sw
from benchmarks import grt
from benchmarks.figures import Figure, seconds
from benchmarks.inputs import read_log
from slantwise.models.coverage_grid import coverage_grid
from slantwise.physics.averaging.backus import group_means
from slantwise.physics.picking import pick_first, pick_peak
from slantwise.physics.waveform import Trace, seismograms

FREQUENCY_HZ = 30
RATIOS = np.linspace(0, 2, 21)
_OFFSET_STEP_M = 0.2  # for a derivative in offset
cpu_seconds = partial(seconds, clock=time.process_time)


def speed(logs: list[Path], scratch: Path) -> Iterator[Figure]:
    logging.getLogger("lasio").setLevel(logging.ERROR)
    _gather(read_log(logs[0]).layers()[:50])  # compiles
    times, moved = [], {}
    for path in logs:
        layers = read_log(path).layers()
        reading = partial(lasio.read, path, ignore_header_errors=True)
        times.append([cpu_seconds(work) for work in (partial(_whole_log, layers), partial(_gather, layers), reading)])
        (quick, clear), (exact, _) = (
            _picks(layers, _gather(layers, **how)) for how in ({}, {"blocks_per_wavelength": None})
        )
        moved[path.stem] = 1e3 * abs(quick - exact)[clear].max(initial=0)
    whole, base, reading = np.sum(times, axis=0)
    what = f"P waveforms at every depth of `coverage`, all {len(logs)} logs: time over `lasio.read`'s"
    measured = f"{whole:.2f} s against {reading:.2f} s; {base:.2f} s for the base alone"
    yield Figure(what, measured, whole / reading, 2.3)
    worst = max(moved, key=moved.get)
    yield Figure("Clear P picks: largest difference from unaveraged ones", worst, moved[worst], 0.05, " ms")


def peer(logs: list[Path], scratch: Path) -> Iterator[Figure]:
    if not grt.program():
        print("pygrt-kit is left out: install requirements-benchmark.txt for it.", file=sys.stderr)
        return
    samples = read_log(logs[0]).layers()
    layers, traces = _isotropic_blocks(samples, 100), []
    theirs = seconds(
        lambda: traces.extend(grt.gather(layers, _offsets(layers), FREQUENCY_HZ, scratch)),
        clock=lambda: sum(os.times()[:4]),
    )
    (our_picks, clear), (their_picks, _) = _picks(layers, _gather(layers)), _picks(layers, traces)
    ours = cpu_seconds(partial(_gather, layers), 3)
    what = f"P waveforms, {logs[0].stem} as 100 layers: speed over pygrt-kit's"
    yield Figure(what, f"{ours:.2f} s against {theirs:.2f} s", theirs / ours, 2, at_least=True)
    differences = 1e3 * abs(our_picks - their_picks)[clear]
    yield Figure("The same: largest difference in picks", "", differences.max(), 0.02, " ms")

    upper = _isotropic_blocks(samples[: len(samples) * 2 // 5], 40)
    what = "Its upper 40 layers, SV traces: largest difference from pygrt-kit's"
    yield Figure(what, "of the peak", 100 * _sv_difference(upper, scratch), 1, "%")
    mirrored, weak = 1e3 * _reflection_differences(upper, scratch)
    what = "Their PP reflection: largest difference from pygrt-kit's picks through the mirrored layers"
    yield Figure(what, "", mirrored.max(), 0.02, " ms")
    what = "The same, from its picks of a real weak reflector, to offset ratio 1"
    yield Figure(what, f"{weak[-1]:.1f} ms at ratio 2", weak[RATIOS[2::2] <= 1].max(), 2, " ms")


def _sv_difference(layers: sw.Layers, scratch: Path) -> float:
    """Compare the traces' derivatives in offset, which are what pygrt-kit can give."""
    source, offsets, differences = layers.thickness[0] / 2, _offsets(layers)[2::2], []
    both = np.add.outer(offsets, [-_OFFSET_STEP_M / 2, _OFFSET_STEP_M / 2]).ravel()
    traces = seismograms(layers, source, layers.base[-1], both, FREQUENCY_HZ, "SV")
    slopes = grt.sv_slopes(layers, source, offsets, FREQUENCY_HZ, scratch)
    for near, far, slope in zip(traces[::2], traces[1::2], slopes, strict=True):
        before, after, theirs = (CubicSpline(t.times, t.amplitude)(near.times[2:-2]) for t in (near, far, slope))
        differences.append(abs((after - before) / _OFFSET_STEP_M - theirs).max() / abs(theirs).max())
    return max(differences)


def _reflection_differences(layers: sw.Layers, scratch: Path) -> np.ndarray:
    offsets = 2 * _offsets(layers)[2::2]
    columns = (np.append(values, values[::-1]) for values in (layers.thickness, layers.vp, layers.vs, layers.rho))
    gathers = (
        seismograms(layers, 0, 0, offsets, FREQUENCY_HZ, reflector_depth=layers.base[-1]),
        grt.gather(sw.Layers.isotropic(*columns), offsets, FREQUENCY_HZ, scratch),
        grt.reflection(layers, offsets, FREQUENCY_HZ, scratch),
    )
    times = np.array([[pick_first(t.times, t.amplitude, FREQUENCY_HZ, np.inf).time for t in one] for one in gathers])
    return abs(times[1:] - times[0])


def _isotropic_blocks(samples: sw.Layers, count: int) -> sw.Layers:
    firsts = np.linspace(0, len(samples), count, endpoint=False).astype(int)
    p, s, rho = group_means(samples, np.array([1 / samples.vp, 1 / samples.vs, samples.rho]), firsts)
    return sw.Layers.isotropic(np.add.reduceat(samples.thickness, firsts), 1 / p, 1 / s, rho)


def _offsets(layers: sw.Layers) -> np.ndarray:
    return layers.thickness.sum() * RATIOS


def _gather(layers: sw.Layers, **options: None) -> list[Trace]:
    return seismograms(layers, *layers.edges[[0, -1]], _offsets(layers), FREQUENCY_HZ, **options)


def _whole_log(layers: sw.Layers) -> list[Trace]:
    grid = coverage_grid(layers)
    depths, offsets = grid.pairs["receiver_depth_m"], grid.pairs["offset_m"]
    return seismograms(layers, grid.source, depths, offsets, FREQUENCY_HZ, ends="averaged")


def _picks(layers: sw.Layers, traces: list[Trace]) -> tuple[np.ndarray, np.ndarray]:
    """Return the times of the largest peaks, and which of them are clear."""
    distances = np.hypot(_offsets(layers), layers.thickness.sum())
    picks = [pick_peak(t.times, t.amplitude, FREQUENCY_HZ, far) for t, far in zip(traces, distances, strict=True)]
    return np.array([pick.time for pick in picks]), np.array([not pick.doubt for pick in picks])
