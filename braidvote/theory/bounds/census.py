"""Every position matrix of a few voters, up to relabelling the candidates."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence

from braidvote.errors import InputError
from braidvote.text import counted

Votes = tuple[tuple[int, ...], ...]

MAX_STEPS = 20_000_000


def tallies(n: int, voters: int) -> Iterator[Votes]:
    """The matrices of 1, …, `voters` strict ballots. Relabelling permutes rows, so each has its rows sorted."""
    level: list[Votes] = [tuple(tuple(int(i + j == n - 1) for j in range(n)) for i in range(n))]
    yield from level
    for count in range(2, voters + 1):
        if len(level) * math.factorial(n) > MAX_STEPS:
            raise InputError(
                f"{n} candidates have too many tallies beyond {counted(count - 1, 'voter')} to try them all"
            )
        level = sorted({grown for votes in level for grown in _with_one_more(votes)})
        yield from level


def _with_one_more(votes: Votes) -> Iterator[Votes]:
    bumped = [[(*row[:j], row[j] + 1, *row[j + 1 :]) for j in range(len(row))] for row in votes]
    for places in itertools.permutations(range(len(votes))):
        yield tuple(sorted(rows[j] for rows, j in zip(bumped, places)))


def compositions(total: int, most: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """The rows of whole numbers with this sum, whose entries are at most those of `most`."""
    if len(most) == 1:
        yield from [(total,)] if total <= most[0] else []
        return
    for first in range(max(0, total - sum(most[1:])), min(total, most[0]) + 1):
        for rest in compositions(total - first, most[1:]):
            yield (first, *rest)
