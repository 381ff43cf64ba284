"""A delivered model as rows of `models`, and as CSV and LAS files that say what it rests on."""

import math

import numpy as np

from slantwise.formats.export.las_writer import Curve, Entry, las_text
from slantwise.formats.export.layered_las import ROCK_CURVES, sampled
from slantwise.judging.delivery import Delivery
from slantwise.judging.records import Verdict
from slantwise.physics.layers import SAME_DEPTH_M
from slantwise.report.text.doubts import datum_of, not_measured
from slantwise.report.text.phrases import INSIDE_THE_LOG, coverage_reference, largest_miss, reach, reference_name
from slantwise.store.columns import Columns, Row
from slantwise.store.files import plain_name, safe_name
from slantwise.store.spreadsheet import csv_text
from slantwise.tables import TABLES
from slantwise.wording import span

_CURVES = ROCK_CURVES | {"rho_kg_m3": ROCK_CURVES["rho_kg_m3"]._replace(decimals=1)}
_DECIMALS = {"top_m": 4, "thickness_m": 4} | {column: curve.decimals for column, curve in _CURVES.items()}
_REFUTED = ", but the measured picks do not bear that out"
_STEPS_M, _STEPS_IN_A_LAYER = (0.5, 0.1, 0.05, 0.01), 3
_MOST_LAYERS_LISTED = 100


def model_rows(delivery: Delivery, well: Row) -> Columns:
    """Make a delivered model's rows of `models`, given its row of `wells`."""
    verdict, layers = delivery.verdict, delivery.layers
    above = layers.base <= delivery.log_top + SAME_DEPTH_M
    assumed = ["overburden above the log"] if layers.top[0] < delivery.log_top - SAME_DEPTH_M else []
    medium = "" if verdict.model == "fermat" else f".{verdict.model}"
    copied = (
        "study model recommended holds reference min_offset_m max_offset_m rms_s max_abs_s valid_to_offset_m warning "
        "warning_codes reach_ratio holds_throughout wave source_reach_ratio source_reach_m source_depth_m "
        "coverage_frequency_hz"
    )
    frequency = verdict.coverage_frequency_hz if math.isnan(verdict.frequency_hz) else verdict.frequency_hz
    return {
        "top_m": layers.top,
        "thickness_m": layers.thickness,
        "vp_m_s": layers.vp,
        "vs_m_s": layers.vs,
        "rho_kg_m3": layers.rho,
        **{name: np.nan_to_num(getattr(layers, name)) for name in ("epsilon", "delta", "gamma")},  # water has no γ
        "origin": np.where(layers.c44 == 0, "water", np.where(above, "overburden", "log")).tolist(),
        **{name: getattr(verdict, name) for name in copied.split()},
        "frequency_hz": frequency,
        "smoothed_for_hz": delivery.smoothed_for,
        "reach": _reach(delivery),
        "datum": datum_of(well),
        "tested": _tested(delivery),
        "estimated": "; ".join(not_measured(well) + assumed),
        "path": f"models/{safe_name(verdict.well)}.{plain_name(verdict.study)}{medium}.csv",
    }


def _reach(delivery: Delivery) -> str:
    """Say how far the model reaches through the whole log, for each wave and frequency that was tested."""
    found = []
    for row in delivery.reaches:
        text = f"It {reach([row])}, against the {coverage_reference(row)}"
        found.append(text + _REFUTED if row.has_warning("misses_picks") else text)
        if row.source_height_m:
            found.append(f"It {reach([row], from_top=True)}")
        if row.coverage_max_abs_s > row.tolerance_s:
            found.append(f"From the top of the log its largest error is {largest_miss(row)}")
    if delivery.reaches and delivery.verdict.source_height_m <= 0:
        found.append(INSIDE_THE_LOG.rstrip("."))
    if delivery.misfits:
        misfits = " and ".join(f"{1e3 * misfit:.1f} ms for {wave}" for wave, misfit in delivery.misfits.items())
        found.append(f"Other waves were not judged: it differs from the smoothed log's rays by up to {misfits}")
    return ". ".join(found)


def _tested(delivery: Delivery) -> str:
    """Describe the study's own pairs and the reference, which the model's other errors rest on."""
    verdict, routes = delivery.verdict, delivery.routes
    reflector = "" if math.isnan(routes[0].reflector) else f" by way of {routes[0].reflector:.1f} m"
    unchecked = ", and no waveform checked it" if verdict.reference in ("wavelength", "fermat") else ""
    sources, receivers = (span([getattr(route, end) for route in routes], ".1f") for end in ("source", "receiver"))
    return (
        f"{verdict.wave} waves with sources at {sources} m and receivers at {receivers} m{reflector}, at offsets of "
        f"{span([verdict.min_offset_m, verdict.max_offset_m], '.1f')} m, against the "
        f"{reference_name(verdict.frequency_hz, verdict.reference)}{unchecked}"
    )


