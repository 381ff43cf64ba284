"""Released module paths that now lead to a module elsewhere in the package."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

ALIASES = {
    "columns": "store.columns",
    "config_file": "formats.config_file",
    "files": "store.files",
    "inspection": "cli.inspection",
    "logs.beds": "models.beds",
    "logs.blocking": "models.blocking",
    "logs.las": "formats.las.file",
    "logs.las_header": "formats.las.header",
    "logs.las_rows": "formats.las.rows",
    "logs.notes": "formats.notes",
    "logs.numbers": "formats.numbers",
    "logs.overburden": "models.overburden",
    "logs.sheets": "formats.sheets",
    "logs.sources": "formats.sources",
    "logs.survey": "formats.survey",
    "logs.text": "formats.text",
    "logs.tops": "formats.tops",
    "logs.units": "units",
    "logs.well_sheet": "formats.well_sheet",
    "parts": "store.parts",
    "spreadsheet": "store.spreadsheet",
    "starter": "cli.starter",
    "steps.routes": "models.routes",
    "steps.verdicts": "judging.rows",
}


class AliasImporter:
    """Answers an import of an old path with the very module of the new one, and only when it is asked for."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, inner = name.partition(".")
        return ModuleSpec(name, self) if package == "slantwise" and inner in ALIASES else None  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, placeholder: ModuleType) -> None:
        sys.modules[placeholder.__name__] = import_module(
            f"slantwise.{ALIASES[placeholder.__name__.partition('.')[2]]}"
        )
