"""The one table of curve names, and how well a curve fits a role."""

import re
from collections.abc import Sequence
from functools import lru_cache

from slantwise.formats.las.header import Item
from slantwise.logs.curve_choice.curve_words import (
    NOT_SONIC,
    description_of,
    is_marked_shear,
    plain_description,
    role_by_words,
)
from slantwise.units import Role, find_unit, in_latin

# Best first. A name with ? means other things too, and counts only if its description agrees.
_TABLE: dict[Role, str] = {
    "vp": "DTCO DTC DT4P DTP DT AC DTCOMP DT24 DT24QI DTLF DTLN DTL BATC ACO SONIC SON DELT "
    "VP VELP PVEL P_VEL VEL_P V_P VCOMP VEL VELOCITY DTRP DTTP",
    "vs": "DTSM DTS DTSH DT2? DT1? DT4S ACS DTSHEAR DTSD DTSW DT2R? DT1R? "
    "VS VELS SVEL S_VEL VEL_S V_S VSHEAR DTRS DTTS",
    "rho": "RHOB RHOZ ZDEN ZDNC DEN DENS DENB RHO RHOM RHO8 ROBB SBD2 BDCX DENSITY",
    "depth": "DEPT DEPTH MD DEPTH_MD MDEPTH DEP TDEP DMEA GLUBINA GLUB",
    "tvd": "TVD TVDKB TVDRKB TVDRT TVDDF DEPTH_TVD DVER TVDSS TVDMSL SSTVD TVDBML Z_LOC",
}
MNEMONICS = {role: names.split() for role, names in _TABLE.items()}

_DESCRIBES = {
    "vp": re.compile(r"compress|\bp[- _]?(wave|sonic|slowness|vel)|prodol[ь']?n"),
    "vs": re.compile(r"shear|\bs[- _]?(wave|sonic|slowness|vel)|poperech?n"),
    "rho": re.compile(r"(bulk|formation) density|ob.?y?[eo]mn\w+ plotnost"),
    "depth": re.compile(r"measured depth"),
    "tvd": re.compile(r"vertical depth"),
}
_RULES_OUT = {
    "vp": re.compile(NOT_SONIC),
    "vs": re.compile(NOT_SONIC + "|vertical section"),
    "rho": re.compile(r"density corr(ection|\b)|^\W*correction|matrix|grain|fluid|porosity|difference|resistiv"),
}
# Corrections, matrix and fluid values and the like, which share a unit and a stem with the real thing.
_NEVER = re.compile(r"(DRHO?|DENC|ZCOR|HDRA|HDRB|DCOR|DTST|DTMA?|DTF|RHOMAA?|RHOF|RHOG|VSH)([_:-].*|\d*)")
_NEVER_SUFFIX = re.compile(
    r"_(COR|ERR|UNC|STD|QC|FLAG|MAT?|MATRIX|GRAIN|FL|FLUID|MUD|ST|STON\w*|RMS|AVG|AVE|W|DRY)\d*$"
)
_SUFFIX = re.compile(r"[_:-].+|\d+|\[\d+\]")
_OTHER_WAVE: dict[Role, Role] = {"vp": "vs", "vs": "vp"}
BY_USER, BY_NAME, BY_VARIANT, BY_DESCRIPTION, BY_WORDS = range(5)

# Best first. Those without uranium come last only because they are rarer, and often cover less of the hole.
_GAMMA_RAYS = "GR ECGR GRC GRD GRR GAM GAMMA GAMMARAY GAMMA_RAY GRGC GRTO GRAY SGR HSGR HGR EHGR CGR HCGR GRKT".split()  # noqa: SIM905
_COUNTS = re.compile(r"|.*api.*|cps|counts?(/s)?|[uµ]r/h.*|none|unitless")
_NOT_A_READING = re.compile(r"limit|\bmin|\bmax|\bcorrection|density|end ?point")
_CALIPER = re.compile(r"(H?CALI?(PER)?|CAL[XYS]|LCAL|HDAR|CLDC|C[12]|HD[1-3])([_:-].*|\d*)")
_NEUTRON = re.compile(r"(NPHI|TNPH|NPOR|NEU|CNC|CNL|PHIN|APLC)\w*")
_DEEP_RESISTIVITY = re.compile(r"(RT|RD|RDEP|RESD|H?LLD|ILD|RILD|AT90|AF90|RLA5)(\d*|_.*)")
_SAYS_CALIPER = re.compile(r"cal+iper|hole diam|kavern|diametr skvazh?in")


