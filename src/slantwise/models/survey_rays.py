"""A study's routes as the paths and offsets that a compact model is made for."""

from collections.abc import Sequence

import numpy as np

from slantwise.config import Geometry
from slantwise.models.geometry import Route, routes
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array, Wave
from slantwise.physics.raytracing.rays import shoot
from slantwise.physics.reduction.targets import RATIOS, Survey

_MOST_PATHS = 200


def study_survey(
    geometry: Geometry, waves: Sequence[Wave], log: Layers, above: Layers | None, tops: list[tuple[str, float]]
) -> Survey:
    """Place the study's rays in this well. Those that cannot be traced are left to the `rays` table to explain."""
    layers = above.then(log) if above else log
    placed = [route for route in routes(geometry, (log.top[0], log.base[-1]), layers, tops) if route.status == "ok"]
    if len(placed) > _MOST_PATHS:
        # Steps of the golden ratio cannot fall in with the grid of sources and receivers, as even ones could.
        shares = np.append(np.arange(_MOST_PATHS - 1) * (np.sqrt(5) - 1) / 2 % 1, 1)
        placed = [placed[index] for index in np.unique((shares * (len(placed) - 1)).round().astype(int))]
    paths, spreads = [], []
    for route in placed:
        offsets = study_offsets(route, geometry, waves, layers)
        if len(offsets):
            paths.append(path_of(route))
            spreads.append(np.quantile(offsets, np.linspace(0, 1, len(RATIOS)), method="nearest"))
    inside = np.reshape(paths, (-1, 3)).clip(layers.top[0], layers.base[-1])
    return Survey(inside, np.reshape(spreads, (-1, len(RATIOS))), any(wave != "P" for wave in waves))


def path_of(route: Route) -> list[float]:
    """Return the depths (m) of the route's source, its deepest point and its receiver."""
    return [route.source, np.nanmax([route.source, route.reflector, route.receiver]), route.receiver]


def study_offsets(route: Route, geometry: Geometry, waves: Sequence[Wave], layers: Layers) -> Array:
    """Return the route's offsets (m), which for takeoff angles are those that the study's waves reach."""
    if not geometry.takeoff_deg:
        return np.asarray(route.pairs(geometry)["offset_m"])
    possible = [wave for wave in waves if route.for_wave(wave, layers).status == "ok"]
    offsets = np.ravel([shoot(route.through(layers), geometry.takeoff_deg, wave).offset for wave in possible])
    return offsets[~np.isnan(offsets)]
