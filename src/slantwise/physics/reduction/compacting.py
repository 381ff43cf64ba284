"""Compact models: a few VTI layers that keep the traveltimes of a finely layered log."""

from operator import attrgetter

import numpy as np
from numpy.typing import ArrayLike

from slantwise.physics.averaging.smoothing import require_depth_order
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Wave
from slantwise.physics.reduction.search import Compaction, Problem, Search
from slantwise.physics.reduction.targets import Misfit, Survey, Target

USUAL_LAYERS = 12
USUAL_OVERBURDEN_LAYERS = 6
MOST_LAYERS = 40
TOLERANCE_S = 0.002
_EVEN_DEPTHS = 16


def compact(
    layers: Layers,
    max_layers: int | None = None,
    tolerance: float = TOLERANCE_S,
    boundaries: ArrayLike = (),
    shear: Layers | None = None,
) -> Layers:
    """Return the fewest VTI layers that keep the traveltimes of a smoothed log within a quarter of `tolerance`.

    The times run from the top to every depth, at offset ratios 0 to 2. Each layer is the `moveout` medium of its
    depths, with ε, and with `shear` δ and γ too, trimmed to keep the times of oblique rays to the base.

    `layers` is the log smoothed for P, as `smooth` gives it, or thick beds. `shear` is the same log, or a part of it,
    smoothed for SH; the model then keeps its S times too. `tolerance` is in s. With no `max_layers` there are at
    most 12, or 40 where 12 would miss the tolerance itself for P. The depths (m) in `boundaries`, and those of any
    water, stay boundaries, even if they alone make more than `max_layers`.

    >>> beds = Layers.isotropic(np.full(300, 1.0), np.repeat([2500, 4000, 3000], 100), 1500, 2400)
    >>> compact(beds).edges.tolist()
    [0.0, 100.0, 200.0, 300.0]
    """
    return compaction(layers, max_layers, tolerance, boundaries, shear).layers


def compaction(
    layers: Layers,
    max_layers: int | None = None,
    tolerance: float = TOLERANCE_S,
    boundaries: ArrayLike = (),
    shear: Layers | None = None,
    survey: Survey | None = None,
    is_overburden: bool = False,
) -> Compaction:
    """Make a compact model that also keeps the times of a survey's rays, and return it with its misfits.

    S waves that the survey does not record are served as far as the limit on layers allows: they neither raise the
    limit nor cost P its tolerance. An overburden has at most 6 layers, unless the survey's own rays need more.
    """
    _check(layers, max_layers, tolerance, boundaries, shear)
    problem, most = Problem(layers, tolerance, boundaries, shear, survey), int(max_layers or USUAL_LAYERS)
    most = min(most, USUAL_OVERBURDEN_LAYERS) if is_overburden else most
    found = Search(problem, 1, most, attrgetter("worst"), may_give_up=max_layers is None and not is_overburden).best()
    error = attrgetter("on_survey" if is_overburden else "worst")
    missed = any(error(found.misfits[wave]) > tolerance for wave in found.short)
    if max_layers is None and missed and len(found.layers) < MOST_LAYERS:
        return Search(problem, len(found.layers) + 1, MOST_LAYERS, error).best()
    return found


def misfit(model: Layers, layers: Layers, wave: Wave) -> Misfit:
    """Compare the model's times from the top to every depth with those of the layers."""
    even = layers.edges[np.linspace(0, len(layers), _EVEN_DEPTHS + 1).round().astype(int)]
    edges = np.union1d(even, model.top[1:])
    return Target(layers, wave, edges[np.diff(edges, prepend=-np.inf) > SAME_DEPTH_M]).misfit(model)


def _check(layers: Layers, most: int | None, tolerance: float, boundaries: ArrayLike, shear: Layers | None) -> None:
    if most is not None and not (most >= 1 and most % 1 == 0):
        raise ValueError("max_layers must be a whole number, 1 or more")
    if not 0 < tolerance < np.inf:
        raise ValueError("the tolerance must be a positive time, in s")
    if not np.isfinite(boundaries).all():
        raise ValueError("the boundaries must be finite depths")
    require_depth_order(layers)
    if shear is not None:
        require_depth_order(shear)
        if not (layers.covers(shear.top[0]) and layers.covers(shear.base[-1]) and shear.c44[-1]):
            raise ValueError("shear must lie within the depths of the layers, and end in rock")
