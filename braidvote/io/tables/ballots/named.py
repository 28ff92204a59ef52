"""Layouts that say who is in each place: a column per rank, a tick per candidate and rank, or whole rankings."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from braidvote.braid.labels import fold
from braidvote.errors import InputError
from braidvote.exact import Rational, shorten
from braidvote.io.box import OVERVOTE, SKIP, BallotBox, Block
from braidvote.io.limits import check_candidates
from braidvote.io.lines import Named, named_blocks
from braidvote.io.names import clean_name, sorted_names
from braidvote.io.tables.ballots.voters import Filled, each_ballot
from braidvote.io.tables.cells.marks import is_filler, is_overvote, is_ticked, listed_in, name_in, names_nobody
from braidvote.io.tables.cells.table import Fillings
from braidvote.io.tables.reading import Reading
from braidvote.text import listing
from braidvote.voting.origin import Finish, Voter

_TIE_SIGNS = re.compile(r"[=|;,]")


def cast_rank_columns(box: BallotBox, reading: Reading) -> None:
    ballots = reading.table.distinct(reading.marks, reading.counts)
    cast_names(box, reading, ballots, each_ballot(box, reading, ballots))


def cast_names(box: BallotBox, reading: Reading, distinct: Fillings, ballots: Iterable[Filled]) -> None:
    """Cast ballots that have a cell for each rank."""
    found = sorted(distinct.cells())
    reading.table.check_names(found, reading.marks)
    names = {cell: name_in(cell) for cell in found}
    padding = _padding(box, names.values(), ([names[cell] for cell in cells] for cells, _ in distinct.rows()))
    marks = declare_names(box, found, padding)
    words = {cell for cell, mark in marks.items() if mark == SKIP and cell.strip()}
    for cells, count, voter in ballots:
        _add(box, list(map(marks.__getitem__, cells)), count, voter)
        if words and not words.isdisjoint(cells):
            box.touch_words(map(str.strip, words.intersection(cells)), count)


def _padding(box: BallotBox, names: Collection[str], ballots: Iterable[Sequence[str]]) -> set[str]:
    """Of 0 and -1, those that fill up short ballots: they are never ahead of a name, or else stand twice on many."""
    fillers = {"0", "-1"}.intersection(names) - set(box.options.keep)
    holding, leading, repeating = Counter[str](), Counter[str](), Counter[str]()
    for ballot in ballots if fillers else ():
        for filler in fillers.intersection(ballot):
            holding[filler] += 1
            leading[filler] += not set(ballot[ballot.index(filler) :]) <= {filler, ""}
            repeating[filler] += ballot.count(filler) > 1
    padding = {filler for filler in fillers if not leading[filler] or 3 * repeating[filler] > holding[filler]}
    if any(name.isdecimal() for name in set(names) - fillers):
        box.doubts += [
            f"took {filler} to fill up short ballots, since it is always last; if it is a candidate, `keep` it"
            for filler in sorted(padding)
            if not repeating[filler]
        ]
    return padding


def declare_names(box: BallotBox, cells: Iterable[str], padding: Iterable[str] = ()) -> dict[str, Block]:
    """Declare the candidates whom these cells name, and return the mark that each cell is."""
    names = {cell: name_in(cell) for cell in cells}
    check_candidates(len(names) // 100)  # Cells differ from names only by spacing and ties.
    unmarked = _words_for_no_name(set(names.values()), box.options.keep) | dict.fromkeys(padding, SKIP)
    marked = set(names.values()) - unmarked.keys()
    parts = {cell: _tied_in(name, marked) for cell, name in names.items() if name in marked}
    parts |= _tied_by_lines(box, parts.keys(), is_machine_written=any(map(is_filler, unmarked)))
    index = {name: position for position, name in enumerate(sorted_names(itertools.chain(*parts.values())))}
    box.declare(index)
    if joined := [name for name in index if _may_be_a_tie(name, marked)]:
        box.doubts.append(f"took {listing(map(shorten, joined), 4)} for one name, and not for a tie")
    marks = {cell: tuple(sorted(index[part] for part in tied)) for cell, tied in parts.items()}
    return marks | {cell: unmarked[name] for cell, name in names.items() if name in unmarked}


def _words_for_no_name(names: set[str], kept: Sequence[str]) -> dict[str, Block]:
    words = {name: OVERVOTE if is_overvote(name) else SKIP for name in names if is_overvote(name) or names_nobody(name)}
    if "0" in names and not any(name.isdecimal() for name in names - {"0"}):
        words["0"] = SKIP
    spared = set(map(fold, kept)) - {""}
    return {name: mark for name, mark in words.items() if fold(name) not in spared}


def _tied_by_lines(box: BallotBox, cells: Collection[str], is_machine_written: bool) -> dict[str, list[str]]:
    """The cells that hold a name on each line, as RCTab writes an overvote. People also wrap one name so."""
    lines = {cell: list(filter(None, map(name_in, cell.splitlines()))) for cell in cells}
    alone = {found[0] for found in lines.values() if len(found) == 1}
    ties, wrapped = {}, []
    for cell, found in lines.items():
        if len(found) < 2 or " ".join(found) in alone:
            continue
        if is_machine_written or not alone.isdisjoint(found):
            ties[cell] = [line for line in found if not is_filler(line)] or found
        else:
            wrapped.append(shorten(name_in(cell)))
    if wrapped:
        box.doubts.append(f"took {listing(wrapped, 4)} for one name on several lines, and not for a tie")
    return ties


def _tied_in(name: str, alone: Collection[str]) -> list[str]:
    """The names in a cell such as Ann=Bo. A sign may also be part of a name."""
    parts = [part.strip() for part in _TIE_SIGNS.split(name)]
    return parts if all(part in alone for part in parts) else [name]


def _may_be_a_tie(name: str, alone: set[str]) -> bool:
    """Whether a name that was left whole starts like a tie, or is two other names with a sign such as / between."""
    parts = [part.strip() for part in re.split("[/&+]", name)]
    starts_like_one = not alone.isdisjoint(map(str.strip, re.split("[=|;]", name)[:-1]))
    return starts_like_one or (len(parts) > 1 and alone.issuperset(parts))


def cast_choices(box: BallotBox, reading: Reading) -> None:
    """Cast ballots that have a 1 for each candidate and rank that was marked. Two at one rank are a tie."""
    table, columns = reading.table, reading.marks
    index = {name: position for position, name in enumerate(dict.fromkeys(reading.labels))}
    box.declare(index)
    meanings = [(rank, index[name]) for rank, name in zip(reading.ranks, reading.labels)]
    ranks = sorted(set(reading.ranks))
    ballots, ticked = table.distinct(columns, reading.counts, by_position=True), {}
    for cell in sorted(ballots.cells()):
        try:
            ticked[cell] = cell.strip() in reading.ticks or is_ticked(cell)
        except InputError as error:
            raise table.error_at(cell, columns, error) from None
    for cells, count, voter in each_ballot(box, reading, ballots):
        blocks: dict[int, set[int]] = {rank: set() for rank in ranks}
        for rank, candidate in itertools.compress(meanings, map(ticked.__getitem__, cells)):
            blocks[rank].add(candidate)
        _add(box, [tuple(sorted(block)) for block in blocks.values()], count, voter)


def _add(box: BallotBox, ballot: list[Block], count: Rational, voter: Voter | None) -> None:
    while ballot and not ballot[-1]:
        ballot.pop()
    if voter and box.options.literal_places:
        finishes = (Finish(c, place, count) for place, block in enumerate(ballot) if block != OVERVOTE for c in block)
        voter = voter._replace(finishes=tuple(finishes))
    box.add(ballot, count, voter)


def cast_rankings(box: BallotBox, reading: Reading) -> None:
    table, ballots = reading.table, reading.table.distinct(reading.marks, reading.counts)
    rankings: dict[str, Named] = {}
    table.check_names(ballots, reading.marks)
    for cell in ballots:
        try:
            rankings[cell] = _ranking_in(cell, reading.sign)
        except InputError as error:
            raise table.error_at(cell, reading.marks, error) from None
    names = {name for ranking in rankings.values() for block in ranking for name in block}
    unmarked = _words_for_no_name({name for name in names if is_filler(name) or is_overvote(name)}, box.options.keep)
    flat = (list(itertools.chain(*ranking)) for ranking in rankings.values())
    unmarked |= dict.fromkeys(_padding(box, names, flat), SKIP)
    check_candidates(len(names - unmarked.keys()))
    index = {name: position for position, name in enumerate(sorted_names(names - unmarked.keys()))}
    box.declare(index)
    for (cell,), count, voter in each_ballot(box, reading, ballots):
        ranking = rankings.get(cell, ())
        marks = [tuple(sorted([index[name] for name in block if name in index])) for block in ranking]
        if unmarked and (words := unmarked.keys() & itertools.chain(*ranking)):
            marks = [mark or unmarked[block[0]] for mark, block in zip(marks, ranking)]
            box.touch_words(words, count)
        _add(box, marks, count, voter)


def _ranking_in(cell: str, sign: str) -> Named:
    if names_nobody(cell):
        return ()
    if sign == ">":
        return named_blocks(cell)
    if sign == " ":
        words = re.sub(r"\s*=\s*", "=", clean_name(cell)).split()
        return tuple(tuple(filter(None, word.split("="))) for word in words)
    return tuple((name,) for name in map(clean_name, listed_in(cell.strip(), sign)) if name)
