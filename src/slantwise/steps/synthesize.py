"""Calibrated logs in; angle gathers, the blocks that keep them, and ties to real traces out."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

import numpy as np

from slantwise.config import Upscaling
from slantwise.config.synthetics import Synthetic
from slantwise.errors import InputError
from slantwise.formats.side_files.seismic import Seismic
from slantwise.formats.side_files.wavelet import WaveletFile, refuse_aliasing
from slantwise.formats.sources import Source
from slantwise.logs.checkshots.tie_records import UNTIED
from slantwise.logs.log import Log
from slantwise.logs.trajectory.tvd_curve import TAKEN_AS_VERTICAL
from slantwise.physics.layers import Layers
from slantwise.physics.medium import Array
from slantwise.physics.reflectivity.matching import Match, fitted
from slantwise.physics.reflectivity.wavelets import ricker
from slantwise.report.text import synthetics as wording
from slantwise.report.text.seismic_ties import match_sentence, tie_summary, tie_warnings
from slantwise.steps.runtime.job import MACHINE_FAULTS, Paths, Results, describe_fault, for_each_well
from slantwise.steps.runtime.stored import read_log, speed_columns, thomsen_columns
from slantwise.store.columns import Columns, Row, Tables, records
from slantwise.store.parts import Part
from slantwise.store.schemas import partial_rows, schema_of
from slantwise.synthetics.files import documents, file_stem, wavelet_document
from slantwise.synthetics.modelling import Modelling, largest
from slantwise.synthetics.seismic_tie import Comparison, SeismicTie, Sonic, seismic_tie
from slantwise.synthetics.time_logs import edge_times, logs_in_time, not_logged
from slantwise.synthetics.well_traces import WellTraces, position, unknown_path

_OPEN_FILES = 1  # the headers of a cube take much memory
_MARGIN_S = 0.1  # of the real trace that is kept on either side of the window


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
    parts = {table: Part(path) for table, path in inputs.items()}
    by_name, opened = {source.name: source for source in sources}, lru_cache(_OPEN_FILES)(Seismic)

    def synthesize_well(name: str) -> Results:
        well, results = _Well(parts, by_name[name], opened), dict[str, list[Columns]]()
        for synthetic, settings in synthetics.items():
            own: Tables = {}
            with _failing_as_a_row(own, "synthetics"):
                file, tie = wavelets.get(synthetic), None
                if file and file.fault:
                    raise InputError(file.fault)
                if settings.wavelet_from_seismic:
                    tie = well.tie(settings, None)
                    file = _wavelet_for_the_gather(tie, settings)
                wavelet = file.wavelet() if file else ricker(settings.frequency_hz or 0)
                modelling = Modelling(well.log, well.edges(well.log), settings, wavelet)
                own |= _tables(modelling, well.row, synthetic, file, upscalings, tolerance)
                if well.source.seismic:
                    with _failing_as_a_row(own, "seismic_ties"):
                        tie = tie or well.tie(settings, file)
                        own |= {"seismic_ties": [_tie_row(tie, well.row)], "angle_ties": _angle_rows(tie)}
                        own["documents"].append(wavelet_document(own["synthetics"][0]["path"], tie))
            for table, chunks in own.items():
                key = {} if table == "documents" else {"synthetic": synthetic}
                results.setdefault(table, []).extend(chunk | key for chunk in chunks)
        return results

    # Wells that share a seismic file come together, so that it is opened once.
    order = sorted(parts["samples"].wells, key=lambda name: by_name[name].seismic)
    for_each_well(order, outputs, synthesize_well, forgiving=False)


class _Well:
    """One well's stored rows. `row` is its row of `wells`, with its position and whether it is tied to checkshots."""

    def __init__(self, parts: dict[str, Part], source: Source, opened: Callable[[Path], Seismic]) -> None:
        self.source, self._parts, self._opened = source, parts, opened
        self.log = read_log(parts["samples"], source.name)
        self._path = parts["well_paths"].read(source.name) if self._has("well_paths") else unknown_path()
        (self.row,) = records(parts["wells"].read(source.name))
        self.row |= {"tied": self.row["time_zero"] != UNTIED, "position": position(source, self._path)}

    def edges(self, log: Log) -> Array:
        return edge_times(log, self._parts["time_depth"].read(self.source.name, ["depth_m", "time_s"]))

    def tie(self, settings: Synthetic, file: WaveletFile | None) -> SeismicTie:
        """Tie all of the well's P sonic to its seismic."""
        source = self.source
        if not source.seismic:
            raise InputError(
                "`wavelet: seismic` needs the well's own seismic. Name it under `seismic` in the well sheet."
            )
        log = read_log(self._parts["sonic_samples"], source.name) if self._has("sonic_samples") else self.log
        try:
            traces = WellTraces(self._opened(Path(source.seismic)), source, self._path)
            return seismic_tie(Sonic(log, self.edges(log), self.row["tied"]), traces, settings, file)
        except InputError as error:
            raise InputError(f"No tie to {source.seismic}: {error}") from None

    def _has(self, table: str) -> bool:
        return table in self._parts and self.source.name in self._parts[table]


