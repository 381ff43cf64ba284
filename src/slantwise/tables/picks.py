"""The tables of measured offset times, and of the anisotropy that is fitted to them."""

from slantwise.tables.columns import STUDY, WELL, Column, Table, number, optional, text

_MEASURED = [
    number("source_depth_m", "Vertical depth."),
    number("receiver_depth_m", "Vertical depth."),
    number("offset_m", "Horizontal distance."),
    number("measured_time_s", "The picked time."),
    Column("line", "int", "The pick's line in the file."),
    Column("shot", "int", "Picks of one source position share a number, which rises with offset."),
    Column("wild", "bool", "The pick stands out from its neighbours, whatever the model."),
    Column("used_in_fit", "bool", "The anisotropy was fitted to this pick, so it cannot judge a model."),
]
WELL_COLUMNS = [
    *optional(text("anisotropy", "The rock's own anisotropy that was assumed or fitted, in words. Empty for none.")),
]
TABLES = {
    "picks": Table(
        "a measured time against a model",
        [
            WELL,
            STUDY,
            text("model", "An equivalent medium, or fermat for rays through the study's layers."),
            *_MEASURED,
            text("status", "ok, or why the model gives no time: outside_log, same_depth or no_tops."),
            text("message", "The status in words, with what to do."),
            number("time_s", "The model's first arrival."),
            number("error_s", "The model's time minus the picked time."),
            number("vertical_error_s", "The error at zero offset for this receiver. Empty without steep picks."),
            number("moveout_error_s", "The error less the vertical error: the part that comes with offset."),
        ],
    ),
    "anisotropy": Table(
        "a zone's fitted values",
        [
            WELL,
            text("zone", "A formation's name, `shale` for pure shale, `log` for the whole log, or `overburden`."),
            *(
                number(name, "The fitted value, or the assumed one if the picks leave it open.")
                for name in ("epsilon", "delta")
            ),
            number("gamma", "The assumed value, since P picks say nothing of γ."),
            *(number(f"{name}_error", "The standard error. Empty if not fitted.") for name in ("epsilon", "delta")),
            *(number(f"{name}_assumed", "The value before the fit.") for name in ("epsilon", "delta")),
            text("unconstrained", "Which of epsilon and delta kept the assumed value."),
            Column("picks_fitted", "int", "The number of picks that the fit used."),
            Column(
                "picks_left_out", "int", "The number of picks kept out of the fit to test it, not counting outliers."
            ),
            number("fitted_rms_s", "RMS misfit of the fitted model at the picks that it used, without outliers."),
            number("left_out_rms_s", "Its RMS misfit at the picks left out. Both misfits include any vertical one."),
            number("assumed_rms_s", "The misfit on the picks left out, before the fit."),
            number(
                "vertical_error_s", "The mean error at zero offset, kept out of ε and δ. Empty without steep picks."
            ),
            number("moveout_rms_s", "The misfit on the picks left out, once the vertical misfit is allowed for."),
        ],
    ),
}
PASSING = {"measured_picks": Table("a pick as it was read", [WELL, *_MEASURED])}
