"""The one table of units."""

import re
from functools import lru_cache
from typing import Any, Literal, NamedTuple

Role = Literal["vp", "vs", "rho", "depth", "tvd"]
FOOT_M = 0.3048


class Unit(NamedTuple):
    name: str
    kind: str
    factor: float

    def to_si(self, values: Any) -> Any:
        """Convert to metres, kg/m³ or m/s. A slowness, which must not be zero, becomes a velocity."""
        return 1 / (values * self.factor) if self.kind == "slowness" else values * self.factor


# Other spellings, as `_plain` leaves them, follow each unit.
_TABLE = [
    (Unit("m", "length", 1.0), ""),
    (Unit("ft", "length", FOOT_M), "f '"),
    (Unit("km", "length", 1000.0), ""),
    (Unit("cm", "length", 0.01), "sm"),
    (Unit("mm", "length", 0.001), ""),
    (Unit("in", "length", 0.0254), "inch inches"),
    (Unit("0.1in", "length", 0.00254), ".1in 1in .1inch 0.1inch"),
    (Unit("us/ft", "slowness", 1e-6 / FOOT_M), "us/f uspf usf usft uspft usft-1"),
    (Unit("us/m", "slowness", 1e-6), "uspm usm usm-1"),
    (Unit("ms/ft", "slowness", 1e-3 / FOOT_M), "ms/f"),
    (Unit("ms/m", "slowness", 1e-3), "s/km"),
    (Unit("s/m", "slowness", 1.0), ""),
    (Unit("s/ft", "slowness", 1 / FOOT_M), "s/f"),
    (Unit("m/s", "speed", 1.0), "mps ms-1"),
    (Unit("km/s", "speed", 1000.0), "kmps kms-1 m/ms"),
    (Unit("ft/s", "speed", FOOT_M), "f/s fps fts-1"),
    (Unit("kft/s", "speed", 1000 * FOOT_M), "kf/s ft/ms"),
    (Unit("ft/us", "speed", 1e6 * FOOT_M), "f/us"),
    (Unit("g/cm3", "density", 1000.0), "g/cc g/c3 gcc gc3 gcm3 gcm-3 g/ml g/ccm kg/l kg/dm3 t/m3 sg"),
    (Unit("kg/m3", "density", 1.0), "k/m3 kgm3 kgm-3"),
    (Unit("lb/ft3", "density", 0.45359237 / FOOT_M**3), "lbm/ft3 lb/f3 pcf"),
]
_BY_SPELLING = {spelling: unit for unit, others in _TABLE for spelling in (unit.name, *others.split())}
_WORDS = [
    (r"[\s\[\](){}^*]", ""),
    (r"(?:kub|cu)\.?([cs]?m|ft)|([cs]?m)\.?kub", r"\1\g<2>3"),
    (r"^(mk|mikro)(?=s|c)", "u"),
    (r"sek(und[ay]?)?|(?<=^u)c(?=/)|(?<=m/)c$", "s"),
    (r"(?<=/)sm", "cm"),
    (r"futy?", "ft"),
    (r"metr(y|ov|os?)?$", "m"),
    (r"per|_|\\", "/"),
    # The micro sign, also as other code pages or a double encoding leave it, and as a lost character.
    (r"^(micro|[âî]?[µμ¼æ]|[?\ufffd]+)", "u"),
    (r"^milli", "m"),
    (r"^kilo", "k"),
    (r"â?³", "3"),
    (r"⁻¹", "-1"),
    (r"sec(ond)?s?", "s"),
    (r"feet|foot", "ft"),
    (r"met(er|re)s?|mtrs?", "m"),
    (r"^(grams?|gms?|gr)(?=/|cc)", "g"),
]
_OTHER_QUANTITY = re.compile(
    r"ohm|ω|mho|%|oftime$|^(om\W?m|d\.?ed|p\.?u|v/v|dec|frac|g?api|mv|deg|psi|[kmg]pa|lbf?$|m3/m3|cfcf|b/e)"
)

_WITH_FACTOR = re.compile(r"\s*(\d*\.?\d+(?:[eE][-+]?\d+)?)(\s*\*\s*|\s*)([^\d\s.*].*)")

UNITS_OF_ROLE: dict[Role, tuple[str, ...]] = {
    "vp": ("slowness", "speed"),
    "vs": ("slowness", "speed"),
    "rho": ("density",),
    "depth": ("length",),
    "tvd": ("length",),
}


_LATIN = dict(zip("абвгдеёжзийклмнопрстуфхцчшщыэюя", "abvgdeezziiklmnoprstufhccssyeua", strict=True))
_TO_LATIN = str.maketrans(_LATIN | {letter.upper(): latin.upper() for letter, latin in _LATIN.items()})


def in_latin(text: str) -> str:
    """Write Russian in Latin letters, one for one, since headers have it both ways: мкс/м and mks/m."""
    return text.translate(_TO_LATIN)


@lru_cache(maxsize=4096)
def _plain(spelling: str) -> str:
    spelling = in_latin(spelling.lower()).strip("_-")
    for pattern, replacement in _WORDS:
        spelling = re.sub(pattern, replacement, spelling)
    return spelling.rstrip(".")


def find_unit(spelling: str) -> Unit | None:
    """Return the unit that a header means, a unit of kind "other" if it measures something else, or None.

    A multiple, such as 0.5*ft, needs its asterisk, since "25.3 m" is more often a value. See `mark_factor`.
    """
    if "*" in spelling and (scaled := _WITH_FACTOR.fullmatch(spelling)) and "*" in scaled[2] and float(scaled[1]):
        unit = _BY_SPELLING.get(_plain(scaled[3]))
        if unit and float(scaled[1]) != 1:
            name = f"{float(scaled[1]):g}{unit.name}"
            return _BY_SPELLING.get(name) or Unit(
                name.replace(unit.name, f"*{unit.name}"), unit.kind, unit.factor * float(scaled[1])
            )
        return unit
    plain = _plain(spelling)
    return _BY_SPELLING.get(plain) or (Unit(spelling, "other", 1.0) if _OTHER_QUANTITY.search(plain) else None)


def mark_factor(spelling: str) -> str:
    """Respell a unit with a factor, such as "0.5 ft", for `find_unit`. Call it only on what is known to be a unit."""
    scaled = _WITH_FACTOR.fullmatch(spelling)
    return f"{scaled[1]}*{scaled[3]}" if scaled and _plain(scaled[3]) in _BY_SPELLING else spelling


def is_blank(spelling: str) -> bool:
    return _plain(spelling) in ("", "none", "unknown", "unkn", "unitless", "n/a", "u")


def units_for(role: Role) -> list[Unit]:
    return [unit for unit, _ in _TABLE if unit.kind in UNITS_OF_ROLE[role]]


def unit_names(role: Role) -> str:
    return ", ".join(unit.name for unit in units_for(role))
