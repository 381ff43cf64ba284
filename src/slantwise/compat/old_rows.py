"""Rows that an earlier release stored, with the columns that have been added since.

A new column is empty in such rows, unless its value follows from the old columns. Then it has a rule here.
"""

from collections.abc import Callable

import pyarrow as pa

from slantwise.physics.medium import STIFFNESSES, Medium
from slantwise.store.columns import Columns, from_arrow, to_arrow
from slantwise.store.schemas import schema_of

_THOMSEN = ("epsilon", "delta", "gamma")


def _layers(rows: Columns) -> Columns:
    medium = Medium(rows["rho_kg_m3"], *(rows[f"{name}_pa"] for name in STIFFNESSES))
    return {name: getattr(medium, name) for name in _THOMSEN}


_RULES: dict[str, Callable[[Columns], Columns]] = {
    "wells": lambda _: {f"{curve}_suspect_share": 0.0 for curve in ("vp", "vs", "rho")},
    "samples": lambda rows: {"vp_uncalibrated_m_s": rows["vp_m_s"]} | dict.fromkeys(_THOMSEN, 0.0),
    "layers": _layers,
    # The first release left no offset out of a fit, and judged by this time.
    "traveltimes": lambda rows: {"held_out_time_s": rows["time_s"]},
    "verdicts": lambda rows: {
        "holds": rows["valid_to_offset_m"] == rows["max_offset_m"],
        "recommended": rows["best"],
        "layers": 1,
        "one_model": True,
    },
}


def with_new_columns(table: str, stored: pa.Table) -> pa.Table:
    """Return the rows with all of the table's present columns, in their present order."""
    schema = schema_of(table)
    missing = [field for field in schema if field.name not in stored.column_names]
    if not missing:
        return stored
    rows = from_arrow(stored)
    derived = _RULES[table](rows) if table in _RULES else {}
    chunk = {"well": rows["well"]} | {field.name: derived.get(field.name) for field in missing}
    added = to_arrow([chunk], pa.schema([schema.field("well"), *missing]))
    for field in missing:
        stored = stored.append_column(field, added[field.name])
    return stored.select(schema.names)
