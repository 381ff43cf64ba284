"""Ranks the models that were judged alike, and recommends one of them."""

import math
from collections.abc import Iterable
from dataclasses import replace

from slantwise.judging.records import Comparison, Verdict

_NOTES = {
    "picks": "judged against measured picks that no fit has seen",
    "waveform": "judged against the full waveform of the unblocked log",
    "wavelength": "judged against rays through the log smoothed for a nominal frequency, not against a waveform",
    "fermat": "judged against the Fermat ray through the study's own layers, not against a waveform: "
    "that favours coarse blocks, and a wave may disagree",
}
_AS_CLOSE = 0.05  # of the tolerance: a smaller gain in RMS error is not worth more layers
_WORTH_MORE_LAYERS = 1.5  # times the compact model's reach
_LEAST_GAIN = 0.4  # in offset ratio: one step of the coverage grid may be a single pair
_SINGLE_LAYER = "the rays cross a single layer, so every model agrees with Fermat"


def comparisons(verdicts: Iterable[Verdict]) -> dict[Comparison, list[Verdict]]:
    """Group the verdicts by comparison, with the most trusted reference first and otherwise in the order given."""
    found: dict[Comparison, list[Verdict]] = {}
    for verdict in verdicts:
        found.setdefault(verdict.comparison, []).append(verdict)
    return dict(sorted(found.items(), key=lambda entry: entry[0].authority))


def is_superseded(comparison: Comparison, among: Iterable[Comparison]) -> bool:
    """Tell whether this compares each study with its own Fermat rays, while the smoothed rays judge them all."""
    shared = {(other.geometry, other.wave) for other in among if other.reference == "wavelength"}
    return comparison.reference == "fermat" and (comparison.geometry, comparison.wave) in shared


def outranked_by(comparison: Comparison, among: Iterable[Comparison]) -> Comparison | None:
    """Find a more trusted reference among one well's comparisons: one for the same geometry, or measured picks.

    Picks are direct waves, so they cannot choose among models of a reflection.
    """
    better = [
        other
        for other in among
        if other.wave == comparison.wave
        and other.authority < comparison.authority
        and (not comparison.reflects if other.reference == "picks" else other.geometry == comparison.geometry)
    ]
    return min(better, key=lambda other: other.authority, default=None)


def ranked(candidates: list[Verdict]) -> list[Verdict]:
    """Rank one well's candidates in each comparison, and mark the recommended ones.

    The rows against Fermat are kept only for studies with no clear waveform pick.
    """
    has_waveform = {(row.study, row.wave) for row in candidates if row.reference == "waveform"}
    every = comparisons(
        row for row in candidates if row.reference != "fermat" or (row.study, row.wave) not in has_waveform
    )
    verdicts = []
    for comparison, rows in every.items():
        rows.sort(key=lambda row: (row.single_layer, row.merit))  # ties keep the config's order
        has_best = not is_superseded(comparison, every)
        choice = None if outranked_by(comparison, every) else recommend([row for row in rows if not row.is_refuted])
        for place, row in enumerate(rows, 1):
            best, note = has_best and place == 1, _NOTES[row.reference]
            placed = replace(row, rank=place, best=best, recommended=row is choice, note=note)
            verdicts.append(placed.warned("single_layer", _SINGLE_LAYER) if row.single_layer else placed)
    return verdicts


def recommend(candidates: list[Verdict]) -> Verdict | None:
    """Choose the model to use among the candidates of one comparison.

    It is the best one, but the compact model takes its place unless the best has fewer layers or does much better.
    """
    best, compact = best_of(candidates), best_of([row for row in candidates if row.is_compact])
    if best and compact and compact.layers < best.layers and not _is_much_better(best, compact):
        return compact
    return best


def best_of(candidates: list[Verdict]) -> Verdict | None:
    """Find the simplest of the models that reach farthest through the log, or of the closest if none has a reach.

    Where the study names its depths, its own pairs decide.
    """
    throughout = [row for row in candidates if row.is_by_reach and not row.outside_layers]
    if not throughout:
        return best_on_own_pairs(candidates)
    if reaching := [row for row in throughout if not math.isnan(row.reach_ratio)]:
        return min(reaching, key=_reach_then_size)
    least = min(row.coverage_rms_s for row in throughout)
    as_close = [row for row in throughout if row.coverage_rms_s - least <= _AS_CLOSE * row.tolerance_s]
    return min(as_close, key=lambda row: (row.layers, row.coverage_rms_s))


def best_on_own_pairs(candidates: list[Verdict]) -> Verdict | None:
    """Find the simplest model that holds on the study's own pairs, or else the closest.

    A model that serves all the pairs is preferred to a medium for each.
    """
    credible = [row for row in candidates if not row.outside_layers]
    if holding := [row for row in credible if row.holds]:
        return min(holding, key=lambda row: (row.single_layer, not row.one_model, row.layers, row.merit))
    return min(credible, key=lambda row: (not row.one_model, row.merit, row.layers), default=None)


def _is_much_better(best: Verdict, compact: Verdict) -> bool:
    """Tell whether a model reaches half as far again as the compact one. Where neither holds, errors are compared."""
    if not best.is_by_reach:
        return best.holds or compact.merit >= _WORTH_MORE_LAYERS * best.merit
    if math.isnan(best.reach_ratio):
        return compact.coverage_rms_s >= _WORTH_MORE_LAYERS * best.coverage_rms_s
    needed = max(_WORTH_MORE_LAYERS * _extent(compact), _extent(compact) + _LEAST_GAIN)
    return math.isnan(compact.reach_ratio) or _extent(best) > needed - 1e-9


def _extent(row: Verdict) -> float:
    """Return the model's reach, which the study's own offsets carry on where they go beyond the coverage grid's."""
    return max(row.reach_ratio, row.valid_to_ratio) if row.holds_throughout else row.reach_ratio


def _reach_then_size(row: Verdict) -> tuple[float, ...]:
    """Sort by reach, then by how far the study's own offsets hold beyond the coverage grid's, then by size."""
    short_of_own = row.holds_throughout and not row.holds
    own_reach = row.valid_to_offset_m if short_of_own and row.valid_to_offset_m > 0 else 0
    return -row.reach_ratio, short_of_own, -own_reach, row.layers, round(row.coverage_rms_s, 9), row.merit
