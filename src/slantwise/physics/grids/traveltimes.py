"""Times from a station to every depth and offset: the wave's own first pulse, or the first ray.

By reciprocity the station is taken as the source, so that one waveform serves every node.
"""

from typing import Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from slantwise.physics.averaging.smoothing import CELLS_PER_PERIOD, smooth
from slantwise.physics.full_waveform.ends import AVERAGED_PERIODS, rock_at
from slantwise.physics.grids.filling import complete
from slantwise.physics.grids.first_arrivals import first_arrival_times
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Wave, check_wave
from slantwise.physics.picking import first_pulses
from slantwise.physics.waveform import BLOCKS_PER_WAVELENGTH, LONGEST_MINUTES, NotCoveredError, in_water, surveys

Method = Literal["waveform", "rays"]
MOST_NODES, MOST_ON_AN_AXIS = 4_000_000, 10_000
_MOST_CELLS = 100_000  # of the smoothed log
_NEAR_FIELD_WAVELENGTHS = 1.0
_FORERUNNER_PERIODS = 0.25
_BESIDE_M = 0.01  # the wave is taken this far below the station for the nodes at its own depth
_NODES_AT_ONCE, _DEPTHS_AT_ONCE = 25_000, 200


class TraveltimeGrid(NamedTuple):
    """The times from one station. The last four are arrays of depths × offsets.

    Attributes:
        depths: Of the rows, in m.
        offsets: Of the columns, in m.
        time: The traveltime at each node, in s.
        ray_time: The first arrival through the smoothed layers, in s. With `method="rays"` it is `time`.
        filled: True where `time` is the ray's plus the delay of the nodes around, for want of a pulse of its own.
        distorted: True where `time` is that of a pulse with a trough as deep as its peak is high.
    """

    depths: Array
    offsets: Array
    time: Array
    ray_time: Array
    filled: Array
    distorted: Array


def traveltime_grid(
    layers: Layers,
    station_depth: float,
    depths: ArrayLike,
    offsets: ArrayLike,
    wave: Wave = "P",
    frequency: float = 80.0,
    method: Method = "waveform",
    log_top: float = -np.inf,
) -> TraveltimeGrid:
    """Compute the traveltime from a station to every depth and offset. Every node gets a time.

    Args:
        layers: In depth order. The first may be water. Below their base, the rock at their end is continued.
        station_depth: In m. It may not lie above the layers.
        depths: In m, in any order and spacing. None may lie above the layers.
        offsets: Horizontal distances from the station, in m, in any order and spacing.
        wave: "P", "SV" or "SH".
        frequency: The peak of the Ricker wavelet, in Hz. Rays go through the layers smoothed for it.
        method: "waveform" gives the first pulse of the full wave, and "rays" the first arrival of rays.
        log_top: The depth (m) above which the layers are an overburden, which is not averaged or smoothed.

    Raises:
        ValueError: For a bad argument, an S wave in water, or work that would take over about ten minutes.
    """
    depths, offsets = np.atleast_1d(np.asarray(depths, dtype=float), np.asarray(offsets, dtype=float))
    _check(layers, station_depth, depths, offsets, wave, frequency, method)
    (rows, row_of), (columns, column_of) = (np.unique(axis, return_inverse=True) for axis in (depths, offsets))
    deepest = max(rows[-1], station_depth + _BESIDE_M)
    below = _rock_below(layers, deepest, frequency, wave, log_top)
    whole = layers.then(below)
    if method == "waveform":  # first, so that too much work is declined at once
        wavelength = _wavelength_at(whole, station_depth, frequency, wave, log_top)
        pulses, distorted = _pulse_times(whole, station_depth, rows, columns, wave, frequency, wavelength, log_top)
    smoothed = _smoothed(layers, frequency, wave, log_top).then(below)
    time = rays = first_arrival_times(smoothed, station_depth, rows, columns, wave)
    if method == "waveform":
        heights, delay = rows - station_depth, pulses - rays
        if wave == "SV":  # a pulse so far ahead of every S ray came part of the way as P
            delay[delay < -_FORERUNNER_PERIODS / frequency] = np.nan
        wet = _stays_in_water(layers, station_depth, rows)
        delay[wet], filled = 0, np.ones(rays.shape, dtype=bool)  # rays are exact in water
        delay[~wet], filled[~wet] = complete(delay[~wet], heights[~wet], columns, 1 / frequency, wavelength)
        filled[abs(heights) <= SAME_DEPTH_M] = True
        time, distorted = np.maximum(rays + delay, 0), distorted & ~filled
    else:
        filled = distorted = np.zeros(rays.shape, dtype=bool)
    nodes = np.ix_(row_of, column_of)
    return TraveltimeGrid(depths, offsets, time[nodes], rays[nodes], filled[nodes], distorted[nodes])


