"""Empirical relations for the curves that were not logged."""

import numpy as np

from slantwise.config import Shear
from slantwise.formats.notes import Note
from slantwise.logs.log import Flag, Log, sample_edges
from slantwise.physics.medium import Array

CONSTANT_DENSITY_KG_M3 = 1000.0
# The lines for vS fall to zero near the velocity of water, so the ratio is capped.
LARGEST_VP_VS = 8.0
# Greenberg and Castagna (1992): vS = a vP² + b vP + c, in km/s.
_LITHOLOGY_LINES = {
    "sandstone": (0.0, 0.80416, -0.85588),
    "limestone": (-0.05508, 1.01677, -1.03049),
    "dolomite": (0.0, 0.58321, -0.07775),
    "shale": (0.0, 0.76969, -0.86735),
}
# The mudrock line is for clastic rock. That is no faster than the first, nor than the second if it is this dense.
_FASTEST_CLASTIC_M_S, _FASTEST_DENSE_CLASTIC_M_S, _DENSE_KG_M3 = 5750.0, 5000.0, 2600.0
_LIMESTONE_VP_VS = 1.85
_BED_M = 10.0
_MUCH_OF_THE_LOG, _MUCH_TIME_S = 0.4, 0.005
_MUCH_UNSURE_TIME_S = 0.025  # where there is no density to tell a carbonate from a tight sandstone


def gardner_density(vp: Array) -> Array:
    """Estimate density (kg/m³) from vP (m/s) as 310 vP^0.25, the relation of Gardner et al. (1974)."""
    return 310 * vp**0.25


def estimate_vs(vp: Array, shear: Shear) -> Array:
    """Estimate vS from vP, both in m/s, by the relation that `shear` names.

    The default is the mudrock line of Castagna et al. (1985), vP = 1.16 vS + 1360 m/s.
    """
    if shear.vp_vs:
        return vp / shear.vp_vs
    vs = 1000 * np.polyval(_LITHOLOGY_LINES[shear.lithology], vp / 1000) if shear.lithology else (vp - 1360) / 1.16
    return np.clip(vs, vp / LARGEST_VP_VS, vp / 1.2)


def relation_name(shear: Shear) -> str:
    if shear.vp_vs:
        return f"vP/vS = {shear.vp_vs:g}"
    return f"the Greenberg–Castagna line for {shear.lithology}" if shear.lithology else "the mudrock line"


def mudrock_caution(log: Log, logged_density: Array, shear: Shear) -> list[Note]:
    """Say where the mudrock line gave vS in rock too fast for it. It is a warning if that is much rock or much time."""
    if shear.method != "mudrock" or log.vp.max() <= _FASTEST_DENSE_CLASTIC_M_S:
        return []
    edges = sample_edges(log.depth)
    thickness = np.diff(edges)
    ends = np.clip([log.depth - _BED_M / 2, log.depth + _BED_M / 2], edges[0], edges[-1])
    times = np.interp(ends, edges, np.append(0, np.cumsum(thickness / log.vp)))
    bed_vp = (ends[1] - ends[0]) / (times[1] - times[0])
    sure = (bed_vp > _FASTEST_CLASTIC_M_S) | (logged_density & (log.rho > _DENSE_KG_M3))
    beyond = (bed_vp > _FASTEST_DENSE_CLASTIC_M_S) & (sure | ~logged_density) & (log.flags[0] != Flag.SUSPECT)
    beyond &= (log.flags[1] == Flag.ESTIMATED) & (log.vs == estimate_vs(log.vp, shear))
    short_by = thickness * (_LIMESTONE_VP_VS / log.vp - 1 / log.vs)
    if short_by[beyond].sum() <= _MUCH_UNSURE_TIME_S:
        beyond &= sure
    if not beyond.any():
        return []
    vp, vs, thickness = log.vp[beyond], log.vs[beyond], thickness[beyond]
    missed = float(short_by[beyond].sum())
    top, base = log.measured_depth[beyond][[0, -1]]
    message = (
        f"the mudrock line is used outside its range in {thickness.sum():,.0f} m of fast rock between {top:.0f} and "
        f"{base:.0f} m, so the vertical S time may be {1000 * missed:.1f} ms short. It gives a vP/vS of "
        f"{np.median(vp / vs):.2f}, and limestone has {_LIMESTONE_VP_VS}. For carbonates, set "
        "`shear: {method: greenberg_castagna, lithology: limestone}` under `logs`"
    )
    warn = missed > _MUCH_TIME_S or thickness.sum() > _MUCH_OF_THE_LOG * (edges[-1] - edges[0])
    return [Note("estimated", message, "vs", bool(warn), top, base, int(beyond.sum()), "mudrock_range")]
