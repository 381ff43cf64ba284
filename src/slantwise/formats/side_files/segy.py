"""Read single traces, and chosen fields of the trace headers, from a SEG-Y file of revision 0, 1 or 2.

Bytes are numbered from 1, as in the standard (SEG, 2017). segyio is not used here: it reads unassigned bytes of
revision 0 as if they had a meaning, and knows neither the added trace headers nor the trailers of revision 2.
"""

import os
import struct
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from slantwise.errors import InputError
from slantwise.physics.medium import Array

MOST_SAMPLES, MOST_TRACES = 100_000, 20_000_000
IBM, INTEGERS, IEEE = 1, 2, 5
FORMAT_NAMES = {IBM: "IBM floats", INTEGERS: "integers", IEEE: "IEEE floats"}
_TYPES = {1: "u4", 2: "i4", 3: "i2", 5: "f4", 6: "f8", 8: "i1", 9: "i8", 10: "u4", 11: "u2", 12: "u8", 16: "u1"}
_TEXT, _FILE_HEADER, _TRACE_HEADER = 3200, 3600, 240
_MOST_TEXTS, _HEADERS_AT_ONCE, _TRACES_CHECKED, _LEAST_VALUES = 1000, 20_000, 9, 50
_NOT_SEGY = "it is not a SEG-Y file with whole traces of one length. Export it again as SEG-Y."


