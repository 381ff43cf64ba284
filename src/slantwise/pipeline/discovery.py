"""Finds the wells that a config means, and gives each a name of its own."""

import glob
import os
from collections.abc import Iterator
from pathlib import Path

from slantwise.config import Config
from slantwise.errors import SetupError, suggestion
from slantwise.formats.sources import Source
from slantwise.formats.well_sheet import read_well_sheet
from slantwise.pipeline.publishing import STATE

DEFAULT_WELLS = "data/"


def find_wells(config: Config, notices: list[str], narrowed: bool = False) -> list[Source]:
    """In order of name. If the command line `narrowed` the wells, the sheet may list others."""
    rows = read_well_sheet(Path(config.well_sheet).expanduser(), notices) if config.well_sheet else []
    listed = [source for _, source in rows if source.path]
    entries = config.wells if config.wells is not None else [] if listed else [DEFAULT_WELLS]
    if config.wells is None and entries and not Path(DEFAULT_WELLS).is_dir():
        raise SetupError(
            "No logs were given. Name a folder of LAS files, as in `slantwise run my_logs/`, or set `wells`."
        )
    taken = {_identity(source.path) for source in listed}
    found = {_identity(path): path for entry in entries for path in _expand(entry)}
    sources = listed + [Source(name=Path(path).stem, path=path) for key, path in found.items() if key not in taken]
    if not sources:
        raise SetupError("There are no wells: `wells` is empty, and no well sheet gives a path.")
    _separate_names(sources)
    by_name = {source.name: source for source in sources}
    if len(by_name) < len(sources):
        repeated = next(source.name for source in sources if by_name[source.name] is not source)
        raise SetupError(f"{config.well_sheet}: two wells are named '{repeated}'. Give each a name of its own.")
    settled = {source.name for source in listed}
    for line, row in ((line, row) for line, row in rows if not row.path):
        place = f"{config.well_sheet}: line {line}"
        if row.name in settled:
            raise SetupError(f"{place}: the well '{row.name}' has another row too. Keep one.")
        settled.add(row.name)
        if row.name in by_name:
            by_name[row.name] = row.model_copy(update={"path": by_name[row.name].path})
        elif narrowed:
            notices.append(f"{place}: '{row.name}' is not among the logs given, so that row was not used.")
        else:
            raise SetupError(f"{place}: no log is named '{row.name}'.{suggestion(row.name, by_name)} Or give its path.")
    for source in by_name.values():
        source.problem = next(filter(None, map(why_unreadable, source.files)), "")
    return [by_name[name] for name in sorted(by_name)]


def why_unreadable(path: str) -> str:
    if not Path(path).is_file():
        return f"{path}: there is no such file. Correct the path; in a well sheet it counts from the sheet's folder."
    return "" if os.access(path, os.R_OK) else f"{path}: there is no permission to read it. Change its permissions."


def _identity(path: str) -> str:
    """The same for two spellings of one path, but not for two links to one file."""
    return os.path.normpath(path) if ".." not in path else str(Path(path).parent.resolve() / Path(path).name)


def _expand(entry: str) -> list[str]:
    written = os.path.expanduser(entry)  # noqa: PTH111 - Path.expanduser raises for "~old.las"
    if os.path.lexists(written):
        matches = [written]
    elif matches := sorted(glob.glob(written, recursive=True)):  # noqa: PTH207 - Path.glob takes no absolute pattern
        if not Path(written).suffix.strip(".*"):
            matches = [match for match in matches if _is_las(match) or Path(match).is_dir()]
    else:
        parent = Path(written).parent
        hint = suggestion(Path(written).name, (path.name for path in parent.iterdir())) if parent.is_dir() else ""
        raise SetupError(f"{entry}: no such file or folder.{hint} Paths count from {Path.cwd()}.")
    paths = [path for match in matches for path in las_files(str(Path(match).absolute()))]
    if not paths:
        raise SetupError(f"{entry}: no .las file is there. Name a folder that has some, or the files themselves.")
    return paths


def _is_las(name: str) -> bool:
    return name.lower().endswith(".las")


def las_files(path: str) -> Iterator[str]:
    if not Path(path).is_dir():
        yield path
        return
    for folder, folders, names in os.walk(path, onerror=_refuse):
        ours = {"upscaled", "work", "report"} if STATE.name in folders else set()
        folders[:] = sorted(name for name in folders if not name.startswith(".") and name not in ours)
        if "pyvenv.cfg" in names:  # an install's example logs are not the user's
            folders.clear()
        yield from (f"{folder}{os.sep}{name}" for name in sorted(names) if _is_las(name) and not name.startswith("."))


def _refuse(error: OSError) -> None:
    raise SetupError(f"{error.filename}: cannot list this folder: {error.strerror}. Change its permissions.")


def _separate_names(sources: list[Source]) -> None:
    """Files that share a stem are named by their paths from the folder that they have in common."""
    namesakes: dict[str, list[Source]] = {}
    for source in sources:
        namesakes.setdefault(source.name, []).append(source)
    for name, group in namesakes.items():
        paths = [Path(_identity(source.path)) for source in group] if len(group) > 1 else []
        if len(set(paths)) > 1:
            common = os.path.commonpath([path.parent for path in paths])
            same_folder = len({path.parent for path in paths}) < len(paths)
            for source, path in zip(group, paths, strict=True):
                if path.stem == name:
                    source.name = (path if same_folder else path.with_suffix("")).relative_to(common).as_posix()
    for source in (source for source in sources if not source.name.isprintable()):
        source.name = os.fsencode(source.name).decode(errors="backslashreplace")  # not UTF-8 on disk