def _check(
    layers: Layers, station: float, depths: Array, offsets: Array, wave: Wave, frequency: float, method: Method
) -> None:
    check_wave(wave)
    if method not in get_args(Method):
        raise ValueError(f"method must be 'waveform' or 'rays', not {method!r}")
    if not all(axis.ndim == 1 and axis.size and np.isfinite(axis).all() for axis in (depths, offsets)):
        raise ValueError("depths and offsets must each be one or more finite numbers, in a flat list")
    if not (0 < frequency < np.inf and np.isfinite(station) and offsets.min() >= 0):
        raise ValueError("the frequency must be positive, the station's depth finite, and no offset negative")
    if max(len(depths), len(offsets)) > MOST_ON_AN_AXIS or len(depths) * len(offsets) > MOST_NODES:
        raise NotCoveredError(
            f"{len(depths):,} by {len(offsets):,} nodes are over the limit of {MOST_NODES:,}, or of "
            f"{MOST_ON_AN_AXIS:,} on one axis: use longer steps"
        )
    highest, top = min(station, depths.min()), layers.edges[0]
    if highest < top - SAME_DEPTH_M:
        raise ValueError(f"{highest:g} m lies above the layers, which start at {top:g} m: put an overburden on them")
    if not (layers.c44[1:].all() and layers.c44[-1]):
        raise NotCoveredError("grids cover water only as one layer, on top of rock")
    if wave != "P" and in_water(layers, np.array(highest)):
        raise NotCoveredError(
            f"S waves do not cross water: the station and the grid's depths must be {layers.base[0]:g} m or more"
        )
    rock = layers[layers.c44 > 0]
    if frequency * CELLS_PER_PERIOD * (rock.thickness / rock.vertical_speed(wave)).sum() > _MOST_CELLS:
        raise NotCoveredError(f"at {frequency:g} Hz the layers span too many wavelengths: lower the frequency")


def _rock_below(layers: Layers, deepest: float, frequency: float, wave: Wave, log_top: float) -> Layers:
    """Make a layer of the waveform's lower half-space that reaches past a depth, or none if the layers reach it."""
    base = layers.edges[-1:]
    if deepest <= base[0] + SAME_DEPTH_M:
        return layers[:0]
    (rock,) = rock_at(layers, base, AVERAGED_PERIODS / frequency, "averaged", log_top, wave)
    thickness = deepest - base + rock.vp / frequency
    return Layers.vti(thickness, rock.c11, rock.c13, rock.c33, rock.c44, rock.c66, rock.rho, top=base[0])


def _smoothed(layers: Layers, frequency: float, wave: Wave, log_top: float) -> Layers:
    """Smooth the log and keep its overburden. Water is left out for S waves."""
    if wave != "P":
        layers = layers[layers.c44 > 0]
    logged = layers.top > log_top - SAME_DEPTH_M
    return layers[~logged].then(smooth(layers[logged], frequency, wave)) if logged.any() else layers


def _wavelength_at(layers: Layers, depth: float, frequency: float, wave: Wave, log_top: float) -> float:
    """Find the wave's vertical wavelength (m) in the rock around a depth."""
    (rock,) = rock_at(layers, np.array([depth]), AVERAGED_PERIODS / frequency, "averaged", log_top, wave)
    return float(rock.vertical_speed(wave) / frequency)


def _stays_in_water(layers: Layers, station: float, depths: Array) -> Array:
    """Tell which depths' paths cross no rock. One along the sea floor counts as in the rock."""
    above_floor = np.maximum(station, depths) <= layers.base[0] + SAME_DEPTH_M
    return above_floor & in_water(layers, np.minimum(station, depths))


def _pulse_times(
    layers: Layers,
    station: float,
    depths: Array,
    offsets: Array,
    wave: Wave,
    frequency: float,
    wavelength: float,
    log_top: float,
) -> tuple[Array, Array]:
    """Pick the first pulse's time (s) at each node, or NaN where there is none, and mark the distorted pulses."""
    heard = np.hypot((depths - station)[:, None], offsets) >= _NEAR_FIELD_WAVELENGTHS * wavelength
    heard[_stays_in_water(layers, station, depths)] = False
    depths = np.where(abs(depths - station) <= SAME_DEPTH_M, station + _BESIDE_M, depths)
    times, distorted = np.full(heard.shape, np.nan), np.zeros(heard.shape, dtype=bool)
    # Averaging thin layers first would move far S picks by up to 0.1 ms, which matters little beside their frequency.
    how = frequency, wave, BLOCKS_PER_WAVELENGTH, "averaged", log_top
    bands = _bands(depths - station, len(offsets))
    for band in bands:
        rows, columns = np.nonzero(heard[band])
        rows = band[rows]
        for members, survey in surveys(layers, station, depths[rows], offsets[columns], *how) if len(rows) else []:
            distances = survey.pairs.distances
            try:
                for pairs, start, interval, amplitude, lengths in survey.gathers(LONGEST_MINUTES / len(bands)):
                    pulses = first_pulses(amplitude, lengths, interval * frequency, distances[pairs], wave)
                    nodes = rows[members[pairs]], columns[members[pairs]]
                    times[nodes] = np.where(pulses.faint, np.nan, start + interval * pulses.sample)
                    distorted[nodes] = pulses.distorted
            except NotCoveredError as error:
                raise NotCoveredError(
                    f"{error} for a waveform: use `method: rays`, a lower frequency or a smaller region"
                ) from None
    return times, distorted


def _bands(heights: Array, width: int) -> list[Array]:
    """Divide the rows into bands that fit in memory, the farthest from the station first, as it costs the most."""
    count = max(len(heights) * width / _NODES_AT_ONCE, len(heights) / _DEPTHS_AT_ONCE)
    bands = np.array_split(np.arange(len(heights)), min(int(np.ceil(count)), len(heights)))
    return sorted(bands, key=lambda band: -abs(heights[band]).max())
