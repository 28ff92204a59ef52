"""How many rankings are possible in a random election. With four candidates or more, each election is tried.

With three, the rules form a segment, and the rankings at its ends say which pairs swap on the way. Each swap adds a
ranking, unless they happen at once. All three pairs do so when some rule ties everyone. That is no linear condition,
so those elections are counted apart. In the limit they have no weight.
"""

from __future__ import annotations

import math
from collections import Counter
from typing import Any

from braidvote.exact import Rational, ratio, to_integer
from braidvote.isolation import isolated
from braidvote.theory.chance import few_voters
from braidvote.theory.chance.cells import cells_of, out_of_reach
from braidvote.theory.chance.events import Event
from braidvote.theory.chance.probabilities import MOST_CANDIDATES_TO_COUNT, check_few_voters, measures
from braidvote.voting.families import RuleFamily, checked_family
from braidvote.voting.profile import Profile
from braidvote.voting.weights import Weights

MAX_VOTERS = 10_000
_MOST_ELECTIONS = 3 * 10**6


def outcome_distribution(n: int, voters: Any = None, *, family: RuleFamily | None = None) -> dict[int, Rational]:
    """The exact chance of each number of generic faces under impartial anonymous culture, for `n` candidates.

    The result maps each number that occurs to its chance, under the rules of `family` (by default all). Up to 3
    candidates can have 10,000 `voters`, or with none given the limit of large electorates. 4 candidates can have 7
    voters, 5 can have 3, and 6 can have 2. `experiment` samples the same numbers.

    >>> {k: str(chance) for k, chance in outcome_distribution(3).items()}
    {1: '8/27', 2: '49/108', 3: '11/54', 4: '5/108'}
    """
    n = to_integer(n, "the number of candidates", 2)
    voters = None if voters is None else to_integer(voters, "the number of voters", 1)
    if n > MOST_CANDIDATES_TO_COUNT:
        check_few_voters(n, voters or math.inf, _MOST_ELECTIONS)
        return isolated("The count", _by_trying_each_tally, n, voters, checked_family(family))
    if (voters or 0) > MAX_VOTERS:
        raise out_of_reach(f"the exact distribution is within reach for up to {MAX_VOTERS:,} voters, or in the limit")
    generators = checked_family(family).generators(n)
    if len(generators) == 1:
        return {1: 1}
    events = _by_number_of_swaps(*generators)
    sums = [cells_of(cases, range(1, n + 1), ties=voters is not None) for cases in events]
    found = dict(enumerate(measures(sums, n, voters), 1))
    whole = sum(found.values())
    if voters is not None:
        at_once = isolated("The count", _with_a_triple_tie, voters, *generators)
        found[2], found[4] = found[2] + at_once, found[4] - at_once
    return {k: ratio(amount, whole) for k, amount in found.items() if amount}


def _by_trying_each_tally(n: int, voters: int, family: RuleFamily) -> dict[int, Rational]:
    elections = Counter[int]()
    for tally, count in few_voters.tallies(n, voters).items():
        elections[Profile.from_position_matrix(tally).outcome_cone(family).n_generic_faces(jobs=1)] += count
    return {k: ratio(count, elections.total()) for k, count in sorted(elections.items())}


def _by_number_of_swaps(start: Weights, end: Weights) -> list[list[Event]]:
    """Exclusive events with 0, 1, 2 and 3 swaps. Two candidates who are tied at both ends count as one."""

    def swap(a: int, b: int) -> Event:
        falls, rises = (Event.ranking(start, pair) & Event.ranking(end, pair[::-1]) for pair in ((a, b), (b, a)))
        return falls | rises

    none, one, two = ~swap(1, 2) & ~swap(2, 3) & ~swap(3, 1), [], []
    for a, b, c in ((1, 2, 3), (2, 3, 1), (3, 1, 2)):
        passes_both = swap(a, b) & swap(a, c) & ~swap(b, c)
        inseparable = Event.ranking(start, [{b, c}]) & Event.ranking(end, [{b, c}])
        one += [swap(b, c) & ~swap(a, b) & ~swap(a, c), passes_both & inseparable]
        two.append(passes_both & ~inseparable)
    return [[none], one, two, [swap(1, 2) & swap(2, 3) & swap(3, 1)]]


def _with_a_triple_tie(voters: int, start: Weights, end: Weights) -> int:
    """The elections in which a rule between these two ties three candidates who are otherwise all apart.

    Under coprime gaps (p, q), a candidate with f first and l last places has p·f − q·l points beyond a constant. So in
    a tie the candidates are at (f + q·s, l + p·s) for s = 0 < middle < top, and the columns' sums give f and l.
    """
    (start_p, start_q), (end_p, end_q) = start.gaps(), end.gaps()
    elections = 0
    # The top candidate's first and last places, (2·voters + (p + q)·(2·top − middle))/3, cannot exceed the voters.
    for p in range(1, voters // 3):
        for q in range(1, voters // 3 - p + 1):
            between = (p * start_q - q * start_p) * (p * end_q - q * end_p) < 0
            if between and math.gcd(p, q) == 1:
                elections += _tied_by(p, q, voters)
    return 6 * elections


def _tied_by(p: int, q: int, voters: int) -> int:
    elections, reach = 0, voters // (p + q)
    for top in range(2, reach):
        for middle in range(max(1, 2 * top - reach), top):
            firsts, lasts = voters - q * (middle + top), voters - p * (middle + top)
            if firsts % 3 == lasts % 3 == 0 and min(firsts, lasts) >= 0:
                ends = [(firsts // 3 + q * step, lasts // 3 + p * step) for step in (0, middle, top)]
                elections += _with_tally([(first, voters - first - last, last) for first, last in ends])
    return elections


def _with_tally(rows: list[tuple[int, int, int]]) -> int:
    """The elections with this Q. Each entry is the count of one even ranking plus that of one odd ranking."""
    # With t voters for 1 > 2 > 3, the odd rankings have Q[i][i] − t, and the other even ones t plus a difference.
    most = min(rows[0][0], rows[1][1], rows[2][2])
    least = max(0, rows[2][2] - rows[1][0], rows[2][2] - rows[0][1])
    return max(0, most - least + 1)
