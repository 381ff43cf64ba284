"""The tables of synthetic seismograms."""

from slantwise.tables import logs
from slantwise.tables.columns import SPEEDS, THOMSEN, WELL, Column, Table, number, optional, text

_KEY = [WELL, text("synthetic", "The synthetic's name in the config.")]
_TRACE = [
    *_KEY,
    text("model", "What the trace is of: log, blocks, convolution (of every sample), or the name of an upscaling."),
    number("angle_deg", "The angle of incidence."),
]
_SAMPLING = [number("start_s", "Two-way time of the first sample."), number("interval_s", "Time between samples.")]
_ESTIMATED = [
    Column(f"{curve}_estimated", "bool", f"Most of the {curve} here was estimated or filled in, not logged.")
    for curve in ("shear", "density")
]
_MATCH = [
    text("status", "ok; chance, if an unrelated trace could correlate as well; or failed."),
    text("message", "The result in words, and then a line for each warning."),
    number("shift_s", "The time by which the real trace is later than the synthetic."),
    number("phase_deg", "The phase by which the synthetic is rotated."),
    number("correlation", "The correlation of the two traces, after that shift and rotation."),
    number("chance_correlation", "The correlation that a search among unrelated traces could reach."),
    *optional(
        number("balanced_correlation", "The correlation after gain control, where weak reflections count as much.")
    ),
    number("window_s", "The length of time that was compared."),
    *_SAMPLING,
    Column("real_trace", "floats", "The real trace around the window; NaN where samples are missing."),
    Column("fitted_trace", "floats", "The synthetic, shifted, rotated and scaled; NaN where not compared."),
]
TABLES = {
    "synthetics": Table(
        "a well's synthetic",
        [
            *_KEY,
            text("status", "ok or failed."),
            text("message", "Why it failed, or what to beware of."),
            text("verdict", "What the blocks and each average cost, a sentence on each line."),
            Column("tied", "bool", "Times rest on checkshots, and do not count from the top of the log."),
            text("wavelet", "The gather's wavelet, in words."),
            text("wavelet_sha256", "The hash of the wavelet's file; empty without one."),
            Column("layers", "int", "The number of Backus layers that keep the gather, which are called the blocks."),
            number("layers_per_period", "The number of blocks in one period of one-way time."),
            number("misfit", "The blocks' largest misfit at any of the angles."),
            number("halfway_misfit", "Their largest misfit halfway between the angles, which were not fitted."),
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
            number("muted_share", "The share of the samples that are muted."),
        ],
    ),
    "gather_errors": Table(
        "a model's trace against the log's",
        [
            *_TRACE,
            number("misfit", "RMS of the difference over that of the log's trace. Empty if all is muted."),
            number("correlation", "The correlation with the log's trace, with no shift."),
            number("halfway_misfit", "The blocks' misfit halfway to the next angle."),
            *optional(
                number("upscaled_misfit", "The misfit of convolution on a lightly upscaled log, as it is usually done.")
            ),
        ],
    ),
    "amplitude_layers": Table(
        "a layer of the blocks that keep the gather",
        [
            *_KEY,
            number("top_m", "Vertical depth."),
            number("thickness_m", "Vertical thickness."),
            *SPEEDS,
            *THOMSEN,
            *_ESTIMATED,
        ],
    ),
    "seismic_ties": Table(
        "a well's synthetic against its real trace",
        [
            *_KEY,
            *_MATCH,
            *optional(
                number("upper_shift_s", "The shift that fits the upper half of the window best."),
                number("lower_shift_s", "The shift that fits the lower half best."),
                number("distance_m", "The farthest that the well lies from the traces compared. Empty if unknown."),
                text("warning_codes", "The code of each warning in `message`, separated by spaces."),
                text("wavelet", "The tie's wavelet, in words."),
                number("wavelet_start_s", "The time of the first sample of `wavelet_trace`."),
                number("wavelet_interval_s", "The time between its samples."),
            ),
            Column("wavelet_trace", "floats", "The tie's wavelet, before its phase is rotated."),
        ],
    ),
    "angle_ties": Table(
        "a well's synthetic against its real angle gather, at one angle",
        [
            *_KEY,
            number("angle_deg", "The synthetic's angle of incidence."),
            number("real_angle_deg", "The angle of the nearest real trace, at which the two were compared."),
            *_MATCH,
        ],
    ),
}
PASSING = {
    "sonic_samples": Table("a sample of all the P sonic of a well with seismic", logs.TABLES["samples"].columns),
    "well_paths": Table(
        "a point on the path of a well with seismic or with map coordinates",
        [
            WELL,
            number("depth_m", "Vertical depth."),
            number("departure_m", "Horizontal distance from the wellhead."),
            *optional(
                *(number(f"{side}_m", "From the wellhead. Empty without azimuths.") for side in ("east", "north")),
                *(number(f"wellhead_{axis}", "As the survey file states it.") for axis in "xy"),
                number("wellhead_unit_m", "The metres in one unit of those two."),
            ),
        ],
    ),
    "time_logs": Table(
        "a sample of the logs in two-way time",
        [
            *_KEY,
            number("time_s", "Two-way time."),
            number("depth_m", "Vertical depth."),
            *SPEEDS,
            *_ESTIMATED,
        ],
    ),
}
