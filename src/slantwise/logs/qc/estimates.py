"""Empirical relations for the curves that were not logged."""

import numpy as np

from slantwise.config import Shear
from slantwise.physics.medium import Array

CONSTANT_DENSITY_KG_M3 = 1000.0
# The lines for vS fall to zero near the speed of water, so the ratio is capped.
LARGEST_VP_VS = 8.0
# Greenberg and Castagna (1992): vS = a vP² + b vP + c, in km/s.
_LITHOLOGY_LINES = {
    "sandstone": (0.0, 0.80416, -0.85588),
    "limestone": (-0.05508, 1.01677, -1.03049),
    "dolomite": (0.0, 0.58321, -0.07775),
    "shale": (0.0, 0.76969, -0.86735),
}


def gardner_density(vp: Array) -> Array:
    """Gardner's 310 vP^0.25, in kg/m³ from m/s."""
    return 310 * vp**0.25


def estimate_vs(vp: Array, shear: Shear) -> Array:
    if shear.vp_vs:
        return vp / shear.vp_vs
    vs = 1000 * np.polyval(_LITHOLOGY_LINES[shear.lithology], vp / 1000) if shear.lithology else (vp - 1360) / 1.16
    return np.clip(vs, vp / LARGEST_VP_VS, vp / 1.2)


def relation_name(shear: Shear) -> str:
    if shear.vp_vs:
        return f"vP/vS = {shear.vp_vs:g}"
    return f"the Greenberg–Castagna line for {shear.lithology}" if shear.lithology else "the mudrock line"
