"""Running averages whose windows follow the local wavelength."""

from collections.abc import Callable, Iterable
from functools import reduce
from itertools import pairwise

import numpy as np

from slantwise.physics.averaging.backus import backus_terms, medium_from_terms
from slantwise.physics.averaging.moveout import medium_from_sums, moveout_terms
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Medium, Wave, check_wave

NOMINAL_FREQUENCY_HZ = 30.0
CELLS_PER_PERIOD = 40
# The standard deviations of the two windows. docs/physics/layers.md says how they were chosen.
BACKUS_PERIODS = 0.04
MOVEOUT_PERIODS = 0.22
_SHARP_STEP = 1.0  # in ln(velocity) a period: a sudden change of about a tenth, after the Backus window
_SAME_ROCK = 1e-7
_THICK_PERIODS = 0.5  # rays hold in a uniform bed this thick
_WINDOW_REACH = 5.0  # standard deviations


def smooth(layers: Layers, frequency: float = NOMINAL_FREQUENCY_HZ, wave: Wave = "P") -> Layers:
    """Smooth `layers` over the wavelength of a `wave` ("P", "SV" or "SH") with this peak `frequency` (Hz).

    Rays through the result come close to the wave's own times. It is a stack of thin VTI layers.

    The layers are cut into cells of 1/40 period of the wave's vertical time, and filtered by two Gaussians in it.
    A running Backus average (σ = 0.04 period) gives the delay and anisotropy of thin beds. A running moveout average
    (σ = 0.22 period) then blurs the beds that are too thin to guide the wave, and adds no delay. It stops at sharp
    steps between thick units. The top and the base stay where they were, and water is left as it is.

    >>> beds = Layers.isotropic(np.full(400, 0.25), [3000, 4500] * 200, [1500, 2600] * 200, [2300, 2600] * 200)
    >>> print(f"{smooth(beds, frequency=30).epsilon.mean():.3f}")
    0.111
    """
    check_wave(wave)
    if not 0 < frequency < np.inf:
        raise ValueError("the frequency must be positive")
    require_depth_order(layers)
    runs = [layers[first:last] for first, last in pairwise([0, *shores(layers), len(layers)])]
    return reduce(Layers.then, (_smooth_rock(run, frequency, wave) if run.c44[0] else run for run in runs))


def require_depth_order(layers: Layers) -> None:
    """Raise ValueError unless there are layers, and they go down without a gap or an overlap."""
    if not len(layers) or (abs(layers.top[1:] - layers.base[:-1]) > 10 * SAME_DEPTH_M).any():
        raise ValueError("there must be at least one layer, and each must lie directly under the one before")


def shores(layers: Layers) -> Array:
    """Return the index of each layer whose top is a boundary of water, such as the sea floor."""
    water = layers.c44 == 0
    return np.flatnonzero(water[:-1] | water[1:]) + 1


def is_blocky(layers: Layers, frequency: float) -> bool:
    """Say whether the layers are all uniform beds at least half a P wavelength thick, which need no smoothing."""
    periods = frequency * _running_sum(layers.thickness / layers.vp)
    return bool((np.diff(periods[_bed_edges(layers)]) >= _THICK_PERIODS).all())


def _bed_edges(layers: Layers) -> Array:
    """Return the indices of the edges at which the rock changes, with the top and the base."""
    return np.flatnonzero(np.concatenate([[True], _changes(layers.constants), [True]]))


def _changes(rows: Iterable[Array]) -> Array:
    return reduce(np.logical_or, (abs(row[1:] - row[:-1]) > _SAME_ROCK * abs(row[1:]) for row in rows))


