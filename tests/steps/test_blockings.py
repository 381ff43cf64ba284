import numpy as np
import pytest

import slantwise as sw
from slantwise.config import Blocking, Geometry, Logs
from slantwise.models.blocking import block
from slantwise.models.compact_model import compact_model
from slantwise.models.geometry import Route
from slantwise.models.overburden import with_overburden
from support.files import ROOT, bedded, read_well, uniform, write_las
from support.runs import run_steps

FEW_RAYS = {"offsets_m": [0, 100], "models": ["thickness"]}


def studies(**blockings):
    return {name: FEW_RAYS | {"blocking": blocking} for name, blocking in blockings.items()}


def test_every_study_says_how_its_layers_were_made(tmp_path):
    wells = [ROOT / "data/basin_platform.las", write_las(tmp_path / "two.las", uniform(2, vp=[3000, 3300]))]
    blockings = studies(raw="none", smooth={"method": "wavelength", "frequency_hz": 60}, few="compact")
    results = run_steps(tmp_path, wells, studies=blockings | studies(short={"method": "compact", "max_layers": 2}))
    rows = results.blockings.set_index(["well", "study"])
    assert rows["layers"].to_dict() == results.layers.groupby(["well", "study"]).size().to_dict()
    assert rows["layers"]["two"].to_dict() == {"raw": 2, "smooth": 1, "few": 1, "short": 1}
    rows = rows.loc["basin_platform"]
    assert rows["frequency_hz"].dropna().to_dict() == {"smooth": 60, "few": 30, "short": 30}
    assert rows.index[rows["limited"]].tolist() == rows.index[rows["message"] != ""].tolist() == ["short"]
    assert "`max_layers` (2) stopped it" in rows["message"]["short"]
    assert rows["p_base_misfit_s"]["few"] <= rows["p_misfit_s"]["few"] <= 0.0005 < rows["p_misfit_s"]["short"]
    assert rows[["sv_misfit_s", "sh_misfit_s"]].dropna().index.sort_values().tolist() == ["few", "short"]


@pytest.mark.parametrize(("most", "words"), [(12, ""), (2, "tops alone make 3 layers")])
def test_formation_tops_can_be_kept(tmp_path, most, words):
    write_las(tmp_path / "a.las", uniform(300))
    (tmp_path / "tops.csv").write_text("name,md_m\nUpper,150.3\nLower,333\n")
    (tmp_path / "wells.csv").write_text("path,tops\na.las,tops.csv\n")
    blocking = {"method": "compact", "keep_tops": True, "max_layers": most}
    results = run_steps(tmp_path, well_sheet=str(tmp_path / "wells.csv"), studies=studies(tops=blocking))
    assert np.allclose(results.layers["top_m"], [100, 150.3, 333])
    assert words in results.blockings["message"][0]
    assert bool(words) == bool(results.blockings["message"][0])


def test_s_waves_are_followed_where_shear_was_logged_or_the_study_has_them(tmp_path):
    wells = [
        write_las(tmp_path / "logged.las", bedded(1)),
        write_las(tmp_path / "estimated.las", {line: values for line, values in bedded(1).items() if line != "VS.M/S"}),
    ]
    chosen = studies(p="compact") | {"s": FEW_RAYS | {"blocking": "compact", "waves": ["SV"]}}
    rows = run_steps(tmp_path, wells, studies=chosen).blockings.set_index(["well", "study"])
    assert rows.index[~rows["follows_shear"]].tolist() == [("estimated", "p")]
    assert rows["sh_misfit_s"][rows["follows_shear"]].max() <= 0.0005


WATER_AND_MUD = [{"top_m": 0, "vp_m_s": 1500, "vs_m_s": 0}, {"top_m": 80, "vp_m_s": 2100, "vs_m_s": 800}]
SURVEYS = {
    "marine": {
        "overburden": {"method": "table", "layers": WATER_AND_MUD},
        "source_depths_m": [5],
        "receiver_depths_m": [50, 2000, 2200, 9000],
        "offsets_m": {"stop": 3000, "step": 500},
        "waves": ["P", "SH"],
    },
    "reflection": {
        "overburden": {"method": "gradient", "vp_m_s": 1800, "gradient_per_s": 0.6},
        "source_depths_m": [0],
        "receiver_depths_m": [0],
        "reflector_depth_m": 2100,
        "offsets_m": {"stop": 5000, "step": 500},
    },
    "buried": {"source_depths_m": [2250], "receiver_depths_m": [1900, 2000, 2250], "takeoff_deg": [0, 20, 40, 89]},
}


@pytest.mark.parametrize("survey", SURVEYS)
def test_a_compact_model_keeps_the_times_of_its_study(tmp_path, survey):
    keys = SURVEYS[survey] | {"models": ["thickness"]}
    results = run_steps(tmp_path, [ROOT / "data/basin_platform.las"], studies={"a": keys | {"blocking": "compact"}})
    log = read_well(ROOT / "data/basin_platform.las").log
    smoothed = block(log, Blocking(method="wavelength"))
    layers = with_overburden(smoothed, log, Geometry(overburden=keys.get("overburden")).overburden, Logs()).layers
    errors = []
    for _, rays in results.rays.query("status == 'ok' and wave == 'P'").groupby("receiver_depth_m"):
        route = Route(*rays.iloc[0][["source_depth_m", "receiver_depth_m", "reflector_depth_m"]])
        errors += list(rays["time_s"] - sw.trace(route.through(layers), rays["offset_m"]).time)
    assert len(errors) >= 6
    assert np.abs(errors).max() < 0.001
    assert results.blockings["survey_misfit_s"][0] >= 0.7 * np.abs(errors).max()


def test_a_gradient_gets_more_than_6_layers_only_if_the_survey_needs_them():
    log, gradient = (
        read_well(ROOT / "data/basin_platform.las").log,
        {"method": "gradient", "vp_m_s": 1600, "gradient_per_s": 1},
    )

    def made(receivers, most=None):
        geometry = Geometry(source_depths_m=[0], receiver_depths_m=receivers, offsets_m=[0, 1500], overburden=gradient)
        blocking = Blocking(method="compact", max_layers=most)
        model, found = compact_model(log, blocking, geometry, ["P"], geometry.overburden, Logs(), [], 0.002)
        return len(model.layers) - len(found.layers), found.misfits["P"].on_survey, found.short

    shallow = list(range(100, 1900, 100))
    deep, limited, grown = made([2600]), made(shallow, 12), made(shallow)
    assert deep[0] <= limited[0] == 6 < grown[0]
    assert max(deep[1], grown[1]) < 0.001 < 0.002 < limited[1]
    assert limited[2] == ["P"]
