"""Ballots on which each candidate has a number: ordering them, and making sure that the numbers are ranks."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Callable, Iterable, Sequence

from braidvote.braid.labels import fold
from braidvote.errors import InputError
from braidvote.exact import Rational, ratio, shorten
from braidvote.io.box import OVERVOTE, BallotBox
from braidvote.io.tables.cells import has_several, number_in, ranks_nobody, says_rank
from braidvote.io.tables.table import Column, Table
from braidvote.text import listing

Level = Rational | float  # The one float is infinity, which sorts the unranked last.

_MEANS_A_PLACE = re.compile(r"\d|^#|\b(?:last|least|most|best|worst|top|bottom|favou?rite|highest|lowest|middle)\b")


class _Shape:
    """What follows from the sorted numbers on a ballot, and how many voters gave those numbers."""

    __slots__ = ("ranks", "skips", "spans", "votes")

    def __init__(self, pattern: Sequence[Level], are_ranks: bool) -> None:
        self.ranks = [level for level in pattern if not isinstance(level, float)]
        stops = list(itertools.accumulate(len(list(group)) for _, group in itertools.groupby(self.ranks)))
        self.spans = list(zip([0, *stops], stops)) if len(stops) < len(self.ranks) else None  # Only if there are ties.
        self.skips = are_ranks and not is_ranking(self.ranks)
        self.votes: Rational = 0


def is_strict(ranks: Sequence[Rational]) -> bool:
    """Whether sorted numbers are 1, 2, 3, and so on."""
    return all(rank == place for place, rank in enumerate(ranks, 1))


def is_ranking(ranks: Sequence[Rational]) -> bool:
    """Whether sorted numbers skip no rank, with ties numbered in a usual way: 1 2 2 3, 1 2 2 4, 1 2.5 2.5 4."""
    place, previous = 0, 0
    for rank, group in itertools.groupby(ranks):
        size = len(list(group))
        if rank not in (previous + 1, place + 1, place + size) and 2 * rank != 2 * place + size + 1:
            return False
        place, previous = place + size, math.floor(rank)
    return True


class NumberedBallots:
    """Casts ballots that are given as a cell for each candidate."""

    def __init__(self, table: Table, columns: Sequence[Column], box: BallotBox, cells: Iterable[str]) -> None:
        """`cells` are all that the ballots will hold."""
        self._box, self._meaning = box, table.options.numbers
        self._levels: dict[str, Level] = {}
        self._words: set[str] = set()
        self._repeats: set[str] = set()
        self._shapes: dict[tuple[Level, ...], _Shape] = {}
        self._singles = [*((c,) for c in range(len(box.names))), OVERVOTE]  # An overvote is candidate -1.
        self._once_zero: Rational = 0
        for cell in cells:
            try:
                self._levels[cell] = self._level(cell)
            except InputError as error:
                raise table.error_at(cell, columns, error) from None
        self._zeros = {cell for cell in self._words if number_in(cell) == 0}
        self._special = self._words | self._repeats
        if unknown := sorted(
            {cell.strip() for cell in self._words if number_in(cell) is None and not ranks_nobody(cell)}
        ):
            box.doubts.append(f"took {listing(map(shorten, unknown), 4)} to leave a candidate unranked")

    def add(self, cells: Sequence[str], count: Rational, candidates: Sequence[int] | None = None) -> None:
        """Cast a ballot. The cells are for all candidates in order, unless `candidates` says for which."""
        level_of = self._levels
        levels = [level_of[cell] for cell in cells]
        pattern = tuple(sorted(levels))
        if (shape := self._shapes.get(pattern)) is None:
            shape = self._shapes[pattern] = _Shape(pattern, self._meaning != "scores")
        shape.votes += count if count > 0 else -count
        order = sorted(range(len(levels)), key=levels.__getitem__)
        del order[len(shape.ranks) :]
        if candidates is not None:
            order = [candidates[position] for position in order]
        if shape.spans:
            self._box.add([tuple(sorted(order[start:stop])) for start, stop in shape.spans], count)
        else:
            cast = self._box.add_regular if candidates is None else self._box.add
            singles = self._singles
            cast(tuple([singles[candidate] for candidate in order]), count)
        if shape.skips:
            self._box.touch("skip", count)
        if self._special and not self._special.isdisjoint(cells):
            self._note_special(cells, count)

    def require_ranks(self, expected: str | None) -> None:
        """Refuse numbers that may as well be scores. `expected` is what the table's headings suggest."""
        if self._meaning or any(map(says_rank, self._levels.keys() - self._words)):
            return
        if doubt := "a heading speaks of scores" if expected == "scores" else self._doubt(expected == "ranks"):
            raise InputError(
                f"the numbers may not be ranks, since {doubt}: give --numbers ranks if 1 is best,"
                " --numbers ranks-from-0 if 0 is, or --numbers scores if more is better"
            )
        if self._zeros and expected is None:
            self._box.doubts.append(
                "took 1 as best and 0 as unranked; if the numbers are points, give --numbers scores"
            )

    def _doubt(self, called_ranks: bool) -> str | None:
        if not (total := sum(shape.votes for shape in self._shapes.values() if shape.ranks)):
            return None
        if any((number_in(cell) or 0) < 0 for cell in self._words):
            return "some are negative"
        if self._once_zero >= total:
            return "each ballot has one 0"
        return None if called_ranks else _unlike_ranks(self._shapes.values(), len(self._box.names))

    def _level(self, cell: str) -> Level:
        number = number_in(cell)
        if number is None and not ranks_nobody(cell) and _MEANS_A_PLACE.search(fold(cell)):
            raise InputError(f"expected a rank, found {shorten(cell)}")
        if number is not None and self._meaning == "scores":
            return -number
        if number is not None and (rank := number + (self._meaning == "ranks-from-0")) > 0:
            if has_several(cell):
                self._repeats.add(cell)
            return rank
        if cell.strip():
            self._words.add(cell)
        return math.inf

    def _note_special(self, cells: Sequence[str], count: Rational) -> None:
        if words := self._words.intersection(cells):
            self._box.touch_words(map(str.strip, words), count)
        if not self._repeats.isdisjoint(cells):
            self._box.touch("repeat", count)
        if self._zeros and sum(cell in self._zeros for cell in cells) == 1:
            self._once_zero += max(count, -count)


