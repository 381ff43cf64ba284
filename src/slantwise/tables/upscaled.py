"""The table of running averages."""

from slantwise.tables.columns import SHEAR_ESTIMATED, SPEEDS, THOMSEN, WELL, Column, Table, number, text

TABLES = {
    "upscaled": Table(
        "a sample of a running average; also as LAS files in `upscaled/`",
        [
            WELL,
            text("upscaling", "The running average's name in the config."),
            text("window", "boxcar or gaussian."),
            number("length_m", "The window's length."),
            number("depth_m", "Vertical depth."),
            number("measured_depth_m", "Measured depth, along the well path."),
            *SPEEDS,
            *THOMSEN,
            SHEAR_ESTIMATED,
            Column("filled", "bool", "Some of the vP or vS in the window was filled in across a gap."),
            number("filled_share", "The share of `length_m` around this depth that was filled in."),
            Column("density_estimated", "bool", "Some of the density in the window was estimated, not logged."),
            Column("suspect", "bool", "Some of the samples in the window are suspect."),
        ],
    ),
}
