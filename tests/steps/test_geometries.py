import numpy as np
import pytest
from numpy.testing import assert_allclose

from support.files import ROOT, uniform, write_las
from support.rocks import TEN_VP, TEN_VS, snell_ray
from support.runs import run_steps

TEN = [ROOT / "data/ten_layers.las"]


def test_sources_and_receivers_cut_layers_exactly_in_either_direction(tmp_path):
    study = {"source_depths_m": [130, 375], "receiver_depths_m": [130, 375, 2000], "offset_ratios": [2]}
    results = run_steps(tmp_path, TEN, studies={"crosswell": study | {"waves": ["SH"]}})
    rays = results.rays
    assert rays["status"].tolist() == ["same_depth", "ok", "outside_log", "ok", "same_depth", "outside_log"]
    assert_allclose(rays["time_s"].dropna(), [snell_ray(np.array([70, 100, 75]), TEN_VS[1:4], 490)[0]] * 2)
    assert len(results.traveltimes) == 4
    (well,) = results.wells.itertuples()
    assert (well.status, "2 of 6 rays are outside_log" in well.message) == ("ok", True)


def test_reflections_from_a_depth_or_a_top(tmp_path):
    (tmp_path / "tops.csv").write_text("name,md\nReservoir,350\n")
    (tmp_path / "wells.csv").write_text("name,tops\nten_layers,tops.csv\n")
    common = {"offsets_m": [600], "waves": ["P", "SV"]}
    studies = {
        "depth": common | {"reflector_depth_m": 350},
        "top": common | {"reflector_top": "reservoir"},
        "vsp": common | {"reflector_depth_m": 350, "receiver_depths_m": [200]},
        "absent": common | {"reflector_top": "Resevoir"},
        "above": common | {"reflector_depth_m": 350, "receiver_depths_m": [400]},
        "formations": {"offsets_m": [0], "blocking": "tops"},
    }
    results = run_steps(tmp_path, TEN, well_sheet=str(tmp_path / "wells.csv"), studies=studies)
    rays = results.rays.set_index("study")
    for study, crossed in {
        "depth": [200, 200, 200, 100],
        "top": [200, 200, 200, 100],
        "vsp": [100, 100, 200, 100],
    }.items():
        expected = [snell_ray(np.array(crossed), speed[:4], 600)[0] for speed in (TEN_VP, TEN_VS)]
        assert_allclose(rays.loc[study, "time_s"], expected, rtol=1e-11)
    assert set(rays.loc["absent", "status"]) == {"no_such_top"}
    assert "Did you mean 'Reservoir'" in rays.loc["absent", "message"].iloc[0]
    assert set(rays.loc["above", "status"]) == {"reflector_not_below"}
    assert results.layers.query("study == 'formations'")["thickness_m"].tolist() == [350, 650]


def test_a_well_without_tops_keeps_its_other_studies(tmp_path):
    results = run_steps(tmp_path, TEN, studies={"formations": {"blocking": "tops", "frequencies_hz": 20}, "plain": {}})
    assert results.rays.groupby("study")["status"].agg(set).to_dict() == {"formations": {"no_tops"}, "plain": {"ok"}}
    assert results.wells["status"].tolist() == ["ok"]


def test_an_overburden_with_water_is_flagged_and_stops_s_waves(tmp_path):
    rows = [{"top_m": 0, "vp_m_s": 1500, "vs_m_s": 0}, {"top_m": 40, "vp_m_s": 2000, "vs_m_s": 800}]
    study = {"waves": ["P", "SH"], "offsets_m": [150], "source_depths_m": [0, 40], "models": ["slant", "fitted"]}
    studies = {"marine": study | {"overburden": {"method": "table", "layers": rows}}, "bare": study}
    results = run_steps(tmp_path, [write_las(tmp_path / "a.las", uniform())], studies=studies)
    marine, bare = (results.rays[results.rays["study"] == name] for name in studies)
    assert marine["status"].tolist() == ["ok", "water", "ok", "ok"]
    assert marine["time_s"].iloc[0] == pytest.approx(
        snell_ray(np.array([40, 60, 20]), np.array([15, 20, 30]) * 100, 150)[0]
    )
    assert_allclose(marine["overburden_share"].dropna(), [100 / 120, 0.75, 0.75])
    assert results.layers.query("study == 'marine'")["vp_flag"].tolist()[:3] == ["overburden", "overburden", "measured"]
    assert (results.media["overburden_share"] > 0).all()
    assert bare["message"].str.contains("`overburden` would reach it").all()