@contextmanager
def _failing_as_a_row(tables: Tables, table: str) -> Iterator[None]:
    """Record any fault but the machine's as this table's failed row, and go on."""
    try:
        yield
    except MACHINE_FAULTS:
        raise
    except Exception as error:
        tables[table] = [_failed_row(table, describe_fault(error))]


def _failed_row(table: str, message: str) -> Columns:
    no_traces: Columns = {name: [[]] for name in schema_of(table).names if name.endswith("_trace")}
    return partial_rows(table, no_traces | {"status": "failed", "message": message})


def _wavelet_for_the_gather(tie: SeismicTie, settings: Synthetic) -> WaveletFile:
    try:
        refuse_aliasing(tie.wavelet, settings.interval_s)
    except InputError as error:
        raise InputError(f"The seismic's wavelet cannot be used: {error}") from None
    return tie.wavelet


def _tables(
    modelling: Modelling,
    well: Row,
    synthetic: str,
    file: WaveletFile | None,
    upscalings: dict[str, Upscaling],
    tolerance: float,
) -> Tables:
    """Make one synthetic's rows of every table but those of the ties, and its files."""
    blocks, tied = modelling.blocks(tolerance), well["tied"]
    gathers = {"log": modelling.gather, "blocks": modelling.response(blocks), "convolution": modelling.convolution()}
    averages = {name: modelling.average(upscaling) for name, upscaling in upscalings.items()}
    gathers |= {name: average.gather for name, average in averages.items()}
    halfway, usual = modelling.halfway_misfits(blocks), modelling.convolution(modelling.light_length)
    only_for = {"blocks": {"halfway_misfit": halfway}, "convolution": {"upscaled_misfit": modelling.misfits(usual)}}
    summary = {
        "synthetic": synthetic,
        "status": "ok",
        "message": "\n".join(wording.cautions(modelling, tied, file)),
        "verdict": "\n".join(wording.verdict(modelling, blocks, averages, usual)),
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
            _error_rows(modelling, model, gather) | only_for.get(model, {})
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
    return {"model": model, "angle_deg": modelling.settings.angles_deg, "halfway_misfit": None} | errors


def _layer_columns(blocks: Layers, log: Log) -> Columns:
    """Make the rows of `amplitude_layers`. A curve counts as estimated in a layer if most of it is."""
    samples = log.layers()
    estimated = np.pad(np.cumsum(not_logged(log)[1:] * samples.thickness, axis=1), ((0, 0), (1, 0)))
    shear, density = (np.diff(np.interp(blocks.edges, samples.edges, row)) > blocks.thickness / 2 for row in estimated)
    extent = {"top_m": blocks.top, "thickness_m": blocks.thickness}
    flags = {"shear_estimated": shear, "density_estimated": density}
    return extent | speed_columns(blocks) | thomsen_columns(blocks) | flags


def _tie_row(tie: SeismicTie, well: Row) -> Columns:
    summary, warnings = tie_summary(tie, well["tied"], well["depth_source"] == TAKEN_AS_VERTICAL), tie_warnings(tie)
    return _match_row(tie.main, tie.match) | {
        "message": "\n".join([summary, *warnings.values()]),
        "warning_codes": " ".join(warnings),
        "upper_shift_s": tie.halves[0],
        "lower_shift_s": tie.halves[1],
        "distance_m": tie.distance,
        "wavelet": wording.wavelet_name(tie.wavelet.wavelet(), tie.wavelet),
        "wavelet_start_s": tie.wavelet.start_s,
        "wavelet_interval_s": tie.wavelet.interval_s,
        "wavelet_trace": [tie.wavelet.amplitudes],
    }


def _angle_rows(tie: SeismicTie) -> list[Columns]:
    rows = []
    for angle, compared in tie.by_angle.items():
        if compared is None:
            row = _failed_row("angle_ties", f"The real gather has no trace near {angle:g}°.")
        elif compared.match is None:
            row = _failed_row("angle_ties", f"At {angle:g}°, too little is left of the traces below their mutes.")
        else:
            row = _match_row(compared, compared.match) | {"message": match_sentence(compared, compared.match)}
        rows.append(row | {"angle_deg": angle, "real_angle_deg": compared.angle if compared else None})
    return rows


def _match_row(compared: Comparison, match: Match) -> Columns:
    first, last = compared.synthetic.times[compared.synthetic.used][[0, -1]] + match.shift
    real = compared.real.between(first - _MARGIN_S, last + _MARGIN_S) or compared.real
    return {
        "status": "ok" if match.beats_chance else "chance",
        "shift_s": match.shift,
        "phase_deg": math.degrees(match.phase),
        "correlation": match.correlation,
        "chance_correlation": match.chance,
        "balanced_correlation": match.balanced,
        "window_s": match.window,
        "start_s": real.start,
        "interval_s": real.interval,
        "real_trace": [np.where(real.used, real.samples, np.nan)],
        "fitted_trace": [np.where(real.used, fitted(compared.synthetic, match, real.times), np.nan)],
    }
