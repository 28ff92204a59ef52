"""Three things that a result rests on: the rule, the voters and the field."""

from __future__ import annotations

from decimal import Decimal

from braidvote.analysis.rule_used import RuleUsed, seated
from braidvote.analysis.summary import Summary
from braidvote.exact import Rational
from braidvote.text import listing, plural_of
from braidvote.views.verdict.headline import stated_family
from braidvote.views.words import brief_points, describe_margin, fit, no_rule
from braidvote.voting.weights import Weights

_LONGEST_RULE = 62


def questions(summary: Summary) -> list[tuple[str, str]]:
    """Each as a heading and its answer. Empty if no rule was named."""
    if not (used := summary.used) or summary.seats.k == summary.profile.n_candidates:
        return []
    answers = {
        "The rule": the_rule(summary, used),
        f"The {plural_of(summary.profile.origin.voter_noun)}": the_voters(summary, used),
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
    return describe_margin(used.margin, summary.profile) if used.margin and summary.seats.k == 1 else ""
