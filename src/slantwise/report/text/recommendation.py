"""Verdicts as advice in plain words, for the pages and the terminal."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from statistics import median
from typing import Any, NamedTuple

from slantwise.judging.ranking import best_of, comparisons, is_superseded, outranked_by, recommend
from slantwise.judging.records import Comparison, Verdict
from slantwise.report.text.cautions import across_wells, by_cost, in_one_well
from slantwise.report.text.phrases import (
    INSIDE_THE_LOG,
    coverage_reference,
    kind,
    largest_miss,
    name,
    performance,
    reach,
    reference_name,
    sentence,
    tolerance,
    typical,
    valid_offset,
)
from slantwise.warning_codes import Caution

OfWells = Mapping[str, Sequence[Caution]]
_BY_RAYS = ("wavelength", "fermat")
_UNCHECKED = "No waveform checked this: the model follows the rays, but a wave can leave them at far offsets."


class Answer(NamedTuple):
    """The model to use for one wave, reference and geometry.

    The first screen has `choice`, the sentence `details[0]`, the `asides` and the `cautions`. The rest is folded away.
    """

    subject: str
    choice: str
    details: list[str]
    by_waveform: bool
    cautions: list[str]
    view: dict[str, str]  # the settings of the switches that show it
    asides: Sequence[str] = ()
    more_cautions: Sequence[str] = ()

    @property
    def by_rays(self) -> bool:
        """Whether neither a waveform nor picks checked it."""
        return self.view["reference_code"] in _BY_RAYS


def answers(verdicts: Iterable[Verdict | dict[str, Any]], of_wells: OfWells | None = None) -> list[Answer]:
    """Put the verdicts of one well or of many into words. The most trusted reference comes first.

    `of_wells` has each well's own warnings. They join those of the first answer.
    """
    every = comparisons(row if isinstance(row, Verdict) else Verdict.from_row(row) for row in verdicts)
    shown = {comparison: rows for comparison, rows in every.items() if not is_superseded(comparison, every)}
    in_well: dict[str, list[Comparison]] = defaultdict(list)
    for comparison, rows in shown.items():
        for well in {row.well for row in rows}:
            in_well[well].append(comparison)
    found, of_wells = [], of_wells or {}
    for comparison, rows in shown.items():
        alike = {other.geometry for other in shown if (other.reference == "picks") == (comparison.reference == "picks")}
        subject = f"{comparison.wave} waves against the {reference_name(rows[0].frequency_hz, comparison.reference)}"
        if len(alike) > 1:
            subject += f", geometry of '{comparison.geometry}'"
        better = {own[0].well: _overruled_by(own, in_well[own[0].well]) for own in _grouped(rows, "well")}
        deciding = [row for row in rows if not better[row.well]]
        shown_rows = deciding or rows
        if len(in_well) > 1 and len({row.well for row in shown_rows}) == 1:
            subject += f", in {shown_rows[0].well}"
        found.append(_answer(subject, shown_rows, None if deciding else better[rows[0].well], of_wells))
        # The later answers need only know whether the log's shear was estimated.
        of_wells = {well: [one for one in own if one.code == "shear_estimated"] for well, own in of_wells.items()}
    return found


def _overruled_by(rows: list[Verdict], among: list[Comparison]) -> Comparison | None:
    """Find the comparison that takes the choice away from one well's rows of another, if there is one."""
    if all(row.is_refuted for row in rows):
        return next((other for other in among if other.reference == "picks"), None)
    return outranked_by(rows[0].comparison, among)


