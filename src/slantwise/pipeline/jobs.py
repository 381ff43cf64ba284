"""The jobs that a config calls for.

A job's name ends in a hash of all that its results depend on: its settings, its inputs' names, its code
and, for ingest, the state of the users' files. A changed job therefore has outputs that do not exist yet,
and no result can go stale, whatever happens to file times or to Snakemake's own records.
"""

import hashlib
import json
import os
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from slantwise.config import Config, Geometry, Study
from slantwise.formats.sources import Source
from slantwise.pipeline.provenance import code_hash, versions
from slantwise.pipeline.resources import Load
from slantwise.tables import TABLES

WORK = "work"
# The tables of which each step writes a part for every batch.
PARTS = {
    "ingest": (
        "wells",
        "qc",
        "samples",
        "tops",
        "checkshots",
        "time_depth",
        "anisotropy",
        "overburden",
        "measured_picks",
        "documents",
    ),
    "block": ("layers", "blockings"),
    "trace": ("rays", "ray_layers"),
    "average": ("media", "traveltimes"),
    "simulate": ("waveform_times", "waveform_traces"),
    "predict": ("picks",),
    "upscale": ("upscaled", "documents"),
    "judge": (
        *("wells", "waveform_times", "waveform_traces", "waveform_errors", "summary", "verdicts", "documents"),
        *(table for table in ("wavelength_errors", "models") if table in TABLES),
    ),
    "draw": ("documents",),
}
# What the two last steps put in the results folder itself.
PUBLISHED = {
    "aggregate": (*(f"{table}.parquet" for table in TABLES), "summary.csv"),
    "report": ("report.html", "run.json"),
}


class Job(NamedTuple):
    """`arguments` are those of the step's function. Paths count from the results folder."""

    step: str
    name: str
    arguments: dict[str, Any]
    inputs: list[str]
    load: Load

    def file(self, suffix: str) -> str:
        return f"{WORK}/{self.step}/{self.name}.{suffix}"

    def parts(self, *tables: str) -> dict[str, str]:
        return {table: self.file(f"{table}.parquet") for table in tables or PARTS[self.step]}


def plan_jobs(config: Config, batches: dict[int, list[Source]], edition: int) -> list[Job]:
    """Every job, the report last. A new `edition` has the results folder's files written again."""
    settings = config.model_dump(mode="json")
    jobs: list[Job] = []
    gathered, pages = [], []
    for number, sources in sorted(batches.items()):
        batch = _Batch(f"batch{number:04d}", sources, config, settings)
        jobs += batch.jobs.values()
        gathered.append(batch.final_parts)
        pages.append(batch.pages)
    load = Load.across([job.load for job in jobs if job.step == "judge"])
    aggregate = _job("aggregate", "all", {"batches": gathered}, load, edition)
    arguments = {"config": settings, "pages": pages, "versions": versions()}
    arguments["code"] = {step: code_hash(step) for step in (*PARTS, *PUBLISHED)}
    report = _job("report", "all", arguments, load, aggregate.name)
    report.inputs.extend([aggregate.file("done"), *PUBLISHED["aggregate"]])
    report.arguments["outcome"] = report.file("done")
    return [*jobs, aggregate, report]


class _Part(str):
    """The path of another job's output, which makes it an input of the job that is given it."""


def _inputs_in(value: Any) -> Iterator[str]:
    if isinstance(value, _Part):
        yield str(value)
    elif isinstance(value, dict) or (isinstance(value, list) and value and not isinstance(value[0], float)):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _inputs_in(item)


def _parts(job: Job, *tables: str) -> dict[str, str]:
    return {table: _Part(path) for table, path in job.parts(*tables).items()}


def _job(step: str, label: str, arguments: dict[str, Any], load: Load, also: Any = None) -> Job:
    key = hashlib.sha256(json.dumps([code_hash(step), arguments, also]).encode()).hexdigest()[:16]
    job = Job(step, f"{label}.{key}", arguments, list(dict.fromkeys(_inputs_in(arguments))), load)
    if step in PARTS:
        arguments["outputs"] = job.parts()
    return job


def _state(path: str) -> tuple[int, ...]:
    """The change time catches a file replaced by another of the same size and date."""
    try:
        status = os.stat(path)  # noqa: PTH116 - called for every well
    except (OSError, ValueError):  # the second for a name that the locale cannot spell
        return (0,)
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns


