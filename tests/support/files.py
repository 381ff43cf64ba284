"""Small LAS files, and reading them as a run does."""

import logging
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slantwise.config import Logs
from slantwise.formats.sources import Source
from slantwise.logs.log import Log
from slantwise.logs.well import Well

ROOT = Path(__file__).parents[2]
TEST_DATA = ROOT / "tests" / "data"
NULL = -999.25


def las_text(columns, well="TEST"):
    """`columns` maps a header line, such as "DT.US/M : slowness", to its values."""
    rows = np.column_stack(np.broadcast_arrays(*columns.values())).astype(float)
    header = ["~Version", "VERS. 2.0 :", "WRAP. NO :", "~Well", f"NULL. {NULL} :", f"WELL. {well} :", "~Curve"]
    header += [line if ":" in line else f"{line} :" for line in columns]
    data = [" ".join(f"{value:.12g}" for value in row) for row in np.nan_to_num(rows, nan=NULL).tolist()]
    return "\n".join([*header, "~A", *data, ""])


def write_las(path, columns, well="TEST"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(las_text(columns, well), encoding="utf-8")
    return path


def csv_text(columns, separator=","):
    """The same columns as a table, with each unit in brackets."""
    headings = ["{} ({})".format(*line.partition(":")[0].strip().split(".", 1)) for line in columns]
    rows = las_text(columns).partition("~A\n")[2].replace(" ", separator)
    return separator.join(headings) + "\n" + rows


def logged(seed, count, middle, scatter):
    """A curve that wanders as a real one does: its samples are correlated, and rounded."""
    noise = np.convolve(np.random.default_rng(seed).normal(size=count + 3), np.ones(4) / 2, "valid")
    return np.round(middle + scatter * noise, 2)


def uniform(count=20, **changed):
    """Columns of a uniform log, 1 m a sample from 100 m. A curve set to None is left out."""
    curves = {"depth": 100.5 + np.arange(count), "vp": 3000.0, "vs": 1500.0, "rho": 2300.0} | changed
    lines = {"depth": "DEPT.M", "vp": "VP.M/S", "vs": "VS.M/S", "rho": "RHOB.K/M3"}
    return {lines[name]: values for name, values in curves.items() if values is not None}


def bedded(seed, count=200):
    random = np.random.default_rng(seed)
    vp = random.uniform(2500, 4500, count)
    return uniform(count, vp=vp, vs=vp / random.uniform(1.6, 2.1, count), rho=random.uniform(2200, 2600, count))


class Reading(NamedTuple):
    log: Log
    well: Well

    @property
    def p_time_us(self):
        return 1e6 * (self.log.layers().thickness / self.log.vp).sum()

    def notes(self, kind):
        return [note for note in self.well.notes if note.kind == kind]


def read_well(path, source=None, **settings):
    well = Well(Source(name=Path(path).stem, path=str(path), **(source or {})))
    return Reading(well.read(Logs(**settings)), well)


def write_dlis(path, *logical_files, well="TEST", parameters=None):
    """Each logical file is a list of frames, and each frame has columns as `las_text` takes them."""
    from dliswriter import AttrSetup, DLISFile

    logging.getLogger("dliswriter").setLevel(logging.ERROR)  # it knows few spellings of units
    file = DLISFile()
    for number, frames in enumerate(logical_files):
        logical, own = file.add_logical_file(fh_sequence_number=number + 1), {"set_name": f"SET{number}"}
        name = well if isinstance(well, str) else well[number]
        logical.add_origin("ORIGIN", well_name=name, file_set_number=1, creation_time="2020/01/01 00:00:00", **own)
        for mnemonic, (value, unit) in (parameters or {}).items():
            logical.add_parameter(mnemonic, values=AttrSetup([value], units=unit or None), **own)
        for count, columns in enumerate(frames):
            channels = []
            rows = len(next(iter(columns.values())))
            for line, values in columns.items():
                mnemonic, unit, description = re.fullmatch(r"(.*?)\.([^:]*?)\s*(?::\s*(.*))?", line).groups()
                data = np.nan_to_num(values if np.ndim(values) else np.full(rows, values), nan=NULL).astype(float)
                described = {"units": unit or None, "long_name": description, "dataset_name": f"{number}{count}{line}"}
                channels.append(logical.add_channel(mnemonic, data=data, **described, **own))
            index = "TIME" if channels[0].name == "TIME" else "BOREHOLE-DEPTH"
            logical.add_frame(f"FRAME{count}", channels=channels, index_type=index, **own)
    path.parent.mkdir(parents=True, exist_ok=True)
    file.write(path, output_chunk_size=2**16)
    return path
