"""BLT, the format of STV counts, as OpenSTV and Droop read it and as Scottish councils' ballots circulate.

A file has a header, options, ballots that each end in 0, one more 0, the names and a title. OpenSTV wants each on a
line of its own, and Droop ignores line ends. The dialects also conflict over what follows a ballot's id, over `0 0`,
and over two quoted names on a line. The rest of the file settles each, with a warning where that is not certain.
"""

from __future__ import annotations

import functools
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator

from braidvote.errors import InputError
from braidvote.exact import shorten, to_integer, to_rational
from braidvote.io.blt_names import NUMBERED_NAME, is_candidate_row, names_and_title, quoted_strings, title_of
from braidvote.io.box import SKIP, BallotBox, Block
from braidvote.io.limits import MAX_CANDIDATES, check_candidates
from braidvote.io.options import Options
from braidvote.io.source import Lines, Source, at_line
from braidvote.io.titles import describe

_SEPARATORS = str.maketrans(',;"', "   ")
_NOTHING = re.compile(r'#.*|[,;\s]*|(?:""[,;])+(?:"")?')
_NUMERIC = re.compile(r"[\d.=/eE+-]+")
_COMMENT_SIGNS = re.compile(r'("[^"]*"|/\*|\*/|#.*)')
_FREE_HEADER = re.compile(r"(\d+)\s+(\d+)(?:\s+([^,;]|[^,;#\s].*))?")
_OPTION = re.compile(r'[\s,;"]*(\[[^\]]*\]|-[^\s,;"\[#]+)')
_TOKEN = re.compile(r'(?P<field>\([^()]*\)|[^\s,;"#]+)|#.*|(?<=0)\s+(?P<names>".*)')
# A count and candidates' numbers, with no 0. Such a line says nothing about the dialect.
_BARE_BALLOT = re.compile(r"[1-9][0-9]*(?:[ ,;\t]+[1-9][0-9]*)*[ ,;\t]*")
_MOST_FIELDS = 2 * MAX_CANDIDATES

Fields = list[str]
Taker = Callable[[str], object]


def read_blt(source: Source, options: Options) -> BallotBox:
    box = BallotBox(options, "BLT")
    ends_in_zero = _Parts(source).has_closing_zeros()
    weightless = _ids_stand_for_weights(_Parts(source), ends_in_zero, box)
    parts = _Parts(source)
    marks = _Marks(parts.n, ends_in_zero, box)
    for number, option in parts.options:
        try:
            marks.set_option(option)
        except InputError as error:
            raise at_line(number, error) from None
    for number, fields in parts.ballots(ends_in_zero, marks.cast_if_plain):
        try:
            if fields[0].startswith("("):
                fields[:1] = ["1"] if weightless or len(fields) == 1 else []
            marks.cast(fields)
        except InputError as error:
            raise at_line(number, error) from None
    box.doubts += parts.doubts
    ending = parts.ending()
    if ending and _is_ballot(ending[0]) and is_numeric(ending[0]) and len(fields_of(ending[0])) > 1:
        raise InputError(f"the ballot {shorten(ending[0])} stands after the 0 that ends the ballots")
    names, title = names_and_title(ending, parts.n, box)
    if not names:
        box.doubts.append("the file ends without the candidates' names, so they go by number")
    elif len(names) != parts.n:
        found = f"the end of the file names {len(names)}"
        raise InputError(f"line {parts.header_line} declares {parts.n} candidates, and {found}")
    box.declare(names or [""] * parts.n)
    describe(box, title or title_of(parts.heading), parts.seats)
    return box


def is_blt(source: Source) -> bool:
    return _is_blt_by_lines(source) or _is_blt_in_free_form(source)


