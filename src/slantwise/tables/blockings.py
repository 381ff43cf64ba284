"""The table that says how each study's layers were made."""

from slantwise.tables.columns import STUDY, WELL, Column, Table, number, text

_MEANINGS = {
    "misfit_s": "For `compact`: the largest departure from the smoothed log's times, from the top to any depth, to "
    "offset ratio 2. For SH with `follows_shear`, within the depths where it was followed.",
    "base_misfit_s": "For `compact`: the largest departure from the smoothed log's times, from the top to the base.",
}
_MISFITS = [number(f"{wave}_{name}", words) for name, words in _MEANINGS.items() for wave in ("p", "sv", "sh")]
TABLES = {
    "blockings": Table(
        "a study's layers in one well",
        [
            WELL,
            STUDY,
            text("method", "The method of the study's `blocking`."),
            number("frequency_hz", "The frequency that the log was smoothed for. Empty if it was not."),
            Column("layers", "int", "Layers within the log, without any overburden."),
            *_MISFITS,
            number(
                "survey_misfit_s",
                "For `compact`: the largest departure along the study's own P rays, and its SH rays if it has S waves. "
                "It is measured before any fit to the waveform.",
            ),
            Column(
                "follows_shear", "bool", "For `compact`: it was also built for S waves, on the log smoothed for them."
            ),
            Column("limited", "bool", "For `compact`: the limit on layers stopped a study's wave short of the goal."),
            Column(
                "fitted_pairs",
                "int",
                "For `compact`: the P waveform times that ε and δ were fitted to, or 0. None of them judges the model.",
            ),
            text("message", "Where the layers are not what was asked for, and what any fit changed."),
            text("fit_message", "The part of `message` that says what the fit to the waveform changed."),
            number(
                "fit_sv_change_s",
                "The most that the fit moved an SV time from the log's top, at offset ratios up to 1.",
            ),
        ],
    ),
}
