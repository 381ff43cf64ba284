"""How far a model holds at every depth, from the log's top and from the study's source."""

import math
from dataclasses import replace
from typing import cast

import numpy as np

from slantwise.judging.coverage import Coverage
from slantwise.judging.records import Verdict
from slantwise.judging.statistics import reach, rms
from slantwise.judging.study_results import StudyResults
from slantwise.models.coverage_grid import OFFSET_RATIOS
from slantwise.physics.layers import SAME_DEPTH_M
from slantwise.physics.medium import Array, Wave
from slantwise.store.columns import Columns, select

_NEAR_FIELD_PERIODS = 0.5
_STEPS_PER_RATIO = 20  # a reach from a source above the log is rounded down to 0.05


def with_reach(verdict: Verdict, study: StudyResults, coverage: Coverage) -> Verdict:
    """Add the model's reach through the whole log to its verdict, if it is a model that has one."""
    rows = coverage.rows_of(verdict, study)
    if rows is None:
        return verdict
    sizes, ratios = abs(rows["error_s"]), rows["offset_ratio"]
    missed, worst = ~(sizes <= verdict.tolerance_s), sizes.argmax()
    verdict = replace(
        verdict,
        reach_ratio=reach(ratios, missed),
        holds_throughout=not missed.any(),
        coverage_reference=rows["reference"],
        coverage_frequency_hz=rows["frequency_hz"],
        coverage_rms_s=rms(sizes),
        coverage_max_abs_s=sizes[worst],
        worst_depth_m=rows["receiver_depth_m"][worst],
        worst_ratio=ratios[worst],
    )
    if verdict.coverage_reference == "wavelength":
        verdict = _with_doubt(verdict, coverage)
    else:
        verdict = _with_near_field(verdict, rows, missed, coverage)

    top, base = coverage.grid.source, coverage.grid.depths[-1]
    own = select(study.rays, (study.rays["status"] == "ok") & (study.rays["wave"] == verdict.wave))
    source = min(own["source_depth_m"], default=top)
    # By reciprocity, a receiver above the source limits the survey as a source there would.
    shallowest = min([source, *own["receiver_depth_m"]])
    # Rays from a source inside the log cross only part of what those from its top do.
    seen_from = {
        depth: coverage.from_above(rows, study, depth) if depth < top - SAME_DEPTH_M else rows
        for depth in {source, shallowest}
    }
    ratio = _reach_of(seen_from[source], verdict.tolerance_s)
    height = top - source if abs(top - source) > SAME_DEPTH_M else 0.0
    if height and verdict.reference != "picks" and not verdict.reflects and verdict.first_miss_ratio <= ratio:
        ratio = _rounded_down(verdict.first_miss_ratio - 1e-6)  # the study's own pairs show that it ends sooner
    verdict = replace(
        verdict,
        source_reach_ratio=ratio,
        source_reach_m=ratio * (base - source),
        source_depth_m=source,
        source_height_m=height,
    )
    if not study.settings.names_depths or verdict.reference == "picks":
        return verdict
    origin = "the log's top" if seen_from[shallowest] is rows else f"{shallowest:,.0f} m"
    return _with_other_depths(verdict, seen_from[shallowest], origin, min(own["offset_ratio"].max(), OFFSET_RATIOS[-1]))


def _reach_of(rows: Columns, tolerance: float) -> float:
    """Find the offset ratio up to which the errors are within the tolerance (s) at every depth, or NaN."""
    ratios, missed, depths = rows["offset_ratio"], ~(abs(rows["error_s"]) <= tolerance), rows["receiver_depth_m"]
    if "source_depth_m" in rows:  # rows of `coverage` itself, in which all depths share their ratios
        return reach(ratios, missed)
    least = np.min([reach(ratios[depths == depth], missed[depths == depth]) for depth in np.unique(depths)])
    return _rounded_down(min(least, OFFSET_RATIOS[-1]))


def _rounded_down(ratio: float) -> float:
    return math.floor(ratio * _STEPS_PER_RATIO + 1e-9) / _STEPS_PER_RATIO if ratio >= 0 else math.nan


