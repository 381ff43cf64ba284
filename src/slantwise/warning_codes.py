"""Every warning's code, with what it means and what to do. The manual's list is generated from here."""

import math
from typing import NamedTuple


class Caution(NamedTuple):
    """One warning: its code, its words, and how far its cause may move a traveltime (s).

    The cost is NaN if it is not known, and zero if the stated reach allows for it already.
    """

    code: str
    text: str
    cost_s: float = math.nan


class Code(NamedTuple):
    """What a code means and what the user can do about it, in whole sentences."""

    meaning: str
    cure: str = ""


# Of one model, as in `verdicts.warning_codes`.
OF_MODELS = {
    "misses_picks": Code(
        "The model misses the measured picks by more than the tolerance, so it does not hold.",
        "Check the datum and the overburden, or set `fit: picks` under `anisotropy`.",
    ),
    "suspect_log": Code(
        "Suspect sonic moves times by more than the tolerance, so the log is less certain than the model.",
        "See the well's other warnings, which name the stretches.",
    ),
    "named_depths_only": Code(
        "The model serves the study's own depths, but at other depths it does not reach the study's offsets.",
        "For other receivers, stay inside the reach or add them to the study.",
    ),
    "reflection_reach": Code(
        "The reach is shorter for reflections, which cross the rock twice.", "Go by the reach that the warning gives."
    ),
    "waveform_fit": Code(
        "The model's ε and δ were fitted to the P waveform, which changes its SV times and NMO velocities.",
        "For SV or NMO velocities, set `fit_waveform: false`.",
    ),
    "blocking": Code(
        "The formation tops to keep are missing, or leave the compact model too few layers.",
        "Check the tops, or raise `max_layers`.",
    ),
    "layer_limit": Code(
        "The limit on layers stopped the compact model short of its goal. The reach allows for that.",
        "Raise `max_layers`.",
    ),
    "overtaken": Code(
        "A head or turning wave arrives before the direct ray, whose time is the one judged.",
        "For first breaks, use `first_arrival_s` in `rays`.",
    ),
    "pulse_leaves_ray": Code(
        "At far offsets the ray runs along a fast bed, and the wave arrives later.", "Use no ray beyond that offset."
    ),
    "doubtful_reference": Code(
        "At far offsets the smoothed rays run along a thin fast bed, so the wave may arrive later.",
        "Give a frequency, so that a waveform judges.",
    ),
    "doubtful_reach": Code(
        "Inside the reach the smoothed rays depend on the frequency, so a wave is likely to shorten it.",
        "Give a frequency, so that a waveform judges.",
    ),
    "near_field": Code(
        "The reach is ended by receivers within half a wavelength of the source.",
        "For other receivers, go by the reach that the warning gives.",
    ),
    "built_to_follow": Code(
        "A compact model is built to follow the smoothed rays, so its error against a wave will be larger.",
        "Give a frequency, so that a waveform judges.",
    ),
    "thin_layer": Code(
        "Over a tenth of a ray runs in one layer that is thinner than a twentieth of a wavelength.",
        "Use thicker blocks, or `blocking: compact`.",
    ),
    "single_layer": Code("The rays cross a single layer, so every model agrees with them.", "Use thinner blocks."),
    "no_medium": Code(
        "The path lies wholly in water or unaveraged overburden, so there is no rock to average.", "Use the layers."
    ),
    "outside_layers": Code(
        "The fitted medium lies outside the range of its layers, so it is never recommended.", "Use another medium."
    ),
    "ambiguous_picks": Code(
        "The model misses waveform picks that were too unclear to count in its RMS error.",
        "Go by the error that the warning gives, or by the reach, which counts them.",
    ),
    "outliers": Code(
        "Measured picks that stand out from their neighbours are left out of the RMS error.",
        "Check those picks, which are marked in `picks`.",
    ),
    "no_vertical_pick": Code(
        "No measured pick is near the vertical, so drift cannot be told from moveout.",
        "Add near-offset picks or checkshots.",
    ),
}
# Of a well as a whole, or of a study in it.
OF_WELLS = {
    "shear_estimated": Code(
        "Shear was estimated from the P sonic, so anisotropy and S times are not measurements.",
        "Name a shear curve with `vs`, if there is one.",
    ),
    "shear_assumed": Code(
        "The overburden's shear is estimated, so S times through it are not measurements.",
        "Give `vs_m_s` in the `overburden`.",
    ),
    "vp_modelled": Code("Some of the P velocity was modelled, and not logged.", "Name a logged curve with `vp`."),
    "much_interpolated": Code(
        "Over a tenth of a sonic was interpolated across gaps.", "Add the missing runs, or set `gaps: longest`."
    ),
    "density_estimated": Code(
        "Over half of the density was not measured.", "Name a density curve with `rho`, if there is one."
    ),
    "unanswered": Code(
        "Some of a study's rays or picks gave no time.", "The `status` and `message` of their rows say why."
    ),
    "receiver_at_log_top": Code(
        "A reflection study moves its sources, but leaves its receiver at the top of the log.",
        "Set `receiver_depths_m`.",
    ),
    "mixed_datum": Code(
        "An assumed overburden starts at the well's zero of depth, which is not sea level.",
        "Set `datum: sea_level` under `logs`.",
    ),
}
# Of a row of `qc`, by its `code`.
OF_NOTES = {
    "casing_cut": Code(
        "The sonic heard the steel casing, not the rock, and that stretch was left out.",
        "Nothing, if it is casing. `suspect: keep` keeps it.",
    ),
    "casing": Code(
        "The sonic heard the steel casing, and that stretch is still in the log.",
        "Set `suspect: drop`, or set the interval in the well sheet.",
    ),
    "casing_or_rock": Code(
        "The whole sonic is as fast and as steady as steel, but it may be hard rock. It was kept as rock.",
        "Check the depth of the casing shoe, and set the interval in the well sheet.",
    ),
    "casing_stub": Code(
        "An end of the sonic reads like steel, and no other curve shows rock there.",
        "Set the interval in the well sheet, or `suspect: drop`.",
    ),
    "above_shoe": Code(
        "The sonic starts just above the casing shoe that the header gives.",
        "Start the interval at the shoe, or set `suspect: drop`.",
    ),
    "stub": Code(
        "An end of the sonic is much faster than the rock next to it, and no other curve shows a hard bed there.",
        "Look at that end. If it is not rock, set the interval or `suspect: drop`.",
    ),
    "cycle_skip": Code(
        "The P sonic jumps to a slower value and back, and no other curve shows a bed there.",
        "Set `suspect: drop`, or use an edited curve.",
    ),
    "fast_spike": Code(
        "The P sonic shows a fast bed that the density does not show.", "Set `suspect: drop`, or use an edited curve."
    ),
    "noise": Code("The P sonic jumps about as no other curve does.", "Set `suspect: drop`, or use another pass."),
    "mostly_noise": Code(
        "Most of the P sonic is noise, so all its times are in doubt.",
        "Use another pass or curve (`vp`), or set the interval in the well sheet.",
    ),
    "too_fast": Code(
        "The P sonic is faster than any sediment.", "Set `suspect: drop`, unless the rock is igneous or an ore."
    ),
    "too_slow": Code("The P sonic is far slower than mud, and no other curve shows gas.", "Set `suspect: drop`."),
    "too_dense": Code(
        "The density is higher than that of any common rock, as it reads in casing or heavy mud.",
        "If it is not an ore, narrow `rho_range_kg_m3` or set `suspect: drop`.",
    ),
    "much_masked": Code(
        "Over a fifth of a sonic's values are impossible. They were masked and filled.",
        "Check the curve, or name another with `vp` or `vs`.",
    ),
    "masked": Code(
        "Values that no rock can have were masked and filled.", "Nothing. The `*_range_*` keys set the limits."
    ),
    "run_left_out": Code(
        "One of the well's files was left out, since its sonic is in casing or is noise.",
        "Nothing, or `suspect: keep` to use it.",
    ),
    "flat": Code(
        "A short stretch of the P sonic holds one value or a ruled line, so it was not measured.",
        "Set `suspect: drop`.",
    ),
    "padding": Code(
        "A long stretch of a curve holds one value or a ruled line, so it was not measured.",
        "Set `suspect: drop`, or set the interval in the well sheet.",
    ),
    "padding_cut": Code("Padding was dropped, as `suspect: drop` asks."),
    "dropped": Code("A suspect stretch was dropped, as `suspect: drop` asks."),
    "long_gap": Code(
        "A sonic has a gap longer than `max_gap_m`, which was filled by interpolation.",
        "Add the missing run, or set `gaps: longest`.",
    ),
    "overlap": Code(
        "Two runs disagree where they overlap. The first was used.",
        "Put the better run first in the well sheet, or set each run's interval.",
    ),
    "without_shear": Code(
        "Some P sonic has no shear beside it, and lies outside the models.", "`extent: p` includes it."
    ),
    "much_left_out": Code(
        "Over a tenth of the P sonic has no shear beside it, and was left out of the models.",
        "`extent: p` includes it, with estimated shear.",
    ),
    "mudrock_range": Code(
        "Shear was estimated by the mudrock line in rock that is too fast for that line.",
        "For carbonates, set `shear: {method: greenberg_castagna, lithology: limestone}`.",
    ),
    "resampled": Code("A curve is logged on fewer rows than the depth, and was resampled."),
    "empty_curve": Code(
        "A sonic or density curve holds no values.", "Name another curve, or add the file that has it."
    ),
    "curve_by_unit": Code(
        "A curve was taken as the P sonic or the density by its unit and values alone.",
        "Name the right curve with `vp` or `rho`.",
    ),
    "curve_passed_over": Code(
        "Shear or density is estimated, although the file has a curve that could be it.",
        "If it is, name it with `vs` or `rho`.",
    ),
    "not_a_log": Code(
        "A curve's values only rise or only fall with depth, as a cumulative time does, so it is no sonic or density.",
        "Name the right curve with `vp`, `vs` or `rho`.",
    ),
    "modelled": Code(
        "A curve was computed and not logged, so it counts as estimated.", "Name a logged curve, if there is one."
    ),
    "unit_guessed": Code(
        "A curve has no unit, so one was taken from its description or its values.",
        "Give it with `vp_unit`, `vs_unit`, `rho_unit` or `depth_unit`.",
    ),
    "density_mismatch": Code(
        "The density is far from what is usual for this P velocity, so a unit may be wrong.",
        "Check `vp_unit` and `rho_unit`.",
    ),
    "cut_off": Code("The file seems to end early.", "Copy or export the file again."),
    "index_taken_as_vertical": Code(
        "A DLIS frame's index was taken as vertical depth, as the frame says, though it is named as measured depth.",
        "Check the file.",
    ),
    "shale_range": Code(
        "The gamma ray varies too little to show both clean rock and shale.", "Give `clean_api` and `shale_api`."
    ),
    "shale_gap": Code(
        "The gamma ray is missing in part of the log, which was given the mean shale volume.",
        "Name a fuller curve, or add the file that has it.",
    ),
}
# Of a warning in `qc` that has no `code`, by its `kind`.
OF_KINDS = {
    "file": Code(
        "A file's encoding was guessed, or lines of it were skipped.", "Check the lines that the message names."
    ),
    "side_file": Code(
        "A side file's heading or comment may state a unit, datum or offset, and was not understood or was overruled.",
        "Read the quoted lines, and fill in the cell of the well sheet that the message names.",
    ),
    "other_well": Code(
        "A side file has rows or a heading that may be another well's.", "Check the well's name in the file."
    ),
    "curve": Code("The choice of a curve is in doubt.", "Name it with `vp`, `vs` or `rho`."),
    "unit": Code("A unit is in doubt.", "Give it in the well sheet."),
    "depth": Code("The vertical depth is in doubt.", "Check the survey or the TVD curve."),
    "survey": Code("The deviation survey contradicts itself, or could not be used.", "Check its columns and units."),
    "not_descending": Code("The well does not descend along part of the log, which was left out."),
    "near_horizontal": Code(
        "The well is so steep that changes along a bed pass for thin layers.", "Set the interval in the well sheet."
    ),
    "leaning": Code("The well is deviated, but its depths or its sonic were taken as vertical.", "Give its `survey`."),
    "datum": Code(
        "Two sources of depth or time may count from different levels.",
        "Check `elevation_m` and `srd_m` in the well sheet.",
    ),
    "datum_conflict": Code(
        "The log's header and the well sheet give different elevations.", "Set `elevation_m` in the well sheet."
    ),
    "tops": Code(
        "The formation tops could not be used, or their kind of depth is in doubt.",
        "Set `tops_depth` in the well sheet.",
    ),
    "checkshots": Code(
        "The checkshots could not be used, or their depths are in doubt.",
        "Fill in the cell of the well sheet that the message names.",
    ),
    "checkshots_time": Code(
        "The checkshot times do not match the sonic as one-way or two-way times should.", "Check their kind and unit."
    ),
    "source_offset": Code(
        "The checkshots state a source offset, and it is not sure that their times are corrected for it.",
        "Set `checkshots_offset_m` in the well sheet: 0 if the times are vertical already, or else the offset.",
    ),
    "ray_bending": Code(
        "The checkshots' source is so far off that their vertical times may be early.", "Give them as `picks`."
    ),
    "bad_levels": Code(
        "Checkshot levels that go back in time or stand out were left out.", "Check the lines that the message names."
    ),
    "few_levels": Code("There are too few checkshot levels to show drift."),
    "beyond_levels": Code("Part of the sonic lies beyond the checkshot levels, and is not calibrated."),
    "large_correction": Code("The checkshots change the logged P velocity by much.", "Check their datum and unit."),
    "shared_error": Code("Checkshot levels that were recorded together share a timing error."),
    "poor_tie": Code("The calibrated log misses the checkshots.", "Check their scatter on the well's page."),
    "outer_sonic": Code("The P sonic outside the interval does not fit the checkshots, and was not used."),
    "time_zero": Code("The depth of the checkshots' time zero is in doubt.", "Set `srd_m` in the well sheet."),
    "bridge": Code("The calibration carries a time across rock that has no sonic."),
    "false_layer": Code(
        "Rock with no sonic is left with an unlikely velocity.", "Check the datums of the log and the checkshots."
    ),
    "thick_layer": Code("A thick interval has no sonic and no checkshot level, so it is one layer."),
    "overburden": Code(
        "The velocities above the log are in doubt.", "Check `water_depth_m` and `elevation_m` in the well sheet."
    ),
    "picks": Code(
        "Measured picks were skipped, or their units or positions are in doubt.",
        "Fill in the cell of the well sheet that the message names.",
    ),
    "anisotropy": Code(
        "The assumed anisotropy could not be placed as the config asks.", "Check the names of the formations."
    ),
    "fit": Code("The picks do not settle the anisotropy.", "Add picks at a wider range of angles."),
    "fit_static": Code(
        "The picks have a static that changes with offset, which no model has.", "Check the shots' elevations."
    ),
    "fit_overburden": Code(
        "The fitted anisotropy depends on an overburden that is poorly known.", "Add checkshots or picks above the log."
    ),
    "fit_vertical": Code(
        "The model misses the picks at zero offset.", "Check the datum, the overburden and the checkshots."
    ),
}
# Of a tie to seismic, as in `seismic_ties.warning_codes`.
OF_TIES = {
    "halves_disagree": Code(
        "The upper and lower halves of the tie's window fit best at different shifts, so one shift does not serve.",
        "Check the checkshots and the sonic in the half that is off.",
    ),
    "large_shift": Code(
        "The tie's shift lies outside the range that is searched first, which suggests different time datums.",
        "Check `srd_m` and the seismic's datum.",
    ),
    "better_shift": Code(
        "The tie is no better than chance, but a shift far outside the search fits convincingly.",
        "Check `srd_m` and the seismic's datum.",
    ),
    "reversed_polarity": Code(
        "The tie's phase suggests that the seismic has the opposite polarity.",
        "Check the polarity convention of the seismic.",
    ),
    "seismic_start": Code(
        "The SEG-Y headers disagree about the time of the first sample.", "Set `seismic_start_ms` in the well sheet."
    ),
    "seismic_format": Code(
        "The SEG-Y samples do not fit their stated format, and were read in another.",
        "Look at the real trace on the well's page.",
    ),
    "seismic_domain": Code(
        "The SEG-Y headers suggest that the traces may be in depth.", "Set `seismic_domain` in the well sheet."
    ),
    "seismic_missing": Code("Part of the log's time has no seismic samples, and was not compared."),
    "seismic_offsets": Code(
        "The file is a gather by offset, so only its nearest trace was tied.",
        "If the offsets are angles, set `seismic_gather` to `angle`.",
    ),
    "far_trace": Code(
        "The well lies far from the trace that it was tied to.", "Check the well's position and its coordinate system."
    ),
    "line_not_used": Code(
        "The well sheet gives an inline or crossline number, but the trace headers hold no such numbers.",
        "Give the wellhead's coordinates, or name the number's first byte in `seismic_bytes`.",
    ),
    "path_not_followed": Code(
        "The well is deviated, but could not be followed through the seismic.",
        "Give a `survey` with azimuths, and the wellhead's coordinates.",
    ),
    "wavelet_doubt": Code("The wavelet file leaves its times in doubt.", "Give the file a column headed `time (ms)`."),
}
CODES = OF_MODELS | OF_WELLS | OF_NOTES | OF_KINDS | OF_TIES
# These have no cost of their own, but if the doubt is borne out, all the well's times or depths are wrong.
MAY_SPOIL_ALL = {
    *("unit", "unit_guessed", "density_mismatch", "curve", "curve_by_unit", "casing_or_rock"),
    *("depth", "index_taken_as_vertical", "leaning", "near_horizontal", "survey"),
    *("datum", "datum_conflict", "side_file", "other_well", "checkshots_time"),
}
