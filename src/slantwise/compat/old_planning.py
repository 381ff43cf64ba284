"""The first release's ways of finding logs and planning jobs."""

from collections.abc import Iterator

from slantwise.config import Config
from slantwise.formats.sources import Source
from slantwise.pipeline.planning.jobs import Job, Planner
from slantwise.pipeline.planning.rule_parser import read_rules
from slantwise.pipeline.planning.scopes import Scope
from slantwise.pipeline.results.input_hashes import Contents
from slantwise.pipeline.wells.search import Search

__all__ = ["PARTS", "las_files", "plan_jobs"]

# The tables of which each step writes a part for every batch.
PARTS = {step: rule.tables for step, rule in read_rules().items() if rule.tables}


def las_files(path: str) -> Iterator[str]:
    """List the file itself, or the log files in a folder and below it."""
    return Search([]).files(path)


def plan_jobs(config: Config, batches: dict[int, list[Source]], edition: int) -> list[Job]:
    """Plan every job, the report last. A new `edition` has the results folder's files written again."""
    files = Contents.of(path for sources in batches.values() for source in sources for path in source.hashed_files)
    return Planner(Scope(config, batches, files, {}), edition=edition).jobs
