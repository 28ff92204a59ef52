"""The findings below the headline, in sentences. Each function gives nothing where it has nothing to say."""

from __future__ import annotations

import itertools
from collections.abc import Mapping

from braidvote.analysis.ladder import Rung
from braidvote.analysis.summary import Summary
from braidvote.braid.labels import Label
from braidvote.text import counted, decimals, listing, number, ordinal, printable
from braidvote.views.verdict.headline import SHAPES, stated_family
from braidvote.views.words import describe_count, describe_rule, fit, no_rule, why_fractions, with_runs_counted
from braidvote.voting.families import RuleFamily

_IN_TEXT = {"borda": "Borda", "dowdall": "Dowdall"}
_PODIUM, _MOST_LEVEL = 3, 3


def result(summary: Summary) -> str:
    """The real podium, or the seats and the first one out, with their points."""
    if not (used := summary.used):
        return ""
    shown = used.order[: max(_PODIUM, min(len(used.winners), summary.seats.k + _MOST_LEVEL) + 1)]
    scores = [used.scores[label] for label in shown]
    totals = [f"{printable(label)} {text}" for label, text in zip(shown, decimals(scores))]
    if 1 < summary.seats.k < len(shown) and len(used.winners) < len(shown):
        seated = len(used.winners)
        standings = f"{', '.join(totals[:seated])}; then, without a seat, {', '.join(totals[seated:])}"
    else:
        standings = ", ".join(totals)
    if level := sum(used.scores[label] == scores[-1] for label in used.order[len(shown) :]):
        standings += f" (level with {counted(level, 'other')})"
    sentences = [f"With {points_used(summary)}: {standings}."]
    if used.tie and used.tie.place and used.tie.counts:
        sentences.append(
            "Countback is on {} places: {} to {}.".format(ordinal(used.tie.place), *decimals(used.tie.counts))
        )
    if any(score.denominator > 1 for score in scores):
        sentences.append(why_fractions(summary.profile, used.points))
    if not used.in_family:
        sentences.append(f"That rule is not among the {summary.cone.family}, to which the rest refers.")
    return " ".join(filter(None, sentences))


def points_used(summary: Summary) -> str:
    assert summary.used
    points, name = summary.used.points, summary.used.name
    scoring = list(itertools.takewhile(bool, points)) if points[-1] == 0 else points
    text = fit(with_runs_counted(scoring), 45) + ", 0" * (len(scoring) == 1 < len(points))
    return f"the points {text}" + (f" ({name})" if name else "")


def rung_name(summary: Summary, rung: Rung) -> str:
    """Which rules a rung of the ladder has."""
    if rung.shape:
        return f"{SHAPES[rung.shape]} ({rung.shape})" + (f", scoring the top {rung.top}" if rung.top else "")
    if rung.top:
        return f"scoring the top {rung.top}"
    return "all" if stated_family(summary) == RuleFamily() else "all that you allow"


def seating(summary: Summary) -> list[tuple[str, list[Label]]]:
    """Who is in under every rule, who contests the rest and who is out, each under a heading, for several seats."""
    seats = summary.seats
    out = set(summary.order) - {*seats.possible, *seats.unsettled}
    groups = {
        "In under every rule": seats.certain,
        "In under some": seats.contested,
        "Not settled in time": seats.unsettled,
        "Out, bar a tie": out,
    }
    return [(heading, summary.in_order(labels)) for heading, labels in groups.items() if labels and seats.k > 1]


def transfers(summary: Summary) -> str:
    """A file that states its seats was usually counted by STV, and its reader may take the verdict to cover that."""
    if summary.profile.origin.seats is None:
        return ""
    return "These rules give points for places. A count with transfers, such as STV, can elect others."


def ties_for_first(summary: Summary) -> str:
    tied = summary.in_order(set(summary.shared_winners) - {*summary.sole_winners, *summary.certain_winners})
    return f"First only in a tie: {listing(tied, 3)}." if tied and summary.seats.k == 1 else ""


def majority(summary: Summary) -> list[str]:
    """Who wins head to head, and which rules put them first or why none does."""
    if summary.majority is None or summary.profile.n_candidates == 1:
        return []
    winner, blockers = summary.majority.winner, summary.majority.blockers
    if winner is None:
        return ["Nobody beats every rival head to head: there is no Condorcet winner."]
    fate = _why_never(summary, winner, blockers) if blockers else _rules_that_elect(summary, winner)
    return list(filter(None, [f"{printable(winner)} beats every rival head to head (the Condorcet winner).", fate]))


def _rules_that_elect(summary: Summary, winner: Label) -> str:
    name = printable(winner)
    if winner in summary.certain_winners or (summary.used and winner in summary.used.winners):
        return ""
    if usual := [_IN_TEXT.get(rule, rule) for rule, outcome in summary.usual.items() if outcome.blocks[0] == {winner}]:
        return f"{name} is first under {listing(usual)}."
    rule = describe_rule(summary.sole_winners[winner], summary.profile, 50)
    return f"{name} is first with the points {rule}" + (", but under no usual rule." if summary.usual else ".")


def _why_never(summary: Summary, winner: Label, blockers: Mapping[Label, int]) -> str:
    def multiple(label: Label, times: int) -> str:
        return printable(label) if times == 1 else f"{number(times)} × {printable(label)}"

    family = summary.cone.family
    team, target = " + ".join(itertools.starmap(multiple, blockers.items())), multiple(winner, sum(blockers.values()))
    if family == RuleFamily():
        proof = f"for every k, {team} has at least as many votes in the top k as {target}"
    else:
        proof = f"under each of their extreme rules, {team} has at least as many points as {target}"
    alone = " alone" if winner in summary.shared_winners else ""
    return f"{no_rule(family)} puts {printable(winner)} first{alone}: {proof}."


def podiums(summary: Summary) -> str:
    """How many first threes there can be, unless the field is so small that they are the rankings."""
    if summary.profile.n_candidates <= _PODIUM + 1:
        return ""
    return f"Possible podiums (the first three places): {describe_count(summary.podiums)}."


def rankings(summary: Summary) -> str:
    return f"Possible rankings: {describe_count(summary.rankings)}."


def inseparable(summary: Summary) -> str:
    """Who ties under every rule, with the first two groups by name."""
    if not (groups := summary.inseparable):
        return ""
    parts = [listing(group, 2) for group in groups[:2]]
    parts += [f"and {counted(len(groups) - 2, 'more group')}"] if len(groups) > 2 else []
    return f"Tied under every rule: {'; '.join(parts)}."
