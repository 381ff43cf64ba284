"""One study's models on its own pairs, against its own rays, the smoothed log's rays and the waveform."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from slantwise.judging.records import Verdict
from slantwise.judging.statistics import rms, scored, with_gain
from slantwise.judging.study_results import StudyResults
from slantwise.judging.warnings import (
    departed,
    thin_layer_warning,
    with_departure,
    with_doubt,
    with_overtaking,
)
from slantwise.models.reference_rays import SmoothedLog
from slantwise.physics.averaging.smoothing import NOMINAL_FREQUENCY_HZ
from slantwise.physics.medium import Array, Wave
from slantwise.store.columns import Columns, groups, select
from slantwise.tables import PAIR

FOR_EACH_RAY = ("slant", "traveltime")
_BUILT_TO_FOLLOW = "a compact model is built to follow the smoothed rays, so its error against a wave will be larger"
_NO_MEDIUM = "the path lies wholly in water or unaveraged overburden, so these are the times of its layers"
_OUTSIDE = "the fitted medium lies outside the range of its layers, so it describes these times and no rock"


class Compared(NamedTuple):
    """A verdict that is not ranked yet, and its rows of the reference's table of errors."""

    verdict: Verdict
    errors: Columns


@dataclass(frozen=True)
class Predictions:
    """What one study's models predict for one wave, on the pairs that have a ray.

    `common` is true of all their verdicts, and `traced` marks those pairs among all the study's.
    """

    study: StudyResults
    common: Verdict
    wave: Wave
    pairs: Columns
    traced: Array
    times: dict[str, Array]
    outside_layers: bool
    averages: bool  # whether any rock on the paths counts in the media

    def against_fermat(self) -> list[Compared]:
        """Compare the media with the rays through the study's own layers."""
        lone = bool((self.pairs["max_weight"] > 1 - 1e-9).all())
        return self._against(replace(self.common, single_layer=lone), self.pairs["time_s"], with_layers=False)

    def against_smoothed(self, log: SmoothedLog) -> list[Compared]:
        """Compare the layers and media with the rays through the log smoothed for the nominal frequency."""
        rays = log.rays(self.pairs, self.study.overburden, self.wave, NOMINAL_FREQUENCY_HZ)
        common = replace(self.common, reference="wavelength", frequency_hz=NOMINAL_FREQUENCY_HZ)
        # Smoothed rays would only be found to agree with themselves.
        return self._against(with_doubt(common, rays), rays.time, self.common.blocking != "wavelength")

    def against_waveform(self, rows: Columns, log: SmoothedLog | None) -> list[Compared]:
        """Compare the layers and media with rows of `waveform_times`. There is no verdict if no pick is clear."""
        picks, status = (values[self.traced] for values in self.study.picked(rows))
        clear, frequency = status == "ok", float(rows["frequency_hz"][0])
        if not clear.any():
            return []
        ambiguous = int((status == "ambiguous").sum())
        common = replace(self.common, reference="waveform", frequency_hz=frequency, ambiguous_pairs=ambiguous)
        late = np.zeros(len(picks), dtype=bool)
        if log:
            rays = log.rays(self.pairs, self.study.overburden, self.wave, frequency)
            common, late = with_departure(common, picks, rays), departed(picks, rays, common.tolerance_s)
        times = {"fermat": self.pairs["time_s"]} | self.times
        return [
            Compared(_with_ambiguous(verdict, times[verdict.model] - picks, clear, late), errors)
            for verdict, errors in self._against(common, np.where(clear, picks, np.nan), with_layers=True)
        ]

    def _against(self, common: Verdict, truth: Array, with_layers: bool) -> list[Compared]:
        known = ~np.isnan(truth)
        pairs, truth = select(self.pairs, known), truth[known]
        frequency = common.frequency_hz if common.reference == "waveform" else np.nan
        common = common.warned("thin_layer", thin_layer_warning(self.pairs, frequency, self.study.layers))
        times = ({"fermat": self.pairs["time_s"]} if with_layers else {}) | self.times
        errors = {model: time[known] - truth for model, time in times.items()}
        keys = {column.name: pairs[column.name] for column in PAIR} | {"frequency_hz": common.frequency_hz}
        compared = []
        for model, error in errors.items():
            verdict = scored(sized(replace(common, model=model), self.pairs), pairs, error)
            if model == "slant" and "thickness" in errors:
                verdict = with_gain(verdict, pairs["offset_m"], error, errors["thickness"])
            if model != "fermat" and not self.averages:
                verdict = replace(verdict, one_model=False).warned("no_medium", _NO_MEDIUM)
            if model == "fitted" and self.outside_layers:
                verdict = replace(verdict, outside_layers=True).warned("outside_layers", _OUTSIDE)
            if verdict.is_compact and common.reference == "wavelength":
                verdict = verdict.warned("built_to_follow", _BUILT_TO_FOLLOW, 0)
            rows = {"model": model, "time_s": truth + error, f"{common.reference}_time_s": truth, "error_s": error}
            compared.append(Compared(verdict, keys | rows))
        return compared


def _with_ambiguous(verdict: Verdict, errors: Array, clear: Array, late: Array) -> Verdict:
    """Warn if the model misses picks that were too unclear to score, and give its error with them."""
    missed = ~clear & (abs(errors) > verdict.tolerance_s)
    if not missed.any():
        return verdict
    # A pulse that has left the ray is a miss, even where it is too tangled to be scored.
    return replace(verdict, holds=verdict.holds and not (missed & late).any()).warned(
        "ambiguous_picks",
        f"with the ambiguous picks, its RMS error is {1e3 * rms(errors[~np.isnan(errors)]):.2f} ms and its largest "
        f"{1e3 * np.nanmax(abs(errors)):.1f} ms",
        0 if verdict.has_warning("pulse_leaves_ray") else abs(errors[missed]).max(),  # that one has the same misses
    )


def sized(verdict: Verdict, pairs: Columns) -> Verdict:
    """Record how many media the model needs for these pairs: one for each pair of depths, or for each ray."""
    if verdict.model == "fermat":
        return verdict
    names = ["source_depth_m", "receiver_depth_m"]
    if verdict.model in FOR_EACH_RAY:
        names.append("offset_m")
    count = len(set(zip(*(pairs[name].tolist() for name in names), strict=True)))
    return replace(verdict, layers=count, one_model=count == 1)


def predictions_of(study: StudyResults, common: Verdict) -> Iterator[Predictions]:
    """Gather the study's predictions for each wave that has a ray."""
    times: dict[Any, Array] = {key: rows["held_out_time_s"] for key, rows in groups(study.traveltimes, "wave", "model")}
    outside, averages = False, True
    if study.media:
        outside = bool(study.media["outside_layers"][study.media["model"] == "fitted"].any())
        averages = bool(study.media["thickness_m"].any())
    for (wave,), rows in groups(study.rays, "wave"):
        traced = rows["status"] == "ok"
        if traced.any():
            pairs = select(rows, traced)
            own = {model: time for (its_wave, model), time in times.items() if its_wave == wave}
            of_wave = with_overtaking(replace(common, wave=wave), pairs)
            yield Predictions(study, of_wave, wave, pairs, traced, own, outside, averages)
