"""Works out the horizontal distance from each source to its receiver, which need not lie under the wellhead."""

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.notes import Note
from slantwise.formats.side_files.meaning.declared import Declared
from slantwise.formats.side_files.meaning.source_positions import LONGEST_OFFSET_M, SAME_OFFSET_M, Positions
from slantwise.logs.trajectory.well_path import WellPath
from slantwise.physics.medium import Array


def offsets_to_receivers(
    positions: Positions,
    well_path: WellPath,
    depths: Array,
    lines: Array,
    negligible_m: Array | float,
    declared: Declared,
    notes: list[Note],
) -> Array:
    """Return the offset (m) of receivers at these vertical depths, from the file's `lines`.

    A receiver that is no further than `negligible_m` from the wellhead needs no direction to its source.
    """
    kind, (distance, source, receiver) = declared.kind, positions[:3]
    md = well_path.to_md(depths)
    departure = well_path.departure(md)
    aside = departure > negligible_m
    if source is None:
        offset = abs(positions.place[0])
        if aside.any():
            _doubt_direction(positions, depths, departure, lines[aside.argmax()], declared, notes)
    elif receiver is not None:
        offset = np.linalg.norm(source - receiver, axis=0)
    elif well_path.plan is None or _follow_receivers(positions, depths, departure):
        offset = np.linalg.norm(source, axis=0)
        if well_path.plan is None and aside.any() and distance is None:
            fault = (
                f"line {lines[aside.argmax()]}: the source is placed from the wellhead, and the receiver may be "
                f"{departure[aside.argmax()]:.0f} m from there. Give the well a `survey` with azimuths in the well "
                "sheet, or give the receivers' x and y"
            )
            _cannot_correct(fault, kind, notes)
        offset = offset if distance is None or not aside.any() else abs(distance)
    else:
        east_north = np.vstack([source, 0 * source])[:2]
        offset = np.linalg.norm(east_north - well_path.east_north(md), axis=0)
        message = f"offsets were taken to the receivers, up to {departure.max():.0f} m from the wellhead"
        doubts = []
        if len(source) == 1:
            doubts.append("the sources' x was taken to count eastward")
        if well_path.starts_off_vertical:
            doubts.append("the survey starts where the well has already left the vertical")
        notes.append(Note(kind, "; ".join([message, *doubts]), warning=bool(doubts and aside.any())))
    if offset.max() > LONGEST_OFFSET_M:
        raise InputError(
            f"line {lines[offset.argmax()]}: the offset comes to {offset.max():,.0f} m. Give an "
            "offset column, or the receivers' x and y in the same coordinates as the sources'."
        )
    if source is not None and distance is not None:
        _check_agreement(abs(distance), [offset, np.linalg.norm(source, axis=0)], lines, kind)
    return offset


def _cannot_correct(fault: str, kind: str, notes: list[Note]) -> None:
    """Warn that picks keep their offsets from the wellhead. Checkshots cannot be made vertical without better ones."""
    if kind == "checkshots":
        raise InputError(f"{fault}.")
    notes.append(Note(kind, f"the picks' offsets were taken as those to the receivers: {fault}", warning=True))


def _follow_receivers(positions: Positions, depths: Array, departure: Array) -> bool:
    """Tell whether the east and north offsets already count from the receivers. They then differ at each one."""
    places = positions.place.round(1)
    in_a_slant = len(np.unique(depths)) > 1 and np.ptp(departure) > SAME_OFFSET_M
    is_shared = np.unique(places, axis=1).shape[1] < np.unique(np.vstack([places, depths]), axis=1).shape[1]
    return bool(positions.are_components and in_a_slant and not is_shared and len(depths) > len(np.unique(depths)))


def _doubt_direction(
    positions: Positions, depths: Array, departure: Array, line: int, declared: Declared, notes: list[Note]
) -> None:
    """Refuse, or warn of, offsets that have no direction and may count from the wellhead."""
    kind, offsets = declared.kind, positions.place[0].round(1)
    fault = f"the receivers lie up to {departure.max():.0f} m sideways from the wellhead"
    cure = f"give `{kind}_azimuth_deg`, the direction from the wellhead to the source, and a `survey` with azimuths"
    pairs = np.unique([offsets, depths], axis=1).shape[1]
    is_shared = 1.5 * len(np.unique(offsets)) <= pairs or len(np.unique(depths)) == 1
    if positions.from_wellhead or (kind == "checkshots" and is_shared):
        fault = f"line {line}: the offset counts from the wellhead, but {fault}. In the well sheet, {cure}"
        _cannot_correct(fault, kind, notes)
    elif is_shared and "offset" not in declared.columns:
        message = f"{fault}, yet each shot has one offset, which was taken as that to its receivers"
        notes.append(Note(kind, f"{message}: if it counts from the wellhead, {cure}", warning=True))


def _check_agreement(given: Array, worked_out: list[Array], lines: Array, kind: str) -> None:
    """Refuse an offset that the coordinates bear out neither to the receiver nor to the wellhead."""
    apart = [abs(given - offsets) > SAME_OFFSET_M + 0.005 * given for offsets in worked_out]
    if all(rows.any() for rows in apart):
        row = int(apart[0].argmax())
        raise InputError(
            f"line {lines[row]}: the offset is {given[row]:.0f} m, but coordinates give {worked_out[0][row]:.0f} m. "
            f"Name the right columns in the well sheet's `{kind}_columns`: `offset`, or `source_x` and `source_y`."
        )
