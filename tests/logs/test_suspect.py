"""Data that are not rock: casing, cement-bond logs and padding."""

import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from slantwise.errors import InputError
from slantwise.logs.log import Flag
from support.files import TEST_DATA, las_text, logged, read_well, write_las

CASES = TEST_DATA / "input-cases/las"
EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))
STEEL, SHALE, LIMESTONE = logged(1, 100, 57, 0.4), logged(2, 300, 110, 6), logged(3, 300, 55, 4)


@pytest.fixture
def read(tmp_path):
    def read_sonic(*stretches, header="", others=None, source=None, **settings):
        """Half a metre a sample, from 400 m."""
        sonic = np.concatenate(stretches)
        columns = {"DEPT.M": 400 + np.arange(len(sonic)) / 2, "DT.US/F": sonic} | (others or {})
        (tmp_path / "a.las").write_text(las_text(columns).replace("~Curve", f"~Parameter\n{header}\n~Curve"))
        return read_well(tmp_path / "a.las", source, **settings)

    return read_sonic


def warnings(reading):
    return [(note.kind, note.top_md_m, note.base_md_m) for note in reading.well.notes if note.warning]


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_each_input_case(case):
    # The listed time of the padded log is without its padding.
    reading = read_well(CASES / case["file"], suspect="drop" if "padded" in case["file"] else "auto")
    assert reading.p_time_us == pytest.approx(float(case["vertical_p_time_us"]), abs=1e-3)
    for key in ("vp_curve", "rho_curve"):
        assert case[key] in ("", reading.well.facts.get(key))
    assert any(kind != "depth" for kind, *_ in warnings(reading)) == (case["warning"] == "yes")


@given(st.integers(0, 1000), st.integers(12, 400), st.floats(55.5, 58.5), st.floats(0.05, 0.8))
def test_casing_at_the_top_is_cut_off(read, seed, count, steel, scatter):
    reading = read(logged(seed, count, steel, scatter).clip(54, 60), SHALE)
    assert reading.log.depth[0] == 400 + count / 2
    assert warnings(reading) == [("casing", 400, 399.5 + count / 2)]


def test_collars_skips_and_a_ragged_start_do_not_hide_casing(read):
    ragged = STEEL.copy()
    ragged[[0, 1, 2, 24, 48, 49, 50, 51, 52, 53, 72]] = 130
    assert read(ragged, SHALE).log.depth[0] == 450
    assert read(STEEL, [46, 65], SHALE).log.depth[0] == 451


def test_casing_at_the_base_and_over_hard_rock(read):
    assert read(SHALE, STEEL).log.depth[-1] == 549.5
    assert read(STEEL, logged(3, 300, 47, 2)).log.depth[0] == 450


@pytest.mark.parametrize("header", ["CSGL.M 450 : Casing Bottom Logger", "XYZ.F 1476 : Casing shoe", "CBL1.M 450 :"])
def test_a_shoe_settles_casing_over_rock_as_fast_as_steel(read, header):
    assert read(STEEL, logged(3, 300, 57, 1.2), header=header).log.depth[0] == 450


def test_casing_above_a_deeper_shoe_is_flagged_or_dropped(read):
    stretches, header = (SHALE, STEEL, SHALE), "CSGL.M 600 : Casing Bottom Logger"
    kept = read(*stretches, header=header)
    assert warnings(kept) == [("casing", 550, 599.5)]
    assert kept.well.facts["vp_suspect_share"] == pytest.approx(1 / 7)
    assert read(*stretches, header=header, suspect="drop").log.vp.max() < 3500


def test_casing_is_kept_on_request_and_is_then_not_measured(read):
    facts = read(STEEL, SHALE, suspect="keep").well.facts
    assert (facts["vp_suspect_share"], facts["vp_measured_share"]) == (0.25, 0.75)


def test_casing_outside_the_interval_is_no_warning(read):
    assert not warnings(read(STEEL, SHALE, source={"top_md_m": 460}))


