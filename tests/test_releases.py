"""Each release's names and signatures must stay. tests/releases has the tests that use what a release stored."""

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

RELEASES = ["format1", "format1_32ea758", "format1_5de61fc"]


def public_names():
    sections = Config.model_json_schema()["$defs"] | {"Config": Config.model_json_schema()}
    return {
        **{f"table {name}": [f"{c.name} {c.type}" for c in table.columns] for name, table in TABLES.items()},
        **{f"config {name}": list(section["properties"]) for name, section in sections.items()},
        "well sheet": COLUMNS,
        "python": slantwise.__all__,
    }


@pytest.mark.parametrize("release", RELEASES)
def test_no_released_column_key_or_name_is_gone(release):
    released, current = json.loads((TEST_DATA / f"{release}.json").read_text()), public_names()
    assert [(part, name) for part, names in released.items() for name in names if name not in current[part]] == []


RELEASED_PYTHON = [
    pytest.param(path, names, id=f"{release} {path}")
    for release in RELEASES
    for path, names in json.loads((TEST_DATA / f"{release}_python.json").read_text()).items()
]


@pytest.mark.parametrize(("path", "names"), RELEASED_PYTHON)
def test_every_released_module_imports_and_takes_its_released_calls(path, names):
    module = importlib.import_module(path)
    for name, called, arguments in (entry.rstrip(")").partition("(") for entry in names.split()):
        found = operator.attrgetter(name)(module)
        if called:
            positional, _, keywords = (part.replace(",", " ").split() for part in arguments.partition("*"))
            positional = ["self"] * ("." in name and not inspect.ismethod(found)) + positional
            bound = inspect.signature(found).bind(*positional, **{key: key for key in keywords})
            assert list(bound.arguments) == list(bound.arguments.values()), name
