"""Works out the well path from a survey's stations, or from the log's own inclination curve."""

import math
import re
from typing import NamedTuple

import numpy as np

from slantwise.errors import InputError
from slantwise.formats.las.header import Item
from slantwise.formats.logfile import LogFile
from slantwise.formats.notes import Note
from slantwise.formats.side_files.survey import Stations, Wellhead, note_start, survey_path
from slantwise.formats.tabular.headings import Zero, has
from slantwise.logs.curve_choice.depth import DepthIndex
from slantwise.logs.trajectory.elevations import Elevation
from slantwise.logs.trajectory.well_path import ELEVATION_CURE, end_slope
from slantwise.physics.medium import Array

_MNEMONIC = re.compile(r"(INCL?|INCLINATION|INKL|[HS]?DEVI?|DEVIATION|DRIFT|ZENITH?|ЗЕНИТ|УГОЛ)([_:-].+|\d*)")
_DESCRIBED = r"((bore ?)?hole|well ?(bore)?) (deviation|inclination|drift|angle)|^inclination$"
_OTHER_ANGLES = r"standard|std|dip|magnetic|field|az\w*|rate|error|err|qc|flag|relative|increment\w*"
_DEGREES = re.compile(r"(?i)\W*(deg\w*|dg|grad\w*|град\w*|°|º)\W*")
# Down to here a well that is vertical can be trusted to have been so from the start.
_SHALLOW_M = 600.0


class PathProfile(NamedTuple):
    """Vertical depth from `zero`, at rising measured depths. `origin` names the curve or the survey."""

    md: Array
    vertical: Array
    zero: Zero
    origin: str
    end_slope: float | None = None
    plan: Array | None = None  # this and the rest are as in `WellPath`
    listed_plan: Array | None = None
    wellhead: Wellhead | None = None

    def zero_below_rig_m(self) -> float:
        """Return measured less vertical depth at the top, if that lies high in a vertical well, and else NaN."""
        lost = self.md[0] * (1 - end_slope(self.md, self.vertical, 0))
        return float(self.md[0] - self.vertical[0]) if self.md[0] <= _SHALLOW_M and lost < 0.5 else math.nan


def surveyed_elevations(stations: Stations, name: str) -> list[Elevation]:
    """List what a survey says of the rig's height. A height of zero is a blank that was left."""
    found = [Elevation(stations.stated_elevation_m, f"the heading of {name}")]
    if "sea_level" in stations.vertical and stations.depth_zero == "rig":
        below_sea = stations.vertical["sea_level"]
        if "rig" in stations.vertical:
            found += [Elevation(float(np.median(stations.vertical["rig"] - below_sea)), f"the depths in {name}")]
        found += [Elevation(PathProfile(stations.depth, below_sea, "", "").zero_below_rig_m(), f"the top of {name}")]
    return [elevation for elevation in found if abs(elevation.metres) > 0.01][:1]


def survey_profile(stations: Stations, name: str, elevation_m: float, notes: list[Note]) -> PathProfile:
    """Work out the well path, from the zero of MD unless there are only depths below a sea of unknown height."""
    if stations.depth_zero == "ground" or (stations.depth_zero == "sea_level" and math.isnan(elevation_m)):
        if stations.depth_zero == "sea_level":
            raise InputError(f"its measured depths count from sea level, and the log's may not. {ELEVATION_CURE}")
        notes.append(Note("datum", f"{name} counts from the ground, and so the log was taken to", "tvd", True))
    md = stations.depth + (elevation_m if stations.depth_zero == "sea_level" else 0)
    listed = dict(stations.vertical)
    listed_plan = None if stations.east_north is None else np.vstack([md, stations.east_north])
    if "sea_level" in listed and not math.isnan(elevation_m):
        listed.setdefault("rig", listed["sea_level"] + elevation_m)
    if stations.angles is None:
        zero: Zero = "rig" if "rig" in listed else next(iter(listed))
        profile = PathProfile(md, listed[zero], zero, name, plan=listed_plan, wellhead=stations.wellhead)
        # At the very top, a vertical depth from the rig is the measured depth, whatever the heading says.
        slip = profile.zero_below_rig_m() if zero == "rig" else math.nan
        return profile._replace(vertical=profile.vertical + slip) if abs(slip) > 1 and md[0] < 1 else profile
    knots, descent, east, north = survey_path(stations.angles)
    knots, inclination = knots + md[0] - stations.depth[0], stations.angles.inclination
    for vertical in list(listed.values())[:1]:
        _compare(np.interp(md, knots, descent), vertical - vertical[0], md, name, notes)
    start = md[0]
    if "rig" in listed and inclination[0] > 2 and 0 < listed["rig"][0] < md[0]:
        start = listed["rig"][0]
        notes.append(Note("depth", f"{name} was tied on at its first vertical depth, {start:.2f} m", "tvd"))
    else:
        note_start(md[0], inclination[0], notes)
    plan = np.array([knots, east, north]) if stations.has_azimuths else listed_plan
    slope = math.cos(math.radians(inclination[-1]))
    return PathProfile(knots, start + descent, "rig", name, slope, plan, listed_plan, stations.wellhead)