def rank(curve: Item, role: Role, extra: Sequence[str] = ()) -> tuple[int, int] | None:
    """Rank a curve for a role, by how it matches and its place in the table; lower is better. None if it does not."""
    users = [name.upper() for name in extra]
    if curve.mnemonic in users:
        return BY_USER, users.index(curve.mnemonic)
    if is_look_alike(curve):
        return None
    found = _by_table(curve._replace(mnemonic=in_latin(curve.mnemonic)), role)
    if found or role_by_words(curve) != role:
        return found
    return None if role in _OTHER_WAVE and _by_table(curve, _OTHER_WAVE[role]) else (BY_WORDS, 0)


def gamma_ray_rank(curve: Item) -> tuple[int, int] | None:
    """Rank a curve as the gamma ray; lower is better. None if it is not one."""
    mnemonic, unit, description = curve.mnemonic, curve.unit.strip().lower(), curve.description.lower()
    if not _COUNTS.fullmatch(unit):
        return None
    if mnemonic in _GAMMA_RAYS and (mnemonic != "GAMMA" or unit):  # with no unit, it may be Thomsen's
        return 0, _GAMMA_RAYS.index(mnemonic)
    if _NOT_A_READING.search(description) or re.search("MIN|MAX|FLAG|QC|CLEAN|SH", mnemonic):
        return None
    stem = re.sub(r"[_:-].*|\d+$", "", mnemonic)
    if stem in _GAMMA_RAYS and stem != mnemonic:
        return 1, _GAMMA_RAYS.index(stem)
    return (2, 0) if re.search(r"gamma[- _]?ray", description) or unit == "gapi" else None


def caliper_rank(curve: Item) -> tuple[int, int] | None:
    """Rank a curve as the caliper; lower is better. None if it is not one."""
    unit = find_unit(curve.unit)
    if (unit and unit.kind != "length") or "differential" in curve.description.lower():
        return None
    if _CALIPER.fullmatch(curve.mnemonic) and (unit or "CAL" in curve.mnemonic):
        return 0, 0
    return (1, 0) if _SAYS_CALIPER.search(description_of(curve)) else None


def neutron_rank(curve: Item) -> tuple[int, int] | None:
    """Rank a curve as the neutron porosity. None if it is not one."""
    return (0, 0) if _NEUTRON.fullmatch(curve.mnemonic) or "neutron porosity" in curve.description.lower() else None


def resistivity_rank(curve: Item) -> tuple[int, int] | None:
    """Rank a curve as the rock's resistivity; lower is better. None if it is not in ohm-metres."""
    if not re.search("ohm|om.?m", in_latin(curve.unit.lower())):
        return None
    return (0 if _DEEP_RESISTIVITY.fullmatch(curve.mnemonic) else 1), 0


def is_look_alike(curve: Item) -> bool:
    """Tell whether the name is that of a correction, a matrix or fluid value, or the like."""
    return bool(_NEVER.fullmatch(curve.mnemonic) or _NEVER_SUFFIX.search(curve.mnemonic))


def _by_table(curve: Item, role: Role) -> tuple[int, int] | None:
    described = _describes(curve, role)
    found = _by_mnemonic(curve.mnemonic, role, described)
    rival = _OTHER_WAVE.get(role)
    if rival and not described:
        rival_rank = _by_mnemonic(curve.mnemonic, rival, described=False)
        named_as_rival = rival_rank and found and rival_rank[0] < found[0]
        marked_shear = role == "vp" and is_marked_shear(curve)
        if named_as_rival or marked_shear or _describes(curve, rival):
            return None
    ruled_out = role in _RULES_OUT and _RULES_OUT[role].search(plain_description(curve))
    # "RHOB, corrected for mud density" is still density, so a description rules out only weak matches.
    if ruled_out and not (found and found[0] == BY_NAME and not re.search("stoneley|section", ruled_out[0])):
        return None
    return found or ((BY_DESCRIPTION, 0) if described else None)


def _describes(curve: Item, role: Role) -> bool:
    """Tell whether the description names this role, and before any mention of the other wave."""
    text = description_of(curve)
    own = _DESCRIBES[role].search(text)
    rival = _DESCRIBES[_OTHER_WAVE[role]].search(text) if role in _OTHER_WAVE else None
    return bool(own and not (rival and rival.start() < own.start()))


@lru_cache(maxsize=4096)
def _by_mnemonic(mnemonic: str, role: Role, described: bool) -> tuple[int, int] | None:
    names = [name.rstrip("?") for name in MNEMONICS[role] if described or not name.endswith("?")]
    if mnemonic in names:
        return BY_NAME, MNEMONICS[role].index(mnemonic if mnemonic in MNEMONICS[role] else f"{mnemonic}?")
    for place, name in enumerate(names):
        # DT1 and DT2 are dipole shear for some vendors and single transit times for others.
        if mnemonic.startswith(name) and _SUFFIX.fullmatch(mnemonic[len(name) :]):
            return None if re.fullmatch(r"DT\d", mnemonic) else (BY_VARIANT, place)
    return None
