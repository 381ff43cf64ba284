"""`slantwise init` and `slantwise examples`: files to start from."""

import os
import shlex
import shutil
from itertools import chain, count
from pathlib import Path

from slantwise.errors import SetupError, printable
from slantwise.formats.logfiles.archives import full_path
from slantwise.formats.logfiles.identity import coverage
from slantwise.formats.sources import Source
from slantwise.pipeline.provenance import ROOT
from slantwise.pipeline.wells.joins import files_of_one_well
from slantwise.pipeline.wells.search import Search
from slantwise.store.spreadsheet import write_csv
from slantwise.wording import first_few

_SHEET_COLUMNS = ["name", "path", "vp", "vs", "rho", "vp_unit", "vs_unit", "rho_unit", "depth_unit", "top_m", "base_m"]
_SHEET_COLUMNS += ["survey", "tops", "elevation_m", "water_depth_m", "checkshots", "checkshots_time", "picks"]
_SHEET_COLUMNS += ["srd_m", "anisotropy", "epsilon", "delta", "gamma"]
_EXAMPLES = ("*.las", "tied/*.las", "tied/checkshots.csv")


def write_starter(folder: Path, with_examples: bool) -> None:
    """Write a config, and a well sheet that lists the logs in the folder. Nothing is overwritten."""
    examples = [path for pattern in _EXAMPLES for path in sorted((ROOT / "data").glob(pattern)) if with_examples]
    config, sheet = folder / "config.yaml", folder / "wells.csv"
    _check_free(folder, [config, sheet, *(folder / "logs" / example.name for example in examples)])
    folder.mkdir(parents=True, exist_ok=True)
    for example in examples:
        (folder / "logs").mkdir(exist_ok=True)
        shutil.copyfile(example, folder / "logs" / example.name)
    shutil.copyfile(ROOT / "config" / "starter.yaml", config)
    search = Search([])
    logs = search.found_in(str(folder.absolute()))
    names = _names_of_joined(logs)
    # The leading ./ keeps a spreadsheet from taking a path for a formula or a number.
    rows = [(names.get(path, ""), f"./{Path(path).relative_to(folder.absolute())}") for path in map(full_path, logs)]
    rows.sort(key=lambda row: row[0])
    write_csv(sheet, _SHEET_COLUMNS, ([*row, *[""] * (len(_SHEET_COLUMNS) - 2)] for row in rows))
    print(printable(f"Wrote {config}, and {sheet} with {len(logs)} logs. {search.summary(set())}".strip()))
    if wells := sorted(set(names.values())):
        listed = first_few(wells, 10)
        print(printable(f"Files whose headers name one well share a name in the sheet, and will be joined: {listed}."))
        print("Check those rows. Where files overlap the upper row is used, and a row with no name is run alone.")
    print("Next:" if logs else "Put LAS or DLIS files in that folder, or set `wells` in the config. Then:")
    print(_run_command(folder, "config.yaml"))


def copy_examples(folder: Path) -> None:
    """Copy the example configs and their synthetic data into a folder. Nothing is overwritten."""
    names = ("config", "data")
    _check_free(folder, [folder / name for name in names])
    for name in names:
        # File by file, since the folders of an installed package may be read-only and `copytree` would keep that.
        for example in (ROOT / name).rglob("*"):
            if example.is_file() and example.suffix != ".pyc":
                copy = folder / example.relative_to(ROOT)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(example, copy)
    print(printable(f"Wrote {folder / 'config'} and {folder / 'data'}. Next:"))
    print(_run_command(folder, "config/config.yaml"))


def _check_free(folder: Path, paths: list[Path]) -> None:
    for path in paths:
        if os.path.lexists(path):
            raise SetupError(f"{path} exists, and will not be overwritten. Move it, or name another folder.")
    if folder.exists() and not folder.is_dir():
        raise SetupError(f"{folder} is a file. Name a folder.")


def _run_command(folder: Path, config: str) -> str:
    go_there = "" if folder == Path() else f"cd {shlex.quote(str(folder))} && "
    return f"  {go_there}slantwise run --config {config}"


def _names_of_joined(logs: list[Source]) -> dict[str, str]:
    """Return, by path, the well's name for each file that shares its well with another."""
    names: dict[str, str] = {}
    taken = set()
    for well in files_of_one_well(logs, thorough=True):
        if len({coverage(file.path, file.member) for file in well.files}) == 1:
            continue  # versions of one log, of which joining would keep only the first
        plain = well.name.lstrip("=+-@# ") or well.files[0].name  # a spreadsheet would take these for formulas
        spellings = chain([plain, f"{plain} {well.identity.uwi}".strip()], (f"{plain} ({n})" for n in count(2)))
        taken.add(name := next(name for name in spellings if name not in taken))
        names |= dict.fromkeys(map(full_path, well.files), name)
    return names
