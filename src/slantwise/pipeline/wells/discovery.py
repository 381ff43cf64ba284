"""Finds the wells that a config means, and gives each a name of its own."""

import os
from pathlib import Path

from slantwise.config import Config
from slantwise.errors import SetupError, suggestion
from slantwise.formats.logfiles.archives import split_member
from slantwise.formats.names import log_stem
from slantwise.formats.side_files.wavelet import read_wavelets
from slantwise.formats.side_files.well_sheet import read_well_sheet
from slantwise.formats.sources import Source
from slantwise.paths import as_meant
from slantwise.pipeline.wells.joins import join_rows, point_out
from slantwise.pipeline.wells.search import Search

DEFAULT_WELLS = "data/"
_OTHER_FORMATS = (".dlis", ".gz", ".zip")


class UnusedRow(str):
    """The notice that a row of the well sheet names none of the logs on the command line."""


def find_wells(config: Config, notices: list[str], narrowed: bool = False) -> list[Source]:
    """Return the config's wells by name. If the command line `narrowed` them, the sheet may list others."""
    read_wavelets(config.synthetics)  # a bad one stops the run before any job starts
    sheet = Path(as_meant(config.well_sheet or ""))
    rows = read_well_sheet(sheet, notices) if config.well_sheet else []
    for _, row in rows:
        row.path, row.member = split_member(row.path)
    listed = join_rows([(line, row) for line, row in rows if row.path], str(config.well_sheet), notices)
    entries = config.wells if config.wells is not None else [] if listed else [DEFAULT_WELLS]
    if config.wells is None and entries and not Path(DEFAULT_WELLS).is_dir():
        raise SetupError(
            "No logs were given. Name a folder of LAS files, as in `slantwise run my_logs/`, or set `wells`."
        )
    search = Search(entries)
    found = {_identity(s.path, s.member): s for entry in entries for s in search.sources(entry)}
    taken = {_identity(row.path, member) for _, row in rows for member in (row.member, "")}
    unlisted = [source for key, source in found.items() if key not in taken]
    sources = listed + unlisted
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
            by_name[row.name] = row.model_copy(update=by_name[row.name].model_dump(include={"path", "member"}))
        elif narrowed:
            notices.append(UnusedRow(f"{place}: '{row.name}' is not among the logs given, so that row was not used."))
        else:
            raise SetupError(f"{place}: no log is named '{row.name}'.{suggestion(row.name, by_name)} Or give its path.")
    for source in by_name.values():
        source.problem = next(filter(None, map(why_unreadable, source.essential_files)), "")
    used = {os.path.normpath(path) for _, row in rows for path in row.files} | {os.path.abspath(sheet)}  # noqa: PTH100
    used |= {os.path.normpath(source.path) for source in unlisted}
    notices += filter(None, [search.summary(used)])
    notices += point_out([by_name[source.name] for source in unlisted])
    return [by_name[name] for name in sorted(by_name)]


def why_unreadable(path: str) -> str:
    if not Path(path).is_file():
        return f"{path}: there is no such file. Correct the path; in a well sheet it counts from the sheet's folder."
    return "" if os.access(path, os.R_OK) else f"{path}: there is no permission to read it. Change its permissions."


def _identity(path: str, member: str) -> str:
    """Return a key that is the same for two spellings of one path, but not for two links to one file."""
    plain = os.path.normpath(path) if ".." not in path else str(Path(path).parent.resolve() / Path(path).name)
    return f"{plain}/{member.lstrip('/')}" if member else plain


def _separate_names(sources: list[Source]) -> None:
    """Name the files that share a stem by their paths from the folder that they have in common."""
    namesakes: dict[str, list[Source]] = {}
    for source in sources:
        namesakes.setdefault(source.name, []).append(source)
    for name, group in (item for item in namesakes.items() if len(item[1]) > 1):
        # A DLIS or packed copy beside a LAS file leaves that file's name alone.
        others = [source for source in group if source.path.lower().endswith(_OTHER_FORMATS)]
        plain = [source for source in group if not source.path.lower().endswith(_OTHER_FORMATS)]
        _name_by_paths(name, plain, plain)
        _name_by_paths(name, others, group)
    for source in (source for source in sources if not source.name.isprintable()):
        source.name = os.fsencode(source.name).decode(errors="backslashreplace")  # not UTF-8 on disk


def _name_by_paths(name: str, renamed: list[Source], group: list[Source]) -> None:
    paths = {id(source): Path(_identity(source.path, source.member)) for source in group}
    if len(set(paths.values())) > 1:
        common = os.path.commonpath([path.parent for path in paths.values()])
        same_folder = len({path.parent for path in paths.values()}) < len(paths)
        for source in renamed:
            path = paths[id(source)]
            if log_stem(path.name) == name and not source.joined:
                source.name = (path if same_folder else path.with_name(name)).relative_to(common).as_posix()
