import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from slantwise.errors import InputError
from slantwise.formats.sources import Source
from slantwise.logs.trajectory.well_path import WellPath
from support.files import read_well, uniform, write_las
from support.sheets import saved, with_sections

MD = 1000.5 + np.arange(20)


@pytest.fixture
def read(tmp_path):
    def read_with(header="", curves=(), source=(), survey="", depth=MD, **settings):
        las = write_las(tmp_path / "well.las", uniform(depth=depth) | dict(curves))
        source = dict(source) | ({"survey": str(saved(tmp_path / "survey.txt", survey))} if survey else {})
        return read_well(with_sections(las, "~Parameter\n" + header.replace("; ", "\n")), source, **settings)

    return read_with


@pytest.mark.parametrize(
    ("header", "elevation"),
    [
        ("EKB.M 25 :", 25),
        ("EKB.F 100 :", 30.48),
        ("EKB. 100 ft :", 30.48),
        ("EKB. 25,5 :", 25.5),
        ("KB.FT 1,000.0 :", 304.8),
        ("EKB. 100 :; EGL.F 90 :", 30.48),
        ("EKB.M -999.25 :; EDF.M 24 :", 24),
        ("EKB.M 0 :; EDF.M 24 :", 24),
        ("EKB.M 25 :; EDF.M 24.7 :; LMF. DF :", 24.7),
        ("EKB.M 125 :; EGL.M 120 :; LMF. Ground Level :", 120),
        ("EKB.M 25 :; LMF. MSL :", 0),
        ("EREF.M 25 :; DREF. KB :", 25),
        ("PDAT. MSL :; APD.M 37 :", 37),
        ("EPD.M 0 :; APD.M 37 :", 37),
        ("EPD.M 120 :; APD.M 5 :", 125),
        ("PDAT. GL :; EPD.M 0 :; EGL.M 120 :; APD.M 5 :", 125),
        ("EPD.M 120 :; EKB.M 5 : above permanent datum", 125),
        ("EPD.M 120 :; APD.M 125 :", 125),
        ("EKB.M -3 :", -3),
        ("HGT.M 25 : Kelly bushing elevation", 25),
        ("ELEV.M 31 : SURFACE ELEV; ELEV_TYPE. KB :", 31),
        ("", math.nan),
        ("EKB.M 0 :; EDF.M 0 :; EPD.M 0 :; APD.M 0 :; ELZ.M 0 :; PDAT. MSL :", math.nan),
        ("EGL.M 120 :", math.nan),
        ("ELEV.M 120 : Ground elevation", math.nan),
        ("PDAT. GL :; EPD.M 0 :; APD.M 5 :", math.nan),
        ("EKB.M 125 :; LMF. GL :", math.nan),
        ("EKB.F 5,565 :", math.nan),
        ("DF. 1.2 : Drilling fluid", math.nan),
    ],
)
def test_the_elevation_in_a_header(read, header, elevation):
    reading = read(header)
    assert reading.well.datum[1:3] == pytest.approx((elevation, elevation), nan_ok=True)
    assert reading.well.facts.get("elevation_m", math.nan) == pytest.approx(elevation, nan_ok=True)
    assert_allclose(reading.log.depth, MD)


@pytest.mark.parametrize(
    ("header", "water"),
    [("WDEP.F 300 :", 91.44), ("EKB.M 37 :; EGL.M -36 :", 36), ("EDF.M 3.8 :; EGL.M -5.3 :", math.nan)],
)
def test_the_water_depth_in_a_header(read, header, water):
    assert read(header).well.datum.water_depth_m == pytest.approx(water, nan_ok=True)
    assert read(header, source={"water_depth_m": 50}).well.facts["water_depth_m"] == 50


@pytest.mark.parametrize(
    "given",
    [
        {"header": "EKB.M 25 :"},
        {"header": "EKB.M 40 :", "source": {"elevation_m": 25}},
        {"curves": {"TVDSS.M": 25 - MD}},
        {"curves": {"TVD.M : true vertical depth from MSL": MD - 25}},
        {"curves": {"TVD.M": MD, "TVDSS.FT": (25 - MD) / 0.3048}},
        {"curves": {"TVD.M": MD - 25}, "header": "EKB.M 25 :"},
        {"curves": {"TVDBML.M": MD - 125}, "source": {"water_depth_m": 100}},
        {"survey": "# WELL DATUM (KB, Kelly bushing, from MSL): 25.0 (m)\nMD INCL AZIM\n0 0 0\n2000 0 0\n"},
        {"survey": "MD,Z,INC,AZI\n0,25,0,0\n2000,-1975,0,0\n"},
        {"survey": "MD,TVDSS\n900,875\n2000,1975\n"},
        {"survey": "MD (m MSL),INC,AZI\n0,0,0\n2000,0,0\n", "header": "EKB.M 25 :"},
    ],
)
def test_below_sea_level_one_log_has_the_same_depths_however_it_was_given(read, given):
    log, well = read(**given, datum="sea_level")
    assert_allclose(log.depth, MD - 25)
    assert_allclose(log.measured_depth, MD)
    assert_allclose(well.well_path.from_md(MD), log.depth)
    assert (well.facts["datum"], well.facts["datum_elevation_m"], well.well_path.sea_level_m) == ("sea level", 0, 0)


