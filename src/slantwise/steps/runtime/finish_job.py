"""Marks `aggregate` or `report` as done, and removes the files of jobs that are no longer planned."""

from pathlib import Path

from slantwise.pipeline.results.folder import tidy
from slantwise.pipeline.results.publishing import STATE
from slantwise.store.files import read_json


def close_job(job_file: Path) -> None:
    """Record that the published files are this job's, and remove the work that they no longer rest on."""
    folder = job_file.parents[2]
    job_file.with_suffix(".done").touch()
    tidy(folder, {name for jobs in read_json(folder / STATE / "plan.json").values() for name in jobs})
