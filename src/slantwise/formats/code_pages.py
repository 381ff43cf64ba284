"""Tells which legacy code page a file is in, from the few words of it that are not ASCII.

A header often has only a unit or a name to go by, which is too little for a general detector. So the likely pages
are scored here, word by word, and charset-normalizer is asked only about text that none of them explains.
"""

import re

DEFAULT = "cp1252"
_WESTERN = "àáâãäåæçèéêëíîïñòóôõöøùúûüßðþýœ"
# Each page with the letters of the languages that use it. The first wins a tie.
_LATIN = {DEFAULT: _WESTERN, "cp1250": "áâäăąćčďéęěíîłńňóôöőřśšşţťúüůűýźżž", "cp850": _WESTERN, "mac_roman": _WESTERN}
_CYRILLIC = ("cp1251", "cp866", "koi8_r")
_COMMON_CYRILLIC = "оеаинтсрвлкмдпуг"
_BETWEEN_LETTERS = "’–—·µ°\xa0"
_SIGNS = _BETWEEN_LETTERS + "²³º±½¼¾×©®‘“”«»€£"
_OTHERS = ["gb18030", "cp932", "cp949", "big5", "cp1253", "cp1256"]


def code_page(lines: list[bytes]) -> str:
    """Guess the code page of the lines that are not UTF-8."""
    sample = b"\n".join(line[:2000] for line in lines[:500])
    # One byte many times over draws a line or a box.
    words = {word for word in re.findall(rb"[A-Za-z\x80-\xff]+", sample) if not re.search(rb"(.)\1\1\1", word)}
    words = {word for word in words if not word.isascii()}
    scores = {page: sum(_as_latin(word.decode(page, "replace"), _LATIN[page]) for word in words) for page in _LATIN}
    scores |= {page: sum(_as_cyrillic(word.decode(page, "replace")) for word in words) for page in _CYRILLIC}
    best = max(scores, key=lambda page: scores[page])
    unusual = sum(byte > 127 for word in words for byte in word)
    if unusual >= 8 and scores[best] < 0.6 * unusual:
        from charset_normalizer import from_bytes

        if match := from_bytes(sample, cp_isolation=_OTHERS).best():
            return match.encoding
    return best


def is_doubtful(name: str) -> bool:
    """Tell whether a page, by its `page_name`, is one that a few words cannot tell from others."""
    return name in map(page_name, _OTHERS)


def page_name(page: str) -> str:
    return re.sub(r"^CP(?=125)", "Windows-", page.upper().replace("_", "-"))


def _is_cased_as_a_word(word: str) -> bool:
    return word[1:] == word[1:].lower() or word == word.upper()


def _as_latin(word: str, letters: str) -> float:
    """Score how well a word reads in a Latin code page, by its accented letters and signs."""
    score, among_plain = 0.0, len(word) == 1 or bool(re.search("[A-Za-z]", word))
    for at, character in enumerate(word):
        if character.lower() in letters:
            score += among_plain * (1 if _is_cased_as_a_word(word.replace("ß", "")) else 0.5)
        elif character in _SIGNS:
            score += character in _BETWEEN_LETTERS or at in (0, len(word) - 1)
    return score


def _as_cyrillic(word: str) -> float:
    if re.search("[A-Za-z]", word):
        return 0
    if len(word) == 1:
        return 1.1 if word in "мМ№" else 0.3 * word.isalpha()
    weights = (1.2 if c in _COMMON_CYRILLIC else 0.6 if "а" <= c <= "я" or c in "ёії" else 0 for c in word.lower())
    # KOI8-R read as Windows-1251, or the reverse, swaps the cases.
    return sum(weights) * (0.9 if word.isupper() else 1 if _is_cased_as_a_word(word) or word[:-1].isupper() else 0.4)
