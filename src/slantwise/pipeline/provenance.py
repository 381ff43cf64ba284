"""Where the workflow's files are, and the versions of the code that a result depends on."""

import ast
import hashlib
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path

from slantwise.version import __version__

PACKAGE = Path(__file__).resolve().parents[1]
# An editable install has a copy of the workflow too, but it goes stale.
_CHECKOUT = PACKAGE.parents[1]
ROOT = _CHECKOUT if PACKAGE.parent.name == "src" and (_CHECKOUT / "Snakefile").exists() else PACKAGE / "bundled"
RULES, SCRIPTS = ROOT / "workflow" / "rules", ROOT / "workflow" / "scripts"

_BLOCKS = ("body", "orelse", "handlers", "finalbody", "cases")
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
    libraries = set()
    while pending:
        path = pending.pop()
        if path in contents:
            continue
        contents[path] = _source(path)
        if path == PACKAGE / "report" / "pages" / "render.py":
            pending += [file for kind in ("templates", "assets") for file in (path.parent / kind).rglob("*.*")]
        for package, *inner in _imports(contents[path]) if path.suffix == ".py" else []:
            libraries.add(package)
            if package == "slantwise" and inner:
                place = PACKAGE.joinpath(*inner)
                pending += filter(Path.is_file, (place.with_suffix(".py"), place / "__init__.py"))
    used = [f"{name} {versions()[name]}" for name in _LIBRARIES if name in libraries]
    return hashlib.sha256("\0".join([*sorted(contents.values()), *used]).encode()).hexdigest()[:16]


@cache
def _source(path: Path) -> str:
    return path.read_text(encoding="utf-8")


@cache
def _imports(source: str) -> list[list[str]]:
    """List each dotted name that the source may import as a module, split at the dots."""
    names, pending = [], list[ast.AST](ast.parse(source).body)
    while pending:
        node = pending.pop()
        # Statements alone, which are a tenth of all nodes.
        pending += [inner for block in _BLOCKS for inner in getattr(node, block, [])]
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names += [str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)]
    return [name.split(".") for name in names]
