"""The first pulse of the full wave at every node of a grid.

By reciprocity the station is taken as the source, so that one waveform serves all the nodes.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slantwise.physics.full_waveform.ends import AVERAGED_PERIODS, Rock, rock_at
from slantwise.physics.full_waveform.survey import TooMuchWorkError
from slantwise.physics.grids.filling import complete
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Wave
from slantwise.physics.picking import first_pulses
from slantwise.physics.waveform import BLOCKS_PER_WAVELENGTH, in_water, surveys

BESIDE_M = 0.01  # nodes at the station's own depth take the wave from this far below it
# One wavelength from the station, a pulse in uniform rock leaves its ray by up to this many periods times ε − δ for P,
# or times σ for SV. That was measured for vP/vS of 1.9 and 2.4, and it fades as one over the distance.
_NEAR_FIELD_PERIODS = 0.12
_NEAR_FIELD_ERROR_S = 4e-4
_NEAR_FIELD_WAVELENGTHS = 1.0, 4.0  # the least and the most
# A pulse this far ahead of the first ray is not the wave's own. Ahead of SV come waves that went part of the way as P.
_FORERUNNER_PERIODS = {"P": 1.0, "SH": 1.0, "SV": 0.25}
_NODES_AT_ONCE, _DEPTHS_AT_ONCE = 25_000, 200


@dataclass
class WaveField:
    """One wave from a station, in layers that reach past every node. The methods take rising depths and offsets (m)."""

    layers: Layers
    station: float
    wave: Wave
    frequency: float
    log_top: float

    def first_pulses(self, depths: Array, offsets: Array, minutes: float) -> tuple[Array, Array]:
        """Pick the first pulse's time (s) at each node, or NaN where there is none, and mark the distorted pulses.

        Work of over about so many minutes is declined.
        """
        heard = np.hypot((depths - self.station)[:, None], offsets) >= self._near_field
        heard[self._stays_in_water(depths)] = False
        depths = np.where(self._is_level(depths), self.station + BESIDE_M, depths)
        times, distorted = np.full(heard.shape, np.nan), np.zeros(heard.shape, dtype=bool)
        bands = _bands(depths - self.station, len(offsets))
        for band in (band for band in bands if heard[band].any()):
            rows, columns = np.nonzero(heard[band])
            nodes = band[rows], columns
            try:
                found = self._pick(depths[band[rows]], offsets[columns], minutes / len(bands))
            except TooMuchWorkError as error:
                cure = "use `method: rays`, a lower frequency or a smaller region"
                raise TooMuchWorkError(f"{error} for a waveform: {cure}") from None
            times[nodes], distorted[nodes] = found
        return times, distorted

    def completed(self, delay: Array, depths: Array, offsets: Array) -> tuple[Array, Array]:
        """Give every node a delay (s) behind its ray, and mark the nodes where that is not their own pulse's."""
        period, rock = 1 / self.frequency, ~self._stays_in_water(depths)
        own = np.where(delay < -_FORERUNNER_PERIODS[self.wave] * period, np.nan, delay)[rock]
        delay, filled = np.zeros(delay.shape), np.ones(delay.shape, dtype=bool)  # rays are exact in water
        delay[rock], filled[rock] = complete(own, depths[rock] - self.station, offsets, period, self._wavelength)
        filled[self._is_level(depths)] = True
        return delay, filled

    def _pick(self, depths: Array, offsets: Array, minutes: float) -> tuple[Array, Array]:
        """Do as `first_pulses` does for a list of nodes."""
        times, distorted = np.empty(len(depths)), np.empty(len(depths), dtype=bool)
        distances = np.hypot(depths - self.station, offsets)
        how = self.frequency, self.wave, BLOCKS_PER_WAVELENGTH, "averaged", self.log_top
        for members, survey in surveys(self.layers, self.station, depths, offsets, *how):  # type: ignore[arg-type]
            for pairs, start, interval, amplitude, lengths in survey.gathers(minutes, quick=True):
                nodes = members[pairs]
                pulses = first_pulses(amplitude, lengths, interval * self.frequency, distances[nodes], self.wave)
                times[nodes] = np.where(pulses.faint, np.nan, start + interval * pulses.sample)
                distorted[nodes] = pulses.distorted
        return times, distorted

    @cached_property
    def _rock(self) -> Rock:
        """The rock around the station."""
        place, window = np.array([self.station]), AVERAGED_PERIODS / self.frequency
        return rock_at(self.layers.split(place), place, window, "averaged", self.log_top, self.wave)[0]

    @property
    def _wavelength(self) -> float:
        """The wave's vertical wavelength (m) at the station."""
        return float(self._rock.vertical_speed(self.wave) / self.frequency)

    @property
    def _near_field(self) -> float:
        """The distance (m) within which a pulse's time depends on the kind of source, and is not used."""
        rock = self._rock
        anellipticity = 0 if self.wave == "SH" else abs(rock.epsilon - rock.delta)
        if self.wave == "SV":
            anellipticity *= rock.c33 / rock.c44
        error = _NEAR_FIELD_PERIODS * anellipticity / self.frequency
        return self._wavelength * float(np.clip(error / _NEAR_FIELD_ERROR_S, *_NEAR_FIELD_WAVELENGTHS))

    def _is_level(self, depths: Array) -> Array:
        """Tell which depths are the station's own."""
        return abs(depths - self.station) <= SAME_DEPTH_M

    def _stays_in_water(self, depths: Array) -> Array:
        """Tell which depths' paths from the station cross no rock. One along the sea floor counts as in the rock."""
        above_floor = np.maximum(self.station, depths) <= self.layers.base[0] + SAME_DEPTH_M
        return above_floor & in_water(self.layers, np.minimum(self.station, depths))


def _bands(heights: Array, width: int) -> list[Array]:
    """Divide the rows into bands that fit in memory, the farthest from the station first, as it costs the most."""
    count = max(len(heights) * width / _NODES_AT_ONCE, len(heights) / _DEPTHS_AT_ONCE)
    bands = np.array_split(np.arange(len(heights)), min(int(np.ceil(count)), len(heights)))
    return sorted(bands, key=lambda band: -abs(heights[band]).max())