def _answer(subject: str, rows: list[Verdict], better: Comparison | None, of_wells: OfWells) -> Answer:
    """Word one comparison. `better` is the one that overrules it, if any does."""
    wells = _grouped(rows, "well")
    picked = [next((row for row in own if row.recommended), None) or recommend(own) or own[0] for own in wells]
    candidates = _grouped(rows, "study", "model")
    votes = Counter((row.study, row.model) for row in picked)
    chosen = max(candidates, key=lambda own: (votes[own[0].study, own[0].model], _holding(own), -_merit(own)))
    first, many = chosen[0], len(wells) > 1

    details, asides = [performance(chosen), _left_out(chosen), _basis(chosen)], []
    if all(row.coverage_reference for row in chosen):
        if not (many or first.is_by_reach or first.holds):
            asides.append(details.pop(0))  # how it does on the study's own pairs, where the headline says that it fails
        details = [_how_far(chosen), *details, _through_the_log(chosen, len(wells))]
        if not any(row.source_height_m > 0 for row in chosen) and typical([row.reach_ratio for row in chosen]) > 0:
            asides.insert(0, INSIDE_THE_LOG)
    if better:
        trusted = reference_name(better.frequency_hz or math.nan, better.reference)
        choice = f"No recommendation: go by the {trusted}. This reference alone favours {name(chosen)}"
    elif many:
        choice = _most_often(chosen, len(wells))
        asides.append(_tally(picked))
    else:
        choice = _choice(first, best_of(rows))
        asides.append(_other_model(rows, first))
        details.append(_nearer_offsets(rows, first))
    if not better:
        details += [_one_medium(candidates, chosen), _slant_gain(candidates)]
    of_each = [in_one_well(row, of_wells.get(row.well, [])) for row in chosen]
    cautions, more_cautions = by_cost(across_wells(of_each, len(wells)) if many else of_each[0], first.tolerance_s)
    against = reference_name(first.frequency_hz, first.reference)
    view = {"study": first.study, "wave": first.wave, "reference": against, "reference_code": first.reference}
    view["yardstick"] = against  # the released name of that switch
    return Answer(
        subject=subject,
        choice=choice,
        details=list(filter(None, details)),
        by_waveform=first.reference == "waveform",
        cautions=cautions,
        view=view,
        asides=list(filter(None, asides)),
        more_cautions=more_cautions,
    )


def _choice(chosen: Verdict, best: Verdict | None) -> str:
    """Write the headline for one well: the model, and whether it serves the study's own depths and offsets."""
    model, limit = name([chosen]), tolerance(chosen)
    closest = "Closest" if chosen is best else "Nearly as close as any"
    if chosen.is_by_reach:
        if math.isnan(chosen.reach_ratio):
            return f"No model holds {limit} at every depth. {closest}: {model}"
        return f"Use {model}"
    if not chosen.holds:
        return f"No model holds {limit} at every offset. {closest}: {model}"
    if chosen.reference == "picks":
        return f"Use {model}, which meets the picks with an RMS error of {1e3 * chosen.rms_s:.2f} ms"
    if chosen.has_warning("named_depths_only"):
        return f"Use {model} out to {chosen.max_offset_m:,.0f} m, at the study's own depths only"
    return f"Use {model}"


def _most_often(chosen: list[Verdict], wells: int) -> str:
    """Write the headline for many wells."""
    if chosen[0].is_by_reach:
        if typical([row.reach_ratio for row in chosen]) < 0:
            return f"Most often no model holds {tolerance(chosen[0])} at every depth. The choice is then {name(chosen)}"
        return f"Most often recommended is {name(chosen)}"
    pairs = "the picks" if chosen[0].reference == "picks" else "the study's own depths"
    return (
        f"Most often recommended is {name(chosen)}, which holds at {pairs} in {_holding(chosen):,} of {wells:,} wells"
    )


def _how_far(chosen: list[Verdict]) -> str:
    """Write the one sentence on how far the model holds."""
    by_rays = all(row.coverage_reference in _BY_RAYS for row in chosen)
    text = f"by rays alone, it {reach(chosen)}" if by_rays else f"it {reach(chosen)}"
    if all(row.has_warning("misses_picks") for row in chosen):
        text += ", but the measured picks do not bear that out"
    return sentence(text)


def _other_model(rows: list[Verdict], chosen: Verdict) -> str:
    """Mention the model that does a little better with more layers, or the compact one if it was passed over."""
    other, compact = best_of([row for row in rows if not row.is_refuted]), best_of([r for r in rows if r.is_compact])
    if chosen.names_depths and compact and compact.source_reach_ratio > max(0, chosen.source_reach_ratio):
        return sentence(f"for other depths, {name([compact])} {reach([compact])}")
    if other is chosen:
        other = compact if compact and compact.layers < chosen.layers else None
    if other is None:
        return ""
    if not other.is_by_reach or math.isnan(chosen.reach_ratio):
        errors = [1e3 * (row.coverage_rms_s if row.is_by_reach else row.rms_s) for row in (other, chosen)]
        return sentence(f"{name([other])} has an RMS error of {errors[0]:.2f} ms, against {errors[1]:.2f} ms")
    if math.isnan(other.reach_ratio):
        return sentence(f"{name([other])} misses at some depth even at zero offset")
    if other.reach_ratio == chosen.reach_ratio:
        return sentence(f"from top to base, {name([other])} holds out to {valid_offset([other])}")
    extent = "a little farther, to" if other.reach_ratio > chosen.reach_ratio else "only to"
    return sentence(f"{name([other])} reaches {extent} offset ratio {other.reach_ratio:g}")


