"""Ties the rules to a plan inside Snakemake: on their own, as a `module`, or under `include`.

A module's handlers never run, and an included one would replace the user's. So nothing rests on `onstart`: the plan
is made, and the folder claimed, when Snakemake first asks for a job's inputs.
"""

import atexit
import shlex
import sys
import threading
import traceback
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError  # type: ignore[import-untyped]
from snakemake.io import ancient  # type: ignore[import-untyped]

from slantwise.config import Config
from slantwise.errors import SetupError, printable
from slantwise.formats.sources import Source
from slantwise.pipeline.planning.plan import Plan, closing_lines, find_sources
from slantwise.pipeline.planning.rule_parser import Parts, Vocabulary, read_rules
from slantwise.pipeline.provenance import ROOT, SCRIPTS
from slantwise.pipeline.results.folder import refuse_foreign_results, taken_tables
from slantwise.pipeline.results.locking import lock
from slantwise.pipeline.results.publishing import PUBLISHED, WORK, published_files, table_file
from slantwise.pipeline.snakemake.failure_messages import NO_SUCH_JOB
from slantwise.pipeline.snakemake.records import forget_removed_work, remove_old_logs
from slantwise.pipeline.snakemake.workflow_config import HANDOVER_KEY, config_of_workflow, take_over
from slantwise.pipeline.snakemake.yielding import after_reading, rename_file, yield_rule_names
from slantwise.tables import TABLES

_PYTHON = (sys.executable, "-P", "-m", "slantwise.steps.runtime")
_bound: dict[tuple[int, Path], "Binding"] = {}


def bind(workflow: Any, given: dict[str, Any]) -> "Binding":
    """Return the `plan` of the rules. Snakemake reads a module again for each `use rule`; all readings share one."""
    try:
        binding = Binding(workflow, given)
    except SetupError as error:
        raise WorkflowError(printable(str(error))) from None
    except Exception:  # Snakemake would print it without its traceback
        sys.exit(printable(traceback.format_exc()))
    first = _bound.setdefault((id(workflow), binding.folder), binding)
    if first.config != binding.config:
        raise WorkflowError(f"Two configs would write to {binding.folder}. Give each module a `prefix` of its own.")
    if first is binding:
        binding.make_room()
    return first


