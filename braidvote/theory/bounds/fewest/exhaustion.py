"""Every tally of so many voters, tested exactly for whether some order of its columns reaches the bound.

Column b of Q⁻¹ is the list of points under which b alone scores, and sums of columns give the other splits. The bound
is reached when all of these lists are strictly monotone. That makes the order of the places a result of the test, so
tallies are needed only up to the order of their rows and of their columns.

Tallies come in batches, as arrays of 64-bit integers. With up to 12 candidates and 8 voters, or up to 5 and 30, every
number here stays below 2⁵⁵.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from braidvote.theory.bounds.census import compositions

Array = NDArray[np.int64]

_BATCH = 200


def tallies(n: int, voters: int) -> Iterator[Array]:
    """At least one tally from each class under permuting rows and columns.

    Rows are compared by their sorted entries, and then as they stand. The greatest tally of a class has its rows in
    falling order. And where two columns agree down to some row, that row does not rise from one to the next, or
    swapping them would give a greater tally. All tallies with these two properties are listed.
    """
    listed = sorted(compositions(voters, [voters] * n), key=lambda row: (sorted(row, reverse=True), row), reverse=True)
    rows = np.array(listed, np.int8)
    # Bit j of these masks is about the columns j and j + 1.
    bits = 1 << np.arange(n - 1)
    rises, stays = (np.diff(rows) > 0) @ bits, (np.diff(rows) == 0) @ bits
    digits = (voters + 1) ** np.arange(n)
    codes = rows @ digits
    by_code = np.argsort(codes)

    def grow(chosen: Array, left: NDArray[np.int8], agreeing: Array) -> Iterator[Array]:
        """For each tally so far: the numbers of its rows, what its columns still lack, and which of them agree."""
        previous = chosen.max(axis=1, initial=0)
        if chosen.shape[1] == n - 1:
            last = by_code[np.searchsorted(codes, left @ digits, sorter=by_code)]
            fits = (last >= previous) & (rises[last] & agreeing == 0)
            yield rows[np.column_stack([chosen, last])[fits]].astype(np.int64)
            return
        for start in range(0, len(chosen), _BATCH):
            part = slice(start, start + _BATCH)
            fits = (np.arange(len(rows)) >= previous[part, None]) & (rises & agreeing[part, None] == 0)
            for column in range(n):
                fits &= rows[:, column] <= left[part, column, None]
            parent, row = np.nonzero(fits)
            parent += start
            yield from grow(
                np.column_stack([chosen[parent], row]), left[parent] - rows[row], agreeing[parent] & stays[row]
            )

    return grow(np.zeros((1, 0), np.int64), np.full((1, n), voters, np.int8), bits.sum(keepdims=True))


def first_extremal(batch: Array) -> list[list[int]] | None:
    """The first of these tallies that reaches the bound, with its columns in the order in which it does."""
    places, normals = _places_and_normals(batch)
    hopeful = np.flatnonzero(_have_one_sign(normals))
    found = hopeful[_have_one_sign(normals[hopeful] @ subsets(batch.shape[1]))]
    return batch[found[0]][:, places[found[0]]].tolist() if len(found) else None


def _places_and_normals(batch: Array) -> tuple[Array, Array]:
    """For each tally, the one order of the columns that can work, up to reversal, and the facet normals in that order.

    A singular tally gets normals of 0.
    """
    n = batch.shape[1]
    # The Faddeev–LeVerrier recurrence gives the adjugate up to its sign, and all its divisions are exact.
    adjugate, diagonal = np.tile(np.eye(n, dtype=np.int64), (len(batch), 1, 1)), np.arange(n)
    for k in range(1, n):
        adjugate = batch @ adjugate
        adjugate[:, diagonal, diagonal] -= np.trace(adjugate, axis1=1, axis2=2)[:, None] // k
    # Each column of the adjugate sums to the determinant over the number of voters.
    adjugate[adjugate[:, :, 0].sum(axis=1) == 0] = 0
    places = np.argsort(adjugate[:, :, 0], axis=1, kind="stable")  # Any column would do to give the order.
    return places, np.diff(adjugate[np.arange(len(batch))[:, None], places], axis=1)


def subsets(n: int) -> Array:
    """A column of 0s and 1s for each split: its block without the first candidate."""
    return np.array(list(itertools.product((0, 1), repeat=n))[1 : 2 ** (n - 1)], np.int64).T


def _have_one_sign(sums: Array) -> NDArray[np.bool_]:
    """For each matrix, whether every column is all positive or all negative."""
    return np.asarray(np.all((sums.min(axis=1) > 0) | (sums.max(axis=1) < 0), axis=1))
