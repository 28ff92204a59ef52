"""The questions that an outcome cone answers, in users' terms. The mathematics is in the modules that they call."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

from braidvote.braid.face import Face
from braidvote.braid.labels import Label
from braidvote.exact import to_integer, to_tuple
from braidvote.outcomes.model import Model
from braidvote.outcomes.regions import Region
from braidvote.outcomes.sensitivity import nearest_rule as safety
from braidvote.outcomes.sensitivity.nearest_rule import NearestRule
from braidvote.outcomes.sensitivity.procedure_line import Stretch, procedure_line
from braidvote.scores import graphs, winners
from braidvote.scores.places import PlaceBounds, PlaceRange, find_places
from braidvote.scores.shares import outcomes as shares
from braidvote.scores.shares.outcomes import SAMPLES, Share
from braidvote.scores.winners import winning_rule
from braidvote.search.forms import Vector, ranking_constraints
from braidvote.voting.families import check_within
from braidvote.voting.weights import Weights

GRAPH_LIMIT = 50_000


class Questions:
    """The part of `OutcomeCone` that asks about winners, places, safety, regions, shares and graphs."""

    _model: Model

    def sole_winners(self) -> dict[Label, Weights]:
        """Who can win alone, each with weights that do it.

        >>> paper.outcome_cone().sole_winners()
        {2: (2, 1, 1, 0), 3: (3, 2, 1, 0), 4: (1, 0, 0, 0)}
        """
        return {
            self._model.candidates[group[0]]: rule for group, rule in self._winning_groups.items() if len(group) == 1
        }

    def shared_winners(self) -> dict[Label, Weights]:
        """Who can be first, alone or tied, each with weights that do it.

        >>> bv.Profile({"A > B > C": 1}).outcome_cone().shared_winners()
        {'A': (1, 0, 0), 'B': (1, 1, 0)}
        """
        rules = (
            (label, winning_rule(self._model, (c,), strict=False)) for c, label in enumerate(self._model.candidates)
        )
        return {label: rule for label, rule in rules if rule}

    def certain_winners(self, *, alone: bool = False) -> tuple[Label, ...]:
        """Who is first under every rule, perhaps in a tie unless `alone`.

        >>> cone = bv.Profile({"A > B > C": 1}).outcome_cone()
        >>> cone.certain_winners(), cone.certain_winners(alone=True)
        (('A',), ())
        """
        return tuple(self._model.candidates[c] for c in winners.certain_winners(self._model, alone))

    def top_witness(self, candidates: Iterable[Label]) -> Weights | None:
        """Weights under which these k candidates are the top k, in any order and ahead of all others, or None.

        >>> paper.outcome_cone().top_witness([2, 4]), paper.outcome_cone().top_witness([1, 4])
        ((1, 0, 0, 0), None)
        """
        leaders = set(map(self._model.index, to_tuple(candidates, "a list of candidates")))
        return self._model.witness(winners.on_top(self._model, leaders))

    def dominance_order(self, *, strictly: bool = False, among: Iterable[Label] | None = None) -> Any:
        """Who beats whom under every rule, as a transitive networkx DiGraph.

        An edge a → b says that a is never behind b, and sometimes ahead. Its attribute `always_ahead` says that no
        rule even ties them, and with `strictly` only those edges are kept. `among` keeps only some candidates.

        >>> sorted(paper.outcome_cone().dominance_order().edges)
        [(2, 1), (4, 1)]
        """
        return graphs.dominance_order(self._model, self._model.among(among), strictly, covers=False)

    def hasse_diagram(self, *, strictly: bool = False, among: Iterable[Label] | None = None) -> Any:
        """The edges of `dominance_order` that do not follow from others.

        >>> sorted(bv.Profile({"A > B > C": 1}).outcome_cone().hasse_diagram().edges)
        [('A', 'B'), ('B', 'C')]
        """
        return graphs.dominance_order(self._model, self._model.among(among), strictly, covers=True)

    def places(
        self, seconds: float | None = None, *, among: Iterable[Label] | None = None
    ) -> dict[Label, PlaceRange | PlaceBounds]:
        """Each candidate's best and worst place over the generic faces. What `seconds` does not settle is bounded.

        `among` asks about some candidates alone. Their places are still those in the whole field.

        >>> paper.outcome_cone().places()
        {1: Places 3 to 4, 2: Places 1 to 3, 3: Places 1 to 4, 4: Places 1 to 3}
        """
        rows = self._model.among(among)
        return {self._model.candidates[c]: span for c, span in zip(rows, find_places(self._model, seconds, rows))}

    def nearest_rule(self, rule: Any, *, winner: Label | None = None, ranking: Any = None) -> NearestRule | None:
        """The rule nearest to `rule` that makes `winner` win alone, or gives `ranking`, or None if no rule does.

        With neither, it is the nearest rule that changes who is first. A tie for first place is such a change.

        >>> paper.outcome_cone().nearest_rule("borda", winner=4).is_attained
        False
        """
        model = self._model
        start = self._normal_form(rule)
        wanted = [] if winner is None else winners.on_top(model, [model.index(winner)])
        wanted += [] if ranking is None else ranking_constraints(model.blocks(ranking))
        any_change = winner is None and ranking is None
        return safety.nearest_rule(model, start, safety.ways_to_change_winner(model, start) if any_change else [wanted])

    def procedure_line(
        self, first: Any = None, second: Any = None, *, among: Iterable[Label] | None = None
    ) -> tuple[Stretch, ...]:
        """Every outcome along the line between two rules of the family, with the exact breakpoints.

        The ends default to the first and last generator: plurality and veto, as in Saari's procedure line.
        `among` follows the order of some candidates alone.

        >>> bv.Profile({"A > B > C": 3, "C > B > A": 2}).outcome_cone().procedure_line()[1:4]
        (For 0 < t < 2/5: A > C > B, At t = 2/5: A > B = C, For 2/5 < t < 3/5: A > B > C)
        """
        model = self._model

        def end(rule: Any, default: Vector) -> Weights:
            if rule is None:
                return Weights.from_gaps(default).normalized()
            check_within([weights := self._normal_form(rule)], model.family)
            return weights

        start, stop = end(first, model.generators[0]), end(second, model.generators[-1])
        return procedure_line(model, start, stop, model.among(among))

    def best_outcome(self, preference: Any) -> tuple[Face, Weights]:
        """The generic face that an election official would choose, and the weights to announce.

        `preference` ranks candidates: the official wants the best winner possible, then the best runner-up, and so
        on. Or it is a function that scores a face, higher being better, and then every outcome is tried.

        >>> paper.outcome_cone().best_outcome([1, 2, 3, 4])
        (Chamber 2 > 3 > 4 > 1, (3, 2, 2, 0))
        """
        model = self._model
        if callable(preference):
            score: Callable[[Face], Any] = preference
            face, found = max(((model.face(b), w) for b, w in model.cells(False)), key=lambda cell: score(cell[0]))
            return face, Weights(found)
        blocks, weights = winners.favored_outcome(model, [c for block in model.blocks(preference) for c in block])
        return model.face(blocks), weights

    def region(self, ranking: Any) -> Region:
        """The rules that give a ranking.

        >>> paper.outcome_cone().region("2 = 4").dimension()
        1
        """
        return Region(self._model, ranking_constraints(self._model.blocks(ranking)))

    def winner_region(self, candidate: Label, *, alone: bool = True) -> Region:
        """The rules under which a candidate wins alone, or without `alone` is first.

        >>> len(paper.outcome_cone().winner_region(4).vertices())
        4
        """
        return Region(self._model, winners.on_top(self._model, [self._model.index(candidate)], alone))

    def winner_shares(self, *, exact: bool | None = None, samples: int = SAMPLES, seed: int = 0) -> dict[Label, Share]:
        """The fraction of the family's rules under which each candidate is first.

        Shares are exact where that takes seconds, as it does whenever just two can win, and each an `Estimate` beyond.
        `exact` insists on one or the other.

        >>> paper.outcome_cone().winner_shares()
        {1: 0, 2: Fraction(7921, 34937), 3: Fraction(3176, 4991), 4: Fraction(208, 1519)}
        """
        samples = to_integer(samples, "the number of samples", 1)
        found = shares.winner_shares(self._model, list(self._winning_groups), exact, samples, seed)
        return dict(zip(self._model.candidates, found))

    def ranking_shares(
        self,
        *,
        first: int | None = None,
        among: Iterable[Label] | None = None,
        exact: bool | None = None,
        samples: int = SAMPLES,
        seed: int = 0,
    ) -> dict[Face, Share]:
        """The same for each generic face, largest first. Estimates cover only the faces that a sample hit.

        `first` and `among` ask about a part of each face, as they do in the listings.

        >>> sum(paper.outcome_cone().ranking_shares().values())
        Fraction(1, 1)
        """
        selection, samples = self._model.selection(first, among=among), to_integer(samples, "the number of samples", 1)
        return shares.ranking_shares(self._model, selection, exact, samples, seed)

    def chamber_graph(self, *, limit: int = GRAPH_LIMIT) -> Any:
        """The generic faces as a networkx Graph, joined where their regions of rules share a wall.

        A node has `weights`. An edge has the face on the `wall`, where several pairs may tie at once.

        >>> print(paper.outcome_cone().chamber_graph())
        Graph with 8 nodes and 9 edges
        """
        return graphs.chamber_graph(self._model, limit)

    def face_poset(self, *, limit: int = GRAPH_LIMIT) -> Any:
        """The achievable faces as a networkx DiGraph, with an edge from each face to those that cover it.

        >>> print(paper.outcome_cone().face_poset())
        DiGraph with 19 nodes and 28 edges
        """
        return graphs.face_poset(self._model, limit)

    @cached_property
    def _winning_groups(self) -> dict[Vector, Weights]:
        """The groups of inseparable candidates that can be ahead of all others, each with weights that do it."""
        rules = ((group, winning_rule(self._model, group, strict=True)) for group in self._model.matrix.groups)
        return {group: rule for group, rule in rules if rule}

    def _normal_form(self, rule: Any) -> Weights:
        return self._model.profile.weights(rule).normalized()


def model_of(cone: Questions) -> Model:
    """The matrix behind a cone, for the questions that are functions."""
    return cone._model
