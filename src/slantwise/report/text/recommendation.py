"""Verdicts as advice in plain words, for the pages and the terminal."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from statistics import median
from typing import NamedTuple

from slantwise.judging.ranking import comparisons, is_superseded, outranked_by, recommend
from slantwise.judging.records import Comparison, Verdict
from slantwise.report.text.cautions import cautions, doubts_of_reach, foremost
from slantwise.report.text.doubts import Row, doubts
from slantwise.report.text.phrases import (
    coverage_reference,
    kind,
    largest_miss,
    name,
    overtaking,
    performance,
    reach,
    reference_name,
    tolerance,
    typical,
    valid_offset,
    yardstick,
)

__all__ = ["Answer", "Row", "answers", "doubts", "yardstick"]
_BY_RAYS = ("wavelength", "fermat")
_UNCHECKED = "No waveform checked this: the model follows the rays, but a wave can leave them at far offsets."


class Answer(NamedTuple):
    """The model to use for one wave, reference and geometry. `choice` and `details[0]` are its first lines."""

    subject: str
    choice: str
    details: list[str]
    by_waveform: bool
    cautions: list[str]
    view: dict[str, str]  # the settings of the switches that show it

    @property
    def by_rays(self) -> bool:
        """Whether neither a waveform nor picks checked it."""
        return self.view["reference_code"] in _BY_RAYS


def answers(verdicts: Iterable[Verdict | Row]) -> list[Answer]:
    """Put the verdicts of one well or of many into words. The most trusted reference comes first."""
    every = comparisons(row if isinstance(row, Verdict) else Verdict.from_row(row) for row in verdicts)
    shown = {comparison: rows for comparison, rows in every.items() if not is_superseded(comparison, every)}
    in_well: dict[str, list[Comparison]] = defaultdict(list)
    for comparison, rows in shown.items():
        for well in {row.well for row in rows}:
            in_well[well].append(comparison)
    found = []
    for comparison, rows in shown.items():
        alike = {other.geometry for other in shown if (other.reference == "picks") == (comparison.reference == "picks")}
        subject = f"{comparison.wave} waves against the {reference_name(rows[0].frequency_hz, comparison.reference)}"
        subject += f", geometry of '{comparison.geometry}'" * (len(alike) > 1)
        better = {own[0].well: _overruled_by(own, in_well[own[0].well]) for own in _grouped(rows, "well")}
        deciding = [row for row in rows if not better[row.well]]
        found.append(_answer(subject, deciding or rows, None if deciding else better[rows[0].well]))
    return found


def _overruled_by(rows: list[Verdict], among: list[Comparison]) -> Comparison | None:
    """Find the comparison that takes the choice away from one well's rows of another, if there is one."""
    if all(row.is_refuted for row in rows):
        return next((other for other in among if other.reference == "picks"), None)
    return outranked_by(rows[0].comparison, among)


def _answer(subject: str, rows: list[Verdict], better: Comparison | None) -> Answer:
    wells = _grouped(rows, "well")
    picked = [next((row for row in own if row.recommended), None) or recommend(own) or own[0] for own in wells]
    candidates = _grouped(rows, "study", "model")
    votes = Counter((row.study, row.model) for row in picked)
    chosen = max(candidates, key=lambda own: (votes[own[0].study, own[0].model], _holding(own), -_merit(own)))
    first = chosen[0]

    own_pairs, whole_log = [performance(chosen), overtaking(chosen)], [_through_the_log(chosen, len(wells))]
    if len(wells) > 1 and not first.is_by_reach:
        own_pairs.insert(0, f"The model holds at every offset in {_holding(chosen):,} of {len(wells):,} wells.")
    lines = foremost(chosen, len(wells)) + (whole_log + own_pairs if first.is_by_reach else own_pairs + whole_log)
    lines += [_basis(chosen), *doubts_of_reach(chosen, len(wells))]
    if len(wells) == 1 and not first.is_by_reach:
        lines.append(_nearer_offsets(rows, first))
    details = [" ".join(filter(None, lines))]
    if better:
        trusted = reference_name(better.frequency_hz or math.nan, better.reference)
        choice = f"No recommendation: go by the {trusted}. This reference alone favours {name(chosen)}"
    else:
        choice = _choice(chosen, len(wells))
        details += [_tally(picked)] * (len(wells) > 1)
        details += filter(None, [_one_medium(candidates, chosen), _slant_gain(candidates)])
    against = reference_name(first.frequency_hz, first.reference)
    view = {"study": first.study, "wave": first.wave, "reference": against, "reference_code": first.reference}
    view["yardstick"] = against  # the released name of that switch
    return Answer(subject, choice, details, first.reference == "waveform", cautions(chosen, len(wells)), view)


def _choice(chosen: list[Verdict], wells: int) -> str:
    """Write the headline: the model, and its reach wherever that is what the user can rely on."""
    first, limit = chosen[0], tolerance(chosen[0])
    by_rays = ", by rays alone" * all(row.coverage_reference in _BY_RAYS for row in chosen)
    if wells > 1:
        if first.is_by_reach:
            return f"Most often recommended is {name(chosen)}: {reach(chosen)}{by_rays}"
        return f"Most often the {'simplest that holds' if _holding(chosen) else 'closest'}: {name(chosen)}"
    if first.is_by_reach:
        if math.isnan(first.reach_ratio):
            return f"No model holds {limit} at every depth, even at zero offset. Closest: {name(chosen)}"
        return f"Use {name(chosen)}: {reach(chosen)}{by_rays}"
    if not first.holds:
        return f"No model holds {limit} at every offset. Closest: {name(chosen)}"
    return f"Use {name(chosen)}" + ", at the study's own depths only" * first.has_warning("named_depths_only")


