"""Reads one well from Python, just as a run reads it."""

import csv
import io
import os
import re
import tempfile
from collections.abc import Iterable
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from slantwise.config import Config, Logs
from slantwise.errors import InputError, SetupError, suggestion
from slantwise.formats.config_file import load_config
from slantwise.formats.side_files.well_sheet import COLUMNS, read_well_sheet
from slantwise.formats.sources import Source
from slantwise.notebook.plain import PathLike, path_list, plain
from slantwise.physics.layers import Layers
from slantwise.pipeline.wells.discovery import find_wells
from slantwise.side_file_kinds import SIDE_FILES
from slantwise.steps.ingest import ingest
from slantwise.steps.runtime import stored
from slantwise.store.parts import Part

_TABLES = ("samples", "qc", "tops", "checkshots", "time_depth", "anisotropy")


@dataclass(frozen=True, repr=False, eq=False)
class WellLog:
    """One well's conditioned log, as `read_log` returns it.

    Attributes:
        layers: The log as `Layers`, with a layer for each sample.
        well: Its row of the table `wells`.
        samples, qc, tops, checkshots, time_depth, anisotropy: Its rows of these tables, as DataFrames.
    """

    layers: Layers
    well: pd.Series
    samples: pd.DataFrame
    qc: pd.DataFrame
    tops: pd.DataFrame
    checkshots: pd.DataFrame
    time_depth: pd.DataFrame
    anisotropy: pd.DataFrame

    def __repr__(self) -> str:
        name, top, base, warnings = self.well[["well", "top_m", "base_m", "message"]]
        cautions = f". Cautions: {warnings}" if warnings else ""
        return f"<WellLog {name!r}: {len(self.layers):,} samples, {top:.2f} to {base:.2f} m{cautions}>"


def read_log(path: PathLike | Iterable[PathLike], **keys: Any) -> WellLog:
    """Read and condition one well's log, exactly as a run does.

    Args:
        path: The log file, or the several files of one well.
        **keys: Keys of the config's `logs`, such as `vp="DT4P"`, and columns of the well sheet, such as
            `survey="survey.csv"` or `top_m=1500`. A key's name gives its unit.

    Returns:
        The log as `layers` in SI units, and the well's rows of the tables as DataFrames.

    Data that cannot be used raise `InputError`, and a wrong key or path `SetupError`. Both are kinds of `ValueError`.
    """
    keys = {key: plain(value) for key, value in keys.items() if value is not None}
    known = [*Logs.model_fields, *(column for column in COLUMNS if column != "path")]
    if unknown := next((key for key in keys if key not in known), None):
        raise SetupError(
            f"'{unknown}' is no key of `logs` and no column of the well sheet.{suggestion(unknown, known)}"
        )
    config = load_config([], {"logs": {key: value for key, value in keys.items() if key in Logs.model_fields}})
    row = {key: value for key, value in keys.items() if key not in Logs.model_fields}
    with tempfile.TemporaryDirectory(prefix="slantwise-") as scratch:
        source = _source(path_list(path), row, config, Path(scratch, "wells.csv"))
        outputs = {table: Path(scratch, f"{table}.parquet") for table in ("wells", *_TABLES)}
        with redirect_stdout(io.StringIO()):  # the step's log of its progress
            ingest([source], config.logs, outputs)
        parts = {table: Part(output) for table, output in outputs.items()}
        tables = {table: part.plain(source.name).to_pandas() for table, part in parts.items()}
        well = tables.pop("wells").iloc[0]
        if well["status"] != "ok":
            raise InputError(well["message"])
        return WellLog(stored.read_log(parts["samples"], source.name).layers(), well, **tables)


def _source(paths: list[str], row: dict[str, Any], config: Config, sheet: Path) -> Source:
    """Find the well in `paths`, and give it the settings in `row`.

    The row is written to `sheet` and read back, so that its keys have the meaning and the checks of a well sheet's.
    """
    found = find_wells(config.model_copy(update={"wells": paths}), [])
    if len(found) > len(paths):
        names = [source.name for source in found]
        if row.get("name") not in names or len(paths) > 1:
            raise SetupError(f"{', '.join(paths)} holds {len(found)} wells. Choose one, as in name={names[0]!r}.")
        found = [found[names.index(row["name"])]]
    name = str(row.pop("name", found[0].name))
    if not row and len(found) == 1:
        return found[0].model_copy(update={"name": name})
    row |= {key: Path(os.path.expanduser(row[key])).absolute() for key in SIDE_FILES if key in row}  # noqa: PTH111
    if len(found) == 1:
        rows, wells = [{"name": found[0].name} | row], paths
    else:
        rows, wells = [{"name": name, "path": Path(source.path, source.member)} | row for source in found], None
    with sheet.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]), quoting=csv.QUOTE_ALL)
        writer.writeheader()
        writer.writerows(rows)
    notices: list[str] = []
    try:
        read_well_sheet(sheet, notices)
        if notices:  # a sheet ignores an unusable cell, which may be the user's own, but a keyword cannot be
            raise SetupError(notices[0].replace(", and was ignored", ""))
        sources = find_wells(config.model_copy(update={"wells": wells, "well_sheet": str(sheet)}), [])
    except SetupError as error:
        raise SetupError(re.sub(rf"{re.escape(str(sheet))}: (line \d+:? )?", "", str(error))) from None
    return next(source for source in sources if source.name == rows[0]["name"]).model_copy(update={"name": name})