def test_a_waveform_from_the_water_needs_some_rock_on_its_path(tmp_path):
    study = {"source_depths_m": [6], "receiver_depths_m": [50, 100, 120], "offsets_m": [0], "frequencies_hz": [100]}
    study["overburden"] = {"vp_m_s": 1500, "vs_m_s": 0}
    picks = run_steps(tmp_path, [write_las(tmp_path / "a.las", uniform())], studies={"a": study}).waveform_times
    assert picks["status"].tolist() == ["not_covered", "not_covered", "ok"]
    assert picks["time_s"][2] == pytest.approx(94 / 1500 + 20 / 3000, abs=1e-4)


def test_a_takeoff_past_critical_has_a_status_and_no_prediction(tmp_path):
    results = run_steps(tmp_path, TEN, studies={"fan": {"takeoff_deg": [40, 30], "frequencies_hz": [30]}})
    assert results.rays["status"].tolist() == ["past_critical at 200.00 m", "ok"]
    assert_allclose(results.traveltimes["offset_m"], [1072.5349] * 2, atol=1e-4)
    assert results.waveform_times["status"].tolist() == results.rays["status"].tolist()
    assert_allclose(1e3 * results.waveform_errors["error_s"], [-0.2, 13.1, 1.6], atol=0.1)


def test_a_crosswell_pair_above_a_fast_bed_gets_its_head_wave(tmp_path):
    columns = uniform(200, vp=[2500] * 100 + [4500] * 100, vs=[1250] * 100 + [2250] * 100)
    study = {"source_depths_m": [180], "receiver_depths_m": [180, 179], "offsets_m": [50, 400]}
    studies = {"direct": study, "reflected": study | {"reflector_depth_m": 250}}
    results = run_steps(tmp_path, [write_las(tmp_path / "a.las", columns)], studies=studies)
    direct, reflected = (results.rays[results.rays["study"] == name] for name in studies)
    assert direct["status"].tolist() == ["same_depth", "same_depth", "ok", "ok"]
    assert direct["time_s"].iloc[3] == pytest.approx(np.hypot(400, 1) / 2500)
    head = 400 / 4500 + np.array([40, 41]) * np.sqrt(2500**-2 - 4500**-2)
    for rays in (direct, reflected):
        assert_allclose(rays["first_arrival_s"], [0.02, head[0], np.hypot(50, 1) / 2500, head[1]])
        assert rays["first_arrival"].tolist() == ["direct", "head"] * 2
        assert_allclose(rays["first_arrival_depth_m"], [np.nan, 200] * 2)


def test_under_a_gradient_the_turning_ray_comes_first(tmp_path):
    study = {"source_depths_m": [0], "receiver_depths_m": [200], "offsets_m": [3000]}
    study["overburden"] = {"method": "gradient", "vp_m_s": 1800, "gradient_per_s": 1}
    columns = uniform()
    columns["DEPT.M"] += 1400
    (ray,) = run_steps(tmp_path, [write_las(tmp_path / "a.las", columns)], studies={"a": study}).rays.itertuples()
    assert (1e3 * ray.time_s, 1e3 * ray.first_arrival_s) == pytest.approx((1531.5, 1453.3), abs=0.05)
    assert ray.first_arrival == "turning"