def _smooth_rock(layers: Layers, frequency: float, wave: Wave) -> Layers:
    if all((values == values[0]).all() for values in layers.constants):
        return Layers.of(layers.pick([0]), layers.thickness.sum(keepdims=True), layers.top[:1])
    periods = frequency * _running_sum(layers.thickness / layers.vertical_speed(wave))
    cuts = np.linspace(0, periods[-1], int(np.ceil(periods[-1] * CELLS_PER_PERIOD)) + 1)
    amounts = [layers.thickness, *(row * layers.thickness for row in backus_terms(layers))]
    cells = np.diff([np.interp(cuts, periods, _running_sum(row)) for row in amounts])
    cell = max(cuts[1], 0.5 / CELLS_PER_PERIOD)  # in periods; only a lone cell is shorter, and it needs no filter
    cells = _gaussian(cells, BACKUS_PERIODS / cell)
    fine = _stacked(medium_from_terms(cells[1:] / cells[0]), cells[0], layers)
    openness = 1 / (1 + (_lasting_steps(np.log(fine.vertical_speed(wave))) / (cell * _SHARP_STEP)) ** 4)
    openness[_between_thick_beds(periods[_bed_edges(layers)], cuts[1:-1])] = 0
    sums = _diffuse(moveout_terms(fine), MOVEOUT_PERIODS / cell, openness)
    # The inside of a thick uniform bed is one layer.
    sums = np.add.reduceat(sums, np.flatnonzero(np.append(True, _changes(sums / sums[0]))), axis=1)
    return _stacked(medium_from_sums(sums), sums[0], layers)


def _stacked(media: Medium, thickness: Array, span: Layers) -> Layers:
    edges = np.append(span.top[0] + _running_sum(thickness[:-1]), span.edges[-1])
    return Layers.of(media, np.diff(edges), edges[:-1])


def _between_thick_beds(bed_edges: Array, cuts: Array) -> Array:
    """Mark the cuts within a Backus window of a boundary between two thick uniform beds. All are in periods."""
    thick = np.diff(bed_edges) >= _THICK_PERIODS
    steps, reach = bed_edges[1:-1][thick[:-1] & thick[1:]], _WINDOW_REACH * BACKUS_PERIODS
    return np.searchsorted(steps, cuts + reach) > np.searchsorted(steps, cuts - reach)


def _lasting_steps(values: Array) -> Array:
    """Return the change from cell to cell that is left when peaks and troughs under a period wide are removed."""

    def running(extreme: Callable[..., Array], row: Array) -> Array:
        row, width = row[mirrored], 1
        while width <= CELLS_PER_PERIOD:  # each pass doubles the window, up to a period and a cell
            step = min(width, CELLS_PER_PERIOD + 1 - width)
            row, width = extreme(row[:-step], row[step:]), width + step
        return row

    def floor(row: Array) -> Array:
        without_peaks = running(np.maximum, running(np.minimum, row))
        return running(np.minimum, running(np.maximum, without_peaks))

    mirrored = np.pad(np.arange(len(values)), CELLS_PER_PERIOD // 2, "symmetric")
    return np.minimum(abs(np.diff(floor(values))), abs(np.diff(floor(-values))))


def _diffuse(rows: Array, sigma: float, openness: Array) -> Array:
    """Filter each row by a Gaussian of `sigma` cells, keeping its sum. `openness` (0 to 1) damps it between cells."""
    rounds = int(np.ceil(1.25 * sigma**2))  # a cell then gives each neighbour 0.4 at most, which cannot oscillate
    # The rows lie end to end, with nothing flowing from one to the next.
    share = np.tile(np.append(openness * sigma**2 / (2 * rounds), 0), len(rows))[:-1]
    cells, flow = rows.flatten(), np.empty(len(share))
    upper, lower = cells[:-1], cells[1:]
    for _ in range(rounds):
        np.subtract(lower, upper, out=flow)
        flow *= share
        upper += flow
        lower -= flow
    return cells.reshape(rows.shape)


def _running_sum(values: Array) -> Array:
    return np.append(0, np.cumsum(values))


def _gaussian(rows: Array, sigma: float) -> Array:
    """Filter each row by a Gaussian of `sigma` cells, mirrored at the ends so that its sum is kept."""
    reach = int(np.ceil(_WINDOW_REACH * sigma))
    window = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    window /= window.sum()
    return np.array([np.convolve(row, window, "valid") for row in np.pad(rows, [(0, 0), (reach, reach)], "symmetric")])
