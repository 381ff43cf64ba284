"""A batch's traveltimes and picks in; errors, verdicts, the models to take away and each well's status out."""

from collections import defaultdict
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np
from pydantic import BaseModel

from slantwise.config import Logs, Overburden, Study
from slantwise.judging.comparing import Entry, entries
from slantwise.judging.delivery import Delivery, medium_in_place, worth_delivering
from slantwise.judging.measured import against_picks
from slantwise.judging.ranking import ranked
from slantwise.judging.records import Score, Verdict
from slantwise.judging.remarks import mixed_datum, unanswered
from slantwise.judging.warnings import warned
from slantwise.models.geometry import Route
from slantwise.models.reference_rays import SmoothedLog
from slantwise.report.export.model_files import model_documents, model_rows
from slantwise.report.text.doubts import Row
from slantwise.steps.runtime.job import MACHINE_FAULTS, Paths, Results, describe_fault, for_each_well
from slantwise.steps.runtime.stored import read_layers, read_log, read_medium, read_overburden
from slantwise.store.columns import Columns, groups, records, select
from slantwise.store.parts import Part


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
    """`others` are the batch's remaining parts, which may have failed a well too. The yardstick is made from `log`."""
    facts = Part(wells)
    paths = [path for study in studies.values() for paths in (study.parts, *study.waveforms) for path in paths.values()]
    opened = {path: Part(path) for path in dict.fromkeys([*paths, *others])}
    failures = {well: cause for part in reversed(opened.values()) for well, cause in part.failures.items()}
    ingested = {table: Part(log[table]) for table in ("samples", "overburden")} if log else {}
    geometries = _geometries(studies)

    def judge_well(well: str) -> Results:
        row = facts.read(well)
        if row["status"][0] == "ok" and well not in failures:
            try:
                return judge_sound_well(well, row)
            except MACHINE_FAULTS:
                raise
            except Exception as error:
                failures[well] = describe_fault(error)
        if well in failures:
            row |= {"status": ["failed"], "message": f"{row['path'][0]}: {failures[well]}"}
        return {"wells": [row]}

    def judge_sound_well(well: str, row: Columns) -> Results:
        (about,) = records(row)
        smoothed = (
            SmoothedLog(read_log(ingested["samples"], well), settings or Logs.model_validate({})) if log else None
        )
        common = Verdict(
            well=well,
            tolerance_s=tolerance,
            calibrated=about["calibrated"],
            anisotropy_assumed=bool(about["anisotropy"]),
        )
        entrants = {
            name: _Entrant(common, name, geometries[name], study, opened, ingested.get("overburden"))
            for name, study in studies.items()
        }
        results = _judge(entrants, smoothed, about)
        return results | {"wells": [row | {"message": _message(about, entrants)}]}

    for_each_well(facts.wells, outputs, judge_well, forgiving=False)


def _geometries(studies: dict[str, StudyParts]) -> dict[str, str]:
    """For each study, the first that it can be ranked with. Takeoff angles land elsewhere in every study."""
    first: dict[object, str] = {}

    def likeness(name: str, study: StudyParts) -> object:
        if study.settings is None:
            return study.geometry
        pairs = study.settings.geometry.model_dump_json(exclude={"overburden": {"averaged"}})
        return pairs, study.settings.waveform_ends, name if study.settings.takeoff_deg else ""

    return {name: first.setdefault(likeness(name, study), name) for name, study in studies.items()}


