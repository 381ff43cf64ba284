"""The tables of seismograms and their picks."""

from slantwise.tables.columns import FREQUENCY, PAIR, Column, Table, number, text

TABLES = {
    "waveform_times": Table(
        "a waveform pick",
        [
            *PAIR,
            FREQUENCY,
            number("time_s", "Time of the largest positive peak."),
            number("amplitude_per_m", "Its height; 1 / distance in a uniform medium."),
            text("status", "ok, ambiguous, not_covered, or why there is no pair."),
            text("message", "The status in words."),
        ],
    ),
    "waveform_traces": Table(
        "a seismogram",
        [
            *PAIR,
            FREQUENCY,
            number("start_s", "Time of the first sample."),
            number("interval_s", "Time between samples."),
            Column("trace_per_m", "floats", "The samples."),
        ],
    ),
}
