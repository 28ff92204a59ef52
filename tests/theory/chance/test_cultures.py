import itertools
import math
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from braidvote import theory
from braidvote.errors import InputError
from braidvote.theory.chance import cultures
from braidvote.theory.chance.events import Event
from braidvote.theory.chance.probabilities import probability


@pytest.mark.parametrize("culture", ["ic", "iac"])
def test_drawing_by_ranking_gives_each_election_its_chance(monkeypatch, culture):
    monkeypatch.setattr(cultures, "_ALWAYS_BY_VOTER", 0)
    monkeypatch.setattr(cultures, "_VOTERS_PER_RANKING", 0)
    source, trials, orders = random.Random(0), 6000, list(itertools.permutations(range(3)))
    drawn = Counter(tuple(Counter(cultures.draw_ballots(3, 3, culture, source)).elements()) for _ in range(trials))
    sequences = Counter(tuple(sorted(ballots)) for ballots in itertools.product(orders, repeat=3))
    expected = {e: trials * (ways / 216 if culture == "ic" else 1 / 56) for e, ways in sequences.items()}
    # χ² with 55 degrees of freedom is above 94 once in a thousand times.
    assert drawn.keys() == expected.keys()
    assert sum((drawn[e] - mean) ** 2 / mean for e, mean in expected.items()) < 94


@pytest.mark.parametrize("voters", [1001, 10**9])
def test_large_counts_have_the_multinomial_variance(voters):
    source = random.Random(1)
    drawn = [cultures.draw_ballots(3, voters, "ic", source).values() for _ in range(500)]
    assert {sum(counts) for counts in drawn} == {voters}
    pearson = [sum((6 * count - voters) ** 2 for count in counts) / (6 * voters) for counts in drawn]
    assert math.isclose(sum(pearson) / 500, 5, abs_tol=0.5)


@pytest.mark.parametrize(
    ("culture", "counts"), [("ic", (177, 168, 201, 153, 151, 150)), ("iac", (496, 156, 19, 62, 219, 48))]
)
def test_a_seed_gives_the_election_that_it_gave_in_the_first_release(culture, counts):
    assert theory.random_profile(3, 1000, culture=culture, seed=7).to_vector() == counts


def test_an_experiment_brackets_the_exact_probability():
    asked = {"event": Event.condorcet_winner(elected_by="veto"), "given": Event.condorcet_winner()}
    with ThreadPoolExecutor(2) as executor:
        found = theory.experiment(3, 10**6, 400, culture="iac", executor=executor, **asked)
    assert found == theory.experiment(3, 10**6, 400, culture="iac", jobs=1, **asked)
    assert found.interval[0] < probability(candidates=3, voters=10**6, **asked) < found.interval[1]
    with pytest.raises(InputError, match="in none of the 5 elections"):
        theory.experiment(3, 1, 5, event=asked["event"], given=~asked["given"])
