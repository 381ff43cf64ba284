"""The table that says how each study's layers were made."""

from slantwise.tables.columns import STUDY, WELL, Column, Table, number, text

_MISFIT_MEANINGS = {
    "misfit_s": "For `compact`: the largest departure from the smoothed log's times, at any depth, to offset ratio 2.",
    "base_misfit_s": "The same, from the top to the base alone.",
}
MISFITS = [number(f"{wave}_{name}", words) for name, words in _MISFIT_MEANINGS.items() for wave in ("p", "sv", "sh")]

TABLES = {
    "blockings": Table(
        "a study's layers in one well",
        [
            WELL,
            STUDY,
            text("method", "From `blocking`."),
            number("frequency_hz", "That the log was smoothed for; empty if it was not."),
            Column("layers", "int", "Layers within the log, without any overburden."),
            *MISFITS,
            Column("limited", "bool", "For `compact`: `max_layers` stopped it short of its goal."),
            text("message", "What to beware of."),
        ],
    ),
}
