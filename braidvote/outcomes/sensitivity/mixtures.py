"""The mixtures of three rules, in exact barycentric coordinates: the outlines and walls of a triangle of rules."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from braidvote.braid.face import Face, from_blocks
from braidvote.braid.labels import Label
from braidvote.errors import InputError
from braidvote.exact import dot, primitive, primitive_rows, ratio, unit
from braidvote.outcomes.sensitivity.rule_space import RuleSpace
from braidvote.polyhedra.cone import Cone
from braidvote.polyhedra.linear import echelon_basis, rank
from braidvote.scores.results import AtLeast
from braidvote.search import listing, tasks
from braidvote.search.problem import prepare
from braidvote.text import counted
from braidvote.voting.weights import Weights

Mixture = tuple[int, ...]
"""How much of each corner's normal form a rule has, up to scale."""

Group = tuple[Label, ...]
"""Candidates who tie under every rule in question. Most groups have one member."""

Leaders = tuple[Group, ...]
"""The first places of a ranking. Those who tie throughout the triangle are one group."""


def check_triangle(corners: Sequence[Weights]) -> None:
    if len(corners) != 3:
        raise InputError(f"a triangle needs three rules, found {counted(len(corners), 'rule')}")
    if rank(corners) < 3:
        raise InputError("the three rules lie on one line and make no triangle: draw them with ranking_changes")


class Mixtures:
    """The part of a cone's family that lies between three rules, each of which ends in 0.

    All work is in these three coordinates. `RuleFamily.hull` and `Region` use all n, which is slow on wide fields.
    The line between two rules is the triangle that has one of them twice.
    """

    def __init__(self, rules: RuleSpace, corners: Sequence[Weights]) -> None:
        self._corners = corners
        slacks = zip(*([ratio(slack, corner[0]) for slack in rules.slacks(corner.gaps())] for corner in corners))
        bounds = dict.fromkeys(primitive(form) for form in slacks if min(form) < 0)
        self.outline = _clip([unit(k, 3) for k in range(3)], bounds)
        if not self.outline:
            raise InputError(f"the {rules.family} cover no area of this triangle")
        self.is_clipped = bool(bounds)
        whole = primitive_rows([rules.totals(corner) for corner in corners])
        self._candidates = rules.profile.candidates
        self._scores = dict(zip(self._candidates, zip(*whole)))
        self._supports = [frozenset(range(len(self.outline)))]

    @cached_property
    def _rows(self) -> list[tuple[int, ...]]:
        return [tuple(dot(scores, mixture) for mixture in self.outline) for scores in self._scores.values()]

    def rankings(self) -> Iterator[Face]:
        """The outcome on each area, lazily."""
        for blocks in listing.leaves(prepare(self._rows, self._supports, "generic"), self._candidates):
            yield from_blocks(blocks)

    def count_within(self, seconds: float) -> int | AtLeast:
        tally = tasks.count(self._rows, self._supports, "generic", seconds=seconds)
        return sum(tally.counts) if tally.complete else AtLeast(sum(tally.counts))

    def ranking_outline(self, ranking: Face) -> Sequence[Mixture]:
        steps = itertools.pairwise(next(iter(block)) for block in ranking.blocks)
        return _clip(self.outline, (self._lead(*step) for step in steps))

    def leader_outlines(self, places: int) -> dict[Leaders, Sequence[Mixture]]:
        """Who holds the first places on some area, and where."""
        level: dict[Mixture, list[Label]] = {}
        for label, scores in self._scores.items():
            level.setdefault(scores, []).append(label)
        groups = [tuple(level[scores]) for scores in sorted(level, key=sum, reverse=True)]
        return dict(self._grow((), self.outline, groups, places))

    def _grow(
        self, placed: Leaders, outline: Sequence[Mixture], left: Sequence[Group], places: int
    ) -> Iterator[tuple[Leaders, Sequence[Mixture]]]:
        """Only one whom nobody left beats at all three corners can be next. Any who do so stand earlier in `left`."""
        if places <= 0 or not left:
            yield placed, outline
            return
        unbeaten: list[Group] = []
        for group in left:
            if not any(all(map(operator.ge, self._scores[other[0]], self._scores[group[0]])) for other in unbeaten):
                unbeaten.append(group)
        for group in unbeaten:
            if part := _clip(outline, (self._lead(group[0], rival[0]) for rival in unbeaten)):
                rest = [other for other in left if other is not group]
                yield from self._grow((*placed, group), part, rest, places - len(group))

    def walls(self) -> list[tuple[Mixture, Mixture]]:
        """Each line on which two candidates change places, by the points where it meets the triangle's sides."""
        leads = (self._lead(*pair) for pair in itertools.combinations(self._scores, 2))
        forms = {max(lead, tuple(-x for x in lead)) for lead in leads if min(lead) < 0 < max(lead)}
        return [_ends(form) for form in sorted(forms)]

    def locate(self, rule: Weights) -> Mixture | None:
        """The rule as a mixture, if it is one."""
        corners = (corner.normalized() for corner in self._corners)
        equations = echelon_basis(zip(*corners, [-weight for weight in rule.normalized()]))
        rays = Cone.from_inequalities(4, [unit(k, 4) for k in range(4)], equations).rays()
        return rays[0][:3] if rays else None

    def rule_inside(self, outline: Sequence[Mixture]) -> Weights:
        """A rule near the middle of a polygon, in small numbers."""
        middle = [ratio(sum(ratio(corner[k], sum(corner)) for corner in outline), len(outline)) for k in range(3)]
        sides = [_cross(a, b) for a, b in zip(outline, [*outline[1:], outline[0]])]
        nearby = ([round(amount * 10**digits) for amount in middle] for digits in itertools.count(1))
        mixture = next(near for near in nearby if all(dot(side, near) * dot(side, middle) > 0 for side in sides))
        forms = primitive_rows([corner.normalized() for corner in self._corners])
        return Weights(primitive([dot(mixture, weights) for weights in zip(*forms)]))

    def _lead(self, upper: Label, lower: Label) -> Mixture:
        return primitive([x - y for x, y in zip(self._scores[upper], self._scores[lower])])


