"""What receivers record of a unit source, for each frequency and wavenumber."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from slantwise.physics.full_waveform.ends import Rock, layer_below
from slantwise.physics.full_waveform.kernels import record_stations
from slantwise.physics.full_waveform.propagator import admittance_of, cross_layers
from slantwise.physics.full_waveform.slabs import Slabs
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium, Wave

_PROBED_FREQUENCIES, _PROBED_WAVENUMBERS = 6, 40
_INAUDIBLE = 1e-6  # of the loudest wave
_WORTH_PROBING = 20.0  # e-foldings
_BATCH = 4096  # plane waves: enough to hide Python's overhead, and few enough for the processor's cache
_MANY_RECEIVERS = 64  # each holds a state for every plane wave of a batch


class Stations(NamedTuple):
    """The source's depth and the receivers' (rising), the rock that each sits in, and the two half-spaces."""

    source: float
    depths: Array
    source_rock: Rock
    receiver_rock: list[Rock]
    upper: Medium
    lower: Medium


class Response:
    """The plane-wave response of `solid`, which has a boundary at each station. A half-space may be water."""

    def __init__(self, solid: Layers, stations: Stations, wave: Wave) -> None:
        self.solid, self.stations, self.wave = solid, stations, wave
        source = int(layer_below(solid, stations.source))
        stops, below = layer_below(solid, stations.depths) - source, stations.depths > stations.source
        # Each side's receivers, nearest first. Seen from the source, the layers above mirror layers below.
        self.receivers = np.flatnonzero(~below)[::-1].copy(), np.flatnonzero(below)
        self.sides = [
            (solid[:source][::-1], stations.upper, -stops[self.receivers[0]]),
            (solid[source:], stations.lower, stops[self.receivers[1]]),
        ]
        self.motions: list[Wave] = ["SH"] if wave == "SH" else ["P", "SV"]
        self.weights = {
            motion: np.array([_receiver_weights(rock, motion) for rock in stations.receiver_rock])
            for motion in self.motions
        }
        places = np.append(stations.source, stations.depths)
        in_water = abs(places - np.clip(places, solid.top[0], solid.base[-1]))
        self.water_path = in_water[0] + in_water[1:]

    def audible(self, omegas: Array, limits: Array, loudness: Array, fading: float) -> Array:
        """Lower each frequency's wavenumber limit, for each receiver, to leave out waves that cannot tunnel to it.

        `loudness` is the source spectrum's size. The damping weakens the last sample by `fading` e-foldings.
        """
        if self._tunnelling(omegas[-1].real, limits[-1]) < _WORTH_PROBING:
            return np.tile(limits, (len(self.stations.depths), 1))
        # Measured, since an estimate from each layer's decay misses waves that pass between thin fast beds.
        probes = np.linspace(0, len(omegas) - 1, _PROBED_FREQUENCIES).round().astype(int)
        grid = np.outer(limits[probes], np.geomspace(1 / 64, 1, _PROBED_WAVENUMBERS))
        legs = [cross_layers(*side, omegas[probes], grid, self.wave) for side in self.sides]
        omega, level = np.repeat(omegas[probes], _PROBED_WAVENUMBERS), grid * loudness[probes, None]
        heard = {
            motion: abs(self._record(legs, omega, grid.ravel(), motion)).reshape(-1, *grid.shape) * level
            for motion in self.motions
        }
        faintest = _INAUDIBLE * np.exp(-fading) * heard[self.wave].max(axis=(1, 2), keepdims=True)

        def needed(amplitudes: Array) -> Array:
            last = np.where(amplitudes < faintest, 0, np.arange(_PROBED_WAVENUMBERS)).max(axis=2)
            rows = grid[np.arange(len(grid)), np.minimum(last + 2, _PROBED_WAVENUMBERS - 1)]
            return np.array([np.interp(np.arange(len(omegas)), probes, np.maximum.accumulate(row)) for row in rows])

        # A wave that passes a receiver unheard, as S does one of P, must still go on: ending there would convert it.
        present = needed(np.max(list(heard.values()), axis=0))
        return np.minimum(present, np.minimum(limits, needed(heard[self.wave]).max(axis=0)))

    def _tunnelling(self, omega: float, k: float) -> float:
        """Estimate the e-foldings by which an S wave decays on its way to the farthest receiver."""
        decay = self.solid.thickness * np.sqrt(np.maximum(k**2 - (omega / self.solid.vs) ** 2, 0))
        depths = np.append(self.stations.source, self.stations.depths)
        at_source, *at_receivers = np.interp(depths, self.solid.edges, np.append(0, np.cumsum(decay)))
        return float(abs(at_receivers - at_source).max())

    def spectra(self, omegas: Array, k: Array, counts: Array) -> Iterator[Array]:
        """Yield each frequency's response, as receivers × wavenumbers.

        A receiver needs the first `counts[receiver, frequency]` wavenumbers. No wave is carried beyond the first
        receiver that does not need it.
        """
        sizes = counts.max(axis=0)
        crossing = [np.vstack([sizes, np.maximum.accumulate(counts[side[::-1]])[::-1]]) for side in self.receivers]
        slabs = [
            Slabs(*side, omegas[-1].real, k[legs[:, -1] - 1], self.wave)
            for side, legs in zip(self.sides, crossing, strict=True)
        ]
        at_once = _BATCH if len(counts) < _MANY_RECEIVERS else _BATCH // 2
        filled = np.cumsum(np.maximum(sizes, at_once // 32)) // at_once
        batches = np.split(np.arange(len(omegas)), np.flatnonzero(np.diff(filled)) + 1)
        # With many receivers, new memory for each batch would take as long as the recursion itself.
        width = max(sizes[batch].sum() for batch in batches)
        legs = [np.zeros((len(of), 16, width)) for of in crossing]
        for batch in batches:
            used = np.concatenate([k[:size] for size in sizes[batch]])
            for side, of, own in zip(slabs, crossing, legs, strict=True):
                side.cross(omegas[batch], of[:, batch], used, own)
            heard = self._record(legs, np.repeat(omegas[batch], sizes[batch]), used, self.wave)
            yield from np.split(heard, np.cumsum(sizes[batch])[:-1], axis=1)

    def _record(self, legs: Sequence[Array], omega: Array, k: Array, motion: Wave) -> Array:
        """Find what receivers of this wave's motion record, from the legs above and below the source."""
        heard = np.empty((len(self.stations.depths), len(k)), dtype=complex)
        up, down = (admittance_of(side[0, :, : len(k)]) for side in legs)
        fields = self._source_fields(up, down, k)
        for side, field, receivers in zip(legs, fields, self.receivers, strict=True):
            record_stations(side, field, k, receivers, self.weights[motion], motion == "SV", heard)
        if self.stations.upper.c44 > 0 or self.wave != "P":
            return heard
        # A station in the water was placed on the sea floor. The way there is a plain delay.
        return heard * np.exp(-np.outer(self.water_path, np.sqrt(k**2 - (omega / self.stations.upper.vp) ** 2)))

    def _source_fields(self, up: Array, down: Array, k: Array) -> tuple[Array, Array]:
        """Find the propagator's `a` just above and just below the source, from the admittances on those sides.

        By reciprocity, a source's jump has the weights of a receiver. That of P or SH is in b, and that of SV in a.
        """
        y = up + down
        if self.wave == "SH":
            field = np.array([1 / y[0, 0], np.zeros(len(k))])
            return field, field
        _, lateral, vertical = _receiver_weights(self.stations.source_rock, self.wave)
        jump = np.array([np.full(len(k), vertical), -lateral * k])
        first, second = jump if self.wave == "P" else (up * jump).sum(axis=1)
        field = np.array([y[1, 1] * first - y[0, 1] * second, y[0, 0] * second - y[1, 0] * first])
        field *= 1 / (y[0, 0] * y[1, 1] - y[0, 1] * y[1, 0])
        # Above the source b changes sign in the mirror, and so does the field that is to give it.
        return (field if self.wave == "P" else jump - field), field


def _receiver_weights(rock: Rock, wave: Wave) -> tuple[float, float, float]:
    """Return the three weights that turn the propagator's vector v into what a receiver of this wave records.

    They multiply v₀, k v₀ and v₁. For P and SH, v is the propagator's `a`, and for SV it is `b`.
    """
    if wave == "P":
        return 0.0, rock.c13 / rock.c33 - rock.lateral_weight, 1 / rock.c33
    return (0.0, -2.0, 1 / rock.c44 if rock.c44 else 0.0) if wave == "SV" else (1.0, 0.0, 0.0)
