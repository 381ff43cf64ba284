"""The words of headings and remarks that are understood. Any other word is marked as unknown, never dropped.

Each word or phrase gets a tag of one letter, so that a pattern can match a whole sentence's tags:

    D depth   M measured depth   V vertical depth   Z elevation   T time   I inclination   A azimuth   Y Thomsen's
    L a level, such as sea level   @ datum   b below, from   a above   Q water depth
    u unit of length   t of time   g of angle   % per cent   U the word "unit"   N a number
    c vertical, corrected   r as measured   P P wave   H shear wave
    S source   R receiver   O offset   W wellhead   E a direction or coordinate
    F the file's content   X another subject   G the map   _ a word that changes nothing   , a break
    ? unknown   ! unknown, but known to change numbers
"""

import re
from functools import lru_cache
from typing import NamedTuple

from slantwise.formats.tabular.headings import DEPTH_WORDS, TOP_WORDS, words

_OF_WHOM = (
    "well( ?bore)?( name)?|field|operator|company|contractor|client|country|rig|vessel|project|site|curve( name)?"
)
# Tag, value and pattern. The first that matches is taken, so a phrase comes before its words.
_LEXICON = [
    ("X", "", rf"({_OF_WHOM}|name|file( name)?|author|uwi|api|null|data source)(?= :)"),
    (
        "X",
        "",
        r"(m|km|ft|f|feet|met(er|re)s?) (/|per) (s|sec\w*)|dog ?leg|(date|time) stamp|zero phase|reference hydrophone",
    ),
    ("G", "", r"(geo\w*|map|system|horizontal|north|azimuth) (datum|ref\w*)|co ?ordinate (system|ref\w*)"),
    ("G", "", r"vertical section|permanent datum"),
    ("F", "", r"time (to |vs |versus |/ )?depth|depth (to |vs |versus |/ )?time|velocity survey|rig source"),
    ("F", "", r"check ?shots?|(zero|near) offset|offset wells?|well (tops|picks|markers|trace|path)"),
    ("F", "", r"(litho|chrono|bio)? ?strat\w*( units?)?|(rock|geologic\w*) units?"),
    ("_", "", r"from (the )?vertical|measured(?= in\b)|see (below|above)|(first )?(trough|peak)s?"),
    ("_", "", r"e log|sample(?= top)|(seismic|edited)(?= (time|owt|twt))"),
    ("Q", "", r"water depth|depth of (the )?water"),
    ("L", "sea_floor", r"(sea|ocean) ?(floor|bed|bottom)|mud ?line|water bottom|ml"),
    ("L", "sea_level", r"(mean )?sea ?(level|surface)|sub ?sea|ss|msl|lat|nap|nn|абс\w*"),
    ("L", "sea_level", r"((?<=below )|(?<=below the ))sea"),
    ("L", "ground", r"ground( surface)?|land surface|gl"),
    ("L", "rig", r"kelly( bushing)?|rotary( table)?|(rig|drill|derrick) ?floor|well datum|log zero|r?kb|rt|df|rf"),
    ("L", "srd", r"seismic (ref\w* )?(datum|ref\w*)|srd"),
    ("b", "below", r"(measured )?(below|beneath|under)"),
    ("b", "relative", r"(measured|counted|timed|counts?|starts?) from"),
    ("b", "from", r"(taken )?from"),
    ("b", "relative", r"relative( to)?|rel( to)?|re|wrt|with respect to|referenced( to)?|refer(s|red)? to"),
    ("b", "relative", r"(hung|datumed|zeroed|tied|starts?|begins?) (on|at|to)|(hung|datumed) from"),
    ("a", "", r"above"),
    ("@", "datum", r"datum\w*|zero|origin"),
    ("@", "reference", r"references?|ref"),
    ("M", "", r"(measured|meas) depths?|along (the )?hole|md|mdep|ahd|ah|dmea|ствол\w*|测深"),
    ("V", "", r"(true )?(vertical|vert) depths?|tvd|dver|tv|вертикал\w*"),
    ("D", "", rf"{DEPTH_WORDS}|tiefen|teufen|profondeurs|profundidades|глубин\w*"),
    ("Z", "", r"z|elev\w*|altitude|heights?|cota|отметка|отм"),
    ("T", "owt", r"owtt?|one way"),
    ("T", "twt", r"twtt?|two way"),
    ("T", "", r"(travel ?|transit )?times?|tt|время"),
    ("I", "", r"inc|incl(in\w*)?|inkl\w*|[hs]?devi?|desv\w*|angles?|ang|neigung|зенит\w*|угол|井斜角?"),
    ("A", "", r"h?az[iym]?|azi[mu]\w*|hazi|bearing|rumbo|азимут\w*|方位角?"),
    ("Y", "", r"epsilon|eps|ε|delta|δ|gamma|γ|thomsen( s)?|thomsens|anisotropy"),
    ("u", "m", r"m(?! ?secs?\b)|met(er|re)s?|mtrs?|metric|м"),
    ("u", "ft", r"(us )?(survey )?(ft|feet|foot)( us)?|f|usft|ftus|imperial|english|oilfield"),
    ("u", "km", r"km|kilomet(er|re)s?"),
    ("u", "cm", r"cm"),
    ("u", "mm", r"mm"),
    ("t", "ms", r"ms|m ?secs?|milli ?sec\w*|мс"),
    ("t", "us", r"us|[µμ]s|usec|microsec\w*"),
    ("H", "", r"shear|s ?waves?|s[hv]|ps|converted"),
    ("P", "", r"p ?waves?|p|compressional"),
    ("t", "s", r"s|secs?|seconds?"),
    ("g", "deg", r"deg|degs|dega|degrees?|°|º|град\w*"),
    ("g", "rad", r"rad|radians?"),
    ("%", "", r"%|per ?cent\w*|pct"),
    ("U", "", r"units?|o?uom"),
    ("r", "raw", r"(not|un|non) ?(been )?(vertical(ly)? )?corr\w*|no[tn] vertical|raw|obs|observed|slant\w*|recorded"),
    ("r", "raw", r"(first )?(breaks?|arrivals?)|fb[tp]?"),
    ("r", "measured", r"measured|meas"),
    ("c", "vertical", r"vertical\w*|vert"),
    ("c", "corrected", r"corrected|corr|reduced"),
    ("S", "source", r"sources?|src|sou|(air ?)?guns?|vibrators?|vibro\w*|vibes?|tx"),
    ("S", "shot", r"shot ?points?|shots?|sp"),
    ("R", "", r"receivers?|rcvr?|recv?|geophones?|geo|sensors?|tool"),
    ("O", "offset", r"offsets?|offs?|(horizontal|lateral) (distances?|dist|separation)|well (separation|spacing)"),
    ("O", "distance", r"distances?|dist|separation|away"),
    ("W", "", r"well ?head|(?<=from )(the )?(well|rig)|(?<=of the )well|well(?= (x|y|easting|northing)\b)"),
    ("E", "east", r"x|e( /)?( w)?|ew|east(ing)?s?( /)?( west)?|dx"),
    ("E", "north", r"y|n( /)?( s)?|ns|north(ing)?s?( /)?( south)?|dy"),
    ("E", "west", r"west"),
    ("E", "south", r"south"),
    ("E", "", r"co ?ordinates?|coords?|xyz?|positions?|locations?"),
    ("G", "", r"maps?|utm|wgs|nad|gda|epsg|crs|geodetic|projection|ellipsoid|spheroid|latitude|longitude|long?"),
    ("X", "", r"total|td|range|max\w*|min|minimum|vel\w*|speed|dls|date|created|printed|exported|version|page"),
    ("X", "", r"sampl(e|ing)|record|spacing|interval|increment|step|frequency|temperature|volume|pressure|slot"),
    ("X", "", r"(not )?(exact|approx\w*|accura\w*|uncertain\w*|rounded|interpolated|preliminary|checked|edited)"),
    ("!", "", r"shift\w*|statics?|delay\w*|lag|bulk|add(ed)?|subtract\w*|minus|plus|multipl\w*|divide\w*|scale\w*"),
    ("!", "", r"factor|corrections?|adjust\w*|tenths?|hundred\w*|thousand\w*|doubled|halved|×"),
    ("F", "", rf"{TOP_WORDS}|markers?|picks?|formations?|surveys?|deviation|vsp|data|values?|all|everything"),
    ("F", "", r"lengths?|measurements?|figures|numbers"),
    ("_", "", r"the|an?|is|are|was|were|be|been|ha(s|ve)|of|in|at|to|for|as|on|with|these|this|it|here|given|по|note"),
    ("_", "", r"nb|remarks?|comments?|listed|quoted|expressed|used|true|level(s)?|plane|point|type|domain|mode|both"),
    (
        "_",
        "",
        r"well|hole|bore|logs?|loggers?|drillers?|actual|final|prog\w*|plan\w*|predicted|expected|picked|auto|lsu",
    ),
    ("_", "", r"fm|form|zone|horizon|station|table|pairs|columns?|direct|first|waves?|horizontal|lateral"),
    ("_", "", r"positive|negative|(up|down)(wards?)?|increas\w*|grid|gn|tn|magnetic|direction|dir|drift|parameters?"),
    ("_", "", r"wireline|interpreted|original|calibrated|entry|bit|cshot|cs|decimal|mag|onset|signed|abs|horiz"),
    ("_", "", r"[:()\[\]/]|fractions?|dimensionless|unitless"),
    (",", "", r",|and"),
]
_PATTERN = re.compile("|".join(f"(?P<p{i}>(?:{pattern})(?= |$))" for i, (_, _, pattern) in enumerate(_LEXICON)))
_ABBREVIATIONS = {f"b{level}": f"below {level}" for level in ("msl", "gl", "ml", "kb", "rt", "df", "rf")}
_ABBREVIATIONS |= {"bsl": "below msl", "bsf": "below seafloor", "amsl": "above msl", "asl": "above msl"}
_ABBREVIATIONS |= dict.fromkeys(("tvdbtdd", "tvdsd"), "tvd srd") | {"sd": "srd", "btdd": "srd"}
_ABBREVIATIONS |= {"fbsf": "ft below seafloor", "tp": "p time", "ts": "shear time", "tobs": "raw time", "tfb": "fb"}
_ABBREVIATIONS |= dict.fromkeys(("ekb", "kbe", "edf", "dfe", "rte"), "kb elevation")
_ABBREVIATIONS |= {"ahdepth": "md", "ahbdf": "md df", "ahbrt": "md rt", "tvert": "vertical time", "tcorr": "corr time"}
_ABBREVIATIONS |= dict.fromkeys(("egl", "gle"), "gl elevation")
_REWRITES = [
    (re.compile(r"(?i)\b(wgs|nad|gda|agd|ed|etrs|epsg|utm)[- ]?\d+\w*"), "geodetic"),
    (re.compile(r"(?i)\b(shot|source) (no\.? |#)?\d+(?=\s*[:,(]| at | offset)"), r"\1"),
    (re.compile(r"(?i)\bscale factor\W+(0[.,]99|1[.,]00)\d*"), "geodetic"),
    (re.compile(r"\bd[XY]\b"), lambda step: step[0].lower()),
    (re.compile(r"(?i)\b1[- ]?way"), "one way"),
    (re.compile(r"(?i)\b2[- ]?way"), "two way"),
    (re.compile(r"(?i)\b(t|time) ?= ?0(?![.,]?\d)"), "time zero"),
    (re.compile(r"(?i)\b(z|depth) ?= ?0(?![.,]?\d)"), "depth zero"),
    (re.compile(r"(?i)\bt_?0(?![a-z\d])"), "vertical time"),
    (re.compile(r"(?i)(?<=[a-z])['’]s\b|\(=0\)"), ""),
    (re.compile(r"(?<=\d)'(?!\d)|(?<=[(\[])'(?=[)\]])"), " ft"),
    (re.compile(r"\b(?:[A-Za-z]\.){2,}"), lambda dotted: dotted[0].replace(".", "") + " "),
    (re.compile(r"(?<![\d.,])(\d{1,4}([/.-])\d{1,2}\2\d{2,4}|\d\d?:\d\d(:\d\d)?)(?!\d)"), " "),  # dates and hours
]
# Headings of picks run these together, as in SX, zr and RECDEPTH.
_OWNERS = {"source": "source|src|sou|shot|gun|s", "receiver": "receiver|rcvr?|recv?|geophone|geo|r|g"}
_PLACE = r"x|y|z|depth|dep|elev[a-z]*|md|tvd(?:ss)?|offset"
_PIECE = re.compile(
    r"(?P<name>(?<![^\W_])[^\W_]*?(?:[^\W\d_][-/]?\d|\d/\d)[\w/-]*)"
    r"|(?P<number>(?:(?<![\w)])[-+−])?\.?\d+(?:[.,]\d+)*)|(?P<letters>[^\W\d_]+)"
    r"|(?P<mark>[%°×()\[\]/:])|(?P<colon>=)|(?P<comma>[,;|&]|(?<= )[-–—](?= )|\.(?=\s+[A-Z]))"
)


