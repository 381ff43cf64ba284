"""Reads what a line of text beside a table says of its datums, units and source.

A clause is understood only if every word of it is. If it is not, and it speaks of any of those, it gives a doubt.
The patterns here are of the tags of `vocabulary`.
"""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from slantwise.formats.numbers import AmbiguousNumberError, DecimalMark, to_number
from slantwise.formats.tabular.vocabulary import Token, tags_of, tokens, values_of

Clause = list[Token]
# A strong doubt holds even against a heading. A faint one, a length among unknown words, only gives a warning.
STRONG, FAINT = "strong", "faint"
_LONGEST = 2000  # characters; a longer line is not read, and so not understood
# These are parts of names too often to count as levels by themselves.
_SHORT_LEVELS = {"lat", "nap", "nn", "ml", "rf", "df", "rt", "ss", "gl"}
_POSITIONS = {
    "azimuth": r"[SO]*A[SO]*N(bE)?",
    "source": r"(SO?|OS?)E+N|[SO]+(bW)?NE(b?W)?",
    "wellhead": r"WE+N",
    "offset": r"S?OS?(b?[WSR]){0,2}N(O?b?W)?|SNO?(b?W)?",
    "source_depth": r"(S[DV]|[DV]S)(b?L)?N(b?L)?|SN(bL|D)",
    "source_elevation": r"(SZ|ZS)([ab]?L)?N([ab]?L)?|SNaL",
    "receiver_depth": r"(R[DMV]|[DMV]R)(b?L)?N(b?L)?",
}
_HEIGHT = re.compile(r"(?P<what>[DMVZT@bL]*?[L@][DMVZT@L]*?)(?P<base>[ab]L)?Z?N(?P<after>[ab]?L)?Z?|ZN(?P<level>L)")


class Statement(NamedTuple):
    """One thing that a remark says. `subject` has the tags of what it speaks of, and is empty if it does not say.

    `unit` belongs to a `value` that is a length, and `level` is what that counts from.
    The `value` of a "doubt" is its topics, between spaces. Its `level` may be `STRONG` or `FAINT`, and its `unit`
    words the fault.
    """

    key: str
    subject: str = ""
    value: str | float = ""
    unit: str = ""
    level: str = ""


@lru_cache(maxsize=4096)
def read_remark(text: str, mark: DecimalMark = None) -> tuple[Statement, ...]:
    """List what a line says, with a doubt for each clause that could change a table's meaning and is not understood."""
    if len(" ".join(text.split())) > _LONGEST:
        return (Statement("doubt", "", "depth unit time time_zero scale"),)
    found: list[Statement] = []
    for part in _parts(text):
        for clause in _clauses(list(tokens(part))):
            plain = _with_unknown_datum(_without_names(clause))
            said = _understand([token for token in plain if token.tag not in "_,"], ":" in _texts(plain), mark)
            found += _doubts(plain) if said is None else said
            found += [Statement("way", "T", way) for way in values_of(clause, "T")]
    if _is_of_shear(text):
        found.append(Statement("doubt", "T", "time", "speaks of shear waves", STRONG))
    return tuple(dict.fromkeys(found))


@lru_cache(maxsize=4096)
def is_unknown_prose(text: str) -> bool:
    """Tell whether a line has several words, none of them known, and is no name such as "Acme Oil"."""
    found = [token for token in tokens(text[:_LONGEST]) if token.text.isalpha() and token.tag != "_"]
    is_name = all(word[0].isupper() for word in re.findall(r"[^\W\d_]+", text)) and not re.search("[:=]", text)
    return len(found) > 1 and not is_name and all(token.tag == "?" or token.text in _SHORT_LEVELS for token in found)


def _is_of_shear(text: str) -> bool:
    """Tell whether a line, such as "Shear wave survey", says that the file holds S and no P."""
    found = tokens(text)
    title = re.fullmatch("[^P]*(H)_*F[^P]*", tags_of(found))
    return bool(title and re.match("shear|s ?wave", found[title.start(1)].text))


def _texts(clause: Clause) -> list[str]:
    return [token.text for token in clause]


def _parts(text: str) -> Iterator[str]:
    """Split a line that holds several pairs of key and value, with wide gaps between them."""
    text = re.sub(
        r"(?i)\bwell\s+(?:[A-Z]+\s)?(?![\d.]+ ?(?-i:m|ft)\b)[^\s,;(]*\d[^\s,;)]*(?-i:\s[A-Z]{1,2}\d?\b)?", "well", text
    )
    part = ""
    for piece in re.split(r"\s{2,}|\t", text):
        if re.search(r"[:=]\s*\S", part) and re.match(r"[^:=]+[:=]", piece):
            yield part
            part = ""
        part += f" {piece}"
    yield part


