"""What users have stored or programmed against must keep working."""

import json

import slantwise
from slantwise.config import Config
from slantwise.logs.well_sheet import COLUMNS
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
