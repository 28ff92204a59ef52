"""The verdict in a sentence or two, graded by the narrowest rung of the ladder on which the result changes."""

from __future__ import annotations

from fractions import Fraction

from braidvote.analysis.ladder import Rung
from braidvote.analysis.rule_used import RuleUsed
from braidvote.analysis.summary import Summary
from braidvote.scores.results import Estimate
from braidvote.scores.shares.outcomes import Share
from braidvote.text import counted, listing
from braidvote.views.words import every_rule, percent
from braidvote.voting.families import RuleFamily

SHAPES = {"convex": "top-heavy", "concave": "bottom-heavy"}
_NEARLY_ALL, _MOST, _A_MINORITY = Fraction(95, 100), Fraction(55, 100), Fraction(45, 100)
_SURE = ("all", "nearly all")
_MOST_NAMES = 3


def headline(summary: Summary) -> str:
    """Did the rule decide this result?"""
    k = summary.seats.k
    if k == summary.profile.n_candidates:
        return f"There is no contest: {counted(k, 'candidate')} for {counted(k, 'seat')}."
    if summary.used and summary.used.in_family:
        return f"{countback(summary)} {_graded(summary, summary.used)}".strip()
    return _who_can_win(summary) if k == 1 else _who_is_seated(summary)


def countback(summary: Summary) -> str:
    """Who wins a tie under the rule used. Empty if there is none."""
    if not (tie := summary.used and summary.used.tie):
        return ""
    prize = "first" if summary.seats.k == 1 else "a seat"
    level, through = listing(tie.level, _MOST_NAMES), listing(tie.level[: tie.seated], _MOST_NAMES)
    if tie.place is None:
        return f"{level} tie for {prize}, and countback cannot settle it."
    return f"{level} tie for {prize}, and {through} {'wins' if tie.seated == 1 else 'win'} on countback."


def telling_rungs(used: RuleUsed) -> list[Rung]:
    """The ladder without the narrower rungs that hold just one rule."""
    return [used.ladder[0], *(rung for rung in used.ladder[1:] if not rung.is_one_rule)]


def stated_family(summary: Summary) -> RuleFamily:
    """The family to name. A partial tally's rules score its places alone, which goes without saying."""
    family, profile = summary.cone.family, summary.profile
    if profile.is_partial():
        stored, implied = family.to_json(), ["top", str(profile.n_places - 1)]
        return RuleFamily.from_json(stored | {"conditions": [c for c in stored["conditions"] if c != implied]})
    return family


def evidence(summary: Summary) -> str:
    """What the rules are applied to."""
    profile = summary.profile
    return "ballots" if profile.origin.voter_noun in ("voter", "judge") and not profile.is_partial() else "results"


def _who_can_win(summary: Summary) -> str:
    sole, certain = summary.in_order(summary.sole_winners), summary.in_order(summary.certain_winners)
    every = every_rule(stated_family(summary))
    if len(certain) > 1:
        return f"No choice of rule can settle this: {listing(certain, 4)} tie for first under {every}."
    if certain:
        wins = "wins or ties" if summary.seats.can_tie else "wins"
        return f"The rule does not decide the winner: {listing(certain)} {wins} under {every}."
    if len(sole) > 1:
        finding = f"{listing(sole, 4)} can each win with the same {evidence(summary)}"
    elif sole:
        finding = f"only {listing(sole)} can win alone, but under other rules rivals tie for first"
    else:
        finding = "every rule gives a tie for first, but not always the same one"
    return _within(summary, "Who wins depends on the rule", finding)


def _who_is_seated(summary: Summary) -> str:
    seats = summary.seats
    if seats.sets == 1:
        who = listing(summary.in_order(seats.certain), 4)
        hold = "share" if len(seats.certain) > seats.k else "win or tie for" if seats.can_tie else "win"
        every = every_rule(stated_family(summary))
        return f"The rule does not decide the {seats.k} seats: {who} {hold} them under {every}."
    n_open = max(seats.k - len(seats.certain), 1)
    if seats.unsettled:
        how_many = f"Up to {n_open} of the {seats.k}"
    elif n_open < seats.k:
        how_many = f"{n_open} of the {seats.k}"
    else:
        how_many = "Both" if n_open == 2 else f"All {n_open}"
    finding = f"{listing(summary.in_order(seats.contested), 4)} can each be in or out"
    return _within(summary, f"{how_many} seats {'depends' if n_open == 1 else 'depend'} on the rule", finding)


