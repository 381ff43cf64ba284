"""From a YAML file to a checked config, or to a message that names the key and the cure."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from slantwise import limits
from slantwise.config import DEFAULT_STUDIES, Config, Study
from slantwise.errors import InputError, SetupError, suggestion
from slantwise.formats.text import read_text

_MOST_FAULTS_SHOWN = 8
# With every alias written out. A config's own lists are far shorter, since long ones can be ranges.
MOST_VALUES = 2_000_000


class _Loader(yaml.SafeLoader):
    """Leaves scalars as text for the config model to convert, so 007 is no octal and `no` no boolean."""

    def construct_document(self, node: yaml.Node) -> Any:
        _check_size(node)  # before merge keys and aliases are expanded
        return super().construct_document(node)

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value in seen:
                problem = f"'{key.value}' is given twice; keep one"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


_Loader.yaml_implicit_resolvers = {
    first: [entry for entry in resolvers if entry[0].endswith((":null", ":merge"))]
    for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
}


def load_config(
    paths: Sequence[Path] = (), overrides: Mapping[str, Any] | None = None, frequency: float | None = None
) -> Config:
    """Read and check the config in these files. A later file replaces whole top-level keys, as do `overrides`.

    Every study that has no frequency is given `frequency`, in Hz.
    """
    settings: dict[str, Any] = {}
    for path in paths:
        settings |= _read_yaml(path)
    source = ", ".join(map(str, paths)) or "config"
    settings |= overrides or {}
    try:
        _check_size(settings)
        return Config.model_validate(settings if frequency is None else _with_frequency(settings, frequency))
    except InputError as error:
        raise SetupError(f"{source}: {error}") from None
    except ValidationError as error:
        raise SetupError(explain(error, source)) from None


def _with_frequency(settings: dict[str, Any], frequency: float) -> dict[str, Any]:
    """Give the frequency to each study with none. This comes before the check, which derives defaults from it."""

    def given(study: Any) -> Any:
        lacks = study is None or (isinstance(study, dict) and study.get("frequencies_hz") in (None, []))
        return (study or {}) | {"frequencies_hz": [frequency]} if lacks else study

    studies = DEFAULT_STUDIES if settings.get("studies") is None else settings["studies"]
    if not isinstance(studies, dict):
        return settings  # for the check to refuse
    return settings | {"studies": {name: given(study) for name, study in studies.items()}}


def _check_size(root: Any) -> None:
    """Refuse a config that is too large with its aliases written out: a few lines can stand for billions of values."""
    sizes: dict[int, int] = {}

    def size(value: Any) -> int:
        if id(value) not in sizes:
            sizes[id(value)] = MOST_VALUES + 1  # as it is, if it holds itself
            inner = value.value if isinstance(value, yaml.Node) else value
            items = [*inner, *inner.values()] if isinstance(inner, dict) else inner
            count = len(items) // 16 if isinstance(items, str) else 0
            sizes[id(value)] = 1 + (sum(map(size, items)) if isinstance(items, list | tuple) else count)
        return sizes[id(value)]

    if size(root) > MOST_VALUES:
        raise InputError(
            f"with its aliases written out it has over {MOST_VALUES:,} values. Use fewer aliases, or ranges."
        )


def explain(error: ValidationError, source: str) -> str:
    """Describe each fault in one line: the source, the key, what is wrong and what was given."""
    lines = []
    for fault in error.errors()[:_MOST_FAULTS_SHOWN]:
        message, given = fault["msg"].removeprefix("Value error, "), fault["input"]
        if fault["type"] in ("model_type", "dict_type"):
            message = "should hold `key: value` entries, indented under it"
            if fault["loc"][:-1] == ("studies",) and fault["loc"][-1] in Study.model_fields:
                message = "belongs in a study: put a line with the study's name, such as `mine:`, above it"
        if fault["type"] != "value_error" and not isinstance(given, dict | list):
            message += f", not {str(given)[:60]!r}."
        if fault["type"] == "float_parsing" and "," in str(given):
            message += " Write a list in brackets, as in [0, 100], and decimals with a point."
        if fault["type"] == "literal_error":
            message += suggestion(str(given), re.findall(r"'(\w+)'", fault["ctx"]["expected"]))
        key = ".".join(str(part) for part in fault["loc"] if part != "[key]")
        lines.append(": ".join(filter(None, [source, key, message])))
    return "\n".join(lines)


def _read_yaml(path: Path) -> dict[str, Any]:
    try:
        text = read_text(path, limits.CONFIG_BYTES, longest_line=limits.CONFIG_BYTES).content.decode()
        settings = yaml.load(text.replace("\xa0", " "), _Loader)
    except OSError as error:
        raise SetupError(f"{path}: cannot read this config: {error.strerror}. Check the path.") from None
    except InputError as error:
        raise SetupError(f"{path}: {error}") from None
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f"line {mark.line + 1}: " if mark else ""
        raise SetupError(
            f"{path}: {place}not valid YAML: {getattr(error, 'problem', error)}. "
            "Indent with spaces, close each bracket, and put quotes around a path that has * or : in it."
        ) from None
    if settings is not None and not isinstance(settings, dict):
        raise SetupError(f"{path}: a config holds `key: value` lines. `slantwise init` writes an example.")
    return settings or {}
