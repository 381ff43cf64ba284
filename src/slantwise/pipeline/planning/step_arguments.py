"""From a rule's inputs and settings to the arguments of its step, for the steps that take their inputs grouped."""

import json
from collections.abc import Callable
from typing import Any, NamedTuple

from slantwise.config import Geometry
from slantwise.pipeline.planning.scopes import Scope


class Input(NamedTuple):
    """One file that a job reads, and the scope of the job that writes it."""

    table: str
    path: str
    scope: Scope


Arguments = dict[str, Any]


def arguments_for(step: str, inputs: list[Input], settings: Arguments) -> Arguments:
    return settings | _GROUPINGS.get(step, _plain)(inputs, settings)


def _plain(inputs: list[Input], _: Arguments) -> Arguments:
    return {"inputs": {table: path for table, path, _scope in inputs}} if inputs else {}


def _of_batch(inputs: list[Input]) -> dict[str, str]:
    return {
        table: path
        for table, path, scope in inputs
        if not (scope.study_name or scope.upscaling_name or scope.grid_name)
    }


def _by_study(inputs: list[Input]) -> dict[str, dict[str, str]]:
    studies: dict[str, dict[str, str]] = {}
    for table, path, scope in inputs:
        if scope.study_name and not scope.wave:
            studies.setdefault(scope.study_name, {})[table] = path
    return studies


def _judge(inputs: list[Input], settings: Arguments) -> Arguments:
    waveforms: dict[Scope, dict[str, str]] = {}
    for table, path, scope in (part for part in inputs if part.scope.wave):
        waveforms.setdefault(scope, {})[table] = path
    for scope, paths in waveforms.items():
        paths["coverage_times"] = waveforms[scope.coverage_scope]["coverage_times"]
    studies = {}
    first_with: dict[str, str] = {}
    for name, parts in _by_study(inputs).items():
        keys = settings["studies"][name]
        studies[name] = {
            "geometry": first_with.setdefault(json.dumps([keys[key] for key in Geometry.model_fields]), name),
            "settings": keys,
            "parts": parts,
            "waveforms": [paths for scope, paths in waveforms.items() if scope.study_name == name],
        }
    log, others = _of_batch(inputs), [part.path for part in inputs if part.scope.upscaling_name]
    return {"wells": log["wells"], "log": log, "studies": studies, "others": others}


def _draw(inputs: list[Input], _: Arguments) -> Arguments:
    grids: dict[str, dict[str, str]] = {}
    for table, path, scope in inputs:
        if scope.grid_name:
            grids.setdefault(scope.grid_name, {})[table] = path
    return {"inputs": _of_batch(inputs), "studies": _by_study(inputs), "grids": list(grids.values())}


def _aggregate(inputs: list[Input], _: Arguments) -> Arguments:
    batches: dict[int | None, dict[str, list[str]]] = {}
    for table, path, scope in inputs:
        batches.setdefault(scope.batch, {}).setdefault(table, []).append(path)
    return {"batches": list(batches.values())}


def _report(inputs: list[Input], _: Arguments) -> Arguments:
    return {"pages": [part.path for part in inputs if part.table == "documents"]}


_GROUPINGS: dict[str, Callable[[list[Input], Arguments], Arguments]] = {
    "judge": _judge,
    "draw": _draw,
    "aggregate": _aggregate,
    "report": _report,
}
