"""Which rules a picture shows when the caller names none, and what it calls them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from braidvote.errors import InputError
from braidvote.exact import to_tuple
from braidvote.outcomes.summary import USUAL_RULES, rule_name
from braidvote.polyhedra.linear import rank
from braidvote.text import counted
from braidvote.views.words import describe_rule, fit
from braidvote.voting.families import RuleFamily, is_within
from braidvote.voting.weights import Weights

_TITLES = {"borda": "Borda", "dowdall": "Dowdall", "formula1": "Formula 1", "eurovision": "Eurovision"}
_LONGEST_LABEL = 16


def read_rules(rules: Iterable[Any], n: int) -> list[Weights]:
    """The caller's rules, as coprime integers. Equal weights for all places are no rule, and are refused."""
    given = [Weights(rule, n) for rule in to_tuple(rules, "a list of rules")]
    return [(rule.normalized() if n > 1 else rule).primitive() for rule in given]


def central_rule(family: RuleFamily, n: int) -> Weights:
    """A rule well inside the family: Borda, for the family of all rules."""
    return Weights([sum(column) for column in zip(*family.generators(n))]).primitive()


def usual_rules(family: RuleFamily, n: int) -> list[Weights]:
    """Those of the usual rules that are within the family, from plurality to veto."""
    rules = {Weights(name, n).primitive() for name in USUAL_RULES}
    return sorted(
        (rule for rule in rules if is_within(rule, family)), key=lambda rule: rule.normalized() if n > 1 else 0
    )


def default_stops(family: RuleFamily, n: int) -> list[Weights]:
    """A path through the family, from its steepest rule to its flattest."""
    generators = family.generators(n)
    between = [rule for rule in usual_rules(family, n) if rule not in (generators[0], generators[-1])]
    if not between and len(generators) > 2:
        between = [central_rule(family, n)]
    return list(dict.fromkeys([generators[0], *between, generators[-1]]))


def has_triangle(family: RuleFamily, n: int) -> bool:
    """Whether the family has three rules that are not on one line."""
    return rank(family.generators(n)) >= 3


def default_corners(family: RuleFamily, n: int) -> Sequence[Weights]:
    """A triangle that holds the whole family if there is a natural one, and a slice of the family if not."""
    if not has_triangle(family, n):
        instead = "saari_triangle" if n == 3 else "ranking_changes"
        raise InputError(f"for {counted(n, 'candidate')} the {family} fill no triangle: draw them with {instead}")
    generators = family.generators(n)
    if n == 4 or len(generators) == 3:
        return (RuleFamily() if n == 4 else family).generators(n)
    choices = [*usual_rules(family, n)[::-1], central_rule(family, n), *generators]
    return next(corners for top in choices if rank(corners := (generators[0], top, generators[-1])) == 3)


def rule_title(rule: Weights) -> str | None:
    """The rule's name in running text, if it has one."""
    name = rule_name(rule)
    return name and _TITLES.get(name, name.replace("approval:", "vote for "))


def label_rules(rules: Sequence[Weights], family: RuleFamily) -> tuple[list[str], list[str]]:
    """A short label for each rule, and the sentences that those labels need."""
    labels, notes = [], []
    for number, rule in enumerate(rules, 1):
        label = rule_title(rule) or describe_rule(rule)
        if len(label) > _LONGEST_LABEL:
            notes.append(f"Rule {number} gives the points {fit(label, 90)}.")
            label = f"rule {number}"
        labels.append(label if family.contains(rule) else f"{label}*")
    if any(label.endswith("*") for label in labels):
        notes.append(f"* Not itself one of the {family}.")
    return labels, notes
