"""Gives a log's samples the anisotropy that the user assumes."""

import unicodedata
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slantwise.config import Logs
from slantwise.config.anisotropy import Anisotropy, Formation
from slantwise.errors import InputError, suggestion
from slantwise.formats.notes import Note, note_runs
from slantwise.formats.side_files.formations import read_formations
from slantwise.logs.log import Log
from slantwise.logs.record import Record, blame
from slantwise.logs.shale import shale_volume
from slantwise.logs.trajectory.datums import declared_for
from slantwise.physics.medium import Array, from_thomsen

_NAMES = ("epsilon", "delta", "gamma")  # spelled out, since these words go into LAS headers
_DEVIATED_DEG = 30.0
_ANGLE_OVER_M = 10.0  # so that rounded depths do not pass for a deviation
_MOST_WEAKENED_SHARE = 0.01
_STABILITY_MARGIN = 1e-3


class UnstableRockError(InputError):
    """The anisotropy is impossible in too many samples. `fault` is the message without its cure."""

    def __init__(self, fault: str, cure: str = "") -> None:
        super().__init__(f"{fault}. {cure}".strip())
        self.fault = fault


class Zones(NamedTuple):
    """Sample i has `share[i]` of the ε, δ and γ in row `zone[i]` of `values`."""

    names: list[str]
    values: Array
    zone: Array
    share: Array
    scaled_by: str = ""

    @property
    def thomsen(self) -> Array:
        return self.values[self.zone].T * self.share

    @property
    def words(self) -> str:
        if len(self.names) > 1:
            return f"{_in_words(self.values)} by formation"
        scope = f"in shale, scaled by shale volume from {self.scaled_by}" if self.scaled_by else "throughout"
        return f"{_in_words(self.values)} {scope}"


def assume_anisotropy(well: Record, log: Log, settings: Logs) -> Log:
    """Return the log with the anisotropy of `logs.anisotropy`, and record it."""
    anisotropy = settings.anisotropy
    if anisotropy is None or anisotropy.method == "none":
        return log
    zones = find_zones(well, log, anisotropy, well.notes)
    if not zones.values.any():
        return log
    with blame(well.source.path):
        log = with_zones(log, zones, well.notes)
    well.facts["anisotropy"] = f"assumed: {zones.words}"
    well.notes.append(Note("anisotropy", f"the rock's own anisotropy is assumed: {zones.words}"))
    warn_of_deviation(log, well.notes)
    return log


def find_zones(well: Record, log: Log, anisotropy: Anisotropy, notes: list[Note]) -> Zones:
    """Divide the log as the anisotropy's method says: whole, by shale volume or by formation."""
    values = np.array([_values(anisotropy)])
    whole = Zones(["log"], values, np.zeros(len(log.depth), dtype=int), np.ones(len(log.depth)))
    if anisotropy.method == "gamma_ray":
        with blame(well.source.path):
            volume, words = shale_volume(well, log, anisotropy, notes)
        return whole._replace(names=["shale"], share=volume, scaled_by=words)
    return _by_formation(well, log, anisotropy, notes) if anisotropy.method == "tops" else whole


def with_zones(log: Log, zones: Zones, notes: list[Note]) -> Log:
    """Give the log this anisotropy. It is scaled down in the few samples that it would make unstable."""
    thomsen = zones.thomsen
    faulty = ~_stable(log, thomsen)
    if faulty.any():
        shares = np.bincount(zones.zone, faulty) / np.bincount(zones.zone)
        # In a thin formation, a handful of odd samples is a large share.
        refused = (shares > 0.5) | (faulty.mean() > _MOST_WEAKENED_SHARE) & (shares > _MOST_WEAKENED_SHARE)
        if refused.any():
            raise _instability(log, zones, faulty, int(np.argmax(shares * refused)))
        for scale in np.linspace(0.9, 0, 10):
            thomsen = np.where(_stable(log, thomsen), thomsen, zones.thomsen * scale)
        message = "with this vP/vS the anisotropy would not be stable, so it was scaled down until it is"
        notes += note_runs(faulty, log.measured_depth, Note("anisotropy", message))
    return replace(log, thomsen=thomsen)


def warn_of_deviation(log: Log, notes: list[Note]) -> None:
    """Warn where the well deviates so far that the sonic does not measure the vertical velocity."""
    along = log.measured_depth
    ends = np.clip([along - _ANGLE_OVER_M / 2, along + _ANGLE_OVER_M / 2], along[0], along[-1])
    descent = np.diff(np.interp(ends, along, log.depth), axis=0)[0] / (ends[1] - ends[0])
    angle = np.arccos(np.clip(descent, 0, 1))
    deviated = np.degrees(angle) > _DEVIATED_DEG + 1e-3
    if deviated.any() and log.thomsen is not None:
        epsilon, delta, sin2 = log.thomsen[0], log.thomsen[1], np.sin(angle) ** 2
        excess = (delta * sin2 * (1 - sin2) + epsilon * sin2**2)[deviated].mean()
        message = (
            f"the well deviates over {_DEVIATED_DEG:g}°, up to {np.degrees(angle.max()):.0f}°, so the sonic is not the "
            f"vertical velocity that it is taken for: with this anisotropy, P differs by {excess:+.1%} there"
        )
        notes += note_runs(deviated, along, Note("leaning", message, "vp", warning=True))


