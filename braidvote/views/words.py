"""Findings in words."""

from __future__ import annotations

import itertools

from braidvote.braid.face import Face
from braidvote.braid.labels import sort_labels
from braidvote.outcomes.results import AtLeast, Estimate
from braidvote.outcomes.summary import Summary, rule_name
from braidvote.text import listing, number
from braidvote.voting.families import RuleFamily
from braidvote.voting.weights import Weights


def finding(summary: Summary) -> str:
    """Did the rule decide this result? The answer in a sentence."""
    sole, certain = summary.sole_winners, summary.certain_winners
    every = "every positional rule" if summary.cone.family == RuleFamily() else f"all {summary.cone.family}"
    if len(certain) > 1:
        return f"The rule does not decide this election: {listing(certain, 4)} tie for first under {every}."
    if certain:
        ties = ", though some rules give a tie for first" if len(summary.shared_winners) > 1 else ""
        return f"The rule does not decide this election: {listing(certain)} wins under {every}{ties}."
    if len(sole) > 1:
        who = listing(sole) if len(sole) <= 4 else f"{len(sole)} candidates"
        return f"The rule decides this election: {who} can each win with the same ballots."
    alone = f"only {listing(sole)} can win alone" if sole else "nobody can win alone"
    return f"The rule decides this election: nobody is first under {every}, and {alone}."


def describe_rule(weights: Weights) -> str:
    """Weights with their name, if they have one. Long runs of one number are counted."""
    runs = [(w, len(list(run))) for w, run in itertools.groupby(weights)]
    text = ", ".join(f"{w} ({size} times)" if size > 5 else ", ".join([str(w)] * size) for w, size in runs)
    name = rule_name(weights)
    return f"{text} ({name})" if name else text


def describe_count(count: int | AtLeast) -> str:
    if isinstance(count, int):
        return number(count)
    return f"at least {count.value:,}" + (f" (a rough estimate is {count.estimate})" if count.estimate else "")


def describe_bound(bound: int) -> str:
    return number(bound) if bound < 10**12 else str(Estimate(bound))


def leaders(face: Face) -> str:
    """Who is first."""
    first = sort_labels(face.blocks[0])
    return listing(first, 2) + (" tie" if len(first) > 1 else "")


def fit(text: str, width: int) -> str:
    """A ranking or a list of weights, cut after a whole item if it is too long for a line."""
    if len(text) <= width:
        return text
    cut = max(text.rfind(separator, 0, width - 1) + len(separator) for separator in (", ", " > ", " = "))
    return text[: cut if cut > 2 else max(width - 1, 1)] + "…"