def _is_blt_by_lines(source: Source) -> bool:
    """Two numbers, then lines that begin with a count, and then a 0 or the rows of the CSV form."""
    first = next(_content(source), (0, ""))[1]
    lines = (line for _, line in itertools.dropwhile(_is_heading, _content(source)))
    header = next(filter(fields_of, lines), "")
    if len(fields_of(header)) != 2 or not is_numeric(header):
        return False
    if header == first and source.suffix == ".blt":
        return True
    for line in itertools.filterfalse(_BARE_BALLOT.fullmatch, lines):
        if not (fields := fields_of(line)):
            continue
        if header == first and (line.startswith("[") or (line.startswith("(") and "0" in fields)):
            return True
        if not is_numeric(fields[0]):
            return is_candidate_row(line)
        if header == first and (fields == ["0"] or fields[-2:] == ["0", "0"]):
            return True
    return False


def _is_blt_in_free_form(source: Source) -> bool:
    """Whatever the line ends, there are a header, ballots that end in 0, and as many quoted names as declared."""
    if not re.match(r"\d+(?:\s|$)", next(_content(source), (0, ""))[1]):
        return False
    try:
        parts = _Parts(source)
        has_ballots = sum(1 for _ in parts.ballots(ends_in_zero=True)) > 0
    except InputError:
        return False
    return has_ballots and len(quoted_strings(parts.ending())) >= max(parts.n, 2)


def fields_of(line: str) -> Fields:
    """The words of a line, without a comment, or what a spreadsheet has put around them."""
    return line.partition("#")[0].translate(_SEPARATORS).split()


def is_numeric(line: str) -> bool:
    fields = fields_of(line)
    return bool(fields) and all(map(_NUMERIC.fullmatch, fields))


def _is_ballot(line: str) -> bool:
    return "0" in fields_of(line) and not line.startswith('"')


def _is_heading(entry: tuple[int, str]) -> bool:
    """Whether a line may be the title that a spreadsheet has above the header."""
    number, line = entry
    return number < 6 and not is_numeric(line) and not re.match(r"\d+\s+\d+\s+[-\d(\[]", line)


def _content(source: Source) -> Lines:
    """The lines that hold more than a comment. Droop's /* comments */ may span lines, and may be nested."""
    depth = 0
    for number, line in source.lines():
        if depth or "/*" in line:
            kept = []
            for piece in _COMMENT_SIGNS.split(line.replace("#", " ") if depth else line):
                depth += piece == "/*"
                kept.append(" " if depth else piece)
                depth -= depth > 0 and piece == "*/"
            line = "".join(kept).strip()
        if line[:1].isdecimal() or not _NOTHING.fullmatch(line) or NUMBERED_NAME.match(line):
            yield number, line


