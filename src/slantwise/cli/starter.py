"""`slantwise init`: a config and a well sheet to start from."""

import os
import shlex
import shutil
from pathlib import Path

from slantwise.errors import SetupError
from slantwise.pipeline.discovery import las_files
from slantwise.pipeline.provenance import ROOT
from slantwise.store.spreadsheet import write_csv

_SHEET_COLUMNS = "name path vp vs rho vp_unit vs_unit rho_unit depth_unit top_m base_m survey tops".split()  # noqa: SIM905


def write_starter(folder: Path, with_examples: bool) -> None:
    examples = sorted((ROOT / "data").glob("*.las")) if with_examples else []
    config, sheet = folder / "config.yaml", folder / "wells.csv"
    for path in (config, sheet, *(folder / "logs" / example.name for example in examples)):
        if os.path.lexists(path):
            raise SetupError(f"{path} exists, and will not be overwritten. Move it, or name another folder.")
    if folder.exists() and not folder.is_dir():
        raise SetupError(f"{folder} is a file. Name a folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for example in examples:
        (folder / "logs").mkdir(exist_ok=True)
        shutil.copyfile(example, folder / "logs" / example.name)
    shutil.copyfile(ROOT / "config" / "starter.yaml", config)
    # The leading ./ keeps a spreadsheet from taking a path for a formula or a number.
    logs = [f"./{Path(path).relative_to(folder).as_posix()}" for path in las_files(str(folder))]
    write_csv(sheet, _SHEET_COLUMNS, (["", path, *[""] * (len(_SHEET_COLUMNS) - 2)] for path in logs))
    print(f"Wrote {config}, and {sheet} with {len(logs)} logs.")
    print("Next:" if logs else "Put LAS files in that folder, or set `wells` in the config. Then:")
    go_there = f"cd {shlex.quote(str(folder))} && " * (folder != Path())
    print(f"  {go_there}slantwise run --config config.yaml")
