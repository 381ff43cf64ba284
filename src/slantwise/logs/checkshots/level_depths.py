"""Puts checkshot levels at the log's vertical depths, and checks that the file and the log share a datum."""

import math
from typing import NamedTuple

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.notes import Note
from slantwise.formats.side_files.checkshots import MD, TVD, TVDSS, Checkshots
from slantwise.formats.side_files.meaning.lengths import Place
from slantwise.logs.trajectory.well_path import WellPath
from slantwise.physics.medium import Array

# Tides, a driller's tally and a cable's stretch make two records of one depth differ by a few metres.
SAME_LEVEL_M = 5.0
_STRETCH = 0.003
_MD_FROM_SEA, BELOW_SRD = Place("md", "sea_level"), Place("tvd", "srd")
# In order of preference.
_ALONG = [MD, _MD_FROM_SEA, Place("md", "ground")]
_VERTICAL = [TVDSS, TVD, Place("tvd", "ground"), BELOW_SRD]


class Placed(NamedTuple):
    """The levels at the log's vertical depths, and at their `measured` depths, or NaN where the file gives none.

    `origins` has the log's depth of the zero of each column of vertical depth.
    """

    depths: Array
    measured: Array
    origins: dict[Place, float]
    well_path: WellPath
    notes: list[Note]


def place_levels(shots: Checkshots, well_path: WellPath, top: float, base: float) -> Placed:
    """Put the levels at the log's vertical depths.

    Within the log, from `top` to `base`, measured depth says best which samples a level lies between. Beyond it the
    well path may be unknown, and the file's vertical depths are followed.
    """
    notes: list[Note] = []
    well_path = _with_elevation(shots, well_path, notes)
    along, refusals = _convertible(shots, _ALONG, well_path)
    vertical, more = _convertible(shots, _VERTICAL, well_path)
    if not along and not vertical:
        raise [*more, *refusals][0]
    key, depths = next(iter((along or vertical).items()))
    upright = ", in a well that was taken as vertical" if well_path.assumed and well_path.indexed_by_md else ""
    notes.append(Note("checkshots", f"the levels were placed by {shots.titles[key]}, as {key}{upright}"))
    is_unclear = key.axis == "tvd" and key.zero != "rig" and shots.titles[key] in shots.bare
    if is_unclear and np.nanmax(abs(well_path.to_md(depths) - depths + well_path.rig_m), initial=0) > 1:
        message = f"{shots.titles[key]} was taken as vertical depth, in a deviated well: set `checkshots_depth`"
        notes.append(Note("checkshots", message, warning=True))
    written = next((other for other in [*vertical, *_VERTICAL] if other in shots.depths), None)
    inside = (depths >= top) & (depths <= base)
    lost_above = well_path.md[0] + well_path.rig_m - well_path.depth[0] if along else 0.0
    if along and written and (inside & np.isfinite(shots.depths[written])).any():
        depths = _reconciled(shots, key, depths, inside, written, vertical.get(written), notes)
    elif along and written in vertical:
        depths = np.where(np.isfinite(vertical[written]), vertical[written], depths)
    elif along and (depths < well_path.depth[0]).any() and lost_above > SAME_LEVEL_M:
        message = "the well leans above the log, where the levels' vertical depths are a guess"
        notes.append(Note("checkshots", f"{message}: give the well's `survey`", warning=True))
    for other in [*along.values(), *vertical.values()]:
        depths = np.where(np.isfinite(depths), depths, other)
    origins = {name: _offset(depths, shots.depths[name]) for name in _VERTICAL if name in shots.depths}
    return Placed(depths, _measured(shots, well_path), origins, well_path, notes)


def _offset(depths: Array, others: Array) -> float:
    """Return by how much `depths` exceed `others`, at the shallowest levels that have both."""
    differences = (depths - others)[np.argsort(depths)]
    known = differences[np.isfinite(differences)]
    return float(np.median(known[:3])) if len(known) else math.nan


def _measured(shots: Checkshots, well_path: WellPath) -> Array:
    unknown = np.full(len(shots.times), np.nan)
    return shots.depths.get(MD, shots.depths.get(_MD_FROM_SEA, unknown) + well_path.sea_level_m - well_path.rig_m)


