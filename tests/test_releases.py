"""What users have stored or programmed against must keep working."""

import importlib
import inspect
import json
import operator

import pytest

import slantwise
from slantwise.config import Config
from slantwise.formats.side_files.well_sheet import COLUMNS
from slantwise.tables import TABLES
from support.files import TEST_DATA


def public_names():
    sections = Config.model_json_schema()["$defs"] | {"Config": Config.model_json_schema()}
    return {
        **{f"table {name}": [f"{c.name} {c.type}" for c in table.columns] for name, table in TABLES.items()},
        **{f"config {name}": list(section["properties"]) for name, section in sections.items()},
        "well sheet": COLUMNS,
        "python": slantwise.__all__,
    }


def test_no_released_column_key_or_name_is_gone():
    released, current = json.loads((TEST_DATA / "format1.json").read_text()), public_names()
    assert [(part, name) for part, names in released.items() for name in names if name not in current[part]] == []


RELEASED_PYTHON = json.loads((TEST_DATA / "format1_python.json").read_text())


@pytest.mark.parametrize("path", RELEASED_PYTHON)
def test_every_released_module_imports_and_takes_its_released_calls(path):
    module, names = importlib.import_module(path), RELEASED_PYTHON[path]
    for name, called, arguments in (entry.rstrip(")").partition("(") for entry in names.split()):
        found = operator.attrgetter(name)(module)
        if called:
            positional, _, keywords = (part.replace(",", " ").split() for part in arguments.partition("*"))
            positional = ["self"] * ("." in name and not inspect.ismethod(found)) + positional
            bound = inspect.signature(found).bind(*positional, **{key: key for key in keywords})
            assert list(bound.arguments) == list(bound.arguments.values()), name