class Token(NamedTuple):
    tag: str
    value: str
    text: str


@lru_cache(maxsize=4096)
def tokens(text: str) -> tuple[Token, ...]:
    """Split a heading or a remark into tagged words and phrases."""
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)  # type: ignore[call-overload]
    written: list[str] = []
    plain: list[str] = []
    for piece in _PIECE.finditer(text):
        if piece.lastgroup == "letters":
            found = " ".join(_ABBREVIATIONS.get(word, word) for word in words(piece[0]).split()).split()
            written, plain = written + found, plain + found
        else:
            written.append(piece[0])
            plain.append({"name": "?", "number": "0", "colon": ":", "comma": ","}.get(piece.lastgroup or "", piece[0]))
    sentence, at, word, found_tokens = " ".join(plain), 0, 0, []
    while word < len(plain):
        match = _PATTERN.match(sentence, at)
        tag, value, _ = _LEXICON[int(match.lastgroup[1:])] if match and match.lastgroup else ("?", "", "")
        length = len(match[0].split()) if match else 1
        shown = ":" if plain[word] == ":" else " ".join(written[word : word + length])
        found_tokens.append(Token("N" if plain[word] == "0" else tag, value, shown))
        at, word = at + sum(len(one) + 1 for one in plain[word : word + length]), word + length
    return tuple(found_tokens)


