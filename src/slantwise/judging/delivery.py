"""The models that a user takes away: which they are, and their layers."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from slantwise.judging.comparing import FOR_EACH_RAY
from slantwise.judging.ranking import best_of, best_on_own_pairs, comparisons, is_superseded, outranked_by
from slantwise.judging.records import Verdict
from slantwise.judging.study_results import StudyResults
from slantwise.models.geometry import Route
from slantwise.physics.layers import Layers
from slantwise.store.columns import groups, select

_kind = attrgetter("reference", "wave", "recommended")


class Delivery(NamedTuple):
    """A model's layers, and what its files say of them. Above `log_top` (m), all is assumed."""

    verdict: Verdict
    layers: Layers
    routes: list[Route]  # on which `verdict` tested the layers
    log_top: float
    smoothed_for: float  # Hz, or NaN
    reaches: list[Verdict]  # the same model's, for each wave and frequency; that of `verdict` is first
    misfits: dict[str, float]  # of a compact model's other waves against the smoothed log's, at the worst depth


def deliveries(verdicts: list[Verdict], studies: Mapping[str, StudyResults], log_top: float) -> Iterator[Delivery]:
    """Deliver each recommended model, each compact one and then the runners-up, once each."""
    recommended = [row for row in verdicts if row.recommended]
    compact = [row for row in verdicts if row.is_compact]
    found: dict[tuple[str, str], list[Verdict]] = {}
    for row in (*recommended, *compact, *_runners_up(verdicts)):
        if row.one_model:
            found.setdefault((row.study, row.model), []).append(row)
    for (name, _), rows in found.items():
        study, first = studies[name], rows[0]
        # Of verdicts that differ in frequency alone, take the one that the model was made for.
        alike = (row for row in rows if _kind(row) == _kind(first) and row.frequency_hz == study.smoothed_for)
        if study.layers is not None:
            yield _delivery(next(alike, first), verdicts, study, log_top)


def _runners_up(verdicts: list[Verdict]) -> Iterator[Verdict]:
    """Yield the best model against each reference, by its reach and on the study's own pairs.

    Every model that a release has recommended is among these, so its files are still written. The compact model stands
    aside on the study's pairs, since it changes from one release to the next and is delivered anyway.
    """
    every = comparisons(verdicts)
    for comparison, rows in every.items():
        if not is_superseded(comparison, every):
            others = [row for row in rows if not row.is_compact]
            by_error_alone = {replace(row, holds=row.max_abs_s <= row.tolerance_s): row for row in others}
            if closest := best_on_own_pairs(list(by_error_alone)):
                yield by_error_alone[closest]
            yield from filter(None, [best_on_own_pairs([row for row in others if not row.is_refuted])])
            if not outranked_by(comparison, every):
                yield from filter(None, [best_of([row for row in rows if not row.is_refuted])])


def _delivery(verdict: Verdict, every: list[Verdict], study: StudyResults, log_top: float) -> Delivery:
    tested = study.measured_picks if study.measured_picks and verdict.reference == "picks" else study.rays
    tested = select(tested, tested["status"] == "ok")
    tested.setdefault("reflector_depth_m", np.full(len(tested["status"]), np.nan))
    routes = [Route.of(rows) for _, rows in groups(tested, "source_depth_m", "receiver_depth_m")]
    layers = study.model_layers(verdict.model, verdict.wave, routes[0], log_top)
    reaches = _reaches(verdict, every)
    untested = {"P", "SV", "SH"} - {row.wave for row in reaches} if verdict.model == "fermat" else set()
    misfits = {wave: study.blocking.get(f"{wave.lower()}_misfit_s", math.nan) for wave in sorted(untested)}
    misfits = {wave: misfit for wave, misfit in misfits.items() if not math.isnan(misfit)}
    return Delivery(verdict, layers, routes, log_top, study.smoothed_for, reaches, misfits)


def _reaches(verdict: Verdict, every: list[Verdict]) -> list[Verdict]:
    """List the model's verdicts that have a reach, once for each wave and frequency, by the best reference."""
    own = [row for row in every if (row.study, row.model) == (verdict.study, verdict.model) and row.coverage_reference]
    if verdict.model in FOR_EACH_RAY:  # each wave has a medium of its own
        own = [row for row in own if row.wave == verdict.wave]
    computed = comparisons(row for row in own if row.reference != "picks")
    found: dict[tuple[str, float], Verdict] = {}
    for row in sorted(own, key=lambda row: row is not verdict):
        if row is verdict or not outranked_by(row.comparison, computed):
            found.setdefault((row.wave, row.coverage_frequency_hz), row)
    return list(found.values())
