"""Sorts columns by their headings into depths, times, angles and wells' names. `vocabulary` reads them in full."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from slantwise.units import Unit, find_unit

Axis = Literal["md", "tvd", "elevation", ""]
Zero = Literal["rig", "sea_level", "ground", ""]

RIG = "kb|rkb|bkb|rt|brt|df|bdf|rf|brf|kelly|rotary|(rig|drill|derrick) ?floor"
_ZEROS: dict[Zero, str] = {
    "sea_level": "ss|msl|amsl|bmsl|bsl|asl|subsea|sea(?! ?(bed|floor|bottom))|lat|nap|nn|masl|mbsl|абс\\w*",
    "ground": "gl|bgl|ground|ml|bml|mudline|mud line|sea ?(bed|floor|bottom)|bsf|mbsf",
    "rig": RIG,
}
# Headings run these together, as in TVDSS, MDRT and TOPDEPTH.
_PIECES = (
    "formation measured vertical surface subsea depth angle level base bore name time tops true well amsl "
    "bmsl top tvd twt owt two one way msl bsl asl bsf srd rkb bkb brt bdf brf bml bgl ahd deg inc azim azi "
    "md ss kb rt df gl id ft ms m"
)
_UNIT_WORDS = r"m|ft|f|feet|foot|met(er|re)s?|km|usft|ftus|м"
DEPTH_WORDS = (
    r"depths?|dept|dep|dpth|prof|profundidade?|profondeur|teufe|tiefe|diepte|dybde|глубина|глуб|深度|测深|井深"
)
TOP_WORDS = r"tops?|from|start|upper|tope|topo|cima|toit|bovenkant|кровля|кровли|顶深"
_BESIDE_TOP = rf"{TOP_WORDS}|{_UNIT_WORDS}|{'|'.join(_ZEROS.values())}|formation|fm|form|zone|unit|pick|log|of|in|at"
_NO_DEPTH = (
    r"thick\w*|tvt|tst|isopach|water|total|td|error|err|uncert\w*|diff\w*|delta|incr\w*|shift|section|"
    r"vel\w*|type|uom|units?$|quality|qual|flag|name|date|btdd"
)
_WELL = re.compile(
    r"((common|short|sort|unique|full) )?(well( bore)?|wlb( well bore)?|bore ?hole|(drill ?)?hole|bh|"
    r"boorgat|boring|pozo|po[cç]o|puits|bohrung|brønn|скважина|скважины|скв|bore|井名|井号)s?"
    r"( (name|id|identifier|ident|no|nr|num|number|label|code|naam|uwi|api|legal name|long|short|full))*"
    r"|((sort|well) )?(uwi|uwbi|ubhi|uwid|api|apinum|wellno|holeid|sitid|sit id|kid)( ?(api|no|num|number|\d+))*"
    r"|(n|no|номер|имя|nombre|nombre del) (скважины|скв|pozo)"
)
_NAME = r"formations?|fm|form|surfaces?|markers?|horizons?|picks?|zones?|strat\w*|litho\w*|name|unit|member|пласт"


class DepthKind(NamedTuple):
    """`axis` is empty for a bare "Depth", and `zero` if the heading does not say where it counts from."""

    axis: Axis
    zero: Zero


@lru_cache(maxsize=4096)
def words(label: str) -> str:
    """Split a label into words in lower case: "lsuTopDepth" gives "lsu top depth", and "TVDkb" gives "tvd kb"."""
    label = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label[:200])
    label = re.sub(r"\b(?:[A-Za-z]\.){2,}", lambda dotted: dotted[0].replace(".", "") + " ", label)
    return " ".join(piece for word in re.findall(r"[^\W_]+", label.lower()) for piece in _pieces(word) or [word])


def _pieces(word: str) -> list[str] | None:
    if not word:
        return []
    for piece in _PIECES.split():
        if word.startswith(piece) and (rest := _pieces(word[len(piece) :])) is not None:
            return [piece, *rest]
    return None


@lru_cache(maxsize=4096)
def has(label: str, pattern: str) -> bool:
    """Tell whether whole words of the label match the pattern."""
    return bool(re.search(rf"\b(?:{pattern})\b", words(label)))


def zero_in(text: str) -> Zero:
    return next((zero for zero, pattern in _ZEROS.items() if has(text, pattern)), "")


def length_in(label: str) -> Unit | None:
    label = re.sub(r"(?i)\b[fm][-_]\d", "", label)  # of a well's name, such as F-15
    found = re.search(rf"\b({_UNIT_WORDS}|cm|mm)\b", words(label))
    return find_unit({"usft": "ft", "ftus": "ft", "м": "m"}.get(found[1], found[1])) if found else None


def time_unit_in(label: str) -> str | None:
    for unit, pattern in (("ms", r"ms|m ?secs?|milli ?sec\w*|мс"), ("us", "us|µs|μs|usec|microsec\\w*")):
        if has(label, pattern):
            return unit
    return "s" if has(label, "s|secs?|seconds?") else None


def is_time(label: str) -> bool:
    if has(label, r"vel\w*|speed|date|stamp") or re.search(r"/\s*m?s", label.lower()):
        return False
    if re.search(r"(?i) [(\[]s[)\]]", label):
        return True
    return has(label, r"twt\w*|owt\w*|times?|tt|travel ?time|(two|one|2|1) way|ms|msecs?|secs?|seconds?|время")


def depth_kind(label: str) -> DepthKind | None:
    """Return the kind of depth, or None for what is no place in the well, such as a time or a thickness."""
    zero = zero_in(label)
    plain = re.sub(r"(?i)(strat\w*|litho\w*)[ _]unit", "", label)
    if is_time(label) or has(plain, _NO_DEPTH) or re.search(r"tvdbtdd|/\s*\d", label.lower()):
        return None
    if has(label, r"tvd\w*|dver|vertical|vert|tv|вертикал\w*") and not has(label, r"angle|dev\w*"):
        return DepthKind("tvd", zero)
    if has(label, r"md|measured|meas|mdep|ahd|ah|along hole|dmea|ствол\w*") and not has(label, r"az\w*|inc\w*"):
        return DepthKind("md", zero)
    if has(label, r"z|elev\w*|altitude|height|cota|отметка|отм"):
        return None if zero in ("rig", "ground") or has(label, "datum|ref\\w*") else DepthKind("elevation", "sea_level")
    only_top = re.fullmatch(rf"(({_BESIDE_TOP}) ?)+", words(label)) is not None and len(words(label)) < 40
    if has(label, DEPTH_WORDS) or (only_top and (has(label, TOP_WORDS) or zero == "sea_level")):
        if words(label) == "lat":  # a latitude
            return None
        return DepthKind("tvd" if zero == "sea_level" else "", zero)
    return None


def is_inclination(label: str) -> bool:
    if is_azimuth(label) or has(label, r"incr\w*|dip|rate|dog ?leg|dls|tool ?face|closure|error|bed\w*|[xy]"):
        return False
    return has(label, r"inc\w*|inkl\w*|[hs]?dev\w*|desv\w*|angle|ang|drift\w*|neigung|зенит\w*|угол|井斜角?")


def is_azimuth(label: str) -> bool:
    if has(label, r"dip|closure|section|vs|rate|error|tool ?face|relative"):
        return False
    return has(label, r"h?az\w*|direction|dir|bearing|rumbo|азимут\w*|方位角?")


def is_well(label: str) -> bool:
    return bool(_WELL.fullmatch(words(re.sub(r"[(\[].*", "", label))))


def is_known(label: str) -> bool:
    """Tell whether this is a heading that side files use, and not a title or somebody's name for a rock."""
    if len(words(label).split()) > 8:
        return False
    return (
        is_measure(label)
        or is_well(label)
        or bool(re.fullmatch(rf"(({_NAME}|tops?|lsu) ?)+|[xy]|east\w*|north\w*|base|bottom", words(label)))
    )


def is_measure(label: str) -> bool:
    kinds = (depth_kind, is_time, is_inclination, is_azimuth)
    return any(kind(label) for kind in kinds) or has(label, "offset")


def is_unit(text: str) -> bool:
    """Tell whether a cell of a heading's lower row holds only a unit or a datum, such as (m) or "ft RKB"."""
    units = rf"{_UNIT_WORDS}|{'|'.join(_ZEROS.values())}|m?s|m?secs?|us|deg\w*|dega|rad\w*|\d+ ?(m|ft|usft)|in|below"
    return not text.strip().isdigit() and all(re.fullmatch(units, word) for word in words(text).split())
