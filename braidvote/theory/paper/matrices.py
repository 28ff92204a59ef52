"""Proposition 3.1: the matrices whose rows and columns all have one sum are spanned by permutation matrices.

A permutation is a Chamber on 1, …, n. Its matrix has a 1 in row i and column j when candidate i is in place j.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from braidvote.braid.face import Chamber, as_face
from braidvote.braid.labels import Label
from braidvote.errors import InputError
from braidvote.exact import Rational, ratio, tidy, to_integer, to_rows, to_sympy, to_tuple
from braidvote.polyhedra.linear import echelon_basis, leading_column
from braidvote.voting.birkhoff import Order, decompose
from braidvote.voting.profile import Profile, from_indexed
from braidvote.voting.tally import Matrix

MAX_SIZE = 200


def has_equal_line_sums(matrix: Any) -> bool:
    """Whether the matrix is square, and all its rows and columns have the same sum.

    >>> has_equal_line_sums([[3, -1], [-1, 3]]), has_equal_line_sums([[1, 1], [0, 2]])
    (True, False)
    """
    rows = to_rows(matrix)
    return bool(rows) and len(rows) == len(rows[0]) and len({sum(line) for line in (*rows, *zip(*rows))}) == 1


def permutation_matrix(ranking: Any) -> Any:
    """The permutation matrix R of a strict ranking, as an immutable sympy matrix.

    `ranking` is a chamber, its text, or its labels from the best. R has a row for each label, in sorted order, with a
    1 in the column of that label's place.

    >>> permutation_matrix([2, 3, 1]).tolist()
    [[0, 0, 1], [1, 0, 0], [0, 1, 0]]
    """
    chamber = Chamber.from_text(ranking) if isinstance(ranking, str) else Chamber(ranking)
    return Profile({chamber: 1}).position_matrix()


def permutation_basis(n: int) -> tuple[Chamber, ...]:
    """Remark 3.2: (n−1)² + 1 chambers whose permutation matrices are a basis of those with equal line sums.

    They are the identity, the transpositions (i, n) and the 3-cycles (i, j, n) of 1, …, n.

    >>> ["".join(map(str, chamber.ranking)) for chamber in permutation_basis(3)]
    ['123', '321', '132', '231', '312']
    """
    return tuple(map(_chamber, basis_orders(to_integer(n, "the size", 1, MAX_SIZE))))


def coordinates(matrix: Any, basis: Iterable[Any] | None = None) -> dict[Chamber, Rational]:
    """A matrix with equal line sums as a combination of permutation matrices: a dict from chamber to coefficient.

    `basis` is (n−1)² + 1 strict rankings of 1, …, n with independent matrices, and defaults to `permutation_basis`.

    >>> coordinates([[3, -1], [-1, 3]])
    {Chamber 1 > 2: 3, Chamber 2 > 1: -1}
    """
    rows = checked_rows(matrix)
    n = len(rows)
    if basis is None:
        return {_chamber(order): amount for order, amount in standard_coordinates(rows).items()}
    chambers = [
        Chamber(as_face(ranking, range(1, n + 1)).blocks) for ranking in to_tuple(basis, "a list of permutations")
    ]
    size = (n - 1) ** 2 + 1
    if len(chambers) != size or any(len(chamber.ranking) != n for chamber in chambers):
        raise InputError(f"a basis for matrices of size {n} has {size} permutations of 1, …, {n}")
    cells = itertools.product(range(n), repeat=2)
    solved = echelon_basis([*(int(c.ranking[j] == i + 1) for c in chambers), rows[i][j]] for i, j in cells)
    leads = list(map(leading_column, solved))
    if dependent := [k for k in range(size) if k not in leads]:
        raise InputError(f"this is no basis: {chambers[dependent[0]]} is a combination of the permutations before it")
    return {chamber: ratio(row[-1], row[k]) for k, (chamber, row) in enumerate(zip(chambers, solved))}


def doubly_stochastic(matrix: Any) -> Any:
    """The doubly stochastic sympy matrix P = (S − mJ)/(t − mn) of an n × n matrix S with equal line sums t.

    m is the least entry of S, and J the matrix of ones. A constant matrix gives J/n.

    >>> doubly_stochastic([[3, -1], [-1, 3]]).tolist()
    [[1, 0], [0, 1]]
    """
    return to_sympy(stochastic_rows(checked_rows(matrix)))


def birkhoff_decomposition(matrix: Any) -> dict[Chamber, Rational]:
    """A Birkhoff–von Neumann decomposition of a nonnegative matrix with equal line sums.

    It is a dict from chambers on 1, …, n to positive coefficients, with which their permutation matrices sum to the
    matrix. There are at most (n−1)² + 1 terms, and at most (n−1)² if an entry is zero.

    >>> birkhoff_decomposition([[0.25, 0.75], [0.75, 0.25]])
    {Chamber 1 > 2: Fraction(1, 4), Chamber 2 > 1: Fraction(3, 4)}
    """
    rows = checked_rows(matrix)
    if min(map(min, rows)) < 0:
        raise InputError("the matrix has a negative entry: doubly_stochastic shifts it to one that has none")
    return {_chamber(order): amount for order, amount in decompose(rows).items()}


def checked_rows(matrix: Any) -> Matrix:
    rows = to_rows(matrix)
    if not has_equal_line_sums(rows):
        raise InputError("the matrix must be square, with one sum for all its rows and columns")
    return rows


def shifted_rows(rows: Sequence[Sequence[Rational]]) -> Matrix:
    """S − mJ, which ranks as S does under every rule. A constant matrix gives J, so that there are voters."""
    least = min(map(min, rows))
    least -= least == max(map(max, rows))
    return tuple(tuple(x - least for x in row) for row in rows)


def stochastic_rows(rows: Matrix) -> Matrix:
    shifted = shifted_rows(rows)
    total = sum(shifted[0])
    return tuple(tuple(ratio(x, total) for x in row) for row in shifted)


def basis_orders(n: int) -> list[Order]:
    def cycle(*points: int) -> Order:
        moved = dict(zip(points, (*points[1:], points[0])))
        return tuple(moved.get(place, place) for place in range(n))

    last = n - 1
    swaps = [cycle(i, last) for i in range(last)]
    return [cycle(0), *swaps, *(cycle(i, j, last) for i, j in itertools.permutations(range(last), 2))]


def standard_coordinates(rows: Sequence[Sequence[Rational]]) -> dict[Order, Rational]:
    """Only the cycle (i, j, n) has an entry at (j, i), and only the identity at (n, n). Column n gives the swaps."""
    last = len(rows) - 1
    cycles = [rows[j][i] for i, j in itertools.permutations(range(last), 2)]
    swaps = [tidy(rows[i][last] - sum(rows[j][i] for j in range(last) if j != i)) for i in range(last)]
    return dict(zip(basis_orders(last + 1), [rows[last][last], *swaps, *cycles]))


def profile_of(terms: Mapping[Order, Rational], candidates: Iterable[Label]) -> Profile:
    """The profile with these counts of orders of rows."""
    return from_indexed(((tuple((c,) for c in order), count) for order, count in terms.items()), candidates)


def _chamber(order: Order) -> Chamber:
    return Chamber(row + 1 for row in order)
