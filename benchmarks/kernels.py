"""The physics on one core."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import laytracer
import numpy as np
import pandas as pd

import slantwise as sw
from benchmarks.figures import Figure, seconds, tenfold
from benchmarks.inputs import generate, read_log
from slantwise.models.beds import find_beds


def rays(logs: list[Path], _: Path) -> Iterator[Figure]:
    layers = read_log(logs[0]).layers()
    height = layers.thickness.sum()
    offsets = np.linspace(0, 2 * height, 1000)
    model = pd.DataFrame({"Depth": layers.top - layers.top[0], "Vp": layers.vp, "Vs": layers.vs})
    receivers = np.column_stack([offsets, np.zeros(1000), np.full(1000, height)])
    results = []
    theirs = seconds(
        lambda: results.append(laytracer.trace_rays(np.zeros((1, 3)), receivers, model, n_jobs=1, verbose=False))
    )
    ours = seconds(lambda: sw.trace(layers, offsets), 10)
    what = f"`trace`, 1,000 offsets through {logs[0].stem}: speed over LayTracer's"
    yield Figure(what, f"{1e3 * ours:.1f} ms against {theirs:.1f} s", theirs / ours, 500, at_least=True)
    difference = abs(sw.trace(layers, offsets).time - results[0].travel_times).max()
    yield Figure("The same: largest difference in time", "", 1e6 * difference, 1, " µs")


def growth(_: list[Path], scratch: Path) -> Iterator[Figure]:
    short, long = (read_log(generate(scratch / "log.las", samples)).layers() for samples in (15_000, 150_000))

    def slant_times(layers: sw.Layers, count: int = 1000) -> None:
        height = layers.thickness.sum()
        offsets = np.linspace(0, 2 * height, count)
        sw.arrival(sw.trace(layers, offsets).medium(), offsets, height)

    kernels: dict[str, Callable[[sw.Layers], object]] = {
        "Rays and slant media": slant_times,
        "Boxcar average": partial(sw.upscale, length=30),
        "Gaussian average": partial(sw.upscale, length=30, window="gaussian"),
        "Changepoint blocking": partial(find_beds, least_thickness=5, contrast=0.05),
    }
    for name, kernel in kernels.items():
        yield tenfold(
            f"{name}, 150,000 samples over 15,000", *(seconds(partial(kernel, log), 9) for log in (short, long))
        )
    times = (seconds(partial(slant_times, short, count), 9) for count in (1000, 10_000))
    yield tenfold("Rays and slant media, 10,000 offsets over 1,000", *times)
