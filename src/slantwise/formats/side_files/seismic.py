"""What a SEG-Y file's traces mean: their times, missing samples, positions and angles.

Doubts are collected as sentences under their warning codes. A cell of the well sheet outranks any header.
"""

import math
import os
import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.notes import runs
from slantwise.formats.side_files.segy import FORMAT_NAMES, SegyFile
from slantwise.formats.sources import Source
from slantwise.formats.tabular.table import NULLS
from slantwise.physics.medium import Array
from slantwise.units import FOOT_M

Doubts = dict[str, str]
DEPTH_CURE = "Export it in two-way time, or if it is in time, set `seismic_domain` to time in the well sheet."
_KIND, _OFFSET, _COORDINATE_SCALAR, _COORDINATE_UNITS = (29, "i2"), (37, "i4"), (71, "i2"), (89, "i2")
_LAG, _DELAY, _INTERVAL, _TIME_SCALAR, _THOUSANDTHS = (105, "i2"), (109, "i2"), (117, "u2"), (215, "i2"), (233, "i4")
# The first bytes of each pair of fields, in the order in which they are tried.
_MIDPOINT, _SOURCE, _RECEIVER, _LINE_NUMBERS = (181, 185), (73, 77), (81, 85), [(189, 193), (9, 21)]
_DEAD, _DEPTH_TRACE = 2, 25  # codes of a trace's kind
_SHORTEST_INTERVAL_US = 50  # a smaller number is a depth step in metres or feet
_LONG_INTERVALS_US = (6000, 8000, 12000, 16000)  # any other over 4 ms is more likely a depth step
_DEGREES = {2: 1 / 3600, 3: 1.0}  # by the code of the coordinates' unit
_NULLS = [*NULLS, -(2**15), -(2**31)]  # the last two are the least of the integer formats
_DEGREE_M = 111_200.0
_HEADERS_SAMPLED, _FLAT_SAMPLES, _LARGEST_ANGLE = 997, 8, 60

# Phrases of text headers, which are in lower case here.
_SAMPLING = r"(sample[ _]*(interval|rate|step)|(first|last) sample|z[ _-]*(range|step|units?)|vertical (axis|units?))"
_NUMBER, _LENGTH = r"-?\d+\.?\d*", r"(m|ft|feet|met(re|er)s?)\b(?![ .]*(x|by|bins?|s|secs?)\b)"
_SAYS_DEPTH = re.compile(
    rf"{_SAMPLING}[ :=(]*({_NUMBER}( *(-|to) *{_NUMBER})? ?)?{_LENGTH}"  # sample interval: 4 m
    r"|((?<!time.)domain|(vertical|z)[ _-]*axis|data type)[ :=]+(depth|tvd)"
    r"|(?m:^(c ?\d*)? *depth[ _-]*domain)"
)
_HINTS_AT_DEPTH = re.compile(
    r"depth[ _-]*(domain|min|migrat|conver|section|volume|cube|stack|trace|sampl|step)\w*"
    r"|\b(in|to) depth|\bk?(p|pre|pos)sdm\b"
)
_SAYS_TIME = re.compile(r"\btwt\b|two.way|time[ _-]*(domain|min)|domain\W+time|\b(to|in) time\b")
_INTERVAL_MS = re.compile(rf"sample[ _]*(?:interval|rate|step)[ :=]*({_NUMBER}) *(?:ms|millisec)")
_START = re.compile(
    r"(?:first sample(?: time| at)?|(?:start|first) time|trace starts?(?: at)?|(?:time|z) range)"
    rf"[ :=]*(?:\(ms\))?[ :=]*({_NUMBER})(?![\d:/]) *(s\b|sec)?"
)
_SAYS_ANGLES = re.compile(r"angle[ _-]*(gather|stack|domain|of incid)|incidence|angles?\b[^\n]*(deg|byte)")
_SAYS_LENGTHS = re.compile(r"offset gather|offsets?\b[^a-z\n]*(in |from |range )?[^a-z\n]*(m|ft|feet|met(re|er)s?)\b")


class SeismicTrace(NamedTuple):
    """Samples in two-way time, in s. A missing sample is NaN."""

    start: float
    interval: float
    samples: Array


