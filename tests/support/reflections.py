"""Logs, wavelets and SEG-Y files for the tests of synthetics."""

import numpy as np
import segyio

from slantwise.config.synthetics import Synthetic
from slantwise.logs.log import Log
from slantwise.physics.reflectivity import wavelets
from slantwise.physics.reflectivity.angle_gathers import two_way_times
from slantwise.synthetics.modelling import Modelling


def ricker(times, frequency=30):
    squared = (np.pi * frequency * times) ** 2
    return (1 - 2 * squared) * np.exp(-squared)


def rms(values):
    return np.sqrt(np.mean(np.square(values), axis=-1))


def log_of(vp, vs, rho, flags=0, step=0.5):
    """A vertical log whose top edge is at 1000 m."""
    vp, vs, rho = (np.array(values, dtype=float) for values in np.broadcast_arrays(vp, vs, rho))
    depth = 1000 + step * (np.arange(len(vp)) + 0.5)
    return Log(depth, depth, vp, vs, rho, np.broadcast_to(flags, (3, len(vp))).astype(np.int8))


def bedded_curves(seed, count=1200):
    """vP, vS and density of beds about ten samples thick."""
    random = np.random.default_rng(seed)
    bed = np.cumsum(random.random(count) < 0.1)
    vp, ratio, rho = random.normal([3200, 1.9, 2400], [250, 0.1, 70], (count + 1, 3))[bed].T
    vp = vp * random.normal(1, 0.02, count)
    return vp, vp / ratio, rho


def modelled(log, top_time=1.0, wavelet=None, **settings):
    settings = Synthetic.model_validate(settings)
    edges = top_time + two_way_times(log.layers())
    return Modelling(log, edges, settings, wavelet or wavelets.ricker(settings.frequency_hz))


def write_segy(path, traces, interval_ms=4, text="", endian="big", sample_format=5, **header):
    traces, spec = np.atleast_2d(traces).astype(np.float32), segyio.spec()
    spec.format, spec.endian, spec.tracecount = sample_format, endian, len(traces)
    spec.samples = interval_ms * np.arange(traces.shape[1])
    with segyio.create(str(path), spec) as file:
        file.text[0] = segyio.create_text_header({1: text})
        for row, trace in enumerate(traces):
            file.header[row], file.trace[row] = {getattr(segyio.su, key): value for key, value in header.items()}, trace
    return path
