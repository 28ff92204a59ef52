"""The fewest voters that make a statement true, as an integer program. This is the one door to HiGHS.

HiGHS works in floats. Its ballots are checked exactly, and its word that there are no fewer is passed on as such.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from braidvote.errors import EngineError, TooLargeError, import_optional
from braidvote.isolation import isolated
from braidvote.theory.chance.statements import Comparison, Statement, comparisons, holds

Form = Mapping[int, int]
"""The coefficient of each unknown."""

# HiGHS has tolerances of 10⁻⁶, and a lead may be 1 point. So its word counts only where scores are far below 10⁶.
_LARGEST_TRUSTED_SCORE = 10**5
_LARGEST_INPUT = 10**12
# For starting scipy, and for HiGHS to hand in its best tally. Some of its loops never look at the clock.
_SECONDS_OF_GRACE = 3
_OPTIMAL, _OUT_OF_TIME, _INFEASIBLE = 0, 1, 2


class Unknowns(NamedTuple):
    """Whole numbers x ≥ 0 that describe an electorate, if all the `equations` are 0."""

    size: int
    voters: Form
    equations: Sequence[Form]
    lead: Callable[[Comparison], Form]

    def fulfil(self, statement: Statement, x: Sequence[int]) -> bool:
        is_electorate = min(x) >= 0 and not any(_value(form, x) for form in self.equations)
        return is_electorate and holds(statement, lambda c: _value(self.lead(c), x) >= c.strict)


class _Row(NamedTuple):
    form: Form
    least: float
    most: float = math.inf


def least_by_solver(
    statement: Statement, unknowns: Unknowns, at_least: int, known: int, seconds: float
) -> tuple[list[int] | None, str]:
    """The smallest electorate found with fewer than the `known` voters, if any, and why fewer still may do, if so."""
    largest_weight = int(max(comparison.weights[0] for comparison in comparisons(statement)))
    if max(largest_weight, known) > _LARGEST_INPUT:
        return None, "the numbers are too large for the solver"
    rows = [_Row(unknowns.voters, at_least, known - 1), *(_Row(form, 0, 0) for form in unknowns.equations)]
    size = _require(statement, unknowns, known, rows)
    try:
        status, x = isolated("HiGHS", _solve, size, rows, seconds, seconds=seconds + _SECONDS_OF_GRACE)
    except TimeoutError:
        status, x = _OUT_OF_TIME, None
    except (EngineError, TooLargeError) as error:
        return None, str(error).removesuffix(", so there is no answer")
    x = x and x[: unknowns.size]
    voters = _value(unknowns.voters, x) if x else known
    if x and not (unknowns.fulfil(statement, x) and at_least <= voters < known):
        return None, "the solver's answer fails the exact check"
    if status == _OUT_OF_TIME:
        return x, f"the solver stopped at the time limit of {seconds:g} s"
    if status != (_OPTIMAL if x else _INFEASIBLE):
        return x, "the solver gave up"
    if largest_weight * voters > _LARGEST_TRUSTED_SCORE:
        return x, "the scores are too large to take the word of a solver that works in floats"
    return x, ""


def _require(statement: Statement, unknowns: Unknowns, most_voters: int, rows: list[_Row]) -> int:
    """Add rows that make the statement true, and return the number of unknowns. Each alternative gets a 0-1 switch."""
    size = unknowns.size

    def require(part: Statement, switch: int | None) -> None:
        nonlocal size
        if isinstance(part, Comparison):
            # With its switch off, the row asks only for a lead that every election has.
            slack = 0 if switch is None else int(part.weights[0]) * most_voters + 1
            off = {} if switch is None else {switch: -slack}
            rows.append(_Row({**unknowns.lead(part), **off}, part.strict - slack))
        elif part.needs_all:
            for each in part.parts:
                require(each, switch)
        else:
            switches = range(size, size := size + len(part.parts))
            one_is_on = dict.fromkeys(switches, 1)
            rows.append(_Row(one_is_on, 1, 1) if switch is None else _Row({**one_is_on, switch: -1}, 0, 0))
            for alternative, own in zip(part.parts, switches):
                require(alternative, own)

    require(statement, None)
    return size


def _value(form: Form, x: Sequence[int]) -> int:
    return sum(coefficient * x[unknown] for unknown, coefficient in form.items())


def _solve(size: int, rows: Sequence[_Row], seconds: float) -> tuple[int, list[int] | None]:
    """HiGHS's status, and its point with the least first row. It is isolated, since it prints and ignores Ctrl-C."""
    optimize = import_optional("scipy.optimize", "finding the fewest voters")
    matrix = [[float(row.form.get(unknown, 0)) for unknown in range(size)] for row in rows]
    limits = optimize.LinearConstraint(matrix, [float(row.least) for row in rows], [float(row.most) for row in rows])
    # Left to itself, HiGHS starts a thread for every second core, and their stacks count against the memory cap.
    settings = {"time_limit": seconds, "mip_rel_gap": 0, "threads": 1}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # scipy warns that it only passes "threads" on.
        result = optimize.milp(matrix[0], constraints=limits, integrality=[1] * size, options=settings)
    return result.status, None if result.x is None else [round(value) for value in result.x.tolist()]
