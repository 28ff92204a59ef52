"""The Condorcet Election Format, version 1: `#/Candidates: A; B`, then lines such as `tag || A > B ^7 * 42`."""

from __future__ import annotations

import itertools
import re
from collections import Counter

from braidvote.errors import InputError
from braidvote.exact import shorten, to_integer
from braidvote.io.box import BallotBox
from braidvote.io.limits import check_candidates
from braidvote.io.lines import Named
from braidvote.io.names import clean_name, sorted_names
from braidvote.io.options import Options
from braidvote.io.source import Source, at_line
from braidvote.io.titles import describe
from braidvote.text import listing

PARAMETER = re.compile(r"#/\s*(candidates|implicit ranking|weights? allowed|number of seats?)\s*:(.*)", re.IGNORECASE)

_VOTE = re.compile(r"(?:.*\|\|)?(?P<ranking>[^*^]*)(?:\^(?P<weight>[^*^]*))?(?:\*(?P<quantifier>[^*^]*))?")
_BLANK = ("/EMPTY_RANKING/", "/EMPTY/")  # The second is from early drafts of the specification.


class _Election:
    """What a file holds. The parameters start at the specification's defaults."""

    def __init__(self) -> None:
        self.candidates: list[str] = []
        self.implicit_ranking = True
        self.weight_allowed = False
        self.has_weights = False
        self.seats = ""
        self.votes: Counter[Named] = Counter()

    def add_parameter(self, name: str, value: str) -> None:
        if self.votes:
            raise InputError("parameters belong before the first vote")
        if "#" in value:
            raise InputError("a parameter's line cannot hold a comment")
        if name == "candidates":
            self.candidates = list(dict.fromkeys(filter(None, map(clean_name, value.split(";")))))
        elif name == "implicit ranking":
            self.implicit_ranking = _boolean(value)
        elif name.startswith("weight"):
            self.weight_allowed = _boolean(value)
        else:
            self.seats = value

    def add_vote(self, text: str) -> None:
        if not (vote := _VOTE.fullmatch(text)):
            raise InputError(f"expected a vote such as 'A > B = C ^7 * 42', found {shorten(text)}")
        given = vote.groupdict(default="1")
        weight, quantifier = (to_integer(given[part], f"the {part}") for part in ("weight", "quantifier"))
        self.has_weights |= weight != 1
        self.votes[_ranking(vote["ranking"].strip())] += quantifier * (weight if self.weight_allowed else 1)


def read_cef(source: Source, options: Options) -> BallotBox:
    election = _Election()
    for number, line in source.lines():
        try:
            if parameter := PARAMETER.match(line):
                election.add_parameter(parameter[1].lower(), parameter[2])
            elif text := line.partition("#")[0].strip():
                election.add_vote(text.rstrip(";"))
        except InputError as error:
            raise at_line(number, error) from None

    box = BallotBox(options, "the Condorcet Election Format")
    named = {name for vote in election.votes for block in vote for name in block}
    check_candidates(len(named))
    index = {name: position for position, name in enumerate(election.candidates or sorted_names(named))}
    box.declare(index)
    describe(box, seats=election.seats)
    for vote, count in election.votes.items():
        blocks = [tuple(sorted(index[name] for name in block if name in index)) for block in vote]
        if election.implicit_ranking:
            blocks.append(tuple(sorted(set(index.values()).difference(*blocks))))
        box.add(list(filter(None, blocks)), count)

    if unlisted := sorted_names(named - index.keys()):
        box.doubts.append(f"left out {listing(map(shorten, unlisted), 4)}, whom #/Candidates does not list")
    if election.has_weights and not election.weight_allowed:
        box.doubts.append("the weights are ignored, since the file does not say '#/Weight Allowed: true'")
    if election.implicit_ranking and options.unranked_points:
        box.doubts.append("`unranked_points` has no effect: without '#/Implicit Ranking: false' the rest tie last")
    return box


def _boolean(value: str) -> bool:
    if (word := value.strip().lower()) not in ("true", "false"):
        raise InputError(f"expected true or false, found {shorten(value.strip())}")
    return word == "true"


def _ranking(text: str) -> Named:
    if text in _BLANK:
        return ()
    blocks = tuple(tuple(map(clean_name, block.split("="))) for block in text.split(">"))
    for name, times in Counter(itertools.chain(*blocks)).items():
        if not name or re.search("[<;]", name) or name in _BLANK:
            raise InputError(f"expected names with > or = between them, found {shorten(text)}")
        if times > 1:
            raise InputError(f"a vote names {shorten(name)} twice, which the format forbids")
    return blocks
