"""Reasons why a ray's time may not be the wave's."""

import math
from dataclasses import replace

import numpy as np

from slantwise.judging.records import Verdict
from slantwise.models.reference_rays import SmoothedRays
from slantwise.physics.averaging.smoothing import NOMINAL_FREQUENCY_HZ
from slantwise.physics.medium import Array
from slantwise.store.columns import Columns

BUILT_TO_FOLLOW = "a compact model is built to follow these rays, so its error against a wave will be larger"
_THIN_WAVELENGTHS = 1 / 20
_LARGE_SHARE = 0.1
_LATE_PERIODS = 0.1  # a peak that follows its ray stays far closer to it than this
_GRAZING_SINE = 0.9
_LEAST_LEAD_S = 1e-5


def warned(verdict: Verdict, *warnings: str) -> Verdict:
    return replace(verdict, warning="; ".join(filter(None, [verdict.warning, *warnings])))


def thin_layer_warning(rays: Columns, frequency: float) -> str:
    """Says if a ray runs along a layer that a wave would hardly feel. NaN stands for no frequency."""
    nominal = np.isnan(frequency)
    frequency = NOMINAL_FREQUENCY_HZ if nominal else frequency
    source, receiver = rays["source_depth_m"], rays["receiver_depth_m"]
    height = np.fmax(abs(receiver - source), 2 * rays["reflector_depth_m"] - source - receiver)
    wavelength = np.hypot(rays["offset_m"], height) / rays["time_s"] / frequency
    thickness, share = rays["max_weight_thickness_m"], rays["max_weight"]
    # On a short path any layer has a large share, without the ray favouring it.
    guided = (thickness < _THIN_WAVELENGTHS * wavelength) & (share > np.maximum(_LARGE_SHARE, 3 * thickness / height))
    if not guided.any():
        return ""
    worst = np.argmax(share * guided)
    return (
        f"from an offset of {rays['offset_m'][guided].min():.0f} m, up to {share[worst]:.0%} of the ray runs in one "
        f"layer {thickness[worst]:.2g} m thick at {rays['max_weight_top_m'][worst]:.1f} m, far thinner than the "
        f"{wavelength[worst]:.0f} m wavelength at {'a nominal ' * int(nominal)}{frequency:g} Hz: "
        "a wave will not follow it, and thicker blocks avoid it"
    )


def with_overtaking(verdict: Verdict, rays: Columns) -> Verdict:
    """Records from what offset another ray comes before the direct one."""
    lead = np.nan_to_num(rays["time_s"] - rays["first_arrival_s"])
    overtaken = (lead > _LEAST_LEAD_S) & np.isnan(rays["reflector_depth_m"])  # a reflection is never first
    if not overtaken.any():
        return verdict
    start, kind = rays["offset_m"][overtaken].min(), rays["first_arrival"][lead.argmax()]
    return warned(
        replace(verdict, overtaken_from_m=start, overtaken_by_s=lead.max()),
        f"from an offset of {start:.0f} m the direct ray is not first: a {kind} wave comes up to "
        f"{1e3 * lead.max():.2f} ms sooner",
    )


def departed(peaks: Array, rays: SmoothedRays, tolerance: float) -> Array:
    """Which of the waveform's largest peaks come too late to be the ray's pulse."""
    return np.nan_to_num(peaks - rays.time) > max(tolerance, _LATE_PERIODS / rays.frequency)


def with_departure(verdict: Verdict, peaks: Array, rays: SmoothedRays) -> Verdict:
    """Records where the main pulse leaves the ray, and the bed that the ray runs along there."""
    late = departed(peaks, rays, verdict.tolerance_s) & (rays.sine > _GRAZING_SINE)
    if not late.any():
        return verdict
    marked, bed = _marked(verdict, rays, late)
    return warned(
        marked,
        f"from an offset of {marked.departs_from_m:.0f} m the main pulse leaves the ray, and comes up to "
        f"{1e3 * (peaks - rays.time)[late].max():.0f} ms after it: the ray runs along {bed}, and most of the wave "
        "does not",
    )


def with_doubt(verdict: Verdict, rays: SmoothedRays) -> Verdict:
    """Records where the same may happen, for want of a waveform to tell."""
    frail = rays.frailty > max(verdict.tolerance_s, _LATE_PERIODS / rays.frequency)
    if not frail.any():
        return verdict
    marked, bed = _marked(verdict, rays, frail)
    if marked.bed_base_m - marked.bed_top_m > rays.wavelength[frail].max():
        return verdict
    return warned(
        marked,
        f"from an offset of {marked.departs_from_m:.0f} m the yardstick is doubtful: its rays lean on {bed}, "
        f"which is thin beside the wavelength, so the main pulse may come some {1e3 * rays.frailty.max():.0f} ms later",
    )


def _marked(verdict: Verdict, rays: SmoothedRays, affected: Array) -> tuple[Verdict, str]:
    offsets = rays.pairs["offset_m"]
    first = int(np.argmin(np.where(affected, offsets, math.inf)))
    top, base = rays.fast_bed(first)
    marked = replace(verdict, departs_from_m=offsets[first], bed_top_m=top, bed_base_m=base)
    return marked, f"the fast bed at {top:.0f} to {base:.0f} m"
