"""The rules: what they declare, and how they fit into a user's workflow."""

import ast
import json
import re
import shutil
from contextlib import chdir
from types import SimpleNamespace

import pandas as pd
import pytest

from slantwise import notebook
from slantwise.compat.old_planning import PARTS, plan_jobs
from slantwise.config import Config
from slantwise.errors import SetupError
from slantwise.formats.sources import Source
from slantwise.pipeline.planning.plan import Plan
from slantwise.pipeline.planning.rule_parser import read_rules
from slantwise.pipeline.provenance import PACKAGE, SCRIPTS, imported_names
from slantwise.pipeline.snakemake.workflow_config import config_of_workflow
from slantwise.tables import RESERVED, TABLES
from support.files import ROOT, TEST_DATA, uniform, write_las
from support.runs import BIN, SMALL, Results, command, run_plan, run_steps, write_config, write_wells

MODULE, INCLUDED = re.findall(r"```python\n(.*?)```", (ROOT / "docs/snakemake.md").read_text(), re.DOTALL)


def snakemake(*words, cwd, code=0):
    done = command(BIN / "snakemake", "--cores", 2, "--scheduler", "greedy", *words, cwd=cwd)
    assert done.returncode == code, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_the_documented_module_and_its_downstream_rule_follow_a_log_and_a_study(tmp_path):
    write_wells(tmp_path, 1)
    (tmp_path / "Snakefile").write_text(MODULE)
    snakemake(cwd=tmp_path)
    assert pd.read_csv(tmp_path / "best.csv")["rms_s"].min() > 1e-5
    assert not (tmp_path / "results").exists()

    write_las(tmp_path / "logs/well0.las", uniform(200))
    (tmp_path / "Snakefile").write_text(MODULE.replace('"near"', '"renamed"'))
    shutil.rmtree(tmp_path / ".snakemake")
    snakemake("best.csv", cwd=tmp_path)
    best = pd.read_csv(tmp_path / "best.csv")
    assert set(best["study"]) == {"renamed"}
    assert best["rms_s"].max() < 1e-9  # a uniform log is its own equivalent medium
    assert len(list((tmp_path / "north/results" / "work/ingest").glob("*.json"))) == 1


def test_a_module_refuses_a_param_that_its_step_would_not_see(tmp_path):
    write_wells(tmp_path, 1)
    changed = "use rule trace from slantwise as slantwise_trace with:\n    params: waves=['SH']\n"
    (tmp_path / "Snakefile").write_text(MODULE + changed)
    assert "the param 'waves' cannot be set here" in snakemake(cwd=tmp_path, code=1)


def test_an_including_snakefile_keeps_its_handlers_default_target_and_keys(tmp_path):
    write_wells(tmp_path, 1)
    write_config(tmp_path, SMALL | {"wells": ["logs"], "copy": "mine.csv"})
    mine = "onstart:\n    print('my start')\nonsuccess:\n    print('my end')\n"
    mine += (
        "rule all:\n    input: 'results/summary.csv'\n    output: config['copy']\n    shell: 'cp {input} {output}'\n"
    )
    mine += "rule any_table:\n    input: 'no {name}.csv'\n    output: 'results/{name}.parquet'\n    shell: 'false'\n"
    (tmp_path / "Snakefile").write_text(INCLUDED + mine)
    with chdir(tmp_path):  # all but the last step, which saves starting their jobs
        run_plan(Plan.make(Config(**SMALL, wells=["logs"]), tmp_path / "results"))
    (tmp_path / "results/summary.csv").write_text("edited")
    output = snakemake(cwd=tmp_path)
    assert "my start" in output
    assert "my end" in output
    assert "is left to you" not in output  # for a pattern that fits every table
    assert (tmp_path / "results/summary.kept-1.csv").read_text() == "edited"
    assert pd.read_csv(tmp_path / "mine.csv")["rms_s"].tolist() == pytest.approx(
        Results(tmp_path / "results").summary["rms_s"]
    )


def test_a_users_workflow_keeps_its_own_keys_rules_and_files_of_every_name_that_we_have_added(tmp_path):
    released = json.loads((TEST_DATA / "format1_32ea758.json").read_text())
    assert {name.removeprefix("table ") for name in released if name.startswith("table ")} == RESERVED
    keys = [key for key in Config.model_fields if key not in released["config Config"]] + ["synthetic", "grid"]
    by_hand, *tables = sorted(TABLES.keys() - RESERVED)
    rules = [*read_rules(), "all"]
    write_wells(tmp_path, 1)
    write_config(tmp_path, SMALL | {"wells": ["logs"]} | {key: {"size": 3} for key in keys})
    outputs = [f"results/{table}.parquet" for table in tables] + [f"{rule}.txt" for rule in rules]
    names = [f"own_{table}" for table in tables] + rules
    mine = [
        f"rule {name}:\n    output: '{output}'\n    shell: 'echo {{config[synthetic][size]}} > {{output}}'\n"
        for name, output in zip(names, outputs, strict=True)
    ]
    wanted = ", ".join(f"rules.{name}.output" for name in names)
    last = f"rule last:\n    input: {wanted}, 'results/report.html'\n    default_target: True\n"
    (tmp_path / "Snakefile").write_text("".join([*mine[::2], INCLUDED, *mine[1::2], last]))
    (tmp_path / "results").mkdir()
    (tmp_path / f"results/{by_hand}.parquet").write_text("3\n")
    output = snakemake(cwd=tmp_path)
    assert "`synthetic` is left to your own rules" in output
    assert "Slantwise's table of that name is slantwise_coverage.parquet" in output
    assert {(tmp_path / path).read_text() for path in (*outputs, f"results/{by_hand}.parquet")} == {"3\n"}
    assert set(notebook.Results(tmp_path / "results").coverage["well"]) == {"well0"}
    assert "Nothing to be done" in snakemake(cwd=tmp_path)


