"""A table of depths and vertical times, with what its headings and remarks say of them."""

import math
import re
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from slantwise import limits
from slantwise.errors import InputError
from slantwise.formats.notes import Note, name_lines
from slantwise.formats.numbers import to_number
from slantwise.formats.tabular.headings import depth_kind, has, is_time, length_in, zero_in
from slantwise.formats.tabular.side_table import Column, Table, read_table
from slantwise.physics.medium import Array
from slantwise.units import Unit

# Along the hole or vertical; from the rig floor, sea level, the ground or time zero.
DepthKey = Literal["md", "md_sea", "tvd", "tvd_sea", "tvd_ground", "tvd_zero"]
ONE_WAY_S = {"owt_s": 1.0, "owt_ms": 1e-3, "twt_s": 0.5, "twt_ms": 5e-4}  # in one unit of each kind of time
_WAYS = {"owt": r"owt\w*|(one|1) ?way|owtt?", "twt": r"twt\w*|(two|2) ?way"}
_OTHER_TIMES = r"int|interval|delta|diff\w*|drift|sonic|integrated|static|correction|shift|error|resid\w*|shear|vs|ps"
_RAW_TIMES = r"raw|obs\w*|slant\w*|recorded|uncorr\w*|break|fb|arrival"
_SEISMIC_DATUM = r"srd|sd|(tvd ?)?(btdd|srd)|seismic (ref\w* )?datum"
_TIME_DATUM = r"(elevation_of_)?(time_(datum|zero|reference)|seismic_(ref\w*_)?datum|srd)(_(srd|elev\w*|m|ft))*"


class Checkshots(NamedTuple):
    """Depths (m) and times (as written) are positive downward. A depth may be NaN where another is known.

    `kinds` are the keys of `ONE_WAY_S` that the file allows. `assumed_unit` is that of depths that state none.
    `zero` is where the file says that time is zero: an elevation (m), "rig", "ground", or nothing.
    """

    lines: Array
    depths: dict[DepthKey, Array]
    titles: dict[DepthKey, str]
    times: Array
    kinds: list[str]
    assumed_unit: Unit | None
    zero: float | str
    sha256: str


def read_checkshots(path: Path, well_names: list[str], log_unit: Unit, kind: str, notes: list[Note]) -> Checkshots:
    """`kind` is the well sheet's `checkshots_time`, which overrides the file."""
    if kind and kind not in ONE_WAY_S:
        raise InputError(f"`checkshots_time` is '{kind}' in the well sheet. Make it one of {', '.join(ONE_WAY_S)}.")
    table = read_table(path, well_names, notes, topic="check|shot|vsp|time|t-?d")
    numeric = [column for column in table.columns if table.is_numeric(column)]
    if any(column.label for column in numeric):
        time_column, columns = _time_column(table, numeric, kind, notes), _depth_columns(table, numeric)
    else:
        time_column, columns = _unheaded(table, numeric)
    units = {key: table.length_unit(column) for key, column in columns.items()}
    depths = {key: (units[key] or log_unit).to_si(table.numbers(column)) for key, column in columns.items()}
    times, lines = table.numbers(time_column), np.array([row.line for row in table.rows])
    whole = np.isfinite(times) & np.isfinite(list(depths.values())).any(axis=0)
    if not whole.any():
        raise InputError("no row has both a depth and a time.")
    if not whole.all():
        notes.append(Note("checkshots", f"{name_lines(lines[~whole])} of {path.name}: no depth or no time, skipped"))
    if (far := (np.abs(list(depths.values())) > limits.DEPTH_M).any(axis=0)).any():
        raise InputError(f"line {lines[far.argmax()]}: no well is that deep. Correct it.")
    times = times[whole] * (-1 if np.sign(times[whole]).sum() < 0 else 1)
    depths = {key: values[whole] for key, values in depths.items()}
    signs = {key: _downward_sign(values, times) for key, values in depths.items()}
    if "md" in columns and signs["md"] < 0 and _is_bare(columns["md"]):  # what falls downward is an elevation
        depths["tvd_sea"], signs["tvd_sea"], columns["tvd_sea"] = depths.pop("md"), -1, columns.pop("md")
    return Checkshots(
        lines[whole],
        {key: signs[key] * values for key, values in depths.items() if np.isfinite(values).any()},
        {key: f"'{column.label}'" if column.label else f"column {column.index + 1}" for key, column in columns.items()},
        times,
        [kind] if kind else _stated_kinds(table, time_column),
        None if all(units.values()) else log_unit,
        _time_zero(table, time_column, next(filter(None, units.values()), log_unit)),
        table.sha256,
    )


def _ways_in(text: str) -> list[str]:
    return [way for way, pattern in _WAYS.items() if has(text, pattern)]


