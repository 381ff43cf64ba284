"""The tables that tie a log to measured vertical times."""

from slantwise.tables.columns import WELL, Column, Table, number, text

_DEPTHS = [number("measured_depth_m", "Depth along the hole."), number("depth_m", "Vertical depth.")]
WELL_COLUMNS = [
    Column("calibrated", "bool", "The P sonic was corrected to checkshots, and all results rest on that."),
]
TABLES = {
    "checkshots": Table(
        "a checkshot level",
        [
            WELL,
            *_DEPTHS,
            number("time_s", "One-way vertical time."),
            number("drift_s", "Measured time minus the uncalibrated log's."),
            number("residual_s", "Measured time minus the calibrated log's."),
            text("status", "ok, or why the level was left out."),
        ],
    ),
    "time_depth": Table(
        "a depth, at most 5 m from the next",
        [
            WELL,
            *_DEPTHS,
            number("time_s", "One-way vertical time."),
            number("v_average_m_s", "Depth over time, from time zero."),
            number("v_rms_m_s", "Root-mean-square speed, from time zero."),
            number("v_interval_m_s", "Speed from the row above."),
        ],
    ),
}
PASSING = {
    "overburden": Table(
        "a layer above the log, from its checkshots",
        [WELL, number("top_m", "Vertical depth."), *(number(f"{name}_m_s", "Speed.") for name in ("vp", "vs"))],
    ),
}
