"""A random search for a tally that reaches the bound. Many electorates walk at once, a swap on one ballot at a time."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from braidvote.theory.bounds.fewest.exhaustion import Array, places_and_normals, subsets

WALKS = 128

# A walk's energy is the logarithm of this floor plus its share of wrong signs.
_FLOOR, _TEMPERATURE = 0.01, 0.2


def promising_tallies(n: int, voters: int, seed: int) -> Iterator[Array]:
    """After each step of all the walks, the tallies among them that seem to reach the bound. It never ends."""
    source, walk = np.random.default_rng([seed, voters]), np.arange(WALKS)
    splits, units = subsets(n).astype(np.float32), np.eye(n, dtype=np.int64)

    def wrong_signs(tallies: Array) -> NDArray[np.float64]:
        sums = places_and_normals(tallies)[1].astype(np.float32) @ splits
        return np.asarray((sums * sums.sum(axis=1, keepdims=True) <= 0).mean(axis=(1, 2)))

    places = source.random((WALKS, voters, n)).argsort(axis=2)  # Where each voter puts each candidate.
    wrong = np.ones(WALKS)
    while True:
        voter, a = source.integers(voters, size=WALKS), source.integers(n, size=WALKS)
        b = (a + source.integers(1, n, size=WALKS)) % n
        moved = places.copy()
        moved[walk, voter, a], moved[walk, voter, b] = places[walk, voter, b], places[walk, voter, a]
        tallies = units[moved].sum(axis=1)
        after = wrong_signs(tallies)
        yield tallies[after == 0]
        taken = source.random(WALKS) ** _TEMPERATURE * (after + _FLOOR) <= wrong + _FLOOR
        places[taken], wrong[taken] = moved[taken], after[taken]
