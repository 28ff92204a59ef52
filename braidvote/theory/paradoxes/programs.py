"""Whether any ballots make a statement true: a linear program for each of its cases that has to be tried.

The comparisons are homogeneous, so a rational solution gives whole votes. Without a solution there are multipliers
(Motzkin's theorem): so many times each lead sums to at most 0 on every ballot, yet one of those leads must be positive.
"""

from __future__ import annotations

import itertools
import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from braidvote.errors import EngineError, InputError
from braidvote.exact import Rational, dot, primitive, ratio
from braidvote.polyhedra.linear import echelon_basis, leading_column
from braidvote.search.feasibility import Solver
from braidvote.search.forms import Constraint, Vector
from braidvote.theory.chance.statements import (
    Comparison,
    Junction,
    Statement,
    all_of,
    ballot_form,
    comparisons,
    holds,
    required_parts,
)
from braidvote.voting.weights import Weights

Multipliers = dict[Comparison, int]

_MOST_CASES = 20_000


class Solution(NamedTuple):
    """Comparisons that together make a statement true, and a point of the program at which they hold."""

    case: list[Comparison]
    point: Vector


class Program(ABC):
    """A subclass chooses the unknowns, and gives the `rows` that comparisons compare. Row 0 is zero."""

    def __init__(self, rows: Sequence[Vector], support: Iterable[int]) -> None:
        self._rows, self._solver = rows, Solver(rows, [frozenset(support)])

    def solve(self, statement: Statement) -> Solution | list[Multipliers]:
        """A solution, or else multipliers against each case. Only an "or" that fails at the point is split."""
        pending, refutations = [statement], list[Multipliers]()
        for _ in range(_MOST_CASES):
            if not pending:
                return refutations
            parts = required_parts(pending.pop())
            case = [part for part in parts if isinstance(part, Comparison)]
            point, multipliers = self._solver.decide(map(self._constraint, case))
            if point is None:
                refutations.append({c: multipliers.get(self._constraint(c), 0) for c in case})
                continue
            choices = [part for part in parts if isinstance(part, Junction)]
            true = {comparison for comparison in set(comparisons(all_of(choices))) if self._is_met(comparison, point)}
            if not (unmet := [choice for choice in choices if not holds(choice, true.__contains__)]):
                return Solution(case + _enough_for(choices, true), point)
            choice = min(unmet, key=lambda junction: len(junction.parts))
            others = [part for part in parts if part != choice]
            pending += [all_of([*others, alternative]) for alternative in reversed(choice.parts)]
        raise InputError(f"the wishes have too many cases: none of the first {_MOST_CASES:,} can be met")

    def checked(self, of_rows: Multipliers) -> Multipliers:
        """Those of `solve` as coprime integers, for the comparisons' own points. The check does not use the rows."""
        used = {comparison: y * self._scale(comparison) for comparison, y in of_rows.items() if y}
        multipliers = dict(zip(used, primitive(list(used.values()))))
        total = Counter[int]()
        for comparison, y in multipliers.items():
            total.update({unknown: y * x for unknown, x in self._lead(comparison).items()})
        if not any(c.strict for c in multipliers) or min(multipliers.values()) < 0 or max(total.values()) > 0:
            raise EngineError("the multipliers against these wishes fail the exact check")
        return multipliers

    def _is_met(self, comparison: Comparison, point: Vector) -> bool:
        upper, lower, strict = self._constraint(comparison)
        return dot(self._rows[upper], point) - dot(self._rows[lower], point) >= strict

    @abstractmethod
    def _constraint(self, comparison: Comparison) -> Constraint:
        """The two rows that it compares."""

    @abstractmethod
    def _lead(self, comparison: Comparison) -> Mapping[int, int]:
        """The lead as a form in numbers of voters."""

    def _scale(self, comparison: Comparison) -> Rational:
        """How many units of its rows a point is worth."""
        return 1


