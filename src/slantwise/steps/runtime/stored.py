"""Convert logs, layers and media to table columns, and read them back."""

import numpy as np

from slantwise.config import Overburden
from slantwise.logs.log import CURVES, FLAG_NAMES, Log
from slantwise.models.blocking import Model
from slantwise.models.well_overburden import well_overburden
from slantwise.physics.layers import Layers
from slantwise.physics.medium import STIFFNESSES, Array, Medium
from slantwise.store.columns import Coded, Columns
from slantwise.store.parts import Part
from slantwise.tables import PAIR

_LOG = ["depth_m", "measured_depth_m", "vp_m_s", "vs_m_s", "rho_kg_m3"]
_CONSTANTS = ["rho_kg_m3", *(f"{name}_pa" for name in STIFFNESSES)]
_THOMSEN = ["epsilon", "delta", "gamma"]
_FLAGS = [f"{curve}_flag" for curve in CURVES]


def pair_columns(rows: Columns) -> Columns:
    return {column.name: rows[column.name] for column in PAIR}


def speed_columns(medium: Medium) -> Columns:
    return {"vp_m_s": medium.vp, "vs_m_s": medium.vs, "rho_kg_m3": medium.rho}


def stiffness_columns(medium: Medium) -> Columns:
    return speed_columns(medium) | dict(zip(_CONSTANTS, medium.constants, strict=True))


def thomsen_columns(medium: Medium) -> Columns:
    return {"epsilon": medium.epsilon, "delta": medium.delta, "gamma": medium.gamma}


def log_columns(log: Log) -> Columns:
    values = (log.depth, log.measured_depth, log.vp, log.vs, log.rho)
    optional = dict(zip(_THOMSEN, np.zeros(3) if log.thomsen is None else log.thomsen, strict=True))
    optional["vp_uncalibrated_m_s"] = log.vp if log.uncalibrated_vp is None else log.uncalibrated_vp
    return dict(zip(_LOG, values, strict=True)) | _flag_columns(log.flags) | optional


def read_log(samples: Part, well: str) -> Log:
    depth, measured_depth, vp, vs, rho = samples.read(well, _LOG).values()
    flags = _read_flags(samples, well)
    if not samples.has_column("epsilon"):  # a part that an earlier release wrote
        return Log(depth, measured_depth, vp, vs, rho, flags)
    *thomsen, logged = samples.read(well, [*_THOMSEN, "vp_uncalibrated_m_s"]).values()
    assumed = np.array(thomsen) if np.any(thomsen) else None
    return Log(depth, measured_depth, vp, vs, rho, flags, assumed, logged if (logged != vp).any() else None)


def read_overburden(above: Part | None, well: str, overburden: Overburden | None) -> Overburden | None:
    """Return the study's overburden in this well. One from checkshots becomes a table, or None without any."""
    return well_overburden(overburden, above.read(well) if overburden and above is not None and well in above else {})


def model_columns(model: Model) -> Columns:
    extent = {"top_m": model.layers.top, "thickness_m": model.layers.thickness}
    shear = {"estimated_shear_share": model.estimated_shear}
    return extent | stiffness_columns(model.layers) | thomsen_columns(model.layers) | _flag_columns(model.flags) | shear


def read_layers(layers: Part, well: str) -> Layers:
    return Layers(*layers.read(well, [*_CONSTANTS, "thickness_m", "top_m"]).values())


def read_tops(tops: Part, well: str) -> list[tuple[str, float]]:
    rows = tops.read(well)
    return list(zip(rows["name"], rows["depth_m"].tolist(), strict=True))


def _flag_columns(flags: Array) -> Columns:
    return {name: Coded(codes, FLAG_NAMES) for name, codes in zip(_FLAGS, flags, strict=True)}


def _read_flags(part: Part, well: str) -> Array:
    flags = []
    for column in part.arrow(well, _FLAGS).columns:
        coded = column.combine_chunks()
        meanings = np.array([FLAG_NAMES.index(name) for name in coded.dictionary.to_pylist()], dtype=np.int8)
        flags.append(meanings[np.from_dlpack(coded.indices)])
    return np.array(flags)