class _Batch:
    def __init__(self, label: str, sources: list[Source], config: Config, settings: dict[str, Any]) -> None:
        self.label, self.settings = label, settings
        self.jobs: dict[str, Job] = {}
        self.final_parts: dict[str, list[str]] = {}
        states = [[_state(path) for path in source.files] for source in sources]
        self.load = Load.of_files([state[0][0] for state in states])
        listed = [source.model_dump(exclude_defaults=True) for source in sources]
        self.has_picks = any(source.picks for source in sources)
        arguments: dict[str, Any] = {"sources": listed, "settings": settings["logs"]}
        if self.has_picks:
            assumed = (keys["overburden"] for keys in settings["studies"].values())
            arguments["overburden"] = next(filter(None, assumed), None)
        self.ingest = self._add("ingest", "", arguments, self.load, states)
        self._keep(self.ingest, "qc", "samples", "tops", "checkshots", "time_depth", "anisotropy", "documents")

        geometries: dict[str, str] = {}
        studies = {name: self._study(name, study, geometries) for name, study in config.studies.items()}
        samples = _parts(self.ingest, "wells", "samples")
        upscales = [
            self._add("upscale", name, {"name": name, "upscaling": upscaling, "inputs": samples}, self.load)
            for name, upscaling in settings["upscaling"].items()
        ]
        for job in upscales:
            self._keep(job)
        load = self.load.with_studies(config.studies.values())
        arguments = _parts(self.ingest, "wells") | {"studies": studies, "tolerance": config.tolerance_ms / 1000}
        arguments["others"] = [_parts(job)["upscaled"] for job in upscales]
        arguments |= {"log": _parts(self.ingest), "settings": settings["logs"]}
        judge = self._add("judge", "", arguments, load)
        self._keep(judge)
        inputs = _parts(self.ingest) | _parts(judge)
        drawn = {name: study["parts"] for name, study in studies.items()}
        arguments = {"inputs": inputs, "studies": drawn, "tolerance_ms": config.tolerance_ms}
        self.pages = _parts(self._add("draw", "", arguments, load))["documents"]

    def _add(self, step: str, label: str, arguments: dict[str, Any], load: Load, also: Any = None) -> Job:
        label = re.sub(r"[^A-Za-z0-9_-]+", "_", label)[:32]
        job = _job(step, f"{self.label}.{label}" if label else self.label, arguments, load, also)
        return self.jobs.setdefault(job.file(""), job)  # studies that share a waveform share its job

    def _keep(self, job: Job, *tables: str) -> None:
        for table, path in _parts(job, *tables).items():
            self.final_parts.setdefault(table, []).append(path)

    def _study(self, name: str, study: Study, geometries: dict[str, str]) -> dict[str, Any]:
        keys, logs = self.settings["studies"][name], self.settings["logs"]
        geometry = {key: keys[key] for key in Geometry.model_fields}
        load = self.load.with_studies([study])
        log = _parts(self.ingest, "samples", "tops", "overburden")
        averaged = study.overburden is None or study.overburden.averaged

        arguments = {"study": name, "blocking": keys["blocking"], "overburden": keys["overburden"]}
        if keys["blocking"]["method"] == "compact":
            arguments["tolerance"] = self.settings["tolerance_ms"] / 1000
        block = self._add("block", name, arguments | {"settings": logs, "inputs": log}, self.load)
        arguments = {"study": name, "geometry": geometry, "waves": study.waves, "ray_layers": study.ray_layers}
        inputs = _parts(self.ingest, "wells", "tops") | _parts(block)
        trace = self._add("trace", name, arguments | {"inputs": inputs}, load)
        inputs = _parts(block) | _parts(trace, "rays")
        average = self._add(
            "average",
            name,
            {"models": study.models, "averaged": averaged, "inputs": inputs | _parts(self.ingest, "wells")},
            load,
        )
        for job in (block, trace, average):
            self._keep(job)
        if self.has_picks:
            arguments = {"study": name, "models": study.models, "averaged": averaged}
            arguments["inputs"] = _parts(self.ingest, "wells", "measured_picks") | _parts(block)
            predict = self._add("predict", name, arguments, load)
            self._keep(predict)
            inputs |= _parts(predict)

        # Takeoff angles land at offsets that depend on the study's layers.
        own_offsets = _parts(trace, "rays") if study.takeoff_deg else {}
        shared = {"geometry": geometry, "settings": logs, "ends": study.waveform_ends, "inputs": log | own_offsets}
        waveforms = [
            self._add("simulate", f"{wave}_{hz:g}Hz", shared | {"wave": wave, "frequency": hz}, load.at(hz, study))
            for wave in study.waves
            for hz in study.frequencies_hz
        ]
        return {
            "geometry": geometries.setdefault(json.dumps(geometry), name),
            "settings": keys,
            "parts": inputs | _parts(average),
            "waveforms": [_parts(job) for job in waveforms],
        }
