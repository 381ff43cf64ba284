"""A step's slip must not pass for an empty value."""

import numpy as np
import pytest

from slantwise.steps.runtime.job import for_each_well
from slantwise.store import schemas
from slantwise.store.columns import from_records, to_arrow
from slantwise.store.parts import Part
from slantwise.store.schemas import checked_rows, partial_rows, schema_of
from slantwise.tables.columns import WELL, Table, number, optional

TOP = {"well": "a", "name": ["Chalk", "Shale"], "depth_m": [1.0, 2.0]}


@pytest.mark.parametrize("column", TOP)
def test_a_missing_column_is_an_error_that_names_it(column):
    with pytest.raises(KeyError, match=f"rows of `tops` lack {column}"):
        checked_rows("tops", [TOP, {name: values for name, values in TOP.items() if name != column}])


def test_a_column_is_empty_only_if_it_is_optional_or_none_or_the_rows_are_partial(monkeypatch):
    monkeypatch.setitem(schemas.PASSING, "made_up", Table("a row", [WELL, *optional(number("time_s", "A time."))]))
    assert np.isnan(checked_rows("made_up", [{"well": "a"}])["time_s"]).tolist() == [True]
    assert checked_rows("tops", [TOP | {"name": None}])["name"].to_pylist() == ["", ""]
    assert checked_rows("tops", [partial_rows("tops", {"depth_m": 1.0})])["name"].to_pylist() == [""]


def test_the_released_conversion_still_fills_a_missing_column_but_warns():
    with pytest.warns(UserWarning, match="depth_m"):
        assert np.isnan(to_arrow([{"well": "a", "name": "Chalk"}], schema_of("tops"))["depth_m"]).all()


@pytest.mark.parametrize("slip", [{"name": ["Chalk"]}, {"name": list("abc")}, {"depth_m": [1.0, 2.0, 3.0]}])
def test_columns_of_unequal_length_are_an_error(slip):
    with pytest.raises(ValueError, match="values for"):
        checked_rows("tops", [TOP | slip])


def test_a_key_that_only_later_records_have_is_an_error():
    with pytest.raises(KeyError, match="depth_m"):
        from_records([{"name": "Chalk"}, {"name": "Shale", "depth_m": 2.0}])


def test_a_well_whose_rows_lack_a_column_is_reported_as_failed(tmp_path):
    outputs = {table: tmp_path / table for table in ("wells", "tops")}
    for_each_well("a", outputs, lambda _: {"tops": [{"name": "Chalk"}]})
    row = Part(outputs["wells"]).read("a")
    assert row["status"][0] == "failed"
    assert "rows of `tops` lack depth_m" in row["message"][0]
