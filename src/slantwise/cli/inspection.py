"""`slantwise inspect`: what a run would make of a log, in words."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from slantwise.config import Config
from slantwise.errors import InputError, printable
from slantwise.formats.logfiles.archives import full_path
from slantwise.formats.notes import Note
from slantwise.formats.side_files.meaning.reading import NO_BEARING
from slantwise.formats.sources import Source
from slantwise.logs.curve_choice.curves import LABELS
from slantwise.logs.log import CURVES, Log
from slantwise.logs.qc.warnings import gives_depths, weighed
from slantwise.logs.well import Well
from slantwise.models.anisotropy_inversion.fit_anisotropy import fit_anisotropy
from slantwise.pipeline.snakemake.launch import SOME_WELLS_FAILED
from slantwise.pipeline.wells.discovery import UnusedRow, find_wells
from slantwise.pipeline.wells.search import Search
from slantwise.tables.logs import SHARES

_SPANS_SHOWN, _IDLE_LINES_SHOWN = 4, 50
_NAMES = ("header_name", "uwi")
_HEIGHTS = {"elevation_m": "the log's zero is {:.1f} m above sea level", "water_depth_m": "the water is {:.1f} m deep"}
_TIE_TIMES = {"drift_s": "drift", "residual_rms_s": "RMS residual", "held_out_rms_s": "RMS error at levels held out"}


def inspect(config: Config) -> int:
    """Describe the config's `wells`, with what its well sheet says of them."""
    search, notices, code = Search(config.wells or []), list[str](), 0
    named = {_file(source) for entry in config.wells or [] for source in search.sources(entry)}
    sources = find_wells(config, notices, narrowed=True)
    for source in sources:
        rows = (source, *source.joined)
        if named and not any({_file(row), _file(row, whole=True)} & named for row in rows):
            continue
        well = Well(source)
        try:
            log = fit_anisotropy(well, well.read(config.logs), source.settings(config.logs), config.first_overburden)
            lines = ["ok", *_overview(well, log)]
        except InputError as error:
            lines, code = ["would fail", str(error)], SOME_WELLS_FAILED
        lines += _readings(well) + _notes(weighed(well.notes, config.tolerance_ms / 1000))
        print(printable(f"{source.name}: " + "\n  ".join(lines)))
    for notice in (notice for notice in notices if not isinstance(notice, UnusedRow)):
        print(printable(f"Note: {notice}"), file=sys.stderr)
    return code


def _file(source: Source, whole: bool = False) -> tuple[Path, str]:
    return Path(source.path).resolve(), "" if whole else source.member


def _overview(well: Well, log: Log) -> list[str]:
    facts, layers = well.facts, log.layers()
    lines = [f"in the header: {', '.join(names)}"] if (names := [str(facts[k]) for k in _NAMES if facts[k]]) else []
    if well.source.joined:
        lines.append("files: " + ", ".join(full_path(row) for row in (well.source, *well.source.joined)))
    lines += [
        f"interval: {facts['top_m']:.2f} to {facts['base_m']:.2f} m vertical, {facts['samples']:,} samples "
        f"({log.measured_depth[0]:.2f} to {log.measured_depth[-1]:.2f} m along the well)",
        f"vertical P time: {1000 * (layers.thickness / log.vp).sum():.4f} ms",
    ]
    for curve, unit in zip(CURVES, ("m/s", "m/s", "kg/m3"), strict=True):
        values = getattr(log, curve)
        shares = {flag: float(facts[f"{curve}_{flag}_share"]) for flag in SHARES}
        origin = ", ".join(f"{share:.1%} {flag}" for flag, share in shares.items() if share)
        lines.append(f"{LABELS[curve]}: {values.min():.0f} to {values.max():.0f} {unit}; {origin}")
    lines += _assumptions(facts)
    if well.tops:
        lines.append("tops: " + ", ".join(f"{name} at {depth:.2f} m" for name, depth in well.tops))
    return lines


def _assumptions(facts: Mapping[str, Any]) -> list[str]:
    """Say what the depths, velocities and times rest on besides the log."""
    known = {key: value for key, value in facts.items() if value == value and value not in ("", None)}
    lines = []
    if "datum" in known:
        heights = [words.format(known[key]) for key, words in _HEIGHTS.items() if key in known]
        lines.append("; ".join([f"depths count from: {known['datum']}", *heights]))
    if "checkshots_sha256" in known:
        parts = ["the P sonic is calibrated" if known.get("calibrated") else "the P sonic is not calibrated"]
        parts += [f"{known.get('levels_used', 0)} of {known.get('levels', 0)} levels used"]
        parts += [f"{words} {1000 * known[key]:.1f} ms" for key, words in _TIE_TIMES.items() if key in known]
        lines.append("checkshots: " + "; ".join(parts))
    if "anisotropy" in known:
        lines.append(f"anisotropy: {known['anisotropy']}")
    return lines


def _readings(well: Well) -> list[str]:
    """Show how each column and each line of text in the well's side files was read."""
    lines = []
    for kind, account in well.readings.items():
        remarks = [place for place in account if not place.startswith("column")]
        idle = set([place for place in remarks if account[place] == NO_BEARING][_IDLE_LINES_SHOWN:])
        if account:
            lines.append(f"{kind}, as read from {Path(getattr(well.source, kind)).name}:")
        lines += [f"  {place}: {account[place]}" for place in account if place not in idle]
        if idle:
            lines.append(f"  {len(idle):,} more lines: {NO_BEARING}")
    return lines


def _notes(notes: list[Note]) -> list[str]:
    alike: dict[tuple[bool, str, str], list[Note]] = {}
    for note in notes:
        alike.setdefault((note.warning, note.curve, note.message), []).append(note)
    lines = []
    for (warning, curve, message), group in alike.items():
        spans = [f"{note.top_md_m:.2f}–{note.base_md_m:.2f}" for note in group if note.top_md_m <= note.base_md_m]
        line = ("WARNING: " if warning else "- ") + message
        if spans and not gives_depths(group[0]):
            more = f" and {len(spans) - _SPANS_SHOWN} more" if len(spans) > _SPANS_SHOWN else ""
            count = sum(note.samples for note in group)
            amount = "1 sample" if count == 1 else f"{count:,} samples"
            if curve:
                amount = f"{curve}, {amount}"
            line += f" ({amount}, at {', '.join(spans[:_SPANS_SHOWN])} m{more})"
        lines.append(line)
    return lines
