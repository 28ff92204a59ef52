"""The tally sheets of Debian's votes, as its vote engine Devotee writes them.

Below a preamble, lines such as `Option 2--->: Bo` name the options. In a vote, `V: 2-1 login Name`, each character is
the rank of one option, and `-` is none. Past 9, options and ranks go on as A, B, C. Secret votes have a hash for a
name.
"""

from __future__ import annotations

import functools
import itertools
import re

from braidvote.errors import InputError
from braidvote.exact import shorten
from braidvote.io.box import BallotBox, Block
from braidvote.io.names import clean_name
from braidvote.io.options import Options
from braidvote.io.source import Lines, Source, at_line

# The lines that lead from the options to their columns may run into the last name.
_OPTION = re.compile(r"[|/\s]*Option\s+([0-9A-Za-z]|\d\d)\s*-+>\s*:(.*?)(?:\s\|+/)?")
_VOTE = re.compile(r"V:\s*([-1-9A-Za-z]+)(?:\s+(\S+).*)?")


def is_tally_sheet(head: list[str]) -> bool:
    """Whether the first lines of a file hold a vote, and options or nothing but votes."""
    are_votes = [_VOTE.fullmatch(line) is not None and re.match(r"V:\s*\S*[-\d]", line) is not None for line in head]
    has_legend = any(_OPTION.fullmatch(line) or line.lower().startswith("tally sheet") for line in head)
    return all(are_votes) or (has_legend and any(line.startswith("V:") for line in head))


def read_tally_sheet(source: Source, options: Options) -> BallotBox:
    box = BallotBox(options, "a Debian tally sheet")
    names = _options(itertools.takewhile(lambda entry: not entry[1].startswith("V:"), source.lines()))
    marks_of = functools.lru_cache(2**16)(_marks)
    stray = None
    for number, line in itertools.dropwhile(lambda entry: not entry[1].startswith("V:"), source.lines()):
        if not line.startswith("V:"):
            stray = stray or ((number, line) if re.search(r"\w", line) else None)
            continue
        if stray or not (vote := _VOTE.fullmatch(line)):
            number, line = stray or (number, line)
            raise at_line(number, f"expected a vote such as 'V: 2-1 login', found {shorten(line)}")
        if not names:
            names = [""] * len(vote[1])
            box.doubts.append("the sheet does not name the options, so they go by number")
        if len(vote[1]) != len(names):
            raise at_line(number, f"expected a rank or - for each of {len(names)} options, found {shorten(vote[1])}")
        box.add(marks_of(vote[1]), 1)
    if stray:
        box.doubts.append(f"passed over what follows the votes, from line {stray[0]}: {shorten(stray[1])}")
    box.declare(names)
    return box


def _options(preamble: Lines) -> list[str]:
    names: list[str] = []
    for number, line in preamble:
        if "DUMMY TALLY SHEET" in line.upper():
            raise InputError("this is a dummy tally sheet, which hides the votes: use the final one")
        if option := _OPTION.fullmatch(line):
            if int(option[1], 10 if option[1].isdecimal() else 36) != len(names) + 1:
                raise at_line(number, f"expected option {len(names) + 1}, found {shorten(line)}")
            names.append(clean_name(option[2]))
    return names


def _marks(vote: str) -> list[Block]:
    """The options at each rank in turn."""
    ranks = [0 if sign == "-" else int(sign, 36) for sign in vote]
    return [tuple(c for c, given in enumerate(ranks) if given == rank) for rank in range(1, max(ranks) + 1)]
