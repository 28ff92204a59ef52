"""Tables of shares: for each pair of candidates, and for each candidate and place."""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from braidvote.braid.labels import Label
from braidvote.errors import TooLargeError
from braidvote.exact import Rational, tidy, to_integer, to_tuple
from braidvote.outcomes.cone import OutcomeCone
from braidvote.outcomes.model import Model
from braidvote.outcomes.questions import model_of
from braidvote.scores.shares.measure import ASK_FOR_LESS, MOST_WORK, Measure, Wall
from braidvote.scores.shares.outcomes import SAMPLES, Share, checked, estimate
from braidvote.search.matrix import mask_of, members

__all__ = ["pair_shares", "place_shares"]

_MOST_ENTRIES = 10**6
# By the time that a share and its complement are printed, each bit of their denominator takes some 5 bytes.
_MOST_BITS = 3 * 10**8
_PAIRS_TO_JUDGE_BY = 20


def pair_shares(cone: OutcomeCone, among: Iterable[Label] | None = None) -> dict[Label, dict[Label, Rational]]:
    """For each pair, or each pair `among` some candidates, the exact share of rules with the first above the second.

    >>> bv.pair_shares(paper.outcome_cone(), among=[2, 4])
    {2: {4: Fraction(36, 49)}, 4: {2: Fraction(13, 49)}}
    """
    model = model_of(cone)
    measure, chosen = Measure(model), _chosen(model, among)
    refusal = TooLargeError(
        f"the exact shares of all pairs of {len(chosen):,} candidates do not fit in memory: name some with `among`"
    )
    if len(chosen) ** 2 > _MOST_ENTRIES:
        raise refusal
    pairs = list(itertools.combinations(chosen, 2))
    random.Random(0).shuffle(pairs)  # So that the first few foretell the size of the whole.
    shares: dict[Wall, Rational] = {}
    bits = 0
    for done, (a, b) in enumerate(pairs, 1):
        shares[a, b] = share = measure.above(a, b)
        shares[b, a] = 1 - share if share or model.matrix.can_beat(b, a) else 0
        bits += share.denominator.bit_length()
        if bits * len(pairs) > _MOST_BITS * max(done, _PAIRS_TO_JUDGE_BY):
            raise refusal
    names = model.candidates
    return {names[a]: {names[b]: shares[a, b] for b in chosen if b != a} for a in chosen}


def place_shares(
    cone: OutcomeCone,
    candidates: Iterable[Label] | None = None,
    *,
    first: int | None = None,
    exact: bool | None = None,
    samples: int = SAMPLES,
    seed: int = 0,
) -> dict[Label, tuple[Share, ...]]:
    """For each candidate, or these `candidates`, the share of rules that put them in place 1, 2, …, up to `first`.

    Shares are exact where that takes seconds, and otherwise each is an `Estimate`, unless it is plainly 0 or 1.
    `exact` insists on one or the other. Inseparable candidates all take their block's first place.

    >>> bv.place_shares(paper.outcome_cone(), [1])
    {1: (0, 0, Fraction(25, 552), Fraction(527, 552))}
    """
    model = model_of(cone)
    chosen, samples = _chosen(model, candidates), to_integer(samples, "the number of samples", 1)
    width = model.n if first is None else min(to_integer(first, "the number of places", 1), model.n)
    if len(chosen) * width > _MOST_ENTRIES:
        what = f"the shares of {width:,} places for {len(chosen):,} candidates"
        raise TooLargeError(f"{what} do not fit in memory. {ASK_FOR_LESS}")
    leader = {c: group[0] for group in model.matrix.groups for c in group}
    table = _PlaceTable(model, width, {leader[c] for c in chosen})
    rows = None if exact is False else table.exactly(at_any_cost=bool(exact))
    if rows is None:
        rows = table.estimated(samples, seed)
    return {model.candidates[c]: rows.get(leader[c], (0,) * width) for c in chosen}


class _PlaceTable:
    """Inseparable candidates are represented by the first of them, and places count from 0."""

    def __init__(self, model: Model, width: int, wanted: set[int]) -> None:
        self._model, self._measure, self._width = model, Measure(model), width
        size = self._size = {group[0]: len(group) for group in model.matrix.groups}
        ahead = {c: model.matrix.dominators(c).bit_count() for c in size}
        # Nobody else reaches these places, or passes anyone who is in them.
        self._field = [c for c in size if ahead[c] < width]
        self._best = {c: ahead[c] for c in self._field if c in wanted}
        field = mask_of(self._field)
        self._contested = {c: list(members(model.matrix.rivals(c) & field)) for c in self._best}

    def exactly(self, at_any_cost: bool) -> Mapping[int, tuple[Share, ...]] | None:
        regions: dict[int, list[tuple[int, list[Wall]]]] = {c: [] for c in self._best}
        work = 0
        for c, found in regions.items():
            for place, walls in self._regions(c):
                found.append((place, walls))
                work += self._measure.work(walls) if walls else 0
                if work > MOST_WORK and not at_any_cost:
                    return None
        rows = {}
        for c, found in regions.items():
            volumes = checked([self._measure.volume(walls) for _, walls in found], "a candidate's places")
            by_place: list[Rational] = [0] * (self._width + 1)
            for (place, _), volume in zip(found, volumes):
                by_place[min(place, self._width)] += volume
            rows[c] = tuple(map(tidy, by_place[:-1]))
        return rows

    def estimated(self, samples: int, seed: int) -> Mapping[int, tuple[Share, ...]]:
        field, size = self._field, self._size
        hits = [[0] * self._width for _ in field]
        sizes = [size[c] for c in field]
        for scores in self._measure.sample(field, samples, seed):
            place = 0
            for k in sorted(range(len(field)), key=scores.__getitem__, reverse=True):
                hits[k][place] += 1
                place += sizes[k]
                if place >= self._width:
                    break

        def row(c: int, counts: Sequence[int]) -> tuple[Share, ...]:
            best = self._best[c]
            worst = best + sum(size[r] for r in self._contested[c])
            if best == worst:
                return tuple(int(place == best) for place in range(self._width))
            return tuple(estimate(x, samples) if best <= place <= worst else 0 for place, x in enumerate(counts))

        return {c: row(c, counts) for c, counts in zip(field, hits) if c in self._best}

    def _regions(self, c: int) -> Iterator[tuple[int, list[Wall]]]:
        """The family, cut by each rival who can finish on either side of c, until c's place is known or too low."""
        rivals = self._contested[c]
        pending: list[tuple[int, int, list[Wall]]] = [(0, self._best[c], [])]
        while pending:
            settled, place, walls = pending.pop()
            if settled == len(rivals) or place >= self._width:
                yield place, walls
                continue
            rival = rivals[settled]
            sides = [((c, rival), place), ((rival, c), place + self._size[rival])]
            possible = [
                side for side in sides if self._model.solver.decide((*w, True) for w in [*walls, side[0]]).point
            ]
            for wall, new_place in possible:
                pending.append((settled + 1, new_place, [*walls, wall] if len(possible) == 2 else walls))


def _chosen(model: Model, names: Any) -> list[int]:
    if names is None:
        return list(range(model.n))
    return list(dict.fromkeys(map(model.index, to_tuple(names, "a list of candidates"))))
