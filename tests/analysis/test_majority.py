"""The Condorcet winner has a rule that elects them, or a proof that none does."""

from hypothesis import given
from strategies import families, profiles

import braidvote as bv
from braidvote.analysis.summary import summarize
from braidvote.views.verdict import sentences

CONDORCET = bv.Profile({"A > B > C": 30, "A > C > B": 1, "B > A > C": 29, "B > C > A": 10, "C > A > B": 10,
                        "C > B > A": 1})  # fmt: skip


@given(profiles(2), families())
def test_the_condorcet_winner_has_a_rule_or_a_proof(profile, family):
    summary = summarize(profile.outcome_cone(family), 1, count=False)
    winner, team = summary.majority.winner, summary.majority.blockers
    assert bool(team) == (winner is not None and winner not in summary.sole_winners)
    for rule in family.generators(profile.n_places) if team else ():
        scores = profile.scores(rule)
        assert sum(times * (scores[rival] - scores[winner]) for rival, times in team.items()) >= 0
    assert sentences.majority(summary)


def test_condorcets_81_voters():
    summary = summarize(CONDORCET.outcome_cone(), 1, count=False)
    assert (summary.majority.winner, summary.majority.blockers) == ("A", {"B": 1})
    assert "No positional rule puts A first alone: for every k, B has" in sentences.majority(summary)[1]


def test_it_can_take_a_team_to_stop_the_condorcet_winner():
    profile = bv.Profile({"B > D > C > A": 2, "A > C > B > D": 3, "C > B > D > A": 4, "A > B > D > C": 3,
                          "B > C > A > D": 1})  # fmt: skip
    summary = summarize(profile.outcome_cone(), 1, count=False)
    # In the top 1, 2 and 3, A has 6, 6 and 7 votes, B has 3, 10 and 13, and C has 4, 8 and 10.
    assert (summary.majority.winner, set(summary.majority.blockers)) == ("C", {"A", "B"})
    a, b = (summary.majority.blockers[rival] for rival in "AB")
    assert min(2 * a - b, 2 * b - 2 * a, 3 * b - 3 * a) >= 0
    assert "No positional rule puts C first: for every k" in sentences.majority(summary)[1]
