"""A random search for a tally that reaches the bound: population annealing, by 2 × 2 switches.

A tally reaches the bound when, for each split, the sums of its facet normals over one block all have one sign. Each
walk counts the sums whose sign is in the minority, and takes Metropolis steps on the logarithm of that count plus a
floor. Now and then the worst walks give way to copies of better ones. When none improves, all start afresh.

A switch moves one vote of candidate a from place i to place j, and one of candidate b from j to i. That changes the
tally by a matrix of rank 1, so the Sherman–Morrison formula updates its adjugate. The arithmetic is in floats, and
what a walk finds is only a proposal for the exact test.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from braidvote.theory.bounds.fewest.exhaustion import Array, subsets

WALKS = 256

# Tuned on six voters for ten candidates. The floor is a share of all the sums.
_TEMPERATURE, _FLOOR = 0.35, 0.01
_STEPS_PER_ROUND, _REPLACED_PER_ROUND, _ROUNDS_OF_PATIENCE = 20, 25, 60
# Most switches are far worse than the tally that they leave, and a sample of the splits is enough to show it.
_SAMPLE, _FORGIVEN_IN_SAMPLE, _ALLOWANCE = 32, 2, 1.5


def promising_tallies(n: int, voters: int, seed: int) -> Iterator[Array]:
    """After each step of all the walks, the tallies among them that seem to reach the bound. It never ends."""
    source = np.random.default_rng([seed, voters])
    while True:
        walks, least_wrong, idle_rounds = _Walks(n, voters, source), math.inf, 0
        while idle_rounds < _ROUNDS_OF_PATIENCE:
            for _ in range(_STEPS_PER_ROUND):
                yield walks.step()
            walks.replace_the_worst()
            idle_rounds = 0 if walks.wrong.min() < least_wrong else idle_rounds + 1
            least_wrong = min(least_wrong, walks.wrong.min())


class _Walks:
    """The first axis of each array is the walk. `places[w, c]` lists the place that each vote for candidate c gives."""

    def __init__(self, n: int, voters: int, source: np.random.Generator) -> None:
        self.source = source
        self.splits = source.permutation(subsets(n), axis=1).astype(np.float32)
        self.floor = 1 + _FLOOR * (n - 1) * self.splits.shape[1]
        self.places = _starts(n, voters, source)
        tallies = _tallies(self.places)
        self.determinant = np.rint(np.linalg.det(tallies))
        self.adjugate = np.rint(np.linalg.inv(tallies) * self.determinant[:, None, None])
        self.wrong = _wrong_signs(_normals(self.adjugate), self.splits)

    def step(self) -> Array:
        """Offer each walk one switch. Returns the tallies that it leaves with no wrong sign."""
        walk, (_, n, voters) = np.arange(WALKS), self.places.shape
        a, b = self.source.integers(n, size=(2, WALKS))
        vote_of_a, vote_of_b = self.source.integers(voters, size=(2, WALKS))
        i, j = self.places[walk, a, vote_of_a], self.places[walk, b, vote_of_b]

        column = self.adjugate[walk, :, a] - self.adjugate[walk, :, b]
        row = self.adjugate[walk, j] - self.adjugate[walk, i]
        determinant = self.determinant + column[walk, j] - column[walk, i]
        scaled = self.adjugate * determinant[:, None, None] - column[:, :, None] * row[:, None, :]
        adjugate = np.rint(scaled / self.determinant[:, None, None])

        moved, wrong = self._accepted(adjugate, is_move=(a != b) & (i != j) & (determinant != 0))
        self.wrong[moved], self.adjugate[moved], self.determinant[moved] = wrong, adjugate[moved], determinant[moved]
        self.places[moved, a[moved], vote_of_a[moved]] = j[moved]
        self.places[moved, b[moved], vote_of_b[moved]] = i[moved]
        return _tallies(self.places[moved[wrong == 0]])

    def _accepted(self, adjugate: NDArray[np.float64], is_move: NDArray[np.bool_]) -> tuple[Array, Array]:
        """The walks that take their switch, and their new numbers of wrong signs."""
        most_wrong = (self.floor + self.wrong) / (1 - self.source.random(WALKS)) ** _TEMPERATURE - self.floor
        normals, sample = _normals(adjugate), self.splits[:, :_SAMPLE]
        estimate = (_wrong_signs(normals, sample) - _FORGIVEN_IN_SAMPLE) * (self.splits.size / sample.size)
        hopeful = np.flatnonzero(is_move & (estimate <= _ALLOWANCE * most_wrong))
        wrong = _wrong_signs(normals[:, hopeful], self.splits)
        is_taken = wrong <= most_wrong[hopeful]
        return hopeful[is_taken], wrong[is_taken]

    def replace_the_worst(self) -> None:
        order = np.argsort(self.wrong, kind="stable")
        better = order[self.source.integers(WALKS // 2, size=_REPLACED_PER_ROUND)]
        for array in (self.places, self.determinant, self.adjugate, self.wrong):
            array[order[-_REPLACED_PER_ROUND:]] = array[better]


def _starts(n: int, voters: int, source: np.random.Generator) -> Array:
    """For each walk and candidate, the places that random voters give them. Each walk's tally is invertible."""
    places = np.empty((WALKS, n, voters), np.int64)
    singular = np.arange(WALKS)
    while len(singular):
        places[singular] = source.random((len(singular), n, voters)).argsort(axis=1)
        singular = np.flatnonzero(np.abs(np.linalg.det(_tallies(places))) < 0.5)
    return places


def _tallies(places: Array) -> Array:
    return np.asarray(np.eye(places.shape[1], dtype=np.int64)[places].sum(axis=2))


def _normals(adjugate: NDArray[np.float64]) -> NDArray[np.float32]:
    """By facet, walk and candidate. The places are in the order that the adjugate's longest column gives them."""
    walk = np.arange(len(adjugate))
    longest = np.einsum("wjc,wjc->wc", adjugate, adjugate).argmax(axis=1)
    order = adjugate[walk, :, longest].argsort(axis=1, kind="stable")
    return np.diff(adjugate[walk, order.T], axis=0).astype(np.float32)


def _wrong_signs(normals: NDArray[np.float32], splits: NDArray[np.float32]) -> Array:
    """For each walk, how many sums over these splits are 0 or have the minority's sign."""
    sums = normals @ splits
    majority = np.maximum((sums > 0).sum(axis=0, dtype=np.uint8), (sums < 0).sum(axis=0, dtype=np.uint8))
    return np.asarray((len(normals) - majority).sum(axis=1, dtype=np.int64))
