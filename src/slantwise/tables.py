"""The schema of every table. The table reference is generated from here."""

from typing import NamedTuple

FORMAT_VERSION = 1


class Column(NamedTuple):
    name: str
    type: str  # text, float, int, bool or floats
    meaning: str


class Table(NamedTuple):
    row: str
    columns: list[Column]


def _float(name: str, meaning: str) -> Column:
    return Column(name, "float", meaning)


def _text(name: str, meaning: str) -> Column:
    return Column(name, "text", meaning)


_CURVES = {"vp": "P", "vs": "S", "rho": "density"}
_WELL = _text("well", "The well's name.")
_STUDY = _text("study", "The study's name.")
_WAVE = _text("wave", "P, SV or SH.")
PAIR = [
    _WELL,
    _STUDY,
    _WAVE,
    _float("source_depth_m", "Vertical depth."),
    _float("receiver_depth_m", "Vertical depth."),
    _float("offset_m", "Horizontal distance."),
    _float("offset_ratio", "Offset over the vertical distance travelled, down and up."),
]
_MODEL = _text("model", "thickness, slant, traveltime or fitted.")
_ANY_MODEL = _text("model", "An equivalent medium, or fermat against a waveform.")
_FREQUENCY = _float("frequency_hz", "The Ricker wavelet's peak frequency.")
_SPEEDS = [
    _float("vp_m_s", "Vertical P speed."),
    _float("vs_m_s", "Vertical S speed."),
    _float("rho_kg_m3", "Density."),
]
_STIFFNESSES = [_float(f"c{index}_pa", "Stiffness.") for index in (11, 13, 33, 44, 66)]
_THOMSEN = [_float(name, "Thomsen parameter.") for name in ("epsilon", "delta", "gamma")]
_SHEAR_ESTIMATED = Column("shear_estimated", "bool", "Some of the shear behind this row was estimated, not logged.")
_OVERBURDEN_SHARE = _float("overburden_share", "Share of the vertical distance in assumed overburden.")
_JUDGED = [
    _WELL,
    _STUDY,
    _WAVE,
    _ANY_MODEL,
    _text("reference", "The yardstick: fermat or waveform."),
    _float("frequency_hz", "Of the waveform; empty against Fermat."),
    Column("pairs", "int", "Pairs judged."),
    Column("ambiguous_pairs", "int", "Pairs left out for an ambiguous pick."),
    _float("bias_s", "Mean error."),
    _float("rms_s", "Root-mean-square error."),
    _float("max_abs_s", "Largest error, in size."),
    _float("valid_to_offset_m", "Every judged pair up to this offset is within the tolerance. Empty if none is."),
    _float("valid_to_ratio", "The same, as an offset ratio."),
    _float("max_offset_m", "The longest offset judged."),
    _SHEAR_ESTIMATED,
]


def _flags(meaning: str) -> list[Column]:
    return [_text(f"{curve}_flag", meaning) for curve in _CURVES]