def model_documents(rows: Columns, verdict: Verdict, well: Row) -> list[Columns]:
    """Write a model's rows of `models` as a CSV and a LAS file, each a row of `documents`."""
    path = rows["path"]
    return [
        {"path": path, "content": _as_csv(rows | {"well": well["well"]})},
        {"path": path.removesuffix("csv") + "las", "content": _as_las(rows, verdict, well)},
    ]


def _as_csv(rows: Columns) -> str:
    """Write a row for each layer. What the model rests on is repeated in columns, as comments trip most readers."""
    names, count = [column.name for column in TABLES["models"].columns if column.name != "path"], len(rows["top_m"])
    rounded = {name: (rows[name].round(decimals) + 0.0).tolist() for name, decimals in _DECIMALS.items()}
    same = {name: round(float(value), 6) if isinstance(value, float) else value for name, value in rows.items()}
    columns = [rounded.get(name) or (rows[name] if name == "origin" else [same[name]] * count) for name in names]
    return csv_text(names, zip(*columns, strict=True))


def _as_las(rows: Columns, verdict: Verdict, well: Row) -> str:
    """Sample the layers at even depths, and put what the model rests on in the header."""
    depths, layer = sampled(rows, _STEPS_M, _STEPS_IN_A_LAYER)
    curves = [Curve("DEPT", "M", depths, f"True vertical depth below {well['datum'] or 'the zero of the log'}")]
    curves += [curve._replace(values=rows[column][layer]) for column, curve in _CURVES.items()]
    but = _REFUTED if verdict.has_warning("misses_picks") else ""
    parameters = [
        Entry("WAVE", "", rows["wave"], "The wave that its reach and errors are of"),
        Entry("SREACH", "", rows["source_reach_ratio"], f"Offset ratio from the source to which it holds{but}"),
        Entry("SOFFSET", "M", rows["source_reach_m"], "That reach as an offset at the base of the log"),
        Entry("SDEPTH", "M", rows["source_depth_m"], "Depth of that source"),
        Entry("REACH", "", rows["reach_ratio"], f"Offset ratio from the top of the log to which it holds{but}"),
        Entry("FREACH", "HZ", rows["coverage_frequency_hz"], "Frequency of both reaches"),
        Entry("DATUM", "", rows["datum"], "Where DEPT is zero"),
        Entry("EREF", "M", well["datum_elevation_m"], "Its elevation above sea level"),
        Entry("MODEL", "", rows["model"].replace("fermat", "layers"), f"Of the study {rows['study']}"),
        Entry("FREQ", "HZ", rows["frequency_hz"], "Frequency of its errors"),
        Entry("FSMOOTH", "HZ", rows["smoothed_for_hz"], "Frequency that the log was smoothed for"),
        Entry("OFFMIN", "M", rows["min_offset_m"], "Shortest offset tested"),
        Entry("OFFMAX", "M", rows["max_offset_m"], "Longest offset tested"),
        Entry(
            "OFFOK", "M", rows["valid_to_offset_m"], "Offset to which it is within the tolerance at the depths tested"
        ),
        Entry("ERRRMS", "MS", 1e3 * rows["rms_s"], "RMS error at the depths tested"),
        Entry("ERRMAX", "MS", 1e3 * rows["max_abs_s"], "Largest error at the depths tested"),
    ]
    remarks = ["A model from Slantwise, not a measured log."]
    if rows["reach"]:
        remarks.append(f"Reach: {rows['reach']}.")
    remarks += [f"Caution: {caution.text}." for caution in verdict.warnings]
    remarks += [f"Tested: {rows['tested']}.", f"Not measured: {rows['estimated']}."]
    if len(rows["top_m"]) <= _MOST_LAYERS_LISTED:
        edges = *rows["top_m"], rows["top_m"][-1] + rows["thickness_m"][-1]
        remarks.append("Exact boundaries, m: " + " ".join(f"{depth:.3f}" for depth in edges))
    names = [Entry("WELL", "", well["header_name"] or well["well"]), Entry("UWI", "", well["uwi"])]
    return las_text(curves, names, parameters, "\n".join(remarks))
