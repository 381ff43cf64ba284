import os
import shutil
import sys

import pytest

from support.installs import copy_checkout, install, succeed
from support.runs import Results, write_config, write_wells


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_install_runs_in_any_folder_and_with_nowhere_to_cache(tmp_path, source):
    checkout = copy_checkout(tmp_path / "checkout")
    if source == "wheel":
        succeed(sys.executable, "-m", "build", "--no-isolation", cwd=checkout)
        (package,) = (checkout / "dist").glob("*.whl")
    else:
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
        for words in (["init"], ["add", "."], ["commit", "-m", "All"]):
            succeed(*git, *words, cwd=checkout)
        package = f"git+{checkout.as_uri()}"
    commands = install(tmp_path / "an env", "--no-compile", package)
    shutil.rmtree(checkout)
    # Permissions do not stop root, but a file where each cache folder would go stops anyone.
    (installed,) = tmp_path.glob("an env/lib/*/site-packages/slantwise")
    for blocker in (installed / "physics/__pycache__", tmp_path / "cache/numba"):
        blocker.parent.mkdir(exist_ok=True)
        blocker.touch()
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache"), "NUMBA_CACHE_DIR": "", "PYTHONPATH": ""}

    write_wells(tmp_path, 1)
    write_config(tmp_path, {"studies": {"a": {"offsets_m": [100], "frequencies_hz": [60] * (source == "wheel")}}})
    succeed(commands / "slantwise", "run", "logs", "--config", "config.yaml", cwd=tmp_path, env=environment)
    results = Results(tmp_path / "results")
    assert set(results.verdicts.query("best")["reference"]) == {"waveform" if source == "wheel" else "wavelength"}
    assert (results.folder / "report/plotly.min.js").exists()
    assert str(installed / "bundled") in "".join(log.read_text() for log in results.folder.glob(".snakemake/log/*"))
    assert not list(tmp_path.rglob("*.nbi"))


def test_only_the_waveform_step_imports_numba(tmp_path):
    steps = "ingest block trace average upscale judge draw aggregate report"
    imports = ", ".join(f"slantwise.steps.{step}" for step in steps.split())
    script = f"import sys, slantwise.cli, {imports}; print('numba' in sys.modules)"
    assert succeed(sys.executable, "-c", script, cwd=tmp_path) == "False\n"
