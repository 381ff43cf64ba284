"""The table that says how each study's layers were made."""

from slantwise.tables.columns import STUDY, WELL, Column, Table, number, text

TABLES = {
    "blockings": Table(
        "a study's layers in one well",
        [
            WELL,
            STUDY,
            text("method", "From `blocking`."),
            number("frequency_hz", "That the log was smoothed for; empty if it was not."),
            Column("layers", "int", "Layers within the log, without any overburden."),
            *(
                number(f"{wave}_misfit_s", "For `compact`: the largest departure from the smoothed log's times.")
                for wave in ("p", "sv", "sh")
            ),
            Column("limited", "bool", "For `compact`: `max_layers` stopped it short of its goal."),
            text("message", "What to beware of."),
        ],
    ),
}