def _with_elevation(shots: Checkshots, well_path: WellPath, notes: list[Note]) -> WellPath:
    """Take or check the rig's elevation, where the file has depths from both the rig floor and sea level."""
    for rig, sea in ((TVD, TVDSS), (MD, _MD_FROM_SEA)):
        height = _offset(shots.depths[rig], shots.depths[sea]) if {rig, sea} <= set(shots.depths) else 0
        if abs(height) > 0.01:
            source = f"{shots.titles[rig]} and {shots.titles[sea]} put the rig floor {height:.1f} m above sea level"
            known = well_path.sea_level_m - well_path.rig_m
            if abs(height - known) > SAME_LEVEL_M:
                raise InputError(
                    f"{source}, but the log's zero is at {known:.1f} m. Correct `elevation_m` in the well sheet; "
                    "if the survey was run from another rig, name only the other column in `checkshots_columns`."
                )
            if math.isnan(known):
                notes.append(Note("checkshots", f"{source}, which was taken as the log's zero"))
                return well_path.with_elevation(height)
    return well_path


def _convertible(
    shots: Checkshots, keys: list[Place], well_path: WellPath
) -> tuple[dict[Place, Array], list[InputError]]:
    """Return the log's depths by each of these columns that can be converted, and why the others cannot."""
    converted, refusals = {}, []
    for key in (key for key in keys if key in shots.depths):
        known = np.isfinite(shots.depths[key])
        try:
            depths = np.full(len(known), np.nan)
            depths[known] = _convert(key, shots.depths[key][known], shots.zero, well_path)
            converted[key] = depths
        except InputError as error:
            refusals.append(InputError(f"{shots.titles[key]} cannot be placed: {error}"))
    return converted, refusals


def _convert(key: Place, depths: Array, time_zero: float | str, well_path: WellPath) -> Array:
    if key != BELOW_SRD:
        return well_path.from_md(depths, key.zero) if key.axis == "md" else well_path.from_tvd(depths, key.zero)
    if isinstance(time_zero, str):
        raise InputError("its datum's height is not stated. Give `srd_m`, or `checkshots_depth`, in the well sheet.")
    return well_path.from_tvd(depths - time_zero, "sea_level")


def _reconciled(
    shots: Checkshots,
    along: Place,
    depths: Array,
    inside: Array,
    key: Place,
    vertical: Array | None,
    notes: list[Note],
) -> Array:
    """Check measured against vertical depths, and follow the vertical ones outside the log.

    `depths` came from the column `along`, and `vertical` from the column `key` if its datum is known.
    """
    written = shots.depths[key]
    both = np.flatnonzero(inside & np.isfinite(written))
    both = both[np.argsort(depths[both])]
    offsets = (depths - written)[both]
    few = 3 if len(both) > 5 else 1
    first, last = float(np.median(offsets[:few])), float(np.median(offsets[-few:]))
    titles = f"{shots.titles[along]} and {shots.titles[key]}"
    if abs(last - first) > SAME_LEVEL_M + _STRETCH * np.ptp(depths[both]):
        raise InputError(
            f"by {titles} the well descends {np.ptp(depths[both]) + first - last:.0f} m between the levels in the log, "
            f"where the log descends {np.ptp(depths[both]):.0f} m. Give the well its `survey`, or check the units."
        )
    origin = first if vertical is None else _offset(vertical, written)
    if abs(first - origin) > SAME_LEVEL_M:
        fault = f"{titles} put the same levels {abs(first - origin):.1f} m apart"
        if key != TVD:
            raise InputError(
                f"{fault}, so a datum is wrong. Correct `elevation_m` in the well sheet, give the well its `survey`, "
                "or name the right column in `checkshots_columns`."
            )
        notes.append(Note("checkshots", f"{fault}; the second was taken to count from another datum", warning=True))
        origin = first
    # Above the log, what little the two disagree by is spread down from the datum.
    shift = np.interp(
        written, [min(0, written[both[0]] - 1), written[both[0]], written[both[-1]] + 1], [origin, first, last]
    )
    return np.where(inside | np.isnan(written), depths, written + shift)
