"""How far a model holds at every depth, from its rows of `coverage`, and the warnings that go with that."""

import math
from dataclasses import replace
from typing import cast

import numpy as np

from slantwise.judging.coverage import Coverage
from slantwise.judging.records import Verdict
from slantwise.judging.statistics import reach, rms
from slantwise.judging.study_results import StudyResults
from slantwise.models.coverage_grid import OFFSET_RATIOS
from slantwise.physics.medium import Array, Wave
from slantwise.store.columns import Columns

_NEAR_FIELD_PERIODS = 0.5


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
        verdict = verdict.warned("doubtful_reach", _doubt(verdict, coverage))
    else:
        verdict = verdict.warned("near_field", _near_field(verdict, rows, missed, coverage))
    if not study.settings.names_depths or verdict.reference == "picks":
        return verdict
    # A reflection crosses the rock twice at the same offset ratio, so its error is twice the direct wave's.
    crossings = 1 + study.settings.reflects
    return _with_other_depths(verdict, study, reach(ratios, ~(crossings * sizes <= verdict.tolerance_s)))


def _doubt(verdict: Verdict, coverage: Coverage) -> str:
    """Say if, inside the reach, the smoothed rays depend on the frequency. Real waves leave them about there."""
    wave, frequency = cast(Wave, verdict.wave), verdict.coverage_frequency_hz
    change = abs(coverage.smoothed_times(wave, 2 * frequency) - coverage.smoothed_times(wave, frequency))
    doubtful = (change.reshape(-1, len(OFFSET_RATIOS)) > verdict.tolerance_s).any(axis=0)
    if not (ratios := OFFSET_RATIOS[doubtful & (verdict.reach_ratio >= OFFSET_RATIOS)]).size:
        return ""
    return (
        f"against a wave it is likely to miss from about offset ratio {ratios[0]:g}, where the smoothed rays begin "
        "to depend on the frequency"
    )


def _near_field(verdict: Verdict, rows: Columns, missed: Array, coverage: Coverage) -> str:
    """Say if the reach is ended by pairs so near the source that the wave is not yet a travelling pulse."""
    grid, frequency = coverage.grid, verdict.coverage_frequency_hz
    times = coverage.smoothed_times(cast(Wave, verdict.wave), frequency).reshape(grid.offsets.shape)
    at = np.searchsorted(grid.depths, rows["receiver_depth_m"]), np.searchsorted(grid.ratios, rows["offset_ratio"])
    far = times[at] * frequency >= _NEAR_FIELD_PERIODS
    beyond = reach(rows["offset_ratio"][far], missed[far])
    if math.isnan(beyond) or beyond <= verdict.reach_ratio:
        return ""
    return (
        "its reach is ended by receivers within half a wavelength of the source, where the wave is not yet a "
        f"travelling pulse. At all others it holds to offset ratio {beyond:g}"
    )


def _with_other_depths(verdict: Verdict, study: StudyResults, own_reach: float) -> Verdict:
    """Warn if the model fails the study's kind of survey at other depths. `own_reach` is its reach for that kind."""
    limit, reflects = f"{1e3 * verdict.tolerance_s:g} ms", study.settings.reflects
    if reflects and verdict.reach_ratio >= 0 and own_reach != verdict.reach_ratio:
        extent = "at no offset" if math.isnan(own_reach) else f"only to offset ratio {own_reach:g}"
        text = f"a reflection crosses the rock twice, so for reflectors at every depth it is within {limit} {extent}"
        verdict = verdict.warned("reflection_reach", text)
    traced = (study.rays["status"] == "ok") & (study.rays["wave"] == verdict.wave)
    needed = min(study.rays["offset_ratio"][traced].max(), OFFSET_RATIOS[-1])
    # Layers that miss at the named depths too were not tailored to them, and their reach says all.
    if own_reach >= needed - 1e-9 or (verdict.model == "fermat" and not verdict.holds):
        return verdict
    largest = 1e3 * verdict.coverage_max_abs_s
    return verdict.warned(
        "named_depths_only",
        f"it serves only the depths that the study names: elsewhere in the log it is up to {largest:.1f} ms off, at "
        f"{verdict.worst_depth_m:,.0f} m and offset ratio {verdict.worst_ratio:g} from a source at the log's top"
        + f", which makes {2 * largest:.1f} ms for a reflection from there"
        * reflects,
    )