class _Parts:
    """One pass over a file, which cuts it into header, options, ballots and ending wherever its lines break."""

    def __init__(self, source: Source) -> None:
        self._lines = _content(source)
        self._put_back: tuple[int, str] | None = None
        self._has_wrapped = False
        self.doubts: list[str] = []
        self.heading: list[str] = []
        self.header_line, self.n, self.seats = self._header()
        self.options = list(self._options())

    def has_closing_zeros(self) -> bool:
        """Whether ballots end in 0. In the CSV form and some other files they do not, and each line is one."""
        n_lone_zeros = 0
        for _, line, fields in self._rows(_BARE_BALLOT.fullmatch):
            if is_candidate_row(line) or (n_lone_zeros and not is_numeric(line) and "0" not in fields):
                break
            n_lone_zeros += fields == ["0"]
            if "0" in fields[1:] or n_lone_zeros > 1:
                return True
        return False

    def ballots(self, ends_in_zero: bool, take: Taker = lambda line: False) -> Iterator[tuple[int, Fields]]:
        """Each ballot without its closing 0, and the line on which it begins.

        A line on which a ballot may begin is first offered to `take`, and is left out if that accepts it.
        """
        begun: Fields = []
        first_line = empty_line = 0

        def take_between_ballots(line: str) -> object:
            return not (begun or empty_line) and take(line)

        for number, line, fields in self._rows(take_between_ballots):
            if not begun and (is_candidate_row(line) or (empty_line and not _is_ballot(line))):
                self._put_back = number, line
                return
            if empty_line and fields != ["0"]:
                self.doubts.append(f"took '0 0' on line {empty_line} for an empty ballot, and read those after it")
            empty_line = start = 0
            while start < len(fields):
                if not begun and start == len(fields) - 1 and fields[start] == "0":
                    return
                try:
                    end = fields.index("0", start if begun else start + 1)
                except ValueError:
                    end = len(fields)
                ballot, start = fields[start:end], end + 1
                if end == len(fields) and ends_in_zero:
                    first_line = first_line if begun else number
                    begun += ballot
                    if len(begun) > _MOST_FIELDS or "," in line or ";" in line:  # A spreadsheet wraps no row.
                        raise _unclosed(first_line, begun)
                elif begun:
                    yield first_line, self._joined(first_line, begun, ballot)
                    begun = []
                elif ballot == ["0"]:
                    empty_line = number
                else:
                    yield number, ballot
        if begun:
            raise _unclosed(first_line, begun)
        if not empty_line:
            raise InputError("the file ends before the 0 that ends the ballots, so it may be cut short")

    def ending(self) -> list[str]:
        """The lines after the ballots."""
        return [line for _, line in itertools.islice(iter(self._next, None), 2 * MAX_CANDIDATES)]

    def _next(self) -> tuple[int, str] | None:
        entry, self._put_back = self._put_back, None
        return entry or next(self._lines, None)

    def _header(self) -> tuple[int, int, str]:
        """The header's line, the number of candidates, and the seats."""
        while (entry := self._next()) and _is_heading(entry):
            self.heading.append(entry[1])
        number, header = entry or (1, "")
        if len(fields := fields_of(header)) == 1 and fields[0] == header.partition("#")[0].strip():
            header = f"{fields[0]} {(self._next() or (0, ''))[1]}"
        if (free := _FREE_HEADER.fullmatch(header)) and free[3]:
            header, self._put_back = f"{free[1]} {free[2]}", (number, free[3])
        try:
            if len(fields := fields_of(header)) != 2:
                raise InputError(f"expected the numbers of candidates and of seats, found {shorten(header)}")
            return number, check_candidates(to_integer(fields[0], "the number of candidates", 1)), fields[1]
        except InputError as error:
            raise at_line(number, error) from None

    def _options(self) -> Lines:
        """Withdrawn candidates such as -2, and Droop's options such as [nick a b c]."""
        while entry := self._next():
            number, line = entry
            start = 0
            while True:
                if line[start:].lstrip().startswith("["):
                    line, start = self._with_partner("]", number, line[start:]), 0
                if not (option := _OPTION.match(line, start)):
                    break
                yield number, option[1]
                start = option.end()
            if fields_of(line[start:]):
                self._put_back = number, line[start:].strip()
                return

    def _with_partner(self, bracket: str, number: int, line: str) -> str:
        """A line that has opened a bracket, continued to the line that closes it."""
        lines = [line]
        while bracket not in lines[-1].partition("#")[0]:
            if (entry := self._next()) is None or len(lines) > _MOST_FIELDS:
                raise at_line(number, "a bracket is opened and never closed")
            lines[-1:] = lines[-1].partition("#")[0], entry[1]
        return " ".join(lines)

    def _rows(self, take: Taker) -> Iterator[tuple[int, str, Fields]]:
        """The lines that `take` does not accept, with their fields.

        An id is one field, and names that follow a 0 are left for the next line.
        """
        while entry := self._next():
            number, line = entry
            if take(line):
                continue
            if "(" not in line and '"' not in line:
                yield number, line, fields_of(line)
                continue
            if opened := re.search(r'\([^()"#]*$', line) if '"' not in line and "#" not in line else None:
                line = line[: opened.start()] + self._with_partner(")", number, opened[0])
            tokens = _TOKEN.findall(line)
            if tokens and tokens[-1][1]:
                self._put_back = number, tokens[-1][1]
            yield number, line, [field for field, _ in tokens if field]

    def _joined(self, number: int, begun: Fields, rest: Fields) -> Fields:
        """A ballot that runs over a line end, which is also how two look if the first has lost its 0."""
        ballot = begun + rest
        marks = [mark for field in ballot[2 if ballot[0].startswith("(") else 1 :] for mark in field.split("=")]
        if any(mark != "-" and times > 1 for mark, times in Counter(marks).items()):
            fault = "the ballot does not end in 0, and with what follows it names a candidate twice"
            raise at_line(number, f"{fault}: end it with 0, or put it on one line")
        if rest and not self._has_wrapped:
            self._has_wrapped = True
            self.doubts.append(f"the ballot on line {number} has no 0 there: read on to the next 0, as Droop does")
        return ballot


