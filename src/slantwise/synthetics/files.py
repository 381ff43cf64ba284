"""The files that hand a synthetic over: the gather as SEG-Y, the blocks, the logs in time, and the tie's wavelet."""

import base64

import numpy as np

from slantwise.formats.export.las_writer import Curve, Entry, las_text
from slantwise.formats.export.layered_las import ROCK_CURVES, sampled
from slantwise.formats.export.segy import segy_bytes
from slantwise.physics.reflectivity.wavelets import rotated
from slantwise.store.columns import Columns, Row
from slantwise.store.files import plain_name, safe_name
from slantwise.store.spreadsheet import csv_text
from slantwise.synthetics.modelling import Modelling
from slantwise.synthetics.seismic_tie import SeismicTie

_FLAGS = {
    "vp_estimated": Curve("VP_FLAG", "", (), "1 where vP was mostly not logged", 0),
    "shear_estimated": Curve("VS_FLAG", "", (), "1 where vS was mostly not logged", 0),
    "density_estimated": Curve("RHO_FLAG", "", (), "1 where density was mostly not logged", 0),
}
_STEPS_M, _STEPS_IN_A_LAYER = (0.5, 0.25, 0.1, 0.05, 0.01), 12


def file_stem(well: str, synthetic: str, tied: bool) -> str:
    """Make the start of the paths of a synthetic's files. It marks a well whose times count from the top of its log."""
    return f"synthetics/{safe_name(well)}.{plain_name(synthetic)}{'' if tied else '.untied'}"


def documents(modelling: Modelling, well: Row, summary: Row, blocks: Columns, logs: Columns) -> list[Columns]:
    """Make the rows of `documents`, given the well's rows of `wells` and `synthetics`, its blocks and logs in time."""
    contents = {
        "blocks.csv": _blocks_csv({"well": well["well"], "synthetic": summary["synthetic"]}, blocks),
        "blocks.las": _blocks_las(well, summary, blocks),
        "time.las": _time_las(well, summary, logs),
    }
    if summary["has_segy"]:
        contents["sgy"] = base64.b64encode(_segy(modelling, well, summary)).decode()
    return [{"path": f"{summary['path']}.{ending}", "content": content} for ending, content in contents.items()]


def wavelet_document(stem: str, tie: SeismicTie) -> Columns:
    """Write the tie's wavelet as a table that `wavelet` can name. Its last column is rotated by the tie's phase."""
    file = tie.wavelet
    amplitudes = np.array(file.amplitudes) / np.abs(file.amplitudes).max()
    times = 1000 * (file.start_s + file.interval_s * np.arange(len(amplitudes)))
    rows = np.column_stack([times, amplitudes, rotated(amplitudes, tie.match.phase)]).round(6) + 0.0
    return {"path": f"{stem}.wavelet.csv", "content": csv_text(["time (ms)", "amplitude", "rotated"], rows.tolist())}


def _segy(modelling: Modelling, well: Row, summary: Row) -> bytes:
    settings, height = modelling.settings, _time_zero_height(well)
    traces = np.pad(modelling.gather, ((0, 0), (round(modelling.times[0] / settings.interval_s), 0)))
    remarks = [
        "Synthetic angle gather from Slantwise, not recorded data",
        f"Well: {well['well'][:70]}",
        f"Synthetic: {summary['synthetic'][:64]}",
        "Plane-wave PP response of the log, with all multiples and conversions",
        f"Time datum: {well['time_zero']}" + ("" if np.isnan(height) else f" (elevation {height:z.2f} m)"),
        f"Wavelet: {summary['wavelet']}; its height is 1",
        *summary["message"].replace("°", " deg").splitlines(),
    ]
    return segy_bytes(traces, settings.angles_deg, settings.interval_s, height, remarks, well["position"])


def _blocks_csv(key: Row, blocks: Columns) -> str:
    decimals = {"top_m": 4, "thickness_m": 4} | {name: curve.decimals for name, curve in ROCK_CURVES.items()}
    columns = [(values.round(decimals[name]) + 0.0 if name in decimals else values) for name, values in blocks.items()]
    rows = zip(*(values.tolist() for values in columns), strict=True)
    return csv_text([*key, *blocks], ([*key.values(), *row] for row in rows))


def _blocks_las(well: Row, summary: Row, blocks: Columns) -> str:
    depths, layer = sampled(blocks, _STEPS_M, _STEPS_IN_A_LAYER)
    curves = [Curve("DEPT", "M", depths, f"True vertical depth below {_datum(well)}")]
    curves += _curves(ROCK_CURVES | _FLAGS, {name: values[layer] for name, values in blocks.items()})
    parameters = [Entry("MISFIT", "", summary["misfit"], "Largest misfit of the blocks' gather")]
    remarks = ["Backus layers from Slantwise, not a measured log. The CSV file beside this has the exact boundaries."]
    remarks += summary["verdict"].splitlines()[:2]
    return _las(curves, well, summary, parameters, remarks)


def _time_las(well: Row, summary: Row, logs: Columns) -> str:
    vp, vs, rho = (logs[name] for name in ("vp_m_s", "vs_m_s", "rho_kg_m3"))
    curves = [
        Curve("TIME", "MS", 1000 * logs["time_s"], f"Two-way vertical time from {well['time_zero']}"),
        Curve("TVD", "M", logs["depth_m"], f"True vertical depth below {_datum(well)}", 3),
        Curve("MD", "M", logs["measured_depth_m"], "Measured depth", 3),
        *_curves(ROCK_CURVES, logs),
        Curve("AI", "KG/M2/S", rho * vp, "P impedance", 0),
        Curve("SI", "KG/M2/S", rho * vs, "S impedance", 0),
        Curve("VPVS", "", vp / vs, "vP over vS", 4),
        *_curves(_FLAGS, logs),
    ]
    parameters = [
        Entry("TDATUM", "", well["time_zero"], "Where TIME is zero"),
        Entry("SRD", "M", _time_zero_height(well), "Its elevation above sea level"),
        Entry("TIED", "", "YES" if summary["tied"] else "NO", "Whether TIME rests on checkshots"),
    ]
    return _las(curves, well, summary, parameters, ["Logs in two-way time from Slantwise, filtered against aliasing."])


def _las(curves: list[Curve], well: Row, summary: Row, parameters: list[Entry], remarks: list[str]) -> str:
    names = [Entry("WELL", "", well["header_name"] or well["well"]), Entry("UWI", "", well["uwi"])]
    shared = [
        Entry("DATUM", "", _datum(well), "Where vertical depth is zero"),
        Entry("EREF", "M", well["datum_elevation_m"], "Its elevation above sea level"),
        Entry("CALIBRATED", "", "YES" if well["calibrated"] else "NO", "Whether vP was corrected to checkshots"),
        Entry("WAVELET", "", summary["wavelet"], f"Of the synthetic {summary['synthetic']}"),
    ]
    remarks = [*remarks, "Estimated curves are scaled to meet the logged ones where they join.", summary["message"]]
    return las_text(curves, names, shared + parameters, "\n".join(remarks).replace("°", " deg"))


def _curves(kinds: dict[str, Curve], rows: Columns) -> list[Curve]:
    return [curve._replace(values=rows[name]) for name, curve in kinds.items() if name in rows]


def _datum(well: Row) -> str:
    return well["datum"] or "the log's zero"


def _time_zero_height(well: Row) -> float:
    return well["datum_elevation_m"] - well["time_zero_depth_m"]