def test_sea_level_without_an_elevation_fails_with_the_cure(read):
    with pytest.raises(InputError, match=r"well.las: `logs.datum` is sea_level.*`elevation_m`"):
        read("EKB.M 0 :", datum="sea_level")


def test_a_tvdss_curve_keeps_its_datum_and_shows_the_rigs_height_only_from_near_the_top(read):
    shallow = MD - 900
    assert read(curves={"TVDSS.M": shallow - 25}, depth=shallow).well.datum[:3] == ("sea level", 0, 25)
    assert math.isnan(read(curves={"TVDSS.M": MD - 300}).well.datum.log_elevation_m)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"header": "EKB.M 25 :", "source": {"elevation_m": 82}}, "may be in feet"),
        ({"header": "EKB.M 40 :", "curves": {"TVD.M": MD, "TVDSS.M": MD - 25}}, "40.00 m by EKB"),
    ],
)
def test_elevations_that_disagree_get_a_warning_where_they_matter(read, given, words):
    notes = [read(**given, datum=datum).notes("datum_conflict")[0] for datum in ("log", "sea_level")]
    assert [(words in note.message, note.warning) for note in notes] == [(True, False), (True, True)]


def read_runs(tmp_path, runs):
    """One well from a file for each run, given as its curves and its header."""
    paths = [
        str(with_sections(write_las(tmp_path / f"run{i}.las", curves), f"~Parameter\n{header}"))
        for i, (curves, header) in enumerate(runs)
    ]
    return read_well(paths[0], {"joined": [Source(name="run0", path=path) for path in paths[1:]]})


def test_each_run_of_a_well_gives_its_own_tvd_and_any_may_give_the_elevation(tmp_path):
    runs = [(uniform(depth=md) | {"TVD.M": 400 + md / 2}, header) for md, header in ((MD, ""), (MD + 20, "EKB.M 25 :"))]
    log, well = read_runs(tmp_path, runs)
    assert_allclose(log.depth, 400 + np.append(MD, MD + 20) / 2)
    assert well.datum.elevation_m == 25


def test_runs_from_different_zeros_are_not_joined_in_silence(tmp_path):
    reading = read_runs(tmp_path, [(uniform(depth=MD), "EKB.M 25 :"), (uniform(depth=MD + 20), "EKB.M 55 :")])
    assert any(note.warning and "55.00 m in run1.las" in note.message for note in reading.notes("datum_conflict"))
    with pytest.raises(InputError, match="indexed differently: run0.las by measured depth, run1.las by vertical"):
        read_runs(tmp_path, [(uniform(depth=MD), ""), ({"TVD.M": MD + 20, "VP.M/S": 3000}, "")])


def test_any_depth_becomes_the_logs(read):
    survey = "MD,INC,AZI\n0,0,30\n600,30,30\n1200,60,30\n"
    well_path = read("EKB.M 25 :; WDEP.M 100 :", survey=survey, datum="sea_level").well.well_path
    radius, md = 1200 / np.radians(60), np.array([0, 300, 1100, 1400])
    below_rig = radius * np.sin(np.minimum(md, 1200) / radius) + np.maximum(md - 1200, 0) / 2
    assert_allclose(well_path.from_md(md), below_rig - 25, atol=1e-3)
    assert_allclose(well_path.to_md(below_rig - 25), md, atol=1e-3)
    assert [well_path.from_tvd(500, zero) for zero in ("rig", "sea_level", "ground")] == [475, 500, 600]
    assert well_path.surveyed(md).tolist() == [True, True, True, False]


@given(st.floats(0, 500), st.floats(0.05, 1), st.floats(-100, 3000))
def test_above_its_curve_a_hole_neither_outruns_its_length_nor_misses_the_rig(lost, slope, md):
    well_path = WellPath(np.array([1000.0, 1100]), np.array([1000 - lost, 1000 - lost + 100 * slope]), assumed=False)
    depth = well_path.from_md(np.array([md, md + 1]))
    assert slope - 1e-9 <= np.diff(depth)[0] <= 1 + 1e-9
    assert depth[0] <= md + 1e-9
    assert well_path.to_md(depth)[0] == pytest.approx(md, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "datum", "elevation", "water"),
    [
        ("au_torosa1_calibrated", "sea level", 20.79, math.nan),
        ("ca_alma3", "the rig floor", 56.7, math.nan),
        ("ca_eastrock_P-135", "the kelly bushing", 123, math.nan),
        ("nl_L07-01", "the rig floor", 37, 36),
        ("no_norne_B-4AH", "the kelly bushing", 31, math.nan),
        ("no_volve_15_9-19SR", "the log's zero", math.nan, math.nan),
        ("us_kgs_1046410674", "the kelly bushing", 2443 * 0.3048, math.nan),
    ],
)
def test_real_datums(real_wells, name, datum, elevation, water):
    found = read_well(real_wells / f"{name}.las").well.datum
    assert (found.name, *found[2:]) == pytest.approx((datum, elevation, water), abs=0.01, nan_ok=True)
