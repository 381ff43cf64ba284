import numpy as np
import pytest

from support.files import ROOT, uniform, write_las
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
