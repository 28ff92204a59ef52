"""Counting the whole points of a polytope by Barvinok's method, at a cost that does not grow with its size.

By Brion's theorem the sum of z^y over the points y is the sum of the same series for the cones at the vertices. Each
such cone is a signed sum of unimodular ones, whose series is one fraction. The count is the total's value at z = 1.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from braidvote.errors import EngineError
from braidvote.exact import dot, unit

Rows = Sequence[Sequence[int]]


class LatticeCounter:
    """The whole x ≥ 0 with a given sum, with a·x > 0 for each `strict` row and a·x ≥ 0 for each `weak` one."""

    def __init__(self, dimension: int, strict: Rows, weak: Rows) -> None:
        rows = [*strict, *weak, *(unit(k, dimension) for k in range(dimension))]
        # The sum fixes the last coordinate. On the others y, a row says normal·y ≥ least − slope·sum.
        normals = [[x - row[-1] for x in row[:-1]] for row in rows]
        self._slopes = [row[-1] for row in rows]
        # Perturb lexicographically, so that the polytope is simple and gains no lattice point, even where it was flat:
        # each bound moves by its own power of 1/base, and no minor comes near the base.
        base = 2 + 2 * math.prod(1 + sum(map(abs, normal)) for normal in normals)
        self._scale = base ** len(rows)
        self._eased = [self._scale * (k < len(strict)) - base**k for k in range(len(rows))]
        self._normals = _matrix(normals)
        choices = itertools.combinations(range(len(rows)), dimension - 1)
        self._corners = [corner for walls in choices if (corner := _Corner(normals, walls)).determinant]

    def work(self, total: int) -> int:
        """Roughly how many unimodular cones `count` will need. About 5,000 take a second."""
        return sum(1 + corner.determinant.bit_length() ** 4 // 200 for corner, _ in self._vertices(total))

    def count(self, total: int) -> int:
        vertices = list(self._vertices(total))
        # Any direction serves that is orthogonal to no edge.
        radix = 2 + 2 * max((corner.longest_edge for corner, _ in vertices), default=0)
        direction = [radix**k for k in range(self._normals.ncols())]
        terms = [
            sign * _constant_term(normals, edges, point, corner.determinant * self._scale, direction)
            for corner, point in vertices
            for sign, normals, edges in corner.pieces
        ]
        while len(terms) > 1:  # Summing in pairs keeps the denominators short for longer.
            terms = [sum(terms[k : k + 2]) for k in range(0, len(terms), 2)]
        count = sum(terms)
        if count.denominator != 1:  # A term that was missing or wrong would leave a fraction.
            raise EngineError("the count of whole points came to a fraction, so there is no exact answer")
        return int(count.numerator)

    def _vertices(self, total: int) -> Iterator[tuple[_Corner, list[int]]]:
        """Each with its coordinates, times the scale and its determinant."""
        bounds = [[eased - self._scale * slope * total] for eased, slope in zip(self._eased, self._slopes)]
        all_bounds = _matrix(bounds)
        for corner in self._corners:
            point = corner.adjugate * _matrix([bounds[k] for k in corner.walls])
            if min((self._normals * point - all_bounds * corner.determinant).entries()) >= 0:
                yield corner, list(map(int, point.entries()))


class _Corner:
    """Where some walls meet, which is a vertex for some totals."""

    def __init__(self, normals: Rows, walls: Sequence[int]) -> None:
        self.walls = walls
        self._normals = _matrix([normals[k] for k in walls])
        self.determinant = abs(int(self._normals.det()))
        self.adjugate = _adjugate(self._normals) if self.determinant else None

    @cached_property
    def pieces(self) -> list[tuple[int, Rows, Rows]]:
        """Unimodular cones, each with its sign, its normals and its edges."""
        return [(sign, _rows(m), _rows(_adjugate(m).transpose())) for sign, m in _unimodular_pieces(self._normals)]

    @cached_property
    def longest_edge(self) -> int:
        return max(abs(x) for _, _, edges in self.pieces for edge in edges for x in edge)


def _unimodular_pieces(normals: Any) -> Iterator[tuple[int, Any]]:
    """Split the cone of the normals. The flat pieces left out are dual to cones with lines, whose series is zero."""
    pending = [(1, normals)]
    while pending:
        sign, matrix = pending.pop()
        index = abs(int(matrix.det()))
        if index == 1:
            yield sign, matrix
            continue
        # The whole vectors are mix·matrix / index, for `mix` in the lattice of the adjugate's rows. Putting one for
        # a row leaves that row's entry of `mix` as the determinant, which is at most half of what it was.
        reduced = ([(x + index // 2) % index - index // 2 for x in row] for row in _rows(_adjugate(matrix).lll()))
        mix = min(filter(any, reduced), key=lambda row: sum(map(abs, row)))
        if max(mix) <= 0:
            mix = [-x for x in mix]
        rows = _rows(matrix)
        short = [dot(mix, column) // index for column in zip(*rows)]
        for k, amount in enumerate(mix):
            if amount:
                pending.append((sign if amount > 0 else -sign, _matrix([*rows[:k], short, *rows[k + 1 :]])))


def _constant_term(normals: Rows, edges: Rows, point: Sequence[int], denominator: int, direction: Sequence[int]) -> Any:
    """Of z^first / ∏(1 − z^edge) at z = exp(t·direction), for a unimodular cone with its tip at point/denominator."""
    import flint

    size, rates = len(edges), [dot(edge, direction) for edge in edges]
    first = dot([-(-dot(normal, point) // denominator) for normal in normals], rates)
    # log(x / (exp(x) − 1)) = −x/2 − Σ B_k·x^k / (k·k!) over even k, with the Bernoulli numbers B_k.
    logarithm: list[Any] = [0, first - flint.fmpq(sum(rates), 2)]
    for k in range(2, size + 1):
        logarithm.append(-flint.fmpq.bernoulli(k) * sum(rate**k for rate in rates) / (k * math.factorial(k)))
    series: list[Any] = [flint.fmpq(1)]
    for k in range(1, size + 1):
        series.append(sum(j * logarithm[j] * series[k - j] for j in range(1, k + 1)) / k)
    return series[size] / math.prod(-rate for rate in rates)


def _matrix(rows: Rows) -> Any:
    import flint

    return flint.fmpz_mat(rows)


def _adjugate(matrix: Any) -> Any:
    """The inverse times the absolute determinant."""
    return (matrix.inv() * abs(matrix.det())).numer_denom()[0]


def _rows(matrix: Any) -> list[list[int]]:
    return [list(map(int, row)) for row in matrix.tolist()]
