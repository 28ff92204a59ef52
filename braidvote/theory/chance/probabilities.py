"""Exact probabilities under impartial anonymous culture, in which all vectors of counts are equally likely.

For a number of voters an event's probability is a ratio of counts of whole points, and in the limit one of volumes.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from braidvote.braid.labels import Label
from braidvote.errors import EngineError, InputError
from braidvote.exact import Rational, ratio, shorten, to_integer
from braidvote.isolation import isolated
from braidvote.polyhedra.ehrhart import QuasiPolynomial, counting_function, period_bound, volume_share
from braidvote.polyhedra.lattice import LatticeCounter
from braidvote.search.workers import MAX_JOBS, local_cores
from braidvote.text import counted
from braidvote.theory.chance import few_voters
from braidvote.theory.chance.cells import Cell, Terms, cells_of, out_of_reach
from braidvote.theory.chance.events import Event, checked, checked_candidates
from braidvote.theory.chance.statements import ALWAYS, statement_of

MOST_CANDIDATES_IN_THE_LIMIT = 4
MOST_CANDIDATES_TO_COUNT = 3
_MOST_CANDIDATES, _MOST_ELECTIONS = 7, 10**9
_FEW_VOTERS = 30  # For these, trying each election of 3 candidates is quicker than Barvinok's method.
MAX_PERIOD = 10_000
# Each is some minutes of one core.
_MOST_VOLUME_WORK = 100_000
_MOST_COUNTING_WORK = 500_000
_MOST_TRYING_WORK = 10**12


def probability(
    event: Event, candidates: Any, voters: Any = None, *, given: Event | None = None, jobs: int | None = None
) -> Any:
    """The exact chance of an event under impartial anonymous culture, among the elections in which `given` holds.

    `candidates` is a list of names, or a number n for 1, …, n. With no `voters` this is the limit of large electorates,
    for up to 4 candidates. For up to 3, `voters` may be any number, or a sympy symbol, which gives a formula. With more
    candidates each election is tried, so the voters must be few: 12 for 4 candidates, 5 for 5, 3 for 6 and 2 for 7.
    `jobs` is the number of cores for a volume. The result is a Fraction, or the int 0 or 1, or a sympy expression.

    >>> exists = Event.condorcet_winner()
    >>> probability(exists, 3), probability(exists, 3, 10)
    (Fraction(15, 16), Fraction(105, 143))
    >>> probability(Event.condorcet_winner(elected_by="plurality"), 3, given=exists)
    Fraction(119, 135)
    >>> probability(Event.spoiler("borda"), 4, 3)
    Fraction(87, 325)

    Raises:
        InputError: no election meets the condition, or the exact answer is out of reach, which is said at once.
    """
    if getattr(voters, "is_Symbol", False):
        return _by_remainder(formulas(event, candidates, voters, given), voters)
    voters = None if voters is None else to_integer(voters, "the number of voters", 1)
    labels = _labels(candidates, voters)
    if voters is not None and (len(labels) > MOST_CANDIDATES_TO_COUNT or voters <= _FEW_VOTERS):
        part, whole = _by_trying_each_election(event, given, labels, voters)
    else:
        sums = _part_and_whole(event, given, labels, ties=voters is not None)
        part, whole = measures(sums, len(labels), voters, jobs)
    if not whole and voters is None:
        raise InputError(f"in the limit there is no chance that {given}; if it needs a tie, give a number of voters")
    if not whole:
        raise InputError(f"in no election of {counted(voters, 'voter')} is it true that {given}")
    if not 0 <= part <= whole:
        raise EngineError("Normaliz returned a part that is larger than the whole, so there is no exact answer")
    return ratio(part, whole)


def quasi_polynomial(event: Event, candidates: Any, voters: Any = None) -> Any:
    """How many elections of V ≥ 1 voters have the event, as a sympy polynomial in V for each remainder of V.

    There are up to 3 candidates. `voters` is the symbol to use, by default `Symbol("V")`.

    >>> quasi_polynomial(Event.beats(1, 2), 2)
    Piecewise((V/2, Eq(Mod(V, 2), 0)), (V/2 + 1/2, Eq(Mod(V, 2), 1)))
    """
    import sympy

    symbol = sympy.Symbol("V") if voters is None else voters
    if not isinstance(symbol, sympy.Symbol):
        raise InputError(f"expected a sympy symbol for the number of voters, found {shorten(voters)}")
    labels = _labels(candidates, math.inf)
    (counts,) = _counting_functions([cells_of([event], labels, ties=True)], len(labels))
    return _by_remainder([_to_sympy(row, symbol) for row in _one_period(counts)], symbol)


def formulas(event: Event, candidates: Any, symbol: Any, given: Event | None) -> list[Any]:
    """The probability in factors, for each remainder of the number of voters. It is nan where `given` never holds."""
    import flint
    import sympy

    def factored(polynomial: Any) -> tuple[Any, list[tuple[Any, int]]]:
        content, factors = polynomial.numer().factor()
        scale = sympy.Rational(int(content), int(polynomial.denom()))
        return scale, [(_to_sympy(list(map(int, factor.coeffs())), symbol), power) for factor, power in factors]

    def quotient(part: Any, whole: Any) -> Any:
        if not whole:
            return sympy.nan
        common = part.gcd(whole)
        (upper_scale, upper), (lower_scale, lower) = factored(part // common), factored(whole // common)
        return sympy.Mul(upper_scale / lower_scale, *(f**k for f, k in upper), *(f**-k for f, k in lower))

    labels = _labels(candidates, math.inf)
    counts = _counting_functions(_part_and_whole(event, given, labels, ties=True), len(labels))
    if not any(map(any, counts[1])):
        raise InputError(f"in no election is it true that {given}")
    polynomials = ([flint.fmpq_poly([flint.fmpq(*x.as_integer_ratio()) for x in row]) for row in f] for f in counts)
    return _one_period(list(map(quotient, *polynomials)))


def measures(sums: Sequence[Terms], n: int, voters: int | None, jobs: int | None = None) -> Sequence[Rational]:
    """For each sum of cells its number of elections, or with no `voters` its share of the volume."""
    size, cells = math.factorial(n), _distinct_cells(sums)
    threads = local_cores() if jobs is None else to_integer(jobs, "the number of jobs", 1, MAX_JOBS)
    if voters is not None:
        counts = dict(zip(cells, isolated("FLINT", _count, cells, size, voters)))
        return _totals(sums, counts.__getitem__)
    if n == MOST_CANDIDATES_IN_THE_LIMIT and sum(map(_volume_work, cells)) > _MOST_VOLUME_WORK:
        raise out_of_reach("this event has too many comparisons, or too large weights, for an exact volume")
    volumes = {cell: volume_share(size, cell.strict, threads) for cell in cells}
    return _totals(sums, volumes.__getitem__)


def _labels(candidates: Any, voters: float | None) -> Sequence[Label]:
    """The candidates, if they are within reach. `voters` is None for the limit, and infinite for a formula."""
    labels = checked_candidates(candidates, 2)
    n = len(labels)
    if voters is None and n > MOST_CANDIDATES_IN_THE_LIMIT:
        raise out_of_reach(
            f"the limit of many voters is within reach for up to {MOST_CANDIDATES_IN_THE_LIMIT} candidates. With more, "
            "an exact probability needs a small number of `voters`"
        )
    if voters is not None and n > MOST_CANDIDATES_TO_COUNT:
        check_few_voters(n, voters, _MOST_ELECTIONS)
    return labels


def check_few_voters(n: int, voters: float, most_elections: int) -> None:
    if n > _MOST_CANDIDATES:
        raise out_of_reach(f"an exact probability is within reach for up to {_MOST_CANDIDATES} candidates")
    if voters > (most := few_voters.most_voters(n, most_elections)):
        raise out_of_reach(f"with {n} candidates each election is tried, so give a number of `voters` up to {most}")


def _by_trying_each_election(
    event: Event, given: Event | None, labels: Sequence[Label], voters: int
) -> Sequence[Rational]:
    n = len(labels)
    condition = ALWAYS if given is None else statement_of(given, labels)
    statements = [statement_of(event, labels) * condition, condition]
    if few_voters.work(statements, n, voters) > _MOST_TRYING_WORK:
        raise out_of_reach(f"this event has too many comparisons, or too large weights, to try it on {voters} voters")
    # An isolated call says that it is working.
    is_quick = few_voters.work(statements, n, voters) < _MOST_TRYING_WORK // 1000
    count = few_voters.count if is_quick else functools.partial(isolated, "The count", few_voters.count)
    return count(statements, n, voters)


def _part_and_whole(event: Event, given: Event | None, labels: Sequence[Label], *, ties: bool) -> list[Terms]:
    if given is None:
        return [cells_of([event], labels, ties=ties), {Cell(): 1}]
    return [cells_of([one], labels, ties=ties) for one in (checked(event) & checked(given), given)]


def _distinct_cells(sums: Sequence[Terms]) -> list[Cell]:
    return list(dict.fromkeys(cell for terms in sums for cell in terms))


def _totals(sums: Sequence[Terms], measure: Callable[[Cell], Rational]) -> list[Rational]:
    return [sum(factor * measure(cell) for cell, factor in terms.items()) for terms in sums]


def _volume_work(cell: Cell) -> int:
    """Each cut about triples the time, and the digits of the weights multiply it."""
    return int(3 ** len(cell.strict)) * max((abs(x).bit_length() for form in cell.strict for x in form), default=0)


def _count(cells: Sequence[Cell], size: int, voters: int) -> list[int]:
    counters, work = [], 0
    for cell in cells:
        counters.append(LatticeCounter(size, *cell))
        if (work := work + counters[-1].work(voters)) > _MOST_COUNTING_WORK:
            raise out_of_reach("this event has too many cases, or weights with too many digits, for an exact count")
    return [counters.pop(0).count(voters) for _ in cells]  # A counter that has been used is large.


def _counting_functions(sums: Sequence[Terms], n: int) -> list[QuasiPolynomial]:
    """All with one period."""
    size, cells = math.factorial(n), _distinct_cells(sums)
    if math.lcm(*(period_bound(size, [*cell.strict, *cell.weak]) for cell in cells)) > MAX_PERIOD:
        raise InputError(f"the formula may have over {MAX_PERIOD:,} cases: give a number of voters instead")
    functions = {cell: counting_function(size, *cell) for cell in cells}

    def polynomial(terms: Terms, remainder: int) -> tuple[Fraction, ...]:
        rows = [(factor, functions[cell][remainder % len(functions[cell])]) for cell, factor in terms.items()]
        return tuple(sum((factor * row[k] for factor, row in rows), Fraction()) for k in range(size))

    period = math.lcm(*map(len, functions.values()))
    return [[polynomial(terms, remainder) for remainder in range(period)] for terms in sums]


def _one_period(cases: list[Any]) -> list[Any]:
    length = len(cases)
    return next(cases[:k] for k in range(1, length + 1) if length % k == 0 and cases[k:] == cases[: length - k])


def _to_sympy(coefficients: Sequence[Rational], symbol: Any) -> Any:
    import sympy

    return sympy.Add(*(sympy.Rational(*x.as_integer_ratio()) * symbol**k for k, x in enumerate(coefficients)))


def _by_remainder(cases: Sequence[Any], symbol: Any) -> Any:
    import sympy

    if len(cases) == 1:
        return cases[0]
    remainder = sympy.Mod(symbol, len(cases))
    branches = ((case, sympy.Eq(remainder, k, evaluate=False)) for k, case in enumerate(cases))
    return sympy.Piecewise(*branches, evaluate=False)
