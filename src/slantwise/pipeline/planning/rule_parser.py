"""The words in which the rules say what they read and write, and the rules as read from their files.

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
    step: str
    table: str
    when: str


class Setting(NamedTuple):
    name: str
    when: str
    follow: str


class Rule(NamedTuple):
    """`wildcards` say what it has a job for. `tables` are those of which each job writes a part."""

    wildcards: frozenset[str]
    inputs: list[Parts]
    tables: tuple[str, ...]
    settings: dict[str, Setting]


class Vocabulary:
    """`plan` in the rules. A `when` or a setting's name is an attribute of the job's `Scope`."""

    results = Path()

    def result(self, name: str) -> str:
        return str(self.results / name)

    def work(self, name: str) -> str:
        return str(self.results / WORK / name)

    def tables(self) -> dict[str, str]:
        """Every table for all wells."""
        return {table: self.result(f"{table}.parquet") for table in TABLES}

    def parts(self, step: str, table: str, when: str = "") -> Any:
        """A table of another rule: from each of its jobs that has this job's batch and study."""
        return Parts(step, table, when)

    def setting(self, name: str, when: str = "", follow: str = "") -> Any:
        """An argument of the step. The job runs again if it changes or, if one is named to `follow`, if that does."""
        return Setting(name, when, follow or name)

    def script(self, name: str) -> Any:
        """The command that runs this script of workflow/scripts on the job's inputs, outputs and settings."""
        return name

    def resources(self, step: str) -> dict[str, Any]:
        """Memory and time, which each retry doubles."""
        return {}


@cache
def read_rules() -> dict[str, Rule]:
    """By name, each after those whose tables it reads."""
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
