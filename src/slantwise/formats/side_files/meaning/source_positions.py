"""Reads where the sources were: as offsets, as an offset and an azimuth, or as coordinates."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.side_files.meaning.lengths import Lengths
from slantwise.formats.side_files.meaning.reading import rounding
from slantwise.formats.tabular.headings import has
from slantwise.formats.tabular.table import Column
from slantwise.formats.tabular.vocabulary import heading_tokens, tags_of, values_of
from slantwise.physics.medium import Array

LONGEST_OFFSET_M = 100_000.0
SAME_OFFSET_M = 1.0
_NO_OFFSET = r"err\w*|uncert\w*|bin|class|no|num\w*|id|ratio|3d|total|straight|ray|path"
_ALONG, _ACROSS = {"inline", "radial"}, {"crossline", "xline", "transverse"}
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
        table = self._reading.table
        numeric = self._reading.unnamed(column for column in table.columns if table.is_numeric(column))
        self._tags = {c: c.tags for c in numeric if not re.search("[DMVZTtX]", c.tags) and not has(c.label, _NO_OFFSET)}
        self.without_unit: list[Column] = []
        self._are_offsets = self._are_components = False

    def read(self) -> Positions | None:
        """Return None if nothing says where the sources were."""
        reading, declared = self._reading, self._reading.declared
        reading.check_remarks("offset")
        from_wellhead = bool(reading.statements("offset_origin"))
        source = receiver = distance = None
        if declared.offset_m is not None:
            distance = np.full(len(reading.table.rows), declared.offset_m)
            for column in (c for c, tags in self._tags.items() if "O" in tags and "E" not in tags):
                reading.warn(f"{column.title} was overruled by `{declared.kind}_offset_m` in the well sheet")
        elif named := reading.named("offset"):
            distance, from_wellhead = self._offset(named), "W" in named.tags
        else:
            source, receiver = self._coordinates()
            if not reading.named("source_x"):
                distance, said = self._distance(source is None)
                from_wellhead |= said
        if source is not None and receiver is None and np.nanmax(abs(source), initial=0) > LONGEST_OFFSET_M:
            source = source if distance is None else None  # map coordinates, with no wellhead to count from
        if source is None and distance is not None and (azimuth := self._azimuth()) is not None:
            source, distance = distance * np.array([np.sin(azimuth), np.cos(azimuth)]), None
            self._are_components = not (from_wellhead or declared.azimuth_deg is not None)
        if source is None and distance is None:
            return None
        return Positions(distance, source, receiver, from_wellhead, self._are_components)

    def _metres(self, column: Column, meaning: str, subject: str, forgiven: Iterable[str] = ()) -> Array:
        odd = self._reading.unknown_words(column, "SROWEuUbG", forgiven)
        words = heading_tokens(column.label)
        if "W" not in tags_of(words):  # between source and receiver, it may be the slanted one
            odd += [token.text for token in words if token.value == "distance"]
        self._reading.check_heading(column, odd, "offset", *["unit"] * (not self._reading.table.length_unit(column)))
        unit = self._lengths.unit(column, subject)
        self._reading.record(column, f"{meaning}, in {(unit or self._lengths.usual).name}{' (assumed)' * (not unit)}")
        self.without_unit += [column] * (unit is None)
        return self._lengths.metres(column, subject)

    def _offset(self, column: Column) -> Array:
        return self._metres(column, "offset", "O")

    def _distance(self, alone: bool) -> tuple[Array | None, bool]:
        """Read the offset from columns and remarks, which must agree, and whether it counts from the wellhead."""
        reading = self._reading
        columns = [c for c, tags in self._tags.items() if "O" in tags and not re.search("[EA]|^R", tags)]
        along, across = ([c for c in columns if has(c.label, "|".join(words))] for words in (_ALONG, _ACROSS))
        if len(along) == len(across) == 1 and len(columns) == 2:
            parts = (self._metres(c, "part of the offset", "O", _ALONG | _ACROSS) for c in columns)
            return np.hypot(*parts), False
        if self._bare and alone and not columns:
            columns = [
                column for column, tags in self._tags.items() if re.fullmatch("Eu?", tags) and _axis(column)[0] == "x"
            ][:1]
        stated = reading.lengths_by_row("offset", self._lengths.unit_of_remarks)
        if not columns:
            return stated, False
        values = {column: self._offset(column) for column in columns}
        tolerance = SAME_OFFSET_M + max(rounding(reading.table, column) for column in columns)
        reading.check_agreement({column: abs(metres) for column, metres in values.items()}, "offset", tolerance)
        if stated is not None and (abs(abs(stated) - abs(values[columns[0]])) > tolerance).any():
            fault = f"this gives another offset than the column {columns[0].title}"
            reading.doubt(reading.statements("offset")[0].place, fault, ["offset"])
        return values[columns[0]], "W" in self._tags[columns[0]]

    def _coordinates(self) -> tuple[Array | None, Array | None]:
        """Read the sources' and the receivers' coordinates, less the wellhead's if those are given."""
        # Beside checkshots, east and north offsets that change from level to level are the well's own.
        components = [column for column, tags in self._tags.items() if "O" in tags and "E" in tags]
        are_fixed = all(len(set(self._reading.table.cells(column))) == 1 for column in components)
        source = self._pair("source", "S|^[^RW]*O" if self._bare or are_fixed else "S")
        receiver = self._pair("receiver", "^[^S]*R")
        if source is None and self._bare:
            source = self._pair("source", "^E+u?$", both=True)
        if source is None:
            return None, None
        if receiver is not None and len(receiver) != len(source):
            raise InputError("one of source and receiver has a y and the other has none. Give both, or neither.")
        wellhead = self._pair("wellhead", "^[^SRO]*W")
        if wellhead is None or self._are_offsets:
            return source, receiver
        wellhead = np.append(wellhead, 0 * wellhead, axis=0)[: len(source)]
        return source - wellhead, None if receiver is None else receiver - wellhead

    def _pair(self, owner: str, pattern: str, both: bool = False) -> Array | None:
        """Read east and north, or east alone, from the columns whose tags fit the pattern or else from remarks."""
        reading, found = self._reading, {}
        fitting = {
            c: tags for c, tags in self._tags.items() if "E" in tags and re.search(pattern, tags) and "A" not in tags
        }
        # A table may have both a source's map coordinates and the components of its offset.
        components = {c: tags for c, tags in fitting.items() if "O" in tags}
        coordinates = {c: tags for c, tags in fitting.items() if c not in components}
        has_receivers = any("R" in tags and "E" in tags for tags in self._tags.values())
        fitting = coordinates if coordinates and (has_receivers or not components) else components
        if both and {_axis(column)[0] for column in fitting} != {"x", "y"}:
            return None
        for axis, direction in (("x", "east"), ("y", "north")):
            named = reading.named(f"{owner}_{axis}")
            columns = [named] if named else [column for column in fitting if _axis(column)[0] == axis]
            subject = "EO" if fitting is components else "E"
            values = {c: self._metres(c, f"{owner}'s {direction}ing", subject) * _axis(c)[1] for c in columns}
            if values:
                reading.check_agreement(values, f"{owner}_{axis}", SAME_OFFSET_M)
                found[axis] = values[columns[0]]
            elif (stated := reading.lengths_by_row(f"{owner}_{direction}", self._lengths.unit_of_remarks)) is not None:
                found[axis] = stated
        if owner == "source":
            self._are_offsets = fitting is components and bool(components)
            self._are_components = self._are_offsets and not re.search("[SW]", "".join(components.values()))
            for column in (c for c in coordinates if self._are_offsets and _axis(c)[0] in found):
                self._check_components(column, found[_axis(column)[0]])
        if not found:
            return None
        blank = np.zeros(len(reading.table.rows))
        on_a_line = "y" not in found and any(has(column.label, r"x|[sr]x|x[sr]") for column in fitting)
        return np.array([found["x"]] if on_a_line else [found.get("x", blank), found.get("y", blank)])

    def _check_components(self, column: Column, component: Array) -> None:
        """Refuse a source's coordinate that does not move with the component of its offset."""
        wellhead = self._lengths.metres(column, "E") * _axis(column)[1] - component
        if (apart := abs(wellhead - np.nanmedian(wellhead)) > SAME_OFFSET_M).any():
            place = f"line {self._reading.table.rows[apart.argmax()].line}"
            self._reading.doubt(place, f"{column.title} disagrees with the offset's components", ["offset"])

    def _azimuth(self) -> Array | None:
        """Read the direction from the wellhead to the source, in radians clockwise from north."""
        reading = self._reading
        if reading.declared.azimuth_deg is not None:
            return np.full(len(reading.table.rows), np.radians(reading.declared.azimuth_deg))
        pattern = "[SO]*A[SO]*g?" if self._bare else "([SO]+A|A[SO]+)g?"
        if column := next((column for column, tags in self._tags.items() if re.fullmatch(pattern, tags)), None):
            in_radians = values_of(heading_tokens(column.label), "g") == ["rad"]
            reading.record(column, "azimuth from the wellhead to the source")
            return reading.table.numbers(column) * (1 if in_radians else np.pi / 180)
        stated = reading.lengths_by_row("azimuth", self._lengths.unit_of_remarks)
        return None if stated is None else np.radians(stated)


def _axis(column: Column) -> tuple[str, int]:
    """Return "x" or "y" for a column of coordinates, and the sign that makes them count to the east or north."""
    return _AXES.get("".join(values_of(heading_tokens(column.label), "E")[:1]), ("", 1))
