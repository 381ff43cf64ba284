"""Makes the tables of `aliases` take effect when a program imports a module."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from slantwise.compat.aliases import ALIASES, RETIRED


class AliasImporter:
    """Imports a moved module by its old path, and gives a module back the names that it once had."""

    def find_spec(self, name: str, path: Sequence[str] | None, *_: object) -> ModuleSpec | None:
        package, _dot, inner = name.partition(".")
        if package != "slantwise":
            return None
        if inner in ALIASES:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        if inner in RETIRED and (spec := PathFinder.find_spec(name, path)) and spec.origin:
            spec.loader = _WithRetiredNames(name, spec.origin)
            return spec
        return None

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, placeholder: ModuleType) -> None:
        old = placeholder.__name__
        sys.modules[old] = import_module(f"slantwise.{ALIASES[old.removeprefix('slantwise.')]}")


class _WithRetiredNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_retired_name, module.__name__.removeprefix("slantwise."))


def _retired_name(module: str, name: str) -> Any:
    # Each `from ... import` asks for `__path__`, which must not load the old code.
    if not name.startswith("_") and name in (home := import_module(f"slantwise.compat.{RETIRED[module]}")).__all__:
        return getattr(home, name)
    raise AttributeError(f"module 'slantwise.{module}' has no attribute {name!r}")
