"""Finds log files in folders, under globs and inside zips, and counts what it passes over."""

import glob
import os
import re
import zipfile
from collections import Counter, deque
from collections.abc import Iterator
from pathlib import Path

from slantwise.errors import SetupError, suggestion
from slantwise.formats.logfiles.archives import FAULTS, files_in, split_member
from slantwise.formats.names import is_log_name, log_stem
from slantwise.formats.sources import Source
from slantwise.paths import as_meant
from slantwise.pipeline.results.publishing import DOCUMENT_FOLDERS, STATE

_OUR_FOLDERS = {*DOCUMENT_FOLDERS, "work"}


class Search:
    """Searches the entries of `wells` for log files. No folder is searched twice, even where links lead to it."""

    def __init__(self, entries: list[str]) -> None:
        self.passed_over: set[str] = set()
        self._roots = {os.path.realpath(path) for path in map(as_meant, entries) if Path(path).is_dir()}
        self._linked: set[tuple[int, int]] = set()

    def sources(self, entry: str) -> list[Source]:
        written, known = as_meant(entry), len(self.passed_over)
        archive, member = split_member(written)
        if member:
            return [Source(name=log_stem(member), path=str(Path(archive).absolute()), member=member)]
        sources = []
        for match in [written] if os.path.lexists(written) else self._matches(entry, written):
            sources += self.found_in(str(Path(match).absolute()), named=match == written)
        if not sources:
            others = f" {self.summary(set())}" if len(self.passed_over) > known else ""
            raise SetupError(
                f"{entry}: no .las file is there, nor any DLIS file.{others} "
                "Name a folder that has some, or the files themselves."
            )
        return sources

    def found_in(self, place: str, named: bool = False) -> list[Source]:
        return [source for path in self.files(place) for source in self._in_zip(path, named and path == place)]

    def files(self, path: str) -> Iterator[str]:
        """List the file itself, or the logs in a folder and below it."""
        if not Path(path).is_dir():
            yield path
            return
        for folder, names, holds_results in self._walk(path):
            for name in names:
                if is_log_name(name):
                    yield f"{folder}{os.sep}{name}"
                elif not holds_results:
                    self.passed_over.add(f"{folder}{os.sep}{name}")

    def summary(self, used: set[str]) -> str:
        """Write a sentence on the files that were passed over, apart from configs and those `used` otherwise."""
        paths = (path for path in self.passed_over if os.path.normpath(path) not in used)
        endings = Counter(os.path.splitext(path)[1].lower() or "with no ending" for path in paths)  # noqa: PTH122
        del endings[".yaml"], endings[".yml"]
        if not (count := endings.total()):
            return ""
        usual = sorted(endings.items(), key=lambda kind: (-kind[1], kind[0]))
        kinds = ", ".join(f"{many:,} {ending}" for ending, many in usual[:5])
        if len(usual) > 5:
            kinds += ", and others"
        hint = " A log in CSV is read if it is named." if endings.keys() & {".csv", ".tsv", ".txt"} else ""
        return f"{count:,} other {'files were' if count > 1 else 'file was'} passed over ({kinds}).{hint}"

    def _matches(self, entry: str, pattern: str) -> list[str]:
        # Path.glob takes no absolute pattern, and the ** of both goes round a loop of links.
        deep = re.fullmatch(r"(.*?)(?<![^/])\*\*(?:/(.*))?", pattern, re.DOTALL)
        if deep:
            tops = [top for top in sorted(glob.glob(deep[1] or "./")) if Path(top).is_dir()]  # noqa: PTH207
            self._roots |= set(map(os.path.realpath, tops))
            rest = (deep[2] or "").replace("**/", "")
            folders = [folder for top in tops for folder, *_ in self._walk(top)] if rest else []
            matches = [m for folder in folders for m in glob.glob(f"{glob.escape(folder)}/{rest}")]  # noqa: PTH207
            matches = matches if rest else tops
        else:
            matches = glob.glob(pattern)  # noqa: PTH207
        if not matches:
            parent = Path(pattern).parent
            hint = suggestion(Path(pattern).name, (path.name for path in parent.iterdir())) if parent.is_dir() else ""
            raise SetupError(f"{entry}: no such file or folder.{hint} Paths count from {Path.cwd()}.")
        if not Path(pattern).suffix.strip(".*"):
            others = {match for match in matches if not is_log_name(match) and not Path(match).is_dir()}
            self.passed_over |= {str(Path(match).absolute()) for match in others}
            matches = [match for match in matches if match not in others]
        return sorted(match for match in matches if not _is_result(match, pattern))

    def _walk(self, top: str) -> Iterator[tuple[str, list[str], bool]]:
        """Yield each folder, its files, and whether it is a results folder. Links come last, so real paths win."""
        real_top, links = os.path.realpath(top), deque([top])
        while links:
            start = links.popleft()
            for folder, folders, names in os.walk(start, onerror=_refuse):
                if start != top and not self._is_new(folder, real_top):
                    folders.clear()
                    continue
                ours = _OUR_FOLDERS if STATE.name in folders else set()
                folders[:] = sorted(name for name in folders if not name.startswith(".") and name not in ours)
                if "pyvenv.cfg" in names:  # an install's example logs are not the user's
                    folders.clear()
                folder = folder.rstrip(os.sep)
                links += (path for name in folders if os.path.islink(path := f"{folder}{os.sep}{name}"))  # noqa: PTH114
                yield folder, sorted(name for name in names if not name.startswith(".")), bool(ours)

    def _is_new(self, folder: str, top: str) -> bool:
        """Say whether a linked folder is still to be searched. One that holds the searched folder is a loop."""
        real, status = Path(os.path.realpath(folder)), os.stat(folder)  # noqa: PTH116
        if (status.st_dev, status.st_ino) in self._linked or Path(top).is_relative_to(real):
            return False
        self._linked.add((status.st_dev, status.st_ino))
        hidden = any(part.startswith(".") for part in real.parts[len(Path(top).parts) :])
        covered = not hidden and any(real.is_relative_to(root) for root in {top, *self._roots})
        return not covered and not _is_result(f"{real}{os.sep}log", "")

    def _in_zip(self, path: str, named: bool) -> list[Source]:
        """List a file's wells. A zip of several logs gives several, and one that cannot be listed fails later."""
        whole = [Source(name=log_stem(path), path=path)]
        if not path.lower().endswith(".zip") or not Path(path).is_file():
            return whole
        try:
            with zipfile.ZipFile(path) as archive:
                names = files_in(archive)
        except FAULTS:
            return whole
        logs = [name for name in names if is_log_name(name)]
        if not logs and named:
            return whole
        self.passed_over |= {f"{path}/{name}" for name in set(names) - set(logs)} if logs else {path}
        return whole if len(logs) == 1 else [Source(name=log_stem(name), path=path, member=name) for name in logs]


def _is_result(path: str, pattern: str) -> bool:
    """Say whether a wildcard led to one of a results folder's own folders, or into it."""
    for folder in (path, os.path.dirname(path)):  # noqa: PTH120
        parent, name = os.path.split(folder.rstrip(os.sep))
        if name in _OUR_FOLDERS and name not in pattern.split("/") and (Path(parent) / STATE).is_dir():
            return True
    return False


def _refuse(error: OSError) -> None:
    raise SetupError(f"{error.filename}: cannot list this folder: {error.strerror}. Change its permissions.")
