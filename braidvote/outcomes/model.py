"""A profile and a family of rules as one score matrix, T·G, and the translation from its points to weights."""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

from braidvote.exact import Rational, dot, ratio, unit
from braidvote.memory import check_fits
from braidvote.outcomes.bounds import family_bound
from braidvote.outcomes.measure import PolytopeMeasure, is_simplex
from braidvote.scores.model import Model
from braidvote.scores.shares.measure import Measure
from braidvote.search.forms import Supports, Vector
from braidvote.search.matrix import ScoreMatrix
from braidvote.voting.families import RuleFamily, family_for, gap_generators, gap_inequalities, required_supports
from braidvote.voting.profile import Profile
from braidvote.voting.weights import Weights


class RuleModel(Model):
    """There is a column for each extreme rule of the family, and a witness is a weighting vector."""

    witness_type = Weights

    def __init__(self, profile: Profile, family: RuleFamily) -> None:
        super().__init__(profile.candidates, ())
        self.profile, self.family, self.n_places = profile, family_for(profile, family), profile.n_places
        self.generators = gap_generators(self.family, self.n_places)
        self._votes = profile._votes

    @cached_property
    def supports(self) -> Supports:
        return required_supports(self.family, self.n_places)

    @cached_property
    def matrix(self) -> ScoreMatrix:
        steps = [row.items() for row in self._votes.steps]
        bits = max((abs(step) for row in steps for _, step in row), default=0).bit_length()
        size, way_out = self.n * len(self.generators) * (64 + bits // 8), "Let fewer places score: `RuleFamily.top(K)`"
        check_fits(size, f"the table of scores of {self.n:,} candidates", way_out)
        return ScoreMatrix(self.supports, steps=steps, changes=self._changes, gaps=self.n_places - 1)

    @cached_property
    def measure(self) -> Measure:
        """Uniform in the simplex of gaps, where w₁ = 1 and wₙ = 0."""
        if is_simplex(self.generators):
            return Measure(self.matrix, scales=[sum(gaps) or 1 for gaps in self.generators])
        return PolytopeMeasure(
            self.matrix, self.generators, gap_inequalities(self.family, self.n_places), self.gap_form
        )

    def columns(self) -> Iterator[Sequence[Rational]]:
        """A generator's weights end in 0. Shifting them to sum to zero takes the same amount from every score."""
        for gaps, scores in zip(self.generators, self.generator_scores()):
            total = dot(range(1, self.n_places), gaps) * self.profile.n_voters
            yield [self.n_places * score - total for score in scores]

    def most_generic_faces(self, n: int) -> int:
        return family_bound(self.family, n, self.n_places)

    def translation(self, columns: Sequence[int]) -> Callable[[Vector], Vector]:
        if self._generators_are_gaps and columns[-1] == len(columns) - 1:  # The amounts are just the first gaps.
            zeros = (0,) * (self.n_places - len(columns))
            return lambda amounts: _coprime_weights(amounts + zeros)
        whole_point = super().translation(columns)
        return lambda amounts: _coprime_weights(self._gaps(whole_point(amounts)))

    def extreme_rule(self, generator: int) -> Vector:
        return _coprime_weights((*self.generators[generator], 0))

    def generator_scores(self) -> Iterator[list[Rational]]:
        """For each generator, the true scores under weights that end in 0."""
        worth = ratio(self.matrix.kernel.divisor(), self._votes.scale)
        return ([x * worth for x in self.matrix.kernel.scores([(g, 1)])] for g in range(len(self.generators)))

    def gap_form(self, a: int, b: int) -> tuple[Rational, ...]:
        """The score of a minus that of b, as a form in the gaps."""
        return tuple(ratio(lead, self._votes.scale) for lead in self._votes.leads(a, b))

    def gap_scores(self, gaps: Sequence[Rational]) -> list[Rational]:
        return self._votes.scores(list(itertools.accumulate(reversed(gaps), initial=0))[::-1])

    def _gaps(self, point: Vector) -> list[int]:
        """G·x, with a 0 after it."""
        gaps = [0] * self.n_places
        for change, from_here in zip(reversed(self._changes), itertools.accumulate(reversed(point))):
            for k, step in change:
                gaps[k] += step * from_here
        return gaps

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

    def __reduce__(self) -> tuple[Any, ...]:
        return RuleModel, (self.profile, self.family)


def _coprime_weights(gaps: Sequence[int]) -> Vector:
    """From the gaps, with a 0 after them."""
    divisor = math.gcd(*gaps)
    return tuple(itertools.accumulate(reversed([gap // divisor for gap in gaps] if divisor > 1 else gaps)))[::-1]