def _unlike_ranks(shapes: Iterable[_Shape], n: int) -> str | None:
    """What sets these ballots apart from rankings of n candidates, however carelessly made, if anything does."""
    ballots = [(shape.ranks, shape.votes) for shape in shapes if shape.ranks]
    total, largest = sum(votes for _, votes in ballots), max(ranks[-1] for ranks, _ in ballots)

    def percent(test: Callable[[Sequence[Rational]], bool]) -> Rational:
        return ratio(100 * sum(votes for ranks, votes in ballots if test(ranks)), total)

    regular, from_one = percent(is_ranking), percent(lambda ranks: ranks[0] == 1)
    untied = percent(lambda ranks: len(set(ranks)) == len(ranks))
    # Many voters rank a few and tie the rest last. Ratings tie anywhere.
    tied_only_last = percent(lambda ranks: ranks.index(ranks[-1]) == len(set(ranks)) - 1)
    if total > 2 and any(2 * votes > total and len(ranks) > 2 and not is_ranking(ranks) for ranks, votes in ballots):
        return "most ballots skip the same numbers, as points do"
    n_levels = sum(votes * len(set(ranks)) for ranks, votes in ballots)
    rarely_tied = untied >= 50 or 5 * n_levels >= 4 * sum(votes * len(ranks) for ranks, votes in ballots)
    if largest <= n and (rarely_tied or (total < 4 and regular >= 50)):
        return None
    if from_one < 80 or (regular < 50 and largest > 2 * n):
        return None if regular >= 50 and tied_only_last >= 50 and largest <= n else "many ballots do not run 1, 2, 3"
    if tied_only_last < 25 and (largest != n or regular < 50):
        return "most ballots have ties near the top, as ratings do"
    return None
