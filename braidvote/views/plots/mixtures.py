"""The mixtures of three rules, in exact barycentric coordinates: the outlines and walls of a triangle of rules."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Iterable, Iterator, Sequence

from braidvote.braid.face import Face, from_blocks
from braidvote.braid.labels import Label
from braidvote.errors import InputError
from braidvote.exact import dot, primitive, primitive_rows, unit
from braidvote.outcomes.cone import OutcomeCone
from braidvote.outcomes.results import AtLeast
from braidvote.polyhedra.cone import Cone
from braidvote.polyhedra.linear import rank
from braidvote.search import tasks
from braidvote.search.problem import prepare
from braidvote.text import counted
from braidvote.voting.families import gap_inequalities
from braidvote.voting.weights import Weights

Mixture = tuple[int, ...]
"""How much of each corner's normal form a rule has, up to scale."""


class Mixtures:
    """The part of a cone's family that lies between three rules.

    All work is in these three coordinates. `RuleFamily.hull` and `Region` use all n, which is slow on wide fields.
    """

    def __init__(self, cone: OutcomeCone, corners: Sequence[Weights]) -> None:
        if len(corners) != 3:
            raise InputError(f"a triangle needs three rules, found {counted(len(corners), 'rule')}")
        if rank(corners) < 3:
            raise InputError("the three rules lie on one line and make no triangle: draw them with ranking_changes")
        profile, n = cone.profile, cone.profile.n_candidates
        self._corners = [corner.normalized() for corner in corners]
        gaps = [corner.gaps() for corner in self._corners]
        forms = (primitive([dot(row, corner) for corner in gaps]) for row in gap_inequalities(cone.family, n))
        self._bounds = [*(unit(k, 3) for k in range(3)), *{form for form in forms if min(form) < 0}]
        if Cone.from_inequalities(3, self._bounds).dimension() < 3:
            raise InputError(f"the {cone.family} cover no area of this triangle")
        self.is_clipped = len(self._bounds) > 3
        whole = primitive_rows([list(profile.scores(corner).values()) for corner in self._corners])
        self._candidates = profile.candidates
        self._scores = dict(zip(profile.candidates, zip(*whole)))
        generators = self.outline()
        self._rows = [tuple(dot(scores, mixture) for mixture in generators) for scores in self._scores.values()]
        self._supports = [frozenset(range(len(generators)))]

    def rankings(self) -> Iterator[Face]:
        """The outcome on each area, lazily."""
        for blocks, _ in tasks.cells(prepare(self._rows, self._supports, "generic", listing=True)):
            yield from_blocks([self._candidates[c] for c in block] for block in blocks)

    def count_within(self, seconds: float) -> int | AtLeast:
        tally = tasks.count(self._rows, self._supports, "generic", seconds=seconds)
        return sum(tally.counts) if tally.complete else AtLeast(sum(tally.counts))

    def outline(self, pairs: Iterable[tuple[Label, Label]] = ()) -> Sequence[Mixture]:
        """The corners of the polygon on which the first of each pair is at least level with the second."""
        return Cone.from_inequalities(3, [*self._bounds, *(self._lead(*pair) for pair in pairs)]).rays()

    def ranking_outline(self, ranking: Face) -> Sequence[Mixture]:
        return self.outline(itertools.pairwise(next(iter(block)) for block in ranking.blocks))

    def winner_outlines(self) -> dict[tuple[Label, ...], Sequence[Mixture]]:
        """Who is first on some area, and where. Those who tie throughout the triangle count as one."""
        groups: dict[Mixture, list[Label]] = {}
        for label, scores in self._scores.items():
            groups.setdefault(scores, []).append(label)
        unbeaten = [
            tuple(group)
            for scores, group in groups.items()
            if not any(other != scores and all(map(operator.ge, other, scores)) for other in groups)
        ]
        outlines = {group: self.outline((group[0], rival[0]) for rival in unbeaten) for group in unbeaten}
        return {group: outline for group, outline in outlines.items() if len(outline) >= 3}

    def walls(self) -> list[tuple[Mixture, Mixture]]:
        """Each line on which two candidates change places, by the points where it meets the triangle's sides."""
        leads = (self._lead(*pair) for pair in itertools.combinations(self._scores, 2))
        forms = {max(lead, tuple(-x for x in lead)) for lead in leads if min(lead) < 0 < max(lead)}
        return [_ends(form) for form in sorted(forms)]

    def locate(self, rule: Weights) -> Mixture | None:
        """The rule as a mixture, if it is one."""
        equations = zip(*self._corners, [-weight for weight in rule.normalized()])
        rays = Cone.from_inequalities(4, [unit(k, 4) for k in range(4)], equations).rays()
        return rays[0][:3] if rays else None

    def _lead(self, upper: Label, lower: Label) -> Mixture:
        return primitive([x - y for x, y in zip(self._scores[upper], self._scores[lower])])


def _ends(form: Mixture) -> tuple[Mixture, Mixture]:
    """The two points of the triangle's boundary at which a form with both signs vanishes."""
    ends = [unit(k, 3) for k in range(3) if not form[k]]
    for i, j in itertools.permutations(range(3), 2):
        if form[i] > 0 > form[j]:
            ends.append(tuple(-form[j] if k == i else form[i] if k == j else 0 for k in range(3)))
    return ends[0], ends[1]
