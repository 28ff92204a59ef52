"""Three things that a result rests on: the rule, the voters and the field."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from braidvote.analysis.reliance import Reweighting
from braidvote.analysis.rule_used import RuleUsed, seated
from braidvote.analysis.summary import Summary
from braidvote.braid.labels import Label
from braidvote.electorate.spoilers import Spoilers
from braidvote.exact import Rational
from braidvote.text import counted, listing, plural_of, printable
from braidvote.views.verdict.headline import stated_family
from braidvote.views.words import brief_points, describe_margin, fit, no_rule, percent
from braidvote.voting.weights import Weights

_LONGEST_RULE = 62
_MOST_SPOILERS, _LONGEST_NAMES = 3, 55


def questions(summary: Summary) -> list[tuple[str, str]]:
    """Each as a heading and its answer. Empty if no rule was named."""
    if not (used := summary.used) or summary.seats.k == summary.profile.n_candidates:
        return []
    answers = {
        "The rule": the_rule(summary, used),
        f"The {plural_of(summary.profile.origin.voter_noun)}": the_voters(summary, used),
        "The field": the_field(summary, used),
    }
    return [(heading, answer) for heading, answer in answers.items() if answer]


def the_rule(summary: Summary, used: RuleUsed) -> str:
    """The nearest rule that changes the result, and whether it only ties."""
    k, nearest = summary.seats.k, used.nearest_for_seats
    if nearest is None:
        change = "breaks the tie" if used.tie else "even brings a rival level"
        return f"{no_rule(stated_family(summary))} {change}."
    before, after, places = seated(used.outcome, k), seated(nearest.outcome, k), nearest.outcome.places()
    rule, shift = _on_the_scale_of(used.points, nearest.witness)
    joining, leaving = summary.in_order(after - before), summary.in_order(before - after)
    caught = summary.in_order(label for label in before if any(places[label] == places[other] for other in joining))
    if caught:
        chasers = listing(joining, 2)
        beyond = f"but no rule puts {chasers} ahead" if used.only_ties else "and any more can reverse the result"
        level = f"bring {chasers} level with {listing(caught, 2)}"
        return f"Shifting the points by {shift} a place can {level}, {beyond}. The nearest tie is at {rule}."
    if k > 1:
        effect = f"{listing(leaving, 2)} {'is' if len(leaving) == 1 else 'are'} out"
    else:
        effect = f"{listing(summary.in_order(after), 3)} {'wins outright' if len(after) == 1 else 'tie for first'}"
    if nearest.distance == 0:
        return f"The slightest change of points can break the tie: at {rule}, {effect}."
    return f"Shifting the points by {shift} a place can change the result: at {rule}, {effect}."


def _on_the_scale_of(points: Weights, rule: Weights) -> tuple[str, str]:
    """A rule with the same first and last weight as some points, and the most that it moves a place.

    Both have enough decimals to tell the rule from the points.
    """
    span = points[0] - points[-1]
    exact = [points[-1] + span * weight for weight in rule.normalized()]
    moves = [abs(new - old) for new, old in zip(exact, points)]
    move, digits = max(moves), 0
    while span * 10**digits < 100 or 0 < move * 10**digits < 10:
        digits += 1

    def decimal(units: int) -> str:
        return f"{Decimal(units).scaleb(-digits).normalize():f}"

    whole = brief_points([decimal(round(weight * 10**digits)) for weight in exact])
    text = fit(whole, _LONGEST_RULE)
    if text != whole and move not in moves[: text.count(",")]:  # Or the part shown could pass for the points used.
        text += f" (place {moves.index(move) + 1} moves most)"

    def about(*values: Rational) -> str:
        return "" if all((value * 10**digits).denominator == 1 for value in values) else "about "

    return about(*exact) + text, about(move) + decimal(round(move * 10**digits))


def the_voters(summary: Summary, used: RuleUsed) -> str:
    """The ballots to replace, the weight to move, and those who change the result by their absence alone."""
    profile, found = summary.profile, used.reweighting
    replacing = describe_margin(used.margin, profile) if used.margin and summary.seats.k == 1 else ""
    # Nobody thinks of weighting an election's voters, and for them the margin says much the same.
    is_election = profile.origin.voter_noun == "voter" and bool(replacing)
    moving = _moving(summary, found) if found and (found.by_groups or not is_election) else ""
    absent = _absent(summary, used.spoilers, even_if_none=not moving and not replacing) if used.spoilers else ""
    # Two of the three fit the line. Weights come first where they are those of groups.
    sentences = [moving, replacing, absent] if found and found.by_groups else [replacing, absent, moving]
    return " ".join([sentence for sentence in sentences if sentence][:2]) or _if_a_tally(
        summary, "which were given together"
    )


def _moving(summary: Summary, found: Reweighting) -> str:
    who = "groups" if found.by_groups else plural_of(summary.profile.origin.voter_noun)
    if found.share is None:
        return f"No weighting of the {who} brings a rival level."
    if found.share == 0:
        return ""
    where = f"from {listing(found.taken, 2)} to {listing(found.given, 2)}" if found.by_groups else f"between {who}"
    level = f"{printable(found.rival)} level with {printable(found.leader)}"
    return f"Moving {percent(found.share)} of the weight {where} can bring {level}."


def _absent(summary: Summary, found: Spoilers, even_if_none: bool) -> str:
    noun = summary.profile.origin.voter_noun
    noun = "ballot" if noun == "voter" else noun
    if not found.pivotal:
        return f"No single {noun}'s absence would change {_prize(summary)}." if even_if_none else ""
    name, after = _reversals_first(found, found.pivotal)[0]
    has_names = any(voter.name for voter in summary.profile.origin.voters or ())
    if found.pivotal_ballots == 1:
        opening, example = f"One {noun} is decisive", "it"
    else:
        opening, example = f"{counted(found.pivotal_ballots, noun)} are each decisive", "one of them"
    return f"{opening}: without {printable(name) if has_names else example}, {_instead(found, after)}."


def the_field(summary: Summary, used: RuleUsed) -> str:
    """The losers whose withdrawal changes the result."""
    if not (found := used.spoilers):
        return _if_a_tally(summary, "who moves up if a loser withdraws")
    if not found.spoilers:
        return f"No single loser's absence would change {_prize(summary)}."
    effects = _reversals_first(found, found.spoilers)
    after = effects[0][1]
    named = [gone for gone, result in effects if result == after][:_MOST_SPOILERS]
    while len(named) > 1 and len(listing(named)) > _LONGEST_NAMES:
        named.pop()
    sentence = f"Without {listing(named, conjunction='or')}, {_instead(found, after)}."
    if rest := len(effects) - len(named):
        sentence += f" {counted(rest, 'more loser')} would {'each ' * (rest > 1)}change the result by withdrawing."
    return sentence


def _reversals_first(found: Spoilers, effects: Mapping[Any, Sequence[Label]]) -> list[tuple[Any, Sequence[Label]]]:
    """A change of winner says more than a tie that is made, or that is broken for the same winner."""
    winners = set(found.winners[: found.seats])
    return sorted(effects.items(), key=lambda effect: winners <= set(effect[1]))


def _instead(found: Spoilers, after: Sequence[Label]) -> str:
    """The result with one candidate or one ballot less."""
    if found.seats == 1:
        outright = " outright" if len(found.winners) > 1 else ""
        return f"{listing(after, 3)} would {'tie for first' if len(after) > 1 else f'win{outright}'}"
    entering, leaving = [c for c in after if c not in found.winners], [c for c in found.winners if c not in after]
    if not entering:
        return f"{listing(leaving, 2)} would be out"
    if len(after) > found.seats:
        return f"{listing(entering, 2)} would tie for a seat"
    return f"{listing(entering, 2)} would get in ahead of {listing(leaving, 2)}"


def _prize(summary: Summary) -> str:
    return "the winner" if summary.seats.k == 1 else "the winners"


def _if_a_tally(summary: Summary, unknown: str) -> str:
    is_a_tally = summary.profile.is_reconstructed() and not summary.profile.origin.voters
    return f"Unknown: a tally of places does not say {unknown}." if is_a_tally else ""
