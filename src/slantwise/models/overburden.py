"""Assumed layers between the surface and the top of a log."""

import numpy as np

from slantwise.config import Logs, Overburden
from slantwise.logs.estimates import CONSTANT_DENSITY_KG_M3, estimate_vs, gardner_density
from slantwise.logs.log import Flag, Log
from slantwise.models.blocking import Model
from slantwise.physics.layers import SAME_DEPTH_M, Layers

SEA_WATER_KG_M3 = 1030.0
GRADIENT_LAYER_M = 1.0
_TIE_IN_M = 20.0


def with_overburden(model: Model, log: Log, overburden: Overburden | None, settings: Logs) -> Model:
    log_top = model.layers.top[0]
    rows = [row for row in overburden.rows if row.top_m < log_top - SAME_DEPTH_M] if overburden else []
    if not overburden or not rows:
        return model
    top, vp, vs, rho = np.array([[r.top_m, r.vp_m_s, r.vs_m_s, r.rho_kg_m3] for r in rows], dtype=float).T
    if overburden.method == "gradient":
        top = np.linspace(0, log_top, int(np.ceil(log_top / GRADIENT_LAYER_M)) + 1)[:-1]
        gradient = overburden.gradient_per_s
        if gradient is None:
            gradient = (_speed_at_top(log) - vp[0]) / log_top
        growth = 1 + gradient * (top + log_top / len(top) / 2) / vp[0]
        vp, vs = vp * growth, vs * growth
    estimated = np.isnan(vs)
    vs = np.where(estimated, estimate_vs(vp, settings.shear), vs)
    rho = np.where(np.isnan(rho), np.where(vs == 0, SEA_WATER_KG_M3, gardner_density(vp)), rho)
    if settings.density == "constant":
        rho[:] = CONSTANT_DENSITY_KG_M3
    above = Layers.isotropic(np.diff(top, append=log_top), vp, vs, rho, top=top[0])
    flags = np.hstack([np.full((3, len(above)), Flag.OVERBURDEN, dtype=np.int8), model.flags])
    return Model(above.then(model.layers), flags, np.append(estimated, model.estimated_shear))


def _speed_at_top(log: Log) -> float:
    samples = log.layers()
    first = samples.between(samples.top[0], min(samples.top[0] + _TIE_IN_M, samples.edges[-1]))
    return float(first.thickness.sum() / (first.thickness / first.vp).sum())
