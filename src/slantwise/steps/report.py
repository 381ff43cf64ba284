"""The tables for all wells in; the report, the record of the run and a few lines for the terminal out."""

import json
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from slantwise.errors import printable
from slantwise.pipeline.publishing import Publisher
from slantwise.report.overview_data import views, well_rows
from slantwise.report.render import ASSETS, page_path, render
from slantwise.report.words import Answer, Row, answers, doubts
from slantwise.store.files import write_json
from slantwise.store.parts import Part
from slantwise.tables import FORMAT_VERSION

_WELLS_NAMED, _LINES_SHOWN = 200, 5
_VERDICT_COLUMNS = (
    "well study wave model reference frequency_hz geometry tolerance_s rank rms_s pairs ambiguous_pairs "
    "valid_to_offset_m valid_to_ratio max_offset_m shear_estimated single_layer warning"
)


def report(
    config: dict[str, Any], pages: list[Path], versions: dict[str, str], code: dict[str, str], outcome: Path
) -> None:
    wells = pd.read_parquet("wells.parquet").to_dict("records")
    summary = pd.read_parquet("summary.parquet")
    found = answers(pd.read_parquet("verdicts.parquet", columns=_VERDICT_COLUMNS.split()).to_dict("records"))
    failed = [well for well in wells if well["status"] != "ok"]
    doubtful = [well for well in wells if well["status"] == "ok" and doubts(well)]
    config = _without_absent(config)

    publisher = Publisher(Path(), "report")
    for part in map(Part, pages):
        for well in part.wells:
            publisher.documents(part.arrow(well).to_pylist())
    for asset in (*sorted(ASSETS.iterdir()), _chart_library()):
        publisher.text(f"report/{asset.name}", asset.read_text(encoding="utf-8"))
    files = ("well", "path", "sha256", "survey_sha256", "tops_sha256")
    record = {"format_version": FORMAT_VERSION, "config": config, "versions": versions, "code": code}
    record["inputs"] = [{key: well[key] for key in files if well[key]} for well in wells]
    publisher.text("run.json", json.dumps(record, indent=1))
    data = {"tolerance": config["tolerance_ms"], "wells": well_rows(wells)}
    data["views"] = list(views(summary, list(config["studies"]), [well["well"] for well in wells]))
    overview = render(
        "overview.html",
        count=len(wells),
        answers=found,
        failed=_named(failed),
        doubtful=_named(doubtful),
        config=yaml.safe_dump(config, sort_keys=False, default_flow_style=None, allow_unicode=True, width=100),
        versions=versions,
        data=data,
    )
    publisher.text("report.html", overview)
    publisher.finish()
    write_json(outcome, {"failed": len(failed), "lines": _headlines(len(wells), failed, len(doubtful), found, summary)})


def _chart_library() -> Path:
    spec = find_spec("plotly")  # its place is all that is needed, and importing it is slow
    if spec is None or spec.origin is None:
        raise ImportError("plotly is not installed")
    return Path(spec.origin).parent / "package_data" / "plotly.min.js"


def _without_absent(settings: Any) -> Any:
    if not isinstance(settings, dict):
        return settings
    return {key: _without_absent(value) for key, value in settings.items() if value is not None}


def _named(wells: list[Row]) -> dict[str, Any]:
    listed = [(well["well"], page_path(well["well"]), "; ".join(doubts(well))) for well in wells[:_WELLS_NAMED]]
    return {"count": len(wells), "listed": listed}


def _headlines(count: int, failed: list[Row], doubtful: int, found: list[Answer], summary: pd.DataFrame) -> list[str]:
    lines = [f"{count:,} well{'s' * (count != 1)}: {count - len(failed):,} ok, {len(failed):,} failed."]
    lines[0] += f" Read the cautions on {doubtful:,} in the report." * bool(doubtful)
    lines += [f"  failed: {well['well']}: {well['message']}" for well in failed[:_LINES_SHOWN]]
    if len(failed) > _LINES_SHOWN:
        lines.append(f"  and {len(failed) - _LINES_SHOWN:,} more, listed in the report.")
    against_fermat = summary[summary["reference"] == "fermat"]
    for (study, wave), rows in list(against_fermat.groupby(["study", "wave"], sort=False))[:_LINES_SHOWN]:
        errors = 1e3 * rows.groupby("model", sort=False)["rms_s"].median()
        listed = ", ".join(f"{model} {error:.2f} ms" for model, error in errors.items())
        lines.append(f"{study}, {wave}: {'median ' * (count > 1)}RMS error against Fermat: {listed}")
    lines += [f"{answer.subject}. {answer.choice}.\n  {answer.details[0]}" for answer in found[:_LINES_SHOWN]]
    if len(found) > _LINES_SHOWN:
        lines.append(f"The report has {len(found) - _LINES_SHOWN:,} more.")
    if len(failed) < count and not found:
        lines.append("No ray could be traced. The `status` and `message` of the `rays` table say why.")
    elif found and not found[0].by_waveform:
        lines.append("A wave may disagree with Fermat: set `frequencies_hz` in a study to judge by the waveform.")
    return list(map(printable, lines))
