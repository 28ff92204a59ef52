"""A first look at an election, within a time budget: what `analyze` prints and `report` draws."""

from __future__ import annotations

import functools
import itertools
import time
from dataclasses import dataclass
from typing import Any

from braidvote.braid.face import Face
from braidvote.braid.labels import Label
from braidvote.electorate.head_to_head import condorcet_winner
from braidvote.electorate.margins import Margin, margin, obstacle
from braidvote.errors import EngineError, TooLargeError
from braidvote.exact import Rational, primitive
from braidvote.outcomes.bounds import family_bound
from braidvote.outcomes.cone import OutcomeCone
from braidvote.outcomes.model import RuleModel
from braidvote.outcomes.sensitivity.nearest_rule import NearestRule
from braidvote.scores.enumeration import RunOptions
from braidvote.scores.results import AtLeast
from braidvote.scores.shares.outcomes import SAMPLES, Share
from braidvote.scores.winners import on_top
from braidvote.voting.profile import Profile
from braidvote.voting.weights import Weights

USUAL_RULES = ("plurality", "borda", "dowdall", "veto")
_PODIUM = 3
_PODIUMS_KEPT = 5
# A random rule takes a draw for each place, so a wide field gets fewer rules, and a wider interval.
_MOST_DRAWS, _LEAST_SAMPLES = 10**6, 1000


@dataclass(frozen=True)
class RuleUsed:
    """The result under the rule that was used, and what it rests on."""

    points: Weights
    """As they were given."""
    scores: dict[Label, Rational]
    outcome: Face
    in_family: bool
    nearest: NearestRule | None
    """The nearest rule of the family that changes who is first, if one does."""
    shares: dict[Label, Share]
    margin: Margin | None
    """None without real ballots in whole numbers."""


@dataclass(frozen=True)
class Majority:
    """The Condorcet winner, if there is one, and how the family's rules treat them."""

    winner: Label | None
    blockers: dict[Label, int]
    """If no rule elects the winner alone, the proof: the average of these rivals, so weighted, never scores less."""


@dataclass(frozen=True)
class Summary:
    cone: OutcomeCone
    usual: dict[str, Face]
    """The outcome of each usual rule that belongs to the family."""
    sole_winners: dict[Label, Weights]
    shared_winners: tuple[Label, ...]
    certain_winners: tuple[Label, ...]
    rankings: int | AtLeast
    """The number of generic faces."""
    podiums: int | AtLeast
    """The number of first threes of the generic faces."""
    first_podiums: tuple[tuple[Face, Weights], ...]
    """The first few of them, each with weights that give it."""
    bound: int
    """The most that any ballots on as many candidates give under this family."""
    majority: Majority | None
    """None if only the position matrix is known."""
    used: RuleUsed | None


def summarize(cone: OutcomeCone, seconds: float, run: RunOptions | None = None, *, weights: Any = None) -> Summary:
    """Only the counts can be cut short. They get what the rest leaves of `seconds`, and at least half of it.

    `weights` is the rule that was used.
    """
    profile, start = cone.profile, time.monotonic()
    used = None if weights is None else _rule_used(cone, weights)
    usual = {name: profile.outcome(name) for name in USUAL_RULES if cone.family.contains(profile.weights(name))}
    sole, shared, certain = cone.sole_winners(), tuple(cone.shared_winners()), cone.certain_winners()
    bound = family_bound(cone.family, profile.n_candidates, profile.n_places)
    majority = None if profile.is_reconstructed() else _majority(cone._model, sole)
    first_podiums = _first_podiums(cone)

    deadline = max(start + seconds, time.monotonic() + seconds / 2)
    podiums: int | AtLeast = len(first_podiums)
    if len(first_podiums) in (0, _PODIUMS_KEPT):
        podiums = _count(cone, deadline, run, len(first_podiums), first=_PODIUM)
    # Each podium begins a ranking, so if they are too many to count, the rankings are too.
    rankings = AtLeast(podiums.value) if isinstance(podiums, AtLeast) else _count(cone, deadline, run, podiums)
    return Summary(cone, usual, sole, shared, certain, rankings, podiums, first_podiums, bound, majority, used)


def at_least(count: int | AtLeast) -> int:
    return count.value if isinstance(count, AtLeast) else count


def _first_podiums(cone: OutcomeCone) -> tuple[tuple[Face, Weights], ...]:
    """Empty if even their tree does not fit in memory."""
    try:
        return tuple(itertools.islice(cone.outcomes(first=_PODIUM), _PODIUMS_KEPT))
    except TooLargeError:
        return ()


def _count(
    cone: OutcomeCone, deadline: float, run: RunOptions | None, known: int, first: int | None = None
) -> int | AtLeast:
    """A count that is cut short is still no less than the number `known` to exist."""
    count = cone.count_within(max(deadline - time.monotonic(), 0), first=first, **run or {})
    return AtLeast(known) if at_least(count) < known else count


def _rule_used(cone: OutcomeCone, rule: Any) -> RuleUsed:
    profile = cone.profile
    points = profile.weights(rule)
    return RuleUsed(
        points,
        profile.scores(points),
        profile.outcome(points),
        cone.family.contains(points),
        cone.nearest_rule(points) if profile.n_candidates > 1 else None,
        cone.winner_shares(samples=min(SAMPLES, max(_MOST_DRAWS // profile.n_places, _LEAST_SAMPLES))),
        None if obstacle(profile) else margin(profile, points),
    )


def _majority(model: RuleModel, sole_winners: dict[Label, Weights]) -> Majority:
    winner = condorcet_winner(model.profile)
    if winner is None or winner in sole_winners:
        return Majority(winner, {})
    blockers = _blockers(model, model.candidates.index(winner))
    return Majority(winner, {model.candidates[c]: times for c, times in blockers.items()})


def _blockers(model: RuleModel, candidate: int) -> dict[int, int]:
    """For one who cannot win alone: rivals whose weighted average is level or ahead under every generator."""
    rows = model.matrix
    if stronger := [c for c in range(model.n) if c != candidate and not model.matrix.can_beat(candidate, c)]:
        return {max(stronger, key=lambda c: sum(rows[c])): 1}
    conflict = model.solver.decide(on_top(model, [candidate]), guided=False).conflict
    team = dict(zip((rival for _, rival, _ in conflict), primitive(list(conflict.values()))))
    leads = [sum(times * (mine - rows[c][g]) for c, times in team.items()) for g, mine in enumerate(rows[candidate])]
    if min(team.values(), default=0) <= 0 or max(leads) > 0:
        raise EngineError("the proof that no rule elects the Condorcet winner does not hold")
    return team


def rule_name(weights: Weights, profile: Profile | None = None) -> str | None:
    """The name under which the command line knows these weights for this profile, if they have one."""
    n, rule = len(weights), weights.primitive()
    approval = [f"approval:{sum(rule)}"] if rule[0] == 1 else []
    has_scoreless_place = profile is not None and (profile.is_partial() or n > profile.n_candidates)
    for name in (*USUAL_RULES, "formula1", "eurovision", *approval):
        if rule == (profile.weights(name).primitive() if profile and has_scoreless_place else _named(name, n)):
            return name
    return None


@functools.lru_cache(maxsize=32)
def _named(name: str, n: int) -> Weights:
    return Weights(name, n).primitive()
