"""From ballots to the position matrix Q, under each convention for shared places."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Mapping

from braidvote.exact import Rational, ratio, tidy

Ballot = tuple[tuple[int, ...], ...]
"""Blocks of candidates' positions in the list of candidates: best block first, each block sorted."""

Matrix = tuple[tuple[Rational, ...], ...]

TIED_POINTS = ("average", "low", "high")
UNRANKED_POINTS = ("average", "low")


def tally(n: int, ballots: Mapping[Ballot, Rational], tied_points: str, unranked_points: str) -> Matrix:
    """Q[i][j]: how many voters put candidate i in place j."""
    # Votes are summed by the span of places that they cover, so that each span is divided once.
    covering: dict[tuple[int, int], list[Rational]] = defaultdict(lambda: [0] * n)
    left_off: dict[int, list[Rational]] = defaultdict(lambda: [0] * n)
    of_length: dict[int, Rational] = defaultdict(int)
    for ballot, count in ballots.items():
        start = 0
        for block in ballot:
            votes = covering[start, start + len(block)]
            for candidate in block:
                votes[candidate] += count
            start += len(block)
        if start < n:
            of_length[start] += count
            votes = left_off[start]
            for candidate in itertools.chain.from_iterable(ballot):
                votes[candidate] -= count

    steps: list[list[Rational]] = [[0] * (n + 1) for _ in range(n)]
    for (start, stop), votes in covering.items():
        _share(steps, votes, start, stop, tied_points)
    for start, total in of_length.items():
        _share(steps, [total + votes for votes in left_off[start]], start, n, unranked_points)
    return tuple(tuple(map(tidy, itertools.accumulate(row[:n]))) for row in steps)


def complete_matrix(known: Matrix, voters: Rational, unranked_points: str) -> Matrix:
    """Q from its first columns: the other votes for each candidate count as unranked."""
    missing = len(known) - len(known[0])
    if not missing:
        return known

    def rest(votes: Rational) -> tuple[Rational, ...]:
        return (ratio(votes, missing),) * missing if unranked_points == "average" else (0,) * (missing - 1) + (votes,)

    return tuple(row + rest(tidy(voters - sum(row))) for row in known)


def _share(steps: list[list[Rational]], votes: list[Rational], start: int, stop: int, convention: str) -> None:
    """Add votes for the places start…stop−1 to rows that hold the differences between neighbouring places."""
    if convention == "low":
        start = stop - 1
    elif convention == "high":
        stop = start + 1
    for row, count in zip(steps, votes):
        if count:
            each = count if stop - start == 1 else ratio(count, stop - start)
            row[start] += each
            row[stop] -= each
