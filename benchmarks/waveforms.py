"""Waveform gathers on one core, in CPU time: against the first release, `lasio.read` and pygrt-kit."""

import io
import logging
import os
import subprocess
import sys
import tarfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import lasio
import numpy as np

import slantwise as sw
from benchmarks import grt
from benchmarks.figures import Figure, seconds
from benchmarks.inputs import read_log
from slantwise.logs.log import Flag
from slantwise.physics.averaging.backus import group_means
from slantwise.physics.full_waveform.picking import pick_peak
from slantwise.physics.full_waveform.seismograms import Trace, seismograms

RELEASE = "cea7129"
FREQUENCY_HZ = 30
RATIOS = np.linspace(0, 2, 21)
_SLOW_AT_RELEASE = ("nl_F02-1", "nl_L07-01", "no_volve_15_9-19SR", "us_louisiana_longhorn", "ca_alma3")
_AT_RELEASE = """
import sys, time, numpy as np, slantwise as sw
from slantwise.physics.full_waveform.seismograms import seismograms
saved, wave, frequency = np.load(sys.argv[1]), sys.argv[2], float(sys.argv[3])
layers = sw.Layers(*saved["layers"])
seismograms(sw.Layers.isotropic(100, 3000, 1500, 2300), 0, 100, 0, frequency, wave)  # loads the code
began = time.process_time()
seismograms(layers, *layers.edges[[0, -1]], saved["offsets"], frequency, wave)
print(time.process_time() - began)
"""
cpu_seconds = partial(seconds, clock=time.process_time)


def speed(logs: list[Path], scratch: Path) -> Iterator[Figure]:
    logging.getLogger("lasio").setLevel(logging.ERROR)
    released, times, over_lasio, moved = _unpack_release(scratch), {"P": [], "SH": []}, {}, {}
    for path in logs:
        log = read_log(path)
        layers, has_shear = log.layers(), (log.flags[1] == Flag.MEASURED).any()
        for wave in ("P", "SH") if has_shear else ("P",):
            _gather(layers[:50], wave)  # compiles
            ours = cpu_seconds(partial(_gather, layers, wave), 3)
            times[wave].append((ours, _time_at_release(released, layers, wave) if released else np.nan))
        ours, theirs = times["P"][-1]
        if released:
            what = f"P waveforms, {path.stem}: speed over {RELEASE}'s"
            yield _faster(what, ours, theirs, 3 if path.stem in _SLOW_AT_RELEASE else 1)
        reading = cpu_seconds(partial(lasio.read, path, ignore_header_errors=True))
        over_lasio[path.stem] = ours / reading, f"{ours:.2f} s against {reading:.2f} s"
        (quick, clear), (exact, _) = (
            _picks(layers, _gather(layers, **how)) for how in ({}, {"blocks_per_wavelength": None})
        )
        moved[path.stem] = 1e3 * abs(quick - exact)[clear].max(initial=0)
    for wave, pairs in times.items():
        if released and pairs:
            what = f"{wave} waveforms, all {len(pairs)} logs{' with shear' * (wave == 'SH')}: speed over {RELEASE}'s"
            yield _faster(what, *np.sum(pairs, axis=0), 3)
    worst = max(over_lasio, key=over_lasio.get)
    ratio, measured = over_lasio[worst]
    yield Figure(f"P waveforms: time over `lasio.read`'s, at worst ({worst})", measured, ratio, 20)
    worst = max(moved, key=moved.get)
    yield Figure("Clear P picks: largest difference from unaveraged ones", worst, moved[worst], 0.05, " ms")


def peer(logs: list[Path], scratch: Path) -> Iterator[Figure]:
    if not grt.program():
        print("pygrt-kit is left out: install requirements-benchmark.txt for it.", file=sys.stderr)
        return
    samples = read_log(logs[0]).layers()
    firsts = np.linspace(0, len(samples), 100, endpoint=False).astype(int)
    p, s, rho = group_means(samples, np.array([1 / samples.vp, 1 / samples.vs, samples.rho]), firsts)
    layers = sw.Layers.isotropic(np.add.reduceat(samples.thickness, firsts), 1 / p, 1 / s, rho)  # grt has no VTI
    traces = []
    theirs = seconds(
        lambda: traces.extend(grt.gather(layers, _offsets(layers), FREQUENCY_HZ, scratch)),
        clock=lambda: sum(os.times()[:4]),
    )
    (our_picks, clear), (their_picks, _) = _picks(layers, _gather(layers)), _picks(layers, traces)
    ours = cpu_seconds(partial(_gather, layers), 3)
    yield _faster(f"P waveforms, {logs[0].stem} as 100 layers: speed over pygrt-kit's", ours, theirs, 2)
    yield Figure(
        "The same: largest difference in picks", "", 1e3 * abs(our_picks - their_picks)[clear].max(), 0.02, " ms"
    )


def _faster(what: str, ours: float, theirs: float, goal: float) -> Figure:
    return Figure(what, f"{ours:.2f} s against {theirs:.2f} s", theirs / ours, goal, at_least=True)


def _offsets(layers: sw.Layers) -> np.ndarray:
    return layers.thickness.sum() * RATIOS


def _gather(layers: sw.Layers, wave: str = "P", **options: None) -> list[Trace]:
    return seismograms(layers, *layers.edges[[0, -1]], _offsets(layers), FREQUENCY_HZ, wave, **options)


def _picks(layers: sw.Layers, traces: list[Trace]) -> tuple[np.ndarray, np.ndarray]:
    """The times, and which of them are clear."""
    distances = np.hypot(_offsets(layers), layers.thickness.sum())
    picks = [pick_peak(t.times, t.amplitude, FREQUENCY_HZ, far) for t, far in zip(traces, distances, strict=True)]
    return np.array([pick.time for pick in picks]), np.array([not pick.doubt for pick in picks])


def _unpack_release(scratch: Path) -> Path | None:
    try:
        command = ["git", "archive", RELEASE, "src"]
        archive = subprocess.run(command, cwd=Path(__file__).parents[1], check=True, capture_output=True).stdout
    except (OSError, subprocess.CalledProcessError):
        print(f"{RELEASE} is left out: it takes git, and a clone with that commit.", file=sys.stderr)
        return None
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        for member in filter(tarfile.TarInfo.isfile, files):
            (scratch / member.name).parent.mkdir(parents=True, exist_ok=True)
            (scratch / member.name).write_bytes(files.extractfile(member).read())
    # Its loops run three times as fast from Numba's cache as in the process that compiled them.
    _time_at_release(scratch / "src", sw.Layers.isotropic(100, 3000, 1500, 2300), "P")
    return scratch / "src"


def _time_at_release(source: Path, layers: sw.Layers, wave: str) -> float:
    np.savez(source / "gather", layers=[*layers.constants, layers.thickness, layers.top], offsets=_offsets(layers))
    command = [sys.executable, "-c", _AT_RELEASE, "gather.npz", wave, str(FREQUENCY_HZ)]
    return float(subprocess.check_output(command, cwd=source, env=os.environ | {"PYTHONPATH": str(source)}))
