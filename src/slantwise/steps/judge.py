"""Judge a batch's models, and write their errors, verdicts, warnings and files, and each well's status."""

from pathlib import Path

from pydantic import BaseModel

from slantwise.config import Logs, Study
from slantwise.judging.records import warning_rows
from slantwise.judging.remarks import not_logged, of_studies
from slantwise.judging.study_results import MEDIUM_COLUMNS, StudyResults
from slantwise.judging.well_verdicts import judge_well
from slantwise.logs.qc.warnings import weighed_rows
from slantwise.models.reference_rays import SmoothedLog
from slantwise.report.export.model_files import model_documents, model_rows
from slantwise.steps.runtime.job import MACHINE_FAULTS, Paths, Results, describe_fault, for_each_well
from slantwise.steps.runtime.stored import read_layers, read_log, read_overburden
from slantwise.store.columns import Columns, records
from slantwise.store.parts import Part
from slantwise.warning_codes import Caution

# Studies share these rows, which get each study's name here.
_SHARED_TABLES = ("waveform_times", "waveform_traces")


class StudyParts(BaseModel):
    """`geometry` names the first study with the same pairs. `waveforms` has parts for each wave and frequency."""

    geometry: str
    parts: Paths
    waveforms: list[Paths]
    settings: Study | None = None


def judge(
    wells: Path,
    studies: dict[str, StudyParts],
    others: list[Path],
    tolerance: float,
    outputs: Paths,
    log: Paths | None = None,
    settings: Logs | None = None,
) -> None:
    """Judge every study's models in each well of a batch, with a tolerance in s.

    `others` are the batch's remaining parts, which may have failed a well too. `log` has the ingested tables, from
    which the smoothed rays and the coverage are made.
    """
    facts, notes = Part(wells), Part(log["qc"]) if log and "qc" in log else None
    paths = [path for study in studies.values() for paths in (study.parts, *study.waveforms) for path in paths.values()]
    opened = {path: Part(path) for path in dict.fromkeys([*paths, *others])}
    failures = {well: cause for part in reversed(opened.values()) for well, cause in part.failures.items()}
    samples, above = (Part(log[table]) if log else None for table in ("samples", "overburden"))
    geometries = _geometries(studies)

    def judge_or_fail(well: str) -> Results:
        row, weighed = facts.read(well), dict[str, list[Columns]]()
        of_log = [Caution("", row["message"][0])]
        if notes:  # here and not in `ingest`, so that a new tolerance recomputes no ray or waveform
            rows, of_log = weighed_rows(notes.read(well), tolerance)
            weighed["qc"] = [rows]
        if row["status"][0] == "ok" and well not in failures:
            try:
                return {**weighed, **judge_valid_well(well, row, of_log)}
            except MACHINE_FAULTS:
                raise
            except Exception as error:
                failures[well] = describe_fault(error)
        if well in failures:
            row |= {"status": ["failed"], "message": f"{row['path'][0]}: {failures[well]}"}
        return weighed | {"wells": [row]}

    def judge_valid_well(well: str, row: Columns, of_log: list[Caution]) -> Results:
        (about,) = records(row)
        smoothed = SmoothedLog(read_log(samples, well), settings or Logs.model_validate({})) if samples else None
        found = [_read(well, name, geometries[name], study, opened, above) for name, study in studies.items()]
        results, verdicts, deliveries = judge_well(about, found, smoothed, tolerance)
        for table in _SHARED_TABLES:
            jobs = ((name, job[table]) for name, study in studies.items() for job in study.waveforms if table in job)
            results[table] = [opened[path].read(well) | {"study": name} for name, path in jobs]
        results |= {"models": [], "other_models": [], "documents": []}
        for delivery in deliveries:
            rows, verdict = model_rows(delivery, about), delivery.verdict
            results["models" if verdict.recommended or verdict.is_compact else "other_models"].append(rows)
            results["documents"] += model_documents(rows, verdict, about)
        cautions = [caution for caution in (*of_log, *of_studies(about, found)) if caution.text]
        results["warnings"] = warning_rows([*cautions, *not_logged(about)], verdicts)
        return results | {"wells": [row | {"message": "; ".join(caution.text for caution in cautions)}]}

    for_each_well(facts.wells, outputs, judge_or_fail, forgiving=False)


def _geometries(studies: dict[str, StudyParts]) -> dict[str, str]:
    """Name, for each study, the first that it can be ranked with. Takeoff angles land elsewhere in every study."""
    first: dict[object, str] = {}

    def likeness(name: str, study: StudyParts) -> object:
        if study.settings is None:
            return study.geometry
        pairs = study.settings.geometry.model_dump_json(exclude={"overburden": {"averaged"}})
        reference = study.settings.waveform_ends, study.settings.waveform_pick
        return pairs, reference, name if study.settings.takeoff_deg else ""

    return {name: first.setdefault(likeness(name, study), name) for name, study in studies.items()}


def _read(
    well: str, name: str, geometry: str, study: StudyParts, opened: dict[Path, Part], above: Part | None
) -> StudyResults:
    """Read one study's rows for one well. The first release passed fewer tables."""
    parts = {table: opened[path] for table, path in study.parts.items()}
    settings = study.settings or Study.model_validate({})

    def waveforms(table: str) -> list[Columns]:
        return [opened[job[table]].read(well) for job in study.waveforms if table in job and well in opened[job[table]]]

    of_media = ["wave", "model", "outside_layers", "thickness_m", *MEDIUM_COLUMNS]
    blockings = records(parts["blockings"].read(well)) if "blockings" in parts else []
    return StudyResults(
        name=name,
        geometry=geometry,
        settings=settings,
        overburden=read_overburden(above, well, settings.overburden),
        rays=parts["rays"].read(well),
        traveltimes=parts["traveltimes"].read(well, ["wave", "model", "held_out_time_s"]),
        media=parts["media"].read(well, of_media) if "media" in parts else None,
        layers=read_layers(parts["layers"], well) if well in parts.get("layers", ()) else None,
        blocking=blockings[0] if blockings else {},
        measured_picks=parts["picks"].read(well) if "picks" in parts else None,
        waveform_times=waveforms("waveform_times"),
        coverage_times=waveforms("coverage_times"),
    )
