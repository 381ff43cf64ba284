"""One study's models against its own rays, the smoothed log and the waveform."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from slantwise.config import Overburden
from slantwise.judging.records import Verdict
from slantwise.judging.statistics import scored, with_gain
from slantwise.judging.warnings import (
    BUILT_TO_FOLLOW,
    departed,
    thin_layer_warning,
    warned,
    with_departure,
    with_doubt,
    with_overtaking,
)
from slantwise.models.reference_rays import SmoothedLog
from slantwise.physics.averaging.smoothing import NOMINAL_FREQUENCY_HZ
from slantwise.physics.medium import Array, Wave
from slantwise.store.columns import Columns, groups, select
from slantwise.tables import PAIR

_FOR_EACH_RAY = ("slant", "traveltime")
_NO_MEDIUM = "the path lies wholly in water or unaveraged overburden, so these are the times of its layers"
_OUTSIDE = "the fitted medium lies outside the range of its layers, so it describes these times and no rock"


class Compared(NamedTuple):
    """A verdict that is not ranked yet, and its rows of the yardstick's table of errors."""

    verdict: Verdict
    errors: Columns


@dataclass(frozen=True)
class Entry:
    """What one study predicts for one wave, on the pairs that have a ray. `common` is true of all its verdicts."""

    common: Verdict
    wave: Wave
    pairs: Columns
    traced: Array
    times: dict[str, Array]
    outside_layers: bool
    overburden: Overburden | None
    averages: bool  # whether any rock on the paths counts in the media

    def against_fermat(self) -> list[Compared]:
        lone = bool((self.pairs["max_weight"] > 1 - 1e-9).all())
        return self._against(replace(self.common, single_layer=lone), self.pairs["time_s"], with_layers=False)

    def against_smoothed(self, log: SmoothedLog) -> list[Compared]:
        rays = log.rays(self.pairs, self.overburden, self.wave, NOMINAL_FREQUENCY_HZ)
        common = replace(self.common, reference="wavelength", frequency_hz=NOMINAL_FREQUENCY_HZ)
        # Smoothed rays would only be found to agree with themselves.
        return self._against(with_doubt(common, rays), rays.time, self.common.blocking != "wavelength")

    def against_waveform(self, picks: Columns, log: SmoothedLog | None) -> list[Compared]:
        picks = select(picks, self.traced)
        clear, frequency, peaks = picks["status"] == "ok", float(picks["frequency_hz"][0]), picks["time_s"]
        if not clear.any():
            return []
        ambiguous = int((picks["status"] == "ambiguous").sum())
        common = replace(self.common, reference="waveform", frequency_hz=frequency, ambiguous_pairs=ambiguous)
        late = np.zeros(len(peaks), dtype=bool)
        if log:
            rays = log.rays(self.pairs, self.overburden, self.wave, frequency)
            common, late = with_departure(common, peaks, rays), departed(peaks, rays, common.tolerance_s)
        compared = self._against(common, np.where(clear, peaks, np.nan), with_layers=True)
        # A pulse that has left the ray is a miss, even where it is too tangled to be scored.
        times = {"fermat": self.pairs["time_s"]} | self.times
        missed = {model: (abs(time - peaks)[late] > common.tolerance_s).any() for model, time in times.items()}
        return [Compared(replace(row, holds=row.holds and not missed[row.model]), errors) for row, errors in compared]

    def _against(self, common: Verdict, truth: Array, with_layers: bool) -> list[Compared]:
        known = ~np.isnan(truth)
        pairs, truth = select(self.pairs, known), truth[known]
        nominal = common.reference != "waveform"
        common = warned(common, thin_layer_warning(self.pairs, np.nan if nominal else common.frequency_hz))
        times = ({"fermat": self.pairs["time_s"]} if with_layers else {}) | self.times
        errors = {model: time[known] - truth for model, time in times.items()}
        keys = {column.name: pairs[column.name] for column in PAIR} | {"frequency_hz": common.frequency_hz}
        compared = []
        for model, error in errors.items():
            verdict = scored(sized(replace(common, model=model), self.pairs), pairs, error)
            if model == "slant" and "thickness" in errors:
                verdict = with_gain(verdict, pairs["offset_m"], error, errors["thickness"])
            if model != "fermat" and not self.averages:
                verdict = warned(replace(verdict, one_model=False), _NO_MEDIUM)
            if model == "fitted" and self.outside_layers:
                verdict = warned(replace(verdict, outside_layers=True), _OUTSIDE)
            if (model, common.blocking, common.reference) == ("fermat", "compact", "wavelength"):
                verdict = warned(verdict, BUILT_TO_FOLLOW)
            rows = {"model": model, "time_s": truth + error, f"{common.reference}_time_s": truth, "error_s": error}
            compared.append(Compared(verdict, keys | rows))
        return compared


def sized(verdict: Verdict, pairs: Columns) -> Verdict:
    """An equivalent medium is one for each depth pair, or even for each ray. The layers serve all."""
    if verdict.model == "fermat":
        return verdict
    names = ["source_depth_m", "receiver_depth_m", *["offset_m"] * (verdict.model in _FOR_EACH_RAY)]
    count = len(set(zip(*(pairs[name].tolist() for name in names), strict=True)))
    return replace(verdict, layers=count, one_model=count == 1)


def entries(
    common: Verdict, rays: Columns, predictions: Columns, media: Columns, overburden: Overburden | None
) -> Iterator[Entry]:
    """One for each wave that has a ray. The arguments are a study's rows of `rays`, `traveltimes` and `media`."""
    times: dict[Any, Array] = {key: rows["held_out_time_s"] for key, rows in groups(predictions, "wave", "model")}
    outside = bool(media["outside_layers"][media["model"] == "fitted"].any())
    averages = bool(media["thickness_m"].any())
    for (wave,), rows in groups(rays, "wave"):
        traced = rows["status"] == "ok"
        if traced.any():
            pairs = select(rows, traced)
            own = {model: time for (its_wave, model), time in times.items() if its_wave == wave}
            yield Entry(
                with_overtaking(replace(common, wave=wave), pairs),
                wave,
                pairs,
                traced,
                own,
                outside,
                overburden,
                averages,
            )
