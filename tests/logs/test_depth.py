import numpy as np
import pytest
from numpy.testing import assert_allclose

from slantwise.errors import InputError
from slantwise.formats.side_files.survey import read_stations
from slantwise.logs.trajectory.inclination import survey_profile
from slantwise.units import find_unit
from support.files import read_well, uniform, write_las
from support.sheets import saved, with_sections

MD = 1000.5 + np.arange(100)
COMPASS = """Survey report
Well: TEST          Field: North
Map units: m        Vertical section azimuth: 10.0

Elevation   Northing   Easting
    25.00     6000.0    5000.0

  Measured                          Vertical              Vertical   Dogleg
     Depth   Inclination  Azimuth      Depth     +N/-S     Section     Rate
    (usft)           (°)      (°)     (usft)    (usft)      (usft)  (°/100usft)
  ---------------------------------------------------------------------------
      0.00         60.00    10.00       0.00      0.00        0.00
  2,000.00         60.00    10.00   1,000.00  1,705.74    1,732.05     0.00
   Casing shoe
Page 2
  Measured                          Vertical              Vertical   Dogleg
     Depth   Inclination  Azimuth      Depth     +N/-S     Section     Rate
    (usft)           (°)      (°)     (usft)    (usft)      (usft)  (°/100usft)
  4,000.00         60.00    10.00   2,000.00  3,411.47    3,464.10     0.00

Annotations
  Measured   Vertical
     Depth      Depth   Comment
  2,000.00   1,000.00   Shoe
"""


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
        "MD,INC,AZI,,MD,INC,AZI\n0,60,10,,900,60,10\n500,60,10,,1500,60,10\n",
        "# The columns are MD, azimuth and inclination\n0 10 60\n1500 10 60\n",
        "#MD\tAZI\tINC\n0\t10\t60\n1500\t10\t60\n",
        "#\tMD\tAZI\tINC\n0\t10\t60\n1500\t10\t60\n",
        "% MD, AZI, INC\n0 10 60\n1500 10 60\n",
        "MD     Inc  Azim  TVD    DLS\nm RKB  deg  deg   m RKB  deg/30m\n0  60  10  0  0\n1500  60  10  750  0\n",
        "Measured Depth Azimuth Inclination\n0 10 60\n1500 10 60\n",
        "All depths in feet\nMD,INC,AZI\n0,60,10\n3700,60,10\nTotal,,\n",
        "MD,INC (rad),AZI (rad)\n0,1.0471975512,1\n1500,1.0471975512,1\n",
        "Depth,Drift angle,Direction\n0,60,S10.5W\n1500,60,S 10.5 W\n",
        "MD,INC\n0,60\n1500,60\n",
        "MD,INC,AZI\n0,60,10\n500,60,10\n500,60.01,10\n1500,60,10\n",
        "MD INC AZI Remark\n0 60 10 Tie-on point\n500 60 10\n1500 60 10 TD\n",
        "MD,INC,AZI,TVD\n800,60,10,400\n1500,60,10,750\n",
        "Well,MD,INC,AZI\nother,0,0,0\nother,1500,0,0\nTEST,0,60,0\nTEST,1500,60,0\n",
        "# WELL NAME: A\nMD INC AZI\n0 0 0\n1500 0 0\n# WELL NAME: TEST\nMD INC AZI\n0 60 0\n1500 60 0\n",
        "MD,TVD\n0,0\n1500,-750\n",
        "0 60 10 0 0 0\n1500 60 10 750 1279 226\n",
        "606554 6080126 -30 0\n606554 6081425.038 720 1500\n",
        "MD INCL AZIM\n(ft) (deg) (deg)\n0 60 10\n5000 60 10\n",
        "MD\tDEV\tAZI\tEAST    DOGLEG\n0\t60\t10\t0\t0\n1500\t60\t10\t226\t0\n",
        "~V\nVERS. 2.0 :\n~W\nWELL. TEST :\n~C\nDEPT.FT :\nAZIM.deg :\nINCL.deg :\n~A\n0 10 60\n5000 10 60\n",
        COMPASS,
    ],
)
def test_surveys_as_they_are_saved(read, survey):
    reading = read(survey=survey)
    assert_allclose(reading.log.depth, MD / 2, atol=1e-6)
    assert [note.message for note in reading.well.notes if note.warning and note.curve == "tvd"] == []


@pytest.mark.parametrize(
    ("survey", "fault"),
    [
        ("MD,INC,AZI\n0,0,0\n500,x,0\n900,5,0\n", "line 3, column 2: 'x' is not a number"),
        ("MD,INC,AZI\n0,0,0\n500,3,0\n400,5,0\n900,5,0\n", "line 4: measured depths must increase"),
        ("MD,INC,AZI\n0,0,0\n#DIV/0!,3,0\n900,5,0\n", "line 3, column 1: '#DIV/0!' is not a number"),
        ("MD INC AZI\n0 0 0\n#N/A 3 0\n900 5 0\n", "line 3, column 1: '#N/A' is not a number"),
        ("MD,INC,AZI\n0,0,0\n500,190,0\n", "line 3: the inclination"),
        ("MD INC AZI\n0 0 0\n500 3\n900 5 0\n", "line 3 has 2 values, not 3"),
        ("MD,TVD\n0,0\n500,1640\n", "line 3: vertical depth changes faster"),
        ("MD,TVD\n900,1900\n1500,2500\n", "vertical depth cannot exceed measured depth"),
        ("MD (MSL),INC,AZI\n0,0,0\n1500,3,0\n", "count from sea level.*elevation_m"),
        ("Well,MD,INC,AZI\nother,0,0,0\nother,1500,3,0\n", "no row for the well 'well'"),
        ("0 10 60 5\n1500 10 60 7\n", "Head them MD, INC and AZI"),
        ("# Depth then the azimuth then the inclination of the hole\n0 10 60\n1500 10 60\n", "Head them"),
        ("X,Y,Z\n0,0,0\n500,10,0\n", "Head them MD, INC and AZI"),
    ],
)
def test_a_faulty_survey_is_named_with_its_line(read, survey, fault):
    with pytest.raises(InputError, match=f"survey.csv: .*{fault}"):
        read(survey=survey)


