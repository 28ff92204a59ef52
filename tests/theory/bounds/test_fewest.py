import itertools
import json
import math
import random
from fractions import Fraction

import flint
import numpy as np
import pytest
import sympy

import braidvote as bv
from braidvote import theory
from braidvote.theory.bounds import census
from braidvote.theory.bounds.extremal import nine_voter_profile, nine_voter_tally
from braidvote.theory.bounds.fewest import annealing, exhaustion, records


def canonical(tally):
    return max(tuple(sorted(zip(*columns))) for columns in itertools.permutations(zip(*tally)))


def reaches_by_enumeration(tally):
    n = len(tally)
    return bv.Profile.from_position_matrix(tally).outcome_cone().n_chambers(jobs=1) == (n - 1) * math.factorial(n - 1)


@pytest.mark.parametrize(("n", "voters"), [(2, 3), (3, 9), (4, 4), (5, 2)])
def test_exhaustion_lists_every_class(n, voters):
    by_ballots = {canonical(tally) for tally in census.tallies(n, voters) if sum(tally[0]) == voters}
    assert {canonical(tally) for batch in exhaustion.tallies(n, voters) for tally in batch.tolist()} == by_ballots


def test_the_tallies_of_up_to_five_voters_for_five():
    listed = np.concatenate([batch for voters in range(1, 6) for batch in exhaustion.tallies(5, voters)])
    # Under each order of the columns, a row becomes a number in base 6, and the rows are sorted.
    codes = np.sort(listed[:, :, list(itertools.permutations(range(5)))] @ 6 ** np.arange(5), axis=1)
    classes = {min(map(tuple, orders.T.tolist())) for orders in codes}
    assert (len(listed), len(classes)) == (3366, 2159)


@pytest.mark.parametrize(("n", "voters"), [(3, 9), (3, 10), (4, 7)])
def test_the_batch_test_against_trying_each_order_of_places(n, voters):
    listed = np.concatenate(list(exhaustion.tallies(n, voters)))
    verdicts = [exhaustion.first_extremal(tally[None]) for tally in listed]
    assert any(verdicts)
    for number, (tally, found) in enumerate(zip(listed, verdicts)):
        if found:
            assert reaches_by_enumeration(found)
        elif n == 3 or number % 100 == 0:
            assert not any(
                reaches_by_enumeration(tally[:, order].tolist()) for order in itertools.permutations(range(n))
            )


@pytest.mark.parametrize(("n", "least"), [(2, 1), (3, 9), (4, 7), (5, 6), (6, 5), (7, 5)])
def test_the_least_electorates(n, least):
    found = theory.fewest_voters(n)
    assert (found.profile.n_voters, found.is_least) == (least, True)
    assert reaches_by_enumeration(found.profile.positions)


def test_the_walks_are_seeded_and_find_five_voters_for_six():
    def first_find(seed):
        return exhaustion.first_extremal(next(filter(len, annealing.promising_tallies(6, 5, seed))))

    assert first_find(0) == first_find(0) != first_find(1)
    assert reaches_by_enumeration(first_find(0))


def test_a_search_that_is_cut_short_says_so(cli):
    found = theory.fewest_voters(7, seconds=0)
    assert (found.profile.n_voters, found.is_least, "perhaps not" in repr(found)) == (9, False, True)
    assert "may not be the least" in cli("extremal", 8, "--fewest", "--seconds", 0)[1]
    assert json.loads(cli("extremal", 13, "--fewest", "--json")[1])["least"] is None
    assert json.loads(cli("extremal", 4, "--fewest", "--json")[1])["least"] == "proof"
    assert cli("extremal", 4, "--seconds", 1)[0] == cli("extremal", 4, "--fewest", "--top", 2)[0] == 2


def test_a_wrong_find_is_refused(monkeypatch):
    monkeypatch.setattr(exhaustion, "first_extremal", lambda batch: batch[0].tolist())
    with pytest.raises(bv.BraidvoteError, match="fail the exact check"):
        theory.fewest_voters(4)


