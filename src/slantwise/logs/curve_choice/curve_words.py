"""Reads the words in a curve's name and description, for curves that the table of names does not know."""

import re
from functools import lru_cache

from slantwise.formats.las.header import Item
from slantwise.units import Role, in_latin, is_blank

_MODELLED = r"SYN(TH?(ETIC)?)?|PRED(ICT(ED|ION)?)?|PSEUDO|MODEL(L?ED)?|EST(IM(ATED)?)?|RECON(STR(UCTED)?)?|FRM|FSUB"
_MODELLED += r"|FAUST|GARD(NER)?|CASTAGNA|GASSMANN?|MUDROCK|SINT"
# Joined to a stem, as in DTSYN. The others count only as words of their own, as in DT_GAS.
_GLUED = re.compile(
    rf"(?:{_MODELLED})(?=DT|RHO|DEN|V[PS])(?P<after>.+)|(?P<before>(?:DT|RHO|DEN|V[PS]|AC).*?)(?:{_MODELLED})"
)
_MODELLED_WORD = re.compile(rf"({_MODELLED}|MOD|SIM|ML|NN|GC|CAST|FLUIDSUB|SUB(ST)?|BRINE|WET|OIL|GAS)\d*")
_SAYS_MODELLED = re.compile(
    r"synthetic(?!s?[ -]seismo|s\b)|synthesi[sz]ed|predict(ed|ion)|pseudo(?!.rayleigh)|simulated"
    r"|(modell?ed|estimated|reconstructed)(?!.*(waveform|semblance|dispersion|\bstc\b))"
    r"|(fluid|brine|gas|oil|water)[ _-]?(sub|replace)|gassmann|faust|gardner|castagna|mudrock"
    r"|sintet|model[ь']?n[aoy]|prognoz|vosstanovl"
)
_DENIED = re.compile(r"\b(not|non|no|before|without|for|to|pre)\W+(\w+\W+)?$")
# A velocity that is computed from its own slowness is a measurement still.
_OTHER_LOGS = r"resistiv|neutron|gamma|porosity|\b(rt|ild|nphi|gr)\b"
_P_LOG = r"compress|\bp[- ]?(wave|sonic)|\b(vp|dtc|dtco|dtp|dt)\b"
_COMPUTED_FROM = {
    role: re.compile(rf"(computed|calculated|derived|generated) (\w+ )?(from|using) (the )?({sources}|{_OTHER_LOGS})")
    for role, sources in {"vp": r"density|rhob", "vs": _P_LOG, "rho": rf"sonic|velocity|{_P_LOG}"}.items()
}

_SHEAR = re.compile(
    r"S|SH|SV|SHR|.*SHEAR.*|S(WAVE|SONIC|SLOW|VEL).*|H?DTS(?!ON|T).*|DT(XX|YY|FS|FAST|SLOW)|A[CK]T?S|VS"
)
_SONIC = re.compile(r"\w{0,2}DT.*|.*(DELTA?T|SLOWN|SONIC|VEL|WAVE).*|A[CK]\w{0,3}|SON\w?|SLOW?|V[PS]\w{0,3}|TTC|COMP")
_DENSITY = re.compile(r"\w{0,2}(RHO|DEN).*|.*DENSITY.*|RO[BH]\w{0,2}|GGK\w{0,2}|PLOT.*|[ABS]BD\w{0,2}|FDC|CDL|ALCDLC")
# With no unit to bear them out, only these count. DTEM is a temperature, and LEVEL no velocity.
_PLAIN = re.compile(r"H?(DT|RHO|DEN)[BCPS]?|.*(DELTAT|SLOWNESS|SONIC|VELOCITY|DENSITY).*|ACT[CS]|V[PS]|VEL|AK|GGKP")
_SAYS_SONIC = re.compile(r"sonic|slowness|transit|delta[ -]?t|acoustic|s[oó]nico|interval[ь']?n[aoy]|akustic")
_SAYS_DENSITY = re.compile(r"densi(ty|dad|té)|dichte|plotnost")
# Other quantities in the same units: corrections, fluids, grains, other waves, and the speeds of tools and averages.
_OTHER_WORD = re.compile(
    r"(ERR(OR)?|UNC|STD|QC|FLAG|DIFF?|MA|MAT(RIX)?|GRAIN|GD|CORE|FL(UID)?|MUD|MW\w*|E[CS]D|POR\w*|PHI\w*"
    r"|ST|STON\w*|RMS|AVG|AVE|DRY|MIN|MAX|ROP|CABLE|TOOL|RATIO|VPVS|VSH\w*|VSP|[HL]?DRH\w?|RHG\w?|RHOC|D?DCOR"
    r"|\w?DT(ST|MA|F|FL|MUD|L?AMB)|V(RMS|AVG|AVE|NMO|MUD)|[MGF]DEN|\w?DT(MIN|MAX|MAT.*|FLD|FLUID)"
    r"|(RHO|DEN)(MAA?|MAT.*|F|FL|FLD|FLUID|G|GR|GRAIN|W|HC|SH|CL|MUD|POR|PHI))\d*"
)
NOT_SONIC = (
    r"stoneley|\bmud\b|fluid|matrix|coheren|\bratio\b|porosity|casing|\brms\b|average vel|uncertain"
    r"|l[ea]mba|stounli|zh?idkost|skelet|poristost"
)
_SAYS_OTHER = re.compile(
    rf"{NOT_SONIC}|grain|\bcore\b|cement|differen|standoff|circulat|cable|tool speed|logging speed|penetration"
    r"|apparent|spac\w+ density|rastvor|mineral|popravk|\bkern(?!el)"
)
_CUMULATIVE_WORD = re.compile(r"(TOT|ITT|TTI|[OT]WT|SUM|CUM)\d*")
_SAYS_CUMULATIVE = re.compile(r"cumulat|integrated.sonic|(integrated|total).(\w+.)?(time|transit|travel)")


