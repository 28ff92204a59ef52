"""Findings in words."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from braidvote.analysis.rule_names import rule_name
from braidvote.analysis.summary import RuleUsed, Summary
from braidvote.braid.face import Face
from braidvote.braid.labels import Label, sort_labels
from braidvote.electorate.margins import Margin
from braidvote.exact import Rational
from braidvote.scores.results import AtLeast, Estimate
from braidvote.scores.shares.outcomes import Share
from braidvote.text import counted, decimals, listing, number, printable
from braidvote.voting.families import RuleFamily
from braidvote.voting.profile import Profile
from braidvote.voting.weights import Weights

_IN_TEXT = {"borda": "Borda", "dowdall": "Dowdall"}


def finding(summary: Summary) -> str:
    """Did the rule decide this result? The answer in a sentence."""
    sole, certain = summary.sole_winners, summary.certain_winners
    every = every_rule(summary.cone.family)
    if len(certain) > 1:
        return f"The rule does not decide this election: {listing(certain, 4)} tie for first under {every}."
    if certain:
        ties = ", though some rules give a tie for first" if len(summary.shared_winners) > 1 else ""
        return f"The rule does not decide this election: {listing(certain)} wins under {every}{ties}."
    if len(sole) > 1:
        who = listing(sole) if len(sole) <= 4 else f"{len(sole)} candidates"
        evidence = "results" if summary.cone.profile.is_partial() else "ballots"
        return f"The rule decides this election: {who} can each win with the same {evidence}."
    alone = f"only {listing(sole)} can win alone" if sole else "nobody can win alone"
    return f"The rule decides this election: nobody is first under {every}, and {alone}."


def result(summary: Summary) -> str:
    """Who won under the rule that was used, and with how many points. Empty if no rule was named."""
    if not (used := summary.used):
        return ""
    first, *others = (sort_labels(block) for block in used.outcome.blocks[:2])
    best = used.scores[first[0]]
    clauses = [f"Under {_points_used(used, summary.cone.profile)}"]
    clauses.append(f"{_win(first)} with {describe_score(best)} point{'' if best == 1 else 's'}")
    clauses += [f"ahead of {listing(block, 2)} with {describe_score(used.scores[block[0]])}" for block in others]
    return ", ".join(clauses) + "."


def safety(summary: Summary) -> list[str]:
    """What that result rests on: the nearest rule that changes it, the winner's share of the rules, and the margin."""
    if not (used := summary.used):
        return []
    profile, family = summary.cone.profile, summary.cone.family
    first = sort_labels(used.outcome.blocks[0])
    sentences = [] if used.in_family else [f"The rule used is not among the {family}, to which the rest refers."]
    if used.nearest is None:
        sentences.append(f"{no_rule(family)} changes who is first.")
    else:
        after = sorted(sort_labels(used.nearest.outcome.blocks[0]), key=lambda label: label not in first)
        rule = on_the_scale_of(used.points, used.nearest.witness)
        sentences.append(f"The nearest rule that changes who is first is {rule}, under which {_win(after)}.")
    if uncertain := [c for c in first if c not in summary.certain_winners]:
        shares = (f"{printable(c)} wins under {_in_a_sentence(used.shares[c])}" for c in uncertain[:3])
        sentences.append(f"{listing(shares)} of the rules.")
    if used.margin:
        sentences.append(describe_margin(used.margin, profile))
    return sentences


def describe_margin(found: Margin, profile: Profile, rule: str | None = None) -> str:
    """A margin other than 0. `rule` is named if it is one of many."""
    noun = profile.origin.voter_noun
    size = f"{number(found.ballots)} of the {counted(profile.n_voters, 'ballot' if noun == 'voter' else noun)}"
    effect = f"{printable(found.rival)} ahead of {printable(found.winner)}" + (f" under {rule}" if rule else "")
    change = {"voter": "Replacing", "judge": "A different order from"}.get(noun, "A different order in")
    return f"{change} {size} can put {effect}" + (", and no fewer will do." if found.ballots > 1 else ".")


