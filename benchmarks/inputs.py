"""The logs that the benchmarks run on."""

import shutil
from pathlib import Path

import numpy as np

from data.generate import CEMENTED, SAND, SHALE, rock_column, write
from slantwise.config import Logs
from slantwise.formats.sources import Source
from slantwise.logs.log import Log
from slantwise.logs.well import Well


def sample_logs(folder: Path | None, scratch: Path) -> list[Path]:
    """The first is the one for single-log figures: ca_alma3 among real logs, and its like among generated ones."""
    if folder:
        return sorted(folder.resolve().glob("*.las"), key=lambda path: (path.stem != "ca_alma3", path.name))
    return [generate(scratch / f"generated{seed}.las", 7843 * (1 + seed), seed, other_curves=18) for seed in range(2)]


def generate(path: Path, samples: int, seed: int = 0, other_curves: int = 0) -> Path:
    depth, vp, vs, rho = rock_column(seed, 2000, samples, [SHALE, SHALE, SAND, CEMENTED])
    curves = {"DEPT": ("m", depth), "DT": ("us/m", 1e6 / vp), "DTS": ("us/m", 1e6 / vs), "RHOB": ("kg/m3", rho)}
    noise = np.random.default_rng(seed).uniform(0, 200, (other_curves, samples))
    write(path, "For benchmarks.", curves | {f"X{index}": ("", values) for index, values in enumerate(noise)})
    return path


def copies(logs: list[Path], count: int, folder: Path) -> list[Path]:
    folder.mkdir()
    return [shutil.copyfile(logs[index % len(logs)], folder / f"{index:05d}.las") for index in range(count)]


def read_log(path: Path) -> Log:
    return Well(Source(name=path.stem, path=str(path))).read(Logs())
