"""The one table of the words in side files' headings, and what a heading says by them."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import Literal, NamedTuple

from slantwise.units import Unit, find_unit

Axis = Literal["md", "tvd", "elevation", ""]
Zero = Literal["rig", "sea_level", "ground", "srd", ""]

ZEROS: dict[str, Zero] = {"sea_level": "sea_level", "ground": "ground", "sea_floor": "ground", "rig": "rig"}
LEVELS = (*ZEROS, "srd", "datum")
DEPTHS, TIMES = ("depth", "md", "tvd", "elevation"), ("time", "owt", "twt")
LENGTH_UNITS = ("m", "ft", "km", "cm", "mm")
TIME_UNITS = ("ms", "us", "s")
DIRECTIONS = ("east", "north", "west", "south")
PREPOSITIONS = ("below", "above", "from", "relative")

# Each meaning, and the words that have it, in lower case. The first match counts, so phrases come before their words.
TERMS = [
    ("rate", r"(m|km|ft|f|feet|met(er|re)s?) per (s|sec\w*)|vel\w*|speed|dog ?leg|dls|rate"),
    ("other", r"(date|time) (stamp|zone)|zero phase|reference hydrophone|(vertical|vert|v) sect\w*|tool ?face"),
    ("map", r"(geo\w*|map|system|horizontal|north|azimuth|permanent) (datum|ref\w*)"),
    ("map", r"(co ?ordinate|coord) (system|ref\w*)|(ed|agd|sad|etrs|osgb|european) \d+"),
    ("map", r"scale factor|maps?|utm|wgs|nad|gda|epsg|crs|geodetic|projection|ellipsoid|spheroid|latitude|longitude"),
    ("content", r"time (to |vs |versus )?depth|depth (to |vs |versus )time|rig source|check ?shots?|offset wells?"),
    ("content", r"(zero|near) offset|well (tops|picks|markers|trace|path)|(deviation|directional) surveys?"),
    ("content", r"(litho|chrono|bio)? ?strat\w*( units?)?|(rock|geologic\w*) units?"),
    ("", r"from (the )?vertical|measured(?= in\b)|(see|listed|shown|table) (below|above)|(first )?(trough|peak)s?"),
    ("water_depth", r"water depth|depth of (the )?water"),
    # What a depth or a time counts from.
    ("sea_floor", r"(sea|ocean) ?(floor|bed|bottom)|mud ?line|water bottom|ml|meeresboden"),
    ("sea_level", r"(mean )?sea ?(level|surface)|sub ?sea|ss|m?sl|lat|nap|nh?n|абс\w*"),
    ("sea_level", r"((?<=below )|(?<=below the ))sea|meeresspiegel|niveau de la mer|nivel del mar"),
    ("ground", r"ground( surface)?|land surface|gl"),
    ("surface", r"((?<=below )|(?<=from )|(?<=below the )|(?<=from the ))surface"),
    ("rig", r"kelly( bushing)?|rotary( table)?|(rig|drill|derrick) ?floor|well datum|log zero|r?kb|rt|df|rf"),
    ("srd", r"seismic (ref\w* )?(datum|ref\w*)|srd|sd|btdd|(?<=tvd )seismic"),
    ("air_gap", r"air gap"),
    ("datum", r"datum|zero|origin|bezug\w*"),
    ("wellhead", r"well ?head|((?<=from )|(?<=from the )|(?<=of the ))(well|rig)"),
    ("wellhead", r"(well|surface)(?= (x|y|easting|northing)\b)"),
    ("below", r"(measured )?(below|beneath|under)|unter|sous|bajo|onder|ниже"),
    ("relative", r"(measured|counted|timed|counts?|hung|datumed) from|(hung|datumed|zeroed) (on|at|to)"),
    ("relative", r"(relative|rel|referenced|refer(s|red)?)( to)?|re|wrt|with respect to|(starts?|begins?) (at|from)"),
    ("above", r"above"),
    ("from", r"(taken )?from"),
    ("reference", r"references?|ref"),
    # Quantities.
    ("md", r"(measured|meas) depths?|along (the )?hole( depths?)?|md|mdep\w*|ahd|ah|dmea|ствол\w*|测深"),
    ("tvd", r"(true )?(vertical|vert) depths?|tvd|dver|tv|вертикал\w*"),
    ("depth", r"depths?|dept|dep|dpth|prof|profundidad(es?)?|profondeurs?|teufen?|tiefen?|diepte|dybde"),
    ("depth", r"глуб|глубин\w*|深度|井深"),
    ("elevation", r"z|elev\w*|altitude|heights?|cota|отметка|отм"),
    ("top", r"tops?|start|upper|tope|topo|cima|toit|bovenkant|кровля|кровли|顶深"),
    ("owt", r"owtt?|(one|1) way|temps simple"),
    ("twt", r"twtt?|(two|2) way|temps double"),
    ("time", r"(travel ?|transit )?times?|tt|^t|время|(lauf)?zeit|temps|tiempo"),
    ("inclination", r"inc(?!re|lud|o|h|id)\w*|inkl\w*|[hs]?dev(?!el|on|ic)\w*|desv\w*|angles?|ang|drift\w*|neigung"),
    ("inclination", r"зенит\w*|угол|井斜角?"),
    ("azimuth", r"h?az\w*|direction|dir|bearing|rumbo|азимут\w*|方位角?"),
    ("epsilon", r"epsilon|eps|ε"),
    ("delta", r"delta|δ"),
    ("gamma", r"gamma|γ"),
    ("offset", r"offsets?|offs|^off|(horizontal|lateral) (distances?|dist|separation)|well (separation|spacing)"),
    ("walkaway", r"walk ?(away|above)"),
    ("distance", r"distan(ces?|cias?)|dist|separation|away|a[bf]stand"),
    ("east", r"x|e( w)?|ew|east(ing)?s?( west)?|dx"),
    ("north", r"y|n( s)?|ns|north(ing)?s?( south)?|dy"),
    ("west", r"west"),
    ("south", r"south"),
    # Units. A column in an "unusable" one is refused.
    ("m", r"m(?! secs?\b)|m[eè]t(er|re|ro)[sn]?|mtrs?|metric|м"),
    ("ft", r"(us )?(survey )?(ft|feet|foot)( us)?|f|usft|ftus|imperial|english|oilfield|pies|pieds|fuss|fuß"),
    ("km", r"km|kilomet(er|re)s?"),
    ("cm", r"cm"),
    ("mm", r"mm"),
    ("ms", r"ms|m ?secs?|milli ?sec\w*|мс"),
    ("us", r"us|[µμ]s|usec|microsec\w*"),
    ("shear", r"shear|s waves?|s[hv]|ps|converted waves?|s(?= (time|owt|twt|ms)\b)|(?<=ms )s$"),
    ("s", r"s|secs?|seconds?"),
    ("deg", r"degs?|dega|degrees?|град\w*"),
    ("rad", r"rad|radians?"),
    ("percent", r"per ?cent\w*|pct"),
    ("unusable", r"inch(es)?|(?<=\w )in$|k?yds?|yards?|fathoms?|furlongs?|cubits?|chains?|miles?|varas?|kft|dm|gons?"),
    ("unit", r"units?|o?uom"),
    # Which time it is, and whose depth.
    ("p", r"p waves?|p|compressional"),
    ("slant", r"(not|un|non) ?(been )?(vertical(ly)? )?corr\w*|no[tn] vertical|raw|obs|observed|slant\w*|recorded"),
    ("slant", r"(first )?(breaks?|arrivals?)|fb[tp]?"),
    ("measured", r"measured|meas|mesurée|medida"),
    ("vertical", r"vertical\w*|vert"),
    ("corrected", r"corrected|corr|reduced"),
    ("source", r"sources?|src|sou|shot ?points?|shots?|sp|(air ?)?guns?|vibrators?|vibro\w*|vibes?|tx"),
    ("receiver", r"receivers?|rcvr?|recv?|geophones?|geo|sensors?|tool"),
    # Words that make it another quantity.
    ("other", r"thick\w*|tvt|tst|isopach|water|total|td|err|errors?|uncert\w*|diff\w*|incr(ement\w*)?|section"),
    ("other", r"qual|quality|flag|date|dip|closure"),
    ("setting", r"range|max\w*|min|minimum|sampl(ing|e rate)|spacing|interval|int|step|frequency|record length|slot"),
    ("shift", r"shift\w*|statics?|delay\w*|lag|add(ed)?|minus|plus|corrections?|adjust\w*|removed|exclud\w*"),
    ("arithmetic", r"subtract\w*|multipl[iy]\w*|divided?|scaled|tenths?|hundredths?|thousandths?|doubled|halved"),
    ("not", r"not|no|never|except|originally|previously|formerly"),
    ("label", r"type|domain|mode|name"),
    ("content", r"markers?|picks?|formations?|surveys?|vsp|data|values?|all|everything|lengths?|longueurs?"),
    ("content", r"measurements?|figures|numbers|anisotropy|thomsens?"),
    # Words that change nothing.
    ("", r"the|an?|is|are|was|were|be|been|ha(s|ve)|of|in|en|at|to|for|as|on|with|these|this|it|here|that|and|по"),
    ("", r"given|made|listed|quoted|expressed|reported|used|true|note|nb|remarks?|comments?|levels?|plane|point|both"),
    ("", r"well|hole|bore|logs?|loggers?|drillers?|wireline|gyro|mwd|lwd|actual|final|prog\w*|plan\w*|predicted"),
    ("", r"expected|picked|auto|edited|interpreted|original|calibrated|seismic|sample|lsu|fm|form|zone|horizon"),
    ("", r"station|table|pairs|columns?|direct|first|waves?|horizontal|lateral|positive|negative|increas\w*|grid"),
    ("", r"(up|down)(wards?)?|gn|tn|t|magnetic|mag|parameters?|entry|bit|cshot|cs|decimal|onset|signed|abs|horiz"),
    ("", r"co ?ordinates?|coords?|positions?|locations?|fractions?|dimensionless|unitless|^surface"),
    ("", r"located|lies|flat|processing|imported|edit|new|nominal|smoothed|qc|approx\w*"),
    ("", r"(v|ver|version|rev|run) \d+|[1-9]|(19|20)\d\d"),
    ("number", r"\d+"),
]
# Headings run these together, as in TVDSS, MDRT and TOPDEPTH.
_PIECES = (
    "formation measured vertical surface subsea depth angle level base bore name time tops true well amsl "
    "bmsl top tvd twt owt two one way msl bsl asl bsf srd rkb bkb brt bdf brf bml bgl ahd deg inc azim azi "
    "md ss kb rt df gl id ft ms m"
)
_SOURCE, _RECEIVER = "source|src|sou|shot|gun|s", "receiver|rcvr?|recv?|geophone|geo|r|g"
_PLACE = r"x|y|z|depth|dep|elev[a-z]*|md|tvd(?:ss)?|offset"
# Symbols and abbreviations, and how they are spelled out.
_SPELLED_OUT = [
    (r"%", " percent "),
    (r"[°º]", " deg "),
    (r"(?<=\d)'(?!\d)|(?<=[(\[])'(?=[)\]])", " ft"),
    (r"(?<=[a-z])['’][st]\b|\b[fm][-_]\d\w*", ""),  # F-15 is a well
    (r"(?<![a-z])(m|km|ft|f|feet|deg) ?/ ?(m?s\b|sec|\d+)", "rate "),
    (r"^t_?0(?![a-z\d])|^t(?=vert|corr|obs|fb)", "time "),
    (r"^t([ps])(?![a-z])", r"\1 time"),
    (rf"^(?:{_SOURCE})[ _]?({_PLACE})(?![a-z])|^([xyz])[ _]?(?:{_SOURCE})(?![a-z])", r"source \1\2"),
    (r"^rx[ _]?(?=[a-z]{2})(?!ft)", "receiver "),
    (rf"^(?:{_RECEIVER})[ _]?({_PLACE})(?![a-z])|^([xyz])[ _]?(?:{_RECEIVER})(?![a-z])", r"receiver \1\2"),
    (r"(?<![a-z])(?-i:d([XY]))(?![a-z])", r"\1"),
    (r"(?<![a-z])(tvd|twt|owt|ah(?=depth|b[dr]))(?=[a-z]{2})|(?<=[^\W\d_])(?=\d)|(?<=\d)(?=[^\W\d_])", r"\g<0> "),
]
_ABBREVIATIONS = {f"b{level}": f"below {level}" for level in ("msl", "sl", "gl", "ml", "kb", "rt", "df", "rf")}
_ABBREVIATIONS |= {"bsf": "below seafloor", "fbsf": "ft below seafloor", "amsl": "above msl", "asl": "above msl"}
_ABBREVIATIONS |= dict.fromkeys(("ekb", "kbe", "edf", "dfe", "rte"), "kb elevation")
_ABBREVIATIONS |= dict.fromkeys(("egl", "gle"), "gl elevation")
_TERM = re.compile("|".join(f"(?P<t{i}>(?:{pattern})(?= |$))" for i, (_, pattern) in enumerate(TERMS)) + r"|\S+")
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


class Heading(NamedTuple):
    """The meanings of a heading's words, in order, and those words. A word that is not in `TERMS` means "unknown"."""

    meanings: tuple[str, ...] = ()
    texts: tuple[str, ...] = ()

    def says(self, *meanings: str) -> bool:
        """Tell whether it has any of these meanings."""
        return any(meaning in self.meanings for meaning in meanings)

    def among(self, meanings: Collection[str]) -> list[str]:
        """List those of these meanings that it has, in its own order."""
        return list(dict.fromkeys(meaning for meaning in self.meanings if meaning in meanings))

    def first(self, meanings: Collection[str]) -> str:
        return next(iter(self.among(meanings)), "")

    def besides(self, *meanings: str) -> list[str]:
        """List the words that have none of these meanings."""
        return [text for meaning, text in zip(self.meanings, self.texts, strict=True) if meaning not in meanings]

    def part(self, start: int, stop: int | None = None) -> "Heading":
        return Heading(self.meanings[start:stop], self.texts[start:stop])

    @property
    def axis(self) -> Axis:
        if self.says("tvd", "vertical"):
            return "tvd"
        if self.says("md", "measured"):
            return "md"
        if self.says("elevation", "above"):
            return "elevation"
        return "tvd" if self.level == "sea_level" else ""

    @property
    def level(self) -> str:
        """What it counts from. That is "srd" or "datum" only if it names nothing more exact."""
        return self.first(ZEROS) or self.first(["srd"]) or self.first(["datum"])

    @property
    def path(self) -> str:
        """For a time: "slant" if it is as it was measured, "vertical" if it is corrected, and else empty."""
        if self.says("vertical", "corrected") and not self.says("slant"):
            return "vertical"
        return "slant" if self.says("slant", "measured") else ""