@lru_cache(maxsize=4096)
def _words(mnemonic: str) -> tuple[tuple[str, ...], bool]:
    """Split a name into words. Leave out those that mark a modelled curve, and say whether there were any."""
    words, modelled = [], False
    for word in re.findall(r"[^\W_]+", re.sub(r"DELTA[\W_]T", "DELTAT", in_latin(mnemonic))):
        glued = _GLUED.fullmatch(word)
        modelled = modelled or bool(glued or _MODELLED_WORD.fullmatch(word))
        if not _MODELLED_WORD.fullmatch(word):
            words.append(glued["after"] or glued["before"] if glued else word)
    return tuple(words), modelled


def description_of(curve: Item) -> str:
    """Return a curve's description in lower case, with Russian in Latin letters, since headers have it both ways."""
    return in_latin(curve.description.lower())


def is_modelled(curve: Item, role: Role) -> bool:
    """Tell whether a curve was computed from other logs or from a model of the rock, and not logged."""
    text = description_of(curve)
    said = any(not _DENIED.search(text[: found.start()]) for found in _SAYS_MODELLED.finditer(text))
    return _words(curve.mnemonic)[1] or said or bool(_COMPUTED_FROM[role].search(text))


def is_marked_shear(curve: Item) -> bool:
    return any(_SHEAR.fullmatch(word.rstrip("0123456789")) for word in _words(curve.mnemonic)[0])


def is_something_else(curve: Item) -> bool:
    """Tell whether a curve's words name a quantity that only shares a unit with a sonic or a density."""
    named = any(map(_OTHER_WORD.fullmatch, _words(curve.mnemonic)[0]))
    return named or bool(_SAYS_OTHER.search(plain_description(curve)))


def is_named_cumulative(curve: Item) -> bool:
    """Tell whether a curve's words name a time that is summed along the well, such as ITT."""
    named = any(map(_CUMULATIVE_WORD.fullmatch, _words(curve.mnemonic)[0]))
    return named or bool(_SAYS_CUMULATIVE.search(plain_description(curve)))


def plain_description(curve: Item) -> str:
    """Return the description without the words on how the curve was made, such as "corrected for mud"."""
    return re.sub(r"fluid[ _-]?(sub|replace)\w*|\b(from|using|corrected for)\b.*", "", description_of(curve))


@lru_cache(maxsize=4096)
def role_by_words(curve: Item) -> Role | None:
    """Guess a curve's role from its words. The unit and the values must then bear the guess out."""
    words, text = _words(curve.mnemonic)[0], description_of(curve)
    telling = [word for word in words if _PLAIN.fullmatch(word)] if is_blank(curve.unit) else words
    dense, sonic = any(map(_DENSITY.fullmatch, telling)), any(map(_SONIC.fullmatch, telling))
    if not (dense or sonic):
        dense, sonic = bool(_SAYS_DENSITY.search(text)), bool(_SAYS_SONIC.search(text))
    # DT1 and DT2 are dipole shear for some vendors and single transit times for others.
    if not (dense or sonic) or is_something_else(curve) or re.fullmatch(r"DT\dR?", curve.mnemonic):
        return None
    if dense:
        return "rho"
    return "vs" if is_marked_shear(curve) or re.search(r"shear|\bs[- _]?wave|poperech?n", text) else "vp"