def area(outline: Sequence[Mixture]) -> float:
    """The part of the triangle that a polygon covers."""
    points = [(a / (a + b + c), b / (a + b + c)) for a, b, c in outline]
    return abs(sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in zip(points, points[1:] + points[:1])))


def _cross(a: Mixture, b: Mixture) -> Mixture:
    """A form that vanishes on the line through two points."""
    return tuple(a[i] * b[j] - a[j] * b[i] for i, j in ((1, 2), (2, 0), (0, 1)))


def _clip(outline: Sequence[Mixture], forms: Iterable[Mixture]) -> Sequence[Mixture]:
    """The corners, in order, of the part of a convex polygon where no form is negative. Empty if that has no area."""
    for form in forms:
        corners = [(corner, dot(form, corner)) for corner in outline]
        kept = []
        for (a, above_a), (b, above_b) in zip(corners, corners[1:] + corners[:1]):
            if above_a >= 0:
                kept.append(a)
            if above_a * above_b < 0:
                kept.append(primitive([abs(above_b) * x + abs(above_a) * y for x, y in zip(a, b)]))
        if len(kept) < 3:
            return []
        outline = kept
    return outline


def _ends(form: Mixture) -> tuple[Mixture, Mixture]:
    """The two points of the triangle's boundary at which a form with both signs vanishes."""
    ends = [unit(k, 3) for k in range(3) if not form[k]]
    for i, j in itertools.permutations(range(3), 2):
        if form[i] > 0 > form[j]:
            ends.append(tuple(-form[j] if k == i else form[i] if k == j else 0 for k in range(3)))
    return ends[0], ends[1]