@lru_cache(maxsize=8192)
def read_heading(label: str) -> Heading:
    """Look up each word or phrase of a heading in `TERMS`, and leave out those that change nothing."""
    for pattern, replacement in _SPELLED_OUT:
        label = re.sub(pattern, replacement, label[:200], flags=re.IGNORECASE)
    sentence = " ".join(_ABBREVIATIONS.get(word, word) for word in words(label).split())
    matches = _TERM.finditer(sentence)
    terms = [(TERMS[int(match.lastgroup[1:])][0] if match.lastgroup else "unknown", match[0]) for match in matches]
    return Heading(*zip(*(term for term in terms if term[0]), strict=True))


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
    return next((zero for level, zero in ZEROS.items() if read_heading(text).says(level)), "")


def length_in(label: str) -> Unit | None:
    return find_unit(read_heading(label).first(LENGTH_UNITS))


def time_unit_in(label: str) -> str | None:
    return next(filter(read_heading(label).says, TIME_UNITS), None)


def is_time(label: str) -> bool:
    heading = read_heading(label)
    in_seconds = not heading.says("md") and bool(has(label, "secs?|seconds?") or re.search(r"(?i) [(\[]s[)\]]", label))
    return (in_seconds or heading.says(*TIMES, "ms")) and not (heading.says("rate") or has(label, "date"))


