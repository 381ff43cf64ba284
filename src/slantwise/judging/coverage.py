"""Each model that could be delivered, tested at depths and offsets all through the log."""

import math
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np

from slantwise.judging.records import Verdict
from slantwise.judging.statistics import reach, rms
from slantwise.judging.study_results import StudyResults
from slantwise.models.coverage_grid import OFFSET_RATIOS, coverage_grid
from slantwise.models.reference_rays import SmoothedLog
from slantwise.physics.averaging.smoothing import NOMINAL_FREQUENCY_HZ
from slantwise.physics.medium import Array, Wave
from slantwise.store.columns import Columns

# About a microsecond. The last bits of an error are then zeros, which take little room on disk.
_ERROR_STEP_S = 2.0**-20
_NEAR_FIELD_PERIODS = 0.5


class ReferenceTimes(NamedTuple):
    """A reference's times (s) on the grid's pairs, with NaN where it has none."""

    name: str
    frequency: float
    times: Array
    ambiguous: Array


class Coverage:
    """One well's errors on its coverage grid. `rows` gathers them for the table `coverage`."""

    def __init__(self, log: SmoothedLog) -> None:
        self._log, self._grid = log, coverage_grid(log.unblocked)
        self._pairs = self._grid.pairs
        self._smoothed: dict[tuple[Wave, float], Array] = {}
        self._predicted: dict[tuple[str, str, Wave], Array] = {}
        self.rows: dict[tuple[object, ...], Columns] = {}

    def with_reach(self, verdict: Verdict, study: StudyResults) -> Verdict:
        """Add the model's reach to its verdict. A medium for each pair is no model of the whole log, and has none."""
        if not verdict.one_model or verdict.reference == "fermat" or study.layers is None:
            return verdict
        wave = cast(Wave, verdict.wave)
        reference = self._reference(verdict, study, wave)
        if (reference.name, verdict.blocking, verdict.model) == ("wavelength", "wavelength", "fermat"):
            return verdict  # smoothed rays would only be found to agree with themselves
        # Ambiguous picks count too: where the wave has no clear pulse, no model can be said to hold.
        known = ~np.isnan(reference.times)
        pairs = {name: values[known] for name, values in self._pairs.items()}
        errors = (self._times(study, verdict.model, wave) - reference.times)[known]
        errors = np.round(errors / _ERROR_STEP_S) * _ERROR_STEP_S
        keys = {"study": study.name, "model": verdict.model, "wave": wave}
        keys_of_reference = {"reference": reference.name, "frequency_hz": reference.frequency}
        rows = pairs | {"error_s": errors, "ambiguous": reference.ambiguous[known]}
        self.rows[*keys.values(), *keys_of_reference.values()] = rows | keys | keys_of_reference

        sizes, ratios = abs(errors), pairs["offset_ratio"]
        missed, worst = ~(sizes <= verdict.tolerance_s), sizes.argmax()
        verdict = replace(
            verdict,
            reach_ratio=reach(ratios, missed),
            holds_throughout=not missed.any(),
            coverage_reference=reference.name,
            coverage_frequency_hz=reference.frequency,
            coverage_rms_s=rms(errors),
            coverage_max_abs_s=sizes[worst],
            worst_depth_m=pairs["receiver_depth_m"][worst],
            worst_ratio=ratios[worst],
        )
        if reference.name == "wavelength":
            verdict = verdict.warned("doubtful_reach", self._doubt(verdict, wave))
        else:
            verdict = verdict.warned("near_field", _near_field(verdict, ratios, missed, reference.times[known]))
        # A reflection crosses the rock twice, at the same offset ratio, so its error is twice the direct wave's.
        crossings = 1 + study.settings.reflects
        own_reach = reach(ratios, ~(crossings * sizes <= verdict.tolerance_s))
        return _with_limits(verdict, study, own_reach) if verdict.reference != "picks" else verdict

    def _reference(self, verdict: Verdict, study: StudyResults, wave: Wave) -> ReferenceTimes:
        """Choose the verdict's own kind of reference; for measured picks, the best that covers the whole log."""
        waveforms = {float(rows["frequency_hz"][0]): rows for rows in study.coverage_times if rows["wave"][0] == wave}
        frequency = {"waveform": verdict.frequency_hz, "picks": max(waveforms, default=math.nan)}.get(verdict.reference)
        if frequency in waveforms:
            rows = waveforms[frequency]
            for name in ("receiver_depth_m", "offset_m"):
                if len(rows[name]) != len(self._pairs[name]) or not np.allclose(rows[name], self._pairs[name]):
                    raise ValueError(f"the waveform's `{name}` is not that of the coverage grid")
            times, status = study.picked(rows)
            if np.isnan(times).mean() < 0.5:  # else the log is far shorter than the wave, or the wave is not covered
                return ReferenceTimes("waveform", frequency, times, status != "ok")
        frequency = verdict.frequency_hz if verdict.reference == "waveform" else NOMINAL_FREQUENCY_HZ
        times = self._smoothed_times(wave, frequency)
        return ReferenceTimes("wavelength", frequency, times, np.zeros(len(times), dtype=bool))

    def _smoothed_times(self, wave: Wave, frequency: float) -> Array:
        if (wave, frequency) not in self._smoothed:
            self._smoothed[wave, frequency] = self._grid.ray_times(self._log.layers(None, wave, frequency), wave)
        return self._smoothed[wave, frequency]

    def _times(self, study: StudyResults, model: str, wave: Wave) -> Array:
        key = (study.name, model, wave)
        if key not in self._predicted:
            self._predicted[key] = (
                self._grid.ray_times(study.layers, wave)
                if model == "fermat" and study.layers is not None
                else self._grid.medium_times(study.medium(model, wave), wave)
            )
        return self._predicted[key]

    def _doubt(self, verdict: Verdict, wave: Wave) -> str:
        """Say if, inside the reach, the smoothed rays depend on how much the log was smoothed.

        On real logs, that is about where the wave leaves them.
        """
        frequency, ratios = verdict.coverage_frequency_hz, self._pairs["offset_ratio"]
        change = abs(self._smoothed_times(wave, 2 * frequency) - self._smoothed_times(wave, frequency))
        doubtful = (change > verdict.tolerance_s) & (ratios <= verdict.reach_ratio)
        if not doubtful.any():
            return ""
        return (
            f"against a wave, the reach is likely to end before offset ratio {ratios[doubtful].min():g}. From there "
            f"on, the smoothed rays change by up to {1e3 * change[doubtful].max():.1f} ms between {frequency:g} and "
            f"{2 * frequency:g} Hz"
        )