def test_a_table_that_gave_way_to_a_users_file_keeps_its_name_when_that_file_is_gone(tmp_path):
    wells, theirs = write_wells(tmp_path, 1), tmp_path / "results/coverage.parquet"
    theirs.parent.mkdir()
    theirs.write_text("mine")
    run_steps(tmp_path, wells, **SMALL)
    assert theirs.read_text() == "mine"
    theirs.unlink()
    run_steps(tmp_path, wells, **SMALL)
    assert [path.name for path in theirs.parent.glob("*coverage*")] == ["slantwise_coverage.parquet"]


def test_a_shared_config_gives_us_a_valid_new_section_and_refuses_a_slip_in_a_reserved_key(tmp_path):
    workflow = SimpleNamespace(included_stack=["Snakefile", "ours"])
    config = config_of_workflow(workflow, {"synthetics": {"a": {"frequency_hz": 20}}, "mine": 1}, tmp_path, tmp_path)
    assert config.synthetics["a"].frequency_hz == 20
    with pytest.raises(SetupError, match="Did you mean 'tolerance_ms'"):
        config_of_workflow(workflow, {"tolerance_s": 1}, tmp_path, tmp_path)


def test_the_linter_finds_only_that_jobs_have_no_environment_of_their_own(tmp_path):
    write_wells(tmp_path, 1)
    found = snakemake("-s", ROOT / "Snakefile", "--config", "wells=logs", "--lint", cwd=tmp_path, code=1)
    assert set(re.findall(r"\* (.*):\n", found)) == {"Specify a conda environment or container for each rule."}


def test_every_table_is_published_from_one_rule_that_writes_it():
    gathered = [parts for parts in read_rules()["aggregate"].inputs if parts.table != "documents"]
    assert sorted(parts.table for parts in gathered) == sorted(TABLES)
    writers = {step for step, tables in PARTS.items() if "documents" in tables}
    last = [parts for step in ("aggregate", "report") for parts in read_rules()[step].inputs]
    assert {parts.step for parts in last if parts.table == "documents"} == writers


def test_the_code_hash_follows_every_import_that_pythons_parser_finds():
    for path in (*PACKAGE.rglob("*.py"), *SCRIPTS.glob("*.py")):
        nodes = [
            node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.Import | ast.ImportFrom)
        ]
        parsed = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
        for node in nodes:
            parsed |= {".".join(filter(None, [getattr(node, "module", ""), alias.name])) for alias in node.names}
        assert parsed <= imported_names(path), path


def names(study=None, source=None, **settings):
    config = Config(studies={"a": {"frequencies_hz": 30} | (study or {})}, upscaling={"a": {}}, **settings)
    return {(job.step, job.name) for job in plan_jobs(config, {0: [Source(name="a", path="a.las", **source or {})]}, 0)}


@pytest.mark.parametrize(
    ("change", "first"),
    [
        ({"study": {"models": ["fitted"]}}, {"average"}),
        ({"study": {"waveform_ends": "sample"}}, {"simulate"}),
        ({"study": {"blocking": "thickness"}}, {"block", "trace", "average"}),
        ({"study": {"offsets_m": [5]}}, {"trace", "average", "simulate"}),
        ({"tolerance_ms": 1}, set()),
    ],
)
def test_a_rule_gets_only_the_config_that_it_uses(change, first):
    assert {step for step, _ in names(**change) - names()} == first | {"judge", "draw", "aggregate", "report"}


def test_picks_are_predicted_only_where_there_are_some():
    assert {step for step, _ in names(source={"picks": "picks.csv"})} - {step for step, _ in names()} == {"predict"}


def test_studies_with_one_geometry_share_their_waveforms():
    studies = {"a": {"frequencies_hz": [30]}, "b": {"frequencies_hz": [30, 60], "blocking": "thickness"}}
    jobs = plan_jobs(Config(studies=studies), {0: [Source(name="a", path="a.las")]}, 0)
    assert [job.arguments["frequency"] for job in jobs if job.step == "simulate"] == [30, 60]
