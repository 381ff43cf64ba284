"""The jobs that the rules make of a config, and their names.

A job's name ends in a key: a hash of the settings and inputs that its rule declares, and of its code. A changed
job therefore has outputs that do not exist yet, whatever happens to file times or to Snakemake's own records.
"""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator
from functools import cache
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

from slantwise.config.section import as_json
from slantwise.pipeline.planning.resources import Load, minutes_for_picks
from slantwise.pipeline.planning.rule_parser import Parts, read_rules
from slantwise.pipeline.planning.scopes import Scope
from slantwise.pipeline.planning.step_arguments import Input, arguments_for
from slantwise.pipeline.provenance import code_hash
from slantwise.pipeline.results.publishing import PUBLISHED, RETRY_SUFFIX, WORK

__all__ = ["PUBLISHED", "WORK", "Job", "Planner"]

_UNPACKING = 8  # how much larger a packed log is likely to be


class Job(NamedTuple):
    """One call of a step. `arguments` are those of the step's function. Paths count from the results folder."""

    step: str
    name: str
    arguments: dict[str, Any]
    inputs: list[str]
    load: Load

    def file(self, suffix: str) -> str:
        return f"{WORK}/{self.step}/{self.name}.{suffix}"

    def table(self, table: str) -> str:
        return f"{table}.parquet" if self.step in PUBLISHED else self.file(f"{table}.parquet")

    def parts(self, *tables: str) -> dict[str, str]:
        return {table: self.table(table) for table in tables or read_rules()[self.step].tables}


class Planner:
    """Plans the jobs back from the last rule, as Snakemake does. `followed` has the settings behind each job's key.

    `minutes` is the time to request for each.
    """

    def __init__(self, run: Scope, folder: Path | None = None, edition: int = 0) -> None:
        self._run, self._folder, self._edition = run, folder, edition
        self._job, self._batch_load = cache(self._plan_job), cache(self._measure_batch)
        self._sources = cache(self._find_sources)
        self._members = Counter(path for wells in run.batches.values() for well in wells for path in well.files)
        self._named: dict[tuple[str, str], Job] = {}  # studies that share a waveform share its job
        self.followed: dict[str, dict[str, Any]] = {}
        self.minutes: dict[str, int] = {}
        self._job("report", run)
        order = list(read_rules())
        self.jobs = sorted(self._named.values(), key=lambda job: order.index(job.step))

    def _plan_job(self, step: str, scope: Scope) -> Job:
        rule = read_rules()[step]
        read = [(job, Input(parts.table, job.table(parts.table), own)) for parts, job, own in self._read(step, scope)]
        asked = {key: setting for key, setting in rule.settings.items() if _holds(setting.when, scope)}
        followed = {setting.follow: _value(setting.follow, scope) for setting in asked.values()}
        settings = {
            key: followed[setting.name] if setting.name in followed else _value(setting.name, scope)
            for key, setting in asked.items()
        }
        behind = [code_hash(step), list(asked), followed, [[job.name, part.table] for job, part in read], rule.tables]
        name = self._name(step, scope.label, [*behind, self._edition if step in PUBLISHED else 0])
        inputs = [part for _, part in read]
        paths = list(dict.fromkeys(part.path for part in inputs))
        job = Job(step, name, arguments_for(step, inputs, settings), paths, self._load(step, scope))
        if rule.tables:
            job.arguments["outputs"] = job.parts()
        elif step == "report":
            job.arguments["outcome"] = job.file("done")
        self.followed[name] = followed
        picks = [] if scope.batch is None else list(map(scope.files.size, scope.picks))
        self.minutes[name] = job.load.minutes(step) + minutes_for_picks(step, picks)
        return self._named.setdefault((step, name), job)

    def _read(self, step: str, scope: Scope) -> Iterator[tuple[Parts, Job, Scope]]:
        for parts in read_rules()[step].inputs:
            if parts.table not in (read_rules()[parts.step].tables or [parts.table]):
                raise KeyError(f"rule {step} reads '{parts.table}', which rule {parts.step} does not write")
            yield from ((parts, job, own) for job, own in self._sources(parts.step, parts.when, scope))

    def _find_sources(self, step: str, when: str, reader: Scope) -> list[tuple[Job, Scope]]:
        scopes = reader.of_jobs(read_rules()[step].wildcards)
        return [(self._job(step, scope), scope) for scope in scopes if _holds(when, scope)]

    def _name(self, step: str, label: str, behind: Any) -> str:
        """Name a job by a hash of `behind`. One that is marked for another try gets a new name."""
        while True:
            behind = name = f"{label}.{hashlib.sha256(json.dumps(behind).encode()).hexdigest()[:16]}"
            if not (self._folder and (self._folder / f"{WORK}/{step}/{name}{RETRY_SUFFIX}").exists()):
                return name

    def _measure_batch(self, batch: int) -> Load:
        def size(path: str) -> int:
            stored = self._run.files.size(path)
            return stored * _UNPACKING // self._members[path] if path.lower().endswith((".gz", ".zip")) else stored

        return Load.of_files([sum(map(size, source.essential_files)) for source in self._run.batches[batch]])

    def _load(self, step: str, scope: Scope) -> Load:
        studies = [scope.study] if scope.study_name else scope.config.studies.values()
        if scope.batch is None:
            load = Load.across(list(map(self._batch_load, scope.batches))).with_studies(studies)
            return load.with_grid_files(scope.grids_with_stations) if step == "aggregate" else load
        load = self._batch_load(scope.batch)
        if step == "block" and scope.study.fits_waveform:
            return load.at(scope.study.blocking.frequency_hz or 0, scope.study)
        if step in ("ingest", "block", "upscale"):
            return load
        if step == "grid":
            return load.with_grid(scope.grid, scope.stations)
        if step == "synthesize":
            return load.with_synthetics(scope.synthetic_frequencies, len(scope.config.upscaling))
        load = load.with_studies(studies)
        return load.at(scope.frequency, scope.study) if scope.frequency else load


def _holds(condition: str, scope: Scope) -> bool:
    return not condition or bool(attrgetter(condition)(scope))


def _value(name: str, scope: Scope) -> Any:
    value = attrgetter(name)(scope)
    # Those three are plain already, and may hold paths that are not valid Unicode.
    return value if name in ("sources", "contents", "moved") else as_json(value)
