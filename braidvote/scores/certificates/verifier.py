"""Checks an obstruction by plain arithmetic. Nothing of the search is imported here."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence

from braidvote.braid.face import Face
from braidvote.braid.labels import Label
from braidvote.exact import Rational


def obstruction_flaw(
    ranking: Face,
    h: Mapping[Label, Rational],
    products: Sequence[Rational],
    supports: Iterable[Iterable[int]],
    generator_name: Callable[[int], str],
) -> str | None:
    """Why h does not prove the ranking impossible, or None if it does. `products` has h·t for each generator t.

    The ranking makes h·scores ≥ 0, by its totals over the first blocks. Every mixture makes h·scores ≤ 0, because
    each generator does. One of the two must be strict, and a mixture uses a generator from each of the `supports`.
    """
    named = set(ranking.labels)
    if any(x for label, x in h.items() if label not in named):
        return "the obstruction involves a candidate whom the ranking does not name"
    totals = list(itertools.accumulate(sum(h[label] for label in block) for block in ranking.blocks))
    if totals[-1] != 0:
        return "the obstruction does not sum to 0"
    if min(totals) < 0:
        return f"the obstruction has a negative total after block {totals.index(min(totals)) + 1} of the ranking"
    if max(products) > 0:
        return f"the obstruction fails for {generator_name(products.index(max(products)))}"
    if max(totals) == 0 and not any(all(products[g] < 0 for g in support) for support in supports):
        return "the obstruction leaves room for equality"
    return None