def depth_kind(label: str) -> DepthKind | None:
    """Return the kind of depth, or None for what is no place in the well, such as a time or a thickness."""
    heading, zero = read_heading(label), zero_in(label)
    is_another = heading.says("other", "rate", "label", "water_depth", "delta", "inclination", "azimuth")
    if is_another or is_time(label) or has(label, "shift|^lat$") or heading.meanings[-1:] == ("unit",):
        return None
    if heading.says("tvd", "vertical", "md", "measured"):
        return DepthKind(heading.axis, zero)
    if heading.says("elevation"):
        is_a_height = zero in ("rig", "ground") or heading.says("srd", "datum", "reference")
        return None if is_a_height else DepthKind("elevation", "sea_level")
    is_bare = not heading.besides("top", "from", "below", "content", "unit", *LENGTH_UNITS, *ZEROS)
    if heading.says("depth") or (is_bare and heading.says("top", "from", "sea_level")):
        return DepthKind(heading.axis, zero)
    return None


def is_inclination(label: str) -> bool:
    heading = read_heading(label)
    return heading.says("inclination") and not heading.says("azimuth", "other", "rate", *DIRECTIONS)


def is_azimuth(label: str) -> bool:
    heading = read_heading(label)
    return heading.says("azimuth") and not (heading.says("other", "rate") or has(label, "vs|relative"))


def is_well(label: str) -> bool:
    return bool(_WELL.fullmatch(words(re.sub(r"[(\[].*", "", label))))


def is_known(label: str) -> bool:
    """Tell whether this is a heading that side files use, and not a title or somebody's name for a rock."""
    if len(words(label).split()) > 8:
        return False
    is_name = re.fullmatch(rf"(({_NAME}|tops?|lsu) ?)+|[xy]|east\w*|north\w*|base|bottom", words(label))
    return is_measure(label) or is_well(label) or bool(is_name)


def is_measure(label: str) -> bool:
    kinds = (depth_kind, is_time, is_inclination, is_azimuth)
    return any(kind(label) for kind in kinds) or has(label, "offset")


def is_unit(text: str) -> bool:
    """Tell whether a cell of a heading's lower row holds only a unit or a datum, such as (m) or "ft RKB"."""
    heading = read_heading(re.sub(r"/ ?\d+ ?", " ", text))  # as in deg/30m
    others = heading.besides(*LENGTH_UNITS, *TIME_UNITS, *ZEROS, "deg", "rad", "percent", "below", "above")
    return not others and (bool(heading.meanings) or words(text) in ("", "in"))
