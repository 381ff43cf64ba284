"""The table of running averages."""

from slantwise.tables.columns import SHEAR_ESTIMATED, SPEEDS, THOMSEN, WELL, Table, number, text

TABLES = {
    "upscaled": Table(
        "a sample of a running average; also as LAS files in `upscaled/`",
        [
            WELL,
            text("upscaling", "Its name in the config."),
            text("window", "boxcar or gaussian."),
            number("length_m", "The window's length."),
            number("depth_m", "Vertical depth."),
            number("measured_depth_m", "Depth along the hole."),
            *SPEEDS,
            *THOMSEN,
            SHEAR_ESTIMATED,
        ],
    ),
}
