"""Findings and proofs in words."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from braidvote.braid.face import Face
from braidvote.braid.labels import sort_labels
from braidvote.exact import Rational, dot
from braidvote.outcomes.certificates import Certificate
from braidvote.outcomes.results import AtLeast
from braidvote.outcomes.summary import Summary, rule_name
from braidvote.text import listing, number, printable
from braidvote.voting.families import RuleFamily
from braidvote.voting.weights import Weights

Table = list[list[object]]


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
    return f"at least {count.value:,}" + (f" (estimate: {count.estimate})" if count.estimate else "")


def leaders(face: Face) -> str:
    """Who is first."""
    first = sort_labels(face.blocks[0])
    return listing(first, 2) + (" tie" if len(first) > 1 else "")


def explanation(certificate: Certificate) -> tuple[str, Table, str]:
    """A certificate for someone who is no mathematician: a paragraph, a table to check, and a closing line."""
    return _why(certificate, certificate.weights) if certificate.weights else _why_not(certificate)


def _why(certificate: Certificate, weights: Weights) -> tuple[str, Table, str]:
    scores = certificate.profile.scores(weights)
    table: Table = [["candidate", "points"]]
    table += [[label, number(scores[label])] for block in certificate.ranking.blocks for label in sort_labels(block)]
    opening = f"Yes, {certificate.ranking} can happen.\nGive these points for first place, second place and so on:"
    return f"{opening} {describe_rule(weights)}. The totals are then:", table, ""


def _why_not(certificate: Certificate) -> tuple[str, Table, str]:
    profile, family, h = certificate.profile, certificate.family, certificate.obstruction or ()
    place = certificate.ranking.places()
    involved = sorted((c for c in range(len(h)) if h[c]), key=lambda c: place[profile.candidates[c]])
    labels = [profile.candidates[c] for c in involved]
    part = certificate.ranking.restrict(labels)
    sides = [[c for c in involved if sign * h[c] > 0] for sign in (1, -1)]
    teams = [" + ".join(_times(abs(h[c]), profile.candidates[c]) for c in side) for side in sides]  # type: ignore[arg-type]
    ahead = any(itertools.accumulate(sum(h[profile.candidates.index(c)] for c in block) for block in part.blocks))

    rules = "no positional rule" if family == RuleFamily() else f"none of the {family}"
    opening = f"No, {rules} gives {certificate.ranking}.\n"
    if part != certificate.ranking:
        opening += f"Even {part} is impossible. "
    if len(involved) == 2:
        first, second = teams
        opening += f"It would need {first} to score {'more than' if ahead else 'as much as'} {second}. "
    else:
        first, second = "team 1", "team 2"
        opening += (
            f"To see why, form two teams of equal size, counting some candidates several times:\n"
            f"  team 1: {teams[0]}\n  team 2: {teams[1]}\n"
            f"Each member of team 1 can be paired with one of team 2 who finishes no higher in that ranking. "
            f"So team 1 would need to score {'more than' if ahead else 'as much as'} team 2 in all. "
        )

    generators = family.generators(profile.n_candidates)
    simple = all(rule[0] == 1 for rule in generators)
    if simple:
        opening += f"But count the votes that put {'each' if len(involved) == 2 else 'them'} near the top:"
    else:
        opening += "But compare their scores under the most extreme of these rules:"
    table: Table = [["votes in the" if simple else "weights", first, second]]
    for rule in generators:
        totals = [sum(abs(h[c]) * dot(profile._positions[c], rule) for c in side) for side in sides]  # type: ignore[misc]
        table.append([f"top {sum(rule)}" if simple else rule, *map(number, totals)])
    closing = (
        f"In no row does {first} have more than {second}. A rule only chooses how much each row counts, "
        f"so {first} can never {'get ahead' if ahead else 'catch up: every allowed rule counts a row where it is behind'}."
    )
    return opening, table, closing


def _times(factor: Rational, label: object) -> str:
    return printable(label) if factor == 1 else f"{number(factor)} × {printable(label)}"


def fit(parts: Sequence[str], width: int, separator: str = ", ") -> str:
    """As many of the parts as fit on a line, and a sign if some do not."""
    lengths = itertools.accumulate(len(part) + len(separator) for part in parts)
    kept = max(1, sum(length <= width for length in lengths))
    return separator.join([*parts[:kept], "…"] if kept < len(parts) else parts)