def _through_the_log(chosen: list[Verdict], wells: int) -> str:
    """Say what the reach rests on, and how the model misses beyond it."""
    first = chosen[0]
    text = f"The reach is that of direct waves against the {coverage_reference(first)}, and is shorter at a lower "
    text += "frequency."
    if any(row.source_height_m for row in chosen):
        text += f" The model {reach(chosen, from_top=True)}."
    if wells == 1:
        text += f" From the top of the log, its largest error is {largest_miss(first)}."
    else:
        text += f" It holds to offset ratio 2 in {sum(row.holds_throughout for row in chosen):,} of {wells:,} wells."
    if declined := sum((row.reference, row.coverage_reference) == ("waveform", "wavelength") for row in chosen):
        where = f" in {declined:,} of them" if wells > 1 else ""
        text += f" No waveform covers the whole log{where}, so the reach rests on the smoothed rays."
    return text


def _left_out(chosen: list[Verdict]) -> str:
    """Count the pairs that the RMS error leaves out."""
    count = sum(row.ambiguous_pairs for row in chosen)
    what = "Outliers" if chosen[0].reference == "picks" else "Ambiguous picks"
    total = count + sum(row.pairs for row in chosen)
    return f"{what} ({count:,} of {total:,}) are left out of that RMS error." if count else ""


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
    """Count the kinds of model that the wells were given, if they differ."""

    def label(row: Verdict) -> str:
        if math.isnan(row.reach_ratio) if row.is_by_reach else not row.holds:
            return "none that holds"
        return "one medium" if row.one_model and row.layers == 1 else kind(row)

    counts = Counter(map(label, picked)).most_common()
    listed = ", ".join(f"{what} in {count:,}" for what, count in counts)
    return f"Well by well, the choice is {listed}." if counts[1:] else ""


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
    if closest.holds or closest.is_by_reach or not farthest or farthest.valid_to_offset_m <= closest.valid_to_offset_m:
        return ""
    return f"For nearer offsets, {name([farthest])} holds out to {valid_offset([farthest])}."


def _one_medium(candidates: list[list[Verdict]], chosen: list[Verdict]) -> str:
    """Say what those who need a single medium should take, and how little it covers."""
    single = [own for own in candidates if own[0].model != "fermat" and own[0].one_model and not own[0].outside_layers]
    if not single or (chosen[0].one_model and all(row.layers == 1 for row in chosen)):
        return ""
    by_reach = chosen[0].is_by_reach
    best = min(single, key=lambda own: (-typical([row.reach_ratio for row in own]) if by_reach else 0, _merit(own)))
    text = f"If it must be a single medium, take {name(best)}."
    if all(row.coverage_reference for row in best):
        text += f" It {reach(best)}."
        if len(best) == 1:
            text += f" Its largest error from the top of the log is {largest_miss(best[0])}."
    return f"{text} {performance(best)}"


def _slant_gain(candidates: list[list[Verdict]]) -> str:
    """Say what the paper's slant weighting gains on the smoothed log, where rays follow the wave."""
    rows = next((own for own in candidates if (own[0].blocking, own[0].model) == ("wavelength", "slant")), [])
    gaining = [row for row in rows if row.gain_s > 0]
    if not rows or rows[0].reference == "picks":
        return ""
    if not gaining:
        return "On the smoothed log, slant weighting gains nothing on thickness weighting."
    where = f"in {len(gaining):,} of {len(rows):,} wells, typically " if len(rows) > 1 else ""
    return (
        f"On the smoothed log, slant weighting beats thickness weighting {where}out to "
        f"{median(row.beats_thickness_to_m for row in gaining):,.0f} m, and cuts the RMS error there by "
        f"{1e3 * median(row.gain_s for row in gaining):.2f} ms."
    )
