"""Makes a well's rows of the `overburden` table, which holds what is known of the earth above its interval."""

import numpy as np

from slantwise.formats.notes import Note
from slantwise.logs.checkshots.time_depth import TimeDepth
from slantwise.logs.checkshots.vertical_times import HIGHEST_OFFSHORE_RIG_M
from slantwise.logs.record import Record
from slantwise.logs.whole_sonic import WholeSonic
from slantwise.physics.averaging.smoothing import smooth
from slantwise.physics.layers import SAME_DEPTH_M
from slantwise.physics.reduction.compacting import compact
from slantwise.store.columns import Columns

_MOST_LOGGED_LAYERS = 20


def measured_rows(table: TimeDepth, whole: WholeSonic) -> list[Columns]:
    """Return the layers from time zero to the interval: the sea, those between levels, and those of the P sonic."""
    chunks = []
    for part in table.above_sonic if np.isfinite(table.zero_depth) else []:
        velocities = {"vp_m_s": np.diff(part.depths) / np.diff(part.times), "vs_m_s": np.nan}
        shear = {"vs_m_s": 0.0} if part.basis == "water" else {}
        chunks.append({"top_m": part.depths[:-1], "basis": part.basis, "epsilon": 0, "delta": 0} | velocities | shear)
    for rows in logged_rows(whole, table.zero_depth):
        edges = np.append(rows["top_m"], whole.interval_ends[0])
        # One factor for all, since a thin layer's own time in the table would undo the smoothing.
        factor = (np.diff(edges) / rows["vp_m_s"]).sum() / np.ptp(table.at(edges))
        chunks.append(rows | {"vp_m_s": factor * rows["vp_m_s"]})
    return chunks


def logged_rows(whole: WholeSonic, highest: float = -np.inf) -> list[Columns]:
    """Reduce the P sonic between the depth `highest` and the interval to a few layers, as one chunk or none.

    Their ε and δ are those of the layering within them, so that they keep the times of oblique rays too.
    """
    samples, base = whole.log.layers(), whole.interval_ends[0]
    top = np.fmax(samples.top[0], highest)
    if top > base - 10 * SAME_DEPTH_M:
        return []
    layers = compact(smooth(samples.between(top, base)), _MOST_LOGGED_LAYERS)
    # With ε at least δ, a layer is stable whatever shear it is given.
    thomsen = {"epsilon": np.maximum(layers.epsilon, layers.delta).round(9), "delta": layers.delta.round(9)}
    return [{"top_m": layers.top, "vp_m_s": layers.vp, "vs_m_s": np.nan, "basis": "sonic"} | thomsen]


def record_surface(well: Record, log_top: float) -> None:
    """Record the depth of the ground where it lies above depth 0, so that an assumed overburden starts there."""
    surface = np.fmin(well.well_path.rig_m, well.well_path.ground_m)
    if well.datum.water_depth_m > 0 or not (log_top <= 0 or surface < -HIGHEST_OFFSHORE_RIG_M):
        return
    if surface < min(log_top, 0) - SAME_DEPTH_M:
        empty = dict.fromkeys(("vp_m_s", "vs_m_s", "epsilon", "delta"), np.nan)
        well.tables.setdefault("overburden", []).append({"top_m": surface, "basis": "surface"} | empty)
        message = (
            f"the well starts {-surface:.1f} m above sea level, and so does an overburden that is given from depth 0"
        )
        well.notes.append(Note("overburden", message))
    elif np.isnan(surface) and log_top < 0:
        message = "the log starts above sea level, so an overburden from depth 0 adds nothing: give `elevation_m`"
        well.notes.append(Note("overburden", message, warning=True))
