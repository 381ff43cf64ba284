"""The tables of traveltime grids."""

from slantwise.tables.columns import FREQUENCY, WAVE, WELL, Column, Table, number, optional, text

_KEY = [WELL, text("grid", "Its name in the config."), WAVE, text("station", "The station's name, as it was given.")]
TABLES = {
    "grids": Table(
        "one station's grid for one wave",
        [
            *_KEY,
            text("status", "ok or failed."),
            text("message", "Why it failed, or what to beware of, with a sentence on each line."),
            text("method", "waveform or rays."),
            FREQUENCY,
            text("datum", "Where its depths count from."),
            *optional(
                text("path", "The `.hdr` file, from the results folder."),
                text("label", "The station's name in the files, which its picks must carry."),
                number("x_m", "The station's x."),
                number("y_m", "The station's y."),
                number("depth_m", "The station's vertical depth."),
                number("filled_share", "The share of nodes that have the ray's time plus the delay of those around."),
                number("distorted_share", "The share of nodes whose pulse has a trough that rivals its peak."),
                number("ray_difference_s", "At nine nodes in ten, the time is this close to the ray's."),
                number(
                    "lower_frequency_shift_s",
                    "At 3/4 of the frequency, nine in ten of a sample of nodes move by this much or less. "
                    "It is computed for the shallowest, the middle and the deepest station.",
                ),
                number("higher_frequency_shift_s", "The same at 4/3 of the frequency."),
                number("largest_frequency_shift_s", "The most that a node of that sample moves at either frequency."),
            ),
        ],
    ),
}
PASSING = {
    "grid_maps": Table(
        "a grid, thinned for the well's page",
        [
            *_KEY,
            Column("depths_m", "floats", "Of the rows."),
            Column("offsets_m", "floats", "Of the columns."),
            Column("time_s", "floats", "Row after row."),
            Column("ray_time_s", "floats", "Row after row."),
        ],
    ),
}
