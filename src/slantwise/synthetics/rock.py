"""The layers that a synthetic is made of: a log whose ends and estimated stretches reflect nothing of their own."""

from dataclasses import replace

import numpy as np

from slantwise.config import Shear
from slantwise.formats.notes import runs
from slantwise.logs.log import CURVES, Flag, Log
from slantwise.logs.qc.estimates import estimate_vs, gardner_density
from slantwise.physics.averaging.backus import merge
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array
from slantwise.physics.reflectivity.angle_gathers import two_way_times

# In periods of two-way time.
_END, _MATCHED, _FADE = 1 / 8, 1 / 2, 6.0
_LONGEST_END_S = 0.01  # so that a very long wave does not make the averaged ends late


def without_seams(log: Log, period: float) -> Log:
    """Scale estimated vS and density to meet the logged curves, so that no step reflects where they join.

    The scaling fades away from the join, too slowly for a wave of this `period` (s) to be reflected.
    """
    edges = two_way_times(log.layers())
    times = (edges[:-1] + edges[1:]) / (2 * period)
    scaled = {}
    for curve, trend in (("vs", estimate_vs(log.vp, Shear())), ("rho", gardner_density(log.vp))):
        values, estimated = getattr(log, curve), log.flags[CURVES.index(curve)] == Flag.ESTIMATED
        scaled[curve] = values * np.exp(_bridge(np.log(values / trend), estimated, times))
    # A modelled vP must keep its times, so there the density takes up the step in impedance.
    scaled["rho"] *= np.exp(_bridge(np.log(scaled["rho"] * log.vp), log.flags[0] == Flag.ESTIMATED, times))
    with np.errstate(invalid="ignore"):
        stable = replace(log, **scaled).layers().stable & (1.2 * scaled["vs"] <= log.vp)
    return replace(log, rho=scaled["rho"], vs=np.where(stable, scaled["vs"], log.vs))


def _bridge(departure: Array, estimated: Array, times: Array) -> Array:
    """Compute the correction that removes the step in a curve where estimated samples meet logged ones.

    `departure` is the logarithm of the curve over its trend, and `times` are in periods.
    """
    added = np.zeros(len(times))
    for first, last in zip(*runs(estimated), strict=True):
        run, joins = slice(first, last + 1), [end for end in (first - 1, last + 1) if 0 <= end < len(times)]
        fade = min(_FADE, times[joins[1]] - times[joins[0]]) if len(joins) == 2 else _FADE
        for join in joins:
            low, high = np.searchsorted(times, [times[join] - _MATCHED, times[join] + _MATCHED])
            beside = slice(low, first) if join < first else slice(last + 1, high)
            distance = abs(times[run] - times[join])
            own = departure[run][distance <= distance.min() + _MATCHED].mean()
            step = departure[beside][~estimated[beside]].mean() - own
            added[run] += step * np.cos(np.pi / 2 * np.minimum(distance / fade, 1)) ** 2
    return added


def with_quiet_ends(layers: Layers, period: float) -> Layers:
    """Average a sixteenth of a wavelength at each end. These layers continue as half-spaces.

    One odd sample at an end would otherwise stand for all the rock beyond it, and reflect as a thick bed does.
    """
    times = two_way_times(layers)
    reach = min(_END * period, _LONGEST_END_S, times[-1] / 4)
    top, base = np.searchsorted(times, reach), np.searchsorted(times, times[-1] - reach, side="right") - 1
    return merge(layers, np.unique([0, *range(top, min(base + 1, len(layers)))]))
