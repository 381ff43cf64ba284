"""Settles where a well's depths count from, and how high that is above the sea."""

import math
from dataclasses import replace

from slantwise.config import Logs
from slantwise.errors import InputError
from slantwise.formats.notes import Note
from slantwise.formats.side_files.meaning.declared import Declared
from slantwise.logs.record import Datum, Record
from slantwise.logs.trajectory.elevations import LEVEL_NAMES, Elevation, Header
from slantwise.logs.trajectory.well_path import ELEVATION_CURE, WellPath
from slantwise.units import FOOT_M

# A kelly bushing stands about 0.3 m above the floor, and headers round both.
_AGREE_M = 1.0


class Heights:
    """All that is said of a well's elevation, the surest first, and of its ground and its sea."""

    def __init__(self, well: Record, from_curves: list[Elevation]) -> None:
        self.well = well
        self.headers = [Header(las, index.unit) for las, index in well.files]
        given = well.source.elevation_m
        self.elevations = [] if given is None else [Elevation(given, "the well sheet")]
        self.elevations += from_curves + [found for header in self.headers for found in header.elevations]

    @property
    def elevation_m(self) -> float:
        return self.elevations[0].metres if self.elevations else math.nan

    @property
    def water_depth_m(self) -> float:
        given = self.well.source.water_depth_m
        return _first([header.water_depth_m for header in self.headers]) if given is None else given

    @property
    def ground_m(self) -> float:
        water = self.water_depth_m
        return -water if water > 0 else _first([header.ground_m for header in self.headers])

    @property
    def zero_name(self) -> str:
        return next((LEVEL_NAMES[header.reference] for header in self.headers if header.reference), Datum().name)

    def levelled(self, well_path: WellPath) -> WellPath:
        """Fill in each of the path's levels that follows from the others."""
        if math.isnan(well_path.rig_m) and math.isnan(well_path.sea_level_m):
            well_path = replace(well_path, sea_level_m=well_path.ground_m + self.ground_m)
        well_path = well_path.with_elevation(self.elevation_m)
        if self.zero_name == LEVEL_NAMES["ground"] and math.isnan(well_path.ground_m):
            return replace(well_path, ground_m=well_path.rig_m)
        return (
            replace(well_path, ground_m=well_path.sea_level_m - self.ground_m)
            if math.isnan(well_path.ground_m)
            else well_path
        )


def settle_datum(well: Record, heights: Heights, well_path: WellPath, settings: Logs) -> float:
    """Record the well's path and datum, and return how far the zero of depth moves down for `logs.datum`."""
    well_path = heights.levelled(well_path)
    _note_elevation(well, heights, matters=settings.datum == "sea_level" or bool(well.source.checkshots))
    lowering = well_path.sea_level_m if settings.datum == "sea_level" else 0.0
    well.well_path = well_path if math.isnan(lowering) else well_path.lowered(lowering)
    record_datum(well, heights.zero_name, heights.elevation_m, heights.water_depth_m)
    if math.isnan(lowering):
        cure = ELEVATION_CURE if well_path.ground_m else "Give `water_depth_m` in the well sheet, or set `tvd` to none."
        raise InputError(f"`logs.datum` is sea_level, but the height of this log's zero is not known. {cure}")
    moved = f", so the log's own were reduced by {lowering:.2f} m" if lowering else ""
    well.notes.append(Note("datum", f"vertical depths count from {well.datum.name}{moved}", "tvd"))
    return lowering


def record_datum(well: Record, zero_name: str, elevation_m: float, water_depth_m: float) -> None:
    well_path = well.well_path
    if well_path.sea_level_m == 0:
        name = "sea level"
    elif well_path.rig_m == 0:
        name = Datum().name if zero_name == "sea level" else zero_name
    else:
        name = (
            ("the sea floor" if water_depth_m > 0 else "ground level") if well_path.ground_m == 0 else "the TVD's zero"
        )
    well.datum = Datum(name, well_path.sea_level_m, elevation_m, water_depth_m)
    numbers = {"elevation_m": elevation_m, "datum_elevation_m": well_path.sea_level_m, "water_depth_m": water_depth_m}
    well.facts |= {"datum": name} | {key: round(value, 6) for key, value in numbers.items() if not math.isnan(value)}


def declared_for(well: Record, kind: str) -> Declared:
    """Collect what the sheet and the log say for a kind of side file. How it is then read goes into `well.readings`."""
    declared = Declared.of(
        well.source, kind, well.datum.log_elevation_m, well.well_path.sea_level_m - well.well_path.ground_m
    )
    well.readings[kind] = declared.account
    return declared


def _note_elevation(well: Record, heights: Heights, matters: bool) -> None:
    if not heights.elevations:
        return
    used, *others = heights.elevations
    well.facts["elevation_source"] = used.origin
    well.notes.append(Note("datum", f"the log's zero is {used.metres:.2f} m above sea level, by {used.origin}"))
    if other := next((other for other in others if abs(other.metres - used.metres) > _AGREE_M), None):
        message = f"the elevation is {used.metres:.2f} m by {used.origin}, which was used, "
        message += f"but {other.metres:.2f} m by {other.origin}"
        in_feet = any(abs(a.metres * FOOT_M - b.metres) < _AGREE_M / 2 for a, b in ((used, other), (other, used)))
        overruled = well.source.elevation_m is not None
        if in_feet or not overruled:
            message += ": one of them may be in feet" if in_feet else ": `elevation_m` in the well sheet settles it"
        well.notes.append(Note("datum_conflict", message, warning=matters and (in_feet or not overruled)))
    zeros = {header.las.label: header.elevations[0].metres for header in heights.headers if header.elevations}
    if zeros and max(zeros.values()) - min(zeros.values()) > _AGREE_M:
        listed = ", ".join(f"{metres:.2f} m in {label}" for label, metres in zeros.items())
        message = f"the files count depth from different heights ({listed}), and were joined with no shift"
        well.notes.append(Note("datum_conflict", message, warning=True))


def _first(values: list[float]) -> float:
    return next((value for value in values if not math.isnan(value)), math.nan)
