"""The outcome cone Q_p·W̄, and the chambers and faces that it meets."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from typing import Any

from braidvote import upward
from braidvote.braid.face import Face
from braidvote.braid.labels import Label
from braidvote.errors import BraidvoteWarning, InputError
from braidvote.exact import Rational, dot, ratio, shorten, to_vector
from braidvote.outcomes.certificates import Certificate
from braidvote.outcomes.model import Model
from braidvote.outcomes.questions import Questions
from braidvote.polyhedra.cone import Cone
from braidvote.scores.certificates.proving import prove
from braidvote.scores.enumeration import Enumeration
from braidvote.search.forms import ranking_constraints
from braidvote.text import counted
from braidvote.voting.families import RuleFamily
from braidvote.voting.profile import Profile
from braidvote.voting.weights import Weights

__all__ = ["OutcomeCone"]


class OutcomeCone(Cone, Enumeration, Questions):
    """All the scores that a family of rules can give a profile, with weights shifted to sum to zero.

    A face is achievable when a nonconstant rule of the family gives it. Wherever a ranking is asked for, it may be
    a Face, its text, or a sequence of labels and sets of labels, and candidates that it omits may finish anywhere.

    The listing and counting methods can ask about a part of each outcome, at a cost that follows the answer:
    `first=K` about the blocks down to the one that holds place K, and with `any_order=True` about who is in them, as
    a frozenset; `among=[…]` about the order of some candidates, while the others stay on the ballots; `given=ranking`
    about the outcomes that agree with a ranking of some candidates.

    The counting methods also take `jobs` (threads; all cores by default), `executor` (any `concurrent.futures`
    executor), `checkpoint` (a file to save to and resume from) and `progress` (called with the count so far, and
    an estimate of the total or None).

    >>> paper.outcome_cone()
    Outcome cone of 38 voters on 4 candidates under all positional rules
    >>> "2 > 4 > 3 > 1" in paper.outcome_cone()
    True
    """

    def __init__(self, profile: Profile, family: RuleFamily | None = None) -> None:
        if not isinstance(family, RuleFamily | None):
            raise InputError(f"expected a RuleFamily, such as RuleFamily.top(3), found {shorten(family)}")
        self._model = Model(profile, family or RuleFamily())
        self._tallies = {}
        super().__init__(self._model.n)

    @property
    def profile(self) -> Profile:
        """The ballots.

        >>> paper.outcome_cone().profile
        Profile of 38 voters on 4 candidates
        """
        return self._model.profile

    @property
    def family(self) -> RuleFamily:
        """The rules.

        >>> paper.outcome_cone().family
        Family of positional rules
        """
        return self._model.family

    def vertices(self) -> tuple[tuple[Rational, ...], ...]:
        """The t_k of Theorem 4.2: the scores under each extreme rule with w₁ = 1 and wₙ = 0. Some may be redundant.

        >>> paper.outcome_cone().vertices()
        ((5, 16, 0, 17), (12, 16, 31, 17), (20, 31, 38, 25))
        """
        columns = zip(self._model.generator_scores(), self._model.generators)
        return tuple(tuple(ratio(x, sum(gaps)) for x in column) for column, gaps in columns if gaps)

    def intersection(self, other: Cone | Any) -> Cone:
        """The scores that also lie in another cone, or in the closure of a ranking's face.

        >>> paper.outcome_cone().intersection("2 = 3 = 4 > 1").rays()
        ((-3, 1, 1, 1),)
        """
        if not isinstance(other, Cone):
            n, constraints = self._model.n, ranking_constraints(self._model.blocks(other))
            other = Cone.from_inequalities(n, [[(c == a) - (c == b) for c in range(n)] for a, b, _ in constraints])
        return super().intersection(other)

    def inseparable(self) -> tuple[tuple[Label, ...], ...]:
        """The groups of candidates who tie under every rule. If there is one, no chamber is met.

        >>> bv.Profile({"A": 2, "B": 1, "C": 1}).outcome_cone().inseparable()
        (('B', 'C'),)
        """
        groups = (group for group in self._model.matrix.groups if len(group) > 1)
        return tuple(tuple(self._model.candidates[c] for c in group) for group in groups)

    def meets(self, ranking: Any) -> bool:
        """Whether some rule gives the ranking.

        >>> paper.outcome_cone().meets("2 > 4 > 3 > 1"), paper.outcome_cone().meets([1, 2])
        (True, False)
        """
        return self._model.solver.decide(ranking_constraints(self._model.blocks(ranking))).point is not None

    def witness(self, ranking: Any) -> Weights | None:
        """Small integer weights that give the ranking, or None.

        >>> paper.outcome_cone().witness("2 > 4 > 3 > 1")
        (2, 1, 1, 0)
        """
        return self._model.witness(ranking_constraints(self._model.blocks(ranking)))

    def certificate(self, ranking: Any) -> Certificate:
        """A witness or an obstruction, which can be checked without the search.

        >>> paper.outcome_cone().certificate("1 > 2 > 3 > 4")
        Certificate that none of the positional rules gives 1 > 2 > 3 > 4
        """
        return prove(self._model, self._model.blocks(ranking))

    def plot(self, weights: Any = None) -> upward.Figure:
        """The picture that suits the number of candidates, with the rule `weights` marked. It needs matplotlib.

        >>> paper.outcome_cone().plot("borda")
        <Picture size ...>
        """
        return upward.picture(self, weights)

    def _more_rays(self) -> Iterator[list[Rational]]:
        """A generator's weights end in 0. Shifting them to sum to zero takes the same amount from every score."""
        model = self._model
        for gaps, scores in zip(model.generators, model.generator_scores()):
            total = dot(range(1, model.n_places), gaps) * self.profile.n_voters
            yield [model.n_places * score - total for score in scores]

    def __contains__(self, item: Any) -> bool:
        """Whether a ranking is met, or for a number for each candidate, whether those scores are in the cone."""
        if isinstance(item, Face):
            return self.meets(item)
        try:
            point = to_vector(item, self._model.n)
        except InputError:
            return self.meets(item)
        if set(point) == set(self._model.candidates):
            message = f"{shorten(item)} is taken for scores: for the ranking, use `meets` or a Chamber"
            warnings.warn(message, BraidvoteWarning, stacklevel=2)
        return self.contains(point)

    def _repr_html_(self) -> str:
        return upward.display("cone", self)

    def __reduce__(self) -> tuple[Any, ...]:
        return OutcomeCone, (self.profile, self.family)

    def __repr__(self) -> str:
        size = f"{counted(self.profile.n_voters, 'voter')} on {counted(self._model.n, 'candidate')}"
        return f"Outcome cone of {size} under all {self.family}"
