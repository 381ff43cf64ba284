"""Seismograms of a point source in layers: the direct wave, or its reflection from one depth.

P is the dilatation from an explosion. SH is the potential ψ, u = curl(ψ ẑ), of a torque about the vertical, and SV
the potential χ, u = curl curl(χ ẑ), of the source that sends only that. Each is scaled so that a uniform isotropic
medium gives a zero-phase Ricker wavelet over distance, in every direction.
"""

from collections.abc import Iterator
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from slantwise.physics.full_waveform.ends import AVERAGED_PERIODS, Ends, rock_at
from slantwise.physics.full_waveform.response import Stations
from slantwise.physics.full_waveform.survey import SAMPLES_PER_PERIOD, NotCoveredError, Survey, Trace
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Wave, check_wave

__all__ = [
    "BLOCKS_PER_WAVELENGTH",
    "LONGEST_MINUTES",
    "SAMPLES_PER_PERIOD",
    "NotCoveredError",
    "Trace",
    "seismograms",
    "stays_in_water",
]

BLOCKS_PER_WAVELENGTH = 80.0  # of the S wave, at the peak frequency
LONGEST_MINUTES = 10.0
_DISTANCE_RANGE = 8.0  # of the receivers that are computed together


def seismograms(
    layers: Layers,
    source_depth: float,
    receiver_depths: ArrayLike,
    offsets: ArrayLike,
    frequency: float,
    wave: Wave = "P",
    blocks_per_wavelength: float | None = BLOCKS_PER_WAVELENGTH,
    ends: Ends = "sample",
    log_top: float = -np.inf,
    reflector_depth: float | None = None,
    longest_minutes: float = LONGEST_MINUTES,
) -> list[Trace]:
    """Compute a trace around the arrival at each receiver, with all multiples and conversions.

    Args:
        layers: In depth order. The first may be water. A half-space lies on each side, so there is no free surface.
            For SV and for reflections, water that the path does not cross is replaced by the rock under it.
        source_depth: In m, within the layers.
        receiver_depths: In m, within the layers. They broadcast with `offsets`.
        offsets: Horizontal distances from the source, in m.
        frequency: The Ricker wavelet's peak, in Hz.
        wave: "P", "SV" or "SH".
        blocks_per_wavelength: Thinner layers are first Backus-averaged to this many in an S wavelength, unless None.
        ends: With "sample", the half-spaces and the rock at the source and receivers are those of one layer. With
            "averaged", they are the Backus medium of the rock nearby.
        log_top: The depth (m) above which layers are an overburden, which "averaged" takes as it is.
        reflector_depth: Gives the PP or SS reflection from a perfect mirror at this depth (m), in place of the direct
            wave. It has crossed the layers down and up, and is free of other reflectors' primaries.
        longest_minutes: Work that would take one core much longer is declined.

    Returns:
        A trace for each receiver. Its `times` (s) and `amplitude` (1/m) are arrays of the samples.

    Raises:
        NotCoveredError: For S waves in water, a direct path that stays in water, or too much work.
    """
    depths, offsets = np.broadcast_arrays(*np.atleast_1d(np.asarray(receiver_depths, dtype=float), offsets))
    check_wave(wave)
    if not (frequency > 0 and np.isfinite(offsets).all() and (offsets >= 0).all()):
        raise ValueError("the frequency must be positive, and offsets finite and not negative")
    if ends not in get_args(Ends):
        raise ValueError(f"ends must be 'averaged' or 'sample', not {ends!r}")
    _check_depths(layers, source_depth, depths, wave, reflector_depth)
    if reflector_depth is not None and stays_in_water(layers, source_depth, reflector_depth):
        distances = np.hypot(offsets, 2 * reflector_depth - depths - source_depth)
        return [_spherical_wave(distance, layers.vp[0], frequency) for distance in distances]
    traces: dict[int, Trace] = {}
    how = frequency, wave, blocks_per_wavelength, ends, log_top, reflector_depth
    for members, survey in surveys(layers, source_depth, depths, offsets, *how):
        traces.update(zip(members.tolist(), survey.record(longest_minutes), strict=True))
    return [traces[index] for index in range(len(depths))]