def _fragments(found: Clause) -> Iterator[Clause]:
    """Cut at commas outside brackets, after a title, and between one key's value and the next key."""
    fragment: Clause = []
    depth = 0
    for i, token in enumerate(found):
        so_far, last = tags_of(fragment), _texts(fragment[-1:])
        after_title = token.tag in "DMVT" and last in ([":"], ["("]) and not set(so_far) - set("FXG?_N,")
        new_key = token.tag not in "_,uabgtLE" or (token.tag == "L" and _texts(found[i + 1 : i + 2]) == [":"])
        after_value = re.search("N[ug]?_*$", so_far) and (token.tag == "A" or (new_key and ":" in _texts(found[i:])))
        depth = max(0, depth + (token.text in "([") - (token.text in ")]"))
        if after_title or after_value or (token.tag == "," and not depth):
            yield fragment
            fragment, depth = [], 0
        fragment += [token] * (token.tag != ",")
    yield fragment


def _clauses(found: Clause) -> list[Clause]:
    """Join "MD" to "and TVD are in feet", and give "below sea level" the subject of "Depths in feet" before it."""
    clauses: list[Clause] = []
    for fragment in filter(None, _fragments(found)):
        before = tags_of(clauses[-1]).replace("_", "") if clauses else ""
        own = tags_of(fragment).replace("_", "")
        if re.fullmatch(r"[DMVZTIAYSROWEQU@]+|L[Z@]?", before) and re.match(r"[^?XGF]", own):
            clauses[-1] += fragment
        elif "S" in before and re.fullmatch(r"[DZOA?]?[?]?N.*", own):
            kept = "SO" if own[0] == "N" else "S"
            clauses.append([token for token in clauses[-1] if token.tag in kept] + fragment)
        elif re.match(r"[abutg@cr!]|L$", own) and ":" not in _texts(fragment) and not re.search("[DMVZT]", own):
            inherited = "DMVZT" if re.search("[DMVZT]", before) else "L@" if own[0] in "ab" else ""
            if "N" in before and own[0] in "ab":
                clauses[-1] += fragment
            else:
                clauses.append([token for last in clauses[-1:] for token in last if token.tag in inherited] + fragment)
        elif own.startswith("N") and re.search("[L@]", before) and "N" not in before:
            clauses[-1] += fragment
        else:
            clauses.append(fragment)
    return clauses


def _without_names(clause: Clause) -> Clause:
    """Drop the unknown words that can only be names: of who did the work, of a rig, or in a title before its unit."""
    tags, texts = tags_of(clause), _texts(clause)
    if "by" in texts and not set(tags[texts.index("by") :]) - set("?_,"):
        return clause[: texts.index("by")]
    rig = re.search(r"(?<=Nu)_[?_Z]+$", tags)
    if rig and texts[rig.start()] == "(" and values_of(clause, "L") in ([], ["rig"]) and re.search("[MV]@", tags):
        return clause[: rig.start()]
    title = re.fullmatch(r"[?_]*F[F?_]*_(u)_?", tags)
    if title and texts[title.start(1) - 1] in ("(", "[", "in"):
        return [token for token in clause if token.tag != "?"]
    return clause


def _with_unknown_datum(clause: Clause) -> Clause:
    """Mark the last word of "Datum: the table" as unknown. Words that mean nothing elsewhere name a level there."""
    is_word = (
        bool(clause) and clause[-1].text.isalpha() and clause[-1].text not in ("is", "are", "level", "plane", "type")
    )
    if is_word and re.fullmatch("[^LN]*@[_F]+", tags_of(clause)):
        return [*clause[:-1], clause[-1]._replace(tag="?")]
    return clause


def _understand(clause: Clause, has_colon: bool, mark: DecimalMark) -> list[Statement] | None:
    """Return what a clause of known words says, or None."""
    tags = tags_of(clause)
    if set(tags) & set("?!XGH") or tags.count("N") > 1 or any(len(values_of(clause, unit)) > 1 for unit in "utg"):
        return None
    if "N" not in tags:
        return _convention(clause)
    try:
        number = to_number(clause[tags.index("N")].text, mark)
    except AmbiguousNumberError:
        return None
    if math.isnan(number) or re.search("N[t%]|U", tags):
        return None
    unit = "".join(values_of(clause, "u"))
    core = [token for token in clause if token.tag not in "utgFPcr"]
    said = _position(core, number, unit) if set(tags) & set("SOWRA") else _height(core, number, unit, has_colon)
    return None if said is None else said + _of_times(clause)