def tags_of(found: tuple[Token, ...] | list[Token]) -> str:
    return "".join(token.tag for token in found)


def values_of(found: tuple[Token, ...] | list[Token], tag: str) -> list[str]:
    """List the different values of the tokens with this tag, in order."""
    return list(dict.fromkeys(token.value for token in found if token.tag == tag and token.value))


@lru_cache(maxsize=4096)
def heading_tokens(label: str) -> tuple[Token, ...]:
    """Tag a heading's words, without those that change nothing and without a count such as that of "Time 2"."""
    label = re.sub(r"(?<=[^\W\d_xX])[ _.]?[1-9](?= ?[(\[]|$)", "", label)
    for name, short in _OWNERS.items():
        label = re.sub(rf"(?i)^(?:{short})[ _]?({_PLACE})(?![a-z])", rf"{name} \1", label)
        label = re.sub(rf"(?i)^([xyz])[ _]?(?:{short})(?![a-z])", rf"{name} \1", label)
    found = list(tokens(re.sub(r"(?i)^receiver x(?=[ _]?[a-z]{2})(?![ _]?ft)", "receiver", label)))
    for i, token in enumerate(found):
        later = "".join(other.text for other in found[i + 1 :] if other.text not in "()[]")
        if token.text == "in" and not later:  # inches
            found[i] = token._replace(tag="?")
        elif token.text == "surface" and not i:  # a horizon, and not the ground
            found[i] = token._replace(tag="F")
        elif token.text == "t":
            found[i] = token._replace(tag="T")
        elif token.text == "s" and (set(values_of(found, "t")) != {"s"} or set("Tt") & set(tags_of(found[i + 1 :]))):
            found[i] = Token("H", "", "s")  # as in "S time" and "OWT S (ms)"
    kept = [i for i, token in enumerate(found) if token.tag not in "_,"]
    for i, following in zip(kept, [*kept[1:], None], strict=False):
        # "Below" must lead to a level. Only in "depth from" does it stand alone, for a top.
        alone = found[i].value == "from" and not any(token.text.isalpha() for token in found[i + 1 : following])
        leads_to = found[following].tag if following is not None else "u"
        if found[i].tag in "ab" and leads_to not in "L@SW" and not (alone and leads_to == "u"):
            found[i] = Token("?", "", " ".join(token.text for token in found[i:following]).strip("([ "))
    return tuple(found[i] for i in kept)
