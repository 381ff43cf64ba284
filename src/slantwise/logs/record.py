"""What is known of a well besides its log."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from slantwise.errors import InputError
from slantwise.formats.logfile import LogFile
from slantwise.formats.names import log_stem
from slantwise.formats.notes import Note
from slantwise.formats.sources import Source
from slantwise.logs.curve_choice.depth import DepthIndex
from slantwise.logs.trajectory.well_path import WellPath
from slantwise.logs.whole_sonic import WholeSonic
from slantwise.store.columns import Columns


class Datum(NamedTuple):
    """Where a log's vertical depth is zero. Elevations are above sea level, and NaN if unknown."""

    name: str = "the log's zero"
    elevation_m: float = math.nan  # of the zero of vertical depth
    log_elevation_m: float = math.nan  # of the zero of measured depth
    water_depth_m: float = math.nan


@dataclass
class Record:
    """All that is known of a well so far. It is filled in during reading, so a well that fails still shows it.

    `facts` is its row of `wells`, and `tables` holds its rows of any other table. `sonic` has all its P sonic.
    """

    source: Source
    notes: list[Note] = field(default_factory=list)
    facts: dict[str, str | float | int] = field(default_factory=dict)
    tops: list[tuple[str, float]] = field(default_factory=list)
    files: list[tuple[LogFile, DepthIndex]] = field(default_factory=list)
    datum: Datum = field(default_factory=Datum)
    tables: dict[str, list[Columns]] = field(default_factory=dict)
    well_path: WellPath = field(default_factory=WellPath)
    sonic: WholeSonic | None = None
    readings: dict[str, dict[str, str]] = field(default_factory=dict)  # of each kind of side file, for `inspect`

    @property
    def names(self) -> list[str]:
        """The well's names, the surest first. A side file's rows are chosen by them."""
        source = self.source
        stem = log_stem(source.member or source.path)
        stated = [name for las, _ in self.files for name in (las.well_name, las.uwi, las.value("API"))]
        return list(dict.fromkeys(filter(None, [source.name, stem, *stated])))


@contextmanager
def blame(path: str) -> Iterator[None]:
    """Start the message of any fault in the data with the file's path."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
