"""Small position matrices of whole votes that fulfil some wishes. Every one is checked exactly."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Sequence

from braidvote.exact import Rational, primitive_rows
from braidvote.theory.paper.matrices import shifted_rows
from braidvote.theory.paradoxes.wishes import Wish

Votes = list[list[int]]

_STEPS = 4000
_MOST_VOTERS_TO_SEARCH = 300


def by_rounding(balanced: Sequence[Sequence[Rational]], wishes: Sequence[Wish]) -> Votes:
    """The coarsest rounding that works of a matrix with line sums 0, shifted to have no negative entry.

    Sums over corner blocks are rounded, not entries, which keeps the line sums. Ties may need the matrix itself.
    """
    n = len(balanced)
    whole = primitive_rows(balanced)
    corners = [[0] * (n + 1)]
    for row in whole:
        corners.append([x + y for x, y in zip(corners[-1], itertools.accumulate(row, initial=0))])
    largest, size = max(abs(x) for row in whole for x in row) or 1, 0
    while True:
        size = min(size + 1 + size // 8, largest)
        c = [[(2 * size * x + largest) // (2 * largest) for x in row] for row in corners]
        rounded = [[c[i + 1][j + 1] - c[i][j + 1] - c[i + 1][j] + c[i][j] for j in range(n)] for i in range(n)]
        if size == largest or all(wish.holds(rounded) for wish in wishes):
            return [list(map(int, row)) for row in shifted_rows(rounded)]


def by_search(wishes: Sequence[Wish], n: int, fewer_than: int) -> Votes | None:
    """Seeded annealing on ever larger electorates. It may miss one that exists."""
    source, voters = random.Random(0), 1
    while voters < min(fewer_than, _MOST_VOTERS_TO_SEARCH):
        if votes := _anneal(wishes, n, voters, source):
            return votes
        voters += 1 + voters // 8
    return None


def _anneal(wishes: Sequence[Wish], n: int, voters: int, source: random.Random) -> Votes | None:
    ballots = [source.sample(range(n), n) for _ in range(voters)]
    rules = [list(map(int, wish.weights)) for wish in wishes]
    scores = [[sum(rule[ballot.index(c)] for ballot in ballots) for c in range(n)] for rule in rules]

    def swap(ballot: list[int], j: int, k: int) -> None:
        for rule, totals in zip(rules, scores):
            totals[ballot[j]] += rule[k] - rule[j]
            totals[ballot[k]] += rule[j] - rule[k]
        ballot[j], ballot[k] = ballot[k], ballot[j]

    def shortfall() -> int:
        """In thousandths of a first place, rounded up, so that only success gives 0."""
        return -sum(
            1000 * min(totals[a] - totals[b] - strict, 0) // (rule[0] or 1)
            for rule, totals, wish in zip(rules, scores, wishes)
            for a, b, strict in wish.constraints
        )

    current = shortfall()
    for step in range(_STEPS):
        if not current:
            return [[sum(ballot[j] == c for ballot in ballots) for j in range(n)] for c in range(n)]
        move = source.choice(ballots), source.randrange(n), source.randrange(n)
        swap(*move)
        temperature = 30 + 200 * (1 - step / _STEPS)
        if (after := shortfall()) <= current or source.random() < math.exp((current - after) / temperature):
            current = after
        else:
            swap(*move)
    return None
