"""Read a user's wavelet: a table of times and amplitudes."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from slantwise.config.synthetics import Synthetic
from slantwise.errors import InputError, SetupError
from slantwise.formats.tabular.headings import has, is_time
from slantwise.formats.tabular.side_table import Column, Table, read_table
from slantwise.formats.tabular.spacing import is_value
from slantwise.physics.medium import Array
from slantwise.physics.reflectivity.wavelets import power_spectrum

_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6}
_LEAST_SAMPLES, _MOST_SAMPLES = 5, 5000
_LONGEST_S = 4.0  # so times that span more than this are in ms
_MOST_ALIASED = 0.002  # of the wavelet's energy
_FORM = "Give two columns, headed `time (ms)` and `amplitude`."


class WaveletFile(NamedTuple):
    """The samples of a wavelet, with the name and the hash of their file."""

    name: str
    sha256: str
    start_s: float
    interval_s: float
    amplitudes: list[float]


def read_wavelets(synthetics: dict[str, Synthetic]) -> dict[str, WaveletFile]:
    """Read the wavelet of each synthetic that names a file. A fault raises `SetupError`, as it concerns all wells."""
    wavelets = {}
    for name, synthetic in synthetics.items():
        if synthetic.wavelet:
            place = f"{synthetic.wavelet}, the wavelet of the synthetic '{name}'"
            try:
                wavelets[name] = read_wavelet(Path(synthetic.wavelet))
                _refuse_aliasing(wavelets[name], synthetic.interval_s)
            except OSError as error:
                raise SetupError(f"{place}: cannot read it: {error.strerror}. Check `wavelet`.") from None
            except InputError as error:
                raise SetupError(f"{place}: {error}") from None
    return wavelets


def read_wavelet(path: Path) -> WaveletFile:
    """Read evenly spaced times and their amplitudes. Times with no unit are in ms if they span more than 4."""
    try:
        table = read_table(path, [], [], "wavelet")
    except InputError as error:
        raise InputError(f"{error} {_FORM}") from None
    time, amplitude = _columns(table)
    times, amplitudes = table.numbers(time), table.numbers(amplitude)
    blank = np.flatnonzero(np.isnan(times) != np.isnan(amplitudes))
    if lines := _half_rows_above(table) + [table.rows[row].line for row in blank]:
        raise InputError(f"line {lines[0]} lacks its time or its amplitude. Fill it in.")
    rows = np.argsort(times, kind="stable")[: np.isfinite(times).sum()]
    times, amplitudes = times[rows], amplitudes[rows]
    if not _LEAST_SAMPLES <= len(rows) <= _MOST_SAMPLES:
        raise InputError(f"it has {len(rows):,} samples. Give from {_LEAST_SAMPLES} to {_MOST_SAMPLES:,}.")
    step, span = float(np.median(np.diff(times))), times[-1] - times[0]
    if (uneven := abs(np.diff(times) - step) >= 0.1 * step).any():
        line = table.rows[rows[uneven.argmax() + 1]].line
        raise InputError(f"line {line}: the times are not evenly spaced. Give one row for each sample.")
    if not np.isfinite(amplitudes).all() or not np.ptp(amplitudes):
        raise InputError(f"its amplitudes are all the same, or not finite. {_FORM}")
    scale = _SECONDS[table.time_unit(time) or ("ms" if span > _LONGEST_S else "s")]
    if scale * abs(times).max() > _LONGEST_S:
        raise InputError(
            f"its times reach {scale * abs(times).max():g} s, over the limit of {_LONGEST_S:g}. Check their unit."
        )
    start, interval = (round(float(scale * value), 12) for value in (times[0], span / (len(times) - 1)))
    return WaveletFile(path.name, table.sha256, start, interval, amplitudes.tolist())


def _half_rows_above(table: Table) -> list[int]:
    """Find a lone number just above the first whole row, which was taken for a title. A count of the rows is one."""
    above = (remark for remark in table.remarks if remark.line == table.rows[0].line - 1)
    cells = {
        remark.line: [cell for cell in remark.text.replace(":", " ").split() if not table.is_absent(cell)]
        for remark in above
    }
    return [
        line for line, own in cells.items() if len(own) == 1 and is_value(own[0]) and own[0] != str(len(table.rows))
    ]


def _columns(table: Table) -> tuple[Column, Column]:
    """Find the times and the amplitudes: by their headings, or else as the column that runs one way and the other."""
    numeric = [column for column in table.columns if table.is_numeric(column)]
    ordered = [column for column in numeric if _runs_one_way(table.numbers(column))]
    times = [column for column in numeric if is_time(column.label) or column.key == "t"] or ordered
    if len(times) == 1 and has(times[0].label, r"samples?|index|freq\w*|hz") and not is_time(times[0].label):
        raise InputError(f"its column '{times[0].label}' is not a time. {_FORM}")
    others = [column for column in numeric if column not in times and column not in ordered]
    amplitudes = [column for column in others if has(column.label, r"amp\w*")] or others
    for found, what in ((times, "times"), (amplitudes, "amplitudes")):
        if len(found) != 1:
            raise InputError(f"it has {len(found) or 'no'} column{'s' * bool(found)} that could be {what}. {_FORM}")
    return times[0], amplitudes[0]


def _runs_one_way(values: Array) -> bool:
    steps = np.diff(values[np.isfinite(values)])
    return bool((steps > 0).all() or (steps < 0).all())


def _refuse_aliasing(wavelet: WaveletFile, interval: float) -> None:
    frequencies, power = power_spectrum(wavelet.interval_s, np.array(wavelet.amplitudes))
    highest = frequencies[np.cumsum(power[::-1])[::-1] > _MOST_ALIASED * power.sum()][-1]
    if 2 * highest * interval > 1 + 1e-9:
        raise InputError(
            f"it reaches {highest:.0f} Hz, which samples {1000 * interval:g} ms apart would alias. "
            f"Set `interval_ms` to {500 / highest:.2g} or less, or check the unit of its times."
        )
