from pathlib import Path

import pytest

from slantwise.cli import main
from slantwise.formats.config_file import load_config
from slantwise.pipeline.wells.discovery import find_wells
from support.files import ROOT, bedded, write_las
from support.runs import SMALL, Results, slantwise, write_config, write_wells


@pytest.fixture
def call(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def call_main(*words, code):
        try:
            returned = main(list(map(str, words)))
        except SystemExit as stop:
            returned = stop.code
        output = "".join(capsys.readouterr())
        assert returned == code, output
        return output

    return call_main


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["run"], "No logs were given"),
        (["run", "log"], "log: no such file or folder. Did you mean 'logs'"),
        (["run"], "used only with --config config.yaml"),
        (["run", "config.yaml"], "Put --config before it"),
        (["run", "empty"], "no .las file is there"),
        (["run", "logs", "--config", "absent.yaml"], "absent.yaml: cannot read this config"),
        (["run", "logs", "--config", "config.yaml"], "unknown key 'studys'. Did you mean 'studies'"),
        (["run", "logs", "--cores", "0"], "whole number"),
        (["run", "logs", "--frequency", "0"], "'0' is not a frequency in Hz"),
        (["run", "logs", "--frequency", "nan"], "'nan' is not a frequency in Hz"),
        (["run", "logs", "-n"], "go after `--`"),
        (["run", "logs", "--out", "config.yaml"], "cannot write results there"),
        (["run", "logs", "--out", "taken"], "summary.csv was not written by Slantwise"),
        (["run", "logs", "--", "--configfile", "x"], "Use --config"),
        (["init", "."], "config.yaml exists"),
    ],
)
def test_a_bad_call_exits_2_before_anything_is_written(call, tmp_path, words, message):
    write_wells(tmp_path, 1)
    write_config(tmp_path, {"studys": {}})
    (tmp_path / "empty").mkdir()
    write_las(tmp_path / "taken/summary.csv", bedded(0))
    before = set(tmp_path.rglob("*"))
    assert message in call(*words, code=2)
    assert set(tmp_path.rglob("*")) == before


def test_inspect_tells_curves_units_interval_and_repairs(call):
    output = call("inspect", ROOT / "data/synthetic_clastic.las", code=0)
    for fact in (
        "1499.92 to 2109.52 m",
        "P sonic is DTCO in us/m",
        "vP/vS was interpolated (vs, 15 samples, at 1774.32",
    ):
        assert fact in output


def test_inspect_says_why_a_log_would_fail(call, tmp_path):
    write_config(tmp_path, {"logs": {"vp": "DTC0"}})
    output = call("inspect", ROOT / "data/synthetic_clastic.las", "--config", "config.yaml", code=1)
    assert "no curve 'DTC0'. Did you mean 'DTCO'" in output


def test_inspect_passes_no_control_codes_to_the_terminal(call, tmp_path):
    output = call("inspect", write_las(tmp_path / "a.las", {"DEPT.M": [1, 2], "\x1b[2J.M": 1}), code=1)
    assert "among DEPT, ?[2J" in output


def test_init_writes_a_config_and_a_sheet_that_lists_the_folders_logs(call, tmp_path):
    write_wells(tmp_path, 2)
    call("init", ".", code=0)
    assert "well1.las" in (tmp_path / "wells.csv").read_text()
    assert [source.name for source in find_wells(load_config([tmp_path / "config.yaml"]), [])] == ["well0", "well1"]


def test_examples_copies_configs_whose_files_are_there_and_overwrites_nothing(call, tmp_path, monkeypatch):
    call("examples", "my examples", code=0)
    assert "will not be overwritten" in call("examples", "my examples", code=2)
    monkeypatch.chdir(tmp_path / "my examples")
    (well,) = find_wells(load_config([Path("config/synthetics.yaml")]), [])
    assert all(Path(path).is_relative_to(tmp_path) and Path(path).is_file() for path in well.files)


def test_a_bad_well_exits_1_and_odd_names_break_nothing(tmp_path):
    names = ["007", "Åre 1", "it's {a} $(b) `c` ;&", "-n", "north/1", "south/1"]
    for seed, name in enumerate(names):
        write_las(tmp_path / "my logs" / f"{name}.las", bedded(seed))
    (tmp_path / "my logs/bad.las").write_text("nothing")
    write_config(tmp_path, {"studies": {"a/b {c} $d": SMALL["studies"]["small"]}})
    output = slantwise("run", "my logs", "--config", "config.yaml", "--out", "out {é} $x", cwd=tmp_path, code=1)
    assert "7 wells: 6 ok, 1 failed" in output
    assert "bad.las: this is not a LAS file" in output
    assert "Report: out {é} $x/report.html" in output
    results = Results(tmp_path / "out {é} $x")
    assert set(results.summary["well"]) == set(names)
    assert results.summary.query("reference == 'fermat'")["rms_s"].nunique() == 12
    assert len(list((results.folder / "report/wells").iterdir())) == 7


def test_options_pass_to_snakemake_and_a_dry_run_makes_no_folder(tmp_path):
    write_wells(tmp_path, 1)
    assert "This was a dry-run" in slantwise("run", "logs", "--", "-n", cwd=tmp_path)
    assert not (tmp_path / "results").exists()