def _of_times(clause: Clause) -> list[Statement]:
    tags = tags_of(clause)
    said = [Statement("time_unit", "T" * ("T" in tags), unit) for unit in values_of(clause, "t")]
    if "T" in tags or not re.search("[DMVZ]", tags):
        said += [Statement("path", "T", "vertical")] * ("c" in tags and "raw" not in values_of(clause, "r"))
        said += [Statement("path", "T", "slant")] * ("raw" in values_of(clause, "r") or "TbS" in tags)
    return said


def _subject(clause: Clause) -> str:
    """Return the tags of what a clause speaks of. "Depths are vertical" speaks of vertical depths."""
    subject = {token.tag for token in clause} & set("DMVZTSROEIAY")
    if "D" in subject and "T" not in subject:
        subject |= (
            {"V"} if "vertical" in values_of(clause, "c") else {"M"} if "measured" in values_of(clause, "r") else set()
        )
    return "".join(sorted(subject))


def _convention(clause: Clause) -> list[Statement] | None:
    """Read a clause with no number, such as "Depths are in feet below sea level"."""
    tags, subject, levels = tags_of(clause), _subject(clause), values_of(clause, "L")
    said = _of_times(clause) + [Statement("angle_unit", "I", unit) for unit in values_of(clause, "g")]
    said += [Statement("percent", "Y", "%")] * ("%" in tags and not set(subject) - {"Y"})
    for unit in values_of(clause, "u"):
        if subject and not set(subject) & set("DMVZOE"):
            return None
        said.append(Statement("unit", re.sub("[TIAY]", "", subject), unit))
    if "O" in tags:
        if levels or "@" in tags or re.search("[DMVZ]O|TO", tags) or not re.fullmatch(r"[^ab]*(b[SWR][^ab]*)*", tags):
            return None
        said += [Statement("offset_origin", "O", "wellhead")] * ("W" in tags)
        return said + [Statement("doubt", "O", "slant")] * ("c" not in tags)
    for i in (i for i, tag in enumerate(tags) if tag in "ab"):
        of_provenance = clause[i].value == "from" and not re.search("[DMVZT][ut]*$", tags[:i])
        if not (re.match("[ab]@*[L@]", tags[i:]) or of_provenance or "TbS" in tags):
            return None
    if not levels and not re.search("b@", tags):
        axes = set(subject) & set("MV")
        stated = (
            len(axes) == 1
            and bool(set(tags) & set("DF"))
            and not re.search("[MV]@", tags)
            and not re.search("MM|VV", tags)
        )
        return said + [Statement("zero", subject)] * stated
    if "E" in tags and not levels and not re.search("[DMVZT]", tags):
        return said
    return None if (zeros := _zeros(clause, subject, levels)) is None else said + zeros


def _zeros(clause: Clause, subject: str, levels: list[str]) -> list[Statement] | None:
    """Read what the subject counts from, and whether the seismic datum is said to be another level."""
    tags = tags_of(clause)
    named = [level for level in levels if level != "srd"]
    mixed = re.search("[DMVZ].*[L].*T|T.*[L].*[DMVZ]|[DMVZ].*u.*T|T.*t.*[DMVZ]", tags)
    upward = "a" in tags and not (subject == "Z" and named == ["sea_level"])
    if len(named) > 1 or mixed or upward or (len(levels) > 1 and re.search("L.*[ab].*L", tags)):
        return None
    if subject in ("S", "R") or "W" in tags:
        return [] if re.fullmatch("S@?L", tags) and named in (["ground"], ["sea_level"]) else None
    said = [Statement("zero", "srd", named[0])] if len(levels) > 1 else []
    if subject == "Z" and "b" not in tags and "@" not in tags and named != ["sea_level"]:
        return said  # "KB elevation", with no value
    subject = subject.replace("E", "") or ("F" if "b" in tags else "")
    if subject or (len(levels) == 1 and named and ("@" in tags or "F" in tags or named == ["sea_level"])):
        said.append(Statement("zero", subject, (named or levels or ["datum"])[0]))
    return said


