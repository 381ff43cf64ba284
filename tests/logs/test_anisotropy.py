import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from slantwise.config.anisotropy import Anisotropy, with_own
from slantwise.errors import InputError
from support.files import read_well, uniform, write_las
from support.runs import run_steps

SHALE = {"epsilon": 0.2, "delta": 0.06, "gamma": 0.15}
VALUES = np.array(list(SHALE.values()))
GAMMA_RAY = np.repeat([30.0, 80.0, 130.0, 80.0], 25)


def read(tmp_path, columns, source=None, **anisotropy):
    return read_well(write_las(tmp_path / "well.las", columns), source, anisotropy=anisotropy)


def with_tops(tmp_path, rows="Shale A,110\nSand,130\nShale A,150"):
    (tmp_path / "tops.csv").write_text(f"Name,MD (m)\n{rows}\n")
    return {"tops": str(tmp_path / "tops.csv")}


@pytest.mark.parametrize("anisotropy", [None, "none", {"method": "constant"}])
def test_without_values_the_log_is_isotropic_and_nothing_is_said(tmp_path, anisotropy):
    log, well = read_well(write_las(tmp_path / "well.las", uniform()), anisotropy=anisotropy)
    assert log.thomsen is None
    assert "anisotropy" not in well.facts


def test_the_logs_stay_the_vertical_speeds(tmp_path):
    log, well = read(tmp_path, uniform(), **SHALE)
    rock = log.layers()
    assert np.allclose([rock.vp, rock.vs], [[3000], [1500]])
    assert np.allclose(rock.horizontal_speed("P"), 3000 * np.sqrt(1.4))
    assert np.allclose(rock.nmo_speed, 3000 * np.sqrt(1.12))
    assert np.allclose(rock.horizontal_speed("SH"), 1500 * np.sqrt(1.3))
    assert well.facts["anisotropy"] == "assumed: epsilon 0.2, delta 0.06, gamma 0.15 throughout"


@pytest.mark.parametrize(
    ("curves", "keys", "volumes"),
    [
        ({"GR.GAPI": GAMMA_RAY}, {}, [0, 0.5, 1, 0.5]),
        ({"GR.GAPI": GAMMA_RAY}, {"clean_api": 55, "shale_api": 105}, [0, 0.5, 1, 0.5]),
        ({"GR.GAPI": GAMMA_RAY}, {"shale_api": 230}, [0, 0.25, 0.5, 0.25]),
        ({"GRMAX.GAPI": 150, "GAMMA.": 0.1, "GR_EDTC.API": GAMMA_RAY}, {}, [0, 0.5, 1, 0.5]),
        ({"GR.GAPI": np.nan, "NGAM.CPS : natural gamma ray": GAMMA_RAY}, {}, [0, 0.5, 1, 0.5]),
        ({"GR.GAPI": 50, "VSH.V/V": GAMMA_RAY / 200}, {"curve": "vsh"}, [0.15, 0.4, 0.65, 0.4]),
    ],
)
def test_shale_volume_scales_the_values(tmp_path, curves, keys, volumes):
    log, _ = read(tmp_path, uniform(100) | curves, method="gamma_ray", **SHALE, **keys)
    assert np.allclose(log.thomsen, np.outer(VALUES, np.repeat(volumes, 25)))


def test_spikes_and_gaps_in_the_gamma_ray_move_little_and_are_recorded(tmp_path):
    readings = GAMMA_RAY.copy()
    readings[[3, 60]], readings[80:] = (-5, 900), np.nan
    reading = read(tmp_path, uniform(100) | {"GR.GAPI": readings}, method="gamma_ray", **SHALE)
    assert np.allclose(reading.log.thomsen[0], np.repeat([0, 0.1, 0.2, 0.1], 25), atol=0.002)
    (gap,) = (note for note in reading.notes("anisotropy") if note.warning)
    assert (gap.samples, gap.top_md_m) == (20, 180.5)


def test_end_points_from_a_log_of_one_rock_are_doubted(tmp_path):
    reading = read(tmp_path, uniform(100) | {"GR.GAPI": 100 + GAMMA_RAY / 10}, method="gamma_ray", **SHALE)
    assert any(note.warning and "clean_api" in note.message for note in reading.notes("anisotropy"))


@pytest.mark.parametrize(
    ("curves", "keys", "words"),
    [
        ({}, {"method": "gamma_ray"}, "no gamma-ray curve"),
        ({"GRX.API": 1}, {"method": "gamma_ray", "curve": "GRZ"}, "Did you mean 'GRX'"),
        ({"GR.API": 80}, {"method": "gamma_ray"}, "no range for shale volume"),
        ({}, {"method": "tops"}, "no tops"),
    ],
)
def test_what_a_method_lacks_is_named(tmp_path, curves, keys, words):
    with pytest.raises(InputError, match=f"well.las: .*{words}"):
        read(tmp_path, uniform() | curves, **keys, **SHALE)


def test_formations_reach_to_the_next_top_and_the_unlisted_get_the_general_values(tmp_path):
    formations = {"shale  a": SHALE, "Sandd": {"epsilon": 0.3}}
    reading = read(tmp_path, uniform(60), with_tops(tmp_path), method="tops", epsilon=0.01, formations=formations)
    assert np.allclose(reading.log.thomsen[0], np.repeat([0.01, 0.2, 0.01, 0.2], [10, 20, 20, 10]))
    assert [note.message for note in reading.notes("anisotropy") if note.warning] == [
        "this well has no top 'Sandd'. Did you mean 'Sand'?"
    ]


