import doctest
import os
import re
import runpy
import shutil

import pytest

import slantwise
from slantwise.warning_codes import CODES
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
    (tmp_path / ".venv/run.stamp").touch()
    output = succeed("bash", "-ec", commands_of("README.md"), cwd=tmp_path)
    assert output.count("3 wells: 3 ok, 0 failed") == 2
    assert "the compact model" in output
    assert "Models: results/models" in output
    assert Results(tmp_path / "results").verdicts.query("recommended")["reference"].tolist() == ["waveform"] * 3


@pytest.mark.whole_product
def test_the_tutorials_commands(tmp_path):
    environment = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    output = succeed("bash", "-ec", commands_of("docs/tutorial.md"), cwd=tmp_path, env=environment)
    assert "source_reach_ratio" in output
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


def test_the_python_reference_has_every_name_of_the_package():
    described = re.findall(r"^### `(\w+)`", (ROOT / "docs/reference/python.md").read_text(), re.MULTILINE)
    assert set(slantwise.__all__) - set(described) == {"__version__"}


def test_the_list_of_warnings_has_every_code():
    listed = re.findall(r"^\| `(\w+)`", (ROOT / "docs/reference/warnings.md").read_text(), re.MULTILINE)
    assert set(listed) == set(CODES)


def test_the_citation_and_the_upgrade_page_name_this_version():
    assert f"\nversion: {slantwise.__version__}\n" in (ROOT / "CITATION.cff").read_text()
    assert f"This is version {slantwise.__version__}," in (ROOT / "docs/reference/upgrading.md").read_text()


def anchors_of(page):
    """The anchors that GitHub gives to a page's headings."""
    anchors = set()
    for heading in re.findall(r"^#+ (.*)", re.sub(r"(?s)```.*?```", "", page.read_text()), re.MULTILINE):
        anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
        anchors.add(f"{anchor}-1" if anchor in anchors else anchor)
    return anchors


def links_of(page):
    links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text())
    return [((page.parent / target).resolve() if target else page, anchor) for target, anchor in links]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for target, anchor in links_of(page):
        assert target.exists()
        assert not anchor or anchor in anchors_of(target), target


def test_every_page_and_picture_is_linked_from_another_page():
    linked = {target for page in PAGES for target, _ in links_of(page) if target != page}
    assert {*PAGES, *(ROOT / "docs/pictures").iterdir()} - linked <= {ROOT / "README.md"}
