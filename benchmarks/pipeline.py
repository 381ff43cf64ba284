"""The whole workflow, started as users start it, on two cores."""

import logging
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

import lasio
import yaml

from benchmarks.figures import Figure, seconds, tenfold
from benchmarks.inputs import copies, generate

# A child's peak memory starts from its parent's, so a small process stands between.
_MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (1024 ** 2 if sys.platform == "darwin" else 1024))
"""


class Cost(NamedTuple):
    """`memory_mb` is the peak of the largest process."""

    seconds: float
    memory_mb: float


def run(wells: Path, *options: str, **config: object) -> Cost:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "config.yaml").write_text(yaml.safe_dump(config | {"wells": str(wells)}))
        command = [sys.executable, "-c", _MEASURE, sys.executable, "-m", "slantwise", "run", "--config", "config.yaml"]
        os.sync()  # or the run's own flushes would wait for the copying of its inputs
        with (folder / "output").open("w") as output:
            command += ["--cores", "2", *options]
            taken = seconds(lambda: subprocess.run(command, cwd=folder, stdout=output, stderr=output, check=True))
        return Cost(taken, float((folder / "output").read_text().split()[-1]))


def start_up(logs: list[Path], scratch: Path) -> Iterator[Figure]:
    """Time a run on the log of median size, and a Snakemake run with one trivial rule, turn about."""
    log = sorted(logs, key=lambda path: path.stat().st_size)[len(logs) // 2]
    (scratch / "Snakefile").write_text('rule one:\n    output: "done"\n    shell: "touch {output}"\n')
    snakemake = [sys.executable, "-m", "snakemake", "--cores", "2", "--forceall"]
    ours, theirs = [], []
    for _ in range(5):
        ours.append(run(log).seconds)
        theirs.append(seconds(lambda: subprocess.run(snakemake, cwd=scratch, capture_output=True, check=True)))
    one, bare = median(ours), median(theirs)
    yield Figure(
        "Default run, one log: time over a one-rule workflow's", f"{one:.1f} s against {bare:.1f} s", one / bare, 3
    )


def throughput(logs: list[Path], scratch: Path) -> Iterator[Figure]:
    paths = copies(logs, 208, scratch / "some")
    copies(logs, 1, scratch / "first")
    run(scratch / "first", "--frequency", "30")  # the waveform's loops are compiled once after an install
    plain, with_waveform = run(scratch / "some"), run(scratch / "some", "--frequency", "30")
    logging.disable(logging.WARNING)
    theirs = seconds(lambda: [len(lasio.read(path, ignore_header_errors=True).curves) for path in paths])
    for what, cost, goal in (("Default run", plain, 0.75), ("With `--frequency 30`", with_waveform, 2)):
        measured = f"{cost.seconds:.1f} s against {theirs:.1f} s"
        yield Figure(
            f"{what}, 208 copies of the logs: time over a `lasio.read` loop's", measured, cost.seconds / theirs, goal
        )


def scaling(logs: list[Path], scratch: Path) -> Iterator[Figure]:
    copies(logs, 320, scratch / "many")
    copies(logs, 32, scratch / "few")
    few, many = run(scratch / "few"), run(scratch / "many")
    yield tenfold("Default run, 320 logs over 32", few.seconds, many.seconds)
    measured = f"{many.memory_mb:.0f} MB against {few.memory_mb:.0f} MB"
    yield Figure("The same: memory of the largest process", measured, many.memory_mb / few.memory_mb, 2)


def sizes(_: list[Path], scratch: Path) -> Iterator[Figure]:
    short, long = (generate(scratch / f"{samples}.las", samples) for samples in (15_000, 150_000))

    def with_offsets(log: Path, count: int) -> Cost:
        spread = {"offset_ratios": {"stop": 2 - 2 / count, "step": 2 / count}}
        return run(log, studies={"samples": spread, "blocked": spread | {"blocking": "thickness"}})

    largest = with_offsets(long, 10_000)
    yield tenfold("Run, 150,000 samples over 15,000", with_offsets(short, 10_000).seconds, largest.seconds)
    yield tenfold("Run, 10,000 offsets over 1,000", with_offsets(long, 1000).seconds, largest.seconds)
    yield Figure("Largest job, 150,000 samples with 10,000 offsets", "", largest.memory_mb, 1000, " MB")


def planning(_: list[Path], scratch: Path) -> Iterator[Figure]:
    copies([generate(scratch / "tiny.las", 10)], 10_000, scratch / "wells")
    yield Figure("Dry run, 10,000 wells", "", run(scratch / "wells", "--", "--dry-run").seconds, 20, " s")