class BallotProgram(Program):
    """The unknowns are the counts of the n! ballots, and each row is a lead."""

    def __init__(self, listed: Sequence[Comparison], n: int) -> None:
        self._n, size = n, math.factorial(n)
        numbers: dict[Vector, int] = {}
        self._constraints: dict[Comparison, Constraint] = {}
        for comparison in dict.fromkeys(listed):
            # The two halves of a tie share a row, which is how the kernel knows an equation.
            lead = ballot_form(comparison, n)
            shared = max(lead, tuple(-x for x in lead))
            row = numbers.setdefault(shared, len(numbers) + 1)
            upper, lower = (row, 0) if lead == shared else (0, row)
            self._constraints[comparison] = upper, lower, comparison.strict
        super().__init__([(0,) * size, *numbers], range(size))

    def small_point(self, case: Sequence[Comparison]) -> Vector:
        point = self._solver.small_point(map(self._constraint, case))
        assert point is not None
        return point

    def _constraint(self, comparison: Comparison) -> Constraint:
        return self._constraints[comparison]

    def _lead(self, comparison: Comparison) -> Mapping[int, int]:
        return dict(enumerate(ballot_form(comparison, self._n)))


class TallyProgram(Program):
    """For comparisons in which everyone stands. Any scores under independent rules can be had (Theorem 3.3).

    So the unknowns are each candidate's scores under a basis of the rules, and a spare one that keeps the point from
    being zero. They may as well be nonnegative, because adding to everyone's score changes no ranking.
    """

    def __init__(self, listed: Sequence[Comparison], n: int) -> None:
        self._n, rules = n, list(dict.fromkeys(comparison.weights for comparison in listed))
        self._numbers = {rule: k for k, rule in enumerate(rules)}
        # Column k of the echelon form expresses rule k in a basis of the rules. The basis is scaled to w₁ = 1, so that
        # each rule gets margins in proportion to its weights.
        echelon = echelon_basis(zip(*rules)) if rules else ()
        leads = list(map(leading_column, echelon))
        self._mixes = {
            rule: [ratio(row[k] * rules[lead][0], row[lead]) for row, lead in zip(echelon, leads)]
            for k, rule in enumerate(rules)
        }
        size, mixes = len(echelon), map(primitive, self._mixes.values())
        rows = [(0,) * (c * size) + mix + (0,) * ((n - 1 - c) * size + 1) for mix in mixes for c in range(n)]
        super().__init__([(0,) * (n * size + 1), *rows], [n * size])

    def results(self, rule: Weights, point: Vector) -> list[Rational]:
        """The scores under a rule, with sum zero. Dependent rules have results that depend in the same way."""
        mix = self._mixes[rule]
        scores = [dot(mix, point[c * len(mix) : (c + 1) * len(mix)]) for c in range(self._n)]
        mean = ratio(sum(scores), self._n)
        return [score - mean for score in scores]

    def _constraint(self, comparison: Comparison) -> Constraint:
        first = 1 + self._numbers[comparison.weights] * self._n
        return first + comparison.upper, first + comparison.lower, comparison.strict

    def _lead(self, comparison: Comparison) -> Mapping[int, int]:
        return tally_form(comparison)

    def _scale(self, comparison: Comparison) -> Rational:
        mix = self._mixes[comparison.weights]
        return next(ratio(whole, x) for whole, x in zip(primitive(mix), mix) if x)


def tally_form(comparison: Comparison) -> dict[int, int]:
    """The lead as a form in the entries of the position matrix, which are numbered row by row."""
    n, sides = len(comparison.field), ((comparison.upper, 1), (comparison.lower, -1))
    return {c * n + j: sign * int(w) for (c, sign), (j, w) in itertools.product(sides, enumerate(comparison.weights))}


def _enough_for(statements: Iterable[Statement], true: set[Comparison]) -> list[Comparison]:
    """Some of the true comparisons, which make all these statements true."""
    found = []
    for statement in statements:
        if isinstance(statement, Comparison):
            found.append(statement)
        else:
            parts = [part for part in statement.parts if holds(part, true.__contains__)]
            found += _enough_for(parts if statement.needs_all else parts[:1], true)
    return found
