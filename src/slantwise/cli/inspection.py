"""`slantwise inspect`: what a run would make of a log, in words."""

from pathlib import Path

from slantwise.config import Config
from slantwise.errors import InputError, printable
from slantwise.formats.notes import Note
from slantwise.logs.curves import LABELS
from slantwise.logs.log import CURVES, Log
from slantwise.logs.well import Well
from slantwise.pipeline.discovery import find_wells
from slantwise.pipeline.launch import SOME_WELLS_FAILED

_SPANS_SHOWN = 4


def inspect(config: Config) -> int:
    """Describe the config's `wells`, with what its well sheet says of them."""
    named = {Path(source.path).resolve() for source in find_wells(config.model_copy(update={"well_sheet": None}), [])}
    code = 0
    for source in (source for source in find_wells(config, [], narrowed=True) if Path(source.path).resolve() in named):
        well = Well(source)
        try:
            lines = ["ok", *_overview(well, well.read(config.logs))]
        except InputError as error:
            lines, code = ["would fail", str(error)], SOME_WELLS_FAILED
        print(printable(f"{source.name}: " + "\n  ".join(lines + _notes(well.notes))))
    return code


def _overview(well: Well, log: Log) -> list[str]:
    facts, layers = well.facts, log.layers()
    lines = [
        f"interval: {facts['top_m']:.2f} to {facts['base_m']:.2f} m vertical, {facts['samples']:,} samples "
        f"({log.measured_depth[0]:.2f} to {log.measured_depth[-1]:.2f} m along the hole)",
        f"vertical P time: {1000 * (layers.thickness / log.vp).sum():.4f} ms",
    ]
    for curve, unit in zip(CURVES, ("m/s", "m/s", "kg/m3"), strict=True):
        values = getattr(log, curve)
        shares = {flag: float(facts[f"{curve}_{flag}_share"]) for flag in ("measured", "interpolated", "estimated")}
        origin = ", ".join(f"{share:.1%} {flag}" for flag, share in shares.items() if share)
        lines.append(f"{LABELS[curve]}: {values.min():.0f} to {values.max():.0f} {unit}; {origin}")
    if well.tops:
        lines.append("tops: " + ", ".join(f"{name} at {depth:.2f} m" for name, depth in well.tops))
    return lines


def _notes(notes: list[Note]) -> list[str]:
    alike: dict[tuple[bool, str, str], list[Note]] = {}
    for note in notes:
        alike.setdefault((note.warning, note.curve, note.message), []).append(note)
    lines = []
    for (warning, curve, message), group in alike.items():
        spans = [f"{note.top_md_m:.2f}–{note.base_md_m:.2f}" for note in group if note.top_md_m <= note.base_md_m]
        line = ("WARNING: " if warning else "- ") + message
        if spans and group[0].kind != "long_gap":
            more = f" and {len(spans) - _SPANS_SHOWN} more" if len(spans) > _SPANS_SHOWN else ""
            count = sum(note.samples for note in group)
            amount = f"{curve}, " * bool(curve) + f"{count:,} sample{'s' * (count != 1)}"
            line += f" ({amount}, at {', '.join(spans[:_SPANS_SHOWN])} m{more})"
        lines.append(line)
    return lines
