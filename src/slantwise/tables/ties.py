"""The tables that tie a log to measured vertical times."""

from slantwise.tables.columns import WELL, Column, Table, number, optional, text

_DEPTHS = [number("measured_depth_m", "Depth along the well path."), number("depth_m", "Vertical depth.")]
WELL_COLUMNS = [
    Column("calibrated", "bool", "The P sonic was corrected to checkshots, and all results rest on that."),
    text("time_zero", "Where the times of `time_depth` are zero, such as sea level or the top of the log."),
    number("time_zero_depth_m", "Its vertical depth. Empty if unknown."),
    *optional(
        text("checkshots_time", "How its times were read: owt_s, owt_ms, twt_s or twt_ms."),
        Column("levels", "int", "Checkshot levels in the file."),
        Column("levels_used", "int", "Valid levels in or next to the P sonic, from which drift is computed."),
        Column("levels_left_out", "int", "Levels that go back in time or stand out."),
        number("drift_s", "Measured time minus the uncalibrated log's, from the first level used to the last."),
        number("logged_drift_s", "The same over only those intervals between levels that are 90% logged, valid sonic."),
        number("layering_delay_s", "The part of the drift that thin layers explain, and that is not put in the sonic."),
        number("residual_rms_s", "Root mean square of `residual_s` at the levels used."),
        number(
            "held_out_rms_s", "The same of `held_out_error_s`: the error to expect where a run of levels is missing."
        ),
    ),
]
TABLES = {
    "checkshots": Table(
        "a checkshot level",
        [
            WELL,
            *_DEPTHS,
            number("time_s", "One-way vertical time."),
            number("drift_s", "Measured time minus the uncalibrated log's; 0 at the first level used. Empty outside."),
            number("residual_s", "Measured time minus that of `time_depth`. The drift curve is `drift_s` minus this."),
            number("held_out_error_s", "The residual of a calibration that was not given this run of levels."),
            text("status", "ok, above_log or below_log; or left out as repeated, reversed or outlier."),
            Column("line", "int", "Where it stands in the file."),
        ],
    ),
    "time_depth": Table(
        "a depth, at most 5 m from the next",
        [
            WELL,
            *_DEPTHS,
            number("time_s", "One-way vertical time, from `time_zero` in `wells`."),
            number("v_average_m_s", "Depth over time, from time zero."),
            number("v_rms_m_s", "Root-mean-square velocity, from time zero."),
            number("v_interval_m_s", "Velocity from the row above; in the first row, to the row below."),
            text(
                "basis", "What that velocity rests on: sonic, calibrated, checkshots or water; or estimated, for none."
            ),
        ],
    ),
}
PASSING = {
    "overburden": Table(
        "a layer above the interval, from its checkshots or its P sonic",
        [
            WELL,
            number("top_m", "Vertical depth."),
            *(number(f"{name}_m_s", "Vertical velocity.") for name in ("vp", "vs")),
            *(number(name, "That of the thin layering within it.") for name in ("epsilon", "delta")),
            text(
                "basis", "water, checkshots, estimated or sonic; or surface, for the top of a high well and no layer."
            ),
        ],
    ),
}
