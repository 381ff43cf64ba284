"""Ordinary comments and vendors' headers, put into sound files, change no number and fail no well."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.files import TEST_DATA

# One a line. Those below the blank line may state a datum, a unit or an offset, and so may be quoted in a warning.
QUIET, DOUBTFUL = (part.splitlines() for part in (TEST_DATA / "harmless_comments.txt").read_text().split("\n\n"))
MD = np.array([1020.0, 1300, 1590])
OWT = 485 + (MD - 1000) / 2.4
COLUMNS = {
    "checkshots": {"OWT (ms)": OWT},
    "picks": {"Source_TVDSS (m)": [5] * 3, "Offset (m)": [300] * 3, "Time (ms)": OWT + 20},
    "tops": {"Name": ["Alpha", "Beta", "Gamma"]},
    "survey": {"INC": [0, 30, 60], "AZI": [0, 10, 20]},
}
NUMBERS = {
    "checkshots": lambda read: [*read.levels.ravel(), read.well.facts["time_zero_depth_m"]],
    "picks": lambda read: [read.picks[name].tolist() for name in sorted(read.picks) if name != "line"],
    "tops": lambda read: read.well.tops,
    "survey": lambda read: read.log.depth.tolist(),
}
PETREL = """# WELL TRACE FROM PETREL
# WELL NAME:              case
# DEFINITIVE SURVEY:      MD Incl Azim survey 1
# WELL HEAD X-COORDINATE: 435050.02000000 (m)
# WELL HEAD Y-COORDINATE: 6478563.50000000 (m)
# WELL DATUM (KB, Kelly bushing, from MSL): 30.00000000 (m)
# WELL TYPE:              UNDEFINED
# MD AND TVD ARE REFERENCED (=0) AT WELL DATUM AND INCREASE DOWNWARDS
# ANGLES ARE GIVEN IN DEGREES
# XYZ TRACE IS GIVEN IN COORDINATE SYSTEM ED50-UTM31 (MENTOR:PowerPlan) [EPSG,23031]
# AZIMUTH REFERENCE TRUE NORTH
# AZIM_TN: azimuth in True North
# AZIM_GN: azimuth in Grid North
# DX DY ARE GIVEN IN GRID NORTH IN m-UNITS
# DEPTH (Z, tvd_z) GIVEN IN m-UNITS
# ANGLES ARE NOT EXACT (TRACE WAS NOT IMPORTED USING ANGLES)
# MD IS NOT EXACT (TRACE WAS NOT IMPORTED WITH MD-DATA)
#=========================="""
DRILLING_REPORT = """Company: Acme Oil          Local Co-ordinate Reference: Site North
Project: Acme              TVD Reference: RKB @ 30.00m (Deepsea One)
North Reference: Grid      MD Reference: WELL @ 30.0m (Original Well Elev)
Geo Datum: European 1950   System Datum: Mean Sea Level
Map Zone: Zone 31N (0 E to 6 E)     Survey Calculation Method: Minimum Curvature
Vertical Section: Depth From (TVD) 0.00 m, Direction 45.00
Survey / DLS Computation: Minimum Curvature / Lubinski
Vertical Section Azimuth: 45.000 ° (Grid North)
TVD Reference Datum: Drill Floor
TVD Reference Elevation: 30.000 m above MSL
Seabed / Ground Elevation: 80.000 m below MSL
Magnetic Declination: -2.310 °      Grid Scale Factor: 0.99965
Local Coord Referenced To: Well Head
Drill Measured From: DF            Permanent Datum: Mean Sea Level
DF above Permanent Datum: 30.00 m"""
VSP_REPORT = """Vertical time-depth pairs from VSP survey
Contractor              : Acme Well Services
Depth datum             : RKB
Elevation of depth datum: 30m
Time datum              : MSL
Elevation of time datum : 0m
Seismic Reference Datum (SRD): Mean Sea Level
Times are corrected to vertical and to SRD using straight rays
Source: 3 x 250 cu in airguns, depth 5 m, offset 45 m, azimuth 120 deg
Reference hydrophone: 3 m below the guns
Water velocity: 1480 m/s
(MD = Measured Depth, TVD = True Vertical Depth & OWT = One Way Time)"""
PETREL_TABLE = "# Petrel well tops\n# Unit in X and Y direction: ft\n# Unit in depth: m\nVERSION 2"


def lines_of(kind, depth="MD (m)", gap=","):
    columns = {depth: MD} | COLUMNS[kind]
    return [gap.join(columns), *(gap.join(map(str, row)) for row in zip(*columns.values(), strict=True))]


@settings(max_examples=100)
@given(st.data())
def test_harmless_comments_change_no_number_and_fail_no_well(case, data):
    kind = data.draw(st.sampled_from(list(COLUMNS)))
    depth = data.draw(st.sampled_from(["MD (m)", "MD", "MD_v2 [m]"]))
    lines = lines_of(kind, depth, data.draw(st.sampled_from([",", ";", "\t", "  "])))
    sound = case(**{kind: "\n".join(lines)})
    comments = data.draw(st.lists(st.sampled_from(QUIET + DOUBTFUL), min_size=1, max_size=6))
    for comment in comments:
        lines.insert(data.draw(st.integers(0, len(lines))), data.draw(st.sampled_from(["# ", "// ", "% "])) + comment)
    read = case(**{kind: "\n".join(lines)})
    assert NUMBERS[kind](read) == NUMBERS[kind](sound)
    assert set(comments) & set(DOUBTFUL) or read.warnings == sound.warnings


@pytest.mark.parametrize("kind", COLUMNS)
@pytest.mark.parametrize("mark", ["# ", ""])
def test_all_the_quiet_comments_together_give_no_warning(case, kind, mark):
    lines = lines_of(kind, "MD")
    sound = case(**{kind: "\n".join(lines)})
    read = case(**{kind: "\n".join([*(mark + comment for comment in QUIET), "", *lines])})
    assert (NUMBERS[kind](read), read.warnings) == (NUMBERS[kind](sound), sound.warnings)


@pytest.mark.parametrize("gap", [",", "\t", "  "])
@pytest.mark.parametrize(
    ("kind", "header"),
    [("survey", PETREL), ("survey", DRILLING_REPORT), ("checkshots", VSP_REPORT), ("tops", PETREL_TABLE)],
    ids=lambda text: text[:20],
)
def test_vendors_headers_give_no_warning(case, kind, header, gap):
    lines = lines_of(kind, "MD", gap)
    read = case(**{kind: "\n".join([header, *lines])})
    assert (NUMBERS[kind](read), read.warnings) == (NUMBERS[kind](case(**{kind: "\n".join(lines)})), "")
