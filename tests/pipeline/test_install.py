import os
import shutil
import sys

import pytest

from support.installs import copy_checkout, install, succeed
from support.runs import Results, write_config, write_wells


def package_in(commands):
    (installed,) = commands.parent.glob("lib/*/site-packages/slantwise")
    return installed


def files_of(package):
    paths = (path for path in package.rglob("*") if path.is_file() and path.suffix != ".pyc")
    return {path.relative_to(package): path.read_bytes() for path in paths}


@pytest.mark.whole_product
def test_a_wheel_and_git_give_one_install_that_runs_in_any_folder_and_with_nowhere_to_cache(tmp_path):
    checkout = copy_checkout(tmp_path / "checkout")
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for words in (["init"], ["add", "."], ["commit", "-m", "All"]):
        succeed(*git, *words, cwd=checkout)
    from_git = install(tmp_path / "from git", "--no-compile", f"git+{checkout.as_uri()}")
    succeed(sys.executable, "-m", "build", "--no-isolation", cwd=checkout)
    commands = install(tmp_path / "an env", *(checkout / "dist").glob("*.whl"))
    shutil.rmtree(checkout)
    installed = package_in(commands)
    assert files_of(package_in(from_git)) == files_of(installed)
    assert (from_git / "slantwise").is_file()

    # Permissions do not stop root, but a file where each cache folder would go stops anyone.
    shutil.rmtree(beside_kernels := installed / "physics/full_waveform/__pycache__")
    for blocker in (beside_kernels, tmp_path / "cache/numba"):
        blocker.parent.mkdir(exist_ok=True)
        blocker.touch()
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache"), "NUMBA_CACHE_DIR": "", "PYTHONPATH": ""}
    write_wells(tmp_path, 1)
    write_config(tmp_path, {"studies": {"a": {"offsets_m": [100], "frequencies_hz": [60]}}})
    succeed(commands / "slantwise", "run", "logs", "--config", "config.yaml", cwd=tmp_path, env=environment)
    results = Results(tmp_path / "results")
    assert set(results.verdicts.query("best")["reference"]) == {"waveform"}
    assert (results.folder / "report/plotly.min.js").exists()
    assert str(installed / "bundled") in "".join(log.read_text() for log in results.folder.glob(".snakemake/log/*"))
    assert not list(tmp_path.rglob("*.nbi"))


def test_only_the_waveform_step_imports_numba(tmp_path):
    steps = "ingest block trace average upscale judge draw aggregate report"
    imports = ", ".join(f"slantwise.steps.{step}" for step in steps.split())
    script = f"import sys, slantwise.cli, {imports}; print('numba' in sys.modules)"
    assert succeed(sys.executable, "-c", script, cwd=tmp_path) == "False\n"
