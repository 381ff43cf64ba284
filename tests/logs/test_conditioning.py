import numpy as np
import pytest
from numpy.testing import assert_allclose

from slantwise.errors import InputError
from slantwise.logs.log import Flag
from support.files import read_well, uniform, write_las

NAN = np.nan


@pytest.fixture
def read(tmp_path):
    return lambda columns, **settings: read_well(write_las(tmp_path / "well.las", columns), **settings)


def with_values(base, where, value, count=20):
    values = np.full(count, float(base))
    values[where] = value
    return values


def test_p_is_filled_as_slowness_and_s_as_a_ratio(read):
    reading = read(uniform(3, vp=[2000, NAN, 4000], vs=[1000, NAN, 2500]))
    assert reading.log.vp[1] == pytest.approx(8000 / 3)
    assert reading.log.vs[1] == pytest.approx(8000 / 3 / 1.8)
    assert reading.log.flags[:, 1].tolist() == [Flag.INTERPOLATED, Flag.INTERPOLATED, Flag.MEASURED]
    assert reading.well.facts["vp_interpolated_share"] == pytest.approx(1 / 3)
    assert [(note.curve, note.top_md_m) for note in reading.notes("interpolated")] == [("vp", 101.5), ("vs", 101.5)]


@pytest.mark.parametrize(
    ("curve", "usual", "value"),
    [
        ("vp", 3000, 90_000),
        ("vp", 3000, 1600),
        ("vp", 3000, -5),
        ("vs", 1500, 2600),
        ("vs", 1500, 0),
        ("rho", 2300, 20),
    ],
)
def test_an_impossible_value_is_masked_and_recorded(read, curve, usual, value):
    reading = read(uniform(**{curve: with_values(usual, 5, value)}))
    assert getattr(reading.log, curve)[5] == pytest.approx(310 * 3000**0.25 if curve == "rho" else usual)
    (note,) = reading.notes("impossible") + reading.notes("undeclared_null")
    assert (note.curve, note.top_md_m, note.samples) == (curve, 105.5, 1)


def test_despiking_is_off_until_asked_for(read):
    columns = uniform(vp=with_values(3000, 8, 5000))
    assert read(columns).log.vp[8] == 5000
    despiked = read(columns, despike=True)
    assert despiked.log.vp[8] == pytest.approx(3000)
    assert despiked.notes("spike")[0].top_md_m == 108.5


def test_extent(read):
    columns = uniform(vp=with_values(3000, [0, 19], NAN), vs=with_values(1500, slice(5), NAN))
    assert read(columns).log.layers().edges[[0, -1]].tolist() == [105, 119]
    log = read(columns, extent="p").log
    assert log.layers().edges[[0, -1]].tolist() == [101, 119]
    assert log.flags[1].tolist() == [Flag.ESTIMATED] * 4 + [Flag.MEASURED] * 14


@pytest.mark.parametrize("missing", ["vp", "vs", "rows"])
def test_a_long_gap_is_filled_with_a_warning_or_avoided_or_fails(read, missing):
    if missing == "rows":
        columns = uniform(depth=np.delete(100.5 + np.arange(40), slice(5, 20)))
    else:
        columns = uniform(40, **{missing: with_values({"vp": 3000, "vs": 1500}[missing], slice(5, 20), NAN, 40)})
    filled = read(columns)
    assert [(note.top_md_m, note.base_md_m, note.warning) for note in filled.notes("long_gap")] == [
        (104.5, 120.5, True)
    ]
    assert filled.well.facts["vs_interpolated_share" if missing == "vs" else "vp_interpolated_share"] == 15 / 40
    assert read(columns, gaps="longest").log.layers().edges[[0, -1]].tolist() == [120, 140]
    with pytest.raises(InputError, match="gap of 15.0 m between 104.50 and 120.50 m"):
        read(columns, gaps="fail")
    assert not read(columns, gaps="fail", max_gap_m=15).notes("long_gap")


@pytest.mark.parametrize(
    ("shear", "vs"),
    [
        ({}, 1640 / 1.16),
        ({"method": "ratio", "vp_vs": 1.5}, 2000),
        ({"method": "greenberg_castagna", "lithology": "sandstone"}, 1556.6),
        ({"method": "greenberg_castagna", "lithology": "limestone"}, 1524.1),
        ({"method": "greenberg_castagna", "lithology": "dolomite"}, 1671.88),
        ({"method": "greenberg_castagna", "lithology": "shale"}, 1441.72),
    ],
)
def test_estimated_shear(read, shear, vs):
    reading = read(uniform(vs=None), shear=shear)
    assert_allclose(reading.log.vs, vs)
    assert (reading.log.flags[1] == Flag.ESTIMATED).all()
    assert reading.well.facts["vs_estimated_share"] == 1


def test_estimated_shear_stays_positive_in_slow_rock(read):
    reading = read(uniform(vp=with_values(1800, 3, 1200), vs=None))
    assert reading.log.vs[3] == 150
    assert any("too slow" in note.message and note.top_md_m == 103.5 for note in reading.notes("estimated"))


def test_density_is_gardners_where_missing_or_constant_on_request(read):
    assert_allclose(read(uniform(rho=None)).log.rho, 2294.257, atol=1e-3)
    assert_allclose(read(uniform(rho=np.linspace(2000, 2600, 20)), density="constant").log.rho, 1000)
