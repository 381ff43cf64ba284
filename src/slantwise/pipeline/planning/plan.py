"""A run's plan: made from a config, kept in the results folder, and consulted by the rules."""

import json
import sys
from collections.abc import Collection
from pathlib import Path
from typing import IO, Any

from pydantic import BaseModel

from slantwise.compat.old_plan_methods import OldPlanMethods
from slantwise.config import Config
from slantwise.errors import printable
from slantwise.formats.sources import Source
from slantwise.pipeline.planning.batches import assign
from slantwise.pipeline.planning.jobs import Job, Planner
from slantwise.pipeline.planning.rule_parser import read_rules
from slantwise.pipeline.planning.scopes import Scope
from slantwise.pipeline.results.folder import clear_the_way, needs_rewriting, refuse_foreign_results, taken_tables, tidy
from slantwise.pipeline.results.input_hashes import Contents
from slantwise.pipeline.results.locking import lock
from slantwise.pipeline.results.moved_inputs import moves, with_present
from slantwise.pipeline.results.publishing import PUBLISHED, STATE, WORK, table_file
from slantwise.pipeline.results.state import recall, remember
from slantwise.pipeline.wells.discovery import find_wells
from slantwise.store.files import read_json, write_json


class _Layout(BaseModel, strict=True):
    batch_size: int
    batch_of: dict[str, int]


class Plan(OldPlanMethods):
    """All the jobs of a run. `graph` gives each one's inputs, memory and time, by step and name."""

    def __init__(self, folder: Path, graph: dict[str, dict[str, Any]], claimed: Collection[str] = ()) -> None:
        self.folder, self.graph = folder, graph
        self.well_count = 0
        self.taken = taken_tables(folder, claimed)
        self._unsaved: list[Job] = []
        self._records: dict[str, Any] = {}
        self._followed: dict[str, dict[str, Any]] = {}
        self._files = Contents({})
        self._lock: IO[str] | None = None

    @classmethod
    def make(
        cls,
        config: Config,
        folder: Path,
        sources: list[Source] | None = None,
        hashing: bool = True,
        claimed: Collection[str] = (),
    ) -> "Plan":
        """Plan a run, and write nothing. Without `hashing` no log is read, and the plan serves only a dry run.

        `claimed` are the tables whose plain names a rule of the user's writes.
        """
        sources = sources or find_sources(config)
        refuse_foreign_results(folder)
        layout = recall(folder, "batches", _Layout)
        kept = layout["batch_of"] if layout and layout["batch_size"] == config.batch_size else {}
        batch_of = assign([source.name for source in sources], kept, config.batch_size)
        batches: dict[int, list[Source]] = {}
        for source in sources:
            batches.setdefault(batch_of[source.name], []).append(source)
        paths = {source.name: source.files for source in sources}
        files = Contents.of(
            (path for source in sources for path in source.hashed_files), Contents.load(folder), hashing
        )
        places = with_present(recall(folder, "places", dict[Any, list[list[Any]]]) or {}, paths)

        plan = cls(folder, {step: {} for step in read_rules()}, claimed)
        planner = Planner(Scope(config, batches, files, moves(places, paths), plan.taken), folder)
        for job in planner.jobs:
            requests = {"memory_mb": job.load.memory_mb(job.step), "minutes": planner.minutes[job.name]}
            plan.graph[job.step][job.name] = requests | {"inputs": job.inputs}
        plan.well_count, plan._files = len(sources), files
        plan._unsaved, plan._followed = planner.jobs, planner.followed
        plan._records = {"batches": {"batch_size": config.batch_size, "batch_of": batch_of}, "places": places}
        return plan

    @classmethod
    def load(cls, folder: Path) -> "Plan":
        """Read the plan that was last saved in a results folder."""
        return cls(folder, read_json(folder / STATE / "plan.json"))

    def save(self) -> None:
        """Write the graph, what the next plan builds on, and each job's arguments. The folder must be locked."""
        for name, record in (self._records | {"plan": self.graph}).items():
            remember(self.folder, name, record)
        if self._unsaved:
            self._files.save(self.folder)
        for job in self._unsaved:
            path = self.folder / job.file("json")
            if not path.exists() or path.read_bytes() != json.dumps(job.arguments).encode():
                write_json(path, job.arguments)
        self._unsaved = []

    def begin(self) -> None:
        """Prepare the folder before any job runs. An unsaved plan locks it and is saved first."""
        if self._unsaved:
            self._lock = lock(self.folder)
            self.save()
        clear_the_way(self.folder, self._names, self.taken)

    def finish(self) -> None:
        """Remove the work that this plan does not need."""
        tidy(self.folder, self._names)

    def outcome(self) -> dict[str, Any] | None:
        """Return what the report step has to tell the terminal, or None if the run is not complete."""
        try:
            return read_json(Path(self.done("report")))
        except (FileNotFoundError, ValueError):
            return None

    def outdated(self) -> list[str]:
        """List those of the two last steps whose files are not as this plan would write them."""
        if not Path(self.done("aggregate")).exists() or needs_rewriting(self.folder, ["aggregate"]):
            return list(PUBLISHED)
        return ["report"] if not self.outcome() or needs_rewriting(self.folder, ["report"]) else []

    def tables_read(self, job: str, step: str, table: str) -> list[str]:
        """List the files of this step's table that the job reads; with no job named, all of them."""
        if step in PUBLISHED:
            return [table_file(table, self.taken)]
        start, end = f"{WORK}/{step}/", f".{table}.parquet"
        if not job:
            return [f"{start}{name}{end}" for name in self.graph[step]]
        inputs = next(jobs[job]["inputs"] for jobs in self.graph.values() if job in jobs)
        return [path for path in inputs if path.endswith(end) and path.startswith(start)]

    def followed(self, job: str) -> dict[str, Any]:
        """Return the settings behind a job's key, or with no job named the two last jobs'. A loaded plan has none."""
        names = [job] if job else [name for step in PUBLISHED for name in self.graph[step]]
        return {key: value for name in names for key, value in self._followed.get(name, {}).items()}

    def request(self, step: str, job: str, kind: str, attempt: int) -> int:
        """Return the `memory_mb` or `minutes` to request for a job. Each retry doubles it."""
        return self.graph[step][job][kind] * 2 ** (attempt - 1)

    @property
    def _names(self) -> set[str]:
        return {name for jobs in self.graph.values() for name in jobs}

    def job_file(self, step: str, suffix: str) -> str:
        name = next(iter(self.graph[step])) if step in PUBLISHED else "{job}"
        return str(self.folder / WORK / step / f"{name}.{suffix}")

    def done(self, step: str) -> str:
        return self.job_file(step, "done")


def find_sources(config: Config, narrowed: bool = False) -> list[Source]:
    """Find the wells, and print any notices about them or the config."""
    notices: list[str] = []
    sources = find_wells(config, notices, narrowed)
    for notice in (*config.notices, *notices[:10]):
        print(f"Note: {printable(notice)}", file=sys.stderr)
    if len(notices) > 10:
        print(f"Note: and {len(notices) - 10:,} more like these.", file=sys.stderr)
    return sources


def closing_lines(outcome: dict[str, Any], folder: Path) -> list[str]:
    """Return the lines that end a run in the terminal: the findings, and where the files are."""
    models = [f"Models: {folder / 'models'}"] if outcome.get("models") else []
    return [*outcome["lines"], *models, f"Report: {folder / 'report.html'}"]
