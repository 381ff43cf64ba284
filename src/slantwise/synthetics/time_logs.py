"""A log against two-way time, filtered so that its thin beds are not aliased."""

import math

import numpy as np

from slantwise.logs.log import Flag, Log, sample_edges
from slantwise.logs.qc.conditioning import missing_rows
from slantwise.physics.averaging.upscaling import running_mean
from slantwise.physics.medium import Array
from slantwise.physics.reflectivity.angle_gathers import two_way_times
from slantwise.store.columns import Columns

_FINER, _HALF_TAPS = 8, 12
_CORNER = 0.82  # of the Nyquist frequency. The filter is flat to 0.65 of it, and is 60 dB down at it
_KAISER_BETA = 6.0


def edge_times(log: Log, time_depth: Columns) -> Array:
    """Compute the two-way time (s) of each sample's edges, which agrees with the well's `time_depth` at its rows."""
    edges, sonic, depths = sample_edges(log.depth), two_way_times(log.layers()), time_depth["depth_m"]
    depths = depths[(depths > edges[0]) & (depths < edges[-1])]
    depths = np.concatenate([edges[:1], depths, edges[-1:]])
    stated = 2 * np.interp(depths, time_depth["depth_m"], time_depth["time_s"])
    return np.interp(sonic, np.interp(depths, edges, sonic), stated)


def not_logged(log: Log) -> Array:
    """Mark the samples whose vP, vS and density were filled in or estimated, in three rows."""
    marks = np.isin(log.flags, (Flag.INTERPOLATED, Flag.ESTIMATED))
    jumps = missing_rows(log.measured_depth) > 0
    return marks | np.append(jumps, False) | np.append(False, jumps)


def mostly(marks: Array, edges: Array, times: Array, length: float) -> Array:
    """Tell, for each row of marks, whether most of the samples within a window (s) around each time are marked."""
    return running_mean(edges, marks.astype(float), times.clip(edges[0], edges[-1]), length) > 0.5


def logs_in_time(log: Log, edges: Array, interval: float) -> Columns:
    """Resample the log at the multiples of `interval` (s) within the two-way times of its `edges`."""
    first = math.ceil(edges[0] / interval - 1e-9)
    last = max(math.floor(edges[-1] / interval), first)
    times = interval * np.arange(first, last + 1)
    # Logarithms are filtered, so that an impedance is still the product of its velocity and density.
    curves = {"vp_m_s": np.log(log.vp), "vs_m_s": np.log(log.vs), "rho_kg_m3": np.log(log.rho)}
    rows: Columns = {name: np.exp(_filtered(values, edges, first, last, interval)) for name, values in curves.items()}
    for name, values in zip(("epsilon", "delta", "gamma"), () if log.thomsen is None else log.thomsen, strict=False):
        rows[name] = _filtered(values, edges, first, last, interval)
    depths = np.interp(times, edges, sample_edges(log.depth))
    rows |= {"time_s": times, "depth_m": depths, "measured_depth_m": np.interp(depths, log.depth, log.measured_depth)}
    flags = mostly(not_logged(log), edges, times, interval)
    return rows | dict(zip(("vp_estimated", "shear_estimated", "density_estimated"), flags, strict=True))


def _filtered(values: Array, edges: Array, first: int, last: int, interval: float) -> Array:
    """Average the values exactly over short steps, and then apply a windowed sinc filter."""
    step, reach = interval / _FINER, _FINER * _HALF_TAPS
    bounds = step * (np.arange(_FINER * first - reach, _FINER * last + reach + 2) - 0.5)
    integral = np.append(0, np.cumsum(values * np.diff(edges)))
    # Beyond each end the log continues as its mean over the last interval.
    ends = running_mean(edges, values[None], edges[[0, -1]], 2 * interval)[0]
    beyond = ends[0] * np.minimum(bounds - edges[0], 0) + ends[1] * np.maximum(bounds - edges[-1], 0)
    taps = np.sinc(_CORNER * np.arange(-reach, reach + 1) / _FINER) * np.kaiser(2 * reach + 1, _KAISER_BETA)
    means = np.diff(np.interp(bounds, edges, integral) + beyond) / step
    return np.convolve(means, taps / taps.sum(), "valid")[::_FINER]
