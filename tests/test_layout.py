"""Data flows one way, and the tree shows it."""

import ast

from support.files import ROOT

PACKAGE = ROOT / "src/slantwise"
FROM_THE_TOP = "__init__ __main__ cli notebook steps report pipeline judging models logs formats store"
LEVELS = {name: level for level, name in enumerate(FROM_THE_TOP.split())}
LEVELS |= dict.fromkeys(("config", "tables", "units", "limits", "errors", "version", "aliases"), len(LEVELS))
LEVELS["physics"] = len(LEVELS)


def folders_imported(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = [f"{prefix}{alias.name}.__init__".split(".") for alias in node.names]
            yield from (name[1] for name in names if name[0] == "slantwise")


def test_each_folder_imports_only_from_those_below_it():
    upward = [
        f"{path.relative_to(PACKAGE)} imports {folder}"
        for path in PACKAGE.rglob("*.py")
        for folder in folders_imported(path)
        if LEVELS.get(folder, 0) < LEVELS[path.relative_to(PACKAGE).parts[0].removesuffix(".py")]
    ]
    assert upward == []
