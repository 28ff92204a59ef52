"""Ballots that have a given position matrix: the Birkhoff–von Neumann decomposition."""

from __future__ import annotations

from collections.abc import Sequence

from braidvote.errors import InputError
from braidvote.exact import Rational, primitive, ratio, tidy

Order = tuple[int, ...]


def decompose(matrix: Sequence[Sequence[Rational]]) -> dict[Order, Rational]:
    """Positive counts of orders (order[j] is the row in column j) whose permutation matrices sum to `matrix`.

    The matrix is nonnegative, with equal line sums. Each step empties an entry, and so moves to a lower face of
    the Birkhoff polytope: there are at most (n−1)²+1 terms, and (n−1)² when an entry is zero from the start.
    """
    n = len(matrix)
    whole = primitive([x for row in matrix for x in row])
    if not any(whole):
        return {}
    size = ratio(sum(map(sum, matrix)), sum(whole))
    columns = [{i: whole[i * n + j] for i in range(n) if whole[i * n + j]} for j in range(n)]
    row_of: dict[int, int] = {}
    terms: dict[Order, Rational] = {}
    while any(columns):
        # The matching is repaired where entries ran out. A library's matching would start afresh n² times.
        for column in range(n):
            if column not in row_of:
                _augment(columns, row_of, column)
        order = tuple(row_of[column] for column in range(n))
        count = min(entries[row] for entries, row in zip(columns, order))
        terms[order] = tidy(count * size)
        for column, row in enumerate(order):
            columns[column][row] -= count
            if not columns[column][row]:
                del columns[column][row], row_of[column]
    return terms


def decompose_signed(matrix: Sequence[Sequence[Rational]]) -> dict[Order, Rational]:
    """The same for a matrix with negative entries, which takes negative counts."""
    n, least = len(matrix), min(0, *map(min, matrix))
    terms = decompose([[x - least for x in row] for row in matrix])
    for shift in range(n if least else 0):  # The n cyclic shifts sum to J.
        order = tuple((j + shift) % n for j in range(n))
        terms[order] = tidy(terms.get(order, 0) + least)
    return {order: count for order, count in terms.items() if count}


def _augment(columns: list[dict[int, int]], row_of: dict[int, int], start: int) -> None:
    """Match the column `start` along a shortest alternating path."""
    column_of = {row: column for column, row in row_of.items()}
    reached_from: dict[int, int] = {}
    queue = [start]
    for column in queue:
        for row in columns[column]:
            if row in reached_from:
                continue
            reached_from[row] = column
            if row in column_of:
                queue.append(column_of[row])
                continue
            free: int | None = row
            while free is not None:
                column = reached_from[free]
                row_of[column], free = free, row_of.get(column)
            return
    raise InputError("the rows and columns of the matrix do not all have the same sum")
