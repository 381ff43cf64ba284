"""Tie a well's synthetic to its real seismic, with a bulk shift and a constant phase."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from slantwise.config.synthetics import Synthetic
from slantwise.errors import InputError
from slantwise.formats.side_files.seismic import DEPTH_CURE, Doubts
from slantwise.formats.side_files.wavelet import WaveletFile
from slantwise.logs.log import Log, sample_edges
from slantwise.physics.medium import Array
from slantwise.physics.reflectivity.matching import LEAST_PERIODS, Match, Series, best_match, shifts_of_halves
from slantwise.physics.reflectivity.wavelets import statistical_wavelet
from slantwise.synthetics.modelling import Modelling
from slantwise.synthetics.time_logs import mostly, not_logged
from slantwise.synthetics.well_traces import WellTraces

ESTIMATED = "zero-phase, estimated from the seismic"
_LARGEST_SHIFT_S = 0.1
_SLOWEST_OVERBURDEN_M_S = 1400.0
_SHEAR_MATTERS_DEG = 10.0
# The part of the sonic that has density is tied on its own if it is this long, and the rest is not negligible.
_ENOUGH_DENSITY_S, _NEGLIGIBLE_S = 0.4, 0.05
_FARTHEST_ANGLE_DEG = 5.0  # between a synthetic's angle and the real trace that stands for it
_NEAR_STACK_DEG = 5.0  # of a gather, this span is stacked for the main tie, since its nearest trace has a low fold
_LEAST_SAMPLES = 16  # from which a wavelet is estimated
_PERIODS_AROUND, _MOST_PERIODS = 300, 5000  # of the real trace: around the search, and in all
_WORTH_SAYING = 0.05  # the share of a window that lacks seismic or a curve


class Comparison(NamedTuple):
    """A synthetic trace and the real one at this angle. `complete` says that every curve needed was logged."""

    angle: float
    synthetic: Series
    real: Series
    match: Match | None
    complete: bool


class SeismicTie(NamedTuple):
    """A well's tie. `searched` is the range of shifts (s), and `period` (s) is the wavelet's.

    `halves` are the shifts (s) of the upper and lower halves of the window. Of a gather, the real angles `stacked`
    make the main tie's trace, and `by_angle` has a comparison for each of the synthetic's angles. If the main tie
    keeps to where density was logged, `whole` is the match of all the P sonic.
    """

    wavelet: WaveletFile
    period: float
    main: Comparison
    match: Match
    searched: tuple[float, float]
    halves: tuple[float, float]
    distance: float
    whole: Match | None
    stacked: list[float]
    by_angle: dict[float, Comparison | None]
    doubts: Doubts


class Sonic(NamedTuple):
    """All of a well's P sonic, and the two-way times (s) of its edges. `tied` says that they rest on checkshots."""

    log: Log
    edges: Array
    tied: bool

    @property
    def shifts(self) -> tuple[float, float]:
        """The range to search (s). With no checkshots, the time down to the log is part of the shift."""
        above = 0.0 if self.tied else 2 * max(float(self.depth_at(np.zeros(1))[0]), 0) / _SLOWEST_OVERBURDEN_M_S
        return -_LARGEST_SHIFT_S, above + _LARGEST_SHIFT_S

    def depth_at(self, times: Array) -> Array:
        return np.interp(times, self.edges, sample_edges(self.log.depth))