class SegyFile:
    """The layout of one file. `text` is its text header in lower case, and `traces` is the number of its traces."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._header = self._read(0, _FILE_HEADER)
        # The code of the samples' format is small, so it shows the order of the bytes.
        self._order = ">" if self._header[3224:3225] == b"\0" else "<"
        if len(self._header) < _FILE_HEADER or self.binary(3225, "h") not in _TYPES:
            raise InputError(_NOT_SEGY)
        self.text, self.stated_format = _decoded(self._header[:_TEXT]), int(self.binary(3225, "h"))
        major, minor = self._header[3500:3502]
        # Some programs write the revision as one number of two bytes. Anything else here is unassigned.
        self.revision = major if major in (1, 2) and minor < 2 else minor if not major and minor < 3 else 0
        self._width = np.dtype(_TYPES[self.stated_format]).itemsize
        self._first, self._step, self.samples, self.traces = self._layout()
        if self.samples > MOST_SAMPLES:
            raise InputError(
                f"its traces have {self.samples:,} samples, over the limit of {MOST_SAMPLES:,}. "
                "Export a shorter time, or a longer interval."
            )
        if self.traces > MOST_TRACES:
            raise InputError(
                f"it has {self.traces:,} traces, over the limit of {MOST_TRACES:,}. Export those around the well."
            )

    def binary(self, byte: int, kind: str, since: int = 0) -> float:
        """Read a field of the binary header, by its `struct` code. It is 0 before the revision `since`."""
        if since and self.revision < since:
            return 0
        return struct.unpack_from(self._order + kind, self._header, byte - 1)[0]

    def fields(self, rows: Sequence[int], *places: tuple[int, str]) -> Array:
        """Read integers of the trace headers, as fields × rows. A place is a first byte and a type such as "i4"."""
        values = np.empty((len(places), len(rows)), dtype=np.int32)
        with self.path.open("rb", buffering=0) as file:
            handle = file.fileno()
            for start in range(0, len(rows), _HEADERS_AT_ONCE):
                some = rows[start : start + _HEADERS_AT_ONCE]
                raw = b"".join(os.pread(handle, _TRACE_HEADER, self._first + self._step * int(row)) for row in some)
                for field, (byte, kind) in zip(values, places, strict=True):
                    column: Array = np.ndarray(len(some), self._order + kind, raw, byte - 1, (_TRACE_HEADER,))
                    field[start : start + len(some)] = column
        return values

    def spread(self, most: int) -> list[int]:
        """Choose up to this many rows, evenly through the file."""
        return np.linspace(0, self.traces - 1, min(self.traces, most)).astype(int).tolist()

    def trace(self, row: int) -> Array:
        """Read one trace's samples."""
        return self._values(self._raw(row), self.sample_format)

    @cached_property
    def sample_format(self) -> int:
        """The stated format, unless the bits of the samples show that they are in another of four bytes."""
        if self.stated_format not in FORMAT_NAMES:
            return self.stated_format
        raw = b"".join(map(self._raw, self.spread(_TRACES_CHECKED)))
        words = np.unique(np.frombuffer(raw, self._order + "u4"))
        words = words[words << 1 != 0]
        if len(words) < _LEAST_VALUES:
            return self.stated_format
        # The first byte of a float is its exponent, and that of most integers is only their sign.
        small = np.isin(words >> 24, (0, 255)).mean()
        if small > 0.9 or (self.stated_format == INTEGERS and (abs(words.astype("i4") >> 28) < 2).any()):
            return INTEGERS
        # The fraction of an IBM float does not start with four zero bits, if it was normalised.
        likely = IEEE if (words & 0xF00000 == 0).mean() > 0.01 else IBM
        return min((self.stated_format, likely), key=lambda code: _roughness(self._values(raw, code)))

    def _layout(self) -> tuple[int, int, int, int]:
        """Find the first trace's byte, and the bytes, samples and number of the traces, so that they fill the file."""
        size = self.path.stat().st_size
        headers = _TRACE_HEADER * (1 + self._added_headers())
        trailers, stated = int(self.binary(3529, "i", since=2)), int(self.binary(3513, "Q", since=2))
        for first in (first for first in self._first_bytes() if first + _TRACE_HEADER <= size):
            (own,) = struct.unpack(self._order + "H", self._read(first + 114, 2))
            # segyio writes the count of a very long trace at byte 3269, whatever the revision.
            counts = self.binary(3269, "I", since=2), self.binary(3221, "H"), own, self.binary(3269, "I")
            for samples in map(int, filter(None, counts)):
                step = headers + self._width * samples
                after = size - first - stated * step if stated and trailers < 0 else _TEXT * max(trailers, 0)
                traces, rest = divmod(size - first - after, step)
                if traces > 0 and not rest and after >= 0:
                    return first, step, samples, traces
        raise InputError(_NOT_SEGY)

    def _added_headers(self) -> int:
        """Count the added headers of each trace. Their field has four bytes in revision 2.0, and two in 2.1."""
        return int(self.binary(3507, "H", since=2) or self.binary(3507, "I", since=2))

    def _first_bytes(self) -> Iterator[int]:
        """Yield the places where the first trace may start, the likeliest first."""
        if stated := int(self.binary(3521, "Q", since=2)):
            yield stated
        texts = int(self.binary(3505, "h"))
        blocks = (self._read(_FILE_HEADER + _TEXT * block, _TEXT) for block in range(_MOST_TEXTS))
        if texts < 0:  # the last one says that it is the last
            ends = (count for count, block in enumerate(blocks, 1) if "seg:endtext" in _decoded(block).replace(" ", ""))
            texts = next(ends, 0)
        yield from (_FILE_HEADER + _TEXT * count for count in ((texts, 0) if self.revision else (0, texts)))

    def _raw(self, row: int) -> bytes:
        length = self._width * self.samples
        return self._read(self._first + self._step * (row + 1) - length, length)

    def _read(self, start: int, length: int) -> bytes:
        with self.path.open("rb", buffering=0) as file:
            return os.pread(file.fileno(), length, start)

    def _values(self, raw: bytes, code: int) -> Array:
        words = np.frombuffer(raw, self._order + _TYPES[code])
        if code == IBM:
            exponent = 4 * (words >> 24 & 0x7F).astype(np.int32) - 280
            return np.where(words >> 31, -1, 1) * np.ldexp((words & 0xFFFFFF).astype(float), exponent)
        with np.errstate(invalid="ignore"):
            return words.astype(float)


def _roughness(values: Array) -> float:
    """Compute the share of the power that lies in the highest fifth of the band. A wrong format raises it."""
    power = abs(np.fft.rfft(np.where(abs(values) < 1e29, values, 0) * np.hanning(len(values)))) ** 2
    return float(power[-len(power) // 5 :].sum() / power.sum()) if power.any() else 1.0


def _decoded(text: bytes) -> str:
    """Decode a text header, which is in EBCDIC or in ASCII, to lines in lower case."""
    decoded = max((text.decode(code) for code in ("cp037", "latin-1")), key=lambda found: found.count(" "))
    return "\n".join(decoded[start : start + 80] for start in range(0, len(decoded), 80)).lower()
