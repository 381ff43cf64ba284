"""Ties the rules to a plan inside Snakemake: on their own, as a `module`, or under `include`.

A module's handlers never run, and an included one would replace the user's. So nothing rests on `onstart`: the plan
is made, and the folder claimed, when Snakemake first asks for a job's inputs.
"""

import re
import shlex
import sys
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError  # type: ignore[import-untyped]
from snakemake.io import ancient  # type: ignore[import-untyped]

from slantwise.config import Config
from slantwise.errors import SetupError, printable
from slantwise.formats.sources import Source
from slantwise.pipeline.folder import refuse_foreign_results
from slantwise.pipeline.handover import HANDOVER_KEY, config_of_workflow, take_over
from slantwise.pipeline.locking import lock
from slantwise.pipeline.plan import Plan, closing_lines, find_sources
from slantwise.pipeline.provenance import ROOT, SCRIPTS
from slantwise.pipeline.publishing import PUBLISHED, WORK
from slantwise.pipeline.rules import Vocabulary

_bound: dict[tuple[int, Path], "Binding"] = {}


def bind(workflow: Any, given: dict[str, Any]) -> "Binding":
    """Snakemake reads a module again for each `use rule`, and all of those readings share one plan."""
    try:
        binding = Binding(workflow, given)
    except SetupError as error:
        raise WorkflowError(printable(str(error))) from None
    first = _bound.setdefault((id(workflow), binding.folder), binding)
    if first.config != binding.config:
        raise WorkflowError(f"Two configs would write to {binding.folder}. Give each module a `prefix` of its own.")
    return first


class Binding(Vocabulary):
    """`results` is the results folder as the rules spell it. `folder` is where it is, with a module's prefix."""

    def __init__(self, workflow: Any, given: dict[str, Any]) -> None:
        self._workflow = workflow
        main, in_module = Path(workflow.main_snakefile), not workflow.modifier.is_main_snakefile()
        self.stands_alone = not in_module and len(workflow.included_stack) == 1
        included = not (in_module or self.stands_alone)
        self.all_is_taken = included and bool(re.search(rb"rule\s+all\s*:", main.read_bytes()))
        # `slantwise run` starts Snakemake inside the results folder, which it has locked.
        self._by_command = self.stands_alone and HANDOVER_KEY in given
        self.results = Path() if self._by_command else Path("results")
        self.folder = self._prefixed = Path(workflow.modifier.modify_path(self.result("summary.csv"))).parent
        self.config: Config | None = None
        self._sources: list[Source] = []
        if not workflow.is_main_process:
            return  # a job on a cluster's node, which follows the saved plan
        if self._by_command:
            self.config, self._sources, self.folder = take_over(Path(given[HANDOVER_KEY]))
        else:
            root = ROOT if self.stands_alone else main.parent if included else None
            self.config = config_of_workflow(workflow, given, root, self.folder.parent)
            self._sources = find_sources(self.config)
            refuse_foreign_results(self.folder)

    def parts(self, step: str, table: str, when: str = "") -> Callable[[Any], list[str]]:
        def paths(wildcards: Any) -> list[str]:
            found = [self.result(path) for path in self._plan.tables_read(self._job(wildcards), step, table)]
            # Names say what is current, and a restored file has any date. But forced work has to reach its readers.
            return found if self._workflow.dag_settings.forcerun else [ancient(path) for path in found]

        return paths

    def setting(self, name: str, when: str = "", follow: str = "") -> Callable[[Any], Any]:
        return lambda wildcards: self._plan.followed(self._job(wildcards)).get(follow or name)

    def script(self, name: str) -> Callable[[Any, Any], str]:
        step = Path(name).stem

        # Snakemake does not track a param that takes `output`, so a moved install reruns nothing.
        def command(wildcards: Any, output: Any) -> str:
            job_file = self._prefixed / WORK / step / f"{self._job(wildcards, step)}.json"
            return shlex.join([sys.executable, "-P", str(SCRIPTS / name), str(job_file)])

        return command

    def resources(self, step: str) -> dict[str, Any]:
        def request(kind: str) -> Callable[[Any, int], int]:
            return lambda wildcards, attempt: self._plan.request(step, self._job(wildcards, step), kind, attempt)

        return {"mem_mb": request("memory_mb"), "runtime": request("minutes")}

    def tell_outcome(self) -> None:
        if not self._by_command and (outcome := self._plan.outcome()):
            print(*closing_lines(outcome, self.folder), sep="\n", file=sys.stderr)

    def _job(self, wildcards: Any, step: str = "") -> str:
        """The job's name. The rules without wildcards have one job each, and without a `step` it is empty."""
        graph = self._plan.graph
        if not wildcards:
            return next(iter(graph[step])) if step else ""
        name = ".".join(wildcards)
        if not any(name in jobs for jobs in graph.values()):
            sys.exit(f"{name} is no job of this config and these logs. Ask for a result, such as summary.csv.")
        return name

    @cached_property
    def _plan(self) -> Plan:
        try:
            return self._make_plan(self.config) if self.config else Plan.load(self.folder)
        except (SetupError, OSError) as error:
            # After a mere exception here, Snakemake could pass off the files that exist as up to date.
            sys.exit(printable(f"{type(error).__name__}: {error}"))

    def _make_plan(self, config: Config) -> Plan:
        workflow = self._workflow
        runs_jobs = workflow.executor_plugin is not None and not (workflow.dryrun or workflow.touch)
        if runs_jobs and not self._by_command:
            lock(self.folder)  # until this process ends
        plan = Plan.make(config, self.folder, self._sources, hashing=runs_jobs or (self.folder / WORK).exists())
        # Snakemake sees by itself that these have other inputs or params, but only as long as it has its records.
        outdated = [str(self._prefixed / name) for step in plan.outdated() for name in PUBLISHED[step]]
        workflow.dag.forcefiles.update(outdated)
        if runs_jobs:
            plan.save()
            plan.begin()
        return plan