@pytest.mark.parametrize(
    ("survey", "warning"),
    [
        ("MD,INC,AZI,TVD\n0,10,60,0\n1500,10,60,750\n", "miss its own vertical depths"),
        ("# WELL NAME: TEST 2\nMD INC AZI\n0 0 0\n1500 0 0\n", "is headed 'TEST 2'"),
        ("MD,INC,AZI\n0,0,0\n500,,\n1500,0,0\n", "line 3 of survey.csv"),
    ],
)
def test_a_doubtful_survey_gets_a_warning(read, survey, warning):
    assert any(warning in note.message and note.warning for note in read(survey=survey).well.notes)


def test_a_tvd_far_beyond_measured_depth_is_refused(read):
    for name in ("TVD.M", "TVDSS.M"):
        with pytest.raises(InputError, match="is 3000.5 m at a measured depth of 1000.5 m"):
            read({name: MD + 2000})
    assert_allclose(read({"TVDSS.M": MD + 2000}, source={"elevation_m": -2000}).log.depth, MD + 2000)


@pytest.mark.parametrize("index", ["TVD.M", "TVDSS.M", "DEPT.M : True vertical depth", "DEPT.M : Depth (TVD)"])
def test_a_survey_is_not_applied_to_a_log_indexed_by_tvd(tmp_path, index):
    survey = saved(tmp_path / "survey.csv", "MD,INC,AZI\n0,60,0\n3000,60,0\n")
    las = write_las(tmp_path / "well.las", {index: MD, "VP.M/S": 3000, "INC.DEG": 60})
    reading = read_well(las, {"survey": str(survey)})
    assert_allclose(reading.log.depth, MD)
    assert any("was not applied" in note.message for note in reading.notes("depth"))


@pytest.mark.parametrize(
    ("name", "scale"), [("INC.DEG", 1), ("DEVI.", 1), ("HDEV.rad", np.pi / 180), ("P1.deg : Hole deviation", 1)]
)
def test_an_inclination_curve_follows_a_circular_arc(read, name, scale):
    md = np.arange(0.0, 1200, 10)
    inclination = np.where(np.arange(120) % 7, np.nan, md / 20 * scale)
    reading, radius = read({name: inclination}, depth=md), 1200 / np.radians(60)
    assert_allclose(reading.log.depth, radius * np.sin(md / radius), atol=1e-3)
    assert reading.well.facts["depth_source"].startswith("the inclination curve")
    assert_allclose(read({name: inclination}, depth=md, tvd="none").log.depth, md)


@pytest.mark.parametrize(
    "curve",
    [
        {"DEV.% : Standard deviation": 60},
        {"DIP.DEG : Bed inclination": 60},
        {"INC.M": 60},
        {"INC.DEG": 300},
        {"INC.DEG": np.arange(100) % 2 * 60},
        {"INC.DEG": np.where(MD < 1020, 60, np.nan)},
        {"INC.DEG": 60, "TVD.M": MD},
    ],
)
def test_other_curves_are_not_taken_for_the_inclination(read, curve):
    assert_allclose(read(curve).log.depth, MD)


@pytest.mark.parametrize(
    "section",
    [
        "~Inclinometry_Definition\nMD.F :\nTVD.F :\nAZIM.DEG :\nDEVI.DEG :\n"
        "~Inclinometry | Inclinometry_Definition\n0 0 10 60\n4000 2000 10 60",
        "~Inclinometry_Definition\nMD.M :\nTVD.M :\n~Inclinometry_Data | Inclinometry_Definition\n0 0\n1500 750",
        "~Deviation survey\n#MD AZI INC\n0 10 60\n1500 10 60",
    ],
)
def test_a_files_own_survey_is_used_where_it_has_no_tvd(tmp_path, section):
    reading = read_well(with_sections(write_las(tmp_path / "well.las", uniform(depth=MD)), section))
    assert_allclose(reading.log.depth, MD / 2, atol=1e-6)
    assert reading.well.facts["depth_source"].startswith("the section ~")


def test_each_of_many_real_surveys_in_one_file_meets_its_own_vertical_depths(field):
    path = field / "no_volve_surveys.csv"
    names = {line.split(",")[-1] for line in path.read_text().splitlines()[1:]}
    assert len(names) == 24
    for name in sorted(names)[::4]:
        stations = read_stations(path, [name.replace("15-9", "NO 15/9")], find_unit("ft"), None, [])
        profile = survey_profile(stations, name, np.nan, [])
        assert_allclose(np.interp(stations.depth, profile.md, profile.vertical), stations.vertical["rig"], atol=0.5)


def test_the_interval_is_in_measured_depth(read):
    log = read({"TVD.M": MD / 2 + 400}, source={"top_md_m": 1010, "base_md_m": 1030}).log
    assert log.layers().edges[[0, -1]].tolist() == [905, 915]
    with pytest.raises(InputError, match="the log runs from 1000.50 to 1099.50 m"):
        read(source={"top_md_m": 3000})