def _graded(summary: Summary, used: RuleUsed) -> str:
    widest, *narrower = rungs = telling_rungs(used)
    if widest.holds:
        verdict = (
            f"No rule {'reverses' if used.tie.place else 'changes'} that"
            if used.tie
            else "The rule did not decide this"
        )
        return f"{verdict}: {_wins(summary, widest)} under {every_rule(stated_family(summary))}."
    like = rungs[-1]
    sides = [rung for rung in narrower if rung.shape]  # Borda has two.
    if like.holds and all(rung.holds for rung in sides):
        scoring = next((rung for rung in narrower if rung.top and not rung.shape and rung.holds), None)
        rivals = _rivals(summary, next(rung for rung in reversed(rungs) if not rung.holds))
        if scoring:
            finding = f"{_wins(summary, scoring)} under every rule that scores just the top {scoring.top}"
            return _within(summary, "", f"{finding}. It takes points for lower places to {rivals}")
        every = "rule like the one used" if like.top else " and every ".join(f"{_shape(r)} rule" for r in sides[::-1])
        finding = f"{_wins(summary, *sides)} under every {every}"
        return _within(summary, "", f"{finding}. It takes a rule of another shape to {rivals}")
    return _by_shares(summary, sides[::-1] or [like])


def _by_shares(summary: Summary, rungs: list[Rung]) -> str:
    """For the narrowest rung if the result changes there. Borda has two, of which the top-heavy one counts most."""
    grades = [_grade(rung.share) for rung in rungs]
    if grades[0] in _SURE:
        verdict = ""
    else:
        verdict = "The rule mattered" if {"most", *_SURE}.intersection(grades) else "The rule decided this"
    verbs = [_verb(summary, rung.holds and _has_ties(summary, rung)) for rung in rungs]
    clauses = [f"under {_how_many(summary, rung)}" for rung in rungs]
    if len(set(verbs)) > 1:
        clauses[1] = f"{verbs[1]} {clauses[1]}"
    others = "A few" if set(grades) <= set(_SURE) else "The rest"
    finding = f"{_winners(summary)} {verbs[0]} {', and '.join(clauses)}. {others} {_rivals(summary, *rungs)}"
    return _within(summary, verdict, finding)


def _wins(summary: Summary, *holding: Rung) -> str:
    """A claim about every rule of some rungs, which must allow for their ties."""
    return f"{_winners(summary)} {_verb(summary, any(_has_ties(summary, rung) for rung in holding))}"


def _has_ties(summary: Summary, rung: Rung) -> bool:
    """Countback may have parted two whom no rule of the rung does."""
    return rung.seats.can_tie or len(rung.seats.certain) > summary.seats.k


def _winners(summary: Summary) -> str:
    assert summary.used
    winners = summary.used.winners
    return listing(winners, _MOST_NAMES) if summary.seats.k == 1 else f"the same {len(winners)}"


def _verb(summary: Summary, can_tie: bool) -> str:
    assert summary.used
    is_shared = len(summary.used.winners) > summary.seats.k
    if summary.seats.k > 1:
        return "share the seats" if is_shared else "take or tie for the seats" if can_tie else "take the seats"
    return "share first place" if is_shared else "wins or ties" if can_tie else "wins"


def _rivals(summary: Summary, *rungs: Rung) -> str:
    """What other rules on these rungs do."""
    assert summary.used
    others = summary.in_order({label for rung in rungs for label in rung.seats.possible} - {*summary.used.winners})
    if not others:
        return "part them"
    names = listing(others, _MOST_NAMES, "or")
    return f"put {names} first" if summary.seats.k == 1 else f"let {names} in"


def _how_many(summary: Summary, rung: Rung) -> str:
    if rung.shape:
        rules = "rules like the one used" if rung.top else f"{_shape(rung)} rules"
    elif rung.top:
        rules = f"rules that score just the top {rung.top}"
    else:
        rules = "positional rules" if stated_family(summary) == RuleFamily() else "of them"
    grade = _grade(rung.share)
    if rules == "of them":
        grade = {"no": "none", "a minority of": "a minority", "about half of the": "about half"}.get(grade, grade)
    figure = "" if rung.share in (0, 1) else f" ({percent(rung.share, interval=False)})"
    return f"{grade} {rules}{figure}"


def _shape(rung: Rung) -> str:
    return SHAPES[rung.shape or "convex"]


def _grade(share: Share) -> str:
    """A share in words. An estimate is "nearly all" only if its whole interval is."""
    if isinstance(share, Estimate):
        value, low = share.value, (share.interval or (share.value,))[0]
    elif share in (0, 1):
        return "all" if share else "no"
    else:
        value = low = share
    if low >= _NEARLY_ALL:
        return "nearly all"
    return "most" if value > _MOST else "a minority of" if value < _A_MINORITY else "about half of the"


def _within(summary: Summary, verdict: str, finding: str) -> str:
    """A sentence, which names the user's family if there is one. A name keeps its case at the start."""
    if (family := stated_family(summary)) != RuleFamily():
        finding = f"among the {family}, {finding}"
    if verdict:
        return f"{verdict}: {finding}."
    begins_with_a_name = summary.seats.k == 1 and family == RuleFamily()
    return f"{finding if begins_with_a_name else finding[0].upper() + finding[1:]}."
