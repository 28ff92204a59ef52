import itertools
import json
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
from elections import columns_of, elections, read_season, season_totals, seasons
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog
from strategies import faces

import braidvote as bv

pytestmark = pytest.mark.filterwarnings("ignore::braidvote.BraidvoteWarning")

PANEL = [["Judge", "Kind", "1st", "2nd", "3rd"], ["Ida", "jury", "A", "B", "C"], ["Jo", "jury", "A", "B", "C"],
         ["Kim", "jury", "A", "C", "B"], ["Lu", "public", "B", "C", "A"], ["Mo", "public", "B", "A", "C"]]  # fmt: skip


def plain_cone(columns):
    return bv.ScoreCone({c: [column[c] for column in columns] for c in sorted(columns[0])})


def varsi(leads):
    behind, ahead = [-x for x in leads if x < 0], [x for x in leads if x > 0]
    shares = [Fraction(0)] + [Fraction(1)] * len(ahead)
    for loss, (k, gain) in itertools.product(behind, enumerate(ahead, 1)):
        shares[k] = (gain * shares[k] + loss * shares[k - 1]) / (gain + loss)
    return shares[-1]


def least_move(columns, pairs):
    """By scipy's linear program in floats: the least total variation at which each upper is level with its lower."""
    m = len(columns)
    leads = [[float(column[b] - column[a]) for column in columns] + [0] * m for a, b in pairs]
    losses = np.hstack([-np.eye(m), -np.eye(m)]).tolist()
    found = linprog([0] * m + [1] * m, leads + losses, [0] * len(leads) + [-1 / m] * m, [[1] * m + [0] * m], [1])
    return found.fun if found.success else None


@settings(max_examples=40)
@given(elections(most=4, most_ballots=3))
def test_it_is_the_cone_with_a_column_for_every_voter(election):
    profile, rule = election
    cone, columns = profile.voter_cone(rule), columns_of(*election)
    plain = plain_cone(columns)
    assert cone == plain and set(cone.faces()) == set(plain.faces())
    assert cone.outcome() == profile.outcome(rule)
    for face, witness in cone.outcomes(with_ties=True):
        ballots = [(ballot, count * weight) for (ballot, count), weight in zip(profile.ballots().items(), witness)]
        weighted = profile.__class__(ballots, profile.candidates).with_conventions(
            tied_points=profile.tied_points, unranked_points=profile.unranked_points
        )
        assert weighted.outcome(rule) == face == cone.outcome(witness)
    for a, row in cone.pair_shares().items():
        assert row == {b: varsi([column[a] - column[b] for column in columns]) for b in columns[0] if b != a}


@pytest.mark.parametrize("seed", range(3))
def test_shares_count_each_voter_who_cast_a_ballot(seed):
    source = random.Random(seed)
    profile = bv.Profile([(source.sample("ABCD", 4), source.randint(1, 3)) for _ in range(4)])
    cone, plain = profile.voter_cone("borda"), plain_cone(columns_of(profile, "borda"))
    exact = plain.winner_shares(exact=True)
    assert cone.winner_shares(exact=True) == exact
    assert cone.place_shares(exact=True) == plain.place_shares(exact=True)
    for c, share in cone.winner_shares(exact=False, samples=20_000).items():
        assert getattr(share, "value", share) == pytest.approx(exact[c], abs=0.015)
    for a, row in cone.pair_shares(exact=False, samples=20_000).items():
        for b, share in row.items():
            assert getattr(share, "value", share) == pytest.approx(plain.pair_shares()[a][b], abs=0.015)


def test_pairs_among_a_million_voters_are_marked_estimates():
    cone = bv.Profile({"A > B > C": 500_500, "B > A > C": 499_500}).voter_cone("borda")
    shares = cone.pair_shares()
    low, high = shares["A"]["B"].interval
    assert low < 0.8413 < high and shares["A"]["C"] == 1  # The lead is one standard deviation.
    assert isinstance(cone.winner_shares()["A"], bv.Estimate)


def test_adjacent_pairs_are_the_neighbours_in_a_ranking(paper):
    cone = paper.voter_cone("borda")
    whole, adjacent = cone.pair_shares(), cone.pair_shares(adjacent_in="3 > 2 > 4 > 1", among=[1, 2, 3])
    assert adjacent == {3: {2: whole[3][2]}, 2: {3: whole[2][3], 1: whole[2][1]}, 1: {2: whole[1][2]}}


@given(elections(), st.integers(1, 3))
def test_the_weight_to_move_is_the_least_for_any_pair(election, seats):
    profile, rule = election
    cone, columns = profile.voter_cone(rule), columns_of(*election)
    order = sorted(profile.candidates, key=lambda c: -sum(column[c] for column in columns))
    sizes = [least_move(columns, [(b, a)]) for a in order[:seats] for b in order[seats:]]
    sizes, found = [size for size in sizes if size is not None], cone.weight_to_move(seats=seats)
    assert bool(found) == bool(sizes)
    if found:
        assert float(found.distance) == pytest.approx(min(sizes), abs=1e-7)
        assert sum(found.taken.values()) == sum(found.given.values()) == found.distance
        assert any({found.leader, found.rival} <= set(block) for block in found.outcome.blocks)