def _through_the_log(chosen: list[Verdict], wells: int) -> str:
    """Say what the reach rests on and how the model misses beyond it; and the reach, if the headline lacks it."""
    first = chosen[0]
    if not all(row.coverage_reference for row in chosen):
        return ""
    if first.is_by_reach:
        text = f"With the source at the top of the log, its largest error is {largest_miss(first)}."
        if wells > 1:
            throughout = sum(row.holds_throughout for row in chosen)
            text = f"The model holds at every depth and offset in {throughout:,} of {wells:,} wells."
        if declined := sum(row.coverage_reference != row.reference for row in chosen):
            where = f" in {declined:,} of them" * (wells > 1)
            text += f" No waveform covers the whole log{where}, so that rests on the smoothed rays."
        return text
    if wells == 1 and first.has_warning("named_depths_only") and math.isnan(first.reach_ratio):
        return ""  # the warning has said it
    against = f" and against the {coverage_reference(first)}" * (first.coverage_reference != first.reference)
    text = f"For direct waves from the top of the log{against}, it is {reach(chosen)}."
    if wells == 1 and not (first.coverage_max_abs_s <= first.tolerance_s or first.has_warning("named_depths_only")):
        text += f" Its largest error there is {largest_miss(first)}."
    return text


def _grouped(rows: list[Verdict], *keys: str) -> list[list[Verdict]]:
    found: dict[tuple[str, ...], list[Verdict]] = {}
    for row in rows:
        found.setdefault(tuple(getattr(row, key) for key in keys), []).append(row)
    return list(found.values())


def _holding(rows: list[Verdict]) -> int:
    return sum(row.holds for row in rows)


def _merit(rows: list[Verdict]) -> float:
    return median(row.merit for row in rows)


def _tally(picked: list[Verdict]) -> str:
    """Count the kinds of model that the wells were given."""

    def label(row: Verdict) -> str:
        if math.isnan(row.reach_ratio) if row.is_by_reach else not row.holds:
            return "none that holds"
        return "one medium" if row.one_model and row.layers == 1 else kind(row)

    counts = Counter(map(label, picked)).most_common()
    return f"Well by well, the choice is {', '.join(f'{what} in {count:,}' for what, count in counts)}."


def _basis(rows: list[Verdict]) -> str:
    """Say what the reference does not prove, or what was taken off the errors against picks."""
    row = rows[0]
    if row.reference in _BY_RAYS:
        return _UNCHECKED
    if row.reference == "waveform" or any(math.isnan(row.vertical_misfit_s) for row in rows):
        return ""
    return (
        f"Its vertical misfit is {1e3 * median(row.vertical_misfit_s for row in rows):+.2f} ms. Models are ranked once "
        f"the log's own is taken off, which leaves {1e3 * _merit(rows):.2f} ms."
    )


def _nearer_offsets(rows: list[Verdict], closest: Verdict) -> str:
    """Name a model that holds farther than the closest one, whose small error may be luck at the far offsets."""
    reaching = [row for row in rows if row.one_model and not row.outside_layers and row.valid_to_offset_m > 0]
    farthest = max(reaching, key=lambda row: (row.valid_to_offset_m, -row.layers), default=None)
    if closest.holds or farthest is None or farthest.valid_to_offset_m <= closest.valid_to_offset_m:
        return ""
    return f"For nearer offsets, {name([farthest])} holds out to {valid_offset([farthest])}."


def _one_medium(candidates: list[list[Verdict]], chosen: list[Verdict]) -> str:
    """Say what those who need a single medium should take, and how little it covers."""
    single = [own for own in candidates if own[0].model != "fermat" and own[0].one_model and not own[0].outside_layers]
    if not single or (chosen[0].one_model and all(row.layers == 1 for row in chosen)):
        return ""
    by_reach = chosen[0].is_by_reach
    best = min(single, key=lambda own: (-typical([row.reach_ratio for row in own]) * by_reach, _merit(own)))
    text = f"If it must be a single medium, take {name(best)}."
    if all(row.coverage_reference for row in best):
        text += f" It is {reach(best)}"
        text += f", and its largest error is {largest_miss(best[0])}." if len(best) == 1 else "."
    return f"{text} {performance(best)}"


def _slant_gain(candidates: list[list[Verdict]]) -> str:
    """Say what the paper's slant weighting gains on the smoothed log, where rays follow the wave."""
    rows = next((own for own in candidates if (own[0].blocking, own[0].model) == ("wavelength", "slant")), [])
    gaining = [row for row in rows if row.gain_s > 0]
    if not gaining:
        return "On the smoothed log, slant weighting gains nothing on thickness weighting." * (
            bool(rows) and rows[0].reference != "picks"
        )
    where = f"in {len(gaining):,} of {len(rows):,} wells, typically " * (len(rows) > 1)
    return (
        f"On the smoothed log, slant weighting beats thickness weighting {where}out to "
        f"{median(row.beats_thickness_to_m for row in gaining):,.0f} m, and cuts the RMS error there by "
        f"{1e3 * median(row.gain_s for row in gaining):.2f} ms."
    )
