"""Reads what a log's header says of the height of its zero, and of the ground or the sea floor."""

import math
import re
from typing import NamedTuple

from slantwise.formats.las.header import Item
from slantwise.formats.logfile import LogFile
from slantwise.formats.numbers import AmbiguousNumberError, to_number
from slantwise.formats.tabular.headings import has, length_in
from slantwise.formats.tabular.table import NULLS
from slantwise.units import Unit, find_unit

# For each height: its mnemonics, best first, and the words that describe it under any other.
_HEIGHTS = {
    "zero": ("EREF ELZ ERF REFE EDR", r"elev\w* (of )?(the )?(log zero|depth reference|reference)$|reference elev\w*"),
    "kelly": ("EKB KB KBE ELKB KBELEV KB_ELEV ELEV_KB RKB", r"(kb|rkb|kelly bushing) elev\w*|elev\w* (of )?(kb|kelly)"),
    "floor": (
        "EDF DF DFE ELDF ERT RTE DF_ELEV RT_ELEV ELEV_DF",
        r"(df|rt|(drill|derrick|rig) floor|rotary table) elev\w*|elev\w* (of )?(df|rt|drill|derrick|rotary)",
    ),
    "ground": ("EGL GL GLE ELGL GL_ELEV ELEV_GL", r"(gl|ground( level)?) elev\w*|elev\w* (of )?(gl|ground)"),
    "permanent": ("EPD", ""),
    "above_permanent": ("APD", ""),
    "untold": ("ELEV ELEVATION ALT ALTITUDE АЛЬТИТУДА", ""),
    "water": ("WDEP WD WATD WDEPTH WATER_DEPTH WATERDEPTH WTRD", r"water depth|depth of water"),
}
_LEVELS = {
    "kelly": r"r?kb|kelly\w*|k b",
    "floor": r"df|rt|rf|dfe|rte|floor|rotary|rotaria|rotativa|mr|ротор\w*",
    "sea": r"a?msl|sea level|sea|sl|lat|nap|nn|ss|llwlt|mllw|ahd|mar",
    "ground": r"gl|ground|terreno|surface|sea ?(bed|floor)|mud ?line|maaiveld",
}
LEVEL_NAMES = {"kelly": "the kelly bushing", "floor": "the rig floor", "sea": "sea level", "ground": "ground level"}
_NOT_A_HEIGHT = r"fluid|mud|density|filter|factor|weight|date"
# A rig floor stands less than this above the ground, and dry land lies no further than this below the sea.
_RIG_HEIGHT_M = 30.0
_POLDER_M = 12.0


class Elevation(NamedTuple):
    """The height of the zero of measured depth above sea level, and what gives it."""

    metres: float
    origin: str


