"""The frames of a DLIS file, which dlisio parses."""

import logging
import tempfile
import warnings
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from slantwise import limits
from slantwise.errors import InputError
from slantwise.formats.las.header import Item
from slantwise.formats.logfile import LogFile, LogSet
from slantwise.formats.logfiles.isolation import CrashError, run_apart
from slantwise.formats.notes import Note
from slantwise.formats.text import as_utf8
from slantwise.physics.medium import Array

_ABSENT = "-999.25"  # the format has no null of its own, and this is what writers use


class _Frame(NamedTuple):
    title: str
    items: list[Item]
    parameters: list[Item]
    curves: list[Item]
    columns: list[Array]


class DlisFrame(LogFile):
    """A frame's channels that have one number a depth. Waveforms and images are left out."""

    row_word = "row"

    def __init__(self, frame: _Frame, notes: list[Note]) -> None:
        self.notes, self.items, self.curves, self._columns = notes, frame.items, frame.curves, frame.columns
        self.parameters = frame.parameters
        if len(self.lines) > limits.SAMPLES:
            raise InputError(f"{len(self.lines):,} rows is over the limit of {limits.SAMPLES:,}. Export a coarser log.")

    @property
    def lines(self) -> Array:
        return np.arange(1, len(self._columns[0]) + 1)

    def numbers(self, column: int) -> Array:
        with np.errstate(invalid="ignore"):
            numbers = self._columns[column].astype(float)
        return np.where(np.isfinite(numbers), numbers, np.nan)


def is_dlis(raw: bytes) -> bool:
    """By its storage label, which may follow a tape mark."""
    return b"V1.00RECORD" in raw[:200]


def dlis_sets(raw: bytes, notes: list[Note]) -> list[LogSet]:
    from dlisio import dlis

    with tempfile.NamedTemporaryFile(suffix=".dlis") as copy:  # dlisio reads only from a path
        copy.write(raw)
        copy.flush()
        try:
            frames = run_apart(partial(_read_frames, dlis, copy.name), len(raw))
        except CrashError as error:
            raise InputError(f"this DLIS file is damaged or cut off ({error}). Copy or export it again.") from None
    if not frames:
        raise InputError("this DLIS file has no frame with two curves and two rows. Export it again.")
    return [LogSet(frame.title, frame.items, frame.curves.copy, partial(DlisFrame, frame, notes)) for frame in frames]


def _read_frames(dlis: Any, path: str) -> list[_Frame]:
    # dlisio reports each harmless departure from the standard, and raises for the others.
    logging.disable()
    warnings.simplefilter("ignore")
    frames = []
    with dlis.load(path) as logical_files:
        for number, logical in enumerate(logical_files, 1):
            parameters = [_parameter(parameter) for parameter in logical.parameters]
            for frame in logical.frames:
                title = f"frame {_text(frame.name)}" + f" of logical file {number}" * (len(logical_files) > 1)
                curves, columns = _channels(frame)
                if len(columns) > 1 and len(columns[0]) > 1:
                    items = _well_items(logical, parameters) + _extent(frame, columns[0])
                    frames.append(_Frame(title, items, parameters, curves, columns))
    return frames


def _channels(frame: Any) -> tuple[list[Item], list[Array]]:
    rows = frame.curves(strict=False)
    curves, columns = [], []
    for channel, field in zip(frame.channels, rows.dtype.names[1:], strict=True):  # the first is the row's number
        if rows[field].size == len(rows) and rows[field].dtype.kind in "fiu":
            curves.append(_item(channel.name, channel.units, "", channel.long_name))
            columns.append(rows[field].flatten())
    return curves, columns


def _well_items(logical: Any, parameters: list[Item]) -> list[Item]:
    stated = {item.mnemonic: item.value for item in parameters}
    origin = next(iter(logical.origins), None)
    name = _text(origin and origin.well_name) or stated.get("WN", "")
    uwi = _text(origin and origin.well_id) or stated.get("UWI") or stated.get("APIN", "")
    return [_item("NULL", "", _ABSENT), _item("WELL", "", name), _item("UWI", "", uwi)]


def _extent(frame: Any, index: Array) -> list[Item]:
    """STRT and STOP, by which a file that lost whole records is found out."""
    ends = [frame.index_min, frame.index_max]
    if not all(isinstance(end, int | float) for end in ends):
        return []
    first, last = ends[::-1] if index[0] > index[-1] else ends
    in_same_unit = abs(first - index[0]) <= 0.01 * abs(last - first)
    return [_item("STRT", "", first), _item("STOP", "", last)] if in_same_unit else []


def _parameter(parameter: Any) -> Item:
    try:
        values, unit = np.ravel(parameter.values).tolist(), parameter.attic["VALUES"].units
    except (KeyError, ValueError):  # no value, or values that do not fill their declared shape
        values, unit = [], ""
    return _item(parameter.name, unit, " ".join(map(_text, values[:20])), parameter.long_name)


def _item(name: object, unit: object, value: object, description: object = "") -> Item:
    description = getattr(description, "quantity", description)  # a long name may be an object of its own
    return Item(_text(name).upper(), _text(unit), _text(value), _text(description), 0, junk=False)


def _text(value: object) -> str:
    """dlisio gives bytes for text that is not UTF-8."""
    if isinstance(value, bytes):
        value = as_utf8(value)[0].decode(errors="replace")
    return "" if value is None else (f"{value:.8g}" if isinstance(value, float) else str(value)).strip()[:500]
