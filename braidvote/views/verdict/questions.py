"""Three things that a result rests on: the rule, the voters and the field."""

from __future__ import annotations

from braidvote.analysis.rule_used import RuleUsed
from braidvote.analysis.summary import Summary
from braidvote.text import listing, plural_of
from braidvote.views.verdict.headline import stated_family
from braidvote.views.words import describe_margin, no_rule, on_the_scale_of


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
    """The nearest rule that changes the result."""
    k, nearest = summary.seats.k, used.nearest_for_seats
    if nearest is None:
        change = "breaks the tie" if used.tie else "even brings a rival level"
        return f"{no_rule(stated_family(summary))} {change}."
    rule = on_the_scale_of(used.points, nearest.witness)
    before = {label for label, place in used.outcome.places().items() if place <= k}
    places = nearest.outcome.places()
    after = summary.in_order(label for label, place in places.items() if place <= k)
    joining = [label for label in after if label not in before]
    if len(after) > k and joining:
        last = max(places[label] for label in after)
        caught = [label for label in after if label in before and places[label] == last]
        if caught:
            draws = f"{listing(joining, 2)} {'draws' if len(joining) == 1 else 'draw'} level with {listing(caught, 2)}"
            return f"The nearest change is only a tie: {draws} at {rule}."
    if k == 1:
        effect = f"{listing(after, 3)} {'wins' if len(after) == 1 else 'tie for first'}"
    else:
        effect = f"{listing(summary.in_order(before - set(after)), 2)} would be out"
    return f"The nearest change is {rule}, under which {effect}."


def the_voters(summary: Summary, used: RuleUsed) -> str:
    return describe_margin(used.margin, summary.profile) if used.margin and summary.seats.k == 1 else ""
