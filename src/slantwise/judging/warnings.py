"""Reasons why a ray's time may not be the wave's, or the log may not be the rock."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from slantwise.judging.records import Verdict
from slantwise.models.reference_rays import SmoothedRays
from slantwise.physics.averaging.smoothing import NOMINAL_FREQUENCY_HZ
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array
from slantwise.store.columns import Columns

_THIN_WAVELENGTHS = 1 / 20
_LARGE_SHARE = 0.1
_LATE_PERIODS = 0.1  # a peak that follows its ray stays far closer to it than this
_GRAZING_SINE = 0.9
_LEAST_LEAD_S = 1e-5


def with_suspect_log(verdict: Verdict, well: Mapping[str, Any]) -> Verdict:
    """Warn if the suspect rock in a row of `wells` moves times by more than the tolerance."""
    vertical, far = (abs(np.nan_to_num(well[name])) for name in ("suspect_time_s", "suspect_far_time_s"))
    if max(vertical, far) <= verdict.tolerance_s:
        return verdict
    moved = f"the vertical P time by {1e3 * vertical:.1f} ms"
    if far > vertical:
        moved += f" and far times by {1e3 * far:.1f} ms"
    text = f"the log is less certain than the model: its suspect sonic moves {moved}, which no error here includes"
    return verdict.warned("suspect_log", text, max(vertical, far))


def thin_layer_warning(rays: Columns, frequency: float, layers: Layers | None = None) -> str:
    """Say if a ray runs along a layer that a wave of this frequency (Hz, or NaN for none) would hardly feel.

    `rays` has only the part of a layer that lies on the path. Given the `layers`, its whole thickness counts.
    """
    nominal = np.isnan(frequency)
    frequency = NOMINAL_FREQUENCY_HZ if nominal else frequency
    source, receiver = rays["source_depth_m"], rays["receiver_depth_m"]
    height = np.fmax(abs(receiver - source), 2 * rays["reflector_depth_m"] - source - receiver)
    wavelength = np.hypot(rays["offset_m"], height) / rays["time_s"] / frequency
    top, thickness, share = rays["max_weight_top_m"], rays["max_weight_thickness_m"], rays["max_weight"]
    if layers is not None:
        index = np.searchsorted(layers.top, top + thickness / 2) - 1
        top, thickness = layers.top[index], layers.thickness[index]
    # On a short path any layer has a large share, without the ray favouring it.
    guided = (thickness < _THIN_WAVELENGTHS * wavelength) & (share > np.maximum(_LARGE_SHARE, 3 * thickness / height))
    if not guided.any():
        return ""
    worst = np.argmax(share * guided)
    return (
        f"from an offset of {rays['offset_m'][guided].min():.0f} m, up to {share[worst]:.0%} of the ray runs in one "
        f"layer {thickness[worst]:.2g} m thick at {top[worst]:.1f} m. That is far thinner than "
        f"the {wavelength[worst]:.0f} m wavelength at {'a nominal ' if nominal else ''}{frequency:g} Hz, so a wave "
        "will not follow it. Thicker blocks avoid this"
    )


def with_overtaking(verdict: Verdict, rays: Columns) -> Verdict:
    """Record the offset from which a head or turning wave arrives before the direct ray."""
    lead = np.nan_to_num(rays["time_s"] - rays["first_arrival_s"])
    overtaken = (lead > _LEAST_LEAD_S) & np.isnan(rays["reflector_depth_m"])  # a reflection is never first
    if not overtaken.any():
        return verdict
    start, kind = rays["offset_m"][overtaken].min(), rays["first_arrival"][lead.argmax()]
    return replace(verdict, overtaken_from_m=start, overtaken_by_s=lead.max()).warned(
        "overtaken",
        f"from an offset of {start:.0f} m the direct ray is not first: a {kind} wave comes up to "
        f"{1e3 * lead.max():.2f} ms sooner",
        lead.max(),
    )


def departed(picks: Array, rays: SmoothedRays, tolerance: float) -> Array:
    """Tell which waveform picks (s) come too late to be the ray's pulse."""
    return np.nan_to_num(picks - rays.time) > max(tolerance, _LATE_PERIODS / rays.frequency)


def with_departure(verdict: Verdict, picks: Array, rays: SmoothedRays) -> Verdict:
    """Record where the picked pulse leaves the ray, and the bed that the ray runs along there."""
    late = departed(picks, rays, verdict.tolerance_s) & (rays.sine > _GRAZING_SINE)
    if not late.any():
        return verdict
    marked, bed = _with_bed(verdict, rays, late)
    delay = (picks - rays.time)[late].max()
    return marked.warned(
        "pulse_leaves_ray",
        f"from an offset of {marked.departs_from_m:.0f} m the pulse leaves the ray, and arrives up to "
        f"{1e3 * delay:.0f} ms after it. The ray runs along the fast bed at {bed}, and "
        "most of the wave does not",
        delay,
    )


def with_doubt(verdict: Verdict, rays: SmoothedRays) -> Verdict:
    """Record where the pulse may leave the smoothed rays, when there is no waveform to tell."""
    delay = rays.delay_at_half_frequency
    doubtful = delay > max(verdict.tolerance_s, _LATE_PERIODS / rays.frequency)
    if not doubtful.any():
        return verdict
    marked, bed = _with_bed(verdict, rays, doubtful)
    if marked.bed_base_m - marked.bed_top_m > rays.wavelength[doubtful].max():
        return verdict
    return marked.warned(
        "doubtful_reference",
        f"from an offset of {marked.departs_from_m:.0f} m the reference rays run along a thin fast bed at {bed}, so "
        f"the real arrival may be {1e3 * delay.max():.0f} ms later",
        delay.max(),
    )


def _with_bed(verdict: Verdict, rays: SmoothedRays, affected: Array) -> tuple[Verdict, str]:
    """Record the nearest affected offset and the fast bed on its ray. Also return the bed's depths as text."""
    offsets = rays.pairs["offset_m"]
    first = int(np.argmin(np.where(affected, offsets, math.inf)))
    top, base = rays.fast_bed(first)
    marked = replace(verdict, departs_from_m=offsets[first], bed_top_m=top, bed_base_m=base)
    return marked, f"{top:.0f} to {base:.0f} m"
