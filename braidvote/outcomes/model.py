"""A profile and a family of rules as one score matrix, T·G, and the translation between its terms and the user's."""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from braidvote.braid.face import Face, as_face, from_blocks
from braidvote.braid.labels import Label, find_label
from braidvote.errors import InputError
from braidvote.exact import Rational, primitive, ratio, shorten, to_integer, to_tuple, unit
from braidvote.memory import check_fits
from braidvote.search import tasks
from braidvote.search.forms import Constraint, Vector
from braidvote.search.matrix import ScoreMatrix
from braidvote.search.points import Finder
from braidvote.search.problem import prepare
from braidvote.search.selection import EVERYTHING, Selection
from braidvote.voting.families import RuleFamily, family_for, gap_generators, required_supports
from braidvote.voting.profile import Profile, votes_of
from braidvote.voting.weights import Weights


class Model:
    """Candidates are row numbers here. A point x ≥ 0 mixes the family's generators, and gives the scores `matrix`·x."""

    def __init__(self, profile: Profile, family: RuleFamily) -> None:
        self.profile, self.family = profile, family_for(profile, family)
        self.candidates, self.n = profile.candidates, profile.n_candidates
        self.n_places = profile.n_places
        self.generators = gap_generators(self.family, self.n_places)
        self.supports = required_supports(self.family, self.n_places)
        self._votes = votes_of(profile)

    @cached_property
    def matrix(self) -> ScoreMatrix:
        """In coprime integers."""
        steps = [row.items() for row in self._votes.steps]
        bits = max((abs(step) for row in steps for _, step in row), default=0).bit_length()
        size = self.n * len(self.generators) * (64 + bits // 8)
        check_fits(
            size, f"the table of scores of {self.n:,} candidates", "Let fewer places score, with `RuleFamily.top(K)`"
        )
        return ScoreMatrix(self.supports, steps=steps, changes=self._changes, gaps=self.n_places - 1)

    @cached_property
    def solver(self) -> Finder:
        return Finder(self.matrix)

    def index(self, name: Label) -> int:
        if isinstance(name, str | int) and name in self._numbers:
            return self._numbers[name]
        return self._numbers[find_label(name, self.candidates)]

    def among(self, names: Iterable[Label] | None) -> Vector:
        """The rows of some candidates in increasing order, or for None of all."""
        if names is None:
            return tuple(range(self.n))
        rows = sorted(map(self.index, to_tuple(names, "a list of candidates")))
        if not rows:
            raise InputError("the list of candidates to ask about is empty")
        for row, following in itertools.pairwise(rows):
            if row == following:
                raise InputError(f"{shorten(self.candidates[row])} is named twice")
        return tuple(rows)

    def blocks(self, ranking: Any) -> list[Vector]:
        """A ranking of some or all candidates, in any form that users give, as blocks of rows."""
        return [tuple(sorted(map(self.index, block))) for block in as_face(ranking, self.candidates).blocks]

    def face(self, blocks: Iterable[Iterable[int]]) -> Face:
        return from_blocks([self.candidates[c] for c in block] for block in blocks)

    def selection(
        self, first: int | None = None, any_order: bool = False, among: Iterable[Label] | None = None, given: Any = None
    ) -> Selection:
        """One form for each question, however it was put."""
        if any_order and first is None:
            raise InputError("any order needs a number of first places: add `first=K`")
        rows = self.among(among)
        places = 0 if first is None else min(to_integer(first, "the number of first places", 1), len(rows))
        return Selection(
            places if any_order or places < len(rows) else 0,
            bool(any_order),
            rows if len(rows) < self.n else (),
            () if given is None else tuple(self.blocks(given)),
        )

    def points_by_place(self, point: Iterable[tuple[int, int]]) -> Vector:
        """The coprime weights of a mixture, given as (generator, amount) pairs."""
        amounts = [0] * len(self.generators)
        for generator, amount in point:
            amounts[generator] = amount
        if self._generators_are_gaps:
            return _coprime_weights(amounts + [0] * (self.n_places - len(amounts)))
        gaps = [0] * self.n_places
        for change, from_here in zip(reversed(self._changes), itertools.accumulate(reversed(amounts))):
            for k, step in change:
                gaps[k] += step * from_here
        return _coprime_weights(gaps)

    def weights(self, point: Sequence[Rational]) -> Weights:
        return Weights(self.points_by_place(enumerate(primitive(point))))

    def witness(self, constraints: Sequence[Constraint]) -> Weights | None:
        point = self.solver.simple_point(constraints)
        return None if point is None else self.weights(point)

    def cells(
        self, ties: bool, jobs: int | None = 1, selection: Selection = EVERYTHING
    ) -> Iterator[tuple[list[Vector], Vector]]:
        """Each generic face, or with `ties` each face, as blocks of rows with the weights that give it."""
        problem = prepare(self.matrix, self.supports, "faces" if ties else "generic", selection, listing=True)
        # Usually the unknowns are just the first gaps, and taking them as such makes a listing a third faster.
        plain = self._generators_are_gaps and problem.columns[-1] == len(problem.columns) - 1
        zeros = (0,) * (self.n_places - len(problem.columns))
        for blocks, x in tasks.cells(problem, jobs):
            yield blocks, _coprime_weights(x + zeros) if plain else self.points_by_place(zip(problem.columns, x))

    def generator_scores(self) -> Iterator[list[Rational]]:
        """For each generator, the true scores under weights that end in 0."""
        worth = ratio(self.matrix.kernel.divisor(), self._votes.scale)
        return ([x * worth for x in self.matrix.kernel.scores([(g, 1)])] for g in range(len(self.generators)))

    def gap_form(self, a: int, b: int) -> tuple[Rational, ...]:
        """The score of a minus that of b, as a form in the gaps."""
        upper, lower = self._votes.steps[a], self._votes.steps[b]
        steps = [upper.get(place, 0) - lower.get(place, 0) for place in range(self.n_places - 1)]
        return tuple(ratio(x, self._votes.scale) for x in itertools.accumulate(itertools.accumulate(steps)))

    def gap_scores(self, gaps: Sequence[Rational]) -> list[Rational]:
        return self._votes.scores(list(itertools.accumulate(reversed(gaps), initial=0))[::-1])

    @cached_property
    def _numbers(self) -> dict[Label, int]:
        return {label: row for row, label in enumerate(self.candidates)}

    @cached_property
    def _changes(self) -> list[list[tuple[int, int]]]:
        """The nonzero entries of each generator minus the one before it. In the usual families there are one or two."""
        changes = []
        for before, after in itertools.pairwise([(0,) * (self.n_places - 1), *self.generators]):
            places = itertools.compress(itertools.count(), map(operator.ne, before, after))
            changes.append([(k, after[k] - before[k]) for k in places])
        return changes

    @cached_property
    def _generators_are_gaps(self) -> bool:
        return all(gaps == unit(g, len(gaps)) for g, gaps in enumerate(self.generators))


def _coprime_weights(gaps: Sequence[int]) -> Vector:
    """From the gaps, with a 0 after them."""
    divisor = math.gcd(*gaps)
    return tuple(itertools.accumulate(reversed([gap // divisor for gap in gaps] if divisor > 1 else gaps)))[::-1]
