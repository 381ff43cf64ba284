"""The tables of seismograms and their picks."""

from slantwise.tables.columns import FREQUENCY, PAIR, STUDY, Column, Table, number, text

_PICKS = [
    FREQUENCY,
    number("time_s", "Time of the largest positive peak."),
    number("amplitude_per_m", "The height of that peak, which is 1 / distance in a uniform medium."),
    text("status", "The status of the largest peak: ok, ambiguous, not_covered, or why there is no ray."),
    text("message", "The status in words."),
    number("first_time_s", "Time of the peak of the first clear pulse."),
    text("first_status", "The status of the first pulse, with the values of `status`."),
    text("first_message", "That status in words."),
]
TABLES = {
    "waveform_times": Table("the picks of a seismogram", [*PAIR, *_PICKS]),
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
PASSING = {
    "coverage_times": Table(
        "the picks of the direct wave at one depth and offset of the whole log",
        [*(column for column in PAIR if column != STUDY), *_PICKS],
    )
}