def seismic_tie(sonic: Sonic, traces: WellTraces, settings: Synthetic, file: WaveletFile | None) -> SeismicTie:
    """Tie the synthetic's nearest angle, and in a gather each of the others. Raise `InputError` if that cannot be done.

    The wavelet is that of the `file`, or else is estimated from the real trace.
    """
    angles = {angle: _real_angle(angle, traces.angles) for angle in settings.angles_deg if traces.angles}
    nearest = min(traces.angles or settings.angles_deg, key=lambda angle: abs(angle - settings.angles_deg[0]))
    modelled = [nearest, *(angle for angle in angles.values() if angle is not None)]
    (has_p, _, has_density), lasting = ~not_logged(sonic.log), np.diff(sonic.edges)
    fit = whole = _Fit(sonic, has_p, traces, modelled, file)
    # Estimated density ties less well, so a long stretch of logged density is preferred, provided that it ties.
    if lasting @ (has_p & has_density) >= _ENOUGH_DENSITY_S and lasting @ (has_p & ~has_density) > _NEGLIGIBLE_S:
        with suppress(InputError):
            part = _Fit(sonic, has_p & has_density, traces, modelled, file)
            fit = part if part.match.beats_chance else whole
    main, match = fit.main, fit.match
    if not match.beats_chance and "seismic_domain" in traces.doubts:
        raise InputError(f"it ties no better than chance, and by its headers it is probably in depth. {DEPTH_CURE}")
    times = main.synthetic.times[main.synthetic.used]
    compared = np.interp(times + match.shift, main.real.times, main.real.used, 0, 0) > 0.5
    distance, doubts = traces.distance(sonic.depth_at(times[compared])), {}
    if (missing := 1 - compared.mean()) > _WORTH_SAYING:
        doubts["seismic_missing"] = f"The seismic has no samples for {missing:.0%} of the log's time."
    if file and file.doubt:
        doubts["wavelet_doubt"] = file.doubt
    by_angle = {own: None if angle is None else fit.compare(angle) for own, angle in angles.items()}
    return SeismicTie(
        wavelet=fit.file,
        period=fit.period,
        main=main,
        match=match,
        searched=sonic.shifts,
        halves=shifts_of_halves(main.synthetic, main.real, match, fit.period),
        distance=distance,
        whole=None if fit is whole else whole.match,
        stacked=fit.stacked,
        by_angle=by_angle,
        doubts=traces.doubts | doubts,
    )


class _Fit:
    """The `main` comparison and its `match`, over the `usable` samples of the sonic, at the first of these `angles`."""

    def __init__(
        self, sonic: Sonic, usable: Array, traces: WellTraces, angles: list[float], file: WaveletFile | None
    ) -> None:
        self._sonic, self._usable, self._traces, self._angles = sonic, usable, traces, sorted(set(angles))
        self.stacked = [angle for angle in traces.angles if abs(angle - angles[0]) <= _NEAR_STACK_DEG]
        self._depths, self._delay = sample_edges(sonic.log.depth), 0.0
        # Without checkshots, the well is first taken to be at its middle, and is followed once its time is known.
        depths = self._depths if sonic.tied else np.full(len(self._depths), np.median(self._depths))
        self._tie(traces.along(self.stacked, sonic.edges, depths), angles[0], file, sonic.shifts)
        if not sonic.tied and self.match.correlation > self.match.chance:
            self._delay = self.match.shift
            self._tie(self._real(self.stacked), angles[0], file, _around(self._delay, _LARGEST_SHIFT_S))

    def compare(self, angle: float) -> Comparison:
        """Compare one angle of a gather, near the main shift if that can be trusted."""
        shifts = _around(self.match.shift, _LARGEST_SHIFT_S / 2) if self.match.beats_chance else self._sonic.shifts
        return self._compare(angle, self._real([angle]), shifts)

    def _real(self, angles: list[float]) -> Series:
        return self._traces.along(angles, self._sonic.edges + self._delay, self._depths)

    def _tie(self, real: Series, angle: float, file: WaveletFile | None, likely: tuple[float, float]) -> None:
        """Make the synthetic and the main comparison. The wavelet is estimated over the `likely` shifts (s)."""
        sonic = self._sonic
        self.file = file or _estimated_wavelet(real, sonic, self._usable, likely)
        wavelet = self.file.wavelet()
        if file and 3 * wavelet.frequency * real.interval > 1:
            raise InputError(
                f"its samples are {1000 * real.interval:g} ms apart, too far for a wavelet of "
                f"{wavelet.frequency:.0f} Hz. If it is in depth, export it in two-way time."
            )
        settings = Synthetic.model_construct(angles_deg=self._angles, interval_ms=250 / wavelet.highest)
        # Sonic above time zero is compared too, so the synthetic is made as if its top were later.
        self._modelling = Modelling(sonic.log, sonic.edges + max(-sonic.edges[0], 0), settings, wavelet)
        self.period = self._modelling.period
        self.main = self._compare(angle, real, sonic.shifts)
        if self.main.match is None:
            raise InputError(_no_overlap(self.main, sonic, self.period))
        self.match = self.main.match

    def _compare(self, angle: float, real: Series, shifts: tuple[float, float]) -> Comparison:
        modelling, edges, row = self._modelling, self._sonic.edges, self._angles.index(angle)
        times = modelling.times - (modelling.edges[0] - edges[0])
        logged, complete = self._logged(angle)
        used = (times >= edges[0]) & (times <= edges[-1]) & modelling.live[row]
        used &= mostly(logged[None], edges, times, self.period)[0]
        synthetic = Series(times[0], modelling.settings.interval_s, modelling.gather[row], used)
        margin = _PERIODS_AROUND * self.period
        near = real.between(times[0] + shifts[0] - margin, times[-1] + shifts[1] + margin)
        if near and len(near.samples) * near.interval > _MOST_PERIODS * self.period:
            raise InputError(
                f"the search would cover over {_MOST_PERIODS:,} periods of the wavelet. Give the well's checkshots."
            )
        match = best_match(synthetic, near, shifts, self.period) if near else None
        return Comparison(angle, synthetic, near if near and match else real, match, complete)

    def _logged(self, angle: float) -> tuple[Array, bool]:
        """Mark the samples to compare at this angle, and tell whether nearly all have every curve that it needs."""
        (_, has_shear, complete), lasting = ~not_logged(self._sonic.log), np.diff(self._sonic.edges)
        logged = self._usable
        if angle > _SHEAR_MATTERS_DEG:
            complete &= has_shear
            if lasting @ (logged & has_shear) > (LEAST_PERIODS + 1) * self.period:
                logged = logged & has_shear
        return logged, bool(lasting @ (logged & ~complete) <= _WORTH_SAYING * lasting @ logged)


