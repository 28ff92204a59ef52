import itertools
import math
import random
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import faces, profiles

import braidvote as bv
from braidvote import theory
from braidvote.polyhedra.linear import rank

RULES = [(3, 1, -1, -3), (1, 1, 1, -3), (17, 1, -7, -11)]
RESULTS = [(-2, -11, 4, 9), (4, 5, 3, -12), (13, -2, -6, -5)]


def total(terms, n):
    return sum((amount * theory.permutation_matrix(c) for c, amount in terms.items()), sympy.zeros(n))


def is_whole(profile):
    counts = profile.ballots().values()
    return all(type(c) is int and c > 0 for c in counts) and 0 < len(counts) <= (profile.n_candidates - 1) ** 2 + 1


def test_example_3_4():
    solutions = theory.Solutions(RULES, RESULTS)
    q = sympy.Matrix([[27, -64, 51, -6], [49, -146, 113, -8], [-17, 50, -21, -4], [-51, 168, -135, 26]]) / 8
    p = sympy.Matrix([[173, 82, 197, 140], [195, 0, 259, 138], [129, 196, 125, 142], [95, 314, 11, 172]]) / 592
    assert solutions.matrix() == q == solutions.profile().position_matrix()
    assert theory.doubly_stochastic(q) == p == total(theory.birkhoff_decomposition(p), 4)
    assert len(theory.birkhoff_decomposition(p)) <= 9


@pytest.mark.parametrize("count", [1, 2, 3])
def test_the_directions_span_all_other_solutions(count):
    solutions = theory.Solutions(RULES[:count], RESULTS[:count])
    directions = list(solutions.directions())
    stacked = sympy.Matrix.vstack(*(directions[0].tally_matrix(rule) for rule in RULES[:count]))
    assert len(directions) == rank(d.to_vector() for d in directions) == solutions.dimension() == 24 - stacked.rank()
    for direction, (rule, result) in itertools.product(directions, zip(RULES[:count], RESULTS)):
        assert tuple((solutions.profile() + 7 * direction).scores(rule).values()) == result


def test_dependent_rules_need_consistent_results():
    rules, results = [(2, -1, -1), (1, 1, -2), (3, 0, -3)], [(1, 0, -1), (0, 2, -2), (1, 2, -3)]
    assert tuple(theory.Solutions(rules, results).profile().scores(rules[2]).values()) == results[2]
    with pytest.raises(bv.BraidvoteError, match="rules 1 and 3 conflict"):
        theory.Solutions([rules[0], rules[1], (4, -2, -2)], results)
    with pytest.raises(bv.BraidvoteError, match="result 1 must sum to 0"):
        theory.Solutions(rules[:1], [(1, 1, 1)])


@given(profiles())
def test_proposition_3_1(profile):
    q, n = profile.position_matrix(), profile.n_candidates
    found = theory.coordinates(q)
    assert (tuple(found), total(found, n)) == (theory.permutation_basis(n), q)
    assert total(theory.coordinates(q, [-chamber for chamber in found]), n) == q
    p = theory.doubly_stochastic(q)
    terms = theory.birkhoff_decomposition(p)
    assert (total(terms, n), sum(terms.values())) == (p, 1)
    assert min(terms.values()) > 0
    assert len(terms) <= (n - 1) ** 2 + (0 not in p)


def test_bad_matrices_and_bases():
    with pytest.raises(bv.BraidvoteError, match="one sum"):
        theory.birkhoff_decomposition([[1, 2], [3, 4]])
    with pytest.raises(bv.BraidvoteError, match="negative"):
        theory.birkhoff_decomposition([[2, -1], [-1, 2]])
    with pytest.raises(bv.BraidvoteError, match="no basis"):
        theory.coordinates([[1, 0], [0, 1]], [[1, 2], [1, 2]])


def test_a_dense_decomposition_of_size_50():
    source = random.Random(0)
    profile = bv.Profile([(source.sample(range(1, 51), 50), source.randrange(10**9)) for _ in range(3000)])
    terms = theory.birkhoff_decomposition(profile.positions)
    assert len(terms) <= 49**2 + 1
    assert bv.Profile(terms).positions == profile.positions


@given(profiles(2, 4), st.lists(st.integers(0, 3), min_size=3, max_size=3))
def test_proposition_3_8(profile, gaps):
    rule = bv.Weights.from_gaps(gaps[: profile.n_candidates - 1])
    whole, dense, stochastic = (
        theory.whole_profile(profile),
        theory.whole_profile(profile, dense=True),
        theory.stochastic_profile(profile),
    )
    assert whole.outcome(rule) == dense.outcome(rule) == stochastic.outcome(rule) == profile.outcome(rule)
    assert is_whole(whole)
    assert all(type(count) is int and count >= 0 for count in dense.to_vector())
    assert (stochastic.n_voters, min(stochastic.ballots().values()) > 0) == (1, True)


