"""Copies of the checkout, and installs of them that need no network."""

import shutil
import sys
import venv

from support.files import ROOT
from support.runs import command

_SHIPPED = "Makefile Snakefile LICENSE README.md pyproject.toml requirements.txt config data src workflow"


def copy_checkout(folder):
    folder.mkdir(exist_ok=True)
    for name in _SHIPPED.split():
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, folder)
    return folder


def succeed(*words, cwd, **options):
    done = command(*words, cwd=cwd, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(folder, *what):
    """An environment with its own Slantwise, which borrows the dependencies of this one. Returns its bin/."""
    venv.create(folder)
    (packages,) = folder.glob("lib/*/site-packages")
    (packages / "dependencies.pth").write_text("\n".join(path for path in sys.path if path.endswith("site-packages")))
    pip = [sys.executable, "-m", "pip", "--python", folder / "bin/python", "install", "--ignore-installed"]
    succeed(*pip, "--no-index", "--no-deps", "--no-build-isolation", *what, cwd=folder)
    return folder / "bin"