def _position(core: Clause, number: float, unit: str) -> list[Statement] | None:
    """Read where a source, a receiver or the wellhead is."""
    tags, levels = re.sub("^S+", "S", tags_of(core)), values_of(core, "L")
    if re.fullmatch("W?ZW?N(a?L)?", tags) or (re.fullmatch("[SRW]N", tags) and not unit):
        return []  # the wellhead's height, or a shot's number
    key = next((key for key, pattern in _POSITIONS.items() if re.fullmatch(pattern, tags)), None)
    if key is None or len(levels) > 1:
        return None
    if key in ("source", "wellhead"):
        if len(directions := values_of(core, "E")) != 1:
            return None
        axis, sign = {"west": ("east", -1), "south": ("north", -1)}.get(directions[0], (directions[0], 1))
        return [Statement(f"{key}_{axis}", "E", sign * number, unit)]
    if tags == "SN":  # which could be a depth or an offset
        return None
    if key == "source_elevation":
        return None if levels not in ([], ["sea_level"]) else [Statement(key, "S", _signed(core, number), unit)]
    origin = [Statement("offset_origin", "O", "wellhead")] * ("W" in tags)
    return [Statement(key, _subject(core), number, unit, "".join(levels)), *origin]


def _signed(clause: Clause, number: float) -> float:
    return -abs(number) if "below" in values_of(clause, "b") else number


def _height(core: Clause, number: float, unit: str, has_colon: bool) -> list[Statement] | None:
    """Read the height of a level or a datum, as in "SRD: 400 m" or "Depths below KB (25 m above MSL)"."""
    tags = tags_of(core)
    if "Q" in tags:
        below_sea = re.fullmatch("Q(b?L)?N(b?L)?", tags) and values_of(core, "L") in ([], ["sea_level"])
        return [Statement("height", "ground", -abs(number), unit)] * bool(below_sea and number)
    if not set(tags) & set("L@ab"):
        return [] if (has_colon and re.fullmatch("[DMVZTEIY]*N", tags)) or tags in ("N", "ZN", "EN") else None
    if not (match := _HEIGHT.fullmatch(tags)):
        return None
    what = core[slice(*match.span("level" if match["level"] else "what"))]
    base = [token for group in ("base", "after") if match[group] for token in core[slice(*match.span(group))]]
    subject, levels = _subject(what).replace("Z", ""), values_of(what, "L")
    named, refers = [level for level in levels if level != "srd"], bool(set(tags_of(what)) & set("b@"))
    of_datum = refers or "srd" in levels
    if len(named) > 1 or values_of(base, "L") not in ([], ["sea_level"]):
        return None if of_datum else []
    if not (levels or unit or subject or "Z" in tags or "datum" in values_of(what, "@")):
        return []  # a document's reference number
    height = _signed(base, number)
    if named == ["sea_level"] and height:
        return None if of_datum else []
    said = []
    if named == ["sea_floor"]:
        said += [Statement("height", "ground", -abs(number), unit)] * bool(base)
    elif named and named != ["sea_level"] and height:  # a height of 0 is a blank that was left
        said.append(Statement("height", named[0], height, unit))
    if "srd" in levels:
        said.append(Statement("zero", "srd", height, unit))
        return said + [Statement("zero", subject, "srd")] * bool(subject)
    if refers and (subject or "@" in tags or "b" in tags):
        said += [Statement("zero", subject, named[0])] if named else [Statement("zero", subject, height, unit)]
    return said


def _doubts(clause: Clause) -> list[Statement]:
    """Find what a clause that is not understood might change."""
    tags, subject = re.sub("[_,]", "", tags_of(clause)), _subject(clause)
    # As in "Reduced at 6 km/s".
    by_a_number = "corrected" in values_of(clause, "c") and bool(re.search("c.*N[utX]", tags))
    if _is_of_another_thing(clause, tags) and not by_a_number:
        return []
    topics = _source_topics(clause, tags)
    of_datum, of_unit = _speaks_of_datum(clause, tags), _speaks_of_unit(clause, tags)
    changes = "!" in tags or by_a_number or bool(re.search("[DMVT]O|Nt|^[^P]*(HT|TH)[^P]*$", tags))
    is_spoken_of = bool(re.match("[FRcrP]*[DMVTIY]", tags)) or _is_said_to_be(clause, "DMVTIY")
    if (is_spoken_of or changes or of_datum or of_unit) and (not topics or changes or _is_seismic(clause)):
        general = not set(subject) & set("DMVZTIAY")
        datum, unit = of_datum or not of_unit, of_unit or not of_datum
        if set(subject) & set("DMV") or ("Z" in subject and changes) or (general and "Nt" not in tags):
            topics += ["depth"] * datum + ["unit"] * unit
        elif "Z" in subject:
            topics += ["depth"] * of_datum + ["unit"] * of_unit
        if "T" in subject or (general and "Nu" not in tags) or _is_seismic(clause):
            topics += ["time_zero"] * datum + ["time"] * unit
        topics += ["angle"] * ("I" in subject and of_unit) + ["scale"] * ("Y" in subject or (general and unit))
    if not topics and re.fullmatch("[?]+Nu[?]*", tags):
        return [Statement("doubt", "", "offset time_zero", level=FAINT)]
    reach = STRONG if changes or re.search("N[ut]", tags) else ""
    subject = subject.replace("Z", "")
    fault = "speaks of a correction (if that is still due, make it in the file)" * ("!" in tags and "N" in tags)
    return [Statement("doubt", subject, " ".join(topics), fault, reach)] * bool(topics)


