"""Who reaches n! − (n−1)!: the profiles in which each split into two tied blocks is given by a strict rule.

At full rank the cone has n − 1 facet normals, and the rule that gives a set S one point more than the rest has their
sums over S as its gaps. So for each S those sums must all be positive, or all negative. docs/bounds.md has the proof.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from braidvote.braid.face import Chamber
from braidvote.braid.labels import Label
from braidvote.exact import dot, primitive, primitive_rows, to_integer
from braidvote.polyhedra.linear import dual_basis, longest_entry, null_space
from braidvote.search.feasibility import Solver
from braidvote.search.forms import Constraint, Vector, tie
from braidvote.theory.bounds.excluded import place_columns
from braidvote.voting.profile import Profile

_MOST_CANDIDATES_FOR_SETS = 5


def reaches_bound(profile: Profile) -> bool:
    """Whether the profile gives n! − (n−1)! strict rankings. None of them is enumerated.

    >>> reaches_bound(paper), reaches_bound(bv.theory.extremal_profile(20))
    (False, True)
    """
    return failing_split(profile) is None


def failing_split(profile: Profile) -> tuple[frozenset[Label], frozenset[Label]] | None:
    """Two blocks that no strict rule makes the outcome, in either order, or None if the profile reaches the bound.

    At worst the time doubles with each candidate.

    >>> failing_split(paper)
    (frozenset({2}), frozenset({1, 3, 4}))
    """
    generators = _generators(profile)
    n = profile.n_candidates
    block: Iterable[int] | None
    if orthogonal := null_space([[1] * n, *generators], n):
        block = [next(c for c, x in enumerate(orthogonal[0]) if x)]
    else:
        block = undecided_subset(dual_basis([[1] * n, *generators])[1:])
    if block is None:
        return None
    chosen = frozenset(profile.candidates[c] for c in block)
    return chosen, frozenset(profile.candidates) - chosen


def facet_normals(profile: Profile) -> list[list[Fraction]]:
    """At full rank, the h_k whose products with any scores are, up to one factor, the gaps of the rule behind them."""
    generators = _generators(profile)
    normals = dual_basis([[1] * profile.n_candidates, *generators])[1:]
    sizes = map(dot, normals, generators)
    return [[Fraction(x, size) for x in normal] for normal, size in zip(normals, sizes)]


def undecided_subset(normals: Sequence[Sequence[int]]) -> list[int] | None:
    """A proper subset over which these vectors, each of sum 0, do not all have a positive or all a negative sum."""
    n = len(normals[0])
    # A candidate's entries are packed side by side in one integer, so that one addition moves all the sums. Adding
    # `tops` then sets a field's top bit just if the field is not negative.
    width = longest_entry(normals) + n.bit_length() + 1
    ones = sum(1 << k * width for k in range(len(normals)))
    tops = ones << width - 1

    def all_positive(sums: int) -> bool:
        return (sums - ones + tops) & tops == tops

    def all_negative(sums: int) -> bool:
        return not (sums + tops) & tops

    order = sorted(range(n), key=lambda c: -abs(normals[0][c]))
    packed = [sum(normal[c] << k * width for k, normal in enumerate(normals)) for c in order]
    if lone := [c for c, entries in zip(order, packed) if not (all_positive(entries) or all_negative(entries))]:
        return [min(lone)]
    most_gain = [sum(filter(all_positive, packed[start:])) for start in range(n + 1)]
    most_loss = [sum(filter(all_negative, packed[start:])) for start in range(n + 1)]
    # A subset and its complement are decided together, so the heaviest candidate is left out. The others join in
    # order of weight, until those who are left could not change the signs.
    stack: list[tuple[Vector, int]] = [((i,), packed[i]) for i in range(1, n)]
    while stack:
        members, sums = stack.pop()
        if not (all_positive(sums) or all_negative(sums)):
            return [order[i] for i in members]
        for i in range(members[-1] + 1, n):
            if all_positive(sums + most_loss[i]) or all_negative(sums + most_gain[i]):
                break
            stack.append(((*members, i), sums + packed[i]))
    return None


def extremal_sets(n: int) -> dict[tuple[int, ...], frozenset[Chamber]]:
    """Every set of n! − (n−1)! strict rankings that some profile gives, for up to 5 candidates.

    Each comes under a vector h, and holds the rankings in which h has a positive sum over the first few candidates.
    `extremal_profile(n, separating=h)` gives that set.

    >>> [len(extremal_sets(n)) for n in (2, 3, 4)]
    [2, 6, 32]
    """
    n = to_integer(n, "the number of candidates", 2, _MOST_CANDIDATES_FOR_SETS)
    chambers = {order: Chamber([c + 1 for c in order]) for order in itertools.permutations(range(n))}
    return {
        h: frozenset(face for order, face in chambers.items() if max(itertools.accumulate(h[c] for c in order)) > 0)
        for h in sorted(_sign_patterns(n), reverse=True)
    }


def _sign_patterns(n: int) -> Iterator[Vector]:
    """A vector with sum 0 for each way to give signs to its subset sums. It is a difference of two unknown vectors."""
    subsets = list(itertools.product((0, 1), repeat=n))  # The empty set is row 0, and the first half omit candidate 1.
    solver = Solver([(*subset, *(-x for x in subset)) for subset in subsets], [frozenset(range(2 * n))])

    def extend(signs: list[Constraint], row: int) -> Iterator[Vector]:
        if row == len(subsets) // 2:
            point = solver.small_point(signs)
            assert point is not None
            yield primitive([x - y for x, y in zip(point, point[n:])])
            return
        for sign in ((row, 0, True), (0, row, True)):
            if solver.decide([*signs, sign]).point:
                yield from extend([*signs, sign], row + 1)

    return extend(tie(len(subsets) - 1, 0), 1)


def _generators(profile: Profile) -> list[Vector]:
    """The t_k, scaled together to whole numbers."""
    rows = zip(*primitive_rows(place_columns(profile)))
    return list(zip(*map(itertools.accumulate, rows)))
