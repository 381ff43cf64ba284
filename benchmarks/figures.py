"""Timing, and a result beside its goal."""

import time
from collections.abc import Callable
from typing import NamedTuple


class Figure(NamedTuple):
    what: str
    measured: str
    value: float
    goal: float
    unit: str = "×"
    at_least: bool = False

    @property
    def met(self) -> bool:
        return self.value >= self.goal if self.at_least else self.value <= self.goal

    def row(self) -> str:
        value = f"{self.value:,.0f}" if self.value >= 100 else f"{self.value:.{2 + (self.value >= 10)}g}"
        goal = f"{'≥' if self.at_least else '≤'} {self.goal:,g}{self.unit}"
        return f"| {self.what} | {self.measured} | {value}{self.unit} | {goal} | {'yes' if self.met else 'NO'} |"


def seconds(work: Callable[[], object], repeats: int = 1, clock: Callable[[], float] = time.perf_counter) -> float:
    """The least of a few runs, which is the least disturbed."""
    times = []
    for _ in range(repeats):
        began = clock()
        work()
        times.append(clock() - began)
    return min(times)


def tenfold(what: str, small: float, large: float) -> Figure:
    return Figure(what, f"{large:.3g} s against {small:.3g} s", large / small, 12)
