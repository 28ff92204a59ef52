"""Small elections for the tests of this folder, and their points by plain arithmetic."""

from fractions import Fraction

from hypothesis import strategies as st
from strategies import faces

import braidvote as bv


@st.composite
def elections(draw, most=5, most_ballots=5):
    """A few voters with ties and short ballots, under any convention, and a rule."""
    labels = list(range(1, draw(st.integers(2, most)) + 1))
    ballot = st.permutations(labels) | st.lists(st.sampled_from(labels), min_size=1, unique=True).flatmap(faces)
    ballots = draw(st.lists(st.tuples(ballot, st.integers(1, 3)), min_size=1, max_size=most_ballots))
    tied, unranked = (
        draw(st.sampled_from(["average", "low", "high"])),
        draw(st.sampled_from(["average", "low", "zero"])),
    )
    points = st.lists(st.integers(0, 9), min_size=1, max_size=len(labels)).map(lambda w: sorted(w, reverse=True))
    rule = draw(st.sampled_from(["borda", "plurality", "veto", "dowdall", "approval:2"]) | points)
    return bv.Profile(ballots, labels, tied_points=tied, unranked_points=unranked), rule


def points_from(blocks, standing, rule, profile):
    """What one ballot gives each of those who stand."""
    n = len(standing)
    if isinstance(rule, str):
        rule = bv.Weights(rule if rule != "approval:2" or n > 1 else "plurality", n)
    weights = [*rule, *[0] * n][:n]
    blocks = [kept for block in blocks if (kept := [c for c in block if c in standing])]
    rest = [c for c in standing if not any(c in block for block in blocks)]
    given, place = {}, 0
    for block, convention in [*((block, profile.tied_points) for block in blocks), (rest, profile.unranked_points)]:
        covered = weights[place : place + len(block)]
        for c in block:
            mean = Fraction(sum(covered), len(block))
            given[c] = {"average": mean, "low": covered[-1], "high": covered[0], "zero": 0}[convention]
        place += len(block)
    return given


def columns_of(profile, rule):
    """A column for every single voter."""
    ballots = profile.ballots().items()
    return [points_from(face.blocks, profile.candidates, rule, profile) for face, n in ballots for _ in range(n)]


@st.composite
def seasons(draw):
    """Rows of race, team, place, count and bonus. A team may have two cars, and a place may be missing."""
    rows = []
    for race in range(draw(st.integers(1, 4))):
        count = draw(st.sampled_from([1, 1, 2, "0.5"]))
        cars = draw(st.permutations("AABBCD"))[: draw(st.integers(2, 6))]
        places = sorted(draw(st.permutations(range(1, 8)))[: len(cars)])
        rows += [[f"R{race}", car, place, count, draw(st.sampled_from([0, 0, 1]))] for car, place in zip(cars, places)]
    return rows


def read_season(rows, **more):
    return bv.io.from_table(
        [["Race", "Team", "Place", "Count", "Bonus"], *rows],
        layout="long", numbers="ranks", voter_column="Race", candidate_column="Team", rank_column="Place",
        count_column="Count", bonus_column="Bonus", win_points=9, literal_places=True, **more,
    )  # fmt: skip


def season_totals(rows, teams, rule, best=None):
    totals = {}
    for team in teams:
        results = sorted((place, -Fraction(count)) for _, car, place, count, _ in rows if car == team)[:best]
        bonus = sum(row[4] for row in rows if row[1] == team)
        totals[team] = bonus - sum(count * [*rule, *[0] * 8][place - 1] for place, count in results)
    return totals
