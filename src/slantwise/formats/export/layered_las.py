"""What the LAS files of layered models share: the rock's curves, and the depths at which the layers are sampled."""

import math
from collections.abc import Sequence

import numpy as np

from slantwise.formats.export.las_writer import Curve, whole_steps
from slantwise.physics.medium import Array
from slantwise.store.columns import Columns

# By the column that each is written from.
ROCK_CURVES = {
    "vp_m_s": Curve("VP", "M/S", (), "Vertical P-wave velocity", 2),
    "vs_m_s": Curve("VS", "M/S", (), "Vertical S-wave velocity", 2),
    "rho_kg_m3": Curve("RHOB", "K/M3", (), "Bulk density", 2),
    **{name: Curve(name.upper(), "", (), f"Thomsen {name}", 5) for name in ("epsilon", "delta", "gamma")},
}
_MOST_ROWS = 200_000


def sampled(layers: Columns, steps: Sequence[float], in_a_layer: int) -> tuple[Array, Array]:
    """Choose even depths (m) through rows of layers, and find the layer at each.

    The step is the longest of `steps` (m) that puts `in_a_layer` depths in a typical layer.
    """
    top, thickness = layers["top_m"], layers["thickness_m"]
    base = top[-1] + thickness[-1]
    step = next((step for step in steps if step <= np.median(thickness) / in_a_layer), steps[-1])
    depths = whole_steps(top[0], base, max(step, math.ceil(100 * (base - top[0]) / _MOST_ROWS) / 100))
    depths = depths if len(depths) > 1 else np.array([top[0], base])
    return depths, (np.searchsorted(top, depths, side="right") - 1).clip(0)
