"""The extreme rays of the orthant x ≥ 0, cut by a few inequalities.

This is the double description method, started from the orthant. Under m cuts a ray has at most m + 1 nonzero
coordinates, so rays are kept sparse, and the work does not grow with the dimension as it does in cddlib.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from braidvote.memory import BYTES_PER_ENTRY, check_fits

Column = Sequence[int]
Mixture = dict[int, int]
"""The nonzero coordinates of a ray."""


class _Ray(NamedTuple):
    amounts: Mixture
    support: int
    """The keys of `amounts`, as a bit mask."""
    tight: int
    """The cuts so far that it meets with equality, as a bit mask."""


def cut_orthant(columns: Sequence[Column]) -> Iterator[Mixture]:
    """The extreme rays of {x ≥ 0 : A·x ≥ 0}, from the columns of A.

    No extreme ray uses two equal columns. So one of each is enough, and the others take its place in turn.

    >>> list(cut_orthant([(1,), (-2,), (-2,)]))
    [{0: 1}, {0: 2, 1: 1}, {0: 2, 2: 1}]
    """
    alike: dict[Column, list[int]] = {}
    for k, column in enumerate(columns):
        alike.setdefault(column, []).append(k)
    distinct, copies = list(alike), list(alike.values())
    rays = [_Ray({k: 1}, 1 << k, 0) for k in range(len(distinct))]
    for cut in range(len(columns[0]) if columns else 0):
        rays = _cut(rays, distinct, cut)
    for ray in rays:
        for coordinates in itertools.product(*(copies[k] for k in ray.amounts)):
            yield dict(zip(coordinates, ray.amounts.values()))


def _cut(rays: Sequence[_Ray], columns: Sequence[Column], cut: int) -> list[_Ray]:
    """Keep the rays that meet one more cut, and add one on each edge that crosses it."""
    heights = [(ray, sum(x * columns[k][cut] for k, x in ray.amounts.items())) for ray in rays]
    kept = [ray if height else ray._replace(tight=ray.tight | 1 << cut) for ray, height in heights if height >= 0]
    outside = [(ray, -height) for ray, height in heights if height < 0]
    for inner, height in (pair for pair in heights if pair[1] > 0):
        for outer, depth in outside:
            support, tight = inner.support | outer.support, inner.tight & outer.tight
            # Two rays span an edge when the cuts that both lie on leave their coordinates two degrees of freedom.
            needed = support.bit_count() - 2
            if needed > tight.bit_count():
                continue
            used = inner.amounts | outer.amounts
            if not needed or _rank([[columns[k][i] for k in used] for i in range(cut) if tight >> i & 1]) == needed:
                amounts = {k: depth * inner.amounts.get(k, 0) + height * outer.amounts.get(k, 0) for k in used}
                divisor = math.gcd(*amounts.values())
                kept.append(_Ray({k: x // divisor for k, x in amounts.items()}, support, tight | 1 << cut))
        check_fits(len(kept) * (cut + 2) * BYTES_PER_ENTRY, "listing the extreme rules of this family")
    return kept


def _rank(rows: list[list[int]]) -> int:
    """By Bareiss's elimination. These matrices are tiny and many, so a call to FLINT would cost more than it saves."""
    rank, previous = 0, 1
    while rows := [row for row in rows if any(row)]:
        first = rows.pop()
        j, pivot = next((j, x) for j, x in enumerate(first) if x)
        rows = [[(pivot * x - row[j] * y) // previous for x, y in zip(row, first)] for row in rows]
        rank, previous = rank + 1, pivot
    return rank
