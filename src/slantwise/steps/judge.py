"""A batch's traveltimes and picks in; errors against each yardstick, verdicts and each well's status out."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel

from slantwise.config import Logs, Study
from slantwise.judging.statistics import error_statistics, rank, thin_layer_warning
from slantwise.steps.job import Paths, Results, for_each_well
from slantwise.steps.stored import pair_columns
from slantwise.store.columns import Columns, from_records, groups, select
from slantwise.store.parts import Part

_VERDICT_ONLY = ("geometry", "tolerance_s", "warning", "single_layer")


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
    """`others` are the batch's remaining parts, which may have failed a well too."""
    facts = Part(wells)
    paths = [path for study in studies.values() for paths in (study.parts, *study.waveforms) for path in paths.values()]
    opened = {path: Part(path) for path in dict.fromkeys([*paths, *others])}
    failures = {well: cause for part in reversed(opened.values()) for well, cause in part.failures.items()}

    def judge_well(well: str) -> Results:
        row = facts.read(well)
        if well in failures:
            row |= {"status": ["failed"], "message": f"{row['path'][0]}: {failures[well]}"}
        if row["status"][0] == "failed":
            return {"wells": [row]}
        results: dict[str, list[Columns]] = {"waveform_times": [], "waveform_traces": [], "waveform_errors": []}
        candidates, remarks = [], [row["message"][0]]
        for name, study in studies.items():
            rays = opened[study.parts["rays"]].read(well)
            waveforms = [{table: opened[path].read(well) for table, path in job.items()} for job in study.waveforms]
            for tables in waveforms:
                for table, rows in tables.items():
                    results[table].append(rows | {"study": name})
            picks = [tables["waveform_times"] for tables in waveforms]
            remarks += _remarks(name, rays, picks)
            predictions = opened[study.parts["traveltimes"]].read(well)
            for candidate, errors in _compare(rays, predictions, picks, tolerance):
                candidates.append(candidate | {"study": name, "geometry": study.geometry, "tolerance_s": tolerance})
                results["waveform_errors"] += errors
        summary = [{key: value for key, value in row.items() if key not in _VERDICT_ONLY} for row in candidates]
        return results | {
            "wells": [row | {"message": "; ".join(filter(None, remarks))}],
            "summary": from_records(summary),
            "verdicts": from_records(rank(candidates)),
        }

    for_each_well(facts.wells, outputs, judge_well, forgiving=False)


def _remarks(study: str, rays: Columns, picks: list[Columns]) -> list[str]:
    """What the study could not answer for this well. A few ambiguous picks at long offsets are normal."""
    of_rays = Counter(status.split()[0] for status in rays["status"])
    of_picks = Counter(status for rows in picks for status in rows["status"])
    counts = [(status, count, of_rays.total(), "rays") for status, count in of_rays.items() if status != "ok"]
    for status, usual in (("not_covered", 0), ("ambiguous", of_picks["ok"])):
        if of_picks[status] > usual:
            counts.append((status, of_picks[status], of_picks.total(), "waveform picks"))
    return [f"study '{study}': {count} of {total} {what} are {status}" for status, count, total, what in counts]


def _compare(
    rays: Columns, predictions: Columns, picks: list[Columns], tolerance: float
) -> Iterator[tuple[dict[str, Any], list[Columns]]]:
    """For each wave, yardstick and model: its statistics, and its rows of `waveform_errors`."""
    model_times = {key: rows["time_s"] for key, rows in groups(predictions, "wave", "model")}
    for (wave,), of_wave in groups(rays, "wave"):
        traced = of_wave["status"] == "ok"
        pairs = select(of_wave, traced)
        times = {model: time for (its_wave, model), time in model_times.items() if its_wave == wave}
        common = {"wave": wave, "reference": "fermat", "frequency_hz": np.nan, "ambiguous_pairs": 0}
        common |= {"warning": thin_layer_warning(pairs, np.nan), "single_layer": (pairs["max_weight"] > 1 - 1e-9).all()}
        for model, time in times.items():
            yield common | {"model": model} | error_statistics(pairs, time - pairs["time_s"], tolerance), []
        for picked in (select(rows, traced) for rows in picks if rows["wave"][0] == wave):
            clear = picked["status"] == "ok"
            if not clear.any():
                continue
            frequency, peak, judged = (float(picked["frequency_hz"][0]), picked["time_s"][clear], select(pairs, clear))
            common |= {"reference": "waveform", "frequency_hz": frequency, "single_layer": False}
            common["ambiguous_pairs"] = (picked["status"] == "ambiguous").sum()
            common["warning"] = thin_layer_warning(pairs, frequency)
            for model, time in ({"fermat": pairs["time_s"]} | times).items():
                errors = {"time_s": time[clear], "waveform_time_s": peak, "error_s": time[clear] - peak}
                rows = pair_columns(judged) | errors | {"model": model, "frequency_hz": frequency}
                yield (common | {"model": model} | error_statistics(judged, errors["error_s"], tolerance), [rows])
