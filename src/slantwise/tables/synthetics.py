"""The tables of synthetic seismograms."""

from slantwise.tables.columns import SPEEDS, THOMSEN, WELL, Column, Table, number, text

_KEY = [WELL, text("synthetic", "Its name in the config.")]
_TRACE = [*_KEY, text("model", "log, blocks, convolution or an upscaling."), number("angle_deg", "Of incidence.")]
_SAMPLING = [number("start_s", "Two-way time of the first sample."), number("interval_s", "Time between samples.")]
_ESTIMATED = [Column(f"{curve}_estimated", "bool", "It was not logged here.") for curve in ("shear", "density")]
TABLES = {
    "synthetics": Table(
        "a well's synthetic",
        [
            *_KEY,
            text("status", "ok or failed."),
            text("message", "Why it failed, or what to beware of."),
            text("verdict", "What the blocks and each average cost, a sentence on each line."),
            Column("tied", "bool", "Times rest on checkshots, and do not count from the top of the log."),
            text("wavelet", "In words."),
            text("wavelet_sha256", "Hash of its file."),
            Column("layers", "int", "Of the blocks."),
            number("layers_per_period", "Of one-way time."),
            number("misfit", "The blocks' largest."),
            number("halfway_misfit", "The same between the angles."),
            number("time_error_s", "The blocks' one-way vertical time minus the log's."),
            text("path", "The start of its files' names."),
            Column("has_segy", "bool", "The gather is short enough for SEG-Y."),
        ],
    ),
    "gathers": Table(
        "a trace at one angle, in two-way vertical time",
        [
            *_TRACE,
            *_SAMPLING,
            Column("trace", "floats", "The samples; 0 where muted."),
            number("muted_share", "Of the samples."),
        ],
    ),
    "gather_errors": Table(
        "a model's trace against the log's",
        [
            *_TRACE,
            number("misfit", "RMS of the difference over that of the log's trace. Empty if all is muted."),
            number("correlation", "At zero lag."),
            number("halfway_misfit", "Halfway to the next angle; for the blocks."),
        ],
    ),
    "amplitude_layers": Table(
        "a layer of the blocks that keep the gather",
        [*_KEY, number("top_m", "Vertical depth."), number("thickness_m", "Vertical."), *SPEEDS, *THOMSEN, *_ESTIMATED],
    ),
    "seismic_ties": Table(
        "a well's synthetic against its real trace",
        [
            *_KEY,
            text("status", "ok, chance or failed."),
            text("message", "The status in words."),
            number("shift_s", "By which the real trace is later."),
            number("phase_deg", "By which the synthetic is rotated."),
            number("correlation", "After both."),
            number("chance_correlation", "What a wrong shift could reach."),
            number("window_s", "The time compared."),
            *_SAMPLING,
            Column("real_trace", "floats", "Around the log."),
            Column("fitted_trace", "floats", "The synthetic, shifted, rotated and scaled; NaN where not compared."),
        ],
    ),
}
PASSING = {
    "time_logs": Table(
        "a sample of the logs in two-way time",
        [
            *_KEY,
            number("time_s", "Two-way."),
            number("depth_m", "Vertical depth."),
            *SPEEDS,
            *_ESTIMATED,
        ],
    ),
}
