"""All of one well's judging: every study's models against every reference, ranked, and the models to deliver."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from slantwise.judging.comparing import Compared, predictions_of
from slantwise.judging.coverage import Coverage
from slantwise.judging.delivery import Delivery, deliveries
from slantwise.judging.measured import against_picks, with_picks_warning
from slantwise.judging.ranking import ranked
from slantwise.judging.reach import with_reach
from slantwise.judging.records import Verdict, table_rows
from slantwise.judging.study_results import StudyResults
from slantwise.judging.warnings import with_suspect_log
from slantwise.models.reference_rays import SmoothedLog
from slantwise.store.columns import Columns


class Judgement(NamedTuple):
    """One well's results. `tables` has the rows of `summary`, `verdicts`, `coverage` and the tables of errors."""

    tables: dict[str, list[Columns]]
    verdicts: list[Verdict]
    deliveries: list[Delivery]


def judge_well(
    well: Mapping[str, Any], studies: list[StudyResults], log: SmoothedLog | None, tolerance: float
) -> Judgement:
    """Judge the studies of a row of `wells`, with a tolerance in s.

    Without the log there are no smoothed rays and no coverage, as in the first release.
    """
    common = {study.name: _common_verdict(well, study, tolerance) for study in studies}
    compared = _on_own_pairs(studies, common, log)
    estimated = well["vs_estimated_share"] > 0
    measured = [
        (replace(common[study.name], shear_estimated=estimated), study.measured_picks)
        for study in studies
        if study.measured_picks
    ]
    candidates = against_picks(measured) + [found.verdict for found in compared]

    tables: dict[str, list[Columns]] = defaultdict(list)
    for verdict, errors in compared:
        if verdict.reference != "fermat":
            tables[f"{verdict.reference}_errors"].append(errors)
    by_name = {study.name: study for study in studies}
    if log:
        coverage = Coverage(log)
        candidates = [with_reach(verdict, by_name[verdict.study], coverage) for verdict in candidates]
        tables["coverage"] = coverage.rows
    verdicts = ranked(with_picks_warning(candidates))
    tables |= {"summary": table_rows("summary", candidates), "verdicts": table_rows("verdicts", verdicts)}
    return Judgement(tables, verdicts, list(deliveries(verdicts, by_name, well["top_m"])))


def _common_verdict(well: Mapping[str, Any], study: StudyResults, tolerance: float) -> Verdict:
    """Make a verdict of what is true of all the study's models."""
    verdict = Verdict(
        well=well["well"],
        tolerance_s=tolerance,
        calibrated=well["calibrated"],
        anisotropy_assumed=bool(well["anisotropy"]),
        study=study.name,
        geometry=study.geometry,
        blocking=study.settings.blocking.method,
        by_ratio=bool(study.settings.offset_ratios),
        layers=study.blocking.get("layers", 1),
        names_depths=study.settings.names_depths,
        reflects=study.settings.reflects,
    )
    verdict, made = with_suspect_log(verdict, well), study.blocking
    of_fit = made.get("fit_message", "")
    of_layers = made.get("message", "").removesuffix(of_fit).rstrip(". ")
    if made.get("limited") and not study.settings.blocking.keep_tops:
        verdict = verdict.warned("layer_limit", of_layers, 0)
    else:
        verdict = verdict.warned("blocking", of_layers)
    return verdict.warned("waveform_fit", of_fit.rstrip("."), made.get("fit_sv_change_s", 0))


def _on_own_pairs(studies: list[StudyResults], common: dict[str, Verdict], log: SmoothedLog | None) -> list[Compared]:
    """Compare each study with its own rays and its waveforms; and with the smoothed rays, if a like study has none."""
    predicted = [found for study in studies for found in predictions_of(study, common[study.name])]
    compared, without_waveform = [], set()
    for found in predicted:
        own = (rows for rows in found.study.waveform_times if rows["wave"][0] == found.wave)
        by_waveform = [one for picks in own for one in found.against_waveform(picks, log)]
        compared += found.against_fermat() + by_waveform
        if not by_waveform:
            without_waveform.add((found.study.geometry, found.wave))
    for found in predicted:
        if log and (found.study.geometry, found.wave) in without_waveform:
            compared += found.against_smoothed(log)
    return compared
