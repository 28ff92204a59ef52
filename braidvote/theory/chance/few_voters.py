"""Trying every election of a few voters. Voters are anonymous, so an election is a sorted list of rankings.

Such a list is a lower half, a middle ranking and an upper half. With the leads of all halves in two tables, those of
all elections with one middle ranking are an outer sum, which numpy compares with 0 a block at a time.
"""

from __future__ import annotations

import functools
import itertools
import math
import operator
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from braidvote.memory import check_fits
from braidvote.search.forms import Vector
from braidvote.theory.chance.statements import Comparison, Statement, ballot_form, comparisons

_BLOCK = 1 << 18
_COST_OF_LONG_INTEGERS = 300
_COST_OF_A_CALL = 10_000


def n_elections(n: int, voters: int) -> int:
    return _n_lists(math.factorial(n), voters)


def most_voters(n: int, most_elections: int) -> int:
    """The most voters who give no more than so many elections. There are at least three candidates."""
    return next(voters for voters in itertools.count() if n_elections(n, voters + 1) > most_elections)


def work(statements: Sequence[Statement], n: int, voters: int) -> int:
    """About how many bytes are compared to try the statements on every election."""
    listed = [comparison for statement in statements for comparison in comparisons(statement)]
    lead = _type_of_lead(listed, voters)
    cost = _COST_OF_LONG_INTEGERS if lead.hasobject else int(lead.itemsize)
    return (1 + len(listed)) * (n_elections(n, voters) * cost + math.factorial(n) * _COST_OF_A_CALL)


def count(statements: Sequence[Statement], n: int, voters: int) -> list[int]:
    """For each statement, the number of elections in which it holds."""
    import numpy

    totals = [0] * len(statements)
    for block in _blocks(statements, n, voters):
        totals = [total + int(numpy.count_nonzero(truths)) for total, truths in zip(totals, block.truths)]
    return totals


def first_election(statement: Statement, n: int, voters: int) -> list[int] | None:
    """The n! counts of an election in which the statement holds, or None if there is none."""
    size = math.factorial(n)
    for block in _blocks([statement], n, voters):
        if (truths := block.truths[0]).any():
            lower, upper = divmod(int(truths.argmax()), truths.shape[1])
            ballots = Counter([*_sorted_list(block.first_lower + lower, (voters - 1) // 2), block.middle])
            ballots.update(size - 1 - ranking for ranking in _sorted_list(upper, voters // 2))
            return [ballots[ranking] for ranking in range(size)]
    return None


def tallies(n: int, voters: int) -> Counter[tuple[Vector, ...]]:
    """Each position matrix, with its rows sorted, and the number of elections that have it up to their order."""
    base = voters + 1
    # A matrix is a number with a digit for each entry, so that a tally is a plain sum.
    ballots = [sum(base ** (c * n + j) for j, c in enumerate(order)) for order in itertools.permutations(range(n))]
    digits = functools.cache(lambda row: tuple(row // base**j % base for j in range(n)))
    found = Counter[tuple[Vector, ...]]()
    for matrix, elections in Counter(map(sum, itertools.combinations_with_replacement(ballots, voters))).items():
        found[tuple(sorted(digits(matrix // base ** (c * n) % base**n) for c in range(n)))] += elections
    return found


class _Block(NamedTuple):
    """Some elections with one `middle` ranking. Each of the `truths` has a row per lower half, a column per upper."""

    middle: int
    first_lower: int
    truths: list[Any]


def _blocks(statements: Sequence[Statement], n: int, voters: int) -> Iterator[_Block]:
    import numpy

    size, below, above = math.factorial(n), (voters - 1) // 2, voters // 2
    distinct = list(dict.fromkeys(comparison for statement in statements for comparison in comparisons(statement)))
    lead = _type_of_lead(distinct, voters)
    check_fits(4 * len(distinct) * lead.itemsize * _n_lists(size, above), f"trying each election of {voters} voters")
    forms = numpy.array([ballot_form(comparison, n) for comparison in distinct], lead).reshape(len(distinct), size)
    lower_leads, upper_leads = _leads(forms, below), _leads(forms[:, ::-1], above)
    needed = numpy.array([int(comparison.strict) for comparison in distinct], lead)
    rows = {comparison: row for row, comparison in enumerate(distinct)}

    def truths(statement: Statement, missing: Any, uppers: Any) -> Any:
        if isinstance(statement, Comparison):
            return uppers[rows[statement]] >= missing[rows[statement], :, None]
        if not statement.parts:
            return numpy.full((missing.shape[1], uppers.shape[1]), statement.needs_all)
        parts = (truths(part, missing, uppers) for part in statement.parts)
        return functools.reduce(operator.iand if statement.needs_all else operator.ior, parts)

    for middle in range(size):
        uppers = upper_leads[:, : _n_lists(size - middle, above)]
        lowers = lower_leads[:, : _n_lists(middle + 1, below)]
        step = 1 + _BLOCK // uppers.shape[1]
        for start in range(0, lowers.shape[1], step):
            missing = (needed - forms[:, middle])[:, None] - lowers[:, start : start + step]
            yield _Block(middle, start, [truths(statement, missing, uppers) for statement in statements])


def _leads(forms: Any, voters: int) -> Any:
    """A column of leads for each sorted list of rankings. Those that use only the first k rankings come first."""
    import numpy

    leads = numpy.zeros((len(forms), 1), forms.dtype)
    for earlier in range(voters):
        by_last = [leads[:, : _n_lists(last + 1, earlier)] + forms[:, [last]] for last in range(forms.shape[1])]
        leads = numpy.hstack(by_last)
    return numpy.ascontiguousarray(leads)


def _sorted_list(column: int, voters: int) -> Iterator[int]:
    """The rankings in a column of `_leads`."""
    for length in range(voters, 0, -1):
        last = next(last for last in itertools.count() if _n_lists(last + 1, length) > column)
        column -= _n_lists(last, length)
        yield last


def _n_lists(rankings: int, voters: int) -> int:
    return math.comb(rankings + voters - 1, voters)


def _type_of_lead(listed: Sequence[Comparison], voters: int) -> Any:
    """The narrowest type that holds any lead, and 1 more. Beyond 64 bits that is Python's int."""
    import numpy

    return numpy.min_scalar_type(-2 - voters * max((int(comparison.weights[0]) for comparison in listed), default=0))
