"""The verdict in a sentence or two, graded by the narrowest rung of the ladder on which the result changes."""

from __future__ import annotations

from fractions import Fraction

from braidvote.analysis.ladder import Rung
from braidvote.analysis.rule_used import RuleUsed
from braidvote.analysis.summary import Summary
from braidvote.scores.results import Estimate
from braidvote.scores.shares.outcomes import Share
from braidvote.text import counted, listing
from braidvote.views.words import every_rule, no_rule, percent
from braidvote.voting.families import RuleFamily

_NEARLY_ALL, _HALF = Fraction(95, 100), Fraction(1, 2)
_MOST_NAMES = 3
SHAPES = {"convex": "top-heavy", "concave": "bottom-heavy"}


def headline(summary: Summary) -> str:
    """Did the rule decide this result?"""
    if summary.seats.k == summary.profile.n_candidates:
        return f"There is no contest: {counted(summary.seats.k, 'candidate')} for {counted(summary.seats.k, 'seat')}."
    if summary.used and summary.used.in_family:
        return f"{_tie(summary, summary.used)} {_graded(summary, summary.used)}".strip()
    return _who_can_win(summary) if summary.seats.k == 1 else _who_is_seated(summary)


def telling_rungs(used: RuleUsed) -> list[Rung]:
    """The ladder without the narrower rungs that hold just one rule."""
    return [used.ladder[0], *(rung for rung in used.ladder[1:] if not rung.is_one_rule)]


def stated_family(summary: Summary) -> RuleFamily:
    """The family to name. A partial tally's rules score its places alone, which goes without saying."""
    family, profile = summary.cone.family, summary.profile
    return RuleFamily() if profile.is_partial() and family == RuleFamily.top(profile.n_places - 1) else family


def evidence(summary: Summary) -> str:
    """What the rules are applied to."""
    return "ballots" if summary.profile.origin.voter_noun == "voter" and not summary.profile.is_partial() else "results"


def _who_can_win(summary: Summary) -> str:
    sole, certain = summary.in_order(summary.sole_winners), summary.in_order(summary.certain_winners)
    family = stated_family(summary)
    if len(certain) > 1:
        return f"The rule cannot settle this: {listing(certain, 4)} tie for first under {every_rule(family)}."
    if certain:
        ties = ", though some give a tie" if len(summary.shared_winners) > 1 else ""
        return f"The rule does not decide the winner: {listing(certain)} is first under {every_rule(family)}{ties}."
    scope = "" if family == RuleFamily() else f", even among {family}"
    if len(sole) > 1:
        return (
            f"Who wins depends on the rule{scope}: {listing(sole, 4)} can each win with the same {evidence(summary)}."
        )
    alone = f"only {listing(sole)} can win alone, and other rules give" if sole else "every rule gives"
    return f"Who wins depends on the rule{scope}: {alone} a tie for first."


def _who_is_seated(summary: Summary) -> str:
    seats, family = summary.seats, stated_family(summary)
    certain, contested = summary.in_order(seats.certain), summary.in_order(seats.contested)
    if seats.sets == 1:
        shared = ", with a tie for the last" if len(certain) > seats.k else ""
        who = listing(certain, max(seats.k, 4))
        return f"The rule does not decide the {seats.k} seats: they go to {who} under {every_rule(family)}{shared}."
    scope = "" if family == RuleFamily() else f", even among {family}"
    open_seats = max(seats.k - len(certain), 1)
    if seats.unsettled:
        how_many = f"Up to {open_seats} of the {seats.k}"
    else:
        how_many = f"{open_seats} of the {seats.k}" if open_seats < seats.k else f"All {seats.k}"
        how_many = "Both" if how_many == "All 2" else how_many
    verb = "depends" if open_seats == 1 else "depend"
    return f"{how_many} seats {verb} on the rule{scope}: {listing(contested, 4)} can each be in or out."


def _tie(summary: Summary, used: RuleUsed) -> str:
    if not (tie := used.tie):
        return ""
    prize = "first" if summary.seats.k == 1 else "the last seat" if tie.seated == 1 else "the last seats"
    level, through = listing(tie.level, _MOST_NAMES), listing(tie.level[: tie.seated], _MOST_NAMES)
    if tie.place is None:
        return f"{level} tie for {prize}, and countback cannot part {'them' if level == through else through}."
    return f"{level} tie for {prize}, and {through} {'wins' if tie.seated == 1 else 'win'} on countback."


def _graded(summary: Summary, used: RuleUsed) -> str:
    rungs, family = telling_rungs(used), stated_family(summary)
    if summary.seats.k > 1:
        wins, ahead = f"the same {len(used.winners)} are elected", "seat {}"
    else:
        verb = "wins" if len(used.winners) == 1 else "share first place"
        wins, ahead = f"{listing(used.winners, _MOST_NAMES)} {verb}", "put {} first"
    opening = wins if summary.seats.k == 1 else wins.capitalize()

    def rivals(rung: Rung) -> str:
        others = [label for label in summary.in_order(rung.seats.possible) if label not in used.winners]
        return ahead.format(listing(others, _MOST_NAMES, "or")) if others else "part them"

    if rungs[0].holds:
        winners = listing(used.winners, _MOST_NAMES) if summary.seats.k == 1 else "a winner"
        return f"The rule did not decide this: {no_rule(family, 'no')} puts anyone else ahead of {winners}."
    like = rungs[-1]
    if like.holds:
        changing = next(rung for rung in reversed(rungs) if not rung.holds)
        if any(rung.holds and rung.top and not rung.shape for rung in rungs):
            scope, other = f"that scores the top {like.top}", "points for lower places"
        else:
            scope, other = "like the one used", f"a rule that is not {SHAPES[like.shape or 'convex']}"
        return f"{opening} under every rule {scope}{_within(family)}. Only {other} could {rivals(changing)}."
    rules = f"rules like the one used{_within(family)}" if len(rungs) > 1 else str(family)
    low, high = _ends(like.share)
    share = f"({percent(like.share, interval=False)})"
    if low >= _NEARLY_ALL:
        return f"{opening} under nearly all {rules} {share}, but a few {rivals(like)}."
    if low > _HALF:
        return f"The rule mattered: {wins} under most {rules} {share}, but others {rivals(like)}."
    if high < _HALF:
        return f"The rule decided this: {wins} under a minority of {rules} {share}, and the others {rivals(like)}."
    return f"The rule decided this: {wins} under about half of the {rules}, and the others {rivals(like)}."


def _within(family: RuleFamily) -> str:
    return "" if family == RuleFamily() else f", among {family}"


def _ends(share: Share) -> tuple[Fraction | int, Fraction | int]:
    """An estimate earns a grade only if its whole interval does."""
    if isinstance(share, Estimate):
        return share.interval or (share.value, share.value)
    return share, share
