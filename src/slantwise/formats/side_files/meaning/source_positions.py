"""Reads where the sources were: as offsets, as an offset and an azimuth, or as coordinates."""

from typing import NamedTuple

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.side_files.meaning.lengths import Lengths
from slantwise.formats.side_files.meaning.reading import rounding
from slantwise.formats.tabular.headings import DIRECTIONS, LENGTH_UNITS, has
from slantwise.formats.tabular.table import Column
from slantwise.physics.medium import Array

LONGEST_OFFSET_M = 100_000.0
SAME_OFFSET_M = 1.0
_NO_OFFSET = r"bin|class|no|num\w*|id|ratio|3d|straight|ray|path"
_NO_POSITION = ("depth", "md", "tvd", "elevation", "time", "owt", "twt", "ms", "s", "other", "rate", "setting")
_WORDS = ("offset", "source", "receiver", "wellhead", "from", "relative", "map", *DIRECTIONS, *LENGTH_UNITS)
_AXES = {"east": ("x", 1), "west": ("x", -1), "north": ("y", 1), "south": ("y", -1)}


class Positions(NamedTuple):
    """For each row, in metres. `distance` is an offset as it is given, with its sign.

    `source` is east and north of the wellhead, or east alone, and `receiver` is likewise if the file gives it.
    Each is None if unknown. `from_wellhead` is true if `distance` is said to count from there.
    `are_components` is true if `source` is headed only as offsets, which may count from each receiver instead.
    """

    distance: Array | None
    source: Array | None
    receiver: Array | None
    from_wellhead: bool
    are_components: bool = False

    @property
    def place(self) -> Array:
        """Coordinates that tell one source from another."""
        return np.atleast_2d(self.distance if self.source is None else self.source)  # type: ignore[arg-type]

    def take(self, rows: Array) -> "Positions":
        distance, source, receiver = (None if one is None else one[..., rows] for one in self[:3])
        return self._replace(distance=distance, source=source, receiver=receiver)


