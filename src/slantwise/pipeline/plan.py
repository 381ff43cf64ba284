"""A run's plan: made from a config, kept in the results folder, and read by the Snakefile."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from slantwise.config import Config
from slantwise.errors import printable
from slantwise.formats.sources import Source
from slantwise.pipeline.batches import assign
from slantwise.pipeline.discovery import find_wells
from slantwise.pipeline.folder import clear_the_way, lock, needs_rewriting, tidy
from slantwise.pipeline.jobs import PARTS, PUBLISHED, WORK, Job, plan_jobs
from slantwise.pipeline.publishing import STATE
from slantwise.store.files import read_json, write_json


class Plan:
    """`graph` gives each job's inputs, memory and time, by step and name."""

    def __init__(self, folder: Path, graph: dict[str, dict[str, Any]]) -> None:
        self.folder, self.graph = folder, graph
        self.well_count = 0
        self._unsaved: list[Job] = []
        self._assignment: dict[str, Any] = {}
        self._lock: IO[str] | None = None

    @classmethod
    def make(cls, config: Config, folder: Path, sources: list[Source] | None = None) -> "Plan":
        """Writes nothing, so that a dry run leaves no trace."""
        sources = sources or find_sources(config)
        record = folder / STATE / "batches.json"
        earlier = read_json(record) if record.exists() else {}
        kept = earlier["batch_of"] if earlier.get("batch_size") == config.batch_size else {}
        batch_of = assign([source.name for source in sources], kept, config.batch_size)
        batches: dict[int, list[Source]] = {}
        for source in sources:
            batches.setdefault(batch_of[source.name], []).append(source)
        edition = earlier.get("edition", 0) + needs_rewriting(folder)
        jobs = plan_jobs(config, batches, edition)
        plan = cls(folder, {step: {} for step in (*PARTS, *PUBLISHED)})
        for job in jobs:
            requests = {"memory_mb": job.load.memory_mb(job.step), "minutes": job.load.minutes(job.step)}
            plan.graph[job.step][job.name] = requests | {"inputs": job.inputs}
        plan.well_count, plan._unsaved = len(sources), jobs
        plan._assignment = {"batch_size": config.batch_size, "batch_of": batch_of, "edition": edition}
        return plan

    @classmethod
    def load(cls, folder: Path) -> "Plan":
        return cls(folder, read_json(folder / STATE / "plan.json"))

    def save(self) -> None:
        """Write a file of arguments for each job, and the graph. The folder must be locked."""
        for job in self._unsaved:
            if not (path := self.folder / job.file("json")).exists():
                write_json(path, job.arguments)
        write_json(self.folder / STATE / "batches.json", self._assignment)
        write_json(self.folder / STATE / "plan.json", self.graph)
        self._unsaved = []

    def begin(self) -> None:
        """Once Snakemake is about to run jobs. A plan that the command saved is under its lock already."""
        if self._unsaved:
            self._lock = lock(self.folder)
            self.save()
        clear_the_way(self.folder, self._names)

    def finish(self) -> None:
        tidy(self.folder, self._names)

    def outcome(self) -> dict[str, Any] | None:
        """What the report step has to tell the terminal, if the run is complete."""
        path = Path(self.done("report"))
        return read_json(path) if path.exists() else None

    @property
    def _names(self) -> set[str]:
        return {name for jobs in self.graph.values() for name in jobs}

    # The rest is for the rules. A step of `PARTS` has the wildcard `job`; the other two have one job each.

    def job_file(self, step: str, suffix: str) -> str:
        name = "{job}" if step in PARTS else next(iter(self.graph[step]))
        return str(self.folder / WORK / step / f"{name}.{suffix}")

    def done(self, step: str) -> str:
        return self.job_file(step, "done")

    def parts(self, step: str) -> dict[str, str]:
        return {table: self.job_file(step, f"{table}.parquet") for table in PARTS[step]}

    def published(self, step: str) -> list[str]:
        return [str(self.folder / name) for name in PUBLISHED[step]]

    def inputs(self, step: str) -> Callable[[Any], list[str]]:
        return lambda wildcards: [str(self.folder / path) for path in self._entry(step, wildcards)["inputs"]]

    def resources(self, step: str) -> dict[str, Callable[[Any, int], int]]:
        """Each retry doubles the request."""
        return {
            "mem_mb": lambda wildcards, attempt: self._entry(step, wildcards)["memory_mb"] * 2 ** (attempt - 1),
            "runtime": lambda wildcards, attempt: self._entry(step, wildcards)["minutes"] * 2 ** (attempt - 1),
        }

    def _entry(self, step: str, wildcards: Any) -> dict[str, Any]:
        return self.graph[step][wildcards.job if step in PARTS else next(iter(self.graph[step]))]


def find_sources(config: Config, narrowed: bool = False) -> list[Source]:
    """The wells, with anything that the user should know about them printed."""
    notices: list[str] = []
    sources = find_wells(config, notices, narrowed)
    for notice in notices[:10]:
        print(f"Note: {printable(notice)}", file=sys.stderr)
    return sources