def surveys(
    layers: Layers,
    source_depth: float,
    depths: Array,
    offsets: Array,
    frequency: float,
    wave: Wave,
    blocks_per_wavelength: float | None,
    ends: Ends,
    log_top: float,
    reflector_depth: float | None = None,
) -> Iterator[tuple[Array, Survey]]:
    """Group the receivers of `seismograms` by distance, and yield each group's indices and survey, farthest first."""
    # A reflection is the direct wave through the layers and their mirror image, to the receiver's image.
    targets = depths if reflector_depth is None else 2 * reflector_depth - depths
    distance = np.hypot(offsets, targets - source_depth)
    # Like a free surface, the sea floor would cancel these waves at a station on it. Unless crossed, it is left out.
    crosses_water = in_water(layers, np.minimum(source_depth, depths))
    keeps_water = crosses_water | (wave != "SV" and reflector_depth is None)
    # Near receivers need high wavenumbers, far ones finely spaced ones. Apart, both are cheap.
    group = 2 * np.floor(np.log(distance.max() / distance) / np.log(_DISTANCE_RANGE)) + keeps_water
    for members in (np.flatnonzero(group == value) for value in np.unique(group)):
        model = layers if keeps_water[members[0]] else layers[layers.c44 > 0]
        distinct, firsts, levels = np.unique(targets[members], return_index=True, return_inverse=True)
        places = np.array([source_depth, *depths[members][firsts], *model.edges[[0, -1]]])
        cut = model.split(places)
        at_source, *rock, upper, lower = rock_at(cut, places, AVERAGED_PERIODS / frequency, ends, log_top, wave)
        if reflector_depth is not None:
            cut, lower = _with_mirror_image(cut, reflector_depth), upper
        stations = Stations(source_depth, distinct, at_source, rock, upper, lower)
        yield members, Survey(cut, stations, levels, offsets[members], frequency, wave, blocks_per_wavelength)


def stays_in_water(layers: Layers, source_depth: float, receiver_depth: float) -> bool:
    """Tell whether the path between two depths (m) crosses no rock. It may end on the sea floor."""
    return bool(layers.c44[0] == 0 and max(source_depth, receiver_depth) <= layers.base[0] + SAME_DEPTH_M)


def in_water(layers: Layers, depths: Array) -> Array:
    """Tell which depths (m) lie above the sea floor."""
    return (layers.c44[0] == 0) & (depths < layers.base[0] - SAME_DEPTH_M)


def _check_depths(layers: Layers, source: float, depths: Array, wave: Wave, reflector: float | None) -> None:
    if not layers.c44[1:].all():
        raise NotCoveredError("waveforms cover water as the top layer only")
    if wave != "P" and in_water(layers, np.append(source, depths)).any():
        raise NotCoveredError("S waves do not cross water: put the source and receivers on the sea floor or below it")
    if reflector is None and stays_in_water(layers, source, depths.min()):
        raise NotCoveredError("waveforms do not cover a direct path that stays in water")
    if not all(map(layers.covers, [source, depths.min(), depths.max()])):
        raise ValueError("the source and the receivers must lie within the layers")
    if reflector is None:
        if (abs(depths - source) <= SAME_DEPTH_M).any():
            raise ValueError("no receiver may be at the source's depth")
    elif not (layers.covers(reflector) and reflector > max(source, depths.max()) + SAME_DEPTH_M):
        raise ValueError("the reflector must lie within the layers, below the source and the receivers")


def _with_mirror_image(layers: Layers, depth: float) -> Layers:
    """Replace what lies below a depth by the mirror image of what lies above it."""
    above = layers.between(layers.top[0], depth)
    image = above[::-1]
    return above.then(Layers.of(image, image.thickness, 2 * above.base[-1] - image.base))


def _spherical_wave(distance: float, velocity: float, frequency: float) -> Trace:
    """Give the trace of a uniform medium, in closed form, for two periods on each side of its peak."""
    periods = np.arange(-2, 2, 1 / SAMPLES_PER_PERIOD)
    ricker = (1 - 2 * (np.pi * periods) ** 2) * np.exp(-((np.pi * periods) ** 2))
    start = float(distance / velocity + periods[0] / frequency)
    return Trace(start, 1 / (SAMPLES_PER_PERIOD * frequency), ricker / distance)
