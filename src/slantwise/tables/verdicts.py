"""The tables of errors and of advice."""

from slantwise.tables.columns import (
    ANY_MODEL,
    FREQUENCY,
    PAIR,
    SHEAR_ESTIMATED,
    SPEEDS,
    STUDY,
    THOMSEN,
    WAVE,
    WELL,
    Column,
    Table,
    number,
    optional,
    text,
)

_REFERENCE = text(
    "reference", "What it is judged against: picks, waveform, wavelength (rays through the smoothed log) or fermat."
)
_RMS = number("rms_s", "Root-mean-square error.")
_LARGEST = number("max_abs_s", "Largest error, in size.")
_REACH = number("valid_to_offset_m", "Every judged pair up to this offset is within the tolerance. Empty if none is.")
_THROUGHOUT = [
    number(
        "reach_ratio",
        "From the top of the log, the model is within the tolerance at every depth up to this offset ratio. Empty "
        "if it misses even at "
        "zero offset, or has no rows in `coverage`.",
    ),
    Column(
        "holds_throughout",
        "bool",
        "The model is within the tolerance all through `coverage`, and does not miss measured picks.",
    ),
]
_FROM_THE_SOURCE = [
    number(
        "source_reach_ratio",
        "The offset over the depth below the study's shallowest source, up to which the model is within the tolerance "
        "at every depth of the log. With the source at the log's top it equals `reach_ratio`.",
    ),
    number("source_reach_m", "That reach as an offset at the base of the log."),
    number("source_depth_m", "The vertical depth of that source."),
]
_WARNING_CODES = text("warning_codes", "A code for each part of `warning`, in order and separated by spaces.")
_JUDGED = [
    WELL,
    STUDY,
    WAVE,
    ANY_MODEL,
    _REFERENCE,
    number("frequency_hz", "The frequency of the waveform or the smoothing. Empty against Fermat and picks."),
    Column("pairs", "int", "Pairs judged."),
    Column("ambiguous_pairs", "int", "Pairs left out for an ambiguous waveform pick, or a measured outlier."),
    number("bias_s", "Mean error."),
    _RMS,
    _LARGEST,
    _REACH,
    number("valid_to_ratio", "Every judged pair up to this offset ratio is within the tolerance."),
    number("max_offset_m", "The longest offset judged."),
    SHEAR_ESTIMATED,
    number("vertical_misfit_s", "Against picks: the median error of those near the vertical. Empty if there are none."),
    number("rms_without_drift_s", "Against picks: the RMS error once the log's own vertical misfit is taken off."),
    Column("calibrated", "bool", "The log behind this row was corrected to checkshots."),
    Column("anisotropy_assumed", "bool", "The rock's own anisotropy was assumed or fitted, not logged."),
]
_MODEL = [
    number("top_m", "Vertical depth."),
    number("thickness_m", "Vertical thickness."),
    *SPEEDS,
    *THOMSEN,
    text("origin", "log, overburden or water."),
    WELL,
    STUDY,
    ANY_MODEL,
    Column("recommended", "bool", "Whether this is the model to use."),
    Column("holds", "bool", "The model is within the tolerance at every pair of the study."),
    number("frequency_hz", "The frequency of this row's errors. Against measured picks, it is that of the reach."),
    text("datum", "Where depth is zero."),
    text("tested", "The wave, reference, depths and offsets behind the errors here."),
    _REFERENCE,
    *(
        number(f"{end}_offset_m", f"The {word} offset tested.")
        for end, word in (("min", "shortest"), ("max", "longest"))
    ),
    _RMS,
    _LARGEST,
    _REACH,
    text("estimated", "All that was not measured: filled, estimated, assumed or calibrated."),
    text("warning", "Reasons to doubt it."),
    text("path", "Its CSV file in the results folder. The LAS file is beside it."),
    *_THROUGHOUT,
    text("reach", "Its reach and its largest error in words, for each wave and frequency."),
    number("smoothed_for_hz", "The frequency that the log was smoothed for. Empty if it was not."),
    text("wave", "The wave that this row's errors and reach are for."),
    _WARNING_CODES,
    *_FROM_THE_SOURCE,
    number("coverage_frequency_hz", "The frequency that the reach is for."),
]
TABLES = {
    "waveform_errors": Table(
        "a model's time against a pick whose status is ok",
        [
            *PAIR,
            FREQUENCY,
            ANY_MODEL,
            number("time_s", "The model's time; for fitted, from a fit that left this offset out."),
            number("waveform_time_s", "The pick that `waveform_pick` chooses."),
            number("error_s", "The model's time minus the reference's."),
        ],
    ),
    "wavelength_errors": Table(
        "a model's time against the ray through the smoothed log, where no waveform judges",
        [
            *PAIR,
            number("frequency_hz", "The frequency that the log was smoothed for."),
            ANY_MODEL,
            number("time_s", "The model's time; for fitted, from a fit that left this offset out."),
            number("wavelength_time_s", "The time of the ray through the smoothed log."),
            number("error_s", "The model's time minus the reference's."),
        ],
    ),
    "coverage": Table(
        "a model's error for the direct wave at one depth and offset of the whole log",
        [
            WELL,
            STUDY,
            text("model", "fermat for the study's layers, or one medium taken to fill the whole log."),
            WAVE,
            text("reference", "waveform, or wavelength for the rays through the smoothed log."),
            number("frequency_hz", "The frequency of the waveform or the smoothing."),
            number("source_depth_m", "The top of the log."),
            number("receiver_depth_m", "Vertical depth."),
            number("offset_m", "Horizontal distance."),
            number("error_s", "The model's time minus the reference's, to about a microsecond."),
            number("offset_ratio", "Offset over the vertical distance."),
            Column("ambiguous", "bool", "The waveform's pick is ambiguous. It counts all the same."),
        ],
    ),
    "summary": Table("errors by well, study, wave, model and reference; also as `summary.csv`", _JUDGED),
    "verdicts": Table(
        "a study and model, ranked for one well, wave, reference and geometry",
        [
            *_JUDGED,
            text("geometry", "The first study with these sources and receivers. Only like is ranked with like."),
            number("tolerance_s", "The config's `tolerance_ms`, in seconds."),
            Column("rank", "int", "By RMS error, from 1. Against picks, by that without drift."),
            Column("best", "bool", "Rank 1, but never against Fermat where another reference judges."),
            Column("single_layer", "bool", "Judged by Fermat in one layer, where any model is exact. It ranks last."),
            text("note", "What it was judged against."),
            text("warning", "Reasons to doubt it, separated by semicolons."),
            Column(
                "recommended",
                "bool",
                "The model to use. Where a more trusted reference judges too, this one recommends none.",
            ),
            Column(
                "holds",
                "bool",
                "The model is within the tolerance at every pair of the study, and does not miss measured picks.",
            ),
            Column("layers", "int", "The model's size: its layers within the log, or the number of its media."),
            Column(
                "one_model",
                "bool",
                "One model serves all pairs. False if there is a medium for each offset or pair of depths.",
            ),
            text("blocking", "The method of the study's `blocking`."),
            Column("by_ratio", "bool", "The offsets were given as ratios."),
            number("overtaken_from_m", "The shortest offset at which a head or turning wave is first."),
            number("overtaken_by_s", "The most that such a wave gains on the direct ray."),
            number("departs_from_m", "The offset from which the pulse leaves the ray or, without a waveform, may."),
            *(
                number(f"bed_{end}_m", f"The {end} of the fast bed that makes the pulse leave the ray.")
                for end in ("top", "base")
            ),
            number(
                "beats_thickness_to_m", "For slant: it is closer than the thickness-weighted medium out to this offset."
            ),
            number("gain_s", "For slant: by how much it lowers the RMS error out to there."),
            number("min_offset_m", "The shortest offset judged."),
            Column("outside_layers", "bool", "A fitted medium unlike any of its layers. It is never recommended."),
            *_THROUGHOUT,
            text("coverage_reference", "The `reference` of its rows in `coverage`. Empty if it has none."),
            number("coverage_frequency_hz", "The frequency of those rows, which the reach is for."),
            number("coverage_rms_s", "The root-mean-square error in `coverage`."),
            number("coverage_max_abs_s", "The largest error in `coverage`, in size."),
            number("worst_depth_m", "The receiver depth of that error."),
            number("worst_ratio", "The offset ratio of that error."),
            Column("names_depths", "bool", "The study or the picks place a source, receiver or reflector."),
            Column("reflects", "bool", "The pairs judged are reflections."),
            _WARNING_CODES,
            number("first_miss_ratio", "The least offset ratio at which one of the study's own pairs misses."),
            *_FROM_THE_SOURCE,
            number("source_height_m", "The source's height above the top of the log; negative if it is inside."),
        ],
    ),
    "warnings": Table(
        "a reason to doubt a well, or one of its verdicts",
        [
            WELL,
            *optional(
                text(
                    "study",
                    "The verdict's study. It and the next four columns are empty if the warning is about the well.",
                ),
                WAVE,
                ANY_MODEL,
                _REFERENCE,
                number("frequency_hz", "The frequency of the verdict's reference."),
            ),
            text("code", "The warning's code, as the manual lists it."),
            text("message", "The warning in words."),
            number(
                "cost_s",
                "How far its cause may move a traveltime. Empty if unknown, and 0 if the reach allows for it.",
            ),
        ],
    ),
    "models": Table("a layer of a recommended model or a compact one; also as CSV and LAS files in `models/`", _MODEL),
    "other_models": Table("a layer of a runner-up; also as CSV and LAS files in `models/`", _MODEL),
}
