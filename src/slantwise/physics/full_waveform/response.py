"""What receivers record of a unit source, for each frequency and wavenumber."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from slantwise.physics.full_waveform.ends import Rock, layer_below
from slantwise.physics.full_waveform.propagator import sweep
from slantwise.physics.full_waveform.slabs import Slabs
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium, Wave

_PROBED_FREQUENCIES, _PROBED_WAVENUMBERS = 6, 40
_INAUDIBLE = 1e-6  # of the loudest wave
_WORTH_PROBING = 20.0  # e-foldings
_BATCH = 4096  # plane waves: enough to hide Python's overhead, and few enough for the processor's cache


class Stations(NamedTuple):
    """The source's depth and the receivers' (rising), the rock that each sits in, and the two half-spaces."""

    source: float
    depths: Array
    source_rock: Rock
    receiver_rock: list[Rock]
    upper: Medium
    lower: Medium


class Response:
    """`solid` has a boundary at each station. Above it there may be water, as the upper half-space."""

    def __init__(self, solid: Layers, stations: Stations, wave: Wave) -> None:
        self.solid, self.stations, self.wave = solid, stations, wave
        source = int(layer_below(solid, stations.source))
        stops, below = layer_below(solid, stations.depths) - source, stations.depths > stations.source
        # Seen from the source, the layers above are a mirror image of layers below.
        self.sides = [
            (solid[:source][::-1], stations.upper, -stops[~below][::-1]),
            (solid[source:], stations.lower, stops[below]),
        ]

    def audible(self, omegas: Array, limits: Array, loudness: Array, fading: float) -> Array:
        """These limits of the wavenumber, lowered to leave out waves that tunnel through to no receiver.

        `loudness` is the source's at each frequency. The damping weakens the last sample by `fading` e-foldings.
        """
        if self._tunnelling(omegas[-1].real, limits[-1]) < _WORTH_PROBING:
            return limits
        # Measured, since an estimate from each layer's decay misses waves that pass between thin fast beds.
        probes = np.linspace(0, len(omegas) - 1, _PROBED_FREQUENCIES).round().astype(int)
        grid = np.outer(limits[probes], np.geomspace(1 / 64, 1, _PROBED_WAVENUMBERS))
        heard = np.array(
            [
                abs(self._join([sweep(*side, omega, k, self.wave) for side in self.sides], omega, k)) * k * level
                for omega, k, level in zip(omegas[probes], grid, loudness[probes], strict=True)
            ]
        )
        silent = (heard < _INAUDIBLE * np.exp(-fading) * heard.max(axis=(0, 2))[:, None]).all(axis=1)
        last_heard = np.where(silent, 0, np.arange(_PROBED_WAVENUMBERS)).max(axis=1)
        needed = grid[np.arange(len(grid)), np.minimum(last_heard + 2, _PROBED_WAVENUMBERS - 1)]
        return np.minimum(limits, np.interp(np.arange(len(omegas)), probes, np.maximum.accumulate(needed)))

    def _tunnelling(self, omega: float, k: float) -> float:
        """Roughly, the e-foldings by which an S wave decays on its way to the receiver that it reaches best."""
        decay = self.solid.thickness * np.sqrt(np.maximum(k**2 - (omega / self.solid.vs) ** 2, 0))
        depths = np.append(self.stations.source, self.stations.depths)
        at_source, *at_receivers = np.interp(depths, self.solid.edges, np.append(0, np.cumsum(decay)))
        return float(abs(at_receivers - at_source).min())

    def spectra(self, omegas: Array, k: Array, counts: Array) -> Iterator[Array]:
        """For each frequency, the response at each depth to that count of the wavenumbers."""
        slabs = [Slabs(*side, omegas[-1].real, k[-1], self.wave) for side in self.sides]
        batches = np.cumsum(np.maximum(counts, _BATCH // 32)) // _BATCH
        for batch in np.split(np.arange(len(omegas)), np.flatnonzero(np.diff(batches)) + 1):
            used, sizes = np.concatenate([k[:count] for count in counts[batch]]), counts[batch]
            swept = [side.sweep(omegas[batch], sizes, used) for side in slabs]
            yield from np.split(self._join(swept, np.repeat(omegas[batch], sizes), used), np.cumsum(sizes)[:-1], axis=1)

    def _join(self, swept: Sequence[tuple[Array, Array]], omega: complex | Array, k: Array) -> Array:
        """From the admittances and transfers above and below the source."""
        (up, to_upper), (down, to_lower), stations = *swept, self.stations
        y, transfers = down + up, [*to_upper[::-1], *to_lower]
        if self.wave == "SH":
            return np.array(transfers)[..., 0, 0] / y[:, 0, 0]
        normal, shear = _coupling(stations.source_rock, k)
        scale = 1 / (y[:, 0, 0] * y[:, 1, 1] - y[:, 0, 1] * y[:, 1, 0])
        motion = (y[:, 1, 1] * normal - y[:, 0, 1] * shear) * scale
        stress = (y[:, 0, 0] * shear - y[:, 1, 0] * normal) * scale
        dilatation = np.empty((len(transfers), len(k)), dtype=complex)
        for row, transfer, rock in zip(dilatation, transfers, stations.receiver_rock, strict=True):
            normal, shear = _coupling(rock, k)
            a = transfer[:, :, 0].T * motion + transfer[:, :, 1].T * stress
            row[:] = normal * a[1] - shear * a[0]
        if stations.upper.c44 > 0:
            return dilatation
        # A station in the water was placed on the sea floor. The way there is a plain delay.
        in_water = np.maximum(self.solid.top[0] - np.minimum(stations.depths, stations.source), 0)
        return dilatation * np.exp(-np.outer(in_water, np.sqrt(k**2 - (omega / stations.upper.vp) ** 2)))


def _coupling(rock: Rock, k: Array) -> tuple[float, Array]:
    """A P source's jump in b, which by reciprocity also gives the receiver's weights on a."""
    return 1 / rock.c33, k * (rock.lateral_weight - rock.c13 / rock.c33)