TABLES = {
    "wells": Table(
        "an input, failed ones too",
        [
            _WELL,
            _text("status", "ok or failed."),
            _text("message", "Why it failed, or what to beware of."),
            _text("path", "The LAS file."),
            *(_text(name, "Hash of the file as read.") for name in ("sha256", "survey_sha256", "tops_sha256")),
            _text("header_name", "The well's name in the LAS header."),
            *(_float(name, "Vertical depth of the interval used.") for name in ("top_m", "base_m")),
            Column("samples", "int", "Samples in the interval."),
            *(_text(f"{curve}_curve", "The mnemonic used; empty if there is none.") for curve in _CURVES),
            *(_text(f"{curve}_unit", "The unit in which it was read.") for curve in _CURVES),
            _text("depth_source", "Where vertical depth came from."),
            *(
                _float(f"{curve}_{flag}_share", "Share of the interval's thickness.")
                for curve in _CURVES
                for flag in ("measured", "interpolated", "estimated")
            ),
        ],
    ),
    "qc": Table(
        "a choice, repair or estimate",
        [
            _WELL,
            _text("kind", "Such as curve, impossible, interpolated, estimated, long_gap or cut_off."),
            _text("curve", "vp, vs, rho, depth or tvd."),
            Column("warning", "bool", "A reason to doubt the well's results."),
            *(_float(name, "Vertical depth; empty outside the interval.") for name in ("top_m", "base_m")),
            *(_float(name, "Measured depth; empty for the whole file.") for name in ("top_md_m", "base_md_m")),
            Column("samples", "int", "Samples affected."),
            _text("message", "What was found and what was done."),
        ],
    ),
    "samples": Table(
        "a sample of the conditioned log",
        [
            _WELL,
            _float("depth_m", "Vertical depth."),
            _float("measured_depth_m", "Depth along the hole."),
            *_SPEEDS,
            *_flags("measured, interpolated or estimated."),
        ],
    ),
    "tops": Table("a formation top", [_WELL, _text("name", "As written."), _float("depth_m", "Vertical depth.")]),
    "layers": Table(
        "a layer of a study",
        [
            _WELL,
            _STUDY,
            _float("top_m", "Vertical depth."),
            _float("thickness_m", "Vertical thickness."),
            *_SPEEDS,
            *_STIFFNESSES,
            *_flags("The least trusted in the layer: measured, interpolated, estimated or overburden."),
            _float("estimated_shear_share", "Share of its thickness with estimated shear."),
        ],
    ),
    "rays": Table(
        "a Fermat ray",
        [
            *PAIR,
            _float("reflector_depth_m", "Empty for a direct ray."),
            _text("status", "ok, or why there is no time to compare with."),
            _text("message", "The status in words."),
            _float("takeoff_deg", "The ray's angle from the vertical at the source."),
            _float("ray_parameter_s_m", "Horizontal slowness."),
            _float("rapidity", "atanh of the ray parameter over its critical value; precise at grazing angles."),
            _float("time_s", "Traveltime."),
            Column("branches", "int", "Rays that reach this offset; over 1 where qSV folds."),
            _float("max_weight", "The largest share of the ray's length in one layer."),
            *(_float(name, "Of that layer.") for name in ("max_weight_top_m", "max_weight_thickness_m")),
            _float("estimated_shear_share", "Share of the vertical distance with estimated shear."),
            _OVERBURDEN_SHARE,
        ],
    ),
    "ray_layers": Table(
        "a ray's crossing of a layer, for studies with `ray_layers: true`",
        [
            *PAIR,
            *(_float(name, "Of the part of the layer crossed.") for name in ("top_m", "thickness_m")),
            _float("length_m", "The ray's length in it."),
            _float("time_s", "The ray's time in it."),
            _float("weight", "Its slant weight."),
        ],
    ),
    "media": Table(
        "an equivalent medium",
        [
            *PAIR,
            _MODEL,
            *_SPEEDS,
            *_STIFFNESSES,
            *_THOMSEN,
            _float("vnmo_m_s", "P-wave NMO speed."),
            _float("eta", "Anellipticity."),
            Column("stable", "bool", "The stiffness matrix is positive definite. Never so across water."),
            _text("unconstrained", "For fitted: the stiffnesses that kept their Backus values."),
            _SHEAR_ESTIMATED,
            _OVERBURDEN_SHARE,
        ],
    ),
    "traveltimes": Table(
        "a model's prediction, where the ray's status is ok",
        [
            *PAIR,
            _MODEL,
            _float("time_s", "Traveltime in the equivalent medium."),
            _float("fermat_time_s", "Traveltime through the study's layers."),
            _float("error_s", "The first minus the second."),
            Column("branches", "int", "Arrivals in the medium; the earliest is given."),
            _SHEAR_ESTIMATED,
            _OVERBURDEN_SHARE,
        ],
    ),
    "waveform_times": Table(
        "a waveform pick",
        [
            *PAIR,
            _FREQUENCY,
            _float("time_s", "Time of the largest positive peak."),
            _float("amplitude_per_m", "Its height; 1 / distance in a uniform medium."),
            _text("status", "ok, ambiguous, not_covered, or why there is no pair."),
            _text("message", "The status in words."),
        ],
    ),
    "waveform_traces": Table(
        "a seismogram",
        [
            *PAIR,
            _FREQUENCY,
            _float("start_s", "Time of the first sample."),
            _float("interval_s", "Time between samples."),
            Column("trace_per_m", "floats", "The samples."),
        ],
    ),
    "waveform_errors": Table(
        "a model's time against a pick whose status is ok",
        [
            *PAIR,
            _FREQUENCY,
            _ANY_MODEL,
            _float("time_s", "The model's time."),
            _float("waveform_time_s", "The pick."),
            _float("error_s", "The first minus the second."),
        ],
    ),
    "summary": Table("errors by well, study, wave, model and yardstick; also as `summary.csv`", _JUDGED),
    "verdicts": Table(
        "a study and model, ranked for one well, wave, frequency and geometry",
        [
            *_JUDGED,
            _text("geometry", "The first study with these sources and receivers. Only like is ranked with like."),
            _float("tolerance_s", "From `tolerance_ms`."),
            Column("rank", "int", "By RMS error, from 1."),
            Column("best", "bool", "Rank 1."),
            Column("single_layer", "bool", "Judged by Fermat in one layer, where any model is exact. It ranks last."),
            _text("note", "What it was judged against."),
            _text("warning", "Such as a thin layer that carries much of a ray."),
        ],
    ),
    "upscaled": Table(
        "a sample of a running average; also as LAS files in `upscaled/`",
        [
            _WELL,
            _text("upscaling", "Its name in the config."),
            _text("window", "boxcar or gaussian."),
            _float("length_m", "The window's length."),
            _float("depth_m", "Vertical depth."),
            _float("measured_depth_m", "Depth along the hole."),
            *_SPEEDS,
            *_THOMSEN,
            _SHEAR_ESTIMATED,
        ],
    ),
}
# Pages and LAS files pass from a batch's job to the last one in this form. It is not a result.
DOCUMENTS = Table("a file to publish", [_WELL, _text("path", "In the results folder."), _text("content", "Its text.")])