class Header:
    """A header's heights in metres. A null is none, and nor is a zero, which is how most programs leave a blank."""

    def __init__(self, las: LogFile, depth_unit: Unit) -> None:
        self.las = las
        found = {kind: self._find(*names) for kind, names in _HEIGHTS.items()}
        stated = [unit for entry in found.values() if entry and (unit := entry[2])]
        usual = stated[0] if stated else depth_unit if depth_unit.name in ("m", "ft") else None
        self.heights: dict[str, Elevation] = {}
        for kind, entry in found.items():
            if entry and (unit := entry[2] or usual):
                assumed = "" if entry[2] else f", taken to be in {unit.name}"
                self.heights[kind] = Elevation(unit.to_si(entry[1]), entry[0].mnemonic + assumed)
        self.reference = self._level("LMF", "DREF", "ELEV_TYPE", "LREF", "DMF")

    @property
    def elevations(self) -> list[Elevation]:
        """List each statement of the height of the log's zero, the surest first."""
        if self.reference == "sea":
            return [Elevation(0.0, "the header, by which the log is measured from sea level")]
        found = [self._above_sea("zero"), self._above_sea(self.reference), self._by_permanent_datum()]
        if not any(found) and self.reference != "ground":
            found = [self._above_sea("kelly") or self._above_sea("floor")]
        untold = self.las.item(self.heights["untold"].origin.partition(",")[0]) if "untold" in self.heights else None
        if not any(found) and untold and (self.reference or not has(untold.description, _LEVELS["ground"])):
            of_ground = has(untold.description, _LEVELS["ground"]) and not self.las.item("ELEV_TYPE")
            found = [] if of_ground and self.reference != "ground" else [self.heights["untold"]]
        return [elevation for elevation in found if elevation and abs(elevation.metres) < 9000]

    @property
    def ground_m(self) -> float:
        ground = self.heights.get("ground") or (self._level("PDAT") == "ground" and self.heights.get("permanent"))
        return ground.metres if ground else math.nan

    @property
    def water_depth_m(self) -> float:
        if "water" in self.heights:
            return abs(self.heights["water"].metres)
        rig_is_low = any(elevation.metres < 0 for elevation in self.elevations) and self.reference != "ground"
        return -self.ground_m if self.ground_m < -_POLDER_M and not rig_is_low else math.nan

    def _above_sea(self, kind: str) -> Elevation | None:
        height, base = self.heights.get(kind), self.heights.get("permanent")
        # Most headers count these from the sea, even those that say "above permanent datum". Not all do.
        if height and base and kind != "ground" and 0 < height.metres < min(_RIG_HEIGHT_M, base.metres):
            return Elevation(height.metres + base.metres, f"{height.origin} above {base.origin}")
        return height

    def _by_permanent_datum(self) -> Elevation | None:
        above, base, level = self.heights.get("above_permanent"), self.heights.get("permanent"), self._level("PDAT")
        if base is None and level in ("ground", "kelly", "floor"):
            base = self.heights.get(level)
        if above is None:
            return base if level and level == self.reference else None
        if base:
            if above.metres > max(base.metres, 2 * _RIG_HEIGHT_M) and base.metres > 0:  # the elevation itself
                return above
            return Elevation(above.metres + base.metres, f"{base.origin} + {above.origin}")
        at_sea = level == "sea" or (not level and self.las.number("EPD") == 0 and not self.ground_m > 0)
        return above if at_sea else None

    def _level(self, *mnemonics: str) -> str:
        for item in filter(None, map(self.las.item, mnemonics)):
            # LAS 1.2 keeps the value after the colon.
            for text in (f"{item.unit} {item.value}", item.description if len(item.description) < 16 else ""):
                kinds = [kind for kind, pattern in _LEVELS.items() if has(text, pattern)]
                if kinds:
                    return "ground" if has(text, r"sea ?(bed|floor)") else kinds[0]
        return ""

    def _find(self, mnemonics: str, described: str) -> tuple[Item, float, Unit | None] | None:
        items = [*self.las.items, *self.las.parameters]
        named = [item for name in mnemonics.split() for item in items if item.mnemonic == name]
        others = [item for item in items if described and re.search("(?i)elev|water", item.description)]
        for item in named + [item for item in others if has(item.description, described) and item.mnemonic != "APD"]:
            unit = find_unit(item.unit)
            if has(item.description, _NOT_A_HEIGHT) or (unit and unit.kind != "length"):
                continue
            for text in (item.value, item.unit, item.description):
                value, written = _quantity(text)
                if not math.isnan(value):
                    if value and value not in (*NULLS, *self.las.nulls, 999.25, 9999):
                        bracketed = re.search(r"[(\[](\w+)[)\]]", item.description)
                        return item, value, written or unit or (length_in(bracketed[1]) if bracketed else None)
                    break
        return None


def _quantity(text: str) -> tuple[float, Unit | None]:
    """Read a number, and the unit that may follow it, as in "82 ft"."""
    found = re.fullmatch(r"([-+]?[\d.,]+(?:[eE][-+]?\d+)?)\s*(\D*)", text.strip())
    try:
        return (to_number(found[1], None), length_in(found[2].replace("'", "ft"))) if found else (math.nan, None)
    except AmbiguousNumberError:
        return math.nan, None
