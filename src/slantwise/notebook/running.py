"""Runs the whole workflow from Python, and opens its tables as DataFrames."""

import io
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from slantwise.config import Config
from slantwise.errors import RunError, SetupError, suggestion
from slantwise.formats.config_file import load_config
from slantwise.notebook.plain import PathLike, path_list, plain
from slantwise.pipeline.snakemake.launch import run_workflow
from slantwise.store.parts import schema_of
from slantwise.store.published import table_path
from slantwise.tables import TABLES

_HELD_BYTES = 8 << 20


class Results:
    """The tables of a finished run. `Results(folder)` opens them, and each is an attribute that gives a DataFrame.

    A later run into the same folder does not change them. Small tables are read at once, and large ones when they
    are first used. If a later run has replaced a large table by then, using it raises `RunError`.
    """

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder).expanduser().absolute()
        self.report = self.folder / "report.html"
        paths = {table: path for table in TABLES if (path := table_path(self.folder, table)).is_file()}
        if "wells" not in paths:
            raise SetupError(f"{folder}: there are no results here. Name the folder that has wells.parquet.")
        self._written = {table: path.stat().st_mtime_ns for table, path in paths.items()}
        self._held = {table: path.read_bytes() for table, path in paths.items() if path.stat().st_size <= _HELD_BYTES}

    def __getattr__(self, table: str) -> pd.DataFrame:
        if table not in TABLES:
            raise AttributeError(f"there is no table '{table}'.{suggestion(table, TABLES)}")
        path = table_path(self.folder, table)
        if table not in self._written:  # the folder is an earlier release's
            rows = schema_of(table).empty_table().to_pandas()
        elif table in self._held or (path.exists() and path.stat().st_mtime_ns == self._written[table]):
            file = io.BytesIO(self._held[table]) if table in self._held else path
            rows = pd.read_parquet(file, page_checksum_verification=True)
        else:
            raise RunError(f"{path} was replaced after this run. Give each run an `out` of its own to keep both.")
        setattr(self, table, rows)
        return rows

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *TABLES})

    def __repr__(self) -> str:
        count, ok = len(self.wells), (self.wells["status"] == "ok").sum()
        return f"<Results of {count:,} {'well' if count == 1 else 'wells'} ({count - ok:,} failed) in {self.folder}>"


def run(
    logs: PathLike | Iterable[PathLike] | None = None,
    config: Mapping[str, Any] | Config | PathLike | None = None,
    out: PathLike = "results",
    *,
    frequency: float | None = None,
    synthetics: bool = False,
    cores: int | None = None,
    profile: str = "local",
) -> Results:
    """Run the whole workflow, as `slantwise run` does, and return its tables.

    Args:
        logs: Log files, folders or glob patterns. They replace the config's `wells`.
        config: The config's keys as a dictionary, or the path of its YAML file. Without one, the default studies run.
        out: The results folder. Work that is already there is reused.
        frequency: The peak frequency in Hz of the waveform that judges each study with no frequency of its own.
        synthetics: Whether to add angle gathers, with a Ricker wavelet of `frequency`, or of 30 Hz without one.
        cores: The number of cores to use; all by default.
        profile: "local" or "slurm".

    A well with bad data is a `failed` row of `wells`. A wrong call raises `SetupError`, and a run that cannot
    finish raises `RunError`.
    """
    if profile not in ("local", "slurm") or not (cores is None or (cores == int(cores) and cores > 0)):
        raise SetupError("`profile` is 'local' or 'slurm', and `cores` is a whole number from 1 up, or None for all.")
    files = [Path(config).expanduser()] if isinstance(config, str | os.PathLike) else []
    keys = {} if files or config is None else plain(config)
    if logs is not None:
        keys["wells"] = path_list(logs)
    checked = load_config(files, keys, plain(frequency))
    if synthetics:
        checked.add_default_synthetic(plain(frequency))
    run_workflow(checked, logs is not None, Path(out).expanduser(), cores and int(cores), profile, [])
    return Results(out)
