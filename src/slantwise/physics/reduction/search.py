"""The search for the fewest layers that keep a log's traveltimes, within one limit on their number."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwise.physics.averaging.smoothing import shores
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Wave
from slantwise.physics.reduction.boundaries import allowed_runs, balanced, divisions, likely_places, run_costs
from slantwise.physics.reduction.merging import Runs, on_edges_of
from slantwise.physics.reduction.targets import Misfit, Survey, Target
from slantwise.physics.reduction.trimming import refined, trimmed, trimmed_for_sv

GOAL_SHARE = 0.25  # of the tolerance; the rest is left for the rays' own departure from the wave
_MOST_STATIONS = 32  # of the survey's depths to try as boundaries; more would be slow, and add little
_RETRIES = 2


class Compaction(NamedTuple):
    """A compact model, and its misfit for P and, if it follows S waves, for SH.

    `limit` is the most layers that it could have had. `short` names the survey's waves that miss the goal, and
    `error` is their largest misfit (s), or P's. `shear` is the log whose S times it was made from.
    """

    layers: Layers
    misfits: dict[Wave, Misfit]
    limit: int
    short: list[Wave]
    error: float
    shear: Layers


class Problem:
    """The rays to keep and the candidate boundaries of one log. The arguments are those of `compaction`."""

    def __init__(
        self, layers: Layers, tolerance: float, boundaries: ArrayLike, shear: Layers | None, survey: Survey | None
    ) -> None:
        self.survey, self.tolerance = survey, tolerance
        shear = shear[shores(shear).max(initial=0) :] if shear else None
        shear_ends = shear.edges[[0, -1]] if shear else np.empty(0)
        stations = np.unique(survey.paths) if survey else np.empty(0)
        marked = np.append(shear_ends, stations if len(stations) <= _MOST_STATIONS else [])
        self.layers = layers.split(np.append(boundaries, marked))
        self.kept = np.union1d(self._edges_at(boundaries), [0, *shores(self.layers), len(self.layers)])
        self.marked, self.shear_ends = self._edges_at(marked), self._edges_at(shear_ends)
        self.shear = on_edges_of(self.layers, shear) if shear else None
        self.runs = Runs(self.layers, self.shear)

    def _edges_at(self, depths: ArrayLike) -> Array:
        return np.searchsorted(self.layers.top, np.atleast_1d(depths) - 2 * SAME_DEPTH_M)


class Search:
    """The search among `fewest` to `most` layers. `error` picks the part of a misfit that must meet the goal.

    S waves that the survey does not record count towards the goal only where `fewest` is 1. Where a search
    among more layers can follow, this one `may_give_up` improving a model that is far from the tolerance.
    """

    def __init__(
        self, problem: Problem, fewest: int, most: int, error: Callable[[Misfit], float], may_give_up: bool = False
    ) -> None:
        self.problem, self.fewest, self.most, self.error = problem, fewest, most, error
        self.hopeless = 2 * problem.tolerance if may_give_up else np.inf
        self.goal = GOAL_SHARE * problem.tolerance
        layers, shear, survey = problem.layers, problem.shear, problem.survey
        self.places = reduce(np.union1d, [problem.kept, problem.marked, likely_places(layers, shear, most)])
        self.depths = layers.edges[self.places]
        self.targets = [Target(layers, "P", self.depths, survey)]
        if shear:
            logged = (self.places >= problem.shear_ends[0]) & (self.places <= problem.shear_ends[1])
            self.targets.append(Target(shear, "SH", self.depths[logged], survey))
        self.recorded = self.targets if survey and survey.s_waves else self.targets[:1]
        self.aimed_at = self.targets if fewest == 1 else self.recorded
        self.runs = allowed_runs(self.places, problem.kept, fewest)
        self.media = problem.runs.media(self.places[self.runs[0]], self.places[self.runs[1]])

    def best(self) -> Compaction:
        """Return the model with the fewest layers that meets the goal, or else the best with `most`."""
        found = latest = self._attempt()
        # The costs are of first order, and overlook a ray that runs along the boundary just above its receiver.
        for _ in range(_RETRIES if len(self.targets[0].survey.paths) > 1 else 0):
            if self._is_hopeless(found.misfits) or not self._on_survey(found) > self.problem.tolerance / 2:
                break
            for target in self.recorded:
                target.stress_misses(latest.layers)
            latest = self._attempt()
            found = min(found, latest, key=self._on_survey)
        return found

    def _is_hopeless(self, misfits: dict[Wave, Misfit]) -> bool:
        return any(misfits[target.wave].largest > self.hopeless for target in self.recorded)

    def _on_survey(self, found: Compaction) -> float:
        return float(np.fmax.reduce([found.misfits[target.wave].on_survey for target in self.recorded]))

    def _attempt(self) -> Compaction:
        costs = [run_costs(target, self.depths, self.runs, self.media) for target in self.targets]
        count = max(self.most, len(self.problem.kept) - 1)
        found = self._first_to_meet_goal(divisions(balanced(costs, count, self.goal), count), for_sv=len(costs) > 1)
        if len(self.targets) > len(self.recorded) and found.error > self.problem.tolerance:
            for_p = self._first_to_meet_goal(divisions(costs[0], count)[-1:], for_sv=False)
            if for_p.error <= self.problem.tolerance:
                return for_p
        return found

    def _first_to_meet_goal(self, trials: list[Array], for_sv: bool) -> Compaction:
        """Bisect `trials`, which have the places of ever more boundaries. The last is taken if none meets the goal."""
        trials = [*filter(self._may_meet_goal, trials[:-1]), trials[-1]]

        @cache
        def model(index: int) -> Layers:
            layers = self.problem.runs.layers(self.places[trials[index]])
            if len(layers) == 1:  # it stays the moveout medium
                return layers
            return reduce(trimmed, self.targets, trimmed_for_sv(layers, *self.targets) if for_sv else layers)

        @cache
        def misfit(index: int, target: Target) -> Misfit:
            return target.misfit(model(index))

        def meets_goal(index: int) -> bool:
            return not any(self.error(misfit(index, target)) > self.goal for target in self.aimed_at[::-1])

        chosen = len(trials) - 1
        if self.fewest == 1 or meets_goal(chosen):  # a log that needs many layers mostly needs all
            chosen = bisect_left(range(chosen), True, key=meets_goal)
        layers, misfits = model(chosen), {target.wave: misfit(chosen, target) for target in self.targets}
        for target in self.recorded:
            if misfits[target.wave].on_survey > self.goal and len(layers) > 1 and not self._is_hopeless(misfits):
                layers = refined(layers, target)  # neither wave's times depend on the other's stiffness
                misfits[target.wave] = target.misfit(layers)
        errors = {target.wave: self.error(misfits[target.wave]) for target in self.recorded}
        short = [wave for wave, error in errors.items() if error > self.goal]
        shear = self.problem.shear or self.problem.layers
        return Compaction(layers, misfits, self.most, short, max(errors.values()), shear)

    def _may_meet_goal(self, edges: Array) -> bool:
        """Check the number of layers and the vertical times, which is quick and turns most trials down."""
        ends = self.depths[edges]
        return len(edges) > self.fewest and all(target.vertical_misfit(ends) <= self.goal for target in self.aimed_at)