@given(st.lists(st.integers(1, 9), min_size=3, max_size=3), st.lists(st.integers(-50, 50), min_size=4, max_size=4))
def test_lemma_3_5(gaps, shift):
    rule = bv.Weights.from_gaps(gaps)
    eta = theory.scaling_factor(rule, shift)
    assert bv.Weights([eta * w + x for w, x in zip(rule, shift)]).is_strict()


@pytest.mark.parametrize(("n", "rules"), [(2, None), (3, None), (5, None), (4, [RULES[0], RULES[2], (9, 8, 1, 0)])])
def test_theorem_3_6(n, rules):
    construction = theory.PaperConstruction(n, rules)
    for chamber in bv.BraidArrangement(n).chambers():
        if chamber.ranking[-1] == 1:
            with pytest.raises(bv.BraidvoteError, match="do not end in 1"):
                construction.weights(chamber)
        else:
            weights = construction.weights(chamber)
            assert (weights.is_strict(), sum(weights), construction.profile.outcome(weights)) == (True, 0, chamber)


@pytest.mark.parametrize(("n", "n_faces"), [(2, 1), (3, 7), (4, 49), (5, 391), (6, 3601)])
def test_extremal_profiles(n, n_faces):
    wanted = {chamber for chamber in bv.BraidArrangement(n).chambers() if chamber.ranking[-1] != 1}
    for profile in (theory.extremal_profile(n), theory.whole_profile(theory.PaperConstruction(n).profile)):
        assert is_whole(profile)
        assert (set(profile.outcome_cone().chambers()), profile.outcome_cone().n_faces()) == (wanted, n_faces)
    assert theory.extremal_profile(n).n_voters <= n * (n + 1)


@settings(max_examples=12)
@given(st.integers(2, 9), st.data())
def test_a_paradox_gives_each_rule_its_ranking(n, data):
    rules = [bv.Weights.from_gaps([1 + (j == k) for j in range(n - 1)]) for k in range(n - 1)]
    wishes = [(rule, data.draw(faces(range(n)))) for rule in rules[: data.draw(st.integers(1, n - 1))]]
    profile = theory.paradox(wishes)
    assert is_whole(profile)
    assert [profile.outcome(rule) for rule, _ in wishes] == [face for _, face in wishes]


@settings(max_examples=15)
@given(profiles(3, 4))
def test_dependent_wishes_that_some_profile_fulfils(known):
    wishes = {rule: known.outcome(rule) for rule in ("plurality", "veto", "borda", "dowdall", "approval:2")}
    profile = theory.paradox(wishes)
    assert {rule: profile.outcome(rule) for rule in wishes} == wishes


@pytest.mark.parametrize("second", ["C > B > A", "B > A = C", "B > A > C"])
def test_the_fewest_voters_against_brute_force(second):
    wishes = {"plurality": bv.Face(list("ABC")), "borda": bv.Face.from_text(second)}
    orders = list(itertools.permutations("ABC"))
    electorates = (c for size in itertools.count(1) for c in itertools.combinations_with_replacement(orders, size))
    tried = (bv.Profile([(ballot, 1) for ballot in ballots]) for ballots in electorates)
    least = next(p for p in tried if all(p.outcome(rule) == face for rule, face in wishes.items()))
    fewest = theory.paradox(wishes, fewest=True)
    assert fewest.n_voters == least.n_voters <= theory.paradox(wishes).n_voters <= 2 * least.n_voters
    assert all(fewest.outcome(rule) == face for rule, face in wishes.items())


def test_the_random_search_finds_only_real_outcomes(paper):
    sample = theory.random_search(paper, 30, seed=1)
    assert set(sample.hits) < set(paper.outcome_cone().chambers())
    assert sample == theory.random_search(paper, 30, seed=1) != theory.random_search(paper, 30, seed=2)


@pytest.mark.parametrize(("culture", "unanimous"), [("ic", Fraction(1, 4)), ("iac", Fraction(1, 2))])
def test_the_cultures_draw_from_their_distributions(culture, unanimous):
    drawn = [theory.random_profile(2, 3, culture=culture, seed=seed) for seed in range(2000)]
    assert math.isclose(sum(len(p.ballots()) == 1 for p in drawn) / 2000, unanimous, abs_tol=0.04)


def test_an_experiment_is_seeded_and_does_not_depend_on_the_workers():
    found = theory.experiment(4, 7, 40, jobs=1)
    assert found == theory.experiment(4, 7, 40, jobs=3) != theory.experiment(4, 7, 40, seed=1)
    cones = [theory.random_profile(4, 7, seed=f"0/{k}").outcome_cone() for k in range(40)]
    assert sum(k * count for k, count in found.outcomes.items()) == sum(len(list(c.generic_faces())) for c in cones)
    assert sum(k * count for k, count in found.winners.items()) == sum(len(c.sole_winners()) for c in cones)
