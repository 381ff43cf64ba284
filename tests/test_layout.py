"""Data flows one way, and the tree shows it."""

import ast
import importlib
import subprocess
import sys
from collections import Counter, defaultdict
from graphlib import TopologicalSorter

import pytest

from slantwise.compat.aliases import ALIASES
from support.files import ROOT

PACKAGE = ROOT / "src/slantwise"
MOST_FILES = 15
# From the top down. A folder imports only from those that follow it.
ORDER = {
    "": "cli notebook steps report pipeline judging synthetics models logs formats store tables config physics",
    "report": "pages export text",
    "pipeline": "snakemake planning wells results",
    "logs": "checkshots splicing trajectory qc curve_choice",
    "formats": "export side_files logfiles tabular las",
    "physics": "grids reflectivity full_waveform vsp reduction raytracing averaging",
}


def is_module(parts):
    return PACKAGE.joinpath(*parts).with_suffix(".py").is_file() or PACKAGE.joinpath(*parts).is_dir()


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for package, *parts in (f"{prefix}{alias.name}".split(".") for alias in node.names):
                if package == "slantwise":
                    yield parts if is_module(parts) else parts[:-1]


@pytest.fixture(scope="module")
def uses():
    """For each folder: which of its files and subfolders import from which others."""
    found = defaultdict(lambda: defaultdict(set))
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).with_suffix("").parts
        for other in imports(path):
            assert is_module(other), f"{path} imports {'.'.join(other)} by an old path"
            level = next((level for level, pair in enumerate(zip(own, other, strict=False)) if len(set(pair)) > 1), -1)
            if level >= 0:
                found["/".join(own[:level])][own[level]].add(other[level])
    return found


@pytest.mark.parametrize("folder", ORDER)
def test_each_folder_imports_only_from_those_below_it(uses, folder):
    order = ORDER[folder].split()
    present = {path.parent.name for path in (PACKAGE / folder).glob("*/__init__.py")}
    assert present - {"compat"} <= set(order), "give a new folder its place in ORDER"
    upward = [(name, other) for at, name in enumerate(order) for other in order[:at] if other in uses[folder][name]]
    assert upward == []


def test_compat_serves_only_the_public_names_the_store_and_the_base_class_of_the_plan(uses):
    assert {name for name, used in uses[""].items() if "compat" in used} == {"__init__", "store", "pipeline"}
    in_pipeline = [other for path in (PACKAGE / "pipeline").rglob("*.py") for other in imports(path)]
    assert [other for other in in_pipeline if other[0] == "compat"] == [["compat", "old_plan_methods"]]  # inherited


def test_physics_imports_nothing_else_of_the_package(uses):
    assert uses[""]["physics"] == set()


def test_no_two_files_import_each_other_even_through_others(uses):
    files = {
        path.relative_to(PACKAGE).with_suffix("").parts: set(map(tuple, imports(path)))
        for path in PACKAGE.rglob("*.py")
    }
    assert len(list(TopologicalSorter(files).static_order())) >= len(files) > 100  # a cycle raises


def test_no_folder_of_code_or_docs_has_too_many_files():
    paths = [path for top in ("src", "tests", "docs", "workflow", "benchmarks") for path in (ROOT / top).rglob("*.*")]
    counted = [path for path in paths if path.suffix != ".pyc" and "__pycache__" not in path.parts]
    sizes = Counter(path.parent for path in counted if not path.is_relative_to(ROOT / "tests/data"))
    assert {folder: size for folder, size in sizes.items() if size > MOST_FILES} == {}


def test_each_old_module_path_gives_the_very_module_of_its_new_one():
    for old, new in ALIASES.items():
        assert importlib.import_module(f"slantwise.{old}") is importlib.import_module(f"slantwise.{new}")


def test_an_old_module_is_still_an_attribute_of_its_package():
    program = "import slantwise as sw; assert sw.physics.rays.trace is sw.trace and not hasattr(sw.physics, 'other')"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
