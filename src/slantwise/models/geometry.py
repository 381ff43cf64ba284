"""The sources, receivers and reflector of a study, placed in one well."""

import math
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from slantwise.config import Geometry
from slantwise.errors import suggestion
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array
from slantwise.store.columns import Columns

NO_TOPS = "the study blocks by tops, but this well has none: name a file in the well sheet"


class Route(NamedTuple):
    """A source and a receiver depth. `reflector` is NaN for a direct ray."""

    source: float
    receiver: float
    reflector: float = math.nan
    status: str = "ok"
    message: str = ""

    @classmethod
    def of(cls, rays: Columns) -> "Route":
        """Return the route that these rows of the `rays` table share."""
        return cls(*(rays[f"{end}_depth_m"][0] for end in ("source", "receiver", "reflector")))

    @property
    def legs(self) -> list[tuple[float, float]]:
        turn = [] if math.isnan(self.reflector) else [self.reflector]
        return list(pairwise([self.source, *turn, self.receiver]))

    @property
    def height(self) -> float:
        """The vertical distance travelled."""
        return sum(abs(end - start) for start, end in self.legs)

    def through(self, layers: Layers) -> Layers:
        """Return the layers in the order that the ray crosses them."""
        first, *second = (layers.between(*leg) for leg in self.legs)
        return first.then(*second) if second else first

    def share(self, edges: Array, running_total: Array) -> float:
        """Find the share of the vertical distance that has some property, given its integral over depth."""
        amount = sum(abs(np.diff(np.interp(leg, edges, running_total))[0]) for leg in self.legs)
        return float(round(amount / self.height, 9))

    def pairs(self, geometry: Geometry) -> Columns:
        """Make the route's pair columns. For takeoff angles, the offsets are not known yet."""
        if geometry.offset_ratios:
            ratios = np.array(geometry.offset_ratios)
            return self.at(ratios * self.height) | {"offset_ratio": ratios}
        return self.at(np.array(geometry.offsets_m or [np.nan] * len(geometry.spread)))

    def at(self, offsets: Array) -> Columns:
        """Make the route's pair columns for these offsets (m)."""
        ratios = offsets / (self.height if self.height > SAME_DEPTH_M else np.nan)
        depths = {"source_depth_m": self.source, "receiver_depth_m": self.receiver}
        return depths | {"offset_m": offsets, "offset_ratio": ratios}

    def for_wave(self, wave: str, layers: Layers) -> "Route":
        """Return the route, with the status `water` if it would take an S wave through water."""
        if wave == "P" or self.status not in ("ok", "same_depth") or layers.c44.all():
            return self
        solid = self.through(layers).c44.all() if self.status == "ok" else layers.at(self.source).c44.any()
        return self if solid else self._replace(status="water", message="S waves do not cross water")


def routes(
    geometry: Geometry, log_extent: tuple[float, float], layers: Layers | None, tops: list[tuple[str, float]]
) -> Iterator[Route]:
    """Pair every source with every receiver. `layers` is None if the study's blocking lacked tops."""
    top, base = log_extent
    reflector, *problem = _reflector(geometry, tops)
    if layers is None:
        problem = ["no_tops", NO_TOPS]
    receivers = geometry.receiver_depths_m or [top if geometry.reflects else base]
    for source, receiver in product(geometry.source_depths_m or [top], receivers):
        route = Route(source, receiver, reflector)
        status, message = (
            _check(route, layers, _cure_above(geometry, layers, top)) if layers and not problem else problem
        )
        yield route._replace(status=status, message=message)


def _reflector(geometry: Geometry, tops: list[tuple[str, float]]) -> tuple[float] | tuple[float, str, str]:
    wanted = geometry.reflector_top
    if wanted is None:
        return (math.nan if geometry.reflector_depth_m is None else geometry.reflector_depth_m,)
    depths = {depth for name, depth in tops if name.casefold() == wanted.strip().casefold()}
    if len(depths) == 1:
        return (depths.pop(),)
    if depths:
        return math.nan, "repeated_top", f"several tops are named '{wanted}': rename all but one"
    return (math.nan, "no_such_top", f"this well has no top '{wanted}'.{suggestion(wanted, (n for n, _ in tops))}")


def _cure_above(geometry: Geometry, layers: Layers, log_top: float) -> str:
    """Say what to do about a depth that is above the layers."""
    if geometry.overburden is None:
        return "an `overburden` would reach it"
    if geometry.overburden.method != "checkshots":
        return "start the `overburden` table's first row higher to reach it"
    if layers.top[0] < log_top - SAME_DEPTH_M:
        return "the overburden from checkshots starts at their time zero"
    return (
        "`overburden: checkshots` found no levels above this well's log: name checkshots that have some in the "
        "well sheet, or assume another overburden"
    )


def _check(route: Route, layers: Layers, cure_above: str) -> tuple[str, str]:
    for what, depth in (("source", route.source), ("receiver", route.receiver), ("reflector", route.reflector)):
        if not (math.isnan(depth) or layers.covers(depth)):
            top, base = layers.edges[[0, -1]]
            cure = f"; {cure_above}" if 0 <= depth < top else ""
            return ("outside_log", f"the {what} at {depth:g} m is outside the layers, {top:.4f} to {base:.4f} m{cure}")
    if route.reflector <= max(route.source, route.receiver) + 3 * SAME_DEPTH_M:
        return "reflector_not_below", "the reflector must lie below both the source and the receiver"
    if route.height <= 3 * SAME_DEPTH_M:
        return "same_depth", "source and receiver are at one depth, where the Backus average is not valid"
    return "ok", ""
