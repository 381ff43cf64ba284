"""The columns of `wells` that say where its depths count from."""

from slantwise.tables.columns import number, optional, text

WELL_COLUMNS = [
    text("datum", "Where vertical depth is zero, such as sea level or the rig floor."),
    *optional(
        number("elevation_m", "Height of the log's zero of measured depth above sea level. Empty if unknown."),
        text("elevation_source", "What gave `elevation_m`: the well sheet, items of the header, curves or the survey."),
        number("datum_elevation_m", "Height of the zero of vertical depth above sea level. Empty if unknown."),
        number("water_depth_m", "Depth of the sea at the well. Empty if unknown."),
    ),
]
