"""The Condorcet winner, and the proof if no rule elects them."""

from __future__ import annotations

from dataclasses import dataclass

from braidvote.braid.labels import Label
from braidvote.electorate.head_to_head import condorcet_winner
from braidvote.errors import EngineError
from braidvote.exact import primitive
from braidvote.outcomes.model import RuleModel
from braidvote.scores.winners import on_top
from braidvote.voting.weights import Weights


@dataclass(frozen=True)
class Majority:
    """The Condorcet winner, if there is one, and how the family's rules treat them."""

    winner: Label | None
    blockers: dict[Label, int]
    """If no rule elects the winner alone, the proof: the average of these rivals, so weighted, never scores less."""


def find_majority(model: RuleModel, sole_winners: dict[Label, Weights]) -> Majority:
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
