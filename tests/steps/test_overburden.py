import numpy as np
import pytest
from numpy.testing import assert_allclose
from pydantic import ValidationError

import slantwise as sw
from slantwise.config import Blocking, Geometry, Logs, Overburden
from slantwise.config.overburden import instability
from slantwise.errors import InputError
from slantwise.models.blocking import block
from slantwise.models.geometry import Route, routes
from slantwise.models.media import model_times
from slantwise.models.overburden import with_overburden
from slantwise.models.well_overburden import well_overburden
from slantwise.physics.medium import from_thomsen
from slantwise.steps.runtime.stored import _CONSTANTS
from support.files import bedded, read_well, uniform, write_las
from support.rocks import TEN_LAYERS, snell_ray
from support.runs import run_steps

MODELS = ["thickness", "slant", "traveltime", "fitted", "moveout"]
SEA, MUD = {"top_m": 0, "vp_m_s": 1500, "vs_m_s": 0}, {"top_m": 40, "vp_m_s": 2000, "vs_m_s": 800}
GRADIENT = {"method": "gradient", "vp_m_s": 1800, "gradient_per_s": 1}


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    columns = uniform()
    columns["DEPT.M"] += 900
    return read_well(write_las(tmp_path_factory.mktemp("deep") / "a.las", columns)).log


def above(log, overburden, blocking=None):
    model = with_overburden(block(log, Blocking()), log, overburden, Logs(), blocking, [300.0])
    assert model.flags.shape[1] == len(model.estimated_shear) == len(model.layers)
    return model.layers.between(model.layers.top[0], 1000)


@pytest.mark.parametrize(("rows", "averaged"), [([SEA], True), ([SEA, MUD], False)])
def test_rays_go_through_the_water_and_then_the_medium(tmp_path, rows, averaged):
    study = {"source_depths_m": [6], "offsets_m": [0, 100, 400], "models": MODELS}
    study["overburden"] = {"method": "table", "layers": rows, "averaged": averaged}
    studies = {"direct": study, "reflected": study | {"reflector_depth_m": 115, "receiver_depths_m": [10]}}
    results = run_steps(tmp_path, [write_las(tmp_path / "a.las", uniform())], studies=studies)
    speeds = np.array([1500, rows[-1]["vp_m_s"], 3000])
    for name, crossed in (("direct", [34, 60, 20]), ("reflected", [64, 120, 30])):
        expected = np.tile([snell_ray(np.array(crossed), speeds, x)[0] for x in (0, 100, 400)], len(MODELS))
        assert_allclose(results.traveltimes.query(f"study == {name!r}")["time_s"], expected, rtol=1e-8)
        media = results.media.query(f"study == {name!r}")
        assert_allclose(media[["vnmo_m_s", "vs_m_s", "thickness_m"]], [[3000, 1500, crossed[2]]] * len(media), 1e-6)
    assert results.media["stable"].all()


def test_solid_overburden_counts_in_the_medium_unless_told_not_to(tmp_path):
    study = {"source_depths_m": [6], "receiver_depths_m": [20, 70, 120], "offsets_m": [0], "models": ["thickness"]}
    table = {"method": "table", "layers": [SEA, MUD]}
    studies = {"mixed": study | {"overburden": table}, "apart": study | {"overburden": table | {"averaged": False}}}
    results = run_steps(tmp_path, [write_las(tmp_path / "a.las", uniform())], studies=studies)
    mixed, apart = (results.media.query(f"study == {name!r}") for name in studies)
    rock = sw.Layers(*results.layers.query("study == 'mixed'")[[*_CONSTANTS, "thickness_m", "top_m"]].to_numpy().T)[1:]
    assert_allclose(mixed[["vp_m_s", "thickness_m"]], [[1500, 0], [2000, 30], [sw.backus(rock).vp, 80]])
    assert_allclose(apart[["vp_m_s", "thickness_m"]], [[1500, 0], [np.nan, 0], [3000, 20]])
    assert_allclose(results.traveltimes.query("study == 'apart'")["error_s"], 0, atol=1e-12)


@pytest.mark.parametrize("model", MODELS)
def test_ten_centimetres_of_water_add_only_the_time_to_cross_them(model):
    wet, offsets = sw.Layers.isotropic(0.1, 1500, 0, 1030).then(TEN_LAYERS), [0, 500, 1000, 2000]
    delay = model_times(wet, Route(0, 1000.1), offsets, model) - model_times(TEN_LAYERS, Route(0, 1000), offsets, model)
    assert_allclose(delay, 0.1 / 1500, rtol=0.1)


