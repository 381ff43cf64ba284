"""Assumed layers between the surface and the top of a log."""

from collections.abc import Sequence

import numpy as np

from slantwise.config import Blocking, Logs, Overburden
from slantwise.config.overburden import instability
from slantwise.errors import InputError
from slantwise.logs.log import Flag, Log, sample_edges
from slantwise.logs.qc.estimates import CONSTANT_DENSITY_KG_M3, estimate_vs, gardner_density
from slantwise.models.blocking import Model, block, kept_tops
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.physics.medium import Array, Medium, from_thomsen
from slantwise.physics.reduction.compacting import TOLERANCE_S, compaction
from slantwise.physics.reduction.targets import Survey

SEA_WATER_KG_M3 = 1030.0
GRADIENT_LAYER_M = 1.0
_TIE_IN_M = 20.0


def with_overburden(
    model: Model,
    log: Log,
    overburden: Overburden | None,
    settings: Logs,
    blocking: Blocking | None = None,
    top_depths: Sequence[float] = (),
) -> Model:
    """Put the log's model under the `overburden_model` of the same arguments, if there is one."""
    above = overburden_model(log, overburden, settings, blocking, top_depths)
    return above.then(model) if above else model


def under_overburden(layers: Layers, log: Log, overburden: Overburden | None, settings: Logs) -> Layers:
    """Put any layers that span the log under its unblocked overburden, if there is one."""
    above = overburden_model(log, overburden, settings)
    return above.layers.then(layers) if above else layers


def overburden_model(
    log: Log,
    overburden: Overburden | None,
    settings: Logs,
    blocking: Blocking | None = None,
    top_depths: Sequence[float] = (),
    tolerance: float = TOLERANCE_S,
    survey: Survey | None = None,
) -> Model | None:
    """Make the layers above the log, or None if the overburden has none there.

    A gradient in rock is blocked as `blocking` says, if it is given. A compact one keeps the times of the `survey`
    within the `tolerance` (s).
    """
    log_top = sample_edges(log.depth)[0]
    rows = [row for row in overburden.rows if row.top_m < log_top - SAME_DEPTH_M] if overburden else []
    if not overburden or not rows:
        return None
    given = [[row.top_m, row.vp_m_s, row.vs_m_s, row.rho_kg_m3, *overburden.thomsen(row)] for row in rows]
    columns = np.array(given, dtype=float).T
    if overburden.method == "gradient":
        columns = _graded(columns, overburden.gradient_per_s, log)
    (top, vp, vs, rho), thomsen = columns[:4], columns[4:]
    estimated = np.isnan(vs)
    vs = np.where(estimated, estimate_vs(vp, settings.shear), vs)
    rho = np.where(np.isnan(rho), np.where(vs == 0, SEA_WATER_KG_M3, gardner_density(vp)), rho)
    if settings.density == "constant":
        rho[:] = CONSTANT_DENSITY_KG_M3
    thickness = np.diff(top, append=log_top)
    above = Layers.isotropic(thickness, vp, vs, rho, top=top[0])
    if thomsen.any():
        above = _anisotropic(above, thomsen)
    if blocking and overburden.method == "gradient" and len(above) > 1 and vs.all():
        if blocking.method == "compact":
            shear, kept = above if survey and survey.s_waves else None, kept_tops(blocking, top_depths)
            above = compaction(above, blocking.max_layers, tolerance, kept, shear, survey, is_overburden=True).layers
        elif (blocking.thickness_m or np.inf) >= GRADIENT_LAYER_M:
            middle, unflagged = top + thickness / 2, np.zeros((3, len(top)), dtype=np.int8)
            samples = Log(middle, middle, vp, vs, rho, unflagged, thomsen if thomsen.any() else None)
            above = block(samples, blocking, top_depths).layers
        estimated = np.full(len(above), estimated[0])
    return Model(above, np.full((3, len(above)), Flag.OVERBURDEN, dtype=np.int8), estimated.astype(float))


def _graded(surface: Array, gradient: float | None, log: Log) -> Array:
    """Repeat the surface's top, velocities and the rest for each thin layer, with the velocities grown."""
    log_top, (top, surface_vp) = sample_edges(log.depth)[0], surface[:2, 0]
    if gradient is None:
        gradient = (_velocity_at_top(log) - surface_vp) / (log_top - top)
    edges = np.linspace(top, log_top, int(np.ceil((log_top - top) / GRADIENT_LAYER_M)) + 1)
    columns = np.repeat(surface, len(edges) - 1, axis=1)
    columns[0] = edges[:-1]
    columns[1:3] *= 1 + gradient * ((edges[:-1] + edges[1:]) / 2 - top) / surface_vp
    return columns


def _anisotropic(layers: Layers, thomsen: Array) -> Layers:
    for top, vp, vs, values in zip(layers.top, layers.vp, layers.vs, thomsen.T, strict=True):
        if vs and (fault := instability(vp, vs, *values)):
            raise InputError(f"in the overburden from {top:g} m, {fault}")
    rock = from_thomsen(layers.vp, layers.vs, layers.rho, *thomsen)
    constants = np.where(thomsen.any(axis=0), rock.constants, layers.constants)
    return Layers.of(Medium(*constants), layers.thickness, layers.top)


def _velocity_at_top(log: Log) -> float:
    samples = log.layers()
    first = samples.between(samples.top[0], min(samples.top[0] + _TIE_IN_M, samples.edges[-1]))
    return float(first.thickness.sum() / (first.thickness / first.vp).sum())
