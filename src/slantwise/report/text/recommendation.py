"""Verdicts as advice in plain words, for the pages and the terminal."""

import math
from collections import Counter
from collections.abc import Iterable
from statistics import median
from typing import NamedTuple

from slantwise.judging.ranking import contests, is_superseded, recommend
from slantwise.judging.records import Contest, Verdict
from slantwise.judging.warnings import BUILT_TO_FOLLOW
from slantwise.report.text.doubts import Row, doubts
from slantwise.report.text.phrases import kind, name, performance, reach, tolerance, typical, yardstick

__all__ = ["Answer", "Row", "answers", "doubts", "yardstick"]
_UNCHECKED = "No waveform checked this."
_SAID_ALREADY = "direct ray is not first"


class Answer(NamedTuple):
    """The model to use for one wave, yardstick and geometry."""

    subject: str
    choice: str
    details: list[str]
    by_waveform: bool
    cautions: list[str]
    view: dict[str, str]  # the settings of the switches that show it

    @property
    def by_rays(self) -> bool:
        """Whether neither a waveform nor picks checked it."""
        return _UNCHECKED in self.details[0]


def answers(verdicts: Iterable[Verdict | Row]) -> list[Answer]:
    """From the verdicts of one well or of many. The most trusted yardstick comes first."""
    every = contests(row if isinstance(row, Verdict) else Verdict.from_row(row) for row in verdicts)
    deciding = {contest: rows for contest, rows in every.items() if not is_superseded(contest, every)}
    found = []
    for contest, rows in deciding.items():
        alike = [other for other in deciding if (other.reference == "picks") == (contest.reference == "picks")]
        outranked = any(other.wave == contest.wave and other.authority < contest.authority for other in deciding)
        found.append(_answer(contest, rows, len({other.geometry for other in alike}) > 1, outranked))
    return found


def _answer(contest: Contest, rows: list[Verdict], name_geometry: bool, outranked: bool) -> Answer:
    against = yardstick(rows[0].frequency_hz, contest.reference)
    subject = f"{contest.wave} waves against the {against}" + f", geometry of '{contest.geometry}'" * name_geometry
    wells = _grouped(rows, "well")
    picked = [next((row for row in own if row.recommended), None) or recommend(own) or own[0] for own in wells]
    candidates = _grouped(rows, "study", "model")
    votes = Counter((row.study, row.model) for row in picked)
    chosen = max(candidates, key=lambda own: (votes[own[0].study, own[0].model], _holding(own), -_merit(own)))
    details = [f"{performance(chosen)} {_basis(chosen)}".strip()]
    if len(wells) > 1:
        choice = f"{'Most often the simplest that holds' if _holding(chosen) else 'Most often the closest'}: "
        details[0] = f"It holds at every offset in {_holding(chosen):,} of {len(wells):,} wells. {details[0]}"
        details.append(_tally(picked))
    else:
        verb = "The simplest that holds here: " if outranked else "Use "
        details[0] += _farther(rows, chosen[0])
        choice = verb if chosen[0].holds else f"No model holds {tolerance(rows[0])} at every offset. Closest: "
    details += filter(None, [_one_medium(candidates, chosen), _slant_gain(candidates)])
    view = {"study": chosen[0].study, "wave": contest.wave, "yardstick": against}
    cautions = _cautions(chosen, len(wells))
    return Answer(subject, choice + name(chosen), details, contest.reference == "waveform", cautions, view)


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
    def label(row: Verdict) -> str:
        if not row.holds:
            return "none"
        return "one medium" if row.one_model and row.layers == 1 else kind(row)

    counts = Counter(map(label, picked)).most_common()
    return f"The simplest that holds, well by well: {', '.join(f'{what} in {count:,}' for what, count in counts)}."


def _basis(rows: list[Verdict]) -> str:
    row = rows[0]
    if row.reference in ("wavelength", "fermat"):
        return _UNCHECKED
    if row.reference == "waveform" or any(math.isnan(row.vertical_misfit_s) for row in rows):
        return ""
    return (
        f"Its vertical misfit is {1e3 * median(row.vertical_misfit_s for row in rows):+.2f} ms. Models are ranked once "
        f"the log's own is taken off, which leaves {1e3 * _merit(rows):.2f} ms."
    )


def _farther(rows: list[Verdict], closest: Verdict) -> str:
    """The least error over all offsets may be luck at the far ones, while another model is right at the near."""
    reaching = [row for row in rows if row.one_model and not row.outside_layers and row.valid_to_offset_m > 0]
    farthest = max(reaching, key=lambda row: (row.valid_to_offset_m, -row.layers), default=None)
    if closest.holds or farthest is None or farthest.valid_to_offset_m <= closest.valid_to_offset_m:
        return ""
    return f" For nearer offsets, {name([farthest])} holds out to {reach([farthest])}."


def _one_medium(candidates: list[list[Verdict]], chosen: list[Verdict]) -> str:
    """What those who need a single medium should take."""
    single = [own for own in candidates if own[0].model != "fermat" and own[0].one_model and not own[0].outside_layers]
    if not single or (chosen[0].one_model and all(row.layers == 1 for row in chosen)):
        return ""
    closest = min(single, key=_merit)
    within = typical([row.valid_to_offset_m for row in closest]) >= 0
    limit = tolerance(closest[0])
    extent = f"within {limit} out to {reach(closest)}" if within else f"over {limit} off even at the shortest offset"
    return f"If it must be a single medium, take {name(closest)}: RMS error {1e3 * _merit(closest):.2f} ms, {extent}."


def _slant_gain(candidates: list[list[Verdict]]) -> str:
    """What the paper's weighting gains, where rays follow the wave."""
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


def _cautions(chosen: list[Verdict], wells: int) -> list[str]:
    def where(count: int) -> str:
        return f" in {count:,} of {wells:,} wells" * (wells > 1)

    cautions = []
    worst = max(chosen, key=lambda row: row.rms_s)
    if wells > 1 and worst.rms_s > worst.tolerance_s:
        error = f"{1000 * worst.rms_s:.1f} ms"
        cautions.append(f"Wells differ, so look at each one's page: in {worst.well} this model's RMS error is {error}.")
    if left_out := sum(row.ambiguous_pairs for row in chosen):
        what = "Wild" if worst.reference == "picks" else "Ambiguous"
        cautions.append(f"{what} picks left out: {left_out:,} of {left_out + sum(row.pairs for row in chosen):,}.")
    if estimated := sum(row.shear_estimated for row in chosen):
        cautions.append(
            f"Shear was estimated on the path{where(estimated)}, so anisotropy and S times are not measurements. "
            "It moves the P times of Backus averages too, by milliseconds at far offsets."
        )
    if wells == 1:
        warnings = [text for text in worst.warning.split("; ") if text and _SAID_ALREADY not in text]
        return cautions + list(map(_sentence, warnings))
    if (worst.blocking, worst.model, worst.reference) == ("compact", "fermat", "wavelength"):
        cautions.append(_sentence(BUILT_TO_FOLLOW))
    if departing := sum(not math.isnan(row.departs_from_m) for row in chosen):
        verb = "leaves" if worst.reference == "waveform" else "may leave"
        cautions.append(f"At a fast bed the main pulse {verb} the ray{where(departing)}; their pages say where.")
    return cautions


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."
