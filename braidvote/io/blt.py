"""BLT, the format of STV counts, with the spreadsheet forms in which Scottish councils' ballots circulate."""

from __future__ import annotations

import csv
import functools
import itertools
import re
from collections.abc import Iterator

from braidvote.errors import InputError
from braidvote.exact import shorten, to_integer, to_rational
from braidvote.io.box import SKIP, BallotBox, Block, clean_name
from braidvote.io.limits import MAX_CANDIDATES, check_candidates
from braidvote.io.options import Options
from braidvote.io.source import Lines, Source, at_line

_SEPARATORS = str.maketrans(',;"', "   ")
_NOTHING = re.compile(r'#.*|[,;\s]*|(?:""[,;])+(?:"")?')
_NUMERIC = re.compile(r"[\d.=/eE+-]+")
_BALLOT_ID = re.compile(r"^\([^)]*\)")
_CANDIDATE_ROW = re.compile(r'(?:"\s*Candidate\s*\d+[^"]*" *|Candidate\s*\d+ *)([,;\t])(?=\s*[^\s,;])', re.IGNORECASE)
_NUMBERED_NAME = re.compile(r"^#\s*ALTERNATIVE NAME \d+:", re.IGNORECASE)
_WORD = re.compile(r'"(?:[^"]|"")*"|[^\s",]+')
_NAME_AND_PARTY = re.compile(r'([^"]+)"[\s",]*([^"]+)"*')


def fields_of(line: str) -> list[str]:
    """The numbers on a line, without a ballot's id, a comment, or what a spreadsheet has put around them."""
    return _BALLOT_ID.sub("", line).partition("#")[0].translate(_SEPARATORS).split()


def is_candidate_row(line: str) -> bool:
    """Whether the line is one that names a candidate in the CSV form."""
    return _CANDIDATE_ROW.match(line) is not None


def below_title(lines: Lines) -> Lines:
    """The lines from the first that holds only numbers. A spreadsheet may have a title above it."""
    return itertools.dropwhile(lambda entry: entry[0] < 6 and not is_numeric(entry[1]), lines)


def is_numeric(line: str) -> bool:
    fields = fields_of(line)
    return bool(fields) and all(map(_NUMERIC.fullmatch, fields))


def read_blt(source: Source, options: Options) -> BallotBox:
    box = BallotBox(options, "BLT")
    lines = (entry for entry in source.lines() if not _NOTHING.fullmatch(entry[1]) or _NUMBERED_NAME.match(entry[1]))
    number, header = next(below_title(lines), (1, ""))
    try:
        if len(fields_of(header)) != 2:
            raise InputError(f"expected the numbers of candidates and of seats, found {shorten(header)}")
        n = check_candidates(to_integer(fields_of(header)[0], "the number of candidates", 1))
    except InputError as error:
        raise at_line(number, error) from None
    rest = [line for _, line in itertools.islice(_read_ballots(lines, n, box), 2 * MAX_CANDIDATES)]
    if rest and all(map(is_candidate_row, rest[:n])):
        box.kind = "BLT in CSV form"
        names = [_name_in_row(line) for line in rest if is_candidate_row(line)]
    else:
        names = _names(rest, n)
    if not names:
        box.doubts.append("the file ends without the candidates' names, so they go by number")
    elif len(names) != n:
        raise InputError(f"line {number} declares {n} candidates, and the end of the file names {len(names)}")
    box.declare(names or [""] * n)
    return box


def _read_ballots(lines: Lines, n: int, box: BallotBox) -> Lines:
    """Fill the box, and return the lines that follow the ballots."""

    @functools.cache
    def block(field: str) -> Block:
        keys = SKIP if field == "-" else field.split("=")
        return tuple(sorted(to_integer(key, "a candidate's number", 1, n) - 1 for key in keys))

    closed = None  # Whether ballots end in 0, as the first one tells.
    for number, line in lines:
        fields = fields_of(line)
        if is_candidate_row(line):
            return itertools.chain([(number, line)], lines)
        try:
            if fields and fields[0].startswith("-") and closed is None:
                box.withdrawn.update(c for field in fields for c in block(field.removeprefix("-")))
                continue
            closed = "0" in fields if closed is None else closed
            for ballot in _ballots_on(fields, closed):
                if ballot == ["0"]:
                    return lines
                count = to_rational(ballot[0], "a count, or the 0 that ends the ballots")
                if count < 0:
                    raise InputError("a count is negative; withdrawn candidates belong before the first ballot")
                box.add(list(map(block, ballot[1:])), count)
        except InputError as error:
            raise at_line(number, error) from None
    raise InputError("the file ends before the 0 that ends the ballots, so it may be cut short")


def _ballots_on(fields: list[str], closed: bool) -> Iterator[list[str]]:
    """Each ballot of a line without its closing 0. The 0 that ends all ballots comes as a ballot of its own."""
    start = 0
    while start < len(fields):
        try:
            end = fields.index("0", start + 1)
        except ValueError:
            if closed and fields[start:] != ["0"]:
                raise InputError(f"expected a ballot that ends in 0, found {shorten(' '.join(fields))}") from None
            end = len(fields)
        yield fields[start:end]
        start = end + 1


def _name_in_row(line: str) -> str:
    match = _CANDIDATE_ROW.match(line)
    assert match
    try:
        return clean_name(next(csv.reader([line], delimiter=match[1], skipinitialspace=True))[1])
    except (csv.Error, IndexError):
        raise InputError(f"cannot read the name in {shorten(line)}") from None


def _names(lines: list[str], n: int) -> list[str]:
    """A name a line and then the title, unless the file is in free form, with several names to a line."""
    words = [word for line in lines for word in _WORD.findall(line)]
    if len(lines) < n or (len(lines) == n and len(words) == n + 1 and all(word[0] == '"' for word in words)):
        lines = words if len(words) in (n, n + 1) else lines
    return [_name(line) for line in lines[:n]]


def _name(line: str) -> str:
    line = re.sub(r'"\s+#[^"]*$', '"', _NUMBERED_NAME.sub("", line)).strip().rstrip(",;\t ")
    if '"' not in line:
        return clean_name(re.sub(r",(?=\S)", " ", line))  # A spreadsheet has split the name over two cells.
    if match := _NAME_AND_PARTY.fullmatch(line.lstrip('" ')):
        return clean_name(f"{match[1].strip()} ({match[2].strip()})")
    return clean_name(line.strip('"').replace('""', '"'))
