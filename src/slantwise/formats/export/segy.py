"""Write an angle gather as the bytes of a SEG-Y file of revision 1."""

import math
import tempfile
import textwrap
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slantwise.formats.export.las_writer import ascii_line
from slantwise.physics.medium import Array

MOST_SAMPLES = 32767  # that revision 1 can count
_IEEE_FLOATS, _CDP_ENSEMBLE, _PRESSURE_IS_POSITIVE, _METRES = 5, 2, 2, 1
_ANGLE_UNITS = ("degrees", "tenths of a degree", "hundredths of a degree", "thousandths of a degree")
_FREE_LINES, _LINE_WIDTH = 38, 76


class Position(NamedTuple):
    """The wellhead's map coordinates, which are NaN if unknown, and its line numbers."""

    x: float = math.nan
    y: float = math.nan
    inline: float | None = None
    crossline: float | None = None


def segy_bytes(
    traces: Array, angles: list[float], interval: float, datum_m: float, remarks: list[str], position: Position
) -> bytes:
    """Encode traces that start at time zero, one for each of the `angles` (degrees), with `interval` in s.

    `datum_m` is the height of time zero above sea level, or NaN. `remarks` go into the text header.
    """
    import segyio
    from segyio import BinField, TraceField

    count, microseconds = traces.shape[1], round(1e6 * interval)
    spec = segyio.spec()
    spec.format, spec.tracecount, spec.samples = _IEEE_FLOATS, len(traces), 1000 * interval * np.arange(count)
    unit, offsets = _offsets(angles)
    shared = {TraceField.CDP: 1} | _position_fields(position)
    shared |= {TraceField.TRACE_SAMPLE_COUNT: count, TraceField.TRACE_SAMPLE_INTERVAL: microseconds}
    if not math.isnan(datum_m):
        datums = (TraceField.ReceiverDatumElevation, TraceField.SourceDatumElevation)
        shared |= dict.fromkeys(datums, round(100 * datum_m)) | {TraceField.ElevationScalar: -100}
    numbers = (TraceField.TRACE_SEQUENCE_LINE, TraceField.TRACE_SEQUENCE_FILE, TraceField.CDP_TRACE)
    with tempfile.TemporaryDirectory() as folder:  # segyio writes only to a named file
        path = Path(folder) / "gather.sgy"
        with segyio.create(str(path), spec) as file:
            file.text[0] = _text_header([*remarks, *_layout(angles, unit, interval, count, position)])
            file.bin.update(
                {
                    **dict.fromkeys((BinField.Interval, BinField.IntervalOriginal), microseconds),
                    **dict.fromkeys((BinField.Traces, BinField.EnsembleFold), len(traces)),
                    **dict.fromkeys((BinField.SEGYRevision, BinField.TraceFlag), 1),
                    BinField.AuxTraces: 0,
                    BinField.SortingCode: _CDP_ENSEMBLE,
                    BinField.MeasurementSystem: _METRES,
                    BinField.ImpulseSignalPolarity: _PRESSURE_IS_POSITIVE,
                }
            )
            for row, (angle, trace) in enumerate(zip(angles, traces, strict=True)):
                own = {TraceField.offset: offsets[row], TraceField.UnassignedInt1: round(1000 * angle)}
                own[TraceField.TraceIdentificationCode] = 1 if trace.any() else 2  # seismic data, or dead
                file.header[row], file.trace[row] = shared | dict.fromkeys(numbers, row + 1) | own, trace.astype("f4")
        return path.read_bytes()


def _offsets(angles: list[float]) -> tuple[str, list[int]]:
    """Round the angles to the coarsest unit in which they all differ, so that no program takes two for one trace."""
    for power, unit in enumerate(_ANGLE_UNITS):
        if len(set(offsets := [round(angle * 10**power) for angle in angles])) == len(angles):
            return unit, offsets
    return "the trace's number", list(range(1, len(angles) + 1))


def _position_fields(position: Position) -> dict[int, int]:
    from segyio import TraceField

    lines = (TraceField.INLINE_3D, position.inline), (TraceField.CROSSLINE_3D, position.crossline)
    fields = {field: 1 if number is None else round(number) for field, number in lines}
    largest = max(abs(position.x), abs(position.y))
    if scale := next((scale for scale in (100, 10, 1) if scale * largest < 2**31 - 1), None):
        fields |= {TraceField.SourceGroupScalar: -scale, TraceField.CoordinateUnits: 1}
        fields |= dict.fromkeys((TraceField.CDP_X, TraceField.SourceX, TraceField.GroupX), round(scale * position.x))
        fields |= dict.fromkeys((TraceField.CDP_Y, TraceField.SourceY, TraceField.GroupY), round(scale * position.y))
    return fields


def _layout(angles: list[float], unit: str, interval: float, count: int, position: Position) -> list[str]:
    where = f"Wellhead, in the user's coordinates: X {position.x:.2f}, Y {position.y:.2f}, in bytes 181-188"
    return [
        "The well's position is unknown" if math.isnan(position.x) else where,
        f"Two-way time from 0 ms: {count} samples, sample interval {1000 * interval:g} ms",
        "Polarity: an increase of impedance is a peak, a positive number (SEG normal)",
        f"Angle of incidence: {unit} in bytes 37-40 (offset), thousandths in 233-236",
        f"Angles: {' '.join(f'{angle:g}' for angle in angles)}",
    ]


def _text_header(remarks: list[str]) -> bytes:
    lines = [line for remark in remarks for line in textwrap.wrap(ascii_line(remark), _LINE_WIDTH, max_lines=7)]
    lines = [*(lines + [""] * _FREE_LINES)[:_FREE_LINES], "SEG Y REV1", "END TEXTUAL HEADER"]
    return "".join(f"C{number:2d} {line:{_LINE_WIDTH}}" for number, line in enumerate(lines, 1)).encode("ascii")
