"""Each candidate's best and worst place, by branch and bound.

The best place is a maximum feasible subsystem: pass as many rivals as possible. When a set of rivals cannot all be
passed, the obstruction names a few of them. One of those must be conceded, which gives the branches, and disjoint
obstructions give the bound.
"""

from __future__ import annotations

import heapq
import itertools
import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from braidvote.outcomes.model import Model
from braidvote.search.forms import Constraint, Vector
from braidvote.voting.weights import Weights

__all__ = ["PlaceBounds", "PlaceRange"]


@dataclass(frozen=True, repr=False)
class PlaceRange:
    """A candidate's best and worst place over the generic faces, with weights for each. It unpacks as the two places.

    >>> best, worst = paper.outcome_cone().places()[1]
    >>> best, worst
    (3, 4)
    """

    best: int
    worst: int
    best_weights: Weights
    worst_weights: Weights

    def __iter__(self) -> Iterator[int]:
        return iter((self.best, self.worst))

    def __repr__(self) -> str:
        return f"Places {self.best} to {self.worst}"


@dataclass(frozen=True, repr=False)
class PlaceBounds:
    """What was proven when time ran out: the places in `reached` occur, and none outside `limits` does.

    >>> paper.outcome_cone().places(seconds=0)[2]
    Places 2 to 3 reached, and none outside 1 to 3 (not settled in time)
    """

    reached: PlaceRange
    limits: tuple[int, int]

    def __repr__(self) -> str:
        return "{!r} reached, and none outside {} to {} (not settled in time)".format(self.reached, *self.limits)


def reached_places(found: PlaceRange | PlaceBounds) -> PlaceRange:
    return found.reached if isinstance(found, PlaceBounds) else found


def place_limits(found: PlaceRange | PlaceBounds) -> tuple[int, int]:
    return found.limits if isinstance(found, PlaceBounds) else (found.best, found.worst)


class _Node(NamedTuple):
    bound: int
    tiebreak: int
    conceded: int
    passed: frozenset[int]
    undecided: frozenset[int]


class _Goal:
    """The least total size of the groups that one candidate fails to pass: upwards, or for `sign` −1 downwards."""

    def __init__(self, model: Model, candidate: int, sign: int) -> None:
        self._model, self._candidate, self._sign = model, candidate, sign
        self._size = {group[0]: len(group) for group in model.groups if group[0] != candidate}
        passable = {rival for rival in self._size if model.can_beat(*self._passing(rival)[:2])}
        contested = frozenset(rival for rival in passable if model.can_beat(*self._passing(rival)[1::-1]))
        lost = sum(size for rival, size in self._size.items() if rival not in passable)
        self._open = [_Node(lost, 0, lost, frozenset(), contested)]
        self._contested, self._lost = contested, lost
        self._conflicts: list[frozenset[int]] = []
        self._order = itertools.count(-1, -1)
        self.best = model.n
        self.point: Vector = ()

    def bound(self) -> int:
        return min(self._open[0].bound, self.best) if self._open else self.best

    def offer(self, point: Vector, scores: Sequence[int]) -> None:
        """Keep a point if it is the best so far. A rival who is level counts as not passed: no nudge can do worse."""
        mine = scores[self._candidate]
        cost = self._lost + sum(self._size[r] for r in self._contested if self._sign * (scores[r] - mine) >= 0)
        if cost < self.best:
            self.best, self.point = cost, point

    def step(self, deadline: float) -> None:
        """Expand the open node with the least bound."""
        node = self._open[0]
        bound, free, conflicts = node.conceded, node.undecided, []
        while bound < self.best:
            if time.monotonic() > deadline:
                heapq.heapreplace(self._open, node._replace(bound=max(bound, node.bound)))
                return
            conflict = self._conflict(node.passed, free)
            if conflict is None:
                break
            conflicts.append(conflict)
            bound += min((self._size[rival] for rival in conflict), default=self._model.n)
            free -= conflict
        heapq.heappop(self._open)
        if conflicts and bound < self.best:
            smallest = min(conflicts, key=len)
            rivals = sorted(smallest)
            for k, rival in enumerate(rivals):
                conceded, undecided = node.conceded + self._size[rival], node.undecided.difference(rivals[: k + 1])
                least = max(bound, node.bound, conceded)
                heapq.heappush(
                    self._open, _Node(least, next(self._order), conceded, node.passed.union(rivals[:k]), undecided)
                )

    def _conflict(self, passed: frozenset[int], free: frozenset[int]) -> frozenset[int] | None:
        """Free rivals that cannot all be passed together with `passed`, or None if all of them can."""
        wanted = passed | free
        if known := [conflict - passed for conflict in self._conflicts if conflict <= wanted]:
            return min(known, key=len)
        verdict = self._model.solver.decide(map(self._passing, sorted(wanted)))
        if verdict.point:
            self.offer(verdict.point, self._model.scores(verdict.point))
            return None
        self._conflicts.append(frozenset(c for pair in verdict.conflict for c in pair[:2]) - {self._candidate})
        return self._conflicts[-1] - passed

    def _passing(self, rival: int) -> Constraint:
        return (self._candidate, rival, True) if self._sign > 0 else (rival, self._candidate, True)


def find_places(model: Model, seconds: float | None) -> list[PlaceRange | PlaceBounds]:
    """The places of each candidate. The goals take turns, so that a time budget is spread over all of them."""
    deadline = time.monotonic() + (math.inf if seconds is None else seconds)
    goals = {group: [_Goal(model, group[0], sign) for sign in (1, -1)] for group in model.groups}
    unsettled = [goal for pair in goals.values() for goal in pair]
    for goal, (point, scores) in itertools.product(unsettled, model.familiar_points):
        goal.offer(point, scores)
    while (unsettled := [goal for goal in unsettled if goal.bound() < goal.best]) and time.monotonic() < deadline:
        for goal in unsettled:
            goal.step(deadline)

    answers: dict[int, PlaceRange | PlaceBounds] = {}
    for group, (up, down) in goals.items():
        points = [model.make_generic(goal.point) for goal in (up, down)]
        best, worst = (1 + sum(s > scores[group[0]] for s in scores) for scores in map(model.scores, points))
        reached = PlaceRange(best, worst, *map(model.weights, points))
        limits = (1 + up.bound(), 1 + model.n - len(group) - down.bound())
        answers |= dict.fromkeys(group, reached if limits == (best, worst) else PlaceBounds(reached, limits))
    return [answers[c] for c in range(model.n)]
