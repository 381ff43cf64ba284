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
RULES, SCRIPTS = ROOT / "workflow" / "rules", ROOT / "workflow" / "scripts"

# Parsing every file would take a third of a run's start-up. A test holds this to what the parser finds.
_IMPORT = re.compile(r"^ *(?:from ([\w.]+) )?import (\([^)]*\)|.*)", re.MULTILINE)
_LIBRARIES = (
    *("charset_normalizer", "dlisio", "jinja2", "lasio", "numba", "numpy", "openpyxl"),
    *("pandas", "plotly", "pyarrow", "pydantic", "scipy", "segyio", "wellpathpy"),
)


@cache
def versions() -> dict[str, str]:
    """Return the installed versions of Slantwise, Python and the libraries that bear on results."""
    libraries = {name: version(name) for name in (*_LIBRARIES, "snakemake")}
    return {"slantwise": __version__, "python": platform.python_version(), **libraries}


@cache
def code_hash(step: str) -> str:
    """Hash a step's script, all of our code that it imports, and the versions of the libraries that they use.

    Snakemake does not notice a change in imported code.
    """
    pending, contents = [SCRIPTS / f"{step}.py"], {}
    libraries: set[str] = set()
    while pending:
        path = pending.pop()
        if path in contents:
            continue
        contents[path] = _source(path)
        libraries |= {name.partition(".")[0] for name in imported_names(path)}
        pending += _files_used(path)
    used = [f"{name} {versions()[name]}" for name in _LIBRARIES if name in libraries]
    return hashlib.sha256("\0".join([*sorted(contents.values()), *used]).encode()).hexdigest()[:16]


@cache
def _source(path: Path) -> str:
    return path.read_text(encoding="utf-8")


@cache
def imported_names(path: Path) -> set[str]:
    """Return each dotted name that a Python file may import as a module. Other files import none."""
    names = set()
    for module, listed in _IMPORT.findall(_source(path)) if path.suffix == ".py" else []:
        for name in re.findall(r"[\w.]+", re.sub(r"#.*|\bas \w+", "", listed)):
            names |= {module, f"{module}.{name}"} if module else {name}
    return names


@cache
def _module_files() -> dict[str, Path]:
    """Return the file of each of the package's modules, by its dotted name."""
    names = {path: ".".join(path.parts[len(PACKAGE.parts) - 1 :]) for path in PACKAGE.rglob("*.py")}
    return {name.removesuffix(".py").removesuffix(".__init__"): path for path, name in names.items()}


@cache
def _files_used(path: Path) -> list[Path]:
    """List the package's modules that a file imports and, for the one that renders pages, their templates."""
    names = [name for name in imported_names(path) if name.startswith("slantwise.")]
    used = [_module_files()[name] for name in names if name in _module_files()]
    if path == PACKAGE / "report" / "pages" / "render.py":
        used += [file for kind in ("templates", "assets") for file in (path.parent / kind).rglob("*.*")]
    return used
