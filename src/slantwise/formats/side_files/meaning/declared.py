"""What the well sheet states outright about a side file. It overrides the file's own headings and comments."""

import math
import re
from dataclasses import dataclass, field

from slantwise.errors import InputError, suggestion
from slantwise.formats.sources import Source
from slantwise.formats.tabular.sheets import heading_key
from slantwise.units import Unit, find_unit

DEPTHS = ["md", "tvd", "tvdss", "sea_floor", "ground", "srd"]
# By kind of file, what its KIND_columns may name.
ROLES = {
    "checkshots": ["depth", "time", "md", "tvd", "tvdss", "offset", "source_x", "source_y", "source_depth", "well"],
    "picks": [
        *("source_depth", "receiver_depth", "offset", "time"),
        *("source_x", "source_y", "receiver_x", "receiver_y", "well"),
    ],
    "tops": ["name", "depth", "well"],
    "survey": ["md", "inclination", "azimuth", "tvd", "tvdss", "well"],
    "formations": ["name", "epsilon", "delta", "gamma", "well"],
}
# The headings that an error suggests, and their roles.
USUAL_COLUMNS = {
    "checkshots": ("MD (m) and TWT (ms), or the like", "depth time"),
    "picks": ("source_depth_m, receiver_depth_m, offset_m and time_s", "source_depth receiver_depth offset time"),
    "tops": ("Name and MD", "name depth"),
    "survey": ("MD, INC and AZI, or MD and TVD", "md inclination azimuth"),
    "formations": ("formation, epsilon, delta and gamma", "name epsilon delta gamma"),
}
# Patterns for the title of the worksheet to take from a workbook that has several.
WORKSHEETS = {
    "checkshots": "check|shot|vsp|time|t-?d",
    "picks": "pick|break|arrival|walk|vsp",
    "tops": "top|marker|pick|formation|strat|zon",
    "survey": "survey|dev|direction|path|traj|inclin",
    "formations": "aniso|thomsen|formation",
}
# By kind of file, each topic that could change its meaning and the sheet's column that settles it.
_CURES = {kind: {"depth": f"{kind}_depth", "unit": f"{kind}_unit"} for kind in ("checkshots", "picks", "tops")}
_CURES["checkshots"] |= {"time": "checkshots_time", "time_zero": "srd_m", "offset": "checkshots_offset_m"}
_CURES["picks"] |= {"time": "picks_time", "time_zero": "picks_time", "offset": "picks_offset_m"}
_CURES["survey"] = {"depth": "survey_columns", "unit": "survey_unit", "angle": "survey_columns"}
_CURES["formations"] = {"scale": "formations_columns"}
_OTHER_NAMES = {
    "depth": ("receiver_depth", "md"),
    "receiver": ("receiver_depth",),
    "source": ("source_depth",),
    "md": ("depth",),
    "inc": ("inclination",),
    "azi": ("azimuth",),
    "formation": ("name",),
}


def column_choices(kind: str, text: str) -> dict[str, str]:
    """Parse a cell such as `depth=Level; time=3` into the heading or position that is given for each role."""
    choices: dict[str, str] = {}
    for entry in filter(None, map(str.strip, re.split(r";|,(?=[\w ]+=)", text))):
        written, _, column = (part.strip(" \"'") for part in entry.partition("="))
        key = heading_key(written)
        role = next((name for name in (key, *_OTHER_NAMES.get(key, ())) if name in ROLES[kind]), None)
        if role is None or not column:
            hint = suggestion(key, ROLES[kind]) if column else ""
            raise InputError(
                f"`{kind}_columns` has '{entry}'.{hint} Write ROLE=HEADING or "
                f"ROLE=POSITION, with semicolons between them. The roles are {', '.join(ROLES[kind])}."
            )
        if choices.setdefault(role, column) != column:
            raise InputError(f"`{kind}_columns` gives `{role}` twice. Keep one.")
    return choices


@dataclass(frozen=True)
class Declared:
    """The sheet's cells for one kind of side file, and the well's heights above sea level (m), or NaN.

    The file's reader writes into `account` how it read each column and line.
    """

    kind: str
    columns: dict[str, str] = field(default_factory=dict)
    depth: str = ""
    unit: Unit | None = None
    time: str = ""
    srd_m: float | None = None
    offset_m: float | None = None
    azimuth_deg: float | None = None
    rig_m: float = math.nan
    ground_m: float = math.nan
    account: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, source: Source, kind: str, rig_m: float = math.nan, ground_m: float = math.nan) -> "Declared":
        """Collect the cells of this kind of file. A kind that lacks a column, as tops lack `time`, gets a blank."""
        own = {name.removeprefix(f"{kind}_"): value for name, value in source if name.startswith(f"{kind}_")}
        depth = heading_key(own.get("depth", ""))
        if depth not in ("", *DEPTHS):
            raise InputError(f"`{kind}_depth` is '{depth}' in the well sheet. Make it one of {', '.join(DEPTHS)}.")
        columns, unit = column_choices(kind, own["columns"]), find_unit(own.get("unit", ""))
        position = own.get("offset_m"), own.get("azimuth_deg")
        return cls(kind, columns, depth, unit, own.get("time", ""), source.srd_m, *position, rig_m, ground_m)

    def cure(self, topic: str) -> str:
        """Name the sheet's column that settles a topic of doubt, or return "" if the topic is nothing to this kind."""
        return f"{self.kind}_columns" if topic == "columns" else _CURES[self.kind].get(topic, "")

    def settles(self, topic: str) -> bool:
        """Tell whether the sheet has the cell that settles a topic, or the topic is nothing to this kind."""
        if topic == "depth" and self.columns.keys() & {"md", "tvd", "tvdss"}:
            return True
        column = self.cure(topic).removeprefix(f"{self.kind}_")
        if topic == "offset" and self.kind == "picks" and self.columns.keys() & {"offset", "source_x"}:
            return True
        return not column or getattr(self, column) not in (None, "", {})
