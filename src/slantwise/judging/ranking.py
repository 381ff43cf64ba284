"""Ranks like with like, and recommends the simplest model that holds."""

from collections.abc import Iterable
from dataclasses import replace

from slantwise.judging.records import Contest, Verdict

_NOTES = {
    "picks": "judged against measured picks that no fit has seen",
    "waveform": "judged against the full waveform of the unblocked log",
    "wavelength": "judged against rays through the log smoothed for a nominal frequency, not against a waveform",
    "fermat": "judged against the Fermat ray through the study's own layers, not against a waveform: "
    "that favours coarse blocks, and a wave may disagree",
}


def contests(verdicts: Iterable[Verdict]) -> dict[Contest, list[Verdict]]:
    """The most trusted yardstick first, and otherwise in the order given."""
    found: dict[Contest, list[Verdict]] = {}
    for verdict in verdicts:
        found.setdefault(verdict.contest, []).append(verdict)
    return dict(sorted(found.items(), key=lambda entry: entry[0].authority))


def is_superseded(contest: Contest, among: Iterable[Contest]) -> bool:
    """Each study's own Fermat rays give no advice where one yardstick judges them all."""
    shared = {(other.geometry, other.wave) for other in among if other.reference == "wavelength"}
    return contest.reference == "fermat" and (contest.geometry, contest.wave) in shared


def ranked(candidates: list[Verdict]) -> list[Verdict]:
    """The rows against Fermat are kept only for studies with no clear waveform pick."""
    has_waveform = {(row.study, row.wave) for row in candidates if row.reference == "waveform"}
    every = contests(
        row for row in candidates if row.reference != "fermat" or (row.study, row.wave) not in has_waveform
    )
    verdicts = []
    for contest, rivals in every.items():
        rivals.sort(key=lambda row: (row.single_layer, row.merit))  # ties keep the config's order
        decides = not is_superseded(contest, every)
        choice = recommend(rivals) if decides else None
        for place, row in enumerate(rivals, 1):
            warning = "the rays cross a single layer, so every model agrees with Fermat" * row.single_layer
            standing = replace(row, rank=place, best=decides and place == 1, recommended=row is choice)
            verdicts.append(replace(standing, note=_NOTES[row.reference], warning=warning or row.warning))
    return verdicts


def recommend(rivals: list[Verdict]) -> Verdict | None:
    """The fewest layers that hold, or else the closest. One earth comes before a medium for each pair."""
    credible = [row for row in rivals if not row.outside_layers]
    if holding := [row for row in credible if row.holds]:
        return min(holding, key=lambda row: (row.single_layer, not row.one_model, row.layers, row.merit))
    return min(credible, key=lambda row: (not row.one_model, row.merit, row.layers), default=None)
