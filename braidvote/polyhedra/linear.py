"""Row reduction on integer vectors, for the paths that cannot wait for sympy to load."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from braidvote.exact import Rational, dot, primitive, ratio

Vector = tuple[int, ...]


def echelon_basis(rows: Iterable[Sequence[Rational]]) -> tuple[Vector, ...]:
    """The reduced row echelon form, each row scaled to coprime integers: one canonical basis for each subspace."""
    basis: dict[int, Vector] = {}
    for given in rows:
        row = primitive(given)
        for column, pivot_row in basis.items():
            row = _eliminate(row, pivot_row, column)
        if any(row):
            lead = leading_column(row)
            row = row if row[lead] > 0 else tuple(-x for x in row)
            basis = {column: _eliminate(other, row, lead) for column, other in basis.items()} | {lead: row}
    return tuple(basis[column] for column in sorted(basis))


def rank(rows: Iterable[Sequence[Rational]]) -> int:
    return len(echelon_basis(rows))


def orthogonal_parts(vectors: Iterable[Vector], subspace: Iterable[Vector]) -> list[Vector]:
    """A positive multiple of each vector's projection on the orthogonal complement of a subspace, given by a basis."""
    axes: list[Vector] = []

    def project(vector: Vector) -> Vector:
        for axis in axes:
            length, along = dot(axis, axis), dot(axis, vector)
            vector = primitive([length * x - along * y for x, y in zip(vector, axis)])
        return vector

    for vector in subspace:
        axes.append(project(vector))
    return [project(vector) for vector in vectors]


def null_space(rows: Iterable[Sequence[Rational]], length: int) -> list[Vector]:
    """A basis of the vectors of this length that are orthogonal to every row."""
    basis = {leading_column(row): row for row in echelon_basis(rows)}
    return [
        primitive([ratio(-basis[k][free], basis[k][k]) if k in basis else int(k == free) for k in range(length)])
        for free in range(length)
        if free not in basis
    ]


def leading_column(row: Sequence[Rational]) -> int:
    return next(column for column, x in enumerate(row) if x)


def _eliminate(row: Vector, pivot_row: Vector, column: int) -> Vector:
    if not row[column]:
        return row
    return primitive([x * pivot_row[column] - y * row[column] for x, y in zip(row, pivot_row)])
