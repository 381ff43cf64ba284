"""Where the workflow's files are, and the versions of the code that a result depends on."""

import hashlib
import platform
import re
from functools import cache
from importlib.metadata import version
from pathlib import Path

from slantwise.version import __version__

PACKAGE = Path(__file__).resolve().parents[1]
# An editable install has a copy of the workflow too, but it goes stale.
_CHECKOUT = PACKAGE.parents[1]
ROOT = _CHECKOUT if PACKAGE.parent.name == "src" and (_CHECKOUT / "Snakefile").exists() else PACKAGE / "bundled"
SCRIPTS = ROOT / "workflow" / "scripts"

_LIBRARIES = ("jinja2", "lasio", "numba", "numpy", "pandas", "plotly", "pyarrow", "pydantic", "scipy", "wellpathpy")
_IMPORT = re.compile(r"^\s*(?:from (\w+)([\w.]*) import (\w*)|import (\w+))", re.MULTILINE)


@cache
def versions() -> dict[str, str]:
    libraries = {name: version(name) for name in (*_LIBRARIES, "snakemake")}
    return {"slantwise": __version__, "python": platform.python_version(), **libraries}


@cache
def code_hash(step: str) -> str:
    """Of a step's script, all of our code that it imports, and the versions of the libraries that they use.

    Snakemake does not notice a change in imported code.
    """
    pending, contents = [SCRIPTS / f"{step}.py"], {}
    libraries = set()
    while pending:
        path = pending.pop()
        if path in contents:
            continue
        contents[path] = path.read_text(encoding="utf-8")
        if path == PACKAGE / "report" / "render.py":
            pending += [*(path.parent / "templates").iterdir(), *(path.parent / "assets").iterdir()]
        for package, module, name, plain in _IMPORT.findall(contents[path]):
            libraries.add(package or plain)
            if package == "slantwise":
                pending.append(PACKAGE.joinpath(*(module or name).strip(".").split(".")).with_suffix(".py"))
    used = [f"{name} {versions()[name]}" for name in _LIBRARIES if name in libraries]
    return hashlib.sha256("\0".join([*sorted(contents.values()), *used]).encode()).hexdigest()[:16]
