"""Where a well's data are, and the settings that are its own."""

import math
from typing import Any

from pydantic import BaseModel

from slantwise.config import Logs


class Source(BaseModel):
    """`logs` overrides the config's section of that name. `problem` is a fault found before any job ran."""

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
    joined: list["Source"] = []  # the other rows of a well that lies in several files

    @property
    def top_m(self) -> float:
        return -math.inf if self.top_md_m is None else self.top_md_m

    @property
    def base_m(self) -> float:
        return math.inf if self.base_md_m is None else self.base_md_m

    @property
    def files(self) -> list[str]:
        own = [path for path in (self.path, self.survey, self.tops, self.checkshots, self.picks) if path]
        return own + [path for other in self.joined for path in other.files]

    def settings(self, shared: Logs) -> Logs:
        return Logs.model_validate(shared.model_dump() | self.logs) if self.logs else shared