def _is_seismic(clause: Clause) -> bool:
    return "srd" in values_of(clause, "L") or "datum" in values_of(clause, "@")


def _is_said_to_be(clause: Clause, tags: str) -> bool:
    following = zip(clause, _texts(clause)[1:], strict=False)
    return any(token.tag in tags and verb in ("are", "is", "were", "in", ":") for token, verb in following)


def _is_of_another_thing(clause: Clause, tags: str) -> bool:
    """Tell whether a clause is about the map, or gives the value of something else, as "Total depth: 3 km" does."""
    known = re.sub("[?FN]", "", tags)
    if not re.search("[DMVZTSO]", tags) and ("G" in tags or (known[:1] == "E" and "L" not in tags)):
        return True
    if "X" not in known[:2] or _is_seismic(clause):
        return False
    has_value = known[0] == "X" and tags.count("N") == 1 and bool(re.search("N[utX]", tags))
    goes_on = re.search("[DMVT].*[abLU@]|[ab]L|!", tags) or (known[0] != "X" and set(tags) & set("abLU@"))
    return has_value or not (goes_on or ("N" not in tags and re.search("[DMVT].*[ut]", tags)))


def _speaks_of_datum(clause: Clause, tags: str) -> bool:
    texts = _texts(clause)
    is_height = re.fullmatch(r"[?]*(Z?L|LZ)[^DMVT@!]*", tags) and ("N" in tags or ":" in texts)
    if is_height and not _is_seismic(clause) and "sea_level" not in values_of(clause, "L")[:1]:
        return False  # that of the rig or the ground, which the log gives too
    is_citation = re.sub("[?FN]", "", tags) == "@" and not _is_seismic(clause) and re.search(r"\d", " ".join(texts))
    has_level = any(token.tag == "L" and token.text not in _SHORT_LEVELS for token in clause)
    relates = re.search("[DMVZT][ut?]?[ab]|[ab]L", tags) or {"below", "relative"} & set(values_of(clause, "b"))
    return bool(has_level or relates or ("@" in tags and not is_citation))


def _speaks_of_unit(clause: Clause, tags: str) -> bool:
    """Tell whether a clause has the word "unit", a unit in brackets or after "in", or ends as "... in cubits"."""
    texts = _texts(clause)
    is_given_in = re.search(r"(\(|\bin) (\S+ of )?(m|ft|feet|met\w+|ms|s|sec\w*)\b", " ".join(texts))
    ends_so = texts[-2:-1] == ["in"] and clause[-1].tag in "?!" and re.match("[FDMVTIYr]", tags)
    return bool(set(tags) & set("U%") or is_given_in or ends_so)


def _source_topics(clause: Clause, tags: str) -> list[str]:
    """Return "offset" if a clause may say where a source or receiver is, or "slant" if it only speaks of one."""
    source = "source" in values_of(clause, "S")
    if "Nu" in tags and (set(tags) & set("SOW") or re.search("Nu[bE]", tags)):
        return ["offset"] * ("L" not in tags or "S" in tags)
    if "O" in tags and (re.search("[NabU@!]", tags) or _is_said_to_be(clause, "O")):
        return ["offset"]
    names_it = _texts(clause[:2])[1:] == [":"] or re.match("[F?]S", tags)  # its type, or where the data are from
    if source and re.search("[DVZL@abW]" if names_it else "[DVZEL@abW]", tags):
        return ["offset"]
    return ["slant"] * ("O" in tags or "raw" in values_of(clause, "r") or (source and not names_it))
