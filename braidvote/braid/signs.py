"""Sign vectors: on which side of each hyperplane x_i = x_j a point lies, for the pairs i < j in lexicographic order."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Any

from braidvote.braid.labels import Label, distinct_labels
from braidvote.errors import InputError
from braidvote.exact import shorten, to_vector


def signs_of(point: Sequence[int]) -> tuple[int, ...]:
    return tuple((x > y) - (x < y) for x, y in itertools.combinations(point, 2))


def point_with_signs(sign_vector: Any, labels: Iterable[Label] | None) -> dict[Label, int]:
    """A point that has these signs, by label. Each coordinate is the number of labels that lie below it."""
    signs = to_vector(sign_vector)
    if wrong := [sign for sign in signs if sign not in (-1, 0, 1)]:
        raise InputError(f"a sign is -1, 0 or 1, not {shorten(str(wrong[0]))}")
    n = (1 + math.isqrt(1 + 8 * len(signs))) // 2
    names = distinct_labels(range(1, n + 1) if labels is None else labels)
    pairs = math.comb(len(names), 2)
    if not names or len(signs) != pairs:
        raise InputError(f"expected a sign for each of the {pairs} pairs of {len(names)} labels, found {len(signs)}")

    below: dict[Label, set[Label]] = {label: set() for label in names}
    for (a, b), sign in zip(itertools.combinations(names, 2), signs):
        if sign:
            upper, lower = (a, b) if sign > 0 else (b, a)
            below[upper].add(lower)
    point = {label: len(lower) for label, lower in below.items()}
    if signs_of(list(point.values())) != signs:
        a, b = next((a, b) for a, b in itertools.permutations(names, 2) if a not in below[b] and below[b] - below[a])
        c = next(c for c in names if c in below[b] and c not in below[a])
        a, b, c = map(shorten, (a, b, c))
        raise InputError(f"no face has these signs: they say {a} ≥ {b} and {b} > {c}, but not {a} > {c}")
    return point