def _near_field(verdict: Verdict, ratios: Array, missed: Array, times: Array) -> str:
    """Say if the reach is ended by pairs so near the source that the wave is not yet a travelling pulse."""
    far = times * verdict.coverage_frequency_hz >= _NEAR_FIELD_PERIODS
    beyond = reach(ratios[far], missed[far])
    if math.isnan(beyond) or beyond <= verdict.reach_ratio:
        return ""
    return (
        "its reach is ended by receivers within half a wavelength of the source, where the wave is not yet a "
        f"travelling pulse. At all others it holds to offset ratio {beyond:g}"
    )


def _with_limits(verdict: Verdict, study: StudyResults, own_reach: float) -> Verdict:
    """Warn if the model fails the study's kind of survey at other depths. `own_reach` is its reach for that kind."""
    if not study.names_depths:
        return verdict
    limit, reflects = f"{1e3 * verdict.tolerance_s:g} ms", study.settings.reflects
    if reflects and verdict.reach_ratio >= 0 and own_reach != verdict.reach_ratio:
        extent = "at no offset" if math.isnan(own_reach) else f"only to offset ratio {own_reach:g}"
        text = f"a reflection crosses the rock twice, so from every depth it is within {limit} {extent}"
        verdict = verdict.warned("reflection_reach", text)
    traced = (study.rays["status"] == "ok") & (study.rays["wave"] == verdict.wave)
    needed = min(study.rays["offset_ratio"][traced].max(), OFFSET_RATIOS[-1])
    # Layers that miss at the named depths too were not tailored to them, and their reach says all.
    if own_reach >= needed - 1e-9 or (verdict.model == "fermat" and not verdict.holds):
        return verdict
    return verdict.warned(
        "named_depths_only",
        f"it serves only the depths that the study names: elsewhere in the log it is up to "
        f"{1e3 * verdict.coverage_max_abs_s:.1f} ms off, at {verdict.worst_depth_m:,.0f} m and offset ratio "
        f"{verdict.worst_ratio:g}"
        + f", which makes {2e3 * verdict.coverage_max_abs_s:.1f} ms for a reflection from there"
        * reflects,
    )