class _Entrant:
    """One study's rows for one well."""

    def __init__(
        self, common: Verdict, name: str, geometry: str, study: StudyParts, opened: dict[Path, Part], above: Part | None
    ) -> None:
        self.well, self.settings = common.well, study.settings or Study.model_validate({})
        self.parts = {table: opened[path] for table, path in study.parts.items()}
        self.rays = self.parts["rays"].read(self.well)
        self.waveforms = [
            {table: opened[path].read(self.well) for table, path in job.items()} for job in study.waveforms
        ]
        self.picks = [tables["waveform_times"] for tables in self.waveforms]
        self.measured = self.parts["picks"].read(self.well) if "picks" in self.parts else None
        self.overburden: Overburden | None = read_overburden(above, self.well, self.settings.overburden)
        made = records(self.parts["blockings"].read(self.well)) if "blockings" in self.parts else []
        self.blocking: Row = made[0] if made else {"layers": 1, "frequency_hz": np.nan, "message": ""}
        self.common = warned(
            replace(
                common,
                study=name,
                geometry=geometry,
                blocking=self.settings.blocking.method,
                by_ratio=bool(self.settings.offset_ratios),
                layers=self.blocking["layers"],
            ),
            self.blocking["message"].rstrip("."),
        )

    @cached_property
    def entries(self) -> list[Entry]:
        predictions = self.parts["traveltimes"].read(self.well, ["wave", "model", "held_out_time_s"])
        media = self.parts["media"].read(self.well, ["model", "outside_layers", "thickness_m"])
        return list(entries(self.common, self.rays, predictions, media, self.overburden))

    def delivery(self, verdict: Verdict, log_top: float) -> Delivery:
        layers = read_layers(self.parts["layers"], self.well)
        tested = self.measured if self.measured and verdict.reference == "picks" else self.rays
        tested = select(tested, tested["status"] == "ok")
        tested.setdefault("reflector_depth_m", np.full(len(tested["status"]), np.nan))
        routes = [Route.of(rows) for _, rows in groups(tested, "source_depth_m", "receiver_depth_m")]
        if verdict.model != "fermat":
            media = self.parts["media"].read(self.well)
            own = (media["model"] == verdict.model) & (media["wave"] == verdict.wave)
            averaged_from = log_top if self.overburden and not self.overburden.averaged else -np.inf
            layers = medium_in_place(read_medium(media, own.argmax()), layers, routes[0], averaged_from)
        frequency = np.nan_to_num(self.blocking["frequency_hz"], nan=verdict.frequency_hz)
        compact = (verdict.blocking, verdict.model) == ("compact", "fermat")
        misfits = {wave: self.blocking[f"{wave.lower()}_base_misfit_s"] for wave in ("P", "SV", "SH") if compact}
        return Delivery(verdict, layers, routes, log_top, float(frequency), misfits)


def _judge(entrants: dict[str, _Entrant], smoothed: SmoothedLog | None, about: Row) -> dict[str, list[Columns]]:
    results: dict[str, list[Columns]] = defaultdict(list)
    compared, without_waveform = [], set()
    for name, entrant in entrants.items():
        for table, rows in (item for tables in entrant.waveforms for item in tables.items()):
            results[table].append(rows | {"study": name})
        for entry in entrant.entries:
            own = (rows for rows in entrant.picks if rows["wave"][0] == entry.wave)
            by_waveform = [found for picks in own for found in entry.against_waveform(picks, smoothed)]
            compared += entry.against_fermat() + by_waveform
            without_waveform |= set() if by_waveform else {(entry.common.geometry, entry.wave)}
    for entry in (entry for entrant in entrants.values() for entry in entrant.entries):
        if smoothed and (entry.common.geometry, entry.wave) in without_waveform:
            compared += entry.against_smoothed(smoothed)
    for verdict, errors in (found for found in compared if found.verdict.reference != "fermat"):
        results[f"{verdict.reference}_errors"].append(errors)

    estimated = about["vs_estimated_share"] > 0
    measured = [
        (replace(one.common, shear_estimated=estimated), one.measured) for one in entrants.values() if one.measured
    ]
    candidates = against_picks(measured) + [found.verdict for found in compared]
    verdicts = ranked(candidates)
    for verdict in worth_delivering(verdicts):
        rows = model_rows(entrants[verdict.study].delivery(verdict, about["top_m"]), about)
        results["models"].append(rows)
        results["documents"] += model_documents(rows, about)
    return results | {"summary": Score.columns(candidates), "verdicts": Verdict.columns(verdicts)}


def _message(about: Row, entrants: dict[str, _Entrant]) -> str:
    """A remark that several studies share is made once."""
    studies: dict[str, list[str]] = defaultdict(list)
    for name, entrant in entrants.items():
        datum = mixed_datum(entrant.settings.overburden, about["datum"] or "the log's zero", about["datum_elevation_m"])
        for remark in filter(
            None, [*unanswered(entrant.rays, entrant.picks, entrant.measured), entrant.settings.notice, datum]
        ):
            studies[remark].append(f"'{name}'")
    remarks = [f"stud{'ies' if names[1:] else 'y'} {', '.join(names)}: {remark}" for remark, names in studies.items()]
    return "; ".join(filter(None, [about["message"], *remarks]))
