"""The rules that the page proposes, against scoring them."""

from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import families, profiles

from braidvote.outcomes.sensitivity.mixtures import Mixtures
from braidvote.outcomes.sensitivity.rule_space import RuleSpace
from braidvote.voting.weights import Weights


@settings(max_examples=25)
@given(profiles(least=4, most=4), st.booleans())
def test_a_rule_inside_each_area_gives_its_ranking(profile, on_a_line):
    cone = profile.outcome_cone()
    space = RuleSpace(cone)
    mixtures = Mixtures(space, [space.extreme(k) for k in ((0, 2, 2) if on_a_line else (0, 1, 2))])
    outlines = mixtures.leader_outlines(4)
    outcomes = [profile.outcome(mixtures.rule_inside(outline)) for outline in outlines.values()]
    assert [outcome.blocks for outcome in outcomes] == [tuple(map(frozenset, leaders)) for leaders in outlines]
    stretches = (stretch.outcome for stretch in cone.procedure_line() if stretch.start < stretch.end)
    assert set(outcomes) == set(stretches if on_a_line else cone.generic_faces())


@settings(max_examples=25)
@given(profiles(least=3, most=5), families(), st.integers(1, 25))
def test_a_rounded_rule_stays_in_the_family_and_keeps_its_outcome(profile, family, top):
    cone = profile.outcome_cone(family)
    for face, witness in cone.outcomes():
        rule = RuleSpace(cone).rounded(witness, top, face.__eq__)
        assert family.contains(rule) and profile.outcome(rule) == face and (rule[0] == top or rule == witness)


def test_rounding_takes_the_fewest_decimals(paper):
    rule = Weights([25213, 8895, 1001, 0])
    assert RuleSpace(paper.outcome_cone()).rounded(rule, 7, paper.outcome(rule).__eq__) == (7, 2, 0, 0)
