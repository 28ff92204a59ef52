"""The rules that give a ranking or a winner, as a polytope of weights."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from braidvote.exact import Rational, dot, primitive, to_integer, unit
from braidvote.memory import how_many_fit, too_large
from braidvote.outcomes.model import Model
from braidvote.polyhedra.cone import Cone
from braidvote.polyhedra.linear import echelon_basis, orthogonal_parts
from braidvote.scores.shares.outcomes import SAMPLES, Share, region_share
from braidvote.search.feasibility import Solver
from braidvote.search.forms import Constraint, Vector, tie
from braidvote.voting.families import RuleFamily, gap_inequalities
from braidvote.voting.profile import Profile
from braidvote.voting.weights import Weights

__all__ = ["Region"]

_BYTES_PER_ENTRY = 500  # Of the inequalities, over the copies that Python and the solvers hold.


class Region:
    """The closure of the rules that give some outcome, in the normal form w₁ = 1, wₙ = 0.

    On its boundary the outcome may give way to a tie. Only `vertices` needs the double description, so the rest
    also works where there are too many vertices to list.

    >>> paper.outcome_cone().winner_region(4)
    Region of rules of dimension 2
    """

    def __init__(self, model: Model, constraints: Sequence[Constraint]) -> None:
        self._model, self._constraints, self._size = model, constraints, model.n_places - 1
        self._empty = model.solver.decide(constraints).point is None

    def is_empty(self) -> bool:
        """Whether no rule gives the outcome.

        >>> paper.outcome_cone().winner_region(1).is_empty()
        True
        """
        return self._empty

    def dimension(self) -> int:
        """The polytope's dimension: n − 2 for an open set of rules, 0 for one rule, and −1 for none.

        >>> paper.outcome_cone().region("2 = 3 = 4 > 1").dimension()
        0
        """
        return -1 if self._empty else max(self._size - 1 - len(self._flat), 0)

    def vertices(self) -> tuple[Weights, ...]:
        """The corners.

        >>> [str(w) for w in paper.outcome_cone().region("2 = 3 = 4 > 1").vertices()]
        ['1, 120/217, 1/7, 0']
        """
        if self._empty:
            return ()
        rays = Cone.from_inequalities(self._size, self._forms).rays() if self._size else [()]
        return tuple(sorted(map(self._rule, rays)))

    def inequalities(self) -> tuple[Vector, ...]:
        """The facets, as vectors a with a·w ≥ 0. An empty region has the one inequality wₙ − w₁ ≥ 0.

        >>> paper.outcome_cone().region("1 > 3").inequalities()
        ((0, 1, -1, 0), (0, 0, 1, -1), (5, -24, 1, 18))
        """
        if self._empty:
            return (_on_weights([-1] * self._size),)
        # Forms that agree on the region's span are one candidate for a facet.
        distinct = dict(zip(orthogonal_parts(self._loose, self._flat), self._loose))
        solver, flat = self._solver(list(distinct.values()))
        rows = range(1, len(distinct) + 1)
        plain = _plain_facets(list(distinct), self._inner_point)

        def is_facet(row: int) -> bool:
            others = ((other, 0, True) for other in rows if other != row)
            return plain[row - 1] or solver.decide([*flat, *tie(row, 0), *others]).point is not None

        return tuple(_on_weights(form) for row, form in zip(rows, distinct.values()) if is_facet(row))

    def equations(self) -> tuple[Vector, ...]:
        """A basis of the vectors a with a·w = 0 on the region, apart from wₙ = 0.

        >>> paper.outcome_cone().region("2 = 4").equations()
        ((1, 0, -7, 6),)
        """
        return () if self._empty else tuple(map(_on_weights, self._flat))

    def interior_point(self) -> Weights | None:
        """A rule well inside, which gives the outcome itself: it makes the least scaled slack as large as can be.

        >>> paper.outcome(paper.outcome_cone().winner_region(4).interior_point())
        Chamber 4 > 2 > 1 > 3
        """
        if self._empty or not self._size:
            return None if self._empty else self._rule(())
        # Scaled to have as many bits as the largest, all forms get the same margin from the kernel.
        bits = [max(map(abs, form)).bit_length() for form in self._loose]
        scaled = [tuple(x << max(bits) - length for x in form) for form, length in zip(self._loose, bits)]
        solver, flat = self._solver(scaled)
        gaps = solver.minimize([*flat, *((row, 0, True) for row in range(1, len(scaled) + 1))])
        assert gaps is not None  # Each loose form is positive somewhere, so all are at the average of those points.
        return self._rule(gaps)

    def contains(self, weights: Any) -> bool:
        """Whether a rule, given by name or as numbers, lies in the region or on its boundary.

        >>> paper.outcome_cone().winner_region(4).contains("plurality")
        True
        """
        gaps = self._model.profile.weights(weights).gaps()
        return not self._empty and (any(gaps) or not gaps) and all(dot(gaps, form) >= 0 for form in self._forms)

    def share(self, *, exact: bool | None = None, samples: int = SAMPLES, seed: int = 0) -> Share:
        """The region's fraction of the family's rules: exact where that takes seconds, and otherwise an `Estimate`.

        `exact` insists on one or the other. The region of a single pair is exact with any number of candidates.

        >>> paper.outcome_cone().region("2 > 4").share(), paper.outcome_cone().region("2 = 4").share()
        (Fraction(36, 49), 0)
        """
        samples = to_integer(samples, "the number of samples", 1)
        return 0 if self._empty else region_share(self._model, self._constraints, exact, samples, seed)

    def cone(self) -> Cone:
        """The region's weights at every scale, with wₙ = 0, as a cone that can be exported.

        >>> paper.outcome_cone().region("2 = 3 = 4 > 1").cone().rays()
        ((217, 120, 31, 0),)
        """
        n = self._size + 1
        return Cone(n) if self._empty else Cone.from_inequalities(n, map(_on_weights, self._forms), [unit(n - 1, n)])

    @cached_property
    def _forms(self) -> list[Vector]:
        model = self._model
        walls = (model.gap_form(a, b) for a, b, _ in self._constraints)
        forms = [*gap_inequalities(model.family, model.n_places), *walls]
        return list(dict.fromkeys(filter(any, map(primitive, forms))))

    @cached_property
    def _inner_point(self) -> Vector:
        """Gaps in the relative interior: each form that is positive anywhere on the region is positive here."""
        if not self._size:
            return ()
        if not how_many_fit((self._size + len(self._constraints)) * self._size * _BYTES_PER_ENTRY, 1):
            raise too_large(f"a region of rules with {self._size + 1:,} weights")
        forms = set(self._forms)
        open_rows = [row for row, form in enumerate(self._forms, 1) if tuple([-x for x in form]) not in forms]
        solver = Solver([(0,) * self._size, *self._forms], [frozenset(range(self._size))])
        closed = [(row, 0, False) for row in range(1, len(self._forms) + 1)]
        # One point settles a region of the family's full dimension.
        if point := solver.decide([*closed, *((row, 0, True) for row in open_rows)]).point:
            return point
        total = (0,) * self._size
        for row in open_rows:
            if not dot(self._forms[row - 1], total) and (point := solver.decide([*closed, (row, 0, True)]).point):
                total = tuple(map(operator.add, total, point))
        return total

    @cached_property
    def _loose(self) -> list[Vector]:
        """The forms that are positive somewhere on the region."""
        point = self._inner_point
        return [form for form in self._forms if dot(form, point)]

    @cached_property
    def _flat(self) -> tuple[Vector, ...]:
        return echelon_basis(set(self._forms).difference(self._loose))

    def _solver(self, forms: Sequence[Vector]) -> tuple[Solver, list[Constraint]]:
        """A solver in which the forms are rows 1, 2, …, with the constraints that keep it on the region's span."""
        rows = [(0,) * max(self._size, 1), *forms, *self._flat]
        flat = [c for row in range(len(forms) + 1, len(rows)) for c in tie(row, 0)]
        return Solver(rows, [frozenset(range(len(rows[0])))]), flat

    @staticmethod
    def _rule(gaps: Sequence[int]) -> Weights:
        return Weights.from_gaps(gaps).normalized() if gaps else Weights([0])

    def __contains__(self, weights: Any) -> bool:
        return self.contains(weights)

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (self._model.profile, self._model.family, self._constraints)

    def __repr__(self) -> str:
        return "Empty region of rules" if self._empty else f"Region of rules of dimension {self.dimension()}"


def _plain_facets(forms: Sequence[Vector], inner: Vector) -> list[bool]:
    """Whether the perpendicular from an inner point meets each form's wall before any other. That proves a facet."""
    heights = [dot(form, inner) for form in forms]

    def is_met_first(k: int) -> bool:
        normal = [(place, x) for place, x in enumerate(forms[k]) if x]
        length = sum(x * x for _, x in normal)
        descents = (sum(x * form[place] for place, x in normal) for form in forms)
        return all(heights[j] * length > heights[k] * descent for j, descent in enumerate(descents) if j != k)

    # A lone form belongs to a single rule, and its wall holds no rule at all.
    return [len(forms) > 1 and is_met_first(k) for k in range(len(forms))]


def _rebuilt(profile: Profile, family: RuleFamily, constraints: Sequence[Constraint]) -> Region:
    return Region(Model(profile, family), constraints)


def _on_weights(form: Iterable[Rational]) -> Vector:
    """A form in the gaps as one in the weights."""
    return primitive([after - before for before, after in itertools.pairwise([0, *form, 0])])
