"""The methods of `Plan` by which earlier releases' rules asked for their files and resources.

Those rules take a job's whole name as the wildcard `job`. The two last steps have one job each.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from slantwise.pipeline.planning.rule_parser import read_rules
from slantwise.pipeline.results.publishing import PUBLISHED, published_files


class OldPlanMethods:
    folder: Path
    graph: dict[str, dict[str, Any]]
    taken: list[str]
    job_file: Callable[..., str]
    request: Callable[..., int]

    def lost_parts(self) -> list[Path]:
        """List the parts that depend on a published table which is gone. There are none, since each part is whole."""
        return []

    def parts(self, step: str) -> dict[str, str]:
        return {table: self.job_file(step, f"{table}.parquet") for table in read_rules()[step].tables}

    def published(self, step: str) -> list[str]:
        return [str(self.folder / name) for name in published_files(self.taken)[step]]

    def inputs(self, step: str) -> Callable[[Any], list[str]]:
        jobs = self.graph[step]
        return lambda wildcards: [str(self.folder / path) for path in jobs[self._job(step, wildcards)]["inputs"]]

    def resources(self, step: str) -> dict[str, Callable[[Any, int], int]]:
        return {
            "mem_mb": lambda wildcards, attempt: self.request(step, self._job(step, wildcards), "memory_mb", attempt),
            "runtime": lambda wildcards, attempt: self.request(step, self._job(step, wildcards), "minutes", attempt),
        }

    def _job(self, step: str, wildcards: Any) -> str:
        return next(iter(self.graph[step])) if step in PUBLISHED else wildcards.job