@given(elections(most=4), st.data())
def test_the_weight_to_move_for_a_ranking(election, data):
    profile, rule = election
    cone, columns = profile.voter_cone(rule), columns_of(*election)
    face = data.draw(st.sampled_from(list(cone.faces())) | faces(profile.candidates))
    found = cone.weight_to_move(ranking=face)
    assert bool(found) == cone.meets(face)
    if found:
        level = {c: k for k, block in enumerate(face.blocks) for c in block}
        pairs = [(a, b) for a, b in itertools.permutations(level, 2) if level[a] <= level[b]]
        assert float(found.distance) == pytest.approx(least_move(columns, pairs), abs=1e-7)
        assert found.outcome == face and found.is_attained == (cone.outcome(found.weights) == face)
        amounts = [weight for weight, count in zip(found.witness, profile.ballots().values()) for _ in range(count)]
        moved = sum(max(Fraction(x, sum(amounts)) - Fraction(1, len(amounts)), 0) for x in amounts)
        assert found.distance <= moved <= found.distance + Fraction(1, 1000)


@settings(max_examples=25)
@given(seasons())
def test_with_literal_places_a_voter_is_a_race(rows):
    profile, races = read_season(rows), list(dict.fromkeys(row[0] for row in rows))
    rule = [9, 6, 4, 3][: profile.n_places - 1]
    cone = profile.voter_cone(rule)
    assert cone.voters == tuple(races)
    assert cone == plain_cone([season_totals([r for r in rows if r[0] == race], cone.labels, rule) for race in races])
    assert read_season(rows, group_column="Race").voter_cone(rule, groups=True) == cone


def test_names_and_groups():
    by_judge = bv.io.from_table(PANEL, voters=True, ignore_column="Kind").voter_cone("borda")
    assert by_judge.voters == ("Ida", "Jo", "Kim", "Lu", "Mo")
    assert by_judge.by_name(by_judge.witness("B > C > A")) == {"Lu": 1}
    groups = bv.io.from_table(PANEL, group_column="Kind").voter_cone("borda", groups=True)
    # A leads B by 4 with the jury, and trails by 3 with the public.
    assert groups.winner_shares() == {"A": Fraction(4, 7), "B": Fraction(3, 7), "C": 0}
    found = groups.weight_to_move()
    assert (found.taken, found.given) == ({"jury": Fraction(1, 14)}, {"public": Fraction(1, 14)})
    assert pickle.loads(pickle.dumps(groups)).voters == ("jury", "public")


def test_in_a_large_electorate_equal_ballots_share_an_entry():
    rows = [[f"V{k}", *("AB" if k % 3 else "BA")] for k in range(12_000)]
    cone = bv.io.from_table([["Voter", "1st", "2nd"], *rows], voters=True).voter_cone("borda")
    assert cone.voters == ("V0 and 3,999 alike", "V1 and 7,999 alike")
    assert cone.weight_to_move().distance == Fraction(1, 6)


def test_what_cannot_be_weighted_says_why(paper):
    for profile, groups, reason in [
        (bv.Profile.from_position_matrix(paper.positions), False, "same voter"),
        (paper * Fraction(1, 2), False, "count 5/2"),
        (paper, True, "group_column"),
        (bv.io.from_table(PANEL, ignore_column="Kind", best=2), False, "`best`"),
    ]:
        with pytest.raises(bv.BraidvoteError, match=reason):
            profile.voter_cone("borda", groups=groups)


def test_commands(cli, tmp_path):
    path = tmp_path / "panel.csv"
    path.write_text("\n".join(map(",".join, PANEL)))

    def ask(command, vary, *flags):
        return cli(command, path, "--weights", "borda", "--vary", vary, *flags)[1]

    assert json.loads(ask("winners", "Kind", "--json"))["weights"] == {"A": {"jury": 1}, "B": {"public": 1}}
    assert json.loads(ask("shares", "Kind", "--pairs", "--adjacent", "--json"))["pairs"]["A"] == {"B": "4/7"}
    assert json.loads(ask("nearest", "Kind", "--json"))["to"] == {"public": "1/14"}
    assert "from jury 7.14% to public 7.14%" in " ".join(ask("nearest", "Kind").split())
    assert "Just over 1/14" in ask("nearest", "Kind", "--winner", "B")
    assert "with public alone: B > " in ask("top", "Kind", "B")
    assert "Bayesian" in ask("shares", "voters", "--places", "--ignore-column", "Kind")
    for flags, advice in [
        (["--vary", "voters"], "add --weights"),
        (["--weights", "borda"], "add --vary"),
        (["--weights", "borda", "--vary", "voters", "--convex"], "do not apply"),
    ]:
        status, _, error = cli("winners", path, *flags)
        assert status == 2 and advice in error
