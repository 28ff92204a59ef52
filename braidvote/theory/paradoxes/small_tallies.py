"""Small position matrices of whole votes that meet some comparisons in which everyone stands."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Iterator, Sequence

from braidvote.exact import Rational, dot, primitive_rows
from braidvote.theory.bounds.census import compositions
from braidvote.theory.chance.statements import Comparison
from braidvote.theory.paper.matrices import shifted_rows
from braidvote.voting.weights import Weights

Votes = list[list[int]]

_STEPS = 4000
_MOST_VOTERS_TO_SEARCH = 300
_MOST_ROWS_TO_TRY = 100_000


def meets(case: Sequence[Comparison], matrix: Sequence[Sequence[int]]) -> bool:
    return all(dot(matrix[c.upper], c.weights) - dot(matrix[c.lower], c.weights) >= c.strict for c in case)


def by_rounding(balanced: Sequence[Sequence[Rational]], case: Sequence[Comparison]) -> Votes:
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
        if size == largest or meets(case, rounded):
            return [list(map(int, row)) for row in shifted_rows(rounded)]


def by_search(case: Sequence[Comparison], n: int, fewer_than: int) -> Votes | None:
    """Seeded annealing on ever larger electorates. It may miss one that exists."""
    source, voters = random.Random(0), 1
    while voters < min(fewer_than, _MOST_VOTERS_TO_SEARCH):
        if votes := _anneal(case, n, voters, source):
            return votes
        voters += 1 + voters // 8
    return None


def by_trying_all(case: Sequence[Comparison], n: int, fewer_than: int) -> tuple[int, Votes | None]:
    """How many voters it takes at least, and a tally of so many if they are fewer and the work sufficed."""
    budget = _MOST_ROWS_TO_TRY
    for voters in range(1, fewer_than):
        for rows in _partial_tallies(case, [], [voters] * n, voters):
            if rows is not None or not (budget := budget - 1):
                return voters, rows
    return fewer_than, None


def _partial_tallies(case: Sequence[Comparison], rows: Votes, left: list[int], voters: int) -> Iterator[Votes | None]:
    """Add a row at a time, as long as the comparisons hold among the candidates so far. Each row tried yields None."""
    if len(rows) == len(left):
        yield rows
        return
    due = [comparison for comparison in case if max(comparison.upper, comparison.lower) == len(rows)]
    for row in compositions(voters, left):
        yield None
        if meets(due, grown := [*rows, list(row)]):
            yield from _partial_tallies(case, grown, [x - y for x, y in zip(left, row)], voters)


def _anneal(case: Sequence[Comparison], n: int, voters: int, source: random.Random) -> Votes | None:
    ballots = [source.sample(range(n), n) for _ in range(voters)]
    by_rule: dict[Weights, list[tuple[int, int, bool]]] = {}
    for comparison in case:
        by_rule.setdefault(comparison.weights, []).append((comparison.upper, comparison.lower, comparison.strict))
    rules = [list(map(int, weights)) for weights in by_rule]
    scores = [[sum(rule[ballot.index(c)] for ballot in ballots) for c in range(n)] for rule in rules]

    def swap(ballot: list[int], j: int, k: int) -> None:
        for rule, totals in zip(rules, scores):
            totals[ballot[j]] += rule[k] - rule[j]
            totals[ballot[k]] += rule[j] - rule[k]
        ballot[j], ballot[k] = ballot[k], ballot[j]

    def shortfall() -> int:
        """In thousandths of a first place, rounded up, so that only success gives 0."""
        return -sum(
            1000 * min(totals[a] - totals[b] - strict, 0) // rule[0]
            for rule, totals, constraints in zip(rules, scores, by_rule.values())
            for a, b, strict in constraints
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
