"""The frames of a DLIS file, which dlisio parses."""

import codecs
import logging
import re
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
from slantwise.formats.row_limit import too_many_rows
from slantwise.formats.text import as_utf8
from slantwise.physics.medium import Array
from slantwise.units import find_unit, mark_factor

_ABSENT = "-999.25"  # the format has no null of its own, and this is what writers use
# dlisio fails on a name that is not UTF-8. Such bytes pass through it as private letters, to be decoded afterwards.
_AS_PRIVATE = "".join(chr(byte if byte < 128 else 0xF700 + byte) for byte in range(256))
_FROM_PRIVATE = codecs.charmap_build(_AS_PRIVATE)
_NO_DEPTH_INDEX = ("ANGULAR-DRIFT", "RADIAL-DRIFT")
_MOST_SAMPLES_A_ROW = 64  # more are a waveform or an image
_ALIKE = 0.05


class Frame(NamedTuple):
    """A parsed frame. `remarks` say how single columns were read, and `doubts` are notes on the whole frame."""

    title: str
    items: list[Item]
    parameters: list[Item]
    curves: list[Item]
    columns: list[Array]
    index_type: str
    remarks: dict[int, str]
    doubts: list[Note]

    def as_set(self, notes: list[Note]) -> LogSet:
        return LogSet(self.title, self.items, self.curves.copy, partial(DlisFrame, self, notes))


class DlisFrame(LogFile):
    """A frame's channels, with one number for each depth. Waveforms and images are left out."""

    row_word = "row"

    def __init__(self, frame: Frame, notes: list[Note]) -> None:
        self.notes, self.items, self.curves, self._columns = notes, frame.items, frame.curves, frame.columns
        self.parameters, self._remarks = frame.parameters, frame.remarks
        self.first_is_index = frame.index_type not in _NO_DEPTH_INDEX
        notes += frame.doubts
        if len(self.lines) > limits.SAMPLES:
            raise too_many_rows()

    @property
    def lines(self) -> Array:
        return np.arange(1, len(self._columns[0]) + 1)

    def numbers(self, column: int) -> Array:
        with np.errstate(invalid="ignore"):
            numbers = self._columns[column].astype(float)
        return np.where(np.isfinite(numbers), numbers, np.nan)

    def note_text(self, column: int) -> None:
        if column in self._remarks:
            self.notes.append(Note("file", self._remarks[column]))


def is_dlis(raw: bytes) -> bool:
    """Tell a DLIS file by its storage label, which may follow a tape mark."""
    return b"V1.00RECORD" in raw[:200]


def read_frames(raw: bytes) -> list[Frame]:
    """Read every frame that has two curves and two rows."""
    from dlisio import dlis

    with tempfile.NamedTemporaryFile(suffix=".dlis") as copy:  # dlisio reads only from a path
        copy.write(raw)
        copy.flush()
        try:
            frames = run_apart(partial(_parse, dlis, copy.name), len(raw))
        except CrashError as error:
            raise InputError(f"this DLIS file is damaged or cut off ({error}). Copy or export it again.") from None
    if not frames:
        raise InputError("this DLIS file has no frame with two curves and two rows. Export it again.")
    return frames


def _parse(dlis: Any, path: str) -> list[Frame]:
    from dlisio.common import set_encodings

    codecs.register(_private_codec)
    set_encodings(["private_letters"])
    # dlisio reports each harmless departure from the standard, and raises for the others.
    logging.disable()
    warnings.simplefilter("ignore")
    frames = []
    with dlis.load(path) as logical_files:
        for number, logical in enumerate(logical_files, 1):
            parameters = [_parameter(parameter) for parameter in logical.parameters]
            for frame in logical.frames:
                title = f"frame {_text(frame.name)}"
                if len(logical_files) > 1:
                    title += f" of logical file {number}"
                curves, columns, remarks, doubts = _channels(frame)
                if len(columns) > 1 and len(columns[0]) > 1:
                    items = _well_items(logical, parameters) + _extent(frame, columns[0])
                    index_type = re.sub(r"[\s_]+", "-", _text(frame.index_type).upper())
                    if index_type == "VERTICAL-DEPTH":
                        curves[0] = _vertical_index(curves[0], doubts)
                    frames.append(Frame(title, items, parameters, curves, columns, index_type, remarks, doubts))
    return frames