@pytest.mark.parametrize(
    ("stretches", "more"),
    [
        ((logged(1, 100, 50, 0.4), SHALE), {"others": {"GR.GAPI": np.append(STEEL / 5, SHALE)}}),
        ((logged(1, 100, 43.5, 0.5), SHALE), {}),
        ((logged(1, 100, 57, 3), SHALE), {}),
        ((SHALE, logged(1, 100, 54, 0.6)), {}),
        ((SHALE, logged(1, 100, 57, 1.5)), {}),
        ((logged(1, 400, 56.5, 1.5),), {}),
        ((SHALE, STEEL, SHALE), {}),
        ((STEEL, SHALE), {"others": {"RHOB.G/CC": logged(4, 400, 2.7, 0.03)}}),
        ((LIMESTONE,), {"header": "CSGD.IN 9.625 : Casing diameter"}),
        ((np.full(100, 57.0), np.full(100, 100.0), np.full(100, 80.0)), {}),
    ],
    ids="anhydrite dolomite porous granite basement all_granite bed dense size blocky".split(),  # noqa: SIM905
)
def test_rock_is_not_taken_for_casing(read, stretches, more):
    reading = read(*stretches, **more)
    assert len(reading.log.depth) == sum(map(len, stretches))
    assert reading.well.facts["vp_measured_share"] == 1
    assert "casing" not in [kind for kind, *_ in warnings(reading)]


@pytest.mark.parametrize(
    ("top", "header"), [(logged(1, 100, 50, 0.4), ""), (STEEL, "CSGL.M 350 : Casing Bottom Logger")]
)
def test_a_lone_sonic_that_may_be_casing_or_rock_is_kept_with_a_warning(read, top, header):
    reading = read(top, SHALE, header=header)
    assert (reading.log.depth[0], warnings(reading)[0][1:]) == (400, (400, 449.5))


@pytest.mark.parametrize(
    "more", [{"header": "HIDE. Cement Bond Log :"}, {"others": {"CBL.MV": 30}}, {"header": "CSGL.M 900 : Casing shoe"}]
)
def test_a_log_that_was_run_in_casing_fails_with_that_cause(read, more):
    sonic = np.where(np.arange(100) % 10 < 8, STEEL, 88)
    with pytest.raises(InputError, match="run inside casing"):
        read(sonic, **more)
    assert read(sonic, suspect="keep", **more).well.facts["vp_suspect_share"] == 1


def test_a_bond_log_with_no_sonic_says_what_it_is(tmp_path):
    with pytest.raises(InputError, match="looks like a cement-bond log: it has the curve CBL"):
        read_well(write_las(tmp_path / "a.las", {"DEPT.M": [1, 2], "CBL.MV": 30, "TT.US": 260}))


def test_an_open_hole_sonic_may_have_a_bond_curve_beside_it(read):
    assert read(STEEL, STEEL, SHALE, others={"CBL.MV": 30}).log.depth[0] == 500


@pytest.mark.parametrize(
    ("filler", "words"),
    [
        (np.full(120, 75.0), "repeats itself"),
        (np.linspace(70, 75, 120).round(2), "is a ruled line"),
        (np.linspace(70, 70.5, 120).round(2), "is a ruled line"),
        ((1 / np.linspace(1 / 70, 1 / 75, 120)).round(3), "is a ruled line"),
    ],
)
def test_padding_is_kept_and_flagged_with_its_depths(read, filler, words):
    reading = read(SHALE, filler, SHALE)
    assert np.flatnonzero(reading.log.flags[0] == Flag.SUSPECT).tolist() == list(range(300, 420))
    assert reading.well.facts["vp_measured_share"] == pytest.approx(5 / 6)
    assert f"{words} from 550.0 to 609.5 m" in reading.notes("padding")[0].message
    assert read(SHALE, filler, SHALE, suspect="drop").well.facts["vp_interpolated_share"] == pytest.approx(1 / 6)


def test_a_short_flat_stretch_like_the_rock_is_only_noted(read):
    reading = read(SHALE, np.full(30, 110.0))
    assert (len(reading.notes("padding")), warnings(reading), reading.well.facts["vp_measured_share"]) == (1, [], 1)


@pytest.mark.parametrize(
    "sonic",
    [
        np.repeat([90.0, 70, 110, 80], 150),
        np.repeat(logged(5, 60, 90, 9), [200, *np.random.default_rng(0).integers(1, 12, 59)]),
        np.convolve(np.repeat([90.0, 70, 110, 80, 100, 75, 95], 150), np.ones(9) / 9, "valid"),
        np.linspace(140, 70, 900),
        90 + 10 * np.sin(np.arange(2000) / 150),
        logged(6, 900, 67, 0.5).round(),
    ],
    ids=["blocky", "thin beds", "ramps", "gradient", "smooth", "salt in whole numbers"],
)
def test_models_and_quiet_rock_are_not_padding(read, sonic):
    reading = read(sonic)
    assert (warnings(reading), reading.well.facts["vp_measured_share"]) == ([], 1)
