"""Tells the terminal how many of a run's jobs are done."""

import re
import sys
import threading
import time
from typing import Self

_STEPS_DONE = re.compile(r"(\d+) of (\d+) steps")
_CHECKS_BETWEEN_REPEATS = 6


class Progress:
    """Prints how many jobs are done, from Snakemake's output. During a long job it repeats the line."""

    def __init__(self, wells: int, quiet: bool = False, interval_s: float = 5.0) -> None:
        self._wells, self._quiet, self._interval = wells, quiet, interval_s
        self._state = "no job done yet"
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._tell, daemon=True)

    def __enter__(self) -> Self:
        wells = "1 well" if self._wells == 1 else f"{self._wells:,} wells"
        print(f"Running {wells} ...", file=sys.stderr, flush=True)
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._thread.join()

    def read(self, line: str) -> None:
        if steps := _STEPS_DONE.match(line):
            self._state = f"{steps[1]} of {steps[2]} jobs done"

    def _tell(self) -> None:
        began, told, silent = time.monotonic(), self._state, 0
        while not (self._quiet or self._ended.wait(self._interval)):
            silent += 1
            if self._state != told or silent >= _CHECKS_BETWEEN_REPEATS:
                told, silent = self._state, 0
                print(f"  {told}, {time.monotonic() - began:.0f} s", file=sys.stderr, flush=True)
