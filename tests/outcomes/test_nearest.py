"""The nearest rule against linear programs that cddlib solves, on profiles full of ties."""

import itertools
import random
from fractions import Fraction

import pytest
from reference import maximize

import braidvote as bv
from braidvote.outcomes.sensitivity import nearest_rule as safety

FAMILIES = [bv.RuleFamily(), bv.RuleFamily.top(3), bv.RuleFamily.convex(), bv.RuleFamily.strict()]
FAMILIES += [bv.RuleFamily.top(3) & bv.RuleFamily.strict()]


def degenerate_profile(rng):
    """Few voters, with short ballots, ties, and ballots that mirror each other."""
    labels, ballots = list(range(rng.randint(4, 8))), []
    for _ in range(rng.randint(1, 4)):
        named = rng.sample(labels, rng.choice([2, 3, len(labels), len(labels)]))
        cuts = [k for k in range(1, len(named)) if rng.random() < 0.8]
        blocks = [set(named[start:stop]) for start, stop in itertools.pairwise([0, *cuts, len(named)])]
        ballots += [(bv.Face(ballot), rng.randint(1, 2)) for ballot in (blocks, blocks[::-1])[: rng.choice([1, 1, 2])]]
    tied, unranked = rng.choice(["average", "low", "high"]), rng.choice(["average", "low", "zero"])
    return bv.Profile(ballots, labels, tied_points=tied, unranked_points=unranked)


def remoteness(cone, start, way):
    """The least radius for some comparisons, and whether it is only a limit. None if no rule meets them.

    The unknowns are a mixture of the generators, the radius, and a slack for all that must be strict.
    """
    n = cone.profile.n_places
    corners = [rule.normalized() for rule in cone.family.generators(n)]
    scores, nothing = [cone.profile.scores(rule) for rule in corners], [0] * len(corners)
    rows = [(0, *(s[a] - s[b] for s in scores), 0, -int(strict)) for a, b, strict in way]
    rows += [(0, *(int(rule is other) for other in corners), 0, 0) for rule in corners]
    if cone.family.is_strict():
        rows += [(0, *gaps, 0, -1) for gaps in zip(*(rule.gaps() for rule in corners)) if any(gaps)]
    for k, sign in itertools.product(range(n), (1, -1)):
        rows.append((-sign * start[k], *(sign * rule[k] for rule in corners), 1, 0))
    rows.append((1, *nothing, 0, -1))
    whole = [(-1, *[1] * len(corners), 0, 0)]

    def slack_within(radius):
        point = maximize([*nothing, 0, 1], [*rows, (radius, *nothing, -1, 0)], whole)
        return point[-1] if point else 0

    if slack_within(1) <= 0:
        return None
    radius = maximize([*nothing, -1, 0], [*rows, (0, *nothing, 0, 1)], whole)[-2]
    return radius, slack_within(radius) <= 0


@pytest.mark.parametrize("family", FAMILIES, ids=str)
def test_the_distance_and_whether_it_is_attained(family, monkeypatch):
    rng, seen = random.Random(str(family)), set()
    for trial in range(40):
        monkeypatch.setattr(safety, "_MOST_GENERATORS_FOR_A_SMALL_WITNESS", 99 * (trial % 2))
        profile = degenerate_profile(rng)
        cone, everyone = profile.outcome_cone(family), profile.candidates
        gaps = [rng.choice([0, 0, 1, 1, 3]) for _ in range(profile.n_places - 1)]
        gaps[rng.randrange(len(gaps))] += 1
        start = bv.Weights.from_gaps(gaps).normalized()
        first, order = profile.outcome(start).blocks[0], rng.sample(everyone, 3)
        questions = [
            ({}, [[(a, b, a in first)] for a in everyone for b in first if a != b]),
            ({"winner": order[0]}, [[(order[0], c, True) for c in everyone if c != order[0]]]),
            ({"ranking": order}, [[(a, b, True) for a, b in itertools.pairwise(order)]]),
            ({"ranking": [set(order[:2])]}, [[(order[0], order[1], False), (order[1], order[0], False)]]),
        ]
        for keywords, ways in questions:
            found = cone.nearest_rule(start, **keywords)
            expected = min(filter(None, (remoteness(cone, start, way) for way in ways)), default=None)
            assert (found and (found.distance, not found.is_attained)) == expected
            seen.add(found and found.is_attained)
            if found:
                scores = profile.scores(found.witness)
                leads = [[(scores[a] - scores[b], strict) for a, b, strict in way] for way in ways]
                assert any(all(lead > 0 if strict else lead >= 0 for lead, strict in way) for way in leads)
                assert family.contains(found.witness)
                moved = max(abs(x - y) for x, y in zip(found.witness.normalized(), start))
                assert found.distance <= moved <= found.distance + Fraction(not found.is_attained, 1000)
    assert seen == {None, True, False}


def test_a_clear_winner_of_a_wide_field_needs_no_program(monkeypatch):
    monkeypatch.delattr(safety, "_DistanceProgram")
    rest = list(range(2, 200))
    profile = bv.Profile([([0, 1, *rest], 2), ([1, *rest[::-1], 0], 1)])
    found = profile.outcome_cone().nearest_rule("borda")
    # 1 leads 0 by 2·w₂ − w₁, so w₂ must fall from 198/199 to 1/2.
    assert (found.distance, found.outcome.blocks[0]) == (Fraction(198, 199) - Fraction(1, 2), {0, 1})
