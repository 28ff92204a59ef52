"""The verdict as JSON. Numbers stay exact, and candidates are listed in the order of the profile."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from braidvote.analysis.counts import at_least
from braidvote.analysis.ladder import Rung
from braidvote.analysis.reliance import Reweighting
from braidvote.analysis.rule_used import RuleUsed
from braidvote.analysis.seats import Seats
from braidvote.analysis.summary import Summary
from braidvote.braid.face import Face
from braidvote.braid.labels import Label
from braidvote.electorate.margins import Margin
from braidvote.exact import to_json
from braidvote.outcomes.bounds import family_bound
from braidvote.outcomes.sensitivity.nearest_rule import NearestRule
from braidvote.scores.results import AtLeast, Estimate
from braidvote.scores.shares.outcomes import Share, share_value
from braidvote.views.verdict.headline import headline


def document(summary: Summary) -> dict[str, Any]:
    """Plain lists, dictionaries, text and integers."""
    profile, count, used = summary.profile, summary.rankings, summary.used
    winner = summary.majority and summary.majority.winner
    seats = _seats(summary.seats)
    if used:
        seats |= {"winners": _names(used.winners), **_shares(used.seat_shares)}
        seats["nearest"] = used.nearest_for_seats and nearest_document(used.nearest_for_seats)
    found = {
        "title": summary.title,
        "candidates": _names(profile.candidates),
        "voters": profile.n_voters,
        "finding": headline(summary),
        "usual_rules": summary.usual,
        "sole": _names(summary.sole_winners),
        "sole_weights": summary.sole_winners,
        "shared": _names(summary.shared_winners),
        "certain": _names(summary.certain_winners),
        "seats": seats,
        **_count("generic", count),
        "generic_estimate": count.estimate.value if isinstance(count, AtLeast) and count.estimate else None,
        **_count("podiums", summary.podiums),
        "first_podiums": [{"ranking": face, "weights": weights} for face, weights in summary.first_podiums],
        "bound": family_bound(summary.cone.family, profile.n_candidates, profile.n_places),
        "inseparable": [_names(group) for group in summary.inseparable],
        "condorcet_winner": None if winner is None else str(winner),
        "condorcet_blockers": summary.majority.blockers if summary.majority else {},
        "used": used and _used(used),
        "families": used and [_rung(rung) for rung in used.ladder],
    }
    return {key: _plain(value) for key, value in found.items()}


def nearest_document(found: NearestRule) -> dict[str, Any]:
    limit = {"distance": found.distance, "attained": found.is_attained, "nearest": found.weights}
    return limit | {"weights": found.witness, "ranking": found.outcome}


def margin_document(found: Margin) -> dict[str, Any]:
    winner, rival = _names([found.winner, found.rival]) if found.ballots else (None, None)
    return {
        "winner": winner,
        "tied": _names(found.tied),
        "ballots": found.ballots,
        "rival": rival,
        "weights": found.weights,
        "changes": [{"count": c.voters, "from": c.before or [], "to": c.after} for c in found.changes],
    }


def _used(used: RuleUsed) -> dict[str, Any]:
    tie = used.tie
    return {
        "points": used.points,
        "name": used.name,
        "scores": list(used.scores.values()),
        "ranking": used.outcome,
        "countback": tie
        and {"level": _names(tie.level), "winners": _names(tie.level[: tie.seated]), "place": tie.place},
        "in_family": used.in_family,
        "nearest": used.nearest and nearest_document(used.nearest),
        **_shares(used.shares),
        "margin": used.margin and margin_document(used.margin),
        "weight_to_move": used.reweighting and _reweighting(used.reweighting),
        "spoilers": used.spoilers and used.spoilers.to_json(),
    }


def _reweighting(found: Reweighting) -> dict[str, Any]:
    leader, rival = (None, None) if found.share is None else _names([found.leader, found.rival])
    groups = {"from": found.taken, "to": found.given} if found.by_groups else None
    return {"distance": found.share, "leader": leader, "rival": rival, "groups": groups}


def _rung(rung: Rung) -> dict[str, Any]:
    return {
        "flags": (["--top", str(rung.top)] if rung.top else []) + ([f"--{rung.shape}"] if rung.shape else []),
        "sole": _names(rung.sole),
        "share": share_value(rung.share),
        "interval": rung.share.interval if isinstance(rung.share, Estimate) else None,
        "seats": _seats(rung.seats),
    }


def _seats(seats: Seats) -> dict[str, Any]:
    names = {"certain": seats.certain, "possible": seats.possible, "unsettled": seats.unsettled}
    return {"k": seats.k, **{key: _names(labels) for key, labels in names.items()}, **_count("sets", seats.sets)}


def _shares(shares: Mapping[Label, Share]) -> dict[str, Any]:
    return {
        "shares": {label: share_value(share) for label, share in shares.items()},
        "intervals": {label: share.interval for label, share in shares.items() if isinstance(share, Estimate)},
    }


def _count(key: str, count: int | AtLeast) -> dict[str, Any]:
    return {key: None if isinstance(count, AtLeast) else count, f"{key}_at_least": at_least(count)}


def _names(labels: Iterable[Label]) -> list[str]:
    return [str(label) for label in labels]


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, int | Fraction):
        return to_json(value)
    if isinstance(value, Face):
        return value.to_json()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value]