def majority(summary: Summary) -> list[str]:
    """Who wins head to head, and which rules elect them or why none does. Empty if there are no ballots."""
    if summary.majority is None or summary.cone.profile.n_candidates == 1:
        return []
    winner, blockers = summary.majority.winner, summary.majority.blockers
    if winner is None:
        return ["There is no Condorcet winner: nobody beats every rival head to head."]
    fate = _why_never(summary, winner, blockers) if blockers else _rules_that_elect(summary, winner)
    return [f"{printable(winner)} is the Condorcet winner, who beats every rival head to head.", fate]


def _rules_that_elect(summary: Summary, winner: Label) -> str:
    name = printable(winner)
    if winner in summary.certain_winners:
        ties = ", alone or in a tie" if len(summary.shared_winners) > 1 else ""
        return f"All these rules elect {name}{ties}."
    if usual := [_IN_TEXT.get(rule, rule) for rule, outcome in summary.usual.items() if outcome.blocks[0] == {winner}]:
        return f"Some rules elect {name}, such as {listing(usual)}."
    rule = describe_rule(summary.sole_winners[winner], summary.cone.profile, 50)
    return f"No usual rule elects {name}, but {rule} does." if summary.usual else f"The rule {rule} elects {name}."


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
    return f"{no_rule(family)} elects {printable(winner)}{alone}: {proof}."


def podiums(summary: Summary) -> str:
    """How many first threes there can be. Empty if the field is so small that they are the rankings."""
    if summary.cone.profile.n_candidates <= 4:
        return ""
    return f"Possible podiums (the first three places): {describe_count(summary.podiums)}."


def rankings(summary: Summary) -> str:
    """How many rankings there can be, beside the most that any election has."""
    scope = "" if summary.cone.family == RuleFamily() else " under these rules"
    field = counted(summary.cone.profile.n_candidates, "candidate")
    bound = f"No election of {field} has more than {describe_bound(summary.bound)}{scope}."
    return f"Possible rankings: {describe_count(summary.rankings)}. {bound}"


def inseparable(summary: Summary) -> str:
    """Who ties under every rule, with the first two groups by name. Empty if nobody does."""
    if not (groups := summary.cone.inseparable()):
        return ""
    parts = [listing(group, 2) for group in groups[:2]]
    parts += [f"and {counted(len(groups) - 2, 'more group')}"] if len(groups) > 2 else []
    return f"Tied under every rule: {'; '.join(parts)}."


def family_hint(profile: Profile, family: RuleFamily) -> str:
    """Advice for ballots that all stop at one place, where the gaps below it weigh on every share. Otherwise empty."""
    if profile.is_partial() or any(kind in ("top", "hull") for kind, *_ in family.to_json()["conditions"]):
        return ""
    known = profile._known_places
    longest = len(known[0]) if known else max((sum(map(len, ballot)) for ballot in profile._ballots), default=0)
    if not 0 < longest < profile.n_places - 1:
        return ""
    return f"No ballot goes beyond place {longest}, so --top {longest} is probably the family of rules that you mean."


def every_rule(family: RuleFamily) -> str:
    return "every positional rule" if family == RuleFamily() else f"all {family}"


def percent(share: Share, interval: bool = True) -> str:
    """Rounded, but never to none or all of the rules unless that is so. An estimate may go without its `interval`."""
    if isinstance(share, Estimate):
        if interval:
            return str(share)
        whole = round(share.value * 100)
        return f"an estimated {'1% or less' if whole < 1 else '99% or more' if whole > 99 else f'{whole}%'}"
    if 0 < share * 10_000 < 1:
        return "less than 0.01%"
    return "more than 99.99%" if 9999 < share * 10_000 < 10_000 else f"{float(share):.2%}".replace(".00%", "%")


def _in_a_sentence(share: Share) -> str:
    return "none" if share == 0 else percent(share)