def _compare(computed: Array, listed: Array, md: Array, name: str, notes: list[Note]) -> None:
    """Warn if a survey's angles miss its own vertical depths, which shows that they were not understood."""
    worst = int(abs(computed - listed).argmax())
    miss = abs(computed - listed)[worst]
    if np.ptp(listed) > 0 and miss > 1 + 0.002 * np.ptp(md):
        message = f"the angles of {name} miss its own vertical depths by {miss:.1f} m at {md[worst]:.0f} m"
        notes.append(Note("survey", f"{message}: check its columns and units; the angles were used", "tvd", True))


def logged_inclination(las: LogFile, index: DepthIndex) -> tuple[str, Array, Array] | None:
    """Return the name of the fullest valid inclination curve, with its depths and its values in degrees."""
    found = []
    for column, curve in enumerate(las.curves):
        if not _is_inclination(curve):
            continue
        values = index.gather(las.values(column))
        values = np.degrees(values) if curve.unit.lower().startswith("rad") else values
        given = ~np.isnan(values) & ~np.isin(values, [-999.25, -999, -9999])
        valid = given & (values > -0.5) & (values < 135)
        if valid.sum() < 2 or not values[valid].any():
            continue
        md, angles = index.depth[valid], abs(values[valid])
        # No drill string bends by a degree in each metre, over and over.
        erratic = np.median(abs(np.diff(angles)) - np.diff(md)) > 1
        if erratic or valid.sum() < 0.9 * given.sum():
            message = f"{curve.mnemonic} does not look like the inclination of a well, and was not used"
            las.notes.append(Note("depth", message, "tvd", warning=True))
        else:
            found.append((curve.mnemonic, md, angles))
    return max(found, key=lambda curve: float(np.ptp(curve[1])), default=None)


def _is_inclination(curve: Item) -> bool:
    in_angles = bool(_DEGREES.fullmatch(curve.unit)) or curve.unit.lower().startswith("rad")
    if has(f"{curve.mnemonic} {curve.description}", _OTHER_ANGLES) or not (in_angles or curve.unit.strip("_-") == ""):
        return False
    named = _MNEMONIC.fullmatch(curve.mnemonic) and (in_angles or not curve.mnemonic.startswith("DRIFT"))
    return bool(named) or (in_angles and has(curve.description, _DESCRIBED))


def inclined_profile(name: str, md: Array, inclination: Array) -> PathProfile:
    """Work out the well path from inclinations alone. Between values they change evenly, as on a circular arc."""
    knots = np.union1d(md, np.arange(md[0], md[-1], max(1.0, np.ptp(md) / 1e5))) if np.diff(md).max() > 2 else md
    angles = np.radians(np.interp(knots, md, inclination))
    steps = np.diff(knots) * np.cos((angles[1:] + angles[:-1]) / 2) * np.sinc(np.diff(angles) / (2 * np.pi))
    return PathProfile(knots, md[0] + np.append(0, np.cumsum(steps)), "rig", name)
