"""What the well sheet states outright about a side file. It overrides the file's own headings and remarks."""

import re

from slantwise.errors import InputError, suggestion
from slantwise.formats.tabular.sheets import heading_key

DEPTHS = ["md", "tvd", "tvdss", "sea_floor", "ground", "srd"]
# By kind of file, what its KIND_columns may name.
ROLES = {
    "checkshots": ["depth", "time", "md", "tvd", "tvdss", "offset", "source_depth", "well"],
    "picks": [
        *("source_depth", "receiver_depth", "offset", "time"),
        *("source_x", "source_y", "receiver_x", "receiver_y", "well"),
    ],
    "tops": ["name", "depth", "well"],
    "survey": ["md", "inclination", "azimuth", "tvd", "tvdss", "well"],
    "formations": ["name", "epsilon", "delta", "gamma", "well"],
}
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
            raise InputError(
                f"`{kind}_columns` has '{entry}'.{suggestion(key, ROLES[kind]) * bool(column)} Write ROLE=HEADING or "
                f"ROLE=POSITION, with semicolons between them. The roles are {', '.join(ROLES[kind])}."
            )
        if choices.setdefault(role, column) != column:
            raise InputError(f"`{kind}_columns` gives `{role}` twice. Keep one.")
    return choices