def _unclosed(number: int, fields: Fields) -> InputError:
    return at_line(number, f"expected a ballot that ends in 0, found {shorten(' '.join(fields))}")


def _ids_stand_for_weights(parts: _Parts, ends_in_zero: bool, box: BallotBox) -> bool:
    """Whether ballots with ids lack weights, as in Droop. OpenSTV writes the weight 1 after each id."""
    firsts = set()
    for _, fields in parts.ballots(ends_in_zero):
        if not fields[0].startswith("("):
            return False  # Droop wants an id on every ballot or on none.
        first, later = "".join(fields[1:2]) or "0", "=".join(fields[2:]).split("=")
        if first in later or "." in first or (first.isdecimal() and (len(first) > 9 or int(first) > parts.n)):
            return False  # It can be no candidate.
        firsts.add(first)
    if firsts == {"1"}:
        box.doubts.append("took the 1 after each ballot's id for its weight, as OpenSTV does and Droop does not")
    elif firsts:
        box.doubts.append("took each ballot's id to stand in place of its weight, as Droop does and OpenSTV does not")
    return bool(firsts - {"1"})


class _Marks:
    """Gives options and ballots their meaning, and fills the box."""

    def __init__(self, n: int, ends_in_zero: bool, box: BallotBox) -> None:
        self._n, self._ends_in_zero, self._box = n, ends_in_zero, box
        self._numbered = {str(candidate + 1): (candidate,) for candidate in range(n)}
        self._nicknames: dict[str, int] = {}
        self._block = functools.cache(self._new_block)
        self._count = functools.lru_cache(1024)(to_rational)

    def cast_if_plain(self, line: str) -> bool:
        """Cast a line that has just a whole count and different candidates' numbers. Nearly all lines are so."""
        try:
            count, *marks = line.replace(",", " ").split()
            if self._ends_in_zero and marks.pop() != "0":
                return False
            ballot = tuple(map(self._numbered.__getitem__, marks))
        except (LookupError, ValueError):
            return False
        if is_plain := count.isdecimal() and len(count) < 20 and 0 < len(marks) == len(set(marks)):
            self._box.add_regular(ballot, int(count))
        return is_plain

    def cast(self, fields: Fields) -> None:
        count = self._count(fields[0], "a count, or the 0 that ends the ballots")
        if count < 0:
            raise InputError("a count is negative; withdrawn candidates belong before the first ballot")
        self._box.add(list(map(self._block, fields[1:])), count)

    def set_option(self, option: str) -> None:
        name, *values = ["withdrawn", option] if option.startswith("-") else option[1:-1].split() or [""]
        if name == "nick":
            if len(set(values)) != len(values) or len(values) != self._n:
                raise InputError(f"[nick] needs a different nickname for each of the {self._n} candidates")
            self._nicknames = {nick: k for k, nick in enumerate(values) if not nick.isdecimal()}
        elif name == "withdrawn":
            self._box.withdrawn.update(c for field in values for c in self._new_block(field.removeprefix("-")))
        elif name not in ("tie", "droop", "undeclared"):  # These concern only an STV count.
            self._box.doubts.append(f"passed over the unknown option {shorten(name)}")

    def _new_block(self, field: str) -> Block:
        return SKIP if field == "-" else tuple(sorted(map(self._candidate, field.split("="))))

    def _candidate(self, key: str) -> int:
        if key in self._nicknames:
            return self._nicknames[key]
        return to_integer(key, "a candidate's number", 1, self._n) - 1