def test_times_at_any_offsets_are_those_of_the_table(tmp_path):
    study = {"source_depths_m": [0], "offsets_m": [0, 150, 500], "models": MODELS}
    study["overburden"] = GRADIENT | {"averaged": False}
    results = run_steps(tmp_path, [write_las(tmp_path / "a.las", bedded(1))], studies={"a": study})
    layers = sw.Layers(*results.layers[[*_CONSTANTS, "thickness_m", "top_m"]].to_numpy().T)
    for model, rows in results.traveltimes.groupby("model"):
        assert_allclose(model_times(layers, Route(0, 300), rows["offset_m"], model, 100, False), rows["time_s"], 1e-9)
    assert np.isnan(model_times(layers, Route(150, 150), [10], "slant")).all()


@pytest.mark.parametrize(
    ("keys", "counts", "within"),
    [
        ({"method": "none"}, [1000], 0),
        ({"method": "thickness", "thickness_m": 0.01}, [1000], 0),
        ({"method": "thickness", "thickness_m": 25}, [40], 2e-5),
        ({"method": "tops"}, [2], 1e-2),
        ({"method": "changepoint"}, range(5, 100), 2e-4),
        ({"method": "wavelength"}, range(400, 600), 2e-5),
        ({"method": "compact"}, range(2, 7), 5e-4),
    ],
)
def test_a_gradient_is_blocked_as_the_study_says(log, keys, counts, within):
    fine, blocked = above(log, Overburden(**GRADIENT)), above(log, Overburden(**GRADIENT), Blocking(**keys))
    assert len(blocked) in counts
    assert_allclose(sw.trace(blocked, [0, 1000]).time, sw.trace(fine, [0, 1000]).time, rtol=0, atol=within)


def test_anisotropy_reaches_every_row_of_rock_and_never_the_water(log):
    shale = {"epsilon": 0.2, "delta": 0.1, "gamma": 0.15}
    rows = [SEA, MUD, {"top_m": 500, "vp_m_s": 2600, "epsilon": 0.12, "gamma": 0}]
    levels = {"top_m": np.array([0, 40.0]), "vp_m_s": np.array([1500, 2000.0]), "vs_m_s": np.array([0, np.nan])}
    for overburden, expected in (
        (Overburden(method="table", layers=rows, **shale), [[0, 0, np.nan], [0.2, 0.1, 0.15], [0.12, 0.1, 0]]),
        (well_overburden(Overburden(method="checkshots", **shale), levels), [[0, 0, np.nan], [0.2, 0.1, 0.15]]),
        (Overburden(vp_m_s=2400, **shale), [[0.2, 0.1, 0.15]]),
        (Overburden(**GRADIENT, **shale, vs_m_s=800), [[0.2, 0.1, 0.15]] * 10),
    ):
        layers = above(log, overburden, Blocking(method="thickness", thickness_m=100))
        assert_allclose(np.transpose([layers.epsilon, layers.delta, layers.gamma]), expected, atol=3e-3)


@pytest.mark.parametrize(
    ("keys", "fault"),
    [
        ({"vs_m_s": 0, "epsilon": 0.1}, "water .* is isotropic"),
        ({"vs_m_s": 1000, "delta": -0.45}, "raise delta above -0.375"),
        ({"vs_m_s": 400, "delta": 0.2}, "raise epsilon above 0.1.*, or lower delta or gamma"),
        ({"epsilon": 15}, "less than or equal to 2"),
    ],
)
def test_impossible_anisotropy_is_refused_with_its_cure(keys, fault):
    with pytest.raises(ValidationError, match=fault):
        Overburden(vp_m_s=2000, **keys)


def test_anisotropy_that_is_unstable_with_estimated_shear_fails_with_its_cure(log):
    with pytest.raises(InputError, match=r"in the overburden from 0 m, .* raise epsilon above"):
        above(log, Overburden(vp_m_s=1800, delta=0.2))


def test_the_advice_is_silent_for_just_the_stable_rocks():
    for vs, *thomsen in np.random.default_rng(0).uniform([200, -0.3, -0.45, -0.3], [1600, 0.5, 0.5, 1], (300, 4)):
        with np.errstate(invalid="ignore"):
            rock = from_thomsen(2000.0, vs, 2000.0, *thomsen)
        assert (instability(2000, vs, *thomsen) == "") == (rock.stable and rock.c11 > rock.c44)


def test_a_ray_says_when_checkshots_give_no_overburden(log):
    geometry = Geometry(source_depths_m=[0], overburden="checkshots")
    (route,) = routes(geometry, (1000, 1020), log.layers(), [])
    assert route.status == "outside_log"
    assert "found no levels above this well's log" in route.message
