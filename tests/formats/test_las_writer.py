import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from slantwise.formats.export.las_writer import Curve, Entry, las_text, whole_steps
from support.las_standard import read_conforming

DEPTH = Curve("DEPT", "m", [1, 2, 3])


def written(*arguments):
    return read_conforming(las_text(*arguments).encode())


def test_values_nulls_and_header_come_back():
    curves = [
        DEPTH,
        Curve("VP", "M/S", [1e-9, np.nan, 2.0**60], "Speed"),
        Curve("FLAG", "", [1, np.inf, 0], decimals=0),
    ]
    well = [Entry("WELL", "", "Åsgard 6506/12-1"), Entry("LIC", "", "A7"), Entry("STEP", "M", 9)]
    las = written(curves, well, [Entry("LENGTH", "M", 1e-5), Entry("EREF", "M", np.nan)], "One.\n\nTwo.")
    assert_array_equal(las.data, [[1, 0, 1], [2, np.nan, np.nan], [3, 2.0**60, 0]])
    assert [las.well[name].value for name in ("WELL", "LIC", "STEP")] == ["Asgard 6506/12-1", "A7", 1]
    assert [item.value for item in las.params] == [1e-5, ""]
    assert (las.other, las.curves["VP"].unit, las.curves["VP"].descr) == ("One.\nTwo.", "M/S", "Speed")


@given(st.text(st.sampled_from("~#:.A 1\r\n\t\x00\x1a\x85\u2028\uff1a\uff5eø井"), max_size=12))
def test_no_text_changes_the_structure(text):
    entry = Entry(f"X{text}", "", text, text)
    las = written([DEPTH, Curve("VP", "", 7, text)], [Entry("WELL", "", text)], [entry], text)
    assert (las.data.tolist(), len(las.params)) == ([[1, 7], [2, 7], [3, 7]], 1)


@given(st.floats(-100, 9000), st.floats(0.001, 50))
def test_whole_steps_are_written_with_their_step(first, step):
    las = written([Curve("DEPT", "M", whole_steps(first, first + 20 * step, step)), Curve("VP", "", 1)])
    assert las.well["STEP"].value == round(step, 6)
    assert first - 1e-6 <= las.index[0] <= first + step + 1e-6


@pytest.mark.parametrize("depths", [[0.5, 1.5, 2.5], [1, 2, 4], [5]])
def test_other_depths_have_step_zero(depths):
    assert written([Curve("DEPT", "FT", depths), Curve("VP", "", 1)]).well["STEP"].value == 0


@pytest.mark.parametrize("change", [{"mnemonic": "MD"}, {"unit": "km"}, {"values": [2, 1]}, {"values": []}])
def test_an_index_outside_the_standard_is_refused(change):
    with pytest.raises(ValueError, match="must be"):
        las_text([DEPTH._replace(**change)])
