"""Draw the page of each well in a batch."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from slantwise.judging.records import Verdict, read_verdicts
from slantwise.logs.log import CURVES
from slantwise.report.pages.coverage_data import coverage_maps
from slantwise.report.pages.grid_data import grid_panel
from slantwise.report.pages.measured_data import checkshot_charts, pick_charts
from slantwise.report.pages.model_data import model_section
from slantwise.report.pages.render import page_path, render, rounded
from slantwise.report.pages.synthetic_data import SYNTHETIC_TABLES, synthetic_panel
from slantwise.report.pages.well_data import CHARTED, log_tracks, study_charts
from slantwise.report.text.cautions import costliest_first
from slantwise.report.text.doubts import datum_of, doubts
from slantwise.report.text.phrases import reference_name, sentence
from slantwise.report.text.recommendation import answers
from slantwise.side_file_kinds import HASH_COLUMNS, SIDE_FILES
from slantwise.steps.runtime.job import MACHINE_FAULTS, Paths, Results, describe_fault, for_each_well
from slantwise.steps.runtime.stored import read_layers, read_log, read_tops
from slantwise.store.columns import Row, records, select
from slantwise.store.parts import Part
from slantwise.warning_codes import Caution

_MOST_NOTES = 2000
_SHARED_BY_STUDIES = ("waveform_times", "waveform_traces", "waveform_errors", "wavelength_errors")


def draw(
    inputs: Paths, studies: dict[str, Paths], tolerance_ms: float, outputs: Paths, grids: Sequence[Paths] = ()
) -> None:
    """Write each well's page as a row of `documents`. Jobs of earlier releases pass fewer tables."""
    of_grid = [{table: Part(path) for table, path in paths.items()} for paths in grids]
    parts = {table: Part(path) for table, path in inputs.items()}
    of_study = {name: {table: Part(path) for table, path in paths.items()} for name, paths in studies.items()}

    def rows_of(table: str, well: str) -> list[Row]:
        return records(parts[table].read(well)) if table in parts else []

    def draw_well(well: str) -> Results:
        (facts,) = rows_of("wells", well)
        verdicts, of_wells = read_verdicts(rows_of("verdicts", well), rows_of("warnings", well))
        of_wells.setdefault(well, [Caution("", text) for text in doubts(facts)])
        qc = parts["qc"].read(well)
        notes = records(select(qc, np.argsort(~qc["warning"].astype(bool), kind="stable")[:_MOST_NOTES]))
        data = {"well": well, "tolerance": tolerance_ms, "notes": list(map(_note_row, notes))}
        data["verdicts"] = list(map(_verdict_row, verdicts))
        delivered = [parts[table].read(well) for table in ("models", "other_models") if table in parts]
        models, data["model"] = model_section(delivered, verdicts)
        data["coverage"] = coverage_maps(parts["coverage"].read(well), verdicts) if "coverage" in parts else []
        if facts["status"] == "ok":
            data["grids"] = grid_panel(of_grid, well)
        synthetics: list[Row] = []
        if "synthetics" in parts and facts["status"] == "ok":
            synthetics, data["synthetics"] = synthetic_panel(
                {name: parts[name].read(well) for name in SYNTHETIC_TABLES if name in parts}
            )
        no_charts = ""
        try:
            data |= _charts(well, parts, of_study) if facts["status"] == "ok" else {}
        except MACHINE_FAULTS:
            raise
        except Exception as error:  # the well's numbers stand, so it keeps its page
            no_charts = describe_fault(error)
        page = render(
            "well.html",
            well=facts,
            datum=datum_of(facts),
            answers=answers(verdicts, of_wells),
            models=models,
            synthetics=synthetics,
            zones=rows_of("anisotropy", well),
            doubts=[sentence(caution.text) for caution in costliest_first(of_wells[well], tolerance_ms / 1e3)],
            no_charts=no_charts,
            curves=dict(zip(CURVES, ("P sonic", "Shear sonic", "Density"), strict=True)),
            hashes={HASH_COLUMNS[kind]: label for kind, label in SIDE_FILES.items()},
            notes_left_out=len(qc["well"]) - len(notes),
            data=data,
        )
        return {"documents": [{"path": page_path(well), "content": page}]}

    for_each_well(parts["wells"].wells, outputs, draw_well, forgiving=False)


def _charts(well: str, parts: dict[str, Part], of_study: dict[str, dict[str, Part]]) -> dict[str, Any]:
    log = read_log(parts["samples"], well)
    shared = {table: parts[table].read(well) for table in _SHARED_BY_STUDIES if table in parts}
    studies, picks = [], {}
    for name, own in of_study.items():
        if well in own["layers"]:
            tables = {table: own[table].read(well, columns) for table, columns in CHARTED.items()}
            tables |= {table: select(rows, rows["study"] == name) for table, rows in shared.items()}
            skipped = list(dict.fromkeys(filter(None, tables["rays"]["message"])))[:5]
            charts = study_charts(log, read_layers(own["layers"], well), tables)
            studies.append({"name": name, "skipped": skipped} | charts)
        if "picks" in own and (residuals := pick_charts(own["picks"].read(well))):
            picks[name] = residuals
    return {
        "tracks": log_tracks(log),
        "tops": read_tops(parts["tops"], well),
        "studies": studies,
        "checkshots": checkshot_charts(parts["checkshots"].read(well)) if "checkshots" in parts else None,
        "picks": [{"study": name, "models": residuals} for name, residuals in picks.items()],
    }


def _note_row(note: Row) -> dict[str, Any]:
    return {
        "kind": note["kind"].replace("_", " ") + (" (warning)" if note["warning"] else ""),
        "curve": note["curve"],
        "top": rounded(note["top_md_m"], 2),
        "base": rounded(note["base_md_m"], 2),
        "samples": note["samples"] or None,
        "message": note["message"],
    }


def _verdict_row(row: Verdict) -> dict[str, Any]:
    return {key: getattr(row, key) for key in ("wave", "rank", "study", "model", "layers")} | {
        "reference": reference_name(row.frequency_hz, row.reference),
        "reach": rounded(row.source_reach_ratio, 2),
        "hertz": rounded(row.coverage_frequency_hz, 1),
        "rms": rounded(1e3 * row.rms_s, 2),
        "bias": rounded(1e3 * row.bias_s, 2),
        "largest": rounded(1e3 * row.max_abs_s, 2),
        "offset": rounded(row.valid_to_offset_m, 0),
        "caution": row.warning,
    }
