"""The tables of measured offset times, and of the anisotropy that is fitted to them."""

from slantwise.tables.columns import ANY_MODEL, STUDY, WELL, Table, number, text

_PLACE = [
    number("source_depth_m", "Vertical depth."),
    number("receiver_depth_m", "Vertical depth."),
    number("offset_m", "Horizontal distance."),
    number("measured_time_s", "The pick."),
]
WELL_COLUMNS = [
    text("anisotropy", "The rock's own anisotropy that was assumed, in words. Empty for none."),
]
TABLES = {
    "picks": Table(
        "a measured time against a model",
        [
            WELL,
            STUDY,
            ANY_MODEL,
            *_PLACE,
            number("time_s", "The model's first arrival."),
            number("error_s", "That minus the pick."),
        ],
    ),
    "anisotropy": Table(
        "a zone's fitted values",
        [
            WELL,
            text("zone", "A formation, the shale end point or the whole log."),
            *(number(name, "Thomsen parameter.") for name in ("epsilon", "delta")),
            *(number(f"{name}_error", "Its standard error.") for name in ("epsilon", "delta")),
        ],
    ),
}
PASSING = {"measured_picks": Table("a pick as it was read", [WELL, *_PLACE])}
