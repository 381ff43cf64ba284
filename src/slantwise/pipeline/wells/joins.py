"""Wells that lie in several files: joining the sheet's rows, and pointing out files that could be joined."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from slantwise.errors import SetupError
from slantwise.formats.logfiles.identity import Identity, identify
from slantwise.formats.names import log_stem
from slantwise.formats.sources import Source
from slantwise.formats.well_names import name_parts
from slantwise.wording import first_few

# These speak of a row's own file. All else speaks of the well, and may stand in any of its rows.
_OWN_FIELDS = {"name", "path", "member", "named", "top_md_m", "base_md_m", "logs", "joined", "problem"}
_OWN_KEYS = {f"{role}{end}" for role in ("vp", "vs", "rho", "depth") for end in ("", "_unit")}
# At most, before a run, which must start quickly.
_HEADERS_READ, _DLIS_OPENED, _DLIS_BYTES = 2000, 20, 100 * 1024**2
_NAMESAKES_COMPARED = 20


def join_rows(rows: list[tuple[int, Source]], sheet: str, notices: list[str]) -> list[Source]:
    """Join the sheet's rows into one source for each well, by the name written in them and never by file stem."""
    wells: dict[str | int, list[tuple[int, Source]]] = {}
    for line, row in rows:
        wells.setdefault(row.name if row.named else line, []).append((line, row))
    sources = []
    for group in wells.values():
        if len(group) > 1 and _are_namesakes([row for _, row in group]):
            notices.append(
                f"{sheet}: lines {', '.join(str(line) for line, _ in group[:5])} share the name '{group[0][1].name}', "
                "which is a file's name too, and their headers do not name one well. So they were not joined. "
                "To join them, give them a name that no file has."
            )
            sources += [row for _, row in group]
        else:
            sources.append(_joined(group, sheet) if group[1:] else group[0][1])
    return sources


def _are_namesakes(rows: list[Source]) -> bool:
    """Say whether rows share a name only because their files do, as north/1.las and south/1.las."""
    repeating = [row for row in rows if log_stem(row.path) == row.name and row.path.lower().endswith(".las")]
    if len(rows) - len(repeating) > 1 or len({row.path for row in rows}) < len(rows):
        return False
    first, *others = (identify(row.path, row.member) for row in rows)
    return not all(map(first.is_same_well, others))


def _joined(group: list[tuple[int, Source]], sheet: str) -> Source:
    stated: dict[tuple[str, ...], tuple[int, Any]] = {}
    for line, row in group:
        given: dict[tuple[str, ...], Any] = {}
        given |= {(key,): value for key, value in row if key not in _OWN_FIELDS and value not in ("", None)}
        for key, value in row.logs.items():
            if key == "anisotropy":
                given |= {("logs", key, inner): one for inner, one in value.items()}
            elif key not in _OWN_KEYS:
                given["logs", key] = value
        for keys, value in given.items():
            if stated.setdefault(keys, (line, value))[1] != value:
                column = "lithology" if keys[-1] == "shear" else keys[-1]
                raise SetupError(
                    f"{sheet}: lines {stated[keys][0]} and {line} are one well, '{row.name}', but differ in "
                    f"`{column}`. Give it once, or give the rows names of their own."
                )
    merged = group[0][1].model_dump()
    for keys, (_, value) in stated.items():
        section = merged
        for key in keys[:-1]:
            section = section.setdefault(key, {})
        section[keys[-1]] = value
    others = [
        row.model_dump(include=_OWN_FIELDS) | {"logs": {k: v for k, v in row.logs.items() if k in _OWN_KEYS}}
        for _, row in group[1:]
    ]
    return Source.model_validate(merged | {"joined": others})


@dataclass
class OneWell:
    identity: Identity
    files: list[Source]

    @property
    def name(self) -> str:
        return self.identity.name or self.identity.uwi


def files_of_one_well(sources: list[Source], thorough: bool = False) -> list[OneWell]:
    """Group the files whose headers name one well. DLIS files are opened only if they are few, unless `thorough`."""
    files = list({(source.path, source.member): source for source in sources if not source.problem}.values())
    dlis = [source for source in files if ".dlis" in (source.member or source.path).lower()[-9:]]
    few = len(dlis) <= _DLIS_OPENED and sum(Path(source.path).stat().st_size for source in dlis) <= _DLIS_BYTES
    wells: list[OneWell] = []
    by_word: dict[tuple[str, ...], list[OneWell]] = {}
    for source in files if files[1:] else []:
        identity = identify(source.path, source.member, thorough or few)
        words = [word for word in map(name_parts, (identity.uwi, identity.name)) if word]
        known = (well for word in words for well in by_word.get(word, [])[-_NAMESAKES_COMPARED:])
        if well := next((well for well in known if well.identity.is_same_well(identity)), None):
            # What one header leaves out another may give, which then keeps a namesake apart.
            well.identity = Identity(*(old or new for old, new in zip(well.identity, identity, strict=True)))
            well.files.append(source)
        else:
            wells.append(OneWell(identity, [source]))
            for word in words:
                by_word.setdefault(word, []).append(wells[-1])
    return [well for well in wells if len(well.files) > 1]


def point_out(sources: list[Source]) -> list[str]:
    """Write notices of the files that are run as wells of their own, though their headers name one."""
    groups = files_of_one_well(sources[:_HEADERS_READ])
    notices = []
    for well in groups[:3]:
        names = first_few([source.name for source in well.files], 6)
        notices.append(f"{names}: their headers name one well, {well.name}, but each is run alone.")
    if notices:
        if len(groups) > 3:
            notices[-1] += f" So it is with {len(groups) - 3:,} more wells."
        if len(sources) > _HEADERS_READ:
            notices[-1] += f" Only {_HEADERS_READ:,} files were looked at."
        notices[-1] += " To join such files, give them one name in a well sheet; `slantwise init` writes those rows."
    return notices
