"""A cone's family of rules by its extreme rules and its sparse inequalities, which stay quick in a wide field."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from braidvote.braid.face import Face
from braidvote.exact import Rational, primitive, ratio
from braidvote.outcomes.cone import OutcomeCone
from braidvote.voting.families import gap_generators, gap_inequalities
from braidvote.voting.weights import Weights

_MOST_DIGITS = 6


class RuleSpace:
    """The rules of an outcome cone. `generators` are the gaps of the extreme ones."""

    def __init__(self, cone: OutcomeCone) -> None:
        self.profile, self.family, self.n_places = cone.profile, cone.family, cone.profile.n_places
        self.generators = gap_generators(self.family, self.n_places)
        self._totals: dict[Weights, list[Rational]] = {}

    def totals(self, rule: Weights) -> list[Rational]:
        """The candidates' totals under one of these rules, scaled to give 1 point for first place."""
        if rule not in self._totals:
            self._totals[rule] = [ratio(total, rule[0] or 1) for total in self.profile.scores(rule).values()]
        return self._totals[rule]

    def extreme(self, number: int) -> Weights:
        return Weights.from_gaps(self.generators[number])

    @cached_property
    def central(self) -> Weights:
        """A rule well inside the family: Borda, for the family of all rules."""
        return Weights.from_gaps([sum(column) for column in zip(*self.generators)]).primitive()

    @cached_property
    def limits(self) -> list[list[tuple[int, int]]]:
        """The forms in the gaps that narrow the family, each as its (gap, factor) pairs. None is negative on it."""
        forms = dict.fromkeys(primitive(row) for row in gap_inequalities(self.family, self.n_places) if min(row) < 0)
        return [[(k, factor) for k, factor in enumerate(form) if factor] for form in forms]

    def slacks(self, gaps: Sequence[Rational]) -> list[Rational]:
        """The value of each of the `limits`."""
        return [sum(gaps[k] * factor for k, factor in form) for form in self.limits]

    @cached_property
    def positive_gaps(self) -> list[int]:
        """The gaps that a strict family keeps above 0."""
        return [k for k, gaps in enumerate(zip(*self.generators)) if any(gaps)] if self.family.is_strict() else []

    def is_within(self, rule: Weights) -> bool:
        """Whether a rule is in the family or is a limit of it. The sparse `limits` make that quick in a wide field."""
        return all(slack >= 0 for slack in self.slacks(rule.gaps()))

    def contains(self, rule: Weights) -> bool:
        gaps = rule.gaps()
        return not gaps or (any(gaps) and self.is_within(rule) and all(gaps[k] for k in self.positive_gaps))

    def beyond(self, anchor: Weights, sides: Sequence[Weights]) -> Weights | None:
        """A third corner that puts the anchor inside: the anchor, less as much of each side as the family allows."""
        gaps: Sequence[Rational] = anchor.gaps()
        for side in (side.gaps() for side in sides):
            room = zip([*gaps, *self.slacks(gaps)], [*side, *self.slacks(side)])
            most = min(ratio(slack, use) for slack, use in room if use)
            if not most:
                return None
            gaps = [gap - most * step for gap, step in zip(gaps, side)]
        return Weights.from_gaps(gaps).primitive()

    def rounded(self, rule: Weights, top: int, keeps: Callable[[Face], bool], digits: int = 0) -> Weights:
        """A rule of the family near `rule`, with `top` points for first place, whose outcome `keeps` accepts.

        It has as few decimals as will do, from `digits` on. If six do not, or if whole numbers are
        shorter, the answer is `rule` in those.
        """
        whole = primitive([weight - rule[-1] for weight in rule])
        if not whole[0]:
            return rule
        for unit in (10**k for k in range(digits, _MOST_DIGITS + 1)):
            if unit > max(whole[0], 100):
                break
            for near in _roundings(whole, top * unit):
                if near[0] == top * unit and self.contains(near) and keeps(self.profile.outcome(near)):
                    return Weights([ratio(weight, unit) for weight in near])
        return Weights(whole)


def _roundings(weights: Sequence[int], top: int) -> Iterator[Weights]:
    """In whole numbers from about `top` down to 0. Rounding the gaps instead keeps a rule convex or concave."""

    def nearest(value: int) -> int:
        return (2 * value * top + weights[0]) // (2 * weights[0])

    yield Weights(list(map(nearest, weights)))
    yield Weights.from_gaps([nearest(upper - lower) for upper, lower in itertools.pairwise(weights)])
