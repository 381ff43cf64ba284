"""How a config reaches the rules: from `slantwise run`, from Snakemake's command line, or from a user's Snakefile."""

import glob
import json
import sys
from pathlib import Path
from typing import Any

from slantwise.config import Config
from slantwise.errors import SetupError, printable, suggestion
from slantwise.formats.config_file import load_config
from slantwise.formats.sources import Source
from slantwise.store.files import read_json

HANDOVER_KEY = "planned"
_SECTION = "slantwise"
_CURE = f"put Slantwise's keys in a section named `{_SECTION}`."
# In a config that is shared with the user's rules, these keys are always ours. The list must never grow: users could
# have any other key before Slantwise had it.
_RESERVED = ("wells", "well_sheet", "logs", "studies", "upscaling", "tolerance_ms", "batch_size")


def hand_over(path: Path, config: Config, sources: list[Source], folder: Path) -> None:
    """Write the checked config and the wells to a file, for the Snakemake that `slantwise run` starts."""
    wells = [source.model_dump(exclude_defaults=True) for source in sources]
    path.write_text(json.dumps([config.model_dump(mode="json"), wells, str(folder.absolute())]), encoding="ascii")


def take_over(path: Path) -> tuple[Config, list[Source], Path]:
    """Read the config, the wells and the results folder that `hand_over` wrote."""
    config, wells, folder = read_json(path)
    return Config.model_validate(config), list(map(Source.model_validate, wells)), Path(folder)


def config_of_workflow(workflow: Any, given: dict[str, Any], root: Path | None, prefix: Path) -> Config:
    """Find and check the config when a user starts Snakemake.

    `given` is Snakemake's `config`. `root` is the main Snakefile's folder, or None in a module.
    """
    usual = [root / "config" / "config.yaml"] if root else []
    if root and len(workflow.included_stack) == 1:
        # Not `configfile:`, which would merge a user's studies with the example's.
        return load_config(workflow.overwrite_configfiles or usual, workflow.config_settings.config)
    hint = ""
    if _SECTION in given:
        given = given[_SECTION] or {}
    elif root and not given:
        return load_config(list(filter(Path.is_file, usual)))
    elif root:
        given = {key: value for key, value in given.items() if _is_meant_for_us(str(key), value)}
        hint = f"\nIf that key is for your own rules, {_CURE}"
    try:
        config = load_config([], given)
    except SetupError as error:
        raise SetupError(f"{error}{hint}") from None
    if config.wells:
        config.wells = [_found(entry, prefix) for entry in config.wells]
    if config.well_sheet:
        config.well_sheet = _found(config.well_sheet, prefix)
    return config


def _is_meant_for_us(key: str, value: Any) -> bool:
    """Say whether a key of a shared config is ours. A reserved one is, even if misspelt; another must be valid."""
    if suggestion(key, _RESERVED, cutoff=0.85):
        return True
    if not suggestion(key, Config.model_fields, cutoff=0.85):
        return False
    try:
        load_config([], {key: value})
    except SetupError as error:
        reason = str(error).partition("\n")[0].rstrip(".?")
        note = f"Note: `{key}` is left to your own rules, as Slantwise cannot use it ({reason})."
        print(printable(note), f"To end this note, {_CURE}", file=sys.stderr)
        return False
    return True


def _found(entry: str, prefix: Path) -> str:
    """Return a path as it is or, if only that exists, under the module's prefix, as Snakemake would take it."""
    places = (entry, str(prefix / entry))
    return next((place for place in places if Path(place).exists() or glob.glob(place, recursive=True)), entry)  # noqa: PTH207