def _time_column(table: Table, numeric: list[Column], kind: str, notes: list[Note]) -> Column:
    def merit(column: Column) -> tuple[bool, ...]:
        ways = _ways_in(column.label)
        vertical = has(column.label, rf"vert\w*|corr\w*|{_SEISMIC_DATUM}") or zero_in(column.label) == "sea_level"
        return not has(column.label, _RAW_TIMES), kind[:3] in ways, vertical, bool(ways)

    times = [c for c in numeric if (is_time(c.label) or has(c.label, "^t( s)?$")) and not has(c.label, _OTHER_TIMES)]
    if not times:
        listed = ", ".join(f"'{column.label}'" for column in numeric[:12])
        raise InputError(f"none of the columns {listed} is a vertical time. Head it OWT or TWT, with (s) or (ms).")
    best = max(times, key=merit)
    offset = next((column for column in numeric if has(column.label, "offset")), None)
    slanted = offset is not None and np.nansum(abs(table.numbers(offset))) > 0 and not any(merit(best)[2:])
    if slanted or (has(best.label, _RAW_TIMES) and not merit(best)[2]):
        message = f"'{best.label}' was taken as a vertical time; times from an offset source belong under `picks`"
        notes.append(Note("checkshots", message, warning=True))
    return best


def _is_bare(column: Column) -> bool:
    return depth_kind(column.label) in (None, ("", ""))


def _depth_columns(table: Table, numeric: list[Column]) -> dict[DepthKey, Column]:
    found: dict[DepthKey, Column] = {}
    from_sea = zero_in(table.stated(r"(depth|tvd|vertical)_(datum|ref\w*)")) == "sea_level"
    for column in sorted(numeric, key=_is_bare):
        kind = depth_kind(column.label)
        if is_time(column.label) or has(column.label, r"source|src|shot|gun|hydro\w*|int|interval|vel\w*"):
            continue
        if has(column.label, _SEISMIC_DATUM) and (kind or has(column.label, r"tvd\w*")):
            found.setdefault("tvd_zero", column)
        elif kind is None:
            continue
        elif kind.axis == "md" or (not kind.axis and "md" not in found and (kind.zero == "rig" or not from_sea)):
            if kind.zero != "ground":
                found.setdefault("md_sea" if kind.zero == "sea_level" else "md", column)
        elif kind.zero == "ground":
            found.setdefault("tvd_ground", column)
        else:
            found.setdefault("tvd_sea" if kind.zero == "sea_level" or (from_sea and not kind.zero) else "tvd", column)
    if not found:
        listed = ", ".join(f"'{column.label}'" for column in numeric[:12])
        raise InputError(f"none of the columns {listed} is a depth that can be placed. Head it MD, TVD or TVDSS.")
    return found


def _unheaded(table: Table, numeric: list[Column]) -> tuple[Column, dict[DepthKey, Column]]:
    """Depth and time, or measured depth, vertical depth and time. The log checks each later."""
    if len(numeric) not in (2, 3):
        raise InputError(
            f"line {table.rows[0].line}: the columns are not known. Head them, such as MD (m) and TWT (ms)."
        )
    first, last = (np.nanmax(abs(table.numbers(column)), initial=0) for column in (numeric[0], numeric[-1]))
    time_column = numeric[0] if 100 * first < last else numeric[-1]
    keys: list[DepthKey] = ["md", "tvd"]
    return time_column, dict(zip(keys, (column for column in numeric if column != time_column), strict=False))


def _downward_sign(depths: Array, times: Array) -> int:
    """Depths above sea level are negative too, so it is the trend that shows which way is down."""
    known = depths[np.argsort(times)]
    known = known[np.isfinite(known)]
    half = len(known) // 2
    trend = np.sign(known[half:] - known[: len(known) - half]).sum() or known.sum()
    return -1 if trend < 0 else 1


def _stated_kinds(table: Table, column: Column) -> list[str]:
    ways = _ways_in(column.label) or [way for line in table.above for way in _ways_in(line)] or list(_WAYS)
    unit = table.time_unit(column)
    if unit not in ("s", "ms", None):
        raise InputError(f"'{column.label}' is in {unit}. Convert it to s or ms.")
    return [kind for kind in ONE_WAY_S if kind[:3] in ways and unit in (None, kind[4:])]


def _time_zero(table: Table, column: Column, unit: Unit) -> float | str:
    said = [table.stated(rf"(?=.*elev){_TIME_DATUM}"), table.stated(_TIME_DATUM)]
    for text in said:
        if number := re.match(r"\s*([-+]?\d+(?:[.,]\d+)?)(.*)", text):
            elevation = to_number(number[1].replace(",", "."), ".") * (-1 if has(text, "below|bmsl|bsl") else 1)
            if not math.isnan(elevation) and zero_in(number[2]) in ("sea_level", ""):
                return float((length_in(number[2]) or unit).to_si(elevation))
    remarks = [
        line for line in table.above if has(line, r"times?|twt|owt") and not has(line, r"depths?|tvd|md|elev\w*")
    ]
    zero = next(filter(None, map(zero_in, [*said, column.label, *remarks])), "")
    return 0.0 if zero == "sea_level" else zero
