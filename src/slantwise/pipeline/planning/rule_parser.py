"""Reads from the rule files what each rule reads, writes and is set by.

The graph is written once, in workflow/rules. Snakemake runs those files, and the planner reads the same ones.
"""

import re
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from slantwise.pipeline.provenance import RULES
from slantwise.pipeline.results.publishing import PUBLISHED, WORK
from slantwise.tables import TABLES


class Parts(NamedTuple):
    """A rule's input: another step's table, read only if the condition `when` holds."""

    step: str
    table: str
    when: str


class Setting(NamedTuple):
    """A rule's param, as `Vocabulary.setting` declares it."""

    name: str
    when: str
    follow: str


class Rule(NamedTuple):
    """What a rule declares. It has a job for each value of its `wildcards`, which writes a part of its `tables`."""

    wildcards: frozenset[str]
    inputs: list[Parts]
    tables: tuple[str, ...]
    settings: dict[str, Setting]


class Vocabulary:
    """The object `plan` of the rule files. A `when` or a setting's name is an attribute of the job's `Scope`."""

    results = Path()

    def result(self, name: str) -> str:
        return str(self.results / name)

    def work(self, name: str) -> str:
        return str(self.results / WORK / name)

    def tables(self) -> dict[str, str]:
        """Return the path of each published table."""
        return {table: self.result(f"{table}.parquet") for table in TABLES}

    def parts(self, step: str, table: str, when: str = "") -> Any:
        """Declare an input: another rule's table, from each of its jobs that has this job's batch and study."""
        return Parts(step, table, when)

    def setting(self, name: str, when: str = "", follow: str = "") -> Any:
        """Declare an argument of the step. The job runs again if it changes, or if the one named by `follow` does."""
        return Setting(name, when, follow or name)

    def script(self, name: str) -> Any:
        """Return the command that runs this script of workflow/scripts for a job."""
        return name

    def resources(self, step: str) -> dict[str, Any]:
        """Return the memory and time to request, which each retry doubles."""
        return {}


@cache
def read_rules() -> dict[str, Rule]:
    """Return the rules by name, each after those whose tables it reads."""
    # Snakemake's parser turns a rule into decorators. It starts in a tenth of the time that the rest takes.
    from snakemake.parser import parse  # type: ignore[import-untyped]

    recorder = _Recorder()
    for path in sorted(RULES.glob("*.smk")):
        file: Any = SimpleNamespace(get_path_or_uri=lambda path=path, **_: str(path))
        host: Any = SimpleNamespace(sourcecache=SimpleNamespace(open=lambda _, path=path: path.open(encoding="utf-8")))
        names = {"workflow": recorder, "plan": Vocabulary(), "report": lambda output, **_: output}
        exec(compile(parse(file, host, {})[0], path, "exec"), names)
    return recorder.rules


class _Recorder:
    """Stands where the parsed rules expect Snakemake's workflow, and keeps what their directives were given."""

    def __init__(self) -> None:
        self.rules: dict[str, Rule] = {}

    def run(self, _: Callable[..., None]) -> dict[str, Any]:
        return {"input": {}, "output": {}, "params": {}}

    def __getattr__(self, directive: str) -> Callable[..., Any]:
        return lambda *_, **named: lambda given: given | {directive: named}

    def rule(self, name: str, **_: Any) -> Callable[[dict[str, Any]], None]:
        return partial(self._add, name)

    def _add(self, name: str, given: dict[str, Any]) -> None:
        self.rules[name] = Rule(
            frozenset(re.findall(r"\{(\w+)\}", "".join(given["output"].values()))),
            list(given["input"].values()),
            () if name in PUBLISHED else tuple(given["output"]),
            {key: value for key, value in given["params"].items() if isinstance(value, Setting)},
        )
