"""The values of separate code, out of the whole workflow."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from slantwise.config import Config
from slantwise.formats.config_file import load_config
from support.files import ROOT, TEST_DATA, uniform, write_las
from support.rocks import TEN_VP, TEN_VS
from support.runs import Results, run_steps, slantwise

TIMES, PEAKS = (pd.read_csv(TEST_DATA / f"{name}.csv") for name in ("traveltimes", "waveform_peaks"))
BLOCKINGS = {"none": {}, "10 m backus": {"method": "thickness", "thickness_m": 10, "average": "backus"}}


def test_the_papers_three_experiments(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    results = run_steps(tmp_path, **load_config([ROOT / "config/paper.yaml"]).model_dump())
    times = 1e3 * results.traveltimes.set_index(["study", "model"])["time_s"]
    rays, media = results.rays.set_index("study"), results.media.query("model == 'slant'").set_index("study")
    for study, offset, expected_times, stiffnesses in [
        ("vertical", 0, [229.4607, 232.9122, 232.9122], [18.8381, 10.9596, 18.4338, 3.3791, 3.9916]),
        ("takeoff_30", 1072.5349, [330.5208, 343.8176, 332.3712], [20.1274, 12.0582, 19.7620, 3.4507, 4.1009]),
        ("offset_7000", 7000, [1364.9743, 1631.2380, 1343.0533], [27.7337, 21.0436, 28.0783, 3.1633, 3.5167]),
    ]:
        ray, medium = rays.loc[study], media.loc[study]
        assert ray["offset_m"] == pytest.approx(offset, abs=1e-4)
        assert_allclose([1e3 * ray["time_s"], *times[study][["thickness", "slant"]]], expected_times, atol=0.002)
        scaled = [medium[f"c{index}_pa"] / medium["rho_kg_m3"] / 1e6 for index in (11, 13, 33, 44, 66)]
        assert_allclose(scaled, stiffnesses, atol=1e-4)
    assert times["vertical", "traveltime"] == pytest.approx(239.7667, abs=0.002)
    assert np.radians(rays.loc["offset_7000", "takeoff_deg"]) == pytest.approx(0.610259, abs=1e-6)
    far = results.ray_layers.query("study == 'offset_7000'")
    assert (round(far["length_m"].iloc[8], 1), round(far["weight"].iloc[3], 4)) == (683.0, 0.0186)


@pytest.mark.parametrize("case", ["ten_layers", "ten_layers_x100", "ca_alma3"])
def test_every_reference_time_and_waveform_peak(tmp_path, request, case):
    config = {"wells": [str(ROOT / "data/ten_layers.las")], "studies": {}}
    if case == "ca_alma3":
        config["wells"] = [str(request.getfixturevalue("real_wells") / "ca_alma3.las")]
        config["logs"] = {"vp": "DT4P", "vs": "DT2", "rho": "RHOB"}
    elif case == "ten_layers_x100":
        columns = uniform(depth=np.arange(1000) + 0.5, vp=np.tile(TEN_VP, 100), vs=np.tile(TEN_VS, 100))
        config["wells"] = [str(write_las(tmp_path / "thin.las", columns))]
    times, peaks = TIMES[TIMES["case"] == case], PEAKS[PEAKS["case"] == case]
    for blocking, rows in times.groupby("blocking"):
        keys = {"waves": rows["wave"].unique().tolist(), "offsets_m": rows["offset_m"].unique().tolist()}
        config["studies"][blocking] = keys | {"blocking": BLOCKINGS[blocking]}
    config["studies"]["waveform"] = {"offsets_m": peaks["offset_m"].tolist(), "frequencies_hz": [30]}
    config["studies"]["waveform"]["waveform_ends"] = "sample"

    results = run_steps(tmp_path, **config)
    ours = results.traveltimes.set_index(["study", "wave", "offset_m", "model"])
    for row in times.itertuples():
        for model in ("thickness", "slant"):
            found, expected = ours.loc[(row.blocking, row.wave, row.offset_m, model)], getattr(row, f"{model}_ms")
            in_ms = [1e3 * found[name] for name in ("time_s", "fermat_time_s", "error_s")]
            assert_allclose(in_ms, [expected, row.fermat_ms, expected - row.fermat_ms], rtol=0, atol=0.002)
    assert_allclose(1e3 * results.waveform_times["time_s"], peaks["peak_ms"], rtol=0, atol=0.15)
    assert set(results.waveform_times["status"]) == {"ok"}


@pytest.mark.whole_product
def test_all_real_logs_finish_with_no_config(tmp_path, real_wells):
    assert "16 wells: 16 ok, 0 failed" in slantwise("run", real_wells, cwd=tmp_path)
    results = Results(tmp_path / "results")
    assert set(results.wells["status"]) == set(results.rays["status"]) == {"ok"}
    models = sum(len(study.models) for study in Config().studies.values())
    assert results.traveltimes["error_s"].count() == len(results.traveltimes) == 16 * 21 * models
