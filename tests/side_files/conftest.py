import numpy as np
import pytest

from slantwise.config import Logs
from slantwise.formats.sources import Source
from slantwise.logs.picks import measured_picks
from slantwise.logs.well import Well
from support.files import TEST_DATA
from support.sheets import saved

CASES = TEST_DATA / "input-cases/times"


class Read:
    """A well of the shared cases with its side files, given as text or by path.

    sea.las has its rig 30 m above a sea of 80 m, and land.las 450 m above it. Both run from 1000 to 1600 m.
    """

    def __init__(self, folder, log="sea.las", **cells):
        for kind in cells.keys() & {"checkshots", "picks", "tops", "survey", "formations"}:
            text = cells[kind]
            cells[kind] = str(saved(folder / f"{kind}.csv", text) if isinstance(text, str) else text)
        cells = ({"water_depth_m": 80} if log == "sea.las" else {}) | cells
        self.well = Well(Source(name="case", path=str(CASES / log), **cells))
        self.log = self.well.read(Logs())
        self.picks = measured_picks(self.well, self.log) if "picks" in cells else {}

    def owt_ms(self, depth=1300):
        rows = self.well.tables["time_depth"][0]
        return 1000 * np.interp(depth, rows["depth_m"], rows["time_s"])

    @property
    def levels(self):
        rows = self.well.tables["checkshots"][0]
        return np.array([rows["depth_m"], 1000 * rows["time_s"]])

    @property
    def warnings(self):
        """Those on the side files: the cases' logs are coarse, and have no shear."""
        kinds = (
            "side_file",
            "source_offset",
            "ray_bending",
            "checkshots",
            "picks",
            "tops",
            "survey",
            "file",
            "other_well",
        )
        return " ".join(note.message for note in self.well.notes if note.warning and note.kind in kinds)


@pytest.fixture
def case(tmp_path):
    return lambda *log, **cells: Read(tmp_path, *log, **cells)