def test_of_two_tops_at_one_depth_the_listed_one_counts(tmp_path):
    source = with_tops(tmp_path, "Shale,110\nUpper Group,110")
    log, _ = read(tmp_path, uniform(), source, method="tops", formations=[{"name": "Shale", **SHALE}])
    assert np.allclose(log.thomsen[0], np.repeat([0, 0.2], 10))


def test_a_file_of_formations_goes_over_the_configs(tmp_path):
    (tmp_path / "table.csv").write_text("Formation;Epsilon (unitless);Delta\nShale A;0,25;0,1\n")
    source = with_tops(tmp_path) | {"formations": str(tmp_path / "table.csv")}
    log, well = read(
        tmp_path, uniform(60), source, method="tops", formations={"Shale A": SHALE, "Sand": {"delta": 0.02}}
    )
    assert log.thomsen[:, [15, 35]].T.tolist() == [[0.25, 0.1, 0], [0, 0.02, 0]]
    assert "line 2 of table.csv: no gamma, taken as zero" in [note.message for note in well.notes]


@given(st.floats(-0.45, 0.6), st.floats(-0.45, 0.6), st.floats(-0.45, 1.5), st.floats(1.3, 8))
def test_the_rock_is_stable_or_each_cure_in_the_message_works(tmp_path, epsilon, delta, gamma, vp_vs):
    path = write_las(tmp_path / "well.las", uniform(4, vp=2500, vs=2500 / vp_vs))
    trials = [{"epsilon": epsilon, "delta": delta, "gamma": gamma}]
    try:
        read_well(path, anisotropy=trials[0])
    except InputError as error:
        cures = re.findall(r"(?:raise|lower) `(\w+)` to (-?[\d.]*\d)", str(error))
        assert cures or "nearer to zero" in str(error)
        trials = [trials[0] | {name: float(value)} for name, value in cures]
    for values in trials:
        rock = read_well(path, anisotropy=values).log.layers().pick(0)
        c12 = rock.c11 - 2 * rock.c66
        normal = [[rock.c11, c12, rock.c13], [c12, rock.c11, rock.c13], [rock.c13, rock.c13, rock.c33]]
        assert np.linalg.eigvalsh(normal).min() > 0


def test_one_odd_sample_is_weakened_and_does_not_fail_the_well(tmp_path):
    reading = read(tmp_path, uniform(200, vs=np.where(np.arange(200) == 50, 400, 1500)), epsilon=0.05, delta=0.15)
    assert reading.log.layers().stable.all()
    assert np.flatnonzero(reading.log.thomsen[1] < 0.15).tolist() == [50]
    assert [note.top_md_m for note in reading.notes("anisotropy") if "scaled down" in note.message] == [150.5]


@pytest.mark.parametrize(("lean", "keys", "warned"), [(29, SHALE, False), (31, SHALE, True), (60, {}, False)])
def test_a_hole_that_leans_over_30_degrees_is_warned_of(tmp_path, lean, keys, warned):
    columns = uniform(100)
    columns["TVD.M"] = (100 + (columns["DEPT.M"] - 100) * np.cos(np.radians(lean))).round(2)
    assert [note.warning for note in read(tmp_path, columns, **keys).notes("leaning")] == [True] * warned


@pytest.mark.parametrize(
    ("own", "expected"),
    [
        ({"epsilon": 0.1}, {"method": "gamma_ray", "epsilon": 0.1, "delta": 0.06, "shale_api": 120}),
        ({"method": "Constant"}, {"method": "constant", "epsilon": 0.2, "shale_api": None}),
        ({"formations": {}}, {"method": "tops", "shale_api": None}),
        ({"method": "none"}, {"method": "none"}),
        ({"fit": "none"}, {"fit": None}),
    ],
)
def test_a_wells_own_keys_go_over_the_configs_one_by_one(own, expected):
    shared = Anisotropy(method="gamma_ray", shale_api=120, fit="picks", **SHALE).model_dump()
    assert Anisotropy(**with_own(shared, own)).model_dump().items() >= expected.items()


def test_every_blocking_average_and_upscaled_log_carries_the_values(tmp_path):
    for name in ("assumed", "plain"):
        write_las(tmp_path / f"{name}.las", uniform(100))
    with_tops(tmp_path)
    (tmp_path / "wells.csv").write_text("path,tops,anisotropy\nassumed.las,tops.csv,\nplain.las,tops.csv,none\n")
    blockings = ["none", "thickness", "tops", "changepoint", "wavelength", "compact"]
    studies = {method: {"blocking": method} for method in blockings}
    studies["slowness"] = {"blocking": {"method": "thickness", "average": "slowness"}}
    shared = {
        "offsets_m": [0, 50, 150],
        "waves": ["P", "SH"],
        "models": ["thickness", "slant", "traveltime", "moveout"],
    }
    results = run_steps(
        tmp_path,
        well_sheet=str(tmp_path / "wells.csv"),
        logs={"anisotropy": SHALE},
        studies={name: study | shared for name, study in studies.items()},
        upscaling={"long": {"length_m": 20}},
    )
    assert set(results.layers["study"]) == set(studies)
    for table in (results.samples, results.layers, results.media, results.upscaled):
        assert np.allclose(table[list(SHALE)], np.outer(table["well"] == "assumed", VALUES), atol=1e-7)
    far = results.rays.query("well == 'assumed' and wave == 'SH' and offset_m == 150")
    assert np.allclose(far["time_s"], np.sqrt(100**2 + 150**2 / 1.3) / 1500)
    assert results.wells["anisotropy"].str.startswith("assumed").tolist() == [True, False]
