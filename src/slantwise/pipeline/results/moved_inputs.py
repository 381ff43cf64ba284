"""Follows input files that were moved. Work done before a move is kept, and the paths in it are updated."""

import html
import json
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import PurePath
from typing import Any

# By well: the lists of paths that its files have had, the present one last.
Places = dict[str, list[list[str]]]
# By well: each path that a file has had, and the one that it has now.
Moves = dict[str, dict[str, str]]

_SCRIPT = re.compile(r"(<script\b.*?</script>)", re.DOTALL)


def with_present(earlier: Places, files: Mapping[str, list[str]]) -> Places:
    """Add each well's present paths to its earlier ones. Renamed files are new inputs, and have no earlier paths."""
    return earlier | {
        well: [*(old for old in earlier.get(well, []) if old != now and _names(old) == _names(now)), now]
        for well, now in files.items()
    }


def moves(places: Places, wells: Iterable[str]) -> Moves:
    """Map each earlier path to the present one, for those of the wells that have moved."""
    return {
        well: {old: new for paths in places[well] for old, new in zip(paths, places[well][-1], strict=True)}
        for well in wells
        if len(places[well]) > 1
    }


def without_folders(value: Any, paths: list[str]) -> Any:
    """Cut each of these paths down to the file's name, wherever it stands in JSON-like settings."""
    if isinstance(value, dict):
        return {key: without_folders(item, paths) for key, item in value.items()}
    if isinstance(value, list):
        return [without_folders(item, paths) for item in value]
    for path in sorted(paths, key=len, reverse=True) if isinstance(value, str) else []:
        value = value.replace(path, path.rpartition("/")[2])
    return value


def relocated(text: str, moved: Mapping[str, str], spell: Callable[[str], str] = str) -> str:
    """Replace the old paths in a text by the new. `spell` escapes a path in the way that the text does."""
    spelt = {spell(_stored(old)): spell(_stored(new)) for old, new in moved.items()}
    # In one pass and longest first, since one path may be part of another.
    pattern = "|".join(map(re.escape, sorted(spelt, key=len, reverse=True)))
    return re.sub(pattern, lambda found: spelt[found[0]], text)


def relocated_page(page: str, moved: Mapping[str, str]) -> str:
    """Replace the old paths in a page, which escapes them as HTML in its text and as JSON in its scripts."""
    pieces = _SCRIPT.split(page)
    return "".join(relocated(piece, moved, _as_json if odd % 2 else _as_html) for odd, piece in enumerate(pieces))


def _names(paths: list[str]) -> list[str]:
    return [PurePath(path).name for path in paths]


def _stored(path: str) -> str:
    return path.encode(errors="replace").decode()


def _as_html(text: str) -> str:
    """Escape a text as Jinja does."""
    return html.escape(text, quote=False).replace("'", "&#39;").replace('"', "&#34;")


def _as_json(text: str) -> str:
    return re.sub("[<>&']", lambda found: f"\\u{ord(found[0]):04x}", json.dumps(text)[1:-1])
