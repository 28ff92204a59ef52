"""From either description of a cone to the other, and to a minimal one of the same kind.

The words here are those of constraints that give generators. By duality, generators give constraints in the same way.
"""

from __future__ import annotations

from collections.abc import Callable

from braidvote.errors import EngineError
from braidvote.exact import primitive
from braidvote.memory import BYTES_PER_ENTRY, memory_limit, too_large
from braidvote.polyhedra import linear
from braidvote.polyhedra.double_description import Vectors, extreme_rays, is_quick_simplex
from braidvote.polyhedra.linear import Matrix

Description = tuple[Vectors, Vectors]
"""Inequalities and equations, or rays and lines."""

# Peaks, over all the copies that our process and the engine's hold.
_COPIES_OF_DIGITS = 7
_MOST_ENTRIES_UNWEIGHED = 300**2


def convert(ambient: int, description: Description) -> Description:
    """The extreme rays and the lines. Only the pointed part is converted, in its own span, which may be far smaller."""
    inequalities, equations = description
    _refuse_if_too_large(ambient, inequalities + equations)
    # Read backwards, a null space is in echelon form.
    lines = tuple(x[::-1] for x in linear.null_space((a[::-1] for a in inequalities + equations), ambient))[::-1]
    span = _span(ambient, description, lines)
    if not span:
        return (), lines
    walls = list(dict.fromkeys(filter(any, map(primitive, linear.dot_products(inequalities, span)))))
    # A wide simplicial cone would take cddlib minutes. Its rays are the columns of the inverse of its walls.
    inverted = len(walls) == len(span) and not is_quick_simplex(walls)
    rays = linear.dual_basis(walls) if inverted else extreme_rays(len(span), walls)
    for heights in linear.dot_products(rays, walls):
        if min(heights) < 0 or not len(span) - 1 <= heights.count(0) < len(walls):
            engine = "FLINT" if inverted else "cddlib"
            raise EngineError(f"{engine} returned a vector that is no edge of the cone, so there is no answer")
    return tuple(sorted(map(primitive, linear.dot_products(rays, list(zip(*span)))))), lines


def minimal(description: Description, converted: Callable[[], Description]) -> Description:
    """The facets among the inequalities, and a basis of the equations. Independent rows need no conversion."""
    facets, equations = description
    if linear.rank(facets + equations) < len(facets) + len(equations):
        rays = converted()[0]
        # Each inequality misses a set of rays, held as bits. A facet misses some, and no other misses only a part.
        missed = [int("0" + "".join("01"[x > 0] for x in row), 2) for row in linear.dot_products(facets, rays)]
        equations += tuple(a for a, mask in zip(facets, missed) if not mask)
        faces = {mask: a for a, mask in zip(facets, missed) if mask}
        facets = tuple(a for mask, a in faces.items() if not any(other & mask == other != mask for other in faces))
    basis = linear.echelon_basis(equations)
    return tuple(sorted(linear.orthogonal_parts(facets, basis))), basis


def _span(ambient: int, description: Description, lines: Vectors) -> Matrix:
    """A basis, in small numbers if there is a choice, of a space that holds the pointed part and none of the lines."""
    inequalities, equations = description
    opposites = {tuple(-x for x in a) for a in inequalities}.intersection(inequalities)
    if equations or opposites or linear.longest_entry(lines) <= 1:
        return linear.null_space([*equations, *opposites, *lines], ambient)
    if len(inequalities) + len(lines) == ambient:
        return inequalities
    return [inequalities[k] for k in linear.independent_rows(inequalities)]


def _refuse_if_too_large(ambient: int, rows: Matrix) -> None:
    """Bound the output's memory from below, by that of a simplex of the same dimension."""
    entries = sum(ambient - row.count(0) for row in rows)
    if entries <= _MOST_ENTRIES_UNWEIGHED:
        return
    room = memory_limit() << 30
    size = entries * BYTES_PER_ENTRY
    if size <= room:
        rank, bits = linear.forecast(rows)
        if rank >= ambient - 1:
            bits //= 2  # No projection is needed, and an inverse has half the digits of a pseudoinverse.
        size = rank * ambient * (BYTES_PER_ENTRY + _COPIES_OF_DIGITS * bits // 8)
    if size > room:
        raise too_large(f"describing a cone with {ambient:,} coordinates")
