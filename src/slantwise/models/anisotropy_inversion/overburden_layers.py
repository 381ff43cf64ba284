"""Builds the layers above the log that a fit's rays go through."""

from typing import NamedTuple

import numpy as np

from slantwise.config import Blocking, Logs, Overburden
from slantwise.formats.notes import Note
from slantwise.logs.checkshots.unlogged import THICK_M
from slantwise.logs.log import Log
from slantwise.logs.overburden_rows import logged_rows
from slantwise.logs.record import Record
from slantwise.models.overburden import overburden_model
from slantwise.models.well_overburden import known_layer, well_overburden, with_layers
from slantwise.physics.layers import SAME_DEPTH_M, Layers
from slantwise.store.columns import Columns, from_arrow, records, select
from slantwise.store.schemas import checked_rows


class Above(NamedTuple):
    """The `layers` above the interval, if any. Those from the depth `sonic_top` down come from its P sonic.

    `tied` says that checkshots gave their vertical times, and `unmeasured` that a thick one has only a mean velocity.
    """

    layers: Layers | None
    sonic_top: float
    tied: bool = False
    unmeasured: bool = False


def layers_above(well: Record, log: Log, settings: Logs, overburden: Overburden | None) -> Above:
    """Use the P sonic where it was logged above the interval, and the study's overburden above that."""
    rows = _rows(well.tables.get("overburden", []))
    own = well_overburden(overburden, rows)
    if own and overburden and overburden.method == "checkshots":
        rows = select(rows, rows["basis"] != "surface")
        layers = _layers(log, own, settings)
        thick = np.diff(rows["top_m"], append=log.depth[0]) > THICK_M
        sonic_top = rows["top_m"][rows["basis"] == "sonic"].min(initial=np.inf)
        return Above(layers, sonic_top, True, bool((thick & (rows["basis"] == "estimated")).any()))
    logged = records(_rows(logged_rows(well.sonic))) if well.sonic else []
    if not (well.sonic and logged):
        return Above(_layers(log, own, settings), np.inf)
    assumed = own or Overburden(method="checkshots")
    table = [known_layer(row, _thomsen_at(own, row["top_m"])) for row in logged]
    sonic = _layers(log, with_layers(assumed, table), settings)
    higher = _layers(well.sonic.log, own, settings)
    if own:
        message = (
            f"the fit's rays go through the P sonic from {table[0].top_m:.0f} to {log.depth[0]:.0f} m, where the "
            "studies have an assumed overburden; `extent: p` or `overburden: checkshots` gives them the sonic too"
        )
        well.notes.append(Note("fit_overburden", message, warning=bool(log.depth[0] - table[0].top_m > THICK_M)))
    return Above(higher.then(sonic) if higher and sonic else sonic, table[0].top_m)


def _rows(chunks: list[Columns]) -> Columns:
    return from_arrow(checked_rows("overburden", [chunk | {"well": None} for chunk in chunks]))


def _thomsen_at(overburden: Overburden | None, depth: float) -> list[float]:
    """Return the ε, δ and γ that the overburden assumes at this depth."""
    rows = [row for row in overburden.rows if row.top_m <= depth + SAME_DEPTH_M] if overburden else []
    return overburden.thomsen(rows[-1]) if overburden and rows else [0.0, 0.0, 0.0]


def _layers(log: Log, overburden: Overburden | None, settings: Logs) -> Layers | None:
    above = overburden_model(log, overburden, settings, Blocking.model_validate("thickness"))
    return above.layers if above else None
