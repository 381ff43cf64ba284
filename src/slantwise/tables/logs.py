"""The tables of conditioned logs."""

from slantwise.side_file_kinds import HASH_COLUMNS
from slantwise.tables import datums, picks, ties
from slantwise.tables.columns import CURVES, SPEEDS, THOMSEN, WELL, Column, Table, flags, number, optional, text

SHARES = ("measured", "interpolated", "estimated", "suspect")
TABLES = {
    "wells": Table(
        "an input, failed ones too",
        [
            WELL,
            text("status", "ok or failed."),
            text("message", "Why the well failed, or its warnings."),
            text("path", "The log file; the first, if the well lies in several."),
            text("sha256", "SHA-256 hash of the log file."),
            *optional(
                *(
                    text(name, "SHA-256 hash of that side file; empty if the well has none.")
                    for name in HASH_COLUMNS.values()
                ),
                text("joined_paths", "The well's other files, one on each line."),
                text("joined_sha256", "The hashes of the well's other files, one on each line."),
            ),
            text("header_name", "The well's name in the log's header."),
            text("uwi", "The unique well identifier in that header, or else the API number."),
            *(number(name, "Vertical depth of the interval used.") for name in ("top_m", "base_m")),
            Column("samples", "int", "Samples in the interval."),
            *optional(
                *(
                    text(f"{curve}_curve", "The mnemonic used, or several if runs differ; empty if there is none.")
                    for curve in CURVES
                ),
                *(text(f"{curve}_unit", "The unit in which the curve was read.") for curve in CURVES),
            ),
            text("depth_source", "Where vertical depth came from."),
            *(
                number(f"{curve}_{flag}_share", "Share of the interval's thickness in which the curve has this flag.")
                for curve in CURVES
                for flag in SHARES
            ),
            *optional(
                number(
                    "suspect_time_s",
                    "How far the vertical P time would move if all suspect rock were like its neighbours. "
                    "Stretches add up whatever their sign.",
                ),
                number(
                    "suspect_far_time_s",
                    "How far suspect stretches move the 30 Hz P time from the log's top to its base, "
                    "at offset ratio 2.",
                ),
            ),
            *datums.WELL_COLUMNS,
            *ties.WELL_COLUMNS,
            *picks.WELL_COLUMNS,
        ],
    ),
    "qc": Table(
        "a choice, repair or estimate",
        [
            WELL,
            text(
                "kind",
                "Such as curve, impossible, estimated, long_gap, casing, padding, spike, source or overlap.",
            ),
            text("curve", "The curve concerned: vp, vs, rho, gr, depth or tvd."),
            Column(
                "warning",
                "bool",
                "Whether this is a reason to doubt the results. Of several stretches of one kind and curve, only the "
                "costliest is marked.",
            ),
            *(number(name, "Vertical depth; empty outside the interval.") for name in ("top_m", "base_m")),
            *(number(name, "Measured depth; empty for the whole file.") for name in ("top_md_m", "base_md_m")),
            Column("samples", "int", "Samples affected."),
            text("message", "What was found and what was done."),
            text("code", "Tells apart rows of one kind, such as cycle_skip and noise; often empty."),
            number("time_s", "What a suspect stretch adds to the vertical P time, against the rock beside it."),
            number("far_time_s", "What it adds to the 30 Hz P time from the log's top to its base, at offset ratio 2."),
        ],
    ),
    "samples": Table(
        "a sample of the conditioned log",
        [
            WELL,
            number("depth_m", "Vertical depth."),
            number("measured_depth_m", "Depth along the well path."),
            *SPEEDS,
            *flags("measured, interpolated, estimated or suspect."),
            number("vp_uncalibrated_m_s", "vP before any correction to checkshots."),
            *THOMSEN,
        ],
    ),
    "tops": Table("a formation top", [WELL, text("name", "As written."), number("depth_m", "Vertical depth.")]),
}
