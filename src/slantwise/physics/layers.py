"""A stack of horizontal layers."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from slantwise.physics.medium import Array, Medium

# Closer depths are one depth. Rounding must not leave a sliver of fast rock for rays to run along.
SAME_DEPTH_M = 1e-6
_GAP_M = 1e-3  # more than rounding or a lost sliver can leave between two layers


@dataclass(frozen=True, eq=False)
class Layers(Medium):
    """Horizontal VTI layers, in the order that a ray meets them. Build them with `isotropic` or `vti`.

    Each attribute of `Medium` is an array with a value for each layer, as are `thickness` and the depth `top`, in m.
    `len` counts the layers, and indexing or slicing gives some of them.
    """

    thickness: Array
    top: Array

    @classmethod
    def isotropic(
        cls, thickness: ArrayLike, vp: ArrayLike, vs: ArrayLike, rho: ArrayLike, *, top: float = 0.0
    ) -> "Layers":
        """Make isotropic layers from `thickness` (m), velocities `vp` and `vs` (m/s) and density `rho` (kg/m³).

        Each is one number, or has a value for each layer from the top down. Water has vs = 0. `top` is the depth (m)
        at which the first layer starts.

        >>> Layers.isotropic([10, 20], [3000, 4000], [1500, 2000], 2500).edges.tolist()
        [0.0, 10.0, 30.0]
        """
        thickness, vp, vs, rho = _columns(thickness, vp, vs, rho)
        _require((vp > 0) & (vs >= 0), "has a velocity that is negative or missing")
        axial, shear = rho * vp**2, rho * vs**2
        return cls.vti(thickness, axial, axial - 2 * shear, axial, shear, shear, rho, top=top)

    @classmethod
    def vti(
        cls,
        thickness: ArrayLike,
        c11: ArrayLike,
        c13: ArrayLike,
        c33: ArrayLike,
        c44: ArrayLike,
        c66: ArrayLike,
        rho: ArrayLike,
        *,
        top: float = 0.0,
    ) -> "Layers":
        """Make VTI layers from `thickness` (m), the five stiffnesses (Pa) and density `rho` (kg/m³).

        Each is one number, or has a value for each layer from the top down. Every layer must be a stable solid, or
        water. `top` is the depth (m) at which the first layer starts.
        """
        if np.ndim(top) or not np.isfinite(top):
            raise ValueError("top must be one finite depth, that of the first layer")
        heights, *constants = columns = _columns(thickness, rho, c11, c13, c33, c44, c66)
        _require(np.isfinite(columns).all(axis=0), "has a value that is not finite")
        medium = Medium(*constants)
        _require((heights > 0) & (medium.rho > 0), "needs a positive thickness and density")
        water = (medium.c44 == 0) & (medium.c66 == 0) & (medium.c33 > 0)
        water &= (medium.c11 == medium.c33) & (medium.c13 == medium.c33)
        _require(medium.stable | water, "is not a stable solid (an isotropic one needs vP² > 4vS²/3)")
        _require(np.minimum(medium.c11, medium.c33) > medium.c44, "has an S wave as fast as its P wave")
        return cls.of(medium, heights, top + np.append(0, np.cumsum(heights[:-1])))

    @classmethod
    def of(cls, media: Medium, thickness: Array, top: Array) -> "Layers":
        """Make layers of valid media, with no checks, from each one's `thickness` and the depth of its `top` (m)."""
        return cls(media.rho, media.c11, media.c13, media.c33, media.c44, media.c66, thickness, top)

    def __len__(self) -> int:
        return len(self.thickness)

    def __getitem__(self, index: Any) -> "Layers":
        return Layers.of(self.pick(index), self.thickness[index], self.top[index])

    @property
    def base(self) -> Array:
        """The depth of each layer's base, m."""
        return self.top + self.thickness

    @property
    def entry(self) -> Array:
        """The depth (m) at which a ray enters each layer: its top going down, its base going up."""
        next_top = np.append(self.top[1:], np.nan)
        leaves_upward = next_top < self.top - SAME_DEPTH_M
        comes_from_below = np.append(False, (next_top < self.top + SAME_DEPTH_M)[:-1])
        return np.where(leaves_upward | comes_from_below, self.base, self.top)

    @property
    def edges(self) -> Array:
        """The depths (m) of all boundaries, from the top to the base. The layers must be in depth order."""
        self._require_depth_order()
        return np.append(self.top, self.top[-1] + self.thickness[-1])

    @cached_property
    def _breaks(self) -> Array:
        """The indices of the layers that do not lie directly under the one before."""
        return np.flatnonzero(~(abs(self.top[1:] - self.base[:-1]) <= _GAP_M)) + 1

    def _require_depth_order(self) -> None:
        if not len(self):
            raise ValueError("there are no layers")
        if len(self._breaks):
            index = self._breaks[0]
            raise ValueError(
                f"the layer at index {index} starts at {self.top[index]:g} m, but the one before it ends at "
                f"{self.base[index - 1]:g} m: this needs layers that go down without a gap or an overlap"
            )

    @property
    def is_isotropic(self) -> bool:
        """Whether every layer is isotropic, to rounding."""
        excess = abs(self.c11 - self.c33) + abs(self.c66 - self.c44) + abs(self.c13 + 2 * self.c44 - self.c33)
        return bool((excess <= 1e-14 * self.c33).all())

    def covers(self, depth: float) -> bool:
        """Say whether a depth (m) lies within the layers, or on their top or base."""
        self._require_depth_order()
        return bool(self.top[0] - SAME_DEPTH_M <= depth <= self.top[-1] + self.thickness[-1] + SAME_DEPTH_M)

    def at(self, depth: float) -> "Layers":
        """Return the layer that holds a depth (m), or the two that meet there."""
        return self[(self.top - SAME_DEPTH_M <= depth) & (depth <= self.base + SAME_DEPTH_M)]

    def then(self, following: "Layers") -> "Layers":
        """Join these layers and the `following` ones, as a ray meets them: on downward, or back up from a reflector.

        If the following stack starts at the default depth of 0, it is moved down to start at the base of this one.

        >>> Layers.isotropic(100, 2000, 800, 2100).then(Layers.isotropic([10, 20], 3000, 1500, 2400)).edges.tolist()
        [0.0, 100.0, 110.0, 130.0]
        """
        joined = Medium(*map(np.concatenate, zip(self.constants, following.constants, strict=True)))
        shift = self.base[-1] if self._is_continued_by(following) else 0
        return Layers.of(
            joined, np.append(self.thickness, following.thickness), np.append(self.top, following.top + shift)
        )

    def _is_continued_by(self, following: "Layers") -> bool:
        if not (len(self) and len(following)) or following.top[0] != 0 or len(self._breaks) or len(following._breaks):
            return False
        # One layer does not show its direction. It may be the way back up from a reflector.
        last, first = self[-1], following[0]
        reflected = abs(first.base - last.base) <= SAME_DEPTH_M and first.constants == last.constants
        rises = len(self) == 1 and abs(first.base - last.top) <= SAME_DEPTH_M
        return len(following) > 1 or not (reflected or rises)

    def split(self, depths: ArrayLike) -> "Layers":
        """Return the same stack with boundaries added at `depths` (m). Depths outside it are ignored."""
        edges = self.edges
        cuts = np.unique(np.asarray(depths, dtype=float))
        if np.isnan(cuts).any():
            raise ValueError("a depth to split at is not a number")
        cuts = cuts[(cuts > edges[0]) & (cuts < edges[-1])]
        cuts = cuts[np.diff(cuts, prepend=-np.inf) > SAME_DEPTH_M]
        below = np.searchsorted(edges, cuts)
        new = np.minimum(cuts - edges[below - 1], edges[below] - cuts) > SAME_DEPTH_M
        if not new.any():
            return self
        parents = np.insert(np.arange(len(self)), below[new], below[new] - 1)
        edges = np.insert(edges, below[new], cuts[new])
        return Layers.of(self.pick(parents), np.diff(edges), edges[:-1])

    def between(self, start: float, end: float) -> "Layers":
        """Return the layers on the way from depth `start` to depth `end` (m), down or up, cut exactly at both."""
        if not (self.covers(start) and self.covers(end)):
            edges = self.edges
            raise ValueError(f"{start:g} to {end:g} m leaves the layers, {edges[0]:g} to {edges[-1]:g} m")
        pieces = self.split([start, end])
        middle = pieces.top + pieces.thickness / 2
        first, last = np.searchsorted(middle, sorted([start, end]))
        inside = pieces[first:last]
        return inside if start <= end else inside[::-1]


def _columns(*values: ArrayLike) -> list[Array]:
    arrays = [np.atleast_1d(np.asarray(value, dtype=float)) for value in values]
    sizes = {array.size for array in arrays}
    if any(array.ndim != 1 for array in arrays) or 0 in sizes or len(sizes - {1}) > 1:
        raise ValueError("layer properties must be numbers, or flat arrays of one length that is not zero")
    return [np.array(array) for array in np.broadcast_arrays(*arrays)]


def _require(valid: Any, fault: str) -> None:
    if not valid.all():
        raise ValueError(f"the layer at index {np.argmin(valid)} {fault}")