class PositionReader:
    """With `bare`, columns such as X and Y are the sources' though they do not say so."""

    def __init__(self, lengths: Lengths, bare: bool) -> None:
        self._lengths, self._reading, self._bare = lengths, lengths.reading, bare
        numeric = [c for c in self._reading.numeric if not (c.heading.says(*_NO_POSITION) or has(c.label, _NO_OFFSET))]
        self._azimuths = [column for column in numeric if column.heading.says("azimuth")]
        numeric = [column for column in numeric if column not in self._azimuths]
        self._coordinates = [column for column in numeric if column.heading.says(*DIRECTIONS)]
        self._offsets = [c for c in numeric if c.heading.says("offset", "distance") and c not in self._coordinates]

    def read(self) -> Positions | None:
        """Return None if nothing says where the sources were."""
        reading, declared = self._reading, self._reading.declared
        from_wellhead, are_components = bool(reading.statements("offset_origin")), False
        source = receiver = distance = None
        if declared.offset_m is not None:
            distance = np.full(len(reading.table.rows), declared.offset_m)
            for column in self._offsets:
                reading.warn(f"{column.title} was overruled by `{declared.kind}_offset_m` in the well sheet")
        elif named := reading.named("offset"):
            distance, from_wellhead = self._metres(named, "offset"), named.heading.says("wellhead")
        else:
            source, receiver, are_components = self._sources_and_receivers()
            if not reading.named("source_x"):
                distance, said = self._distance(source is None)
                from_wellhead |= said
        reading.doubt_comments("offset", [], own=bool(self._offsets) or receiver is not None)
        if source is not None and receiver is None and np.nanmax(abs(source), initial=0) > LONGEST_OFFSET_M:
            source = source if distance is None else None  # map coordinates, with no wellhead to count from
        if source is not None and distance is not None:
            source, distance = self._without_overruled(source, receiver, distance)
        if source is None and distance is not None and (azimuth := self._azimuth()) is not None:
            source, distance = distance * np.array([np.sin(azimuth), np.cos(azimuth)]), None
            are_components = not (from_wellhead or declared.azimuth_deg is not None)
        if source is None and distance is None:
            return None
        return Positions(distance, source, receiver, from_wellhead, are_components)

    def _without_overruled(
        self, source: Array, receiver: Array | None, distance: Array
    ) -> tuple[Array | None, Array | None]:
        """Leave out the sources' coordinates or their offset, if only a comment gives it and the other disagrees."""
        reading, apart = self._reading, np.linalg.norm(source if receiver is None else source - receiver, axis=0)
        if not (abs(apart - abs(distance)) > SAME_OFFSET_M + 0.005 * apart).any():
            return source, distance
        for key in ("source_east", "source_north", "offset"):
            if (said := reading.statements(key)) and (key != "offset" or not self._offsets):
                reading.doubt(said[0].place, "was not used, since it disagrees with the rest of the file", "columns")
                return (source, None) if key == "offset" else (None, distance)
        return source, distance

    def _metres(self, column: Column, meaning: str, *allowed: str) -> Array:
        # A distance between source and receiver may be the slanted one.
        allowed += ("distance",) if column.heading.says("wellhead") else ()
        self._reading.check_heading(column, (*_WORDS, *allowed), "offset", "unit")
        quantity = "offset" if column.heading.says("offset") or meaning == "offset" else "coordinates"
        self._lengths.describe(column, meaning, quantity)
        return self._lengths.metres(column, quantity)

    def _distance(self, alone: bool) -> tuple[Array | None, bool]:
        """Read the offset from columns, or else from comments, and whether it counts from the wellhead."""
        reading, columns = self._reading, [c for c in self._offsets if c.heading.meanings[0] != "receiver"]
        columns = [column for column in columns if column.heading.says("offset", "wellhead")] or columns
        if [has(column.label, "inline|radial|crossline|xline|transverse") for column in columns] == [True, True]:
            return np.hypot(*(self._metres(column, "part of the offset", "unknown") for column in columns)), False
        if self._bare and alone and not columns:
            columns = [column for column in self._coordinates if not column.heading.besides("east", *LENGTH_UNITS)][:1]
        stated = reading.lengths_by_row("offset", self._lengths.unit_of_comments)
        if not columns:
            return stated, False
        values = {column: self._metres(column, "offset") for column in columns}
        tolerance = SAME_OFFSET_M + max(rounding(reading.table, column) for column in columns)
        reading.check_agreement({column: abs(metres) for column, metres in values.items()}, "offset", tolerance)
        if stated is not None and (abs(abs(stated) - abs(values[columns[0]])) > tolerance).any():
            reading.doubt(reading.statements("offset")[0].place, f"was overruled by {columns[0].title}", "columns")
        return values[columns[0]], columns[0].heading.says("wellhead")

    def _sources_and_receivers(self) -> tuple[Array | None, Array | None, bool]:
        """Read their coordinates, less the wellhead's, and whether the sources' are headed only as offsets."""
        columns, table = self._coordinates, self._reading.table
        receivers = [c for c in columns if c.heading.says("receiver") and not c.heading.says("source")]
        components = [c for c in columns if c.heading.says("offset") and c not in receivers]
        sources = [c for c in columns if c.heading.says("source") and c not in components]
        wellheads = [c for c in columns if c.heading.says("wellhead") and c not in (*receivers, *components, *sources)]
        # Beside checkshots, east and north offsets that change from level to level are the well's own.
        if not self._bare and any(len(set(table.cells(column))) > 1 for column in components):
            components = [column for column in components if column.heading.says("source")]
        bare = [column for column in columns if not column.heading.besides(*DIRECTIONS, *LENGTH_UNITS)]
        if self._bare and not (sources or components) and {_axis(column)[0] for column in bare} == {"x", "y"}:
            sources = bare
        are_offsets = bool(components) and not (sources and receivers)
        source = self._pair("source", components if are_offsets else sources)
        if source is None:
            return None, None, False
        receiver = self._pair("receiver", receivers)
        if receiver is not None and len(receiver) != len(source):
            raise InputError("one of source and receiver has a y and the other has none. Give both, or neither.")
        if are_offsets:
            self._check_components(sources, source)
            return source, receiver, not any(column.heading.says("source", "wellhead") for column in components)
        wellhead = self._pair("wellhead", wellheads)
        # Sources near the origin count from the wellhead already, if that lies far out on the map.
        if wellhead is None or np.nanmax(abs(wellhead)) > LONGEST_OFFSET_M > np.nanmax(abs(source)):
            return source, receiver, False
        wellhead = np.append(wellhead, 0 * wellhead, axis=0)[: len(source)]
        return source - wellhead, None if receiver is None else receiver - wellhead, False

    def _pair(self, owner: str, fitting: list[Column]) -> Array | None:
        """Read east and north, or east alone, from these columns or else from comments."""
        reading, found = self._reading, {}
        for axis, direction in (("x", "east"), ("y", "north")):
            named = reading.named(f"{owner}_{axis}")
            columns = [named] if named else [column for column in fitting if _axis(column)[0] == axis]
            if values := {c: self._metres(c, f"{owner}'s {direction}ing") * _axis(c)[1] for c in columns}:
                reading.check_agreement(values, f"{owner}_{axis}", SAME_OFFSET_M)
                found[axis] = values[columns[0]]
            elif (stated := reading.lengths_by_row(f"{owner}_{direction}", self._lengths.unit_of_comments)) is not None:
                found[axis] = stated
        if not found:
            return None
        blank = np.zeros(len(reading.table.rows))
        on_a_line = "y" not in found and any(has(column.label, r"x|[sr]x|x[sr]") for column in fitting)
        return np.array([found["x"]] if on_a_line else [found.get("x", blank), found.get("y", blank)])

    def _check_components(self, sources: list[Column], components: Array) -> None:
        """Refuse a source's coordinates that do not move with the components of its offset."""
        reading = self._reading
        for column in [] if reading.named("source_x") else sources:
            axis, sign = _axis(column)
            for component in components["xy".index(axis) :][:1]:
                wellhead = sign * self._lengths.metres(column, "coordinates") - component
                if (abs(wellhead - np.nanmedian(wellhead)) > SAME_OFFSET_M).any():
                    raise reading.columns_error(f"{column.title} disagrees with the offset's components")

    def _azimuth(self) -> Array | None:
        """Read the direction from the wellhead to the source, in radians clockwise from north."""
        reading = self._reading
        if reading.declared.azimuth_deg is not None:
            return np.full(len(reading.table.rows), np.radians(reading.declared.azimuth_deg))
        for column in self._azimuths:
            is_the_sources = self._bare or column.heading.says("source", "offset")
            if is_the_sources and not column.heading.besides("azimuth", "source", "offset", "deg", "rad"):
                reading.record(column, "azimuth from the wellhead to the source")
                return reading.table.numbers(column) * (1 if column.heading.says("rad") else np.pi / 180)
        stated = reading.lengths_by_row("azimuth", self._lengths.unit_of_comments)
        return None if stated is None else np.radians(stated)


def _axis(column: Column) -> tuple[str, int]:
    """Return "x" or "y" for a column of coordinates, and the sign that makes them count to the east or north."""
    return _AXES.get(column.heading.first(DIRECTIONS), ("", 1))
