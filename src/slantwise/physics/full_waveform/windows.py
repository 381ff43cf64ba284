"""When waves can arrive: the limits of their speeds, and the stretch of time that a trace must hold."""

import numpy as np

from slantwise.physics.averaging.backus import backus
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Medium, Wave

LEAD_PERIODS = 1.5
_CODA_PERIODS, _LEAST_CODA_PERIODS = 4.0, 3.0


def speed_range(media: Medium, wave: Wave) -> tuple[Array, Array]:
    """The least and the greatest phase speed in any direction. Only at a cusp of SV does energy go faster."""
    if wave == "SH":
        moduli = [media.c44, media.c66]
    else:
        c11, c33, c44, cross = media.c11, media.c33, media.c44, abs(media.c13 + media.c44)
        # Off the axes, a speed is extreme only where the motion is exactly along the path, or across it.
        sign = 1 if wave == "P" else -1
        vertical, horizontal = c33 - c44 - sign * cross, c11 - c44 - sign * cross
        sine2 = abs(vertical) / np.maximum(abs(vertical) + abs(horizontal), 1e-300)
        along, down = (c11 - c44) * sine2, (c33 - c44) * (1 - sine2)
        split = np.sqrt((along - down) ** 2 + 4 * cross**2 * sine2 * (1 - sine2))
        moduli = [c44 + (along + down + sign * split) / 2, *((c11, c33) if wave == "P" else (c44,))]
    speeds = np.sqrt(np.maximum(moduli, 0) / media.rho)
    return speeds.min(axis=0), speeds.max(axis=0)


def earliest_times(path: Layers, offsets: Array, wave: Wave, fastest: float) -> Array:
    """No wave that crosses these layers comes sooner, whatever its detour through rock no faster than `fastest`."""
    p = np.sin(np.linspace(0, np.pi / 2, 24))[:, None] / fastest
    intercept = np.sqrt(np.maximum(speed_range(path, wave)[1] ** -2 - p**2, 0)) @ path.thickness
    return (p * offsets + intercept[:, None]).max(axis=0)


def window(path: Layers, offsets: Array, frequency: float, wave: Wave, fastest: float) -> tuple[Array, Array, Array]:
    """Times before any energy and after the direct pulse, and whether an S wave can fall between."""
    distance, average, lead = np.hypot(offsets, path.thickness.sum()), backus(path), LEAD_PERIODS / frequency
    on_axis = distance / min(average.vertical_speed(wave), average.horizontal_speed(wave))
    oblique = distance / speed_range(average, wave)[0]  # later where δ is negative
    end = np.maximum(on_axis + _CODA_PERIODS / frequency, oblique + _LEAST_CODA_PERIODS / frequency)
    shear_speed = max(speed_range(average, kind)[1] for kind in ("SV", "SH"))
    return earliest_times(path, offsets, wave, fastest) - lead, end, distance / shear_speed - lead < end
