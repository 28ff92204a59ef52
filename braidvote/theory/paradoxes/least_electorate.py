"""The fewest voters that fulfil some wishes: by trying every small tally, and beyond those by asking HiGHS.

HiGHS works in floats. Its ballots are checked exactly, and its word that there are no fewer is passed on as such.
"""

from __future__ import annotations

import itertools
import warnings
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from braidvote.errors import EngineError, TooLargeError, import_optional
from braidvote.exact import dot
from braidvote.isolation import isolated
from braidvote.theory.bounds.census import compositions
from braidvote.theory.paper.matrices import has_equal_line_sums
from braidvote.theory.paradoxes.electorates import Votes
from braidvote.theory.paradoxes.wishes import Wish

Basis = Literal["proof", "solver"] | None
"""What says that no fewer voters will do."""

_MOST_ROWS_TO_TRY = 100_000
# HiGHS has tolerances of 10⁻⁶, and a lead may be 1 point. So its word counts only where scores are far below 10⁶.
_LARGEST_TRUSTED_SCORE = 10**5
_LARGEST_INPUT = 10**12
# For starting scipy, and for HiGHS to hand in its best tally. Some of its loops never look at the clock.
_SECONDS_OF_GRACE = 3
_OPTIMAL, _OUT_OF_TIME, _INFEASIBLE = 0, 1, 2


class Least(NamedTuple):
    votes: Votes
    basis: Basis
    doubt: str = ""
    """Why there is no basis."""


def least_electorate(wishes: Sequence[Wish], known: Votes, seconds: float) -> Least:
    """The smallest electorate found, which is `known` if there is none smaller."""
    n, most = len(known), sum(known[0]) - 1
    budget = _MOST_ROWS_TO_TRY
    for voters in range(1, most + 1):
        for rows in _partial_tallies(wishes, [], [], [voters] * n, voters):
            if rows is not None:
                return Least(rows, "proof")
            if not (budget := budget - 1):
                return _by_solver(wishes, known, voters, seconds)
    return Least(known, "proof")


def _partial_tallies(
    wishes: Sequence[Wish], rows: Votes, scores: list[list[int]], left: list[int], voters: int
) -> Iterator[Votes | None]:
    """Add a row at a time, as long as the wishes hold among the candidates so far. Each row tried yields None."""
    if len(rows) == len(left):
        yield rows
        return
    due = [(k, a, b, s) for k, wish in enumerate(wishes) for a, b, s in wish.constraints if max(a, b) == len(rows)]
    for row in compositions(voters, left):
        yield None
        grown = [*scores, [int(dot(row, wish.weights)) for wish in wishes]]
        if all(grown[a][k] - grown[b][k] >= strict for k, a, b, strict in due):
            yield from _partial_tallies(wishes, [*rows, list(row)], grown, [x - y for x, y in zip(left, row)], voters)


def _by_solver(wishes: Sequence[Wish], known: Votes, at_least: int, seconds: float) -> Least:
    at_most = sum(known[0]) - 1
    largest_weight = max(wish.weights[0] for wish in wishes)
    if max(largest_weight, at_most) > _LARGEST_INPUT:
        return Least(known, None, "the numbers are too large for the solver")
    try:
        problem = wishes, len(known), at_least, at_most, seconds
        status, votes = isolated("HiGHS", _solve, *problem, seconds=seconds + _SECONDS_OF_GRACE)
    except TimeoutError:
        status, votes = _OUT_OF_TIME, None
    except (EngineError, TooLargeError) as error:
        return Least(known, None, str(error).removesuffix(", so there is no answer"))
    if votes and not (_fulfils(wishes, votes) and at_least <= sum(votes[0]) <= at_most):
        return Least(known, None, "the solver's answer fails the exact check")
    best = votes or known
    if sum(best[0]) == at_least:
        return Least(best, "proof")
    if status == _OUT_OF_TIME:
        return Least(best, None, f"the solver stopped at the time limit of {seconds:g} s")
    if status != (_OPTIMAL if votes else _INFEASIBLE):
        return Least(best, None, "the solver gave up")
    if largest_weight * sum(best[0]) > _LARGEST_TRUSTED_SCORE:
        return Least(best, None, "the scores are too large to take the word of a solver that works in floats")
    return Least(best, "solver")


def _fulfils(wishes: Sequence[Wish], votes: Votes) -> bool:
    return has_equal_line_sums(votes) and min(map(min, votes)) >= 0 and all(wish.holds(votes) for wish in wishes)


def _solve(wishes: Sequence[Wish], n: int, at_least: int, at_most: int, seconds: float) -> tuple[int, Votes | None]:
    """HiGHS's status and its best tally. This runs in a process of its own, since HiGHS prints and ignores Ctrl-C."""
    optimize = import_optional("scipy.optimize", "finding the fewest voters")
    cells = list(itertools.product(range(n), repeat=2))
    first_row = [int(i == 0) for i, _ in cells]
    lines = [[int(cell[axis] == k) - x for cell, x in zip(cells, first_row)] for axis in (0, 1) for k in range(n)]
    limits = [optimize.LinearConstraint(lines, 0, 0), optimize.LinearConstraint([first_row], at_least, at_most)]
    for weights, constraints in wishes:
        for a, b, strict in constraints:
            margin = [int(weights[j]) * ((i == a) - (i == b)) for i, j in cells]
            limits.append(optimize.LinearConstraint([margin], int(strict)))
    # Left to itself, HiGHS starts a thread for every second core, and their stacks count against the memory cap.
    settings = {"time_limit": seconds, "mip_rel_gap": 0, "threads": 1}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # scipy warns that it only passes "threads" on.
        result = optimize.milp(first_row, constraints=limits, integrality=[1] * len(cells), options=settings)
    if result.x is None:
        return result.status, None
    return result.status, [[round(result.x[i * n + j]) for j in range(n)] for i in range(n)]
