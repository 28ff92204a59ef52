"""An event as a set of elections. An election is a vector x of counts, one for each ranking in lexicographic order.

A comparison of two candidates is a linear inequality in x, and several make a cell. The indicator function of any event
is a sum of cells' indicators with whole coefficients, so its volume and its number of elections are such sums too.
"""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from braidvote.braid.labels import Label
from braidvote.errors import InputError
from braidvote.exact import primitive
from braidvote.search.feasibility import Solver
from braidvote.search.forms import Constraint, Vector
from braidvote.theory.chance.events import Event, truth
from braidvote.theory.chance.statements import AllElections, Comparison, ballot_form

_MOST_PRODUCTS = 2000


class Cell(NamedTuple):
    """The elections with a·x > 0 for each `strict` form and a·x ≥ 0 for each `weak` one. Both are sorted."""

    strict: tuple[Vector, ...] = ()
    weak: tuple[Vector, ...] = ()


Terms = dict[Cell, int]


def cells_of(events: Iterable[Event], candidates: Sequence[Label], *, ties: bool) -> Terms:
    """Cells that together measure what some exclusive events do. None is empty, and none has a needless form.

    Without `ties` all forms are strict, which changes no volume.
    """

    def indicator(comparison: Comparison) -> _Indicator:
        form = primitive(ballot_form(comparison, len(candidates)))
        return _Indicator([(Cell(weak=(form,)) if ties and not comparison.strict else Cell(strict=(form,)), 1)])

    judge = AllElections(candidates, indicator)
    terms = _as_indicator(sum(truth(event, judge) for event in events)).terms
    moves = _relabellings(len(candidates))
    # Relabelling the candidates changes no measure, so each cell gives way to the least of its images.
    terms = _collected((_least_image(cell, moves), factor) for cell, factor in terms.items())
    return _collected((_least_image(_trimmed(cell), moves), factor) for cell, factor in terms.items())


def out_of_reach(reason: str) -> InputError:
    return InputError(f"{reason}. For an estimate, use `braidvote experiment`, or in Python `theory.experiment`")


class _Indicator:
    def __init__(self, terms: Iterable[tuple[Cell, int]]) -> None:
        self.terms = _collected(terms)

    def __add__(self, other: _Indicator | int) -> _Indicator:
        return _Indicator([*self.terms.items(), *_as_indicator(other).terms.items()])

    def __mul__(self, other: _Indicator | int) -> _Indicator:
        theirs = _as_indicator(other).terms
        if len(self.terms) * len(theirs) > _MOST_PRODUCTS:
            raise out_of_reach("this event has too many cases for an exact probability")
        pairs = itertools.product(self.terms.items(), theirs.items())
        return _Indicator((cell, a * b) for (first, a), (second, b) in pairs if (cell := _common(first, second)))

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, other: int) -> _Indicator:
        return self * -1 + other

    def __bool__(self) -> bool:
        return bool(self.terms)


def _as_indicator(value: _Indicator | int) -> _Indicator:
    return value if isinstance(value, _Indicator) else _Indicator([(Cell(), value)])


def _collected(terms: Iterable[tuple[Cell, int]]) -> Terms:
    sums = Counter[Cell]()
    for cell, factor in terms:
        sums[cell] += factor
    return {cell: factor for cell, factor in sums.items() if factor}


def _common(first: Cell, second: Cell) -> Cell | None:
    """The intersection, or None if it is empty. Dropping those at once keeps unions of exclusive events short."""
    if not any(first) or not any(second):
        return first if any(first) else second
    strict = {*first.strict, *second.strict}
    cell = Cell(tuple(sorted(strict)), tuple(sorted({*first.weak, *second.weak} - strict)))
    solver, constraints = _as_program(cell)
    return cell if solver.decide(constraints).point else None


def _as_program(cell: Cell) -> tuple[Solver, list[Constraint]]:
    """Row 0 is zero, and the forms follow it."""
    forms = [*cell.strict, *cell.weak]
    size = len(forms[0])
    solver = Solver([(0,) * size, *forms], [frozenset(range(size))])
    return solver, [(row, 0, row <= len(cell.strict)) for row in range(1, len(forms) + 1)]


def _relabellings(n: int) -> list[list[int]]:
    """What each permutation of the candidates does to the coordinates."""
    orders = list(itertools.permutations(range(n)))
    return [[orders.index(tuple(names[c] for c in order)) for order in orders] for names in orders]


def _least_image(cell: Cell, moves: Iterable[Sequence[int]]) -> Cell:
    return min(
        Cell(*(tuple(sorted(tuple(form[k] for k in move) for form in forms)) for forms in cell)) for move in moves
    )


def _trimmed(cell: Cell) -> Cell:
    """The cell without the forms that the others imply."""
    forms = [*cell.strict, *cell.weak]
    if not forms:
        return cell
    solver, kept = _as_program(cell)
    for row, zero, strict in list(kept):
        others = [constraint for constraint in kept if constraint[0] != row]
        if solver.decide([*others, (zero, row, not strict)]).point is None:
            kept = others
    return Cell(*(tuple(forms[row - 1] for row, _, strict in kept if strict == kind) for kind in (True, False)))
