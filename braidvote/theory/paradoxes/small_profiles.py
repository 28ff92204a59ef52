"""Small electorates that make a statement true, as counts of the n! ballots. They may speak of smaller fields."""

from __future__ import annotations

import itertools
import random
from collections.abc import Sequence
from typing import Any

from braidvote.theory.chance import few_voters
from braidvote.theory.chance.statements import Comparison, Statement, ballot_form

_STEPS = 2000
_MOST_VOTERS_TO_SEARCH = 100_000
_LARGEST_WEIGHT = 10**6  # So that the penalties fit in 64 bits.


def by_trying_all(statement: Statement, n: int, most_work: int) -> tuple[int, list[int] | None]:
    """How many voters it takes at least, and if the work sufficed, an election of so many."""
    voters = 1
    while (most_work := most_work - few_voters.work([statement], n, voters)) > 0:
        if counts := few_voters.first_election(statement, n, voters):
            return voters, counts
        voters += 1
    return voters, None


def by_search(case: Sequence[Comparison], n: int, at_least: int, known: Sequence[int]) -> Sequence[int]:
    """Fewer voters than the `known` counts have, if a seeded local search finds them, and otherwise those counts.

    It scales the counts down to ever more voters until it can repair the rounding, and then drops voters while it can.
    """
    import numpy

    tops, total = [int(comparison.weights[0]) for comparison in case], sum(known)
    if max(tops) > _LARGEST_WEIGHT:
        return known
    forms = numpy.array([ballot_form(comparison, n) for comparison in case], numpy.int64).T.copy()
    needed = numpy.array([comparison.strict for comparison in case], numpy.int64)
    worth = numpy.array([max(tops) // top for top in tops], numpy.int64)
    source = random.Random(0)

    def with_voters(voters: int, counts: Sequence[int]) -> list[int] | None:
        """Rounding the running totals keeps the number of voters."""
        whole = sum(counts)
        totals = itertools.pairwise(voters * x // whole for x in itertools.accumulate(counts, initial=0))
        ballots = [ranking for ranking, (before, after) in enumerate(totals) for _ in range(after - before)]
        if _repair(ballots, forms, needed, worth, source):
            return list(map(int, numpy.bincount(ballots, minlength=len(forms))))
        return None

    best, voters = known, at_least
    while best is known and voters < min(total, _MOST_VOTERS_TO_SEARCH):
        best, voters = with_voters(voters, known) or known, 2 * voters
    step = sum(best) // 4 if sum(best) < _MOST_VOTERS_TO_SEARCH else 0
    while step:
        if sum(best) - step >= at_least and (fewer := with_voters(sum(best) - step, best)):
            best = fewer
        else:
            step //= 2
    return best


def _repair(ballots: list[int], forms: Any, needed: Any, worth: Any, source: random.Random) -> bool:
    """Let one voter after another cast the ballot that leaves the least shortfall, and say whether none is left.

    Whenever that gains nothing, the comparisons that still fail count for more, which leads out of a local minimum.
    """
    import numpy

    missing, penalties = needed - numpy.bincount(ballots, minlength=len(forms)) @ forms, worth.copy()
    left = numpy.empty_like(forms)  # To allocate it at each step would take longer than to fill it.
    for _ in range(_STEPS):
        if (missing <= 0).all():
            return True
        voter = source.randrange(len(ballots))
        missing += forms[ballots[voter]]
        numpy.subtract(missing, forms, out=left)
        shortfalls = numpy.maximum(left, 0, out=left) @ penalties
        best = int(source.choice((shortfalls == shortfalls.min()).nonzero()[0].tolist()))
        missing -= forms[best]
        if shortfalls[best] == shortfalls[ballots[voter]]:
            penalties += worth * (missing > 0)
        ballots[voter] = best
    return False
