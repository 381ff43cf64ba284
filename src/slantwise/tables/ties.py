"""The tables that tie a log to measured vertical times."""

from slantwise.tables.columns import WELL, Column, Table, number, optional, text

_DEPTHS = [number("measured_depth_m", "Depth along the well path."), number("depth_m", "Vertical depth.")]
WELL_COLUMNS = [
    Column("calibrated", "bool", "The P sonic was corrected to checkshots, and all results rest on that."),
    text("time_zero", "Where the times of `time_depth` are zero, such as sea level or the top of the log."),
    number("time_zero_depth_m", "The vertical depth of time zero. Empty if unknown."),
    *optional(
        text("checkshots_time", "How the checkshot times were read: owt_s, owt_ms, twt_s or twt_ms."),
        Column("levels", "int", "The number of checkshot levels in the file."),
        Column("levels_used", "int", "The number of valid levels in or next to the P sonic, which give the drift."),
        Column("levels_left_out", "int", "The number of levels left out for going back in time or standing out."),
        number("drift_s", "Measured time minus the uncalibrated log's, from the first level used to the last."),
        number("logged_drift_s", "The drift summed over only those intervals between levels where 90% is valid sonic."),
        number("layering_delay_s", "The part of the drift that thin layers explain, and that is not put in the sonic."),
        number("residual_rms_s", "Root mean square of `residual_s` at the levels used."),
        number("held_out_rms_s", "RMS of `held_out_error_s`: the error to expect where a run of levels is missing."),
    ),
]
TABLES = {
    "checkshots": Table(
        "a checkshot level",
        [
            WELL,
            *_DEPTHS,
            number("time_s", "One-way vertical time."),
            number(
                "drift_s",
                "Measured time minus the uncalibrated log's, from the first level used. Empty outside the sonic.",
            ),
            number("residual_s", "Measured time minus that of `time_depth`. The drift curve is `drift_s` minus this."),
            number("held_out_error_s", "The residual of a calibration that was not given this run of levels."),
            text(
                "status", "ok, above_log or below_log if it is used; repeated, reversed or outlier if it is left out."
            ),
            Column("line", "int", "The level's line in the file."),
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
            number("v_interval_m_s", "Velocity between the row above and this one. The first row has the second's."),
            text("basis", "What the interval velocity rests on: sonic, calibrated, checkshots, water or estimated."),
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
