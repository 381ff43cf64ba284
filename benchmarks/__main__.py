"""Usage: python -m benchmarks [FOLDER OF REAL LOGS] [--only PART]. Without a folder, logs are generated."""

import argparse
import os
import platform
import sys
import tempfile
from pathlib import Path


def main() -> int:
    # The kernels are compared on one core, which must be said before NumPy starts.
    os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")
    from benchmarks import kernels, pipeline, side_files, synthetics, waveforms
    from benchmarks.inputs import sample_logs

    parts = {"rays": kernels.rays, "waveform": waveforms.speed, "pygrt": waveforms.peer, "growth": kernels.growth}
    parts |= {"throughput": pipeline.throughput, "scaling": pipeline.scaling, "sizes": pipeline.sizes}
    parts |= {"planning": pipeline.planning, "start-up": pipeline.start_up}
    parts |= {"synthetics": synthetics.added_time, "cube": synthetics.cube_memory, "shared": side_files.shared_files}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wells", nargs="?", type=Path)
    parser.add_argument("--only", choices=parts, action="append")
    options = parser.parse_args()
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, ", end="")
    print("real logs" if options.wells else "generated logs")
    print("\n| What | Measured | Figure | Goal | Met |\n|---|---|---|---|---|")
    missed = 0
    for name in options.only or parts:
        with tempfile.TemporaryDirectory() as scratch:
            for figure in parts[name](sample_logs(options.wells, Path(scratch)), Path(scratch)):
                print(figure.row(), flush=True)
                missed += not figure.met
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
