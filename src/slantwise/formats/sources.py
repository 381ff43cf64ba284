"""Where a well's data are, and the settings that are its own."""

import math
import os
import re
from typing import Any

from pydantic import BaseModel

from slantwise import limits
from slantwise.config import Logs
from slantwise.config.anisotropy import with_own
from slantwise.errors import InputError
from slantwise.side_file_kinds import SIDE_FILES
from slantwise.store.editions import marks_of

_BYTE_CHOICE = re.compile(r"\b(x|y|inline|crossline|angle)\s*=\s*([0-9]{1,3})\b")


class Source(BaseModel):
    """One well's files and its row of the well sheet.

    `logs` overrides the config's section of that name. `problem` is a fault found before any job ran.
    """

    name: str
    path: str
    logs: dict[str, Any] = {}
    top_md_m: float | None = None
    base_md_m: float | None = None
    survey: str = ""
    survey_unit: str = ""
    tops: str = ""
    tops_unit: str = ""
    problem: str = ""
    elevation_m: float | None = None
    water_depth_m: float | None = None
    checkshots: str = ""
    checkshots_time: str = ""
    picks: str = ""
    picks_time: str = ""
    picks_unit: str = ""
    formations: str = ""
    member: str = ""  # the log inside a zip
    named: bool = False  # the sheet's row has a name of its own, not just its file's
    joined: list["Source"] = []  # the other rows of a well that lies in several files
    srd_m: float | None = None  # the height of time zero above sea level
    checkshots_columns: str = ""
    checkshots_depth: str = ""
    checkshots_unit: str = ""
    checkshots_offset_m: float | None = None
    checkshots_azimuth_deg: float | None = None
    picks_columns: str = ""
    picks_depth: str = ""
    picks_offset_m: float | None = None
    picks_azimuth_deg: float | None = None
    tops_columns: str = ""
    tops_depth: str = ""
    survey_columns: str = ""
    formations_columns: str = ""
    seismic: str = ""
    wellhead_x: float | None = None  # in the coordinates of the seismic file
    wellhead_y: float | None = None
    inline: float | None = None
    crossline: float | None = None
    seismic_domain: str = ""
    seismic_gather: str = ""
    seismic_start_ms: float | None = None
    seismic_bytes: str = ""

    @property
    def top_m(self) -> float:
        return -math.inf if self.top_md_m is None else self.top_md_m

    @property
    def base_m(self) -> float:
        return math.inf if self.base_md_m is None else self.base_md_m

    @property
    def files(self) -> list[str]:
        own = (self.path, *(getattr(self, kind) for kind in SIDE_FILES))
        return [path for path in own if path] + [path for other in self.joined for path in other.files]

    @property
    def seismic_edition(self) -> str:
        """The size, times and inode of a seismic file that is too large to hash, or else an empty text."""
        try:
            status = os.stat(self.seismic)  # noqa: PTH116 - Path("") is the working folder
        except (OSError, ValueError):
            return ""
        return f"{status.st_size} {marks_of(status)}" if status.st_size > limits.SHEET_BYTES else ""

    @property
    def hashed_files(self) -> list[str]:
        """The files that are followed by their contents: all but a large seismic file."""
        return self.essential_files if self.seismic_edition else self.files

    @property
    def essential_files(self) -> list[str]:
        """The files without which the well fails. A missing seismic trace costs it only its tie."""
        own = (self.path, *(getattr(self, kind) for kind in SIDE_FILES if kind != "seismic"))
        return [path for path in own if path] + [path for other in self.joined for path in other.essential_files]

    def settings(self, shared: Logs) -> Logs:
        """Lay this well's own settings over the config's."""
        if not self.logs:
            return shared
        keys = shared.model_dump()
        own = self.logs.get("anisotropy", {})
        # Naming a gamma-ray curve, or the picks' frequency, does not by itself make the rock anisotropic.
        assumed = own and (shared.anisotropy or own.keys() - {"curve", "clean_api", "shale_api", "frequency_hz"})
        anisotropy = with_own(keys["anisotropy"], own) if assumed else keys["anisotropy"]
        return Logs.model_validate(keys | self.logs | {"anisotropy": anisotropy})


def byte_choices(cell: str) -> dict[str, int]:
    """Read a cell of `seismic_bytes`, such as "inline=9 crossline=21"."""
    pairs, rest = _BYTE_CHOICE.findall(cell.lower()), _BYTE_CHOICE.sub("", cell.lower()).strip(" ,;")
    chosen = {role: int(byte) for role, byte in pairs if 1 <= int(byte) <= 237}
    if rest or len(chosen) < len(pairs) or ("x" in chosen) != ("y" in chosen):
        raise InputError(
            f"seismic_bytes '{cell}' is not like 'x=73 y=77 inline=9 crossline=21 angle=37', or a part of that."
        )
    return chosen
