"""Read a user's wavelet: a table of times and amplitudes, or a file of Petrel, Hampson-Russell or OpendTect."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slantwise.config.synthetics import Synthetic
from slantwise.errors import InputError, SetupError
from slantwise.formats.side_files.meaning.times import SECONDS
from slantwise.formats.side_files.wavelet_formats import read_program_wavelet
from slantwise.formats.tabular.headings import depth_kind, has, is_time, length_in, time_unit_in
from slantwise.formats.tabular.side_table import Column, Table, read_table
from slantwise.formats.tabular.spacing import is_value
from slantwise.formats.tabular.workbook import is_workbook
from slantwise.formats.text import read_text
from slantwise.physics.medium import Array
from slantwise.physics.reflectivity.wavelets import Wavelet, power_spectrum, sampled

_LEAST_SAMPLES, _MOST_SAMPLES, _MOST_BYTES = 5, 5000, 1_000_000
_LONGEST_S = 4.0  # so times that span more than this are in ms
_MOST_ALIASED = 0.002  # of the wavelet's energy
_FORM = "Give two columns, headed `time (ms)` and `amplitude`."
_STATED_INTERVAL = re.compile(r"(?i)\b(?:sampl\w*[ _-]*(?:interval|rate)|dt)\W*(\d+\.?\d*) *ms")
_STATED_DEPTH = re.compile(r"(?i)\bdepth[ _-]*(domain|wavelet)|\bin (depth|met(re|er)s|feet)\b")


class TooLargeError(InputError):
    """The file has too many samples. That costs only the synthetics that use it."""


class WaveletFile(NamedTuple):
    """The samples of a wavelet, with the name and the hash of their file.

    `doubt` is a warning about it. `fault` says why it cannot be used, and it then has no samples.
    """

    name: str
    sha256: str
    start_s: float
    interval_s: float
    amplitudes: list[float]
    doubt: str = ""
    fault: str = ""

    def wavelet(self) -> Wavelet:
        return sampled(self.start_s, self.interval_s, np.array(self.amplitudes))


def read_wavelets(synthetics: dict[str, Synthetic]) -> dict[str, WaveletFile]:
    """Read the wavelet of each synthetic that names a file. A mistake raises `SetupError`, as it concerns all wells."""
    wavelets = {}
    for name, synthetic in synthetics.items():
        if synthetic.wavelet and not synthetic.wavelet_from_seismic:
            path = Path(synthetic.wavelet)
            place = f"{path}, the wavelet of the synthetic '{name}'"
            try:
                wavelets[name] = read_wavelet(path)
                refuse_aliasing(wavelets[name], synthetic.interval_s)
            except OSError as error:
                raise SetupError(f"{place}: cannot read it: {error.strerror}. Check `wavelet`.") from None
            except TooLargeError as error:
                wavelets[name] = WaveletFile(path.name, "", 0, 0, [], fault=f"{place}: {error}")
            except InputError as error:
                raise SetupError(f"{place}: {error}") from None
    return wavelets


def read_wavelet(path: Path) -> WaveletFile:
    """Read a wavelet in any of the formats. One that is far too large is refused before it is parsed."""
    _check_size(path.stat().st_size > _MOST_BYTES)
    text = None if is_workbook(path) else read_text(path, _MOST_BYTES)
    lines = [line for line in text.content.decode().splitlines() if line.strip()] if text else []
    _check_size(len(lines) > 2 * _MOST_SAMPLES)
    found = read_program_wavelet(lines)
    file = WaveletFile(path.name, text.sha256, *found) if text and found else _read_table(path, lines)
    _check_count(len(file.amplitudes))
    if not np.isfinite(file.amplitudes).all() or not np.ptp(file.amplitudes):
        raise InputError(f"its amplitudes are all the same, or not finite. {_FORM}")
    end_s = file.start_s + file.interval_s * (len(file.amplitudes) - 1)
    if (farthest := max(abs(file.start_s), abs(end_s))) > _LONGEST_S + 1e-9:
        raise InputError(f"its times reach {farthest:g} s, over the limit of {_LONGEST_S:g}. Check their unit.")
    return file


def _check_size(too_large: bool) -> None:
    if too_large:
        raise TooLargeError(f"it is too large for a wavelet. Give at most {_MOST_SAMPLES:,} samples.")


def _check_count(samples: int) -> None:
    _check_size(samples > _MOST_SAMPLES)
    if samples < _LEAST_SAMPLES:
        raise InputError(f"it has {samples} samples. Give from {_LEAST_SAMPLES} to {_MOST_SAMPLES:,}.")


def _read_table(path: Path, lines: list[str]) -> WaveletFile:
    """Read evenly spaced times and their amplitudes. Times with no unit are in ms if they span more than 4."""
    try:
        table = read_table(path, [], [], "wavelet")
    except InputError as error:
        raise InputError(f"{error} {_FORM}") from None
    time, amplitude = _columns(table)
    times, amplitudes = table.numbers(time), table.numbers(amplitude)
    blank = np.flatnonzero(np.isnan(times) != np.isnan(amplitudes))
    if halves := _half_rows_above(table) + [table.rows[row].line for row in blank]:
        raise InputError(f"line {halves[0]} lacks its time or its amplitude. Fill it in.")
    rows = np.argsort(times, kind="stable")[: np.isfinite(times).sum()]
    times, amplitudes = times[rows], amplitudes[rows]
    _check_count(len(rows))
    step, span = float(np.median(np.diff(times))), times[-1] - times[0]
    if (uneven := abs(np.diff(times) - step) >= 0.1 * step).any():
        line = table.rows[rows[uneven.argmax() + 1]].line
        raise InputError(f"line {line}: the times are not evenly spaced. Give one row for each sample.")
    unit = table.time_unit(time)
    doubt = _doubt_about_times(times, bool(unit) or is_time(time.label), "\n".join(lines))
    scale = SECONDS[unit or ("ms" if span > _LONGEST_S else "s")]
    start, interval = (round(float(scale * value), 12) for value in (times[0], span / (len(times) - 1)))
    return WaveletFile(path.name, table.sha256, start, interval, amplitudes.tolist(), doubt)


def _doubt_about_times(times: Array, headed_as_time: bool, text: str) -> str:
    """Refuse times that are sample numbers, and return a warning if they may be those, or depths."""
    if (np.diff(times) == 1).all():
        stated = _STATED_INTERVAL.search(text)
        if (stated and float(stated[1]) != 1) or (times[0] == 1 and not stated and not headed_as_time):
            raise InputError(f"its times run {times[0]:g}, {times[1]:g}, {times[2]:g}, like sample numbers. {_FORM}")
        if not stated and not headed_as_time:
            return f"The wavelet's times were read as ms, but they may be sample numbers. {_FORM}"
    if not headed_as_time and (found := _STATED_DEPTH.search(text)):
        return f"The wavelet's first column was read as time, but its file says '{found[0]}'. {_FORM}"
    return ""


def _half_rows_above(table: Table) -> list[int]:
    """Find a row of only one number just above the table, which was taken for a title. A count of rows may be one."""
    above = (remark for remark in table.remarks if remark.line == table.rows[0].line - 1)
    cells = {
        remark.line: [cell for cell in remark.text.replace(":", " ").split() if not table.is_absent(cell)]
        for remark in above
    }
    return [
        line for line, own in cells.items() if len(own) == 1 and is_value(own[0]) and own[0] != str(len(table.rows))
    ]


def _columns(table: Table) -> tuple[Column, Column]:
    """Find the columns of times and of amplitudes. Without headings, the times are those that only rise or fall."""
    numeric = [column for column in table.columns if table.is_numeric(column)]
    ordered = [column for column in numeric if _runs_one_way(table.numbers(column))]
    times = [column for column in numeric if is_time(column.label) or column.key == "t"] or ordered
    if len(times) == 1 and _is_not_time(times[0].label):
        raise InputError(f"its column '{times[0].label}' is not a time. {_FORM}")
    others = [column for column in numeric if column not in times and column not in ordered]
    amplitudes = [column for column in others if has(column.label, r"amp\w*")] or others
    for found, what in ((times, "times"), (amplitudes, "amplitudes")):
        if len(found) != 1:
            raise InputError(f"it has {len(found) or 'no'} columns that could be {what}. {_FORM}")
    return times[0], amplitudes[0]


def _is_not_time(label: str) -> bool:
    """Tell whether a heading names sample numbers, frequencies or lengths."""
    other = has(label, r"samples?|index|number|freq\w*|hz") or depth_kind(label) or length_in(label)
    return bool(other) and not is_time(label) and not time_unit_in(label)


def _runs_one_way(values: Array) -> bool:
    steps = np.diff(values[np.isfinite(values)])
    return bool((steps > 0).all() or (steps < 0).all())


def refuse_aliasing(wavelet: WaveletFile, interval: float) -> None:
    """Raise `InputError` if samples this far apart (s) cannot hold the wavelet."""
    frequencies, power = power_spectrum(wavelet.interval_s, np.array(wavelet.amplitudes))
    highest = frequencies[np.cumsum(power[::-1])[::-1] > _MOST_ALIASED * power.sum()][-1]
    if 2 * highest * interval > 1 + 1e-9:
        raise InputError(
            f"it reaches {highest:.0f} Hz, which samples {1000 * interval:g} ms apart would alias. "
            f"Set `interval_ms` to {500 / highest:.2g} or less, or check the unit of its times."
        )
