from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import slantwise as sw
from slantwise.models.geometry import Route
from slantwise.models.media import Passage, model_times
from slantwise.physics.medium import STIFFNESSES
from support.files import ROOT, bedded, uniform, write_las
from support.rocks import TEN_LAYERS, stiffer
from support.runs import run_steps

COLUMNS = [f"{name}_pa" for name in STIFFNESSES]


def test_through_a_homogeneous_vti_stack_every_model_is_that_medium(tmp_path):
    columns = uniform(100, vp=[3000, 4500] * 50, vs=[1500, 2600] * 50, rho=[2300, 2600] * 50)
    study = {
        "blocking": "thickness",
        "waves": ["P", "SV", "SH"],
        "models": ["thickness", "slant", "traveltime", "fitted", "moveout"],
    }
    results = run_steps(tmp_path, [write_las(tmp_path / "a.las", columns)], studies={"vti": study})
    media = results.media
    assert len(media) == 21 * 3 * 5
    assert_allclose(
        media[COLUMNS] / 1e9, [[36.326712, 12.367227, 29.716564, 7.995763, 11.3755]] * len(media), atol=1e-6
    )
    vp = np.sqrt(29.716564e9 / 2450)
    processing = [vp, np.sqrt(7.995763e9 / 2450), vp * np.sqrt(1 - 0.088528), 0.155484 / (1 - 0.088528)]
    assert_allclose(media[["vp_m_s", "vs_m_s", "vnmo_m_s", "eta"]], [processing] * len(media), rtol=1e-5)
    assert results.summary.query("reference == 'fermat'")["max_abs_s"].max() < 1e-10


def test_the_fitted_medium_is_one_for_all_offsets_and_marks_what_it_held(tmp_path):
    results = run_steps(tmp_path, [ROOT / "data/ten_layers.las"], studies={"p": {"models": ["thickness", "fitted"]}})
    backus, fitted = (results.media[results.media["model"] == model] for model in ("thickness", "fitted"))
    assert len(fitted.drop_duplicates(COLUMNS)) == 1
    assert set(fitted["unconstrained"]) == {"c44,c66"}
    assert_allclose(fitted[["c44_pa", "c66_pa"]], backus[["c44_pa", "c66_pa"]], rtol=0)
    rms = results.summary.query("reference == 'fermat'").set_index("model")["rms_s"]
    assert rms["fitted"] < rms["thickness"] / 10


def test_a_cusp_in_the_equivalent_medium_is_counted(tmp_path):
    columns = uniform(vp=[2000, 5000] * 10, vs=[700, 3000] * 10)
    study = {"waves": ["SV"], "offset_ratios": [0.05, 0.8], "models": ["thickness"]}
    results = run_steps(
        tmp_path, [write_las(tmp_path / "a.las", columns)], studies={"a": study, "b": study | {"blocking": "thickness"}}
    )
    assert results.traveltimes["branches"].tolist() == [1, 3, 1, 3]
    assert results.rays["branches"].tolist() == [1, 1, 1, 3]


def test_anisotropy_from_estimated_shear_is_marked(tmp_path):
    columns = bedded(1)
    columns["VS.M/S"][:50] = np.nan
    study = {"source_depths_m": [100, 160], "offsets_m": [100]}
    results = run_steps(tmp_path, [write_las(tmp_path / "a.las", columns)], logs={"extent": "p"}, studies={"a": study})
    assert results.media["shear_estimated"].tolist() == [True, True, False, False]
    assert results.rays["estimated_shear_share"].tolist() == [0.25, 0]
    assert results.samples["vs_flag"].value_counts().to_dict() == {"measured": 150, "estimated": 50}
    (repair,) = results.qc.query("kind == 'estimated'").itertuples()
    assert (repair.curve, repair.top_m, repair.base_m, repair.samples) == ("vs", 100.5, 149.5, 50)


def test_a_fit_to_one_offset_is_plausible_and_is_scored_as_the_backus_medium(tmp_path):
    study = {"offsets_m": [7000], "models": ["thickness", "fitted"]}
    results = run_steps(tmp_path, [ROOT / "data/ten_layers.las"], studies={"p": study})
    (backus, fitted), media = results.traveltimes.itertuples(), results.media
    assert fitted.time_s == pytest.approx(fitted.fermat_time_s)
    assert fitted.held_out_time_s == pytest.approx(backus.time_s, rel=1e-12)
    assert backus.held_out_time_s == backus.time_s
    assert media["vp_m_s"][1] == media["vp_m_s"][0]
    assert not media["outside_layers"].any()


def test_a_medium_beyond_its_layers_speeds_is_flagged_and_no_sound_average_is():
    passage = Passage(TEN_LAYERS)
    assert passage.is_outside(stiffer(passage.backus, 2))
    assert passage.is_outside(replace(passage.backus, c11=passage.backus.c11 * 2))
    assert passage.is_outside(replace(passage.backus, c44=passage.backus.c44 / 3))
    assert not passage.is_outside(sw.trace(TEN_LAYERS, [0, 1000, 7000]).medium()).any()
    heavy_and_light = Passage(sw.Layers.isotropic(1, 3000, 1500, [1500, 3000]))
    assert heavy_and_light.backus.vp < 2900
    assert not heavy_and_light.is_outside(heavy_and_light.backus)


@pytest.mark.parametrize("offsets", [[0, 500], []])
def test_a_model_of_an_unknown_name_is_refused(offsets):
    with pytest.raises(ValueError, match="no model 'banana': choose from thickness, slant"):
        model_times(TEN_LAYERS, Route(0, 1000), offsets, "banana")