def _values(given: Anisotropy | Formation) -> list[float]:
    return [given.epsilon, given.delta, given.gamma]


def _in_words(values: Array) -> str:
    ranges = ([f"{round(end, 3) + 0:g}" for end in ends] for ends in zip(values.min(0), values.max(0), strict=True))
    return ", ".join(f"{name} {' to '.join(dict.fromkeys(ends))}" for name, ends in zip(_NAMES, ranges, strict=True))


def _key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _by_formation(well: Record, log: Log, anisotropy: Anisotropy, notes: list[Note]) -> Zones:
    if not well.tops:
        raise InputError(
            f"{well.source.path}: anisotropy is given by formation, but this well has no tops. "
            "Name a file under `tops` in the well sheet, or set the well's `anisotropy` to constant or none there."
        )
    table = anisotropy.formations or {}
    if well.source.formations:
        with blame(well.source.formations):
            declared = declared_for(well, "formations")
            table = table | read_formations(Path(well.source.formations), well.names, notes, declared)
    listed = {_key(name): _values(formation) for name, formation in table.items()}
    names = [f"above {well.tops[0][0]}", *(name for name, _ in well.tops)]
    keys = [_key(name) for name in names]
    # Of tops at one depth, such as a group and its first formation, one that the table lists must count.
    tops = sorted(range(1, len(names)), key=lambda top: (well.tops[top - 1][1], keys[top] in listed))
    firsts = np.array([0, *(keys.index(keys[top]) for top in tops)])
    depths = [depth for _, depth in well.tops]
    used, index = np.unique(firsts[np.searchsorted(depths, log.depth, side="right")], return_inverse=True)
    unlisted = [names[top] for top in used if keys[top] not in listed]
    for name in (name for name in table if _key(name) not in keys):
        hint = suggestion(name, unlisted, cutoff=0.8)
        notes.append(Note("anisotropy", f"this well has no top '{name}'.{hint}".rstrip("."), warning=bool(hint)))
    if unlisted and table:
        message = f"not in `formations`, and so given {_in_words(np.array([_values(anisotropy)]))}: "
        notes.append(Note("anisotropy", message + ", ".join(unlisted), warning=len(unlisted) == len(used)))
    values = np.array([listed.get(keys[top], _values(anisotropy)) for top in used])
    return Zones([names[top] for top in used], values, index, np.ones(len(index)))


def _stable(log: Log, thomsen: Array) -> Array:
    """Mark the samples that are stable with a little to spare, and have P faster than S in every direction."""
    with np.errstate(invalid="ignore"):  # too low a δ has no real c13
        rock = from_thomsen(log.vp, log.vs, log.rho, *thomsen)
    stable = rock.stable & (rock.c33 * (rock.c11 - rock.c66) * (1 - _STABILITY_MARGIN) > rock.c13**2)
    return (stable & (rock.c11 > rock.c44) & (rock.c13 + rock.c44 > 0)) | ~thomsen.any(axis=0)


def _instability(log: Log, zones: Zones, faulty: Array, zone: int) -> UnstableRockError:
    """Make the error that says which values to change, each with the nearest value that would do on its own."""
    inside = np.flatnonzero(zones.zone == zone)
    inside = inside[:: 1 + len(inside) // 2000]
    part = replace(log, vp=log.vp[inside], vs=log.vs[inside], rho=log.rho[inside])
    cures = []
    for column, name in enumerate(_NAMES):
        given = zones.values[zone]
        for value in sorted(np.arange(-49, 101) / 100, key=lambda value: abs(value - given[column])):
            trial = np.where(np.arange(3) == column, value, given)
            if _stable(part, trial[:, None] * zones.share[inside]).mean() >= 1 - _MOST_WEAKENED_SHARE / 2:
                cures.append(f"{'raise' if value > given[column] else 'lower'} `{name}` to {value:g}")
                break
    where = np.flatnonzero(faulty & (zones.zone == zone))
    place = f" of '{zones.names[zone]}'" if len(zones.names) > 1 else ""
    cure = ", or ".join(cures) or "bring `epsilon`, `delta` and `gamma` nearer to zero"
    return UnstableRockError(
        f"{_in_words(zones.values[[zone]])} leave {len(where):,} samples{place} unstable, from "
        f"{log.measured_depth[where[0]]:.2f} m, where vP/vS is {log.vp[where[0]] / log.vs[where[0]]:.2f}",
        f"In the `anisotropy` keys or the well sheet, {cure}.",
    )
