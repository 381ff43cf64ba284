"""What synthetics add to a run's time, and what the usual averages cost in amplitude.

Usage: python -m benchmarks.synthetics FOLDER OF REAL LOGS, which prints the figures of docs/synthetics.md.
"""

import logging
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import lasio
import numpy as np

from benchmarks.figures import Figure, seconds
from benchmarks.inputs import copies, read_log
from benchmarks.pipeline import run
from slantwise.config import Synthetic, Upscaling
from slantwise.logs.log import Flag
from slantwise.physics.reflectivity.angle_gathers import two_way_times
from slantwise.physics.reflectivity.wavelets import ricker
from slantwise.synthetics.modelling import Modelling, largest

WINDOWS = {
    "Boxcar at Backus number 1/3": Upscaling(frequency_hz=30),
    "Gaussian at Backus number 1/3": Upscaling(frequency_hz=30, window="gaussian"),
    **{f"Boxcar of {length} m": Upscaling(length_m=length) for length in (30, 10, 5)},
}
ANGLES_SHOWN = (0, 25, 40)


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
            gathers |= {"Convolution of every sample": modelling.convolution(), "Blocks": modelling.response(blocks)}
            for name, gather in gathers.items():
                misfits[name].append(modelling.misfits(gather))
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


if __name__ == "__main__":
    print(*cost_of_windows(sorted(Path(sys.argv[1]).glob("*.las"))), sep="\n")
