import numpy as np
import pytest
from numpy.testing import assert_allclose

from slantwise.errors import InputError
from support.files import read_well, uniform, write_las

MD = 1000.5 + np.arange(100)


@pytest.fixture
def read(tmp_path):
    def read_with(curves=(), survey=None, depth=MD, source=(), **settings):
        source = dict(source)
        if survey:
            (tmp_path / "survey.csv").write_bytes(survey if isinstance(survey, bytes) else survey.encode())
            source["survey"] = str(tmp_path / "survey.csv")
        return read_well(write_las(tmp_path / "well.las", uniform(depth=depth) | dict(curves)), source, **settings)

    return read_with


def test_without_a_curve_or_a_survey_the_well_is_said_to_be_vertical(read):
    assert "taken as vertical" in read().well.facts["depth_source"]


@pytest.mark.parametrize(
    "curve", [{"TVD.M": MD / 2 + 400}, {"TVDSS.M": -MD / 2 - 400}, {"TVD.FT": (MD / 2 + 400) / 0.3048}]
)
def test_thickness_follows_a_tvd_curve(read, curve):
    reading = read(curve)
    assert_allclose(reading.log.depth, MD / 2 + 400)
    assert reading.p_time_us == pytest.approx(50e6 / 3000)
    assert reading.well.facts["depth_source"].startswith("the curve TVD")
    assert_allclose(read(curve, tvd="none").log.depth, MD)


@pytest.mark.parametrize("curve", [{"TVD.M": MD / 0.3048}, {"TVD.FT": MD}])
def test_a_tvd_curve_in_the_wrong_unit_is_refused(read, curve):
    with pytest.raises(InputError, match="tvd_unit"):
        read(curve)


def test_level_and_rising_sections_are_left_out_with_a_warning(read):
    tvd = 900 + np.cumsum(np.repeat([0.8, 0, -0.2, 0.8], [40, 20, 20, 20]))
    reading = read({"TVD.M": tvd})
    assert reading.p_time_us == pytest.approx((np.ptp(tvd) + 0.8) * 1e6 / 3000)
    (note,) = reading.notes("not_descending")
    assert (note.top_md_m, note.base_md_m, note.warning) == (1040.5, 1084.5, True)


def test_a_hole_that_never_descends_is_refused(read):
    with pytest.raises(InputError, match="horizontal or rising throughout"):
        read(survey="MD,INC,AZI\n0,0,0\n900,92,0\n1200,92,0\n")


def test_minimum_curvature_follows_a_circular_arc(read):
    reading = read({"TVD.M": MD}, survey="MD,INC,AZI\n0,0,30\n600,30,30\n1200,60,30\n")
    radius = 1200 / np.radians(60)
    assert_allclose(reading.log.depth, radius * np.sin(MD / radius), atol=1e-4)
    assert reading.well.facts["depth_source"] == "the survey survey.csv"


@pytest.mark.parametrize(
    "survey",
    [
        "MD,INC,AZI\n0,60,10.5\n1500.5,60,10.5\n",
        "\ufeffWell 7 survey;;\r\nmd;Inclination;Azimuth\r\n0;60;10,5\r\n\r\n1500,5;60,0;10,5\r\n;;\r\n",
        "Azimuth\tTVD\tMD (m)\tIncl (°)\n10\t0\t0\t60\n10\t750\t1500\t60\n".encode("cp1252"),
        "MD  INC  AZI\nft  deg  deg\n0 60 10\n3400 60 10\n".encode("utf-16"),
        "0,60,10\r1500,60,10\r",
        "# MD INC AZI MD INC AZI\n# 0 60 10 500 60 10\n# 1500 60 10\n",
    ],
)
def test_surveys_as_they_are_saved(read, survey):
    assert_allclose(read(survey=survey).log.depth, MD / 2, atol=1e-6)


@pytest.mark.parametrize(
    ("survey", "fault"),
    [
        ("MD,INC,AZI\n0,0,0\n500,x,0\n900,5,0\n", "line 3, column 2: 'x' is not a number"),
        ("MD,INC,AZI\n0,0,0\n500,3,0\n400,5,0\n900,5,0\n", "line 4: measured depths must increase"),
        ("MD,INC,AZI\n0,0,0\n#DIV/0!,3,0\n900,5,0\n", "line 3, column 1: '#DIV/0!' is not a number"),
        ("MD INC AZI\n0 0 0\n#N/A 3 0\n900 5 0\n", "line 3, column 1: '#N/A' is not a number"),
        ("MD,INC,AZI\n0,0,0\n500,190,0\n", "line 3: the inclination"),
        ("X,Y,Z\n0,0,0\n500,10,0\n", "Head them MD, INC and AZI"),
    ],
)
def test_a_faulty_survey_is_named_with_its_line(read, survey, fault):
    with pytest.raises(InputError, match=f"survey.csv: .*{fault}"):
        read(survey=survey)


def test_the_interval_is_in_measured_depth(read):
    log = read({"TVD.M": MD / 2 + 400}, source={"top_md_m": 1010, "base_md_m": 1030}).log
    assert log.layers().edges[[0, -1]].tolist() == [905, 915]
    with pytest.raises(InputError, match="the log runs from 1000.50 to 1099.50 m"):
        read(source={"top_md_m": 3000})
