"""A bedded well, traces that match it, and SEG-Y files written byte by byte."""

import struct
from functools import cache

import numpy as np
from scipy.signal import hilbert

from slantwise.config import Synthetic
from slantwise.formats.side_files.seismic import Seismic
from slantwise.formats.side_files.wavelet import WaveletFile
from slantwise.formats.sources import Source
from slantwise.synthetics.seismic_tie import Sonic, seismic_tie
from slantwise.synthetics.well_traces import WellTraces, unknown_path
from support.reflections import bedded_curves, log_of, modelled, ricker

TIMES = 0.004 * np.arange(500)
RICKER = WaveletFile("ricker", "hash", -0.06, 0.002, ricker(0.002 * np.arange(-30, 31)).tolist())


@cache
def model(angle=0):
    """Its log lasts from 1.0 to about 1.38 s."""
    return modelled(log_of(*bedded_curves(1)), angles_deg=angle, interval_ms=0.25)


def noise(seed):
    series = np.random.default_rng(seed).normal(size=len(TIMES))
    return np.convolve(series, ricker(0.004 * np.arange(-15, 16)), "same")


def recorded(shift=0.0, phase=0.0, times=TIMES, angle=0):
    analytic = hilbert(np.pad(model(angle).gather[0], 2000))[2000:-2000]
    signal = np.interp(times - shift, model(angle).times, (analytic * np.exp(1j * np.radians(phase))).real, 0, 0)
    return 500 * signal + 0.01 * noise(0)[: len(times)]


def packed(size, fields):
    """`fields` has a struct code and a value under the first byte of each field."""
    block = bytearray(size)
    for byte, (code, value) in fields.items():
        struct.pack_into(f">{code}", block, byte - 1, value)
    return bytes(block)


def write(path, traces, headers=None, text="", binary=None, before=b"", between=b"", after=b"", kind=">f4"):
    """Write revision 1 at 4 ms, unless `binary` says otherwise. `headers` is one for all traces, or one for each."""
    traces = np.atleast_2d(traces)
    usual = {3217: ("H", 4000), 3221: ("H", traces.shape[1] % 65536), 3225: ("h", 5), 3501: ("B", 1)}
    headers = headers if isinstance(headers, list) else [headers or {}] * len(traces)
    content = [text.ljust(3200).encode("cp037"), packed(3600, usual | (binary or {}))[3200:], before]
    for header, trace in zip(headers, traces, strict=True):
        content += [packed(240, header), between, trace.astype(kind).tobytes()]
    path.write_bytes(b"".join([*content, after]))
    return path


def well_path(east=(0, 0), north=(0, 0), **others):
    """A straight well through the log of `model`, at these offsets at its top and base."""
    east, north = np.linspace(*east, 200), np.linspace(*north, 200)
    rows = {name: np.full(200, others.get(name, np.nan)) for name in unknown_path()}
    rows |= {"depth_m": np.linspace(1000, 1600, 200), "departure_m": np.hypot(east, north)}
    return rows | ({} if others.get("no_azimuths") else {"east_m": east, "north_m": north})


def tie(file, wavelet=None, sonic=None, path=None, angles=(0,), **sheet):
    seismic = file if isinstance(file, Seismic) else Seismic(file)
    traces = WellTraces(seismic, Source(name="well", path="", **sheet), path or unknown_path())
    sonic = sonic or Sonic(model().log, model().edges, True)
    return seismic_tie(sonic, traces, Synthetic(angles_deg=list(angles)), wavelet)
