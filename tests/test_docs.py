import doctest
import os
import re
import runpy
import shutil

import pytest

from support.files import ROOT
from support.installs import copy_checkout, succeed
from support.runs import BIN, Results

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def commands_of(page):
    return "".join(re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text(), re.DOTALL))


@pytest.mark.whole_product
def test_the_readmes_commands(tmp_path):
    copy_checkout(tmp_path)
    shutil.copytree(ROOT / "data", tmp_path / "my_logs", ignore=lambda _, names: [n for n in names if "basin" not in n])
    # This environment stands in for the one that make would download.
    (tmp_path / ".venv/bin").mkdir(parents=True)
    (tmp_path / ".venv/bin/slantwise").symlink_to(BIN / "slantwise")
    (tmp_path / ".venv/bin/activate").write_text(f'PATH="{BIN}:$PATH"')
    (tmp_path / ".venv/run.stamp").touch()
    script = commands_of("README.md").replace("make test\n", "")  # which is what is running now
    output = succeed("bash", "-ec", script, cwd=tmp_path)
    assert output.count("3 wells: 3 ok, 0 failed") == 2
    assert output.count("30 Hz waveform. Most often recommended is the compact model") == 2
    assert "Models: results/models" in output
    assert set(Results(tmp_path / "results").summary["study"]) == {"vertical", "takeoff_30", "offset_7000"}


@pytest.mark.whole_product
def test_the_tutorials_commands(tmp_path):
    environment = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    output = succeed("bash", "-ec", commands_of("docs/tutorial.md"), cwd=tmp_path, env=environment)
    assert "valid_to_offset_m" in output
    wells = Results(tmp_path / "study/results").wells.set_index("well")
    assert wells["status"].tolist() == ["ok"] * 8
    assert wells.index[wells["calibrated"]].tolist() == ["synthetic_tied"]
    assert wells["top_m"]["synthetic_clastic"] == pytest.approx(1600, abs=0.1)


def test_the_python_examples(monkeypatch):
    monkeypatch.chdir(ROOT)
    failed, tried = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False, encoding="utf-8")
    assert tried > 10
    assert not failed


def test_generated_parts_are_up_to_date():
    refreshed = runpy.run_path(ROOT / "docs/development/generate.py")["refreshed"]
    assert [page.name for page in PAGES if refreshed(page.read_text()) != page.read_text()] == [], "run `make docs`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]+)#?([^)]*)\)", page.read_text()):
        assert (page.parent / target).exists()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in (page.parent / target).read_text().lower()
