"""What one cell of a table says: a rank, a count, or that there is no mark."""

from __future__ import annotations

import functools
import re

from braidvote.braid.labels import fold
from braidvote.errors import InputError
from braidvote.exact import Rational, shorten, to_rational

_SMALL = "first second third fourth fifth sixth seventh eighth ninth"
_TEENS = "tenth eleventh twelfth thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth"
ORDINALS = {word: rank for rank, word in enumerate(f"{_SMALL} {_TEENS}".split(), 1)}
ORDINAL = rf"(?:\d{{1,4}}(?:st|nd|rd|th)|{'|'.join(ORDINALS)})"
RANK_WORD = r"(?:choice|rank(?:ing|ed)?|pref(?:erence)?|place|pos(?:ition)?|pick|priority)"

_NUMBER = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:e[+-]?\d+)?|-?\d+/[1-9]\d*", re.ASCII)
_RANKS = (
    re.compile(rf"(?:[=t]-? ?)?({ORDINAL})\b\D*"),
    re.compile(rf"(?:{RANK_WORD}[ :#_-]*|[#=tp]-? ?|no\.? ?)(\d+)(?: ?[(:=-]\D*)?"),
    re.compile(rf"(\d+)(?:[=*†‡°oa]+|(?:e|er|re|ème)\b\D*|\.? ?(?:[(:=–-]|{RANK_WORD})\D*|\. \D+)"),
    re.compile(r"\D+\((\d+)\)"),
    re.compile(rf"({ORDINAL}|\d+) (?:{RANK_WORD}\b|\(|most|least|best|worst|top|highest|lowest).*"),
)
_NO_NAME = re.compile(
    r"[-–—_.?~]*|\W?(?:under ?-?votes?|skip(?:ped)?|blank|empty|null|nan|none|n/a|abst(?:ain(?:ed)?|ention)|unranked"
    r"|(?:not|did not) (?:rank(?:ed)?|vote)|no (?:opinion|preference|choice|vote|answer|selection|rank(?:ing)?))\W?"
)
_NO_RANK = re.compile(r"na|nc|nr|dq|dsq|dnf|dns|dnq|dnp|dnpq|dna|dnr|ret|wd|ex|\\n|don.?t (?:know|care)")
_OVERVOTE = re.compile(r"\W?over ?-?votes?\W?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?:([ ,.'’])\d{3})(?:\1\d{3})*")


@functools.lru_cache(maxsize=2**14)
def number_in(cell: str) -> Rational | None:
    """The rank or score in a cell such as 3, 3.0, 3rd, "Third choice" or "1 (best)". Of several, the best rank."""
    text = _plain(cell)
    if _NUMBER.fullmatch(text):
        return to_rational(text.replace(",", "."))
    if _GROUPED.fullmatch(text):
        return count_in(text, decimal_comma=False)
    ranks = [_rank_in(part.strip()) for part in re.split(r";|, ", text)] if has_several(cell) else [_rank_in(text)]
    return min((rank for rank in ranks if rank is not None), default=None)


def has_several(cell: str) -> bool:
    """Whether one candidate has been given several ranks, as a grid of checkboxes allows."""
    parts = re.split(r";|, ", _plain(cell))
    return len(parts) > 1 and all(_rank_in(part.strip()) is not None for part in parts)


def is_plain_number(cell: str) -> bool:
    return _NUMBER.fullmatch(_plain(cell)) is not None


def says_rank(cell: str) -> bool:
    """Whether the cell is a rank by its wording, and so no score."""
    return re.search(rf"\b(?:{ORDINAL}|{RANK_WORD})\b", _plain(cell)) is not None


def names_nobody(cell: str) -> bool:
    """Whether a cell in place of a name is empty, or says that there is no mark."""
    return _NO_NAME.fullmatch(_plain(cell)) is not None


def is_overvote(cell: str) -> bool:
    return _OVERVOTE.fullmatch(_plain(cell)) is not None


def ranks_nobody(cell: str) -> bool:
    """Whether a cell in place of a rank says that there is none. NC and the like could be names, but not ranks."""
    return names_nobody(cell) or is_overvote(cell) or _NO_RANK.fullmatch(_plain(cell).rstrip(".")) is not None


def is_mark(cell: str) -> bool:
    return number_in(cell) is not None or ranks_nobody(cell)


def ordinal_value(text: str) -> int:
    """The value of text that matches ORDINAL, or of digits."""
    return ORDINALS.get(text) or int(text.rstrip("stndrh"))


def count_in(cell: str, decimal_comma: bool) -> Rational:
    """A number of voters. `decimal_comma` says that the file may come from where 1.234 is over a thousand."""
    text = _plain(cell)
    if grouped := _GROUPED.fullmatch(text):
        sign, once = grouped[1], text.count(grouped[1]) == 1
        if decimal_comma and once and sign in ",.":
            raise InputError(f"{shorten(cell)} may have thousands or decimals: save counts without separators")
        if sign != "." or not once:
            text = text.replace(sign, "")
    elif _NUMBER.fullmatch(text):
        text = text.replace(",", ".")
    return to_rational(text if any(map(str.isdigit, text)) and "#" not in text else cell.strip(), "a count")


def _plain(cell: str) -> str:
    return fold(cell).replace("\N{MINUS SIGN}", "-")


def _rank_in(text: str) -> Rational | None:
    if len(text) > 80:
        return None
    if text.isascii() and text.isdecimal():
        return int(text)
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _RANKS)), None)
    return match and ordinal_value(match[1])
