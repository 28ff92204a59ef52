"""The pulling triangulation of a polytope, for where Normaliz is not installed.

A polytope is the union of the pyramids from one of its vertices over the facets that do not contain it. Each of those
facets is cut up in the same way. A face is held as a set of vertices, so no arithmetic is needed but for the volumes.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from braidvote.exact import dot
from braidvote.memory import BYTES_PER_ENTRY, check_fits
from braidvote.polyhedra.cone import Cone
from braidvote.polyhedra.linear import Matrix, echelon_basis, leading_column

Vertices = frozenset[int]


def pulling_triangulation(dimension: int, inequalities: Matrix) -> list[tuple[list[list[int]], Fraction]]:
    """What `volume.triangulate` returns, for inequalities that include x ≥ 0."""
    import flint

    rays = Cone.from_inequalities(dimension, inequalities).rays()
    tight_sets = [frozenset(k for k, ray in enumerate(rays) if not dot(row, ray)) for row in inequalities]
    # The span projects one to one on these coordinates, which multiplies all volumes by the same number.
    columns = [leading_column(row) for row in echelon_basis(rays)]
    simplices: list[list[int]] = []
    for simplex in _simplices(frozenset(range(len(rays))), len(columns), tight_sets):
        simplices.append(simplex)
        check_fits(len(simplices) * len(columns) * BYTES_PER_ENTRY, "a triangulation without Normaliz")
    vertices = list(map(list, rays))
    projected, heights = [[ray[k] for k in columns] for ray in rays], list(map(sum, rays))

    def volume(simplex: list[int]) -> Fraction:
        determinant = int(flint.fmpz_mat([projected[k] for k in simplex]).det())
        return Fraction(abs(determinant), math.prod(heights[k] for k in simplex))

    return [([vertices[k] for k in simplex], volume(simplex)) for simplex in simplices]


def _simplices(polytope: Vertices, size: int, tight_sets: Sequence[Vertices]) -> Iterator[list[int]]:
    """Each as the numbers of its `size` vertices. A tight set is the vertices on which one inequality is tight."""
    pyramids: list[tuple[list[int], Vertices]] = [([], polytope)] if polytope else []
    while pyramids:
        apexes, base = pyramids.pop()
        if len(apexes) + len(base) == size:
            yield [*apexes, *sorted(base)]
            continue
        apex = min(base)
        faces = dict.fromkeys(base & tight for tight in tight_sets if not base <= tight)
        facets = (face for face in faces if apex not in face and not any(face < other for other in faces))
        pyramids += [([*apexes, apex], facet) for facet in facets]
