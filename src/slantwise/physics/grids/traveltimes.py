"""Times from a station to every depth and offset: the wave's own first pulse, or the first ray."""

from contextlib import suppress
from typing import Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from slantwise.physics.averaging.smoothing import CELLS_PER_PERIOD, smooth
from slantwise.physics.full_waveform.ends import AVERAGED_PERIODS, rock_at
from slantwise.physics.full_waveform.survey import TooMuchWorkError
from slantwise.physics.grids.first_arrivals import first_arrival_times
from slantwise.physics.grids.wave_field import BESIDE_M, WaveField
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Medium, Wave, check_wave
from slantwise.physics.waveform import LONGEST_MINUTES, NotCoveredError, in_water

Method = Literal["waveform", "rays"]
_MOST_NODES, _MOST_ON_AN_AXIS = 4_000_000, 10_000
_MOST_CELLS = 100_000  # of the smoothed log
_CELLS_A_MINUTE, _CELLS_A_DEPTH = 1.5e7, 500  # that rays cross, summed over the depths; and what else a depth costs


class TraveltimeGrid(NamedTuple):
    """The times from one station. The last four are arrays of depths × offsets.

    Attributes:
        depths: The depth of each row, in m.
        offsets: The offset of each column, in m.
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
    longest_minutes: float = LONGEST_MINUTES,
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
        longest_minutes: Work that would take one core much longer is declined.

    Returns:
        A `TraveltimeGrid`, whose `time` (s) is an array of depths × offsets.

    Raises:
        ValueError: For a bad argument, an S wave in water, or too much work.
    """
    depths, offsets = _as_axis(depths, "depths"), _as_axis(offsets, "offsets")
    _check_numbers(station_depth=station_depth, frequency=frequency, log_top=log_top, longest_minutes=longest_minutes)
    _check(layers, station_depth, depths, offsets, wave, frequency, method)
    _check_rays(layers, len(depths), wave, frequency, method, longest_minutes)
    (rows, row_of), (columns, column_of) = (np.unique(axis, return_inverse=True) for axis in (depths, offsets))
    deepest = max(rows[-1], station_depth + BESIDE_M)
    if method == "waveform":  # first, so that too much work is declined at once
        (end,) = rock_at(layers, layers.edges[-1:], AVERAGED_PERIODS / frequency, "averaged", log_top, wave)
        wave_field = WaveField(_continued(layers, end, deepest, frequency), station_depth, wave, frequency, log_top)
        pulses, distorted = wave_field.first_pulses(rows, columns, longest_minutes)
    smoothed = _smoothed(layers, frequency, wave, log_top)
    smoothed = _continued(smoothed, smoothed.pick(-1), deepest, frequency)
    rays = first_arrival_times(smoothed, station_depth, rows, columns, wave, exact=method == "rays")
    if method == "waveform":
        delay, filled = wave_field.completed(pulses - rays, rows, columns)
        results = np.maximum(rays + delay, 0), rays, filled, distorted & ~filled
    else:
        results = rays, rays, np.zeros(rays.shape, dtype=bool), np.zeros(rays.shape, dtype=bool)
    return TraveltimeGrid(depths, offsets, *(values[np.ix_(row_of, column_of)] for values in results))


def check_size(depths: int, offsets: int) -> None:
    """Raise `NotCoveredError` if a grid of so many depths and offsets is too large."""
    if max(depths, offsets) > _MOST_ON_AN_AXIS or depths * offsets > _MOST_NODES:
        raise NotCoveredError(
            f"{depths:,} depths by {offsets:,} offsets are over the limit of {_MOST_NODES:,} nodes, or of "
            f"{_MOST_ON_AN_AXIS:,} on one axis: use longer steps"
        )


def _as_axis(given: ArrayLike, name: str) -> Array:
    """Make an array of one number or a flat list of them."""
    with suppress(TypeError, ValueError):
        axis = np.array(given, dtype=float, ndmin=1)
        if axis.ndim == 1 and axis.size and np.isfinite(axis).all():
            return axis
    raise ValueError(f"{name} must be one or more finite numbers, in a flat list")


def _check_numbers(**arguments: float) -> None:
    for name, given in arguments.items():
        value = np.asarray(given)
        if value.ndim or value.dtype.kind not in "iuf" or np.isnan(value):
            raise ValueError(f"{name} must be one number, not {given!r}")


def _check(
    layers: Layers, station: float, depths: Array, offsets: Array, wave: Wave, frequency: float, method: Method
) -> None:
    check_wave(wave)
    if method not in get_args(Method):
        raise ValueError(f"method must be 'waveform' or 'rays', not {method!r}")
    if not isinstance(layers, Layers):
        raise ValueError(f"layers must be `Layers`, such as a log's `.layers`, not {type(layers).__name__}")
    if not (0 < frequency < np.inf and np.isfinite(station) and offsets.min() >= 0):
        raise ValueError("the frequency must be positive, the station's depth finite, and no offset negative")
    check_size(len(depths), len(offsets))
    highest, top = min(station, depths.min()), layers.edges[0]
    if highest < top - SAME_DEPTH_M:
        raise ValueError(f"{highest:g} m lies above the layers, which start at {top:g} m: put an overburden on them")
    if not (layers.c44[1:].all() and layers.c44[-1]):
        raise NotCoveredError("grids cover water only as one layer, on top of rock")
    if wave != "P" and in_water(layers, np.array(highest)):
        raise NotCoveredError(
            f"S waves do not cross water: the station and the grid's depths must be {layers.base[0]:g} m or more"
        )


def _check_rays(layers: Layers, depths: int, wave: Wave, frequency: float, method: Method, minutes: float) -> None:
    """Decline rays to so many depths if they would take over about so many minutes. Both methods need them."""
    rock = layers[layers.c44 > 0]
    cells = frequency * CELLS_PER_PERIOD * (rock.thickness / rock.vertical_speed(wave)).sum()
    if cells > _MOST_CELLS or (cells + _CELLS_A_DEPTH) * depths > minutes * _CELLS_A_MINUTE:
        cure = "lower the frequency" if cells > _MOST_CELLS else "use fewer depths, or lower the frequency"
        if method == "waveform":
            cure += ", and use `method: rays`"
        raise TooMuchWorkError(f"at {frequency:g} Hz the layers span too many wavelengths: {cure}")


def _continued(layers: Layers, rock: Medium, depth: float, frequency: float) -> Layers:
    """Add a layer of this rock that reaches a wavelength past a depth (m), if that lies below the layers."""
    base = layers.edges[-1]
    if depth <= base + SAME_DEPTH_M:
        return layers
    thickness = np.array([depth - base + rock.vp / frequency])
    return layers.then(Layers.of(Medium(*map(np.atleast_1d, rock.constants)), thickness, np.array([base])))


def _smoothed(layers: Layers, frequency: float, wave: Wave, log_top: float) -> Layers:
    """Smooth the log and keep its overburden. Water is left out for S waves."""
    if wave != "P":
        layers = layers[layers.c44 > 0]
    logged = layers.top > log_top - SAME_DEPTH_M
    return layers[~logged].then(smooth(layers[logged], frequency, wave)) if logged.any() else layers