def _with_doubt(verdict: Verdict, coverage: Coverage) -> Verdict:
    """Warn if, inside the reach, the smoothed rays depend on the frequency. Real waves leave them about there."""
    wave, frequency = cast(Wave, verdict.wave), verdict.coverage_frequency_hz
    change = abs(coverage.smoothed_times(wave, 2 * frequency) - coverage.smoothed_times(wave, frequency))
    largest = np.fmax.reduce(change.reshape(-1, len(OFFSET_RATIOS)), axis=0)
    doubtful = (largest > verdict.tolerance_s) & (verdict.reach_ratio >= OFFSET_RATIOS)
    if not doubtful.any():
        return verdict
    text = (
        f"against a wave it is likely to miss from about offset ratio {OFFSET_RATIOS[doubtful][0]:g} inside the log, "
        "where the smoothed rays begin to depend on the frequency"
    )
    return verdict.warned("doubtful_reach", text, largest[doubtful].max())


def _with_near_field(verdict: Verdict, rows: Columns, missed: Array, coverage: Coverage) -> Verdict:
    """Warn if the reach is ended by pairs so near the source that the wave is not yet a travelling pulse."""
    grid, frequency = coverage.grid, verdict.coverage_frequency_hz
    times = coverage.smoothed_times(cast(Wave, verdict.wave), frequency).reshape(grid.offsets.shape)
    at = np.searchsorted(grid.depths, rows["receiver_depth_m"]), np.searchsorted(grid.ratios, rows["offset_ratio"])
    far = times[at] * frequency >= _NEAR_FIELD_PERIODS
    beyond = reach(rows["offset_ratio"][far], missed[far])
    if math.isnan(beyond) or beyond <= verdict.reach_ratio:
        return verdict
    text = (
        "its reach is ended by receivers within half a wavelength of the source, where the wave is not yet a "
        f"travelling pulse. At all others it holds to offset ratio {beyond:g} inside the log"
    )
    return verdict.warned("near_field", text, abs(rows["error_s"][~far]).max())


def _with_other_depths(verdict: Verdict, rows: Columns, origin: str, needed: float) -> Verdict:
    """Warn if the model would fail the study's kind of survey at other depths.

    `rows` has its errors from a source at `origin`, and the survey goes to the offset ratio `needed`.
    """
    limit, direct = f"{1e3 * verdict.tolerance_s:g} ms", _reach_of(rows, verdict.tolerance_s)
    # A reflection crosses the rock twice at the same offset ratio, so its error is twice the direct wave's.
    crossings = 2 if verdict.reflects else 1
    sizes, own_reach = abs(rows["error_s"]), _reach_of(rows, verdict.tolerance_s / crossings)
    extent = "at no offset" if math.isnan(own_reach) else f"only to offset ratio {own_reach:g}"
    extent += f" at {verdict.coverage_frequency_hz:g} Hz"
    if direct >= 0 and own_reach != direct:
        text = f"a reflection crosses the rock twice, so for reflectors at every depth it is within {limit} {extent}"
        cost = 2 * sizes[rows["offset_ratio"] <= direct + 1e-9].max()
        verdict = verdict.warned("reflection_reach", text, max(cost, verdict.tolerance_s))
    # Layers that miss at the named depths too were not tailored to them, and their reach says all.
    if own_reach >= needed - 1e-9 or (verdict.model == "fermat" and not verdict.holds):
        return verdict
    text = "it serves only the depths that the study names: elsewhere in the log it is "
    worst = np.argmax(np.where(rows["offset_ratio"] <= needed + 1e-9, sizes, 0))
    if crossings * sizes[worst] <= verdict.tolerance_s:
        text += f"known to hold {extent} from a source at {origin}, and the study goes to {needed:.2g}"
        return verdict.warned("named_depths_only", text)
    text += (
        f"up to {1e3 * sizes[worst]:.1f} ms off, at {rows['receiver_depth_m'][worst]:,.0f} m and offset ratio "
        f"{rows['offset_ratio'][worst]:.2g} from a source at {origin}"
    )
    if verdict.reflects:
        text += f", which makes {2e3 * sizes[worst]:.1f} ms for a reflection from there"
    return verdict.warned("named_depths_only", text, crossings * sizes[worst])
