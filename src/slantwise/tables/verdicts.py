"""The tables of errors and of advice."""

from slantwise.tables.columns import (
    ANY_MODEL,
    FREQUENCY,
    PAIR,
    SHEAR_ESTIMATED,
    STUDY,
    WAVE,
    WELL,
    Column,
    Table,
    number,
    text,
)

_JUDGED = [
    WELL,
    STUDY,
    WAVE,
    ANY_MODEL,
    text("reference", "The yardstick: fermat or waveform."),
    number("frequency_hz", "Of the waveform; empty against Fermat."),
    Column("pairs", "int", "Pairs judged."),
    Column("ambiguous_pairs", "int", "Pairs left out for an ambiguous pick."),
    number("bias_s", "Mean error."),
    number("rms_s", "Root-mean-square error."),
    number("max_abs_s", "Largest error, in size."),
    number("valid_to_offset_m", "Every judged pair up to this offset is within the tolerance. Empty if none is."),
    number("valid_to_ratio", "The same, as an offset ratio."),
    number("max_offset_m", "The longest offset judged."),
    SHEAR_ESTIMATED,
]
TABLES = {
    "waveform_errors": Table(
        "a model's time against a pick whose status is ok",
        [
            *PAIR,
            FREQUENCY,
            ANY_MODEL,
            number("time_s", "The model's time."),
            number("waveform_time_s", "The pick."),
            number("error_s", "The first minus the second."),
        ],
    ),
    "summary": Table("errors by well, study, wave, model and yardstick; also as `summary.csv`", _JUDGED),
    "verdicts": Table(
        "a study and model, ranked for one well, wave, frequency and geometry",
        [
            *_JUDGED,
            text("geometry", "The first study with these sources and receivers. Only like is ranked with like."),
            number("tolerance_s", "From `tolerance_ms`."),
            Column("rank", "int", "By RMS error, from 1."),
            Column("best", "bool", "Rank 1."),
            Column("single_layer", "bool", "Judged by Fermat in one layer, where any model is exact. It ranks last."),
            text("note", "What it was judged against."),
            text("warning", "Such as a thin layer that carries much of a ray."),
        ],
    ),
}
