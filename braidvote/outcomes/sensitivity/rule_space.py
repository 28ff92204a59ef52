"""A cone's family of rules by its extreme rules and its sparse inequalities, which stay quick in a wide field."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from braidvote.exact import Rational, primitive, ratio
from braidvote.outcomes.cone import OutcomeCone
from braidvote.voting.families import gap_generators, gap_inequalities
from braidvote.voting.weights import Weights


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
