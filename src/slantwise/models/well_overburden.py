"""Turns a study's overburden into that of one well, with the well's rows of the table `overburden`."""

import numpy as np

from slantwise.config import Overburden, OverburdenLayer
from slantwise.config.overburden import THOMSEN
from slantwise.store.columns import Columns, records


def well_overburden(overburden: Overburden | None, rows: Columns) -> Overburden | None:
    """Return the overburden as it is in this well, or None if it has none.

    One from checkshots becomes a table of the well's layers. Any other that starts at depth 0 starts at the well's
    surface, if a row says that this lies higher.
    """
    if overburden is None:
        return None
    known = records(rows)
    if overburden.method == "checkshots":
        assumed = [getattr(overburden, name) for name in THOMSEN]
        layers = [known_layer(row, assumed) for row in known if row.get("basis") != "surface"]
        return with_layers(overburden, layers) if layers else None
    surface = next((row["top_m"] for row in known if row.get("basis") == "surface"), None)
    first, *others = overburden.rows
    if surface is None or first.top_m != 0 or first.vs_m_s == 0:
        return overburden
    return overburden.model_copy(update={"layers": [first.model_copy(update={"top_m": surface}), *others]})


def known_layer(row: Columns, assumed: list[float]) -> OverburdenLayer:
    """Make a layer of a row. In rock, the `assumed` ε, δ and γ add to any that the row has from thin layering."""
    values = {name: row[name] for name in ("top_m", "vp_m_s", "vs_m_s") if not np.isnan(row[name])}
    if row["vs_m_s"] != 0:
        values |= {name: own + np.nan_to_num(row.get(name, 0)) for name, own in zip(THOMSEN, assumed, strict=True)}
    return OverburdenLayer(**values)


def with_layers(overburden: Overburden, layers: list[OverburdenLayer]) -> Overburden:
    """Make a table of these layers. It is not validated: `with_overburden` reports a layer that is unstable."""
    return overburden.model_copy(update={"method": "table", "layers": layers})
