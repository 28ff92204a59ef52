"""Exact volumes, from Normaliz. A polytope here is the slice of a cone of x ≥ 0 on which the coordinates sum to 1."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from braidvote.errors import import_optional
from braidvote.exact import Rational, primitive, unit

Rows = Sequence[Sequence[Rational]]


def slice_volume(dimension: int, inequalities: Rows) -> Fraction:
    """The volume where a·x ≥ 0 for each inequality, inside its own span. The whole simplex has volume 1.

    Slices with the same span are measured in the same unit, so their ratios are ratios of ordinary volumes.
    """
    normaliz, cone = _cone(dimension, inequalities)
    normaliz.NmzCompute(cone, ["Volume"])
    return Fraction(*normaliz.NmzResult(cone, "Volume"))


def triangulate(dimension: int, inequalities: Rows) -> list[tuple[list[list[int]], Fraction]]:
    """Simplices that tile the slice, each as the rays through its vertices and a number proportional to its volume."""
    normaliz, cone = _cone(dimension, inequalities)
    simplices, rays = normaliz.NmzResult(cone, "Triangulation")
    pieces = []
    for keys, determinant, *_ in simplices:
        volume = Fraction(determinant)
        for key in keys:
            volume /= sum(rays[key])
        pieces.append(([rays[key] for key in keys], volume))
    return pieces


def _cone(dimension: int, inequalities: Rows) -> tuple[Any, Any]:
    normaliz = import_optional("PyNormaliz_cpp", "an exact volume", "PyNormaliz")
    normaliz.NmzSetNumberOfNormalizThreads(1)  # Starting threads costs more than most of these volumes.
    rows = dict.fromkeys([*(unit(k, dimension) for k in range(dimension)), *filter(any, map(primitive, inequalities))])
    return normaliz, normaliz.NmzCone(inequalities=list(map(list, rows)), grading=[[1] * dimension])
