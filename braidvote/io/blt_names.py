"""The end of a BLT file: the candidates' names, the title, and whatever follows it."""

from __future__ import annotations

import csv
import re
from collections import Counter

from braidvote.errors import InputError
from braidvote.exact import shorten
from braidvote.io.box import BallotBox
from braidvote.io.names import clean_name

NUMBERED_NAME = re.compile(r"^#\s*ALTERNATIVE NAME \d+:", re.IGNORECASE)

_CANDIDATE_ROW = re.compile(r'(?:"\s*Candidate\s*\d+[^"]*" *|Candidate\s*\d+ *)([,;\t])(?=\s*[^\s,;])', re.IGNORECASE)
_QUOTED = re.compile(r'("[^"]*(?:""[^"]*)*")(?![^\s,;])(?:[\s,;]|#.*)*')
_WORD = re.compile(r'"(?:[^"]|"")*"|[^\s",]+')
_NAME_AND_PARTY = re.compile(r'([^"]+)"[\s",]*([^"]+)"*')
_AFTER_THE_NAMES = 3  # A title, and in Droop a source and a comment.


def is_candidate_row(line: str) -> bool:
    """Whether the line is one that names a candidate in the CSV form."""
    return _CANDIDATE_ROW.match(line) is not None


def quoted_strings(lines: list[str]) -> list[tuple[int, str]]:
    """The strings in quotes before any other text, as Droop reads them, each with the index of its first line."""
    text, start, line = "\n".join(lines), 0, 0
    strings = []
    while match := _QUOTED.match(text, start):
        strings.append((line, match[1]))
        start, line = match.end(), line + match[0].count("\n")
    return strings


def names_and_title(lines: list[str], n: int, box: BallotBox) -> tuple[list[str], str]:
    """The names, which should be n, and the title if there is one. Notes after the title are passed over."""
    if lines and all(map(is_candidate_row, lines[:n])):
        box.kind = "BLT in CSV form"
        others = [line for line in lines if not is_candidate_row(line)]
        return [_name_in_row(line) for line in lines if is_candidate_row(line)], title_of(others)
    entries = _entries([re.sub(r'"\s+#[^"]*$', '"', line) for line in lines], n, box)
    if len(entries) == n:
        last = shorten(_name(entries[-1]))
        box.doubts.append(f"no title follows the names: if {last} is the title, a name is missing")
    return [_name(entry) for entry in entries[:n]], title_of(entries[n:])


def title_of(lines: list[str]) -> str:
    """The title with which some lines begin."""
    if strings := quoted_strings(lines):
        return strings[0][1][1:-1].replace('""', '"')
    return lines[0].strip('",;\t ') if lines else ""


def _entries(lines: list[str], n: int, box: BallotBox) -> list[str]:
    """An entry for each name, and then the rest: either the lines, or the strings that they hold."""
    strings = quoted_strings(lines)
    if len(strings) < n:
        words = [word for line in lines for word in _WORD.findall(line)]
        return words if len(lines) < n <= len(words) <= n + 1 else lines
    first_lines = [line for line, _ in strings]
    if first_lines[:n] == list(range(n)) and n - 1 not in first_lines[n:] and "\n" not in strings[n - 1][1]:
        return lines
    if _has_parties(lines, first_lines, n, box):
        return lines
    return [string for _, string in strings] + lines[first_lines[-1] + 1 :]


def _has_parties(lines: list[str], first_lines: list[int], n: int, box: BallotBox) -> bool:
    """Whether a second quoted string on a line is the candidate's party, as in Scotland, and no other candidate."""
    per_line = Counter(first_lines)
    sizes = [per_line[line] for line in range(n)]
    are_pairs, are_most = max(sizes) == 2, 2 * sum(size > 1 for size in sizes) > n
    if min(sizes) and are_pairs and any(line.endswith('"""') for line in lines[:n]):
        return True  # Other lines have the party inside the name's quotes.
    if min(sizes) and len(first_lines) > n + _AFTER_THE_NAMES:
        return are_pairs or are_most
    if not are_pairs or len(lines) <= n:
        return False
    has_parties = are_most and min(sizes) > 0
    taken, other = "a name and a party", "two candidates"
    if not has_parties:
        taken, other = other, taken
    box.doubts.append(f"took two quoted names on a line for {taken}, and not for {other}")
    return has_parties


def _name_in_row(line: str) -> str:
    match = _CANDIDATE_ROW.match(line)
    assert match
    try:
        return clean_name(next(csv.reader([line], delimiter=match[1], skipinitialspace=True))[1])
    except (csv.Error, IndexError):
        raise InputError(f"cannot read the name in {shorten(line)}") from None


def _name(line: str) -> str:
    line = NUMBERED_NAME.sub("", line).strip().rstrip(",;\t ")
    if '"' not in line:
        return clean_name(re.sub(r",(?=\S)", " ", line))  # A spreadsheet has split the name over two cells.
    if match := _NAME_AND_PARTY.fullmatch(line.lstrip('" ')):
        return clean_name(f"{match[1].strip()} ({match[2].strip()})")
    return clean_name(line.strip('"').replace('""', '"'))
