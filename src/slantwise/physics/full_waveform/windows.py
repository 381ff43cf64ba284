"""When waves can arrive: the limits of their velocities, and the stretch of time that a trace must hold."""

from typing import NamedTuple

import numpy as np

from slantwise.physics.averaging.backus import backus_terms, medium_from_terms
from slantwise.physics.full_waveform.ends import layer_below
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium, Wave

LEAD_PERIODS = 1.5
_CODA_PERIODS, _LEAST_CODA_PERIODS = 4.0, 3.0
_SINES = np.sin(np.linspace(0, np.pi / 2, 24))[:, None]


class Pairs(NamedTuple):
    """A source's depth, and each trace's receiver depth and offset (m). The layers have a boundary at each depth."""

    source: float
    depths: Array
    offsets: Array

    @property
    def distances(self) -> Array:
        return np.sqrt(self.offsets**2 + (self.depths - self.source) ** 2)

    def integrate(self, layers: Layers, values: Array) -> Array:
        """Integrate each row of the layers' values over depth, between the source and each receiver."""
        stops, places = np.unique(layer_below(layers, np.append(self.source, self.depths)), return_inverse=True)
        legs = [values[:, a:b] @ layers.thickness[a:b] for a, b in zip(np.append(stops[0], stops), stops, strict=False)]
        totals = np.cumsum(legs, axis=0).T[:, places]
        return (totals[:, 1:] - totals[:, :1]) * np.sign(self.depths - self.source)


def velocity_range(media: Medium, wave: Wave) -> tuple[Array, Array]:
    """Find the least and the greatest phase velocity (m/s) in any direction."""
    if wave == "SH":
        moduli = [media.c44, media.c66]
    else:
        c11, c33, c44, cross = media.c11, media.c33, media.c44, abs(media.c13 + media.c44)
        # Off the axes, a velocity is extreme only where the motion is exactly along the path, or across it.
        sign = 1 if wave == "P" else -1
        vertical, horizontal = c33 - c44 - sign * cross, c11 - c44 - sign * cross
        sine2 = abs(vertical) / np.maximum(abs(vertical) + abs(horizontal), 1e-300)
        along, down = (c11 - c44) * sine2, (c33 - c44) * (1 - sine2)
        split = np.sqrt((along - down) ** 2 + 4 * cross**2 * sine2 * (1 - sine2))
        moduli = [c44 + (along + down + sign * split) / 2, *((c11, c33) if wave == "P" else (c44,))]
    velocities = np.sqrt(np.maximum(moduli, 0) / media.rho)
    return velocities.min(axis=0), velocities.max(axis=0)


def greatest_velocity(wave: Wave, *media: Medium) -> float:
    """Find the wave's greatest phase velocity (m/s) in any of the media."""
    return max(float(velocity_range(medium, wave)[1].max()) for medium in media)


def intercept_times(layers: Layers, pairs: Pairs, wave: Wave, ray_parameters: Array) -> Array:
    """Find the least intercept time (s) that each pair can have, for a column of ray parameters (s/m)."""
    velocity = velocity_range(layers, wave)[1]
    squares = np.where(velocity > 0, velocity, np.inf) ** -2 - ray_parameters**2
    return pairs.integrate(layers, np.sqrt(np.maximum(squares, 0, out=squares), out=squares))


def earliest_times(layers: Layers, pairs: Pairs, wave: Wave, *half_spaces: Medium) -> Array:
    """Find times (s) before which this wave cannot arrive, whatever its detour through the layers and half-spaces."""
    p = _SINES / greatest_velocity(wave, layers, *half_spaces)
    return (p * pairs.offsets + intercept_times(layers, pairs, wave, p)).max(axis=0)


def end_times(layers: Layers, pairs: Pairs, frequency: float, wave: Wave) -> tuple[Array, Array]:
    """Find times (s) after each direct pulse, and whether an S wave can arrive before then."""
    average = medium_from_terms(pairs.integrate(layers, backus_terms(layers)) / abs(pairs.depths - pairs.source))
    on_axis = pairs.distances / np.minimum(average.vertical_speed(wave), average.horizontal_speed(wave))
    oblique = pairs.distances / velocity_range(average, wave)[0]  # later where δ is negative
    end = np.maximum(on_axis + _CODA_PERIODS / frequency, oblique + _LEAST_CODA_PERIODS / frequency)
    shear_velocity = np.maximum(velocity_range(average, "SV")[1], velocity_range(average, "SH")[1])
    return end, pairs.distances < shear_velocity * (end + LEAD_PERIODS / frequency)