def _private_codec(name: str) -> codecs.CodecInfo | None:
    if name != "private_letters":
        return None
    return codecs.CodecInfo(
        lambda input, errors="strict": codecs.charmap_encode(input, errors, _FROM_PRIVATE),
        lambda input, errors="strict": codecs.charmap_decode(input, errors, _AS_PRIVATE),
    )


def _vertical_index(index: Item, doubts: list[Note]) -> Item:
    """Describe the index as a vertical depth, which is how the choice of curves knows one."""
    if re.search(r"(?i)\bmd\b|measured", f"{index.mnemonic} {index.description}"):
        message = f"{index.mnemonic} is called a measured depth, but its frame's INDEX-TYPE is VERTICAL-DEPTH"
        message += ", so it was taken as vertical. Check the file"
        doubts.append(Note("depth", message, "depth", warning=True, code="index_taken_as_vertical"))
    return index._replace(description=f"True vertical depth. {index.description}".strip())


def _channels(frame: Any) -> tuple[list[Item], list[Array], dict[int, str], list[Note]]:
    """Return the curves, their columns, the remarks on those that were averaged, and notes on those left out."""
    rows = frame.curves(strict=False)
    curves, columns, several, remarks, left_out = [], [], [], {}, []
    for channel, field in zip(frame.channels, rows.dtype.names[1:], strict=True):  # the first is the row's number
        curve, values = _item(channel.name, channel.units, "", channel.long_name), rows[field]
        if len(rows) and values.dtype.kind in "fiu":
            if values.size == len(rows):
                curves.append(curve)
                columns.append(values.flatten())
            elif getattr(find_unit(curve.unit), "kind", "") in ("slowness", "speed", "density"):
                several.append((curve, values.reshape(len(rows), -1)))
    for curve, values in several:  # last, so that a plain channel of the same name is preferred
        count = f"{curve.mnemonic} has {values.shape[1]} values in each row"
        if (mean := _row_means(curve, values)) is None:
            left_out.append(Note("file", f"{count}, which are not samples of one curve, so it was left out"))
            continue
        remarks[len(curves)] = f"{count}, which were averaged"
        curves.append(curve)
        columns.append(mean)
    return curves, columns, remarks, left_out


def _row_means(curve: Item, values: Array) -> Array | None:
    """Average each row's samples, keeping their traveltime. None if the columns differ, as P and S would.

    The format does not say where within a row each sample lies, and the mean is right wherever they do.
    """
    if values.shape[1] > _MOST_SAMPLES_A_ROW:
        return None
    values = values.astype(float)
    values[~((values > 0) & (values < 1e29)) | np.isin(values, (999.25, 9999.0, 99999.0))] = np.nan
    typical = np.nanmedian(values / np.nanmean(values, axis=1, keepdims=True), axis=0)
    if not np.nanmax(abs(typical - 1)) <= _ALIKE:
        return None
    power = -1 if getattr(find_unit(curve.unit), "kind", "") == "speed" else 1
    return np.nan_to_num(np.nanmean(values**power, axis=1) ** power, nan=float(_ABSENT))


def _well_items(logical: Any, parameters: list[Item]) -> list[Item]:
    stated = {item.mnemonic: item.value for item in parameters}
    origin = next(iter(logical.origins), None)
    name = _text(origin and origin.well_name) or stated.get("WN", "")
    uwi = _text(origin and origin.well_id) or stated.get("UWI") or stated.get("APIN", "")
    return [_item("NULL", "", _ABSENT), _item("WELL", "", name), _item("UWI", "", uwi)]


def _extent(frame: Any, index: Array) -> list[Item]:
    """Give the frame's declared ends as STRT and STOP, which show a file that has lost whole records."""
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
    return Item(_text(name).upper(), mark_factor(_text(unit)), _text(value), _text(description), 0, junk=False)


def _text(value: object) -> str:
    """Return a value as text, in the code page that it most likely had."""
    if isinstance(value, str) and not value.isascii() and set(value) <= set(_AS_PRIVATE):
        value = codecs.charmap_encode(value, "strict", _FROM_PRIVATE)[0]
    if isinstance(value, bytes):
        value = as_utf8(value)[0].decode(errors="replace")
    return "" if value is None else (f"{value:.8g}" if isinstance(value, float) else str(value)).strip()[:500]
