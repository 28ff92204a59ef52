"""The seeded elections that the benchmarks run on."""

from __future__ import annotations

import random

import braidvote as bv
from braidvote import theory


def season(n: int, voters: int, seed: int, luck: float) -> bv.Profile:
    """Few voters who roughly agree, as races or judges do. Most linear programs then have the optimum 0."""
    source = random.Random(seed)
    return bv.Profile([(sorted(range(n), key=lambda c: source.gauss(c, luck)), 1) for _ in range(voters)])


def short_ballots(n: int, kinds: int, seed: int) -> bv.Profile:
    """Many voters who rank only some candidates. Shared places make the entries large."""
    source = random.Random(seed)
    ballots = [(source.sample(range(n), source.randint(1, n)), source.randint(1, 1000)) for _ in range(kinds)]
    return bv.Profile(ballots, range(n))


def huge_counts(n: int, kinds: int, bits: int, seed: int) -> bv.Profile:
    """Entries beyond a machine word, as weighted voters with unlike denominators give."""
    source = random.Random(seed)
    return bv.Profile([(source.sample(range(n), n), source.getrandbits(bits)) for _ in range(kinds)])


CASES = {
    "few voters, 8": lambda: season(8, 9, 1, 8),
    "few voters, 20": lambda: season(20, 21, 1, 6),
    "short ballots, 8": lambda: short_ballots(8, 1000, 1),
    "short ballots, 13": lambda: short_ballots(13, 1000, 1),
    "huge counts, 13": lambda: huge_counts(13, 100, 100, 1),
    "extremal, 5": lambda: theory.extremal_profile(5),
    "extremal, 9": lambda: theory.extremal_profile(9),
}


def load(name: str) -> bv.Profile:
    """A case, or a file of ballots."""
    return CASES[name]() if name in CASES else bv.read(name)
