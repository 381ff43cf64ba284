"""Piecewise Chebyshev tables of smooth functions that are costly to evaluate."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from slantwise.physics.medium import Array

NODE_COUNT = 24
NODES = chebpts1(NODE_COUNT)
TO_COEFFICIENTS = np.linalg.inv(chebvander(NODES, NODE_COUNT - 1)).T
PIECE_WIDTH = 2.0
NARROWEST_PIECE = 1e-7
TOLERANCE = 1e-11


def nodes_between(low: float, high: float) -> Array:
    """Return the Chebyshev nodes of an interval, in rising order."""
    return low + (high - low) * (NODES + 1) / 2


class Table:
    """A table of functions of x ≥ 0, which grows as far in x as it is asked for.

    `function` returns a row for each function, all of about the same size.
    A piece is halved until its last coefficients fall below the tolerance. The pieces do not depend on
    the points asked for, so neither do the answers.
    """

    def __init__(self, function: Callable[[Array], Array]) -> None:
        self._function = function
        self.edges = [0.0]
        self._pieces: list[Array] = []

    def extend(self, end: float) -> None:
        """Tabulate the functions up to x = `end` at least."""
        while self.edges[-1] < end or not self._pieces:
            self._add(self.edges[-1], self.edges[-1] + PIECE_WIDTH)

    def _add(self, low: float, high: float) -> None:
        coefficients = self._function(nodes_between(low, high)) @ TO_COEFFICIENTS
        rough = abs(coefficients[:, -2:]).max() > TOLERANCE * abs(coefficients).max()
        if rough and high - low > NARROWEST_PIECE:
            self._add(low, (low + high) / 2)
            self._add((low + high) / 2, high)
        else:
            self.edges.append(high)
            self._pieces.append(coefficients)

    def __call__(self, x: Array) -> Array:
        """Return the functions' values, as functions × points."""
        self.extend(x.max(initial=0))
        edges = np.array(self.edges)
        piece = np.clip(np.searchsorted(edges, x) - 1, 0, None)
        basis = chebvander(2 * (x - edges[piece]) / np.diff(edges)[piece] - 1, NODE_COUNT - 1)
        values = np.empty((len(self._pieces[0]), len(x)))
        for index in np.flatnonzero(np.bincount(piece)):
            inside = piece == index
            values[:, inside] = self._pieces[index] @ basis[inside].T
        return values
