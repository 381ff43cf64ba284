import numpy as np
import pandas as pd
import pytest

from slantwise.errors import InputError, RunError, SetupError
from slantwise.notebook import Results, read_log, run, running
from support.files import bedded, uniform, write_las
from support.runs import SMALL, run_steps, write_wells


def test_a_log_is_what_a_run_makes_of_it(tmp_path):
    columns = bedded(0) | {"OTHER.M/S": np.where(np.arange(200) == 50, np.nan, bedded(1)["VP.M/S"] + 2000)}
    path = write_las(tmp_path / "well.las", columns)
    log, results = read_log(path, vp="OTHER"), run_steps(tmp_path, [path], logs={"vp": "OTHER"}, **SMALL)
    assert log.layers.vp[:50] == pytest.approx(columns["OTHER.M/S"][:50])
    assert len(log.qc)
    for table in ("samples", "qc"):
        pd.testing.assert_frame_equal(getattr(log, table), getattr(results, table))
    assert repr(log).startswith("<WellLog 'well': 200 samples, 100.00 to 300.00 m")


def test_a_log_takes_the_well_sheets_columns(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_las(tmp_path / "a, b.las", bedded(0))
    (tmp_path / "survey.csv").write_text("MD (m),INC,AZI\n0,60,0\n400,60,0\n")
    (tmp_path / "tops.csv").write_text("name,md (m)\nChalk,200\n")
    log = read_log("a, b.las", survey="survey.csv", tops=tmp_path / "tops.csv", top_m=np.float64(150), name="Mine")
    assert log.layers.thickness.sum() == pytest.approx(150 * np.cos(np.radians(60)))
    assert log.tops[["well", "name"]].to_numpy().tolist() == [["Mine", "Chalk"]]
    assert log.tops["depth_m"][0] == pytest.approx(100)


def test_several_files_are_one_well(tmp_path):
    upper = write_las(tmp_path / "upper.las", uniform(50))
    lower = write_las(tmp_path / "lower.las", uniform(50, depth=150.5 + np.arange(50), vp=4000.0))
    layers = read_log([upper, lower], suspect="keep").layers
    assert (layers.thickness / layers.vp).sum() == pytest.approx(50 / 3000 + 50 / 4000)


@pytest.mark.parametrize(
    ("path", "keys", "fault", "message"),
    [
        ("logs/well0.las", {"vp": "DT"}, InputError, "well0.las: .*no curve 'DT'"),
        ("logs/well0.las", {"survey": "absent.csv"}, InputError, "absent.csv: there is no such file"),
        ("logs/well0.las", {"survy": "a"}, SetupError, "Did you mean 'survey'"),
        ("logs/well0.las", {"gaps": "fil"}, SetupError, "Did you mean 'fill'"),
        ("logs/well0.las", {"top_m": 200, "base_m": 150}, SetupError, "^the top is not above the base"),
        ("logs/well0.las", {"elevation_m": "high"}, SetupError, "'elevation_m' has no usable value"),
        ("logs/wel0.las", {}, SetupError, "Did you mean 'well0.las'"),
        ("logs", {}, SetupError, "holds 2 wells. Choose one, as in name='well0'"),
    ],
)
def test_a_log_that_cannot_be_read_says_why(tmp_path, monkeypatch, path, keys, fault, message):
    monkeypatch.chdir(tmp_path)
    write_wells(tmp_path, 2)
    with pytest.raises(fault, match=message):
        read_log(path, **keys)


def test_a_run_gives_its_tables_and_frees_its_folder(tmp_path):
    write_las(tmp_path / "logs/uniform.las", uniform(300))
    (tmp_path / "logs/bad.las").write_text("nothing")
    config = {"studies": {"mine": {"offsets_m": np.array([0, 400])}}}
    results = run(tmp_path / "logs", config=config, out=tmp_path / "results")
    assert results.rays["time_s"].tolist() == pytest.approx([300 / 3000, 500 / 3000])
    assert results.wells["status"].tolist() == ["failed", "ok"]
    assert results.report.is_file()
    assert (tmp_path / "results/.slantwise/lock").read_text() == ""
    with pytest.raises(SetupError, match="Did you mean 'studies'"):
        run(tmp_path / "logs", config={"studys": {}}, out=tmp_path / "results")


def test_results_never_turn_into_a_later_runs(tmp_path, monkeypatch):
    wells = write_wells(tmp_path, 1)
    small = Results(run_steps(tmp_path, wells, **SMALL).folder)
    monkeypatch.setattr(running, "_HELD_BYTES", 0)
    large = Results(small.folder)
    run_steps(tmp_path, wells, studies={"later": {"offsets_m": [50]}})
    assert set(small.rays["study"]) == {"small"}
    with pytest.raises(RunError, match="replaced after this run"):
        _ = large.rays