def no_rule(family: RuleFamily, no: str = "No") -> str:
    return f"{no} positional rule" if family == RuleFamily() else f"{no}ne of the {family}"


def why_fractions(profile: Profile, shown: Iterable[Rational], points: Weights | None = None) -> str:
    """Why some numbers from the tally, or some totals under whole `points`, are not whole. Empty if they are."""
    finest = max((value.denominator for value in shown), default=1)
    if finest == 1 or (points and any(weight.denominator > 1 for weight in points)):
        return ""
    arise = f"{'Halves' if finest == 2 else 'Fractions'} arise because"
    known = profile._known_places
    counts = itertools.chain(*known) if known else profile._ballots.values()
    if any(count.denominator > 1 for count in counts):
        return f"{arise} some {'results' if known else 'ballots'} count only in part."
    causes = []
    if (
        not known
        and profile.tied_points == "average"
        and any(len(b) > 1 for ballot in profile._ballots for b in ballot)
    ):
        causes.append("tied candidates share their places")
    lengths = [len(known[0])] if known else (sum(map(len, ballot)) for ballot in profile._ballots)
    shortest = min(lengths, default=0)
    are_paid = shortest < profile.n_candidates - 1 and (not points or points[shortest] > points[-1])
    if profile.unranked_points == "average" and are_paid:
        causes.append("the unranked share the places left over")
    return f"{arise} {' and '.join(causes)}." if causes else ""


def _points_used(used: RuleUsed, profile: Profile) -> str:
    scoring = itertools.takewhile(bool, used.points) if used.points[-1] == 0 else used.points
    text, name = fit(", ".join(map(str, scoring)), 40), rule_name(used.points, profile)
    return f"the points {text}" + (f" ({name})" if name else "")


def on_the_scale_of(points: Weights, rule: Weights) -> str:
    """A rule with the same first and last weight as some points, in enough decimals to tell the two apart."""
    span = points[0] - points[-1]
    exact = [points[-1] + span * w for w in rule.normalized()]
    moves = [max(new - old, old - new) for new, old in zip(exact, points)]
    move, digits = max(moves), 0
    while span * 10**digits < 100 or 0 < move * 10**digits < 10:
        digits += 1

    def decimal(value: Rational) -> str:
        return f"{Decimal(round(value * 10**digits)).scaleb(-digits).normalize():f}"

    whole = with_runs_counted(map(decimal, exact))
    text = fit(whole, 50)
    if text != whole and move not in moves[: text.count(",")]:  # Or the part shown could pass for the points used.
        text += f" (place {moves.index(move) + 1} moves most, by {decimal(move)})"
    return text if all((w * 10**digits).denominator == 1 for w in exact) else f"about {text}"


def brief_points(weights: Sequence[object]) -> str:
    """Points with one 0 for all the places that score nothing, as the command line takes them."""
    scoring = list(itertools.takewhile(lambda weight: weight != "0", map(str, weights)))
    zeros = len(weights) - len(scoring)
    return with_runs_counted(scoring + ["0"] * (zeros if len(weights) <= 6 else min(zeros, 1)))


def with_runs_counted(weights: Iterable[object]) -> str:
    runs = [(w, len(list(run))) for w, run in itertools.groupby(weights)]
    return ", ".join(f"{w} ({size} times)" if size > 5 else ", ".join([str(w)] * size) for w, size in runs)


def _win(first: Sequence[Label]) -> str:
    return f"{listing(first, 3)} {'tie for first' if len(first) > 1 else 'wins'}"


def describe_score(score: Rational) -> str:
    """As a decimal, with "about" if that is rounded."""
    return decimals([score])[0]


def describe_rule(weights: Weights, profile: Profile | None = None, width: int | None = None) -> str:
    """Weights with their name, if they have one for this profile. Long runs of one number are counted."""
    text, name = with_runs_counted(weights), rule_name(weights, profile)
    ending = f" ({name})" if name else ""
    return (fit(text, width - len(ending)) if width else text) + ending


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