def _around(shift: float, reach: float) -> tuple[float, float]:
    return shift - reach, shift + reach


def _real_angle(angle: float, real: list[float]) -> float | None:
    """Find the angle of the real trace that stands for this one, or None if the gather has none near it."""
    nearest = min(real, key=lambda other: abs(other - angle))
    step = np.median(np.diff(real)) if real[1:] else 0.0
    return nearest if abs(nearest - angle) <= np.clip(step / 2, 1, _FARTHEST_ANGLE_DEG) else None


def _estimated_wavelet(real: Series, sonic: Sonic, usable: Array, shifts: tuple[float, float]) -> WaveletFile:
    """Estimate the wavelet from all of the trace that the search could compare with the log."""
    logged = sonic.edges[1:][usable]
    window = real.between(logged[0] + shifts[0], logged[-1] + shifts[1])
    if window is None or window.used.sum() < _LEAST_SAMPLES or not np.ptp(window.samples[window.used]):
        raise InputError(_apart(real, logged, sonic))
    first, last = np.flatnonzero(window.used)[[0, -1]]
    amplitudes = statistical_wavelet(real.interval, np.where(window.used, window.samples, np.nan)[first : last + 1])
    return WaveletFile(ESTIMATED, "", -real.interval * (len(amplitudes) // 2), real.interval, amplitudes.tolist())


def _no_overlap(failed: Comparison, sonic: Sonic, period: float) -> str:
    needed = f"A tie needs {1000 * LEAST_PERIODS * period:.0f} ms of overlap."
    logged = failed.synthetic.times[failed.synthetic.used]
    if len(logged) * failed.synthetic.interval < LEAST_PERIODS * period:
        return f"the measured log is too short, or is muted at the nearest angle. {needed}"
    return f"{_apart(failed.real, logged, sonic)} {needed}"


def _apart(real: Series, logged: Array, sonic: Sonic) -> str:
    heard = real.times[real.used] if real.used.any() else [math.nan]
    later = "" if sonic.tied else f", or up to {sonic.shifts[1]:.3f} s later as it has no checkshots"
    return (
        f"its trace, from {heard[0]:.3f} to {heard[-1]:.3f} s, does not overlap the measured log, from {logged[0]:.3f} "
        f"to {logged[-1]:.3f} s{later}. If the well is deviated, give its `survey` in the well sheet. "
        "Otherwise check that the trace is this well's, in two-way time from the same datum."
    )
