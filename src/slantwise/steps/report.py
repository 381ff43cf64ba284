"""Write the overview, the wells' pages, the record of the run and a few lines for the terminal."""

import json
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import yaml

from slantwise.errors import printable
from slantwise.judging.ranking import comparisons
from slantwise.judging.records import read_verdicts
from slantwise.pipeline.results.moved_inputs import Moves
from slantwise.pipeline.results.publishing import Publisher
from slantwise.report.pages.overview_data import advice, error_charts, well_rows
from slantwise.report.pages.render import ASSETS, page_path, render
from slantwise.report.text.cautions import costliest_first
from slantwise.report.text.doubts import doubts
from slantwise.report.text.grids import grid_headlines
from slantwise.report.text.headlines import headlines, standing
from slantwise.report.text.recommendation import OfWells, answers
from slantwise.report.text.synthetic_headlines import synthetic_headlines
from slantwise.side_file_kinds import HASH_COLUMNS
from slantwise.store.columns import Row, records
from slantwise.store.files import write_json
from slantwise.store.parts import Part
from slantwise.store.published import read_table
from slantwise.tables import FORMAT_VERSION

_WELLS_NAMED = 200


def report(
    config: dict[str, Any],
    pages: list[Path],
    versions: dict[str, str],
    code: dict[str, str],
    outcome: Path,
    moved: Moves | None = None,
) -> None:
    """Write the overview from the published tables, and put the terminal's lines in the file `outcome`."""
    wells = records(read_table("wells"))
    verdicts, of_wells = read_verdicts(records(read_table("verdicts")), records(read_table("warnings")))
    found = answers(verdicts, of_wells)
    failed = [well for well in wells if well["status"] != "ok"]
    doubtful = [well for well in wells if well["status"] == "ok" and doubts(well)]
    config = _without_absent(config)
    studies = config["studies"]

    publisher = Publisher(Path(), "report")
    for part in map(Part, pages):
        for well in part.wells:
            publisher.documents(part.arrow(well).to_pylist(), (moved or {}).get(well))
    for asset in (*sorted(ASSETS.iterdir()), _chart_library()):
        publisher.text(f"report/{asset.name}", asset.read_text(encoding="utf-8"))
    files = ("well", "path", "sha256", *HASH_COLUMNS.values())
    record = {"format_version": FORMAT_VERSION, "config": config, "versions": versions, "code": code}
    record["inputs"] = [{key: well[key] for key in files if well.get(key)} for well in wells]
    publisher.text("run.json", json.dumps(record, indent=1))
    data = {"tolerance": config["tolerance_ms"], "wells": well_rows(wells)}
    charts = error_charts(read_table("summary"), {name: "offset_ratios" in keys for name, keys in studies.items()})
    compared, names = comparisons(verdicts).values(), [well["well"] for well in wells]
    data["views"] = [view | {"best": advice(compared, view, names)} for view, _ in charts]
    rests_on = standing(wells, studies)
    if found and (unjudged := len(wells) - len(failed) - len({row.well for row in verdicts})):
        rests_on["cautions"].append(f"No ray could be traced in {unjudged:,} of the wells; their pages say why.")
    amplitudes = _amplitude_lines() if config.get("synthetics") else []
    grids = grid_headlines(records(read_table("grids"))) if config.get("grids") else []
    overview = render(
        "overview.html",
        count=len(wells),
        answers=found,
        standing=rests_on,
        amplitudes=amplitudes,
        grids=grids,
        failed=_named(failed, {}, config["tolerance_ms"]),
        doubtful=_named(doubtful, of_wells, config["tolerance_ms"]),
        config=yaml.safe_dump(config, sort_keys=False, default_flow_style=None, allow_unicode=True, width=100),
        versions=versions,
        data=data,
    )
    publisher.text("report.html", overview)
    publisher.finish()
    lines = headlines(wells, len(doubtful), found, rests_on["cautions"])
    lines += [printable(line) for line in (*amplitudes, *grids)]
    has_models = any(len(read_table(table, ["well"])["well"]) for table in ("models", "other_models"))
    write_json(outcome, {"failed": len(failed), "lines": lines, "models": has_models})


def _amplitude_lines() -> list[str]:
    rows = (records(read_table(table)) for table in ("synthetics", "seismic_ties"))
    return [*synthetic_headlines(*rows), "The gathers are on the wells' pages, and their files in synthetics/."]


def _chart_library() -> Path:
    spec = find_spec("plotly")  # its place is all that is needed, and importing it is slow
    if spec is None or spec.origin is None:
        raise ImportError("plotly is not installed")
    return Path(spec.origin).parent / "package_data" / "plotly.min.js"


def _without_absent(settings: Any) -> Any:
    if not isinstance(settings, dict):
        return settings
    return {key: _without_absent(value) for key, value in settings.items() if value is not None}


def _named(wells: list[Row], of_wells: OfWells, tolerance_ms: float) -> dict[str, Any]:
    """List wells with their pages and the reasons to doubt them. A long line is cut, so the costliest come first."""
    listed = []
    for well in wells[:_WELLS_NAMED]:
        reasons = [caution.text for caution in costliest_first(of_wells.get(well["well"], []), tolerance_ms / 1e3)]
        listed.append((well["well"], page_path(well["well"]), "; ".join(reasons or doubts(well))))
    return {"count": len(wells), "listed": listed}