class Seismic:
    """One SEG-Y file. The wells that share it share this object, so that its headers are read only once."""

    def __init__(self, path: Path) -> None:
        if os.path.exists(path) and not path.is_file():  # noqa: PTH110 - Path.exists raises for a long name
            raise InputError("it is not a file. Correct `seismic`.")
        try:
            self.file = SegyFile(path)
        except OSError as error:
            cure = "Correct `seismic`; in a well sheet a path counts from the sheet's folder."
            raise InputError(f"cannot read it: {error.strerror}. {cure}") from None
        self.numbers, self.coordinates = cache(self._numbers), cache(self._coordinates)

    def trace(self, row: int, source: Source, doubts: Doubts) -> SeismicTrace:
        """Read a trace. Raise `InputError` if it is in depth."""
        kind, interval_us = self.file.fields([row], _KIND, _INTERVAL)[:, 0].tolist()
        stated = {interval_us, self.file.binary(3217, "H")} - {0}
        if 0 < (extended := self.file.binary(3273, "d", since=2)) < 1e6:
            stated = {extended}
        if len(stated) != 1:
            raise InputError("its headers give no sample interval, or two that differ. Export it again.")
        (interval_us,) = stated
        self._check_domain(source.seismic_domain, kind, interval_us, doubts)
        if self.file.sample_format != self.file.stated_format:
            found, named = (FORMAT_NAMES[code] for code in (self.file.sample_format, self.file.stated_format))
            doubts["seismic_format"] = f"The samples do not fit their stated format, {named}, and were read as {found}."
        start_ms = source.seismic_start_ms
        if start_ms is None:
            start_ms = self._start_ms(row, interval_us / 1000, doubts)
        samples = np.full(self.file.samples, np.nan) if kind == _DEAD else _without_nulls(self.file.trace(row))
        return SeismicTrace(start_ms / 1000, interval_us / 1e6, samples)

    def _check_domain(self, settled: str, kind: int, interval_us: float, doubts: Doubts) -> None:
        text = self.file.text
        if settled == "depth":
            raise InputError("the well sheet says that it is in depth. Export it in two-way time.")
        if settled == "time":
            return
        if _SAYS_DEPTH.search(text) or kind == _DEPTH_TRACE or interval_us < _SHORTEST_INTERVAL_US:
            raise InputError(f"by its headers it is in depth. {DEPTH_CURE}")
        # A depth volume's header often gives the interval at which the data were recorded.
        in_time = _SAYS_TIME.search(text) or interval_us / 1000 in map(float, _INTERVAL_MS.findall(text))
        hint, is_odd = _HINTS_AT_DEPTH.search(text), interval_us > 4000 and interval_us not in _LONG_INTERVALS_US
        if (hint or is_odd) and not in_time:
            sign = f"its text header says '{hint[0].upper()}'" if hint else f"its interval is {interval_us / 1000:g}"
            doubts["seismic_domain"] = f"The seismic may be in depth, since {sign}. {DEPTH_CURE}"

    def _start_ms(self, row: int, interval_ms: float, doubts: Doubts) -> float:
        """Read the time of the first sample: the delay, or else minus lag time A, as Petrel writes it."""
        delay, lag, scalar = self.file.fields([row], _DELAY, _LAG, _TIME_SCALAR)[:, 0].tolist()
        start, others = delay or -lag, {}
        if abs(scalar) in (10, 100, 1000, 10000):
            scaled = start * scalar if scalar > 0 else start / -scalar
            if self.file.revision:
                start = scaled
            else:
                others["bytes 215-216, which are unassigned in revision 0, would scale that to"] = scaled
        if found := _START.search(self.file.text):
            # Petrel's times are negative, like heights.
            written = math.copysign(float(found[1]), start) * (1000 if found[2] else 1)
            others["the text header says"] = written
        for place, other in others.items():
            if abs(other - start) > interval_ms / 2:
                doubts["seismic_start"] = (
                    f"The trace header starts the trace at {start:g} ms, which was used, but {place} {other:g} ms. "
                    "Give the right time as `seismic_start_ms` in the well sheet."
                )
        return start

    def coordinate_places(self, chosen: dict[str, int]) -> list[tuple[tuple[int, int], ...]]:
        """List the fields that hold coordinates. Where there are two pairs, a trace lies halfway between them."""
        if "x" in chosen:
            return [((chosen["x"], chosen["y"]),)]
        midpoint, *ends = (pair if self.numbers(pair, True).any() else None for pair in (_MIDPOINT, _SOURCE, _RECEIVER))
        return [places for pairs in ([midpoint], ends) if (places := tuple(filter(None, pairs)))]

    def varies(self, places: tuple[tuple[int, int], ...]) -> bool:
        """Tell whether these coordinates differ between traces by more than their rounding."""
        points = self.coordinates(places, True)
        return bool((np.ptp(points, axis=1) * self.metres(points[1, 0])).max() > 1.5)

    def number_places(self, chosen: dict[str, int]) -> tuple[int, int] | None:
        """Find the first bytes of the inline and crossline numbers, or None if no such numbers differ."""
        pairs = [(chosen.get("inline", inline), chosen.get("crossline", other)) for inline, other in _LINE_NUMBERS]
        return next((pair for pair in pairs if np.ptp(self.numbers(pair, True), axis=1).any()), None)

    @property
    def unit_m(self) -> float | None:
        """The metres in one unit of length, if the file states its unit."""
        return {1: 1.0, 2: FOOT_M}.get(int(self.file.binary(3255, "h")))

    def metres(self, y: float, unit_m: float = 1.0) -> Array:
        """Return the metres in one unit of x and of y, which may be longitude and latitude, at this y.

        `unit_m` serves if the file states no unit.
        """
        degrees = _DEGREES.get(int(self.file.fields([0], _COORDINATE_UNITS)[0, 0]), math.inf)
        if y and abs(y * degrees) < 90:
            return _DEGREE_M * degrees * np.array([math.cos(math.radians(y * degrees)), 1])
        return np.full(2, self.unit_m or unit_m)

    def offsets(self, rows: list[int], chosen: dict[str, int]) -> Array:
        """Read the field that holds each trace's offset or angle. Our own gathers have a finer one."""
        if "from slantwise" in self.file.text and "233-236" in self.file.text and "angle" not in chosen:
            return self.file.fields(rows, _THOUSANDTHS)[0] / 1000
        return self.file.fields(rows, (chosen.get("angle", _OFFSET[0]), "i4"))[0].astype(float)

    def are_angles(self, offsets: Array, settled: str) -> bool:
        """Tell whether the offsets of a gather are angles in degrees, and not lengths."""
        possible, text = offsets.min() >= 0 and offsets.max() < 90, self.file.text
        if settled == "angle" and not possible:
            raise InputError(
                f"its angles run from {offsets.min():g} to {offsets.max():g}, so they are not degrees. "
                "Give their first byte in `seismic_bytes`, as in `angle=37`, or correct `seismic_gather`."
            )
        if settled:
            return settled == "angle"
        if _SAYS_ANGLES.search(text):
            return possible
        return possible and offsets.max() <= _LARGEST_ANGLE and not _SAYS_LENGTHS.search(text)

    def _numbers(self, first_bytes: tuple[int, int], sampled: bool = False) -> Array:
        """Read two fields of four bytes, in every trace or only in a sample of them."""
        return self.file.fields(self._rows(sampled), *((byte, "i4") for byte in first_bytes))

    def _coordinates(self, places: tuple[tuple[int, int], ...], sampled: bool = False) -> Array:
        """Read x and y, scaled as their headers say, in every trace or only in a sample of them."""
        fields = [(byte, "i4") for pair in places for byte in pair]
        values = self.file.fields(self._rows(sampled), _COORDINATE_SCALAR, *fields)
        scalar, points = values[0], values[1:].reshape(len(places), 2, -1).mean(axis=0)
        points *= np.where(scalar < 0, -1 / np.minimum(scalar, -1), np.maximum(scalar, 1))
        return points

    def _rows(self, sampled: bool) -> Sequence[int]:
        return self.file.spread(_HEADERS_SAMPLED) if sampled else range(self.file.traces)


def _without_nulls(samples: Array) -> Array:
    """Put NaN for null values, for flat stretches, and for the zeros that pad a trace's ends."""
    missing, named = ~(abs(samples) < 1e29), np.isclose(samples[:, None], _NULLS, rtol=1e-6).any(axis=1)
    rest = samples[~missing & ~named]
    # Among whole numbers of that size, -999 may be a true amplitude.
    is_amplitude = (samples == np.round(samples)) & (abs(samples) < 2 * abs(rest).max(initial=0))
    missing |= named & ~(is_amplitude & (rest == rest.round()).all())
    for first, last in zip(*runs(samples[1:] == samples[:-1]), strict=True):
        missing[first : last + 2] |= last + 2 - first >= _FLAT_SAMPLES
    heard = ~missing & (samples != 0)
    missing |= ~(np.maximum.accumulate(heard) & np.maximum.accumulate(heard[::-1])[::-1])
    return np.where(missing, np.nan, samples)
