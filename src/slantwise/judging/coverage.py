"""The errors of each model that could be delivered, at depths and offsets all through the log."""

import math
from typing import NamedTuple, cast

import numpy as np

from slantwise.judging.records import Verdict
from slantwise.judging.study_results import StudyResults
from slantwise.models.coverage_grid import CoverageGrid, coverage_grid, direct_times
from slantwise.models.geometry import Route
from slantwise.models.reference_rays import SmoothedLog
from slantwise.physics.averaging.smoothing import NOMINAL_FREQUENCY_HZ, is_blocky
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Wave
from slantwise.physics.raytracing.depth_times import crossing, depth_rays
from slantwise.store.columns import Columns, select

_KEYS = ("study", "model", "wave", "reference", "frequency_hz")
# About a microsecond. The last bits of an error are then zeros, which take little room on disk.
_ERROR_STEP_S = 2.0**-20
_FEW_LAYERS = 100
_JUST_BELOW_M = 0.01


class ReferenceTimes(NamedTuple):
    """A reference's times (s) on the grid's pairs, with NaN where it has none. `frequency` is in Hz."""

    name: str
    frequency: float
    times: Array
    ambiguous: Array


class Coverage:
    """One well's rows of `coverage`. They are computed when a verdict first asks for them."""

    def __init__(self, log: SmoothedLog) -> None:
        self.grid, self._log = coverage_grid(log.unblocked), log
        self._pairs = self.grid.pairs
        self._smoothed: dict[tuple[Wave, float], Array] = {}
        self._rows: dict[tuple[object, ...], Columns] = {}

    @property
    def rows(self) -> list[Columns]:
        """A chunk for each study, model, wave and reference that was asked for."""
        return list(self._rows.values())

    def rows_of(self, verdict: Verdict, study: StudyResults) -> Columns | None:
        """Compute the errors of the verdict's model through the log, or None if it changes from pair to pair."""
        if not verdict.one_model or verdict.reference == "fermat" or study.layers is None:
            return None
        wave = cast(Wave, verdict.wave)
        reference = self._reference(verdict, study, wave)
        if (reference.name, verdict.blocking, verdict.model) == ("wavelength", "wavelength", "fermat"):
            return None  # smoothed rays would only be found to agree with themselves
        key = (study.name, verdict.model, wave, reference.name, reference.frequency)
        if key not in self._rows:
            if verdict.model == "fermat":
                rows = self._of_layers(study.layers, wave, reference, verdict.tolerance_s)
            else:
                rows = self._against(self.grid.medium_times(study.medium(verdict.model, wave), wave), reference)
            rows["error_s"] = np.round(rows["error_s"] / _ERROR_STEP_S) * _ERROR_STEP_S
            self._rows[key] = rows | dict(zip(_KEYS, key, strict=True))
        return self._rows[key]

    def from_above(self, rows: Columns, study: StudyResults, source: float) -> Columns:
        """Turn a model's rows of `coverage` into its errors from a source (m) above the log.

        Each pair's ray is continued up through the overburden, which adds to its offset and to the reference's time.
        The model is then traced from there. A ray that would turn back before it reached the source is left out.
        """
        wave, frequency, top = rows["wave"], rows["frequency_hz"], self.grid.source
        depths, at_depth = np.unique(rows["receiver_depth_m"], return_inverse=True)
        grid = CoverageGrid(top, depths)
        at = at_depth * len(grid.ratios) + np.searchsorted(grid.ratios, rows["offset_ratio"])
        p = depth_rays(self._log.layers(None, wave, frequency), depths, grid.ratios, wave)[1].ravel()
        above = self._log.layers(study.overburden, wave, frequency).between(source, top)
        run, intercept = (above.thickness @ rate for rate in crossing(above, p, wave))
        offsets = abs(grid.offsets.ravel() + np.nan_to_num(run))

        model = study.model_layers(rows["model"], wave, Route(source, depths[-1]), top)
        times = direct_times(model, source, depths, offsets.reshape(grid.offsets.shape), wave).ravel()
        gained = times - grid.ray_times(model, wave) - (intercept + p * run)
        found = {
            "receiver_depth_m": rows["receiver_depth_m"],
            "offset_ratio": offsets[at] / (rows["receiver_depth_m"] - source),
            "error_s": rows["error_s"] + gained[at],
        }
        return select(found, np.isfinite(run[at]))

    def smoothed_times(self, wave: Wave, frequency: float) -> Array:
        """Compute the times (s) of the grid's pairs through the log smoothed for a frequency (Hz)."""
        if (wave, frequency) not in self._smoothed:
            self._smoothed[wave, frequency] = self.grid.ray_times(self._log.layers(None, wave, frequency), wave)
        return self._smoothed[wave, frequency]

    def _reference(self, verdict: Verdict, study: StudyResults, wave: Wave) -> ReferenceTimes:
        """Choose the study's waveform, unless it has none or another verdict of the model already rests on it."""
        waveforms = {float(rows["frequency_hz"][0]): rows for rows in study.coverage_times if rows["wave"][0] == wave}
        frequency = verdict.frequency_hz
        if verdict.reference != "waveform":
            taken = verdict.reference == "wavelength" and study.has_clear_pick(wave)
            frequency = math.nan if taken else max(waveforms, default=math.nan)
        if frequency in waveforms:
            times, status = study.picked(waveforms[frequency])
            if np.isnan(times).mean() < 0.5:  # else the log is far shorter than the wave, or the wave is not covered
                return ReferenceTimes("waveform", frequency, times, status != "ok")
        frequency = verdict.frequency_hz if verdict.reference == "waveform" else NOMINAL_FREQUENCY_HZ
        times = self.smoothed_times(wave, frequency)
        return ReferenceTimes("wavelength", frequency, times, np.zeros(len(times), dtype=bool))

    def _against(self, times: Array, reference: ReferenceTimes) -> Columns:
        # Ambiguous picks count too: where the wave has no clear pulse, no model can be said to hold.
        rows = self._pairs | {"error_s": times - reference.times, "ambiguous": reference.ambiguous}
        return select(rows, ~np.isnan(reference.times))

    def _of_layers(self, layers: Layers, wave: Wave, reference: ReferenceTimes, tolerance: float) -> Columns:
        """Test layers on the grid. Against smoothed rays, a few layers are also tested at their worst boundaries.

        Their error peaks there, between the grid's depths, and rays can be traced to any depth.
        """
        rows = self._against(self.grid.ray_times(layers, wave), reference)
        boundaries = layers.top[layers.top > self.grid.source + SAME_DEPTH_M]
        if reference.name != "wavelength" or not 0 < len(boundaries) < _FEW_LAYERS:
            return rows
        if is_blocky(self._log.unblocked, reference.frequency):  # the steps are real, and smoothing only blurs them
            return rows
        depths = np.union1d(boundaries, np.minimum(boundaries + _JUST_BELOW_M, self.grid.depths[-1]))
        grid, smoothed = CoverageGrid(self.grid.source, depths), self._log.layers(None, wave, reference.frequency)
        errors = (grid.ray_times(layers, wave) - grid.ray_times(smoothed, wave)).reshape(len(depths), -1)
        held = np.cumprod(abs(errors) <= tolerance, axis=1).sum(axis=1)
        largest = abs(errors).max(axis=1)
        # One boundary may end the reach, and another have the largest error.
        worst = np.unique([np.lexsort((-largest, held))[0], largest.argmax()])
        worst = worst[abs(depths[worst, None] - self.grid.depths).min(axis=1) > SAME_DEPTH_M]
        added = CoverageGrid(grid.source, depths[worst]).pairs
        added |= {"error_s": errors[worst].ravel(), "ambiguous": np.zeros(errors[worst].size, dtype=bool)}
        at = np.searchsorted(rows["receiver_depth_m"], added["receiver_depth_m"])
        return {name: np.insert(values, at, added[name]) for name, values in rows.items()}
