import runpy

import pytest

from slantwise.formats.config_file import load_config
from support.files import ROOT
from support.runs import BIN, SMALL, Results, command, run_steps, write_config


@pytest.fixture
def run_example(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    return lambda name: run_steps(tmp_path, **load_config([ROOT / "config" / name]).model_dump())


def test_the_walkaway_vsp(run_example):
    results = run_example("walkaway_vsp.yaml")
    assert results.rays["status"].tolist() == ["ok"] * 44
    assert results.rays["overburden_share"].between(0.7, 0.85).all()
    (chosen,) = results.verdicts.query("recommended").itertuples()
    assert (chosen.reference, chosen.model) == ("waveform", "fermat")
    assert chosen.rms_s < 0.002


def test_the_crosswell_survey(run_example):
    results = run_example("crosswell.yaml")
    assert results.rays["status"].value_counts().to_dict() == {"ok": 42, "same_depth": 3}
    best = results.verdicts.query("best")
    assert sorted(zip(best["wave"], best["reference"], strict=True)) == [(w, "waveform") for w in ("P", "SH", "SV")]


def test_the_comparison_of_block_sizes(run_example):
    results = run_example("block_sizes.yaml")
    vertical = results.rays.query("offset_m == 0").groupby("well")["time_s"]
    assert vertical.is_monotonic_increasing.all()  # from the ray time towards the Backus time
    assert results.verdicts.groupby("well")["rank"].max().tolist() == [12, 12]
    assert len(list((results.folder / "upscaled").iterdir())) == 4


def test_the_example_logs_are_what_the_generator_writes_and_say_that_they_are_synthetic(tmp_path):
    runpy.run_path(ROOT / "data/generate.py")["main"](tmp_path)
    written = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert written == {path.name: path.read_text() for path in (ROOT / "data").glob("*.las")}
    assert all("Synthetic, not a real well" in text for text in written.values())


def test_plain_snakemake_takes_a_users_studies_alone_and_checks_them_first(tmp_path):
    snakemake = [BIN / "snakemake", "--snakefile", ROOT / "Snakefile", "--cores", 2, "--configfile", "config.yaml"]
    write_config(tmp_path, {"wels": []})
    refused = command(*snakemake, cwd=tmp_path)
    assert refused.returncode == 1
    assert "Did you mean 'wells'" in refused.stdout + refused.stderr
    assert not (tmp_path / "results").exists()
    write_config(tmp_path, SMALL | {"wells": [str(ROOT / "data/ten_layers.las")]})
    assert command(*snakemake, cwd=tmp_path).returncode == 0
    assert set(Results(tmp_path / "results").summary["study"]) == {"small"}
    assert "Nothing to be done" in command(*snakemake, cwd=tmp_path).stderr