@pytest.mark.parametrize("n", [*range(6, 13), 41])
def test_nine_voters_have_a_certificate(n):
    proof = theory.sharpness_certificate(n, nine_voters=True)
    assert (proof.verify(), proof.profile.n_voters, theory.reaches_bound(proof.profile)) == (True, 9, True)


def test_nine_voters_give_rankings_of_100_candidates():
    """With no certificate: solve for the rule that gives a ranking's scores, and see that it is one."""
    n, source = 100, random.Random(0)
    profile = theory.fewest_voters(n).profile
    inverse = flint.fmpq_mat([list(row) for row in profile.positions]).inv()
    h = theory.separating_vector(profile)
    for order in (source.sample(range(n), n) for _ in range(5)):
        lead = next(k for k in range(1, n) if sum(h[c] for c in order[:k]) > 0)
        scores = [10**80 * (order.index(c) < lead) - order.index(c) for c in range(n)]
        rule = [Fraction(int(w.p), int(w.q)) for w in (inverse * flint.fmpq_mat(n, 1, scores)).entries()]
        assert all(upper > lower for upper, lower in itertools.pairwise(rule))
        assert profile.outcome(rule) == bv.Chamber([c + 1 for c in order])


@pytest.mark.parametrize(("n", "voters"), [(8, 5), (9, 5), (10, 6), (11, 6), (12, 7)])
def test_the_records(n, voters):
    found = theory.fewest_voters(n)
    assert (found.profile.n_voters, found.is_record, found.is_least) == (voters, True, False)
    if n <= 9:
        assert reaches_by_enumeration(found.profile.positions)
    # The points under which just the members of a block score, from an inverse that the package did not compute.
    inverse = sympy.Matrix(found.profile.positions).inv()
    gaps = np.diff(np.array(inverse * sympy.lcm([x.q for x in inverse]), np.int64), axis=0) @ exhaustion.subsets(n)
    assert ((gaps > 0).all(axis=0) | (gaps < 0).all(axis=0)).all()


def test_a_record_is_called_one_and_is_not_trusted(cli, monkeypatch, tmp_path):
    command = ["extremal", 9, "--fewest"]
    assert "stored record" in cli(*command)[1]
    assert "stored record" in " ".join(cli(*command, "-o", tmp_path / "nine.soc")[1].split())
    assert json.loads(cli(*command, "--json")[1])["record"] is True
    monkeypatch.setitem(records.RECORDS, 9, records.RECORDS[9][:-9] + "123456789")
    assert "fail the exact check" in cli(*command)[2]


def test_a_record_can_be_beaten(monkeypatch):
    nine = nine_voter_profile(6).ballots().items()
    words = ["".join(map(str, ballot.ranking)) for ballot, count in nine for _ in range(count)]
    monkeypatch.setitem(records.RECORDS, 6, " ".join(words))
    found = theory.fewest_voters(6, seconds=600)
    assert (found.profile.n_voters, found.is_record, found.is_least) == (5, False, True)


@pytest.mark.parametrize("n", [6, 7, 13])
def test_the_inverse_that_the_proof_for_nine_voters_uses(n):
    m = n - 4
    tail = [3 * Fraction(-1, 2) ** j for j in range(m + 1)]
    w, h = [-2, -1, 1, *tail], [-13, 7, 4, *tail]
    theta = [1 - Fraction(4 ** max(j - 3, 0), 2 * 4**m) for j in range(n)]
    main = sympy.Matrix(n, n, lambda j, b: 2 * 4**m * w[j] * h[b] * theta[max(j, b)])
    corner = sympy.diag(sympy.Matrix([[-5, 8, 2], [-4, 1, 7], [25, -13, -10]]), sympy.zeros(n - 3))
    assert sympy.Matrix(nine_voter_tally(n)) * (main + corner) == 27 * sympy.eye(n)
