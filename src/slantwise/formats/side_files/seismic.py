"""Read the real seismic trace at a well from a SEG-Y file."""

import os
import re
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from slantwise.errors import InputError
from slantwise.physics.medium import Array

_TEXT_BYTES, _HEADER_BYTES = 3200, 3600
_DEPTH_TRACE = 25  # the trace identification code of SEG-Y revision 2
_SHORTEST_INTERVAL_US = 50  # a smaller number is a depth step in metres or feet
_SAMPLING = r"(sample[ _]*(interval|rate|step)|(first|last) sample|z[ _-]*(range|step|units?)|vertical (axis|units?))"
_IN_METRES = re.compile(rf"{_SAMPLING}[^a-z]{{1,24}}(m|ft|feet|met(re|er)s?)\b|domain\W+depth")
_HINTS_OF_DEPTH = re.compile(r"depth[ _-]*(domain|min|migrat|conver|section|volume|trace)|in depth|\b(psdm|tvd(ss)?)\b")
_SAYS_TIME = re.compile(
    r"(?<![a-z])(ms|msecs?|millisec\w*|twt|two.way|time[ _-]*(domain|min)|domain\W+time|(to|in) time)\b"
)


class SeismicTrace(NamedTuple):
    """Samples in two-way time, in s."""

    start: float
    interval: float
    samples: Array


def read_seismic(path: Path) -> SeismicTrace:
    """Read a file's one trace. Raise `InputError` if it has many, or is in depth."""
    if os.path.exists(path) and not path.is_file():  # noqa: PTH110 - Path.exists raises for a long name
        raise InputError("it is not a file. Correct `seismic`.")
    try:
        with path.open("rb") as file:
            header = file.read(_HEADER_BYTES)
    except OSError as error:
        cure = "Correct `seismic`; in a well sheet a path counts from the sheet's folder."
        raise InputError(f"cannot read it: {error.strerror}. {cure}") from None
    with _opened(path, header) as segy:
        if segy.tracecount != 1:
            raise InputError(f"it holds {segy.tracecount:,} traces. Export the one trace along the well by itself.")
        return _trace(segy, header[:_TEXT_BYTES])


def _opened(path: Path, header: bytes) -> Any:
    import segyio

    # The code of the samples' format is small, so it shows the order of the bytes.
    order = "little" if header[3224:3225] != b"\0" else "big"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # segyio would guess at a format that it does not know
            return segyio.open(str(path), ignore_geometry=True, endian=order)
    except (OSError, RuntimeError, ValueError, IndexError, UserWarning):
        raise InputError("it is not a SEG-Y file with a whole trace. Export the trace again as SEG-Y.") from None


def _trace(segy: Any, text: bytes) -> SeismicTrace:
    import segyio

    header, words = segy.header[0], _words(text)
    stated = {header[segyio.su.dt] % 65536, segy.bin[segyio.su.hdt] % 65536} - {0}
    in_depth = _IN_METRES.search(words) or (_HINTS_OF_DEPTH.search(words) and not _SAYS_TIME.search(words))
    if in_depth or header[segyio.su.trid] == _DEPTH_TRACE or 0 < max(stated, default=0) < _SHORTEST_INTERVAL_US:
        raise InputError(
            "by its headers it is in depth. Export it in two-way time; if it is, say TWT in its text header, not depth."
        )
    if len(stated) != 1:
        raise InputError("its headers give no sample interval, or two that differ. Export the trace again.")
    samples = np.array(segy.trace[0], dtype=float)
    if not np.isfinite(samples).all() or not np.ptp(samples):
        raise InputError("its trace is dead, or has values that are not numbers. Export the trace again.")
    return SeismicTrace(float(segy.samples[0]) / 1000, stated.pop() / 1e6, samples)


def _words(text: bytes) -> str:
    """Decode the text header, which is in EBCDIC or in ASCII, to lower-case lines."""
    decoded = max((text.decode(code) for code in ("cp037", "latin-1")), key=lambda found: found.count(" "))
    return "\n".join(decoded[start : start + 80] for start in range(0, len(decoded), 80)).lower()