class Binding(Vocabulary):
    """Answers the rules' questions from the plan.

    `results` is the results folder as the rules spell it. `folder` is where it is, with a module's prefix.
    """

    def __init__(self, workflow: Any, given: dict[str, Any]) -> None:
        self._workflow = workflow
        main, in_module = Path(workflow.main_snakefile), not workflow.modifier.is_main_snakefile()
        self.stands_alone = not in_module and len(workflow.included_stack) == 1
        included = not (in_module or self.stands_alone)
        # `slantwise run` starts Snakemake inside the results folder, which it has locked.
        self._by_command = self.stands_alone and HANDOVER_KEY in given
        self.results = Path() if self._by_command else Path("results")
        self.folder = self._prefixed = Path(workflow.modifier.modify_path(self.result("summary.csv"))).parent
        self.config: Config | None = None
        self._sources: list[Source] = []
        self._params: list[Callable[..., Any]] = []
        self._step_of: dict[Callable[..., Any], str] = {}
        self._outdated: list[str] = []
        self._taken: list[str] = []
        if not workflow.is_main_process:
            return  # a job on a cluster's node, which follows the saved plan
        if self._by_command:
            self.config, self._sources, self.folder = take_over(Path(given[HANDOVER_KEY]))
        else:
            root = ROOT if self.stands_alone else main.parent if included else None
            self.config = config_of_workflow(workflow, given, root, self.folder.parent)
            self._sources = find_sources(self.config)
            refuse_foreign_results(self.folder)

    def make_room(self) -> None:
        """Arrange that our rules and tables give way to any of the user's that have their names."""
        yield_rule_names(self._workflow, self._is_ours)
        after_reading(self._workflow, self._yield_table_names)

    def parts(self, step: str, table: str, when: str = "") -> Callable[[Any], list[str]]:
        start = "" if self._by_command else f"{self.results}/"

        last_readers = {last for last in PUBLISHED if Parts(step, table, when) in read_rules()[last].inputs}

        def paths(wildcards: Any) -> list[str]:
            found = [start + path for path in self._plan.tables_read(self._job(wildcards), step, table)]
            # Names say what is current, and a restored file has any date. But Snakemake lets no rerun pass
            # an ancient file, not even to a job that is forced.
            passes_rerun = step in self._forced_steps or (not wildcards and last_readers.intersection(self._outdated))
            return found if passes_rerun else [ancient(path) for path in found]

        return paths

    def setting(self, name: str, when: str = "", follow: str = "") -> Callable[[Any], Any]:
        return self._own(lambda wildcards: self._plan.followed(self._job(wildcards)).get(follow or name))

    def script(self, name: str) -> Callable[[Any, Any], str]:
        step = Path(name).stem

        # Snakemake does not track a param that takes `output`, so a moved install reruns nothing.
        def command(wildcards: Any, output: Any) -> str:
            job_file = self._prefixed / WORK / step / f"{self._job(wildcards, step)}.json"
            return shlex.join([*_PYTHON, str(SCRIPTS / name), str(job_file)])

        self._step_of[command] = step
        return self._own(command)

    def resources(self, step: str) -> dict[str, Any]:
        def request(kind: str) -> Callable[[Any, int], int]:
            return lambda wildcards, attempt: self._plan.request(step, self._job(wildcards, step), kind, attempt)

        return {"mem_mb": request("memory_mb"), "runtime": request("minutes")}

    def tell_outcome(self) -> None:
        """Print the closing lines of a finished run, unless `slantwise run` will."""
        if not self._by_command and (outcome := self._plan.outcome()):
            print(*closing_lines(outcome, self.folder), sep="\n", file=sys.stderr)

    def cancel_timers(self) -> None:
        """Cancel the timer by which Snakemake's scheduler looks for jobs again. It would delay the exit by a second."""
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.cancel()

    def _is_ours(self, rule: Any) -> bool:
        return rule.params.get("command") in self._params or str(rule.snakefile) == str(ROOT / "Snakefile")

    def _yield_table_names(self) -> None:
        """Give a prefix to each table whose plain name is that of a user's file, or of their rule's output."""

        def path(table: str, taken: Collection[str] = ()) -> str:
            return str(self._prefixed / table_file(table, taken))

        rules = list(self._workflow.rules)
        # A pattern that fits every table, such as results/{sample}.parquet, is not meant for any of them.
        theirs = [rule for rule in rules if not self._is_ours(rule) and not rule.is_producer(path("wells"))]
        claimed = [table for table in TABLES if any(rule.is_producer(path(table)) for rule in theirs)]
        self._taken = taken_tables(self.folder, claimed)
        for table in self._taken:
            for rule in filter(self._is_ours, rules):
                rename_file(rule, path(table), path(table, self._taken))
            if self.config:
                ours = table_file(table, self._taken)
                print(
                    f"Note: {table}.parquet is left to you. Slantwise's table of that name is {ours}.", file=sys.stderr
                )

    def _own(self, param: Callable[..., Any]) -> Callable[..., Any]:
        self._params.append(param)
        return param

    def _refuse_other_params(self) -> None:
        """Refuse params from a `use rule ... with`. A step's arguments come from the plan, so it would ignore them."""
        for rule in self._workflow.rules:
            foreign = [name for name, value in rule.params.items() if value not in self._params]
            if foreign and rule.params.get("command") in self._params:
                raise SetupError(
                    f"rule {rule.name}: the param '{foreign[0]}' cannot be set here. Set it in the config."
                )

    def _job(self, wildcards: Any, step: str = "") -> str:
        """Return the job's name. The rules without wildcards have one job each, and without a `step` it is empty."""
        graph = self._plan.graph
        if not wildcards:
            return next(iter(graph[step])) if step else ""
        name = ".".join(wildcards)
        if not any(name in jobs for jobs in graph.values()):
            sys.exit(f"{name} {NO_SUCH_JOB}. Ask for a result, such as summary.csv.")
        return name

    @cached_property
    def _forced_steps(self) -> set[str]:
        """Return the steps that the user forces, by rule or by file, and all that follow from them."""
        dag, work = self._workflow.dag, self._prefixed / WORK
        forced = {self._step_of.get(rule.params.get("command"), "") for rule in dag.forcerules}
        forced |= {path.parent.name for path in map(Path, dag.forcefiles) if path.parent.parent == work}
        for step, rule in read_rules().items():
            if any(parts.step in forced for parts in rule.inputs):
                forced.add(step)
        return forced

    @cached_property
    def _plan(self) -> Plan:
        try:
            plan = self._make_plan(self.config) if self.config else Plan.load(self.folder)
            plan.taken = self._taken
            return plan
        except (SetupError, OSError) as error:
            # After a mere exception here, Snakemake could pass off the files that exist as up to date.
            sys.exit(printable(f"{type(error).__name__}: {error}"))
        except Exception:
            sys.exit(printable(traceback.format_exc()))

    def _make_plan(self, config: Config) -> Plan:
        """Plan the run and, unless it is a dry run, claim the folder and save the plan."""
        workflow = self._workflow
        self._refuse_other_params()
        runs_jobs = workflow.executor_plugin is not None and not (workflow.dryrun or workflow.touch)
        if runs_jobs and not self._by_command:
            lock(self.folder)  # until this process ends
        hashing = runs_jobs or (self.folder / WORK).exists()
        plan = Plan.make(config, self.folder, self._sources, hashing, self._taken)
        # Snakemake sees by itself that these have other inputs or params, but only as long as it has its records.
        self._outdated = plan.outdated()
        names = published_files(self._taken)
        workflow.dag.forcefiles.update(str(self._prefixed / name) for step in self._outdated for name in names[step])
        if runs_jobs:
            plan.save()
            atexit.register(self._clean_up, Path(workflow.persistence.path).absolute(), Path.cwd())
            plan.begin()
            if self.stands_alone:  # no param of ours is a DataFrame, so Snakemake need not import pandas to look
                workflow.persistence._serialize_param_pandas = workflow.persistence._serialize_param_builtin
        elif self._outdated and workflow.executor_plugin is None and (self.folder / "summary.csv").exists():
            print(f"Note: the results in {self.folder} are out of date or incomplete.", file=sys.stderr)
        return plan

    def _clean_up(self, records: Path, workdir: Path) -> None:
        """Remove what only this run needed. It is called as Snakemake exits, before the folder is unlocked."""
        with suppress(OSError):  # the next run tries again
            forget_removed_work(records, workdir, self._prefixed / WORK)
            if self._by_command:
                remove_old_logs(records)
