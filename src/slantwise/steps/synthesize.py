"""Calibrated logs in; angle gathers, the blocks that keep them, and ties to real traces out."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from slantwise.config import Upscaling
from slantwise.config.synthetics import Synthetic
from slantwise.formats.side_files.wavelet import WaveletFile
from slantwise.formats.sources import Source
from slantwise.logs.checkshots.tie_records import UNTIED
from slantwise.logs.log import Log
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array
from slantwise.physics.reflectivity.wavelets import Wavelet, ricker, sampled
from slantwise.report.text import synthetics as wording
from slantwise.steps.runtime.job import MACHINE_FAULTS, Paths, Results, describe_fault, for_each_well
from slantwise.steps.runtime.stored import read_log, speed_columns, thomsen_columns
from slantwise.store.columns import Columns, records
from slantwise.store.parts import Part
from slantwise.store.schemas import partial_rows, schema_of
from slantwise.synthetics.files import documents, file_stem
from slantwise.synthetics.modelling import Modelling, largest
from slantwise.synthetics.seismic_tie import seismic_tie
from slantwise.synthetics.time_logs import edge_times, logs_in_time, not_logged

Row = dict[str, Any]
Tables = dict[str, list[Columns]]


def synthesize(
    sources: list[Source],
    synthetics: dict[str, Synthetic],
    wavelets: dict[str, WaveletFile],
    upscalings: dict[str, Upscaling],
    tolerance: float,
    inputs: Paths,
    outputs: Paths,
) -> None:
    """Make each synthetic of each well. `tolerance` (s) is for the blocks' one-way vertical time.

    A synthetic that cannot be made is a failed row of `synthetics`, and the well keeps its other results.
    """
    wells, samples, time_depth = (Part(inputs[table]) for table in ("wells", "samples", "time_depth"))
    seismic = {source.name: source.seismic for source in sources}

    def synthesize_well(name: str) -> Results:
        (well,), log = records(wells.read(name)), read_log(samples, name)
        well["tied"] = well["time_zero"] != UNTIED
        edges = edge_times(log, time_depth.read(name, ["depth_m", "time_s"]))
        results: Tables = {}
        for synthetic, settings in synthetics.items():
            own: Tables = {}
            with _failing_as_a_row(own, "synthetics"):
                file = wavelets.get(synthetic)
                modelling = Modelling(log, edges, settings, _wavelet(settings, file))
                own |= _tables(modelling, well, synthetic, file, upscalings, tolerance)
                if seismic[name]:
                    with _failing_as_a_row(own, "seismic_ties"):
                        own["seismic_ties"] = [seismic_tie(modelling, seismic[name], well["tied"])]
            for table, chunks in own.items():
                key = {} if table == "documents" else {"synthetic": synthetic}
                results.setdefault(table, []).extend(chunk | key for chunk in chunks)
        return results

    for_each_well(samples.wells, outputs, synthesize_well, forgiving=False)


@contextmanager
def _failing_as_a_row(tables: Tables, table: str) -> Iterator[None]:
    """Record any fault but the machine's as this table's failed row, and go on."""
    try:
        yield
    except MACHINE_FAULTS:
        raise
    except Exception as error:
        no_traces: Columns = {name: [[]] for name in schema_of(table).names if name.endswith("_trace")}
        tables[table] = [partial_rows(table, no_traces | {"status": "failed", "message": describe_fault(error)})]


def _wavelet(settings: Synthetic, file: WaveletFile | None) -> Wavelet:
    if file:
        return sampled(file.start_s, file.interval_s, np.array(file.amplitudes))
    return ricker(settings.frequency_hz or 0)


def _tables(
    modelling: Modelling,
    well: Row,
    synthetic: str,
    file: WaveletFile | None,
    upscalings: dict[str, Upscaling],
    tolerance: float,
) -> Tables:
    """Make one synthetic's rows of every table but `seismic_ties`, and its files."""
    blocks, tied = modelling.blocks(tolerance), well["tied"]
    gathers = {"log": modelling.gather, "blocks": modelling.response(blocks), "convolution": modelling.convolution()}
    averages = {name: modelling.average(upscaling) for name, upscaling in upscalings.items()}
    gathers |= {name: average.gather for name, average in averages.items()}
    halfway = modelling.halfway_misfits(blocks)
    summary = {
        "synthetic": synthetic,
        "status": "ok",
        "message": "\n".join(wording.cautions(modelling, tied, file)),
        "verdict": "\n".join(wording.verdict(modelling, blocks, averages, gathers["convolution"])),
        "tied": tied,
        "wavelet": wording.wavelet_name(modelling.wavelet, file),
        "wavelet_sha256": file.sha256 if file else "",
        "layers": len(blocks),
        "layers_per_period": 2 * len(blocks) * modelling.period / np.ptp(modelling.edges),
        "misfit": largest(modelling.misfits(gathers["blocks"])),
        "halfway_misfit": largest(halfway),
        "time_error_s": modelling.time_error(blocks),
        "path": file_stem(well["well"], synthetic, tied),
        "has_segy": wording.fits_segy(modelling),
    }
    layers = _layer_columns(blocks, modelling.log)
    logs = logs_in_time(modelling.log, modelling.edges, modelling.settings.interval_s)
    return {
        "synthetics": [summary],
        "gathers": [_gather_rows(modelling, model, gather) for model, gather in gathers.items()],
        "gather_errors": [
            _error_rows(modelling, model, gather) | {"halfway_misfit": halfway if model == "blocks" else None}
            for model, gather in gathers.items()
            if model != "log"
        ],
        "amplitude_layers": [layers],
        "time_logs": [{name: logs[name] for name in schema_of("time_logs").names if name in logs}],
        "documents": documents(modelling, well, summary, layers, logs),
    }


def _gather_rows(modelling: Modelling, model: str, gather: Array) -> Columns:
    return {
        "model": model,
        "angle_deg": modelling.settings.angles_deg,
        "start_s": modelling.times[0],
        "interval_s": modelling.settings.interval_s,
        "trace": list(gather),
        "muted_share": 1 - modelling.live.mean(axis=1),
    }


def _error_rows(modelling: Modelling, model: str, gather: Array) -> Columns:
    errors = {"misfit": modelling.misfits(gather), "correlation": modelling.correlations(gather)}
    return {"model": model, "angle_deg": modelling.settings.angles_deg} | errors


def _layer_columns(blocks: Layers, log: Log) -> Columns:
    """Make the rows of `amplitude_layers`. A curve counts as estimated in a layer if most of it is."""
    samples = log.layers()
    estimated = np.pad(np.cumsum(not_logged(log)[1:] * samples.thickness, axis=1), ((0, 0), (1, 0)))
    shear, density = (np.diff(np.interp(blocks.edges, samples.edges, row)) > blocks.thickness / 2 for row in estimated)
    extent = {"top_m": blocks.top, "thickness_m": blocks.thickness}
    flags = {"shear_estimated": shear, "density_estimated": density}
    return extent | speed_columns(blocks) | thomsen_columns(blocks) | flags
