"""Tables of shares: for each pair of candidates, and for each candidate and place."""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator, Mapping, Sequence

from braidvote.braid.labels import Label
from braidvote.exact import Rational, tidy
from braidvote.memory import BYTES_PER_ENTRY, check_fits
from braidvote.scores.model import Model
from braidvote.scores.shares.measure import ASK_FOR_LESS, MOST_WORK, Wall
from braidvote.scores.shares.outcomes import Sampling, Share, checked, estimate
from braidvote.search.matrix import mask_of, members

# By the time that a share and its complement are printed, each bit of their denominator takes some bytes.
_BYTES_PER_BIT = 6
_PAIRS_TO_JUDGE_BY = 20


def pair_shares(model: Model, chosen: Sequence[int]) -> dict[Label, dict[Label, Share]]:
    """For each pair of some rows, the exact share with the first above the second."""
    measure = model.measure
    work, way_out = f"listing the shares of all pairs of {len(chosen):,} candidates", "Name some with `among`"
    check_fits(2 * len(chosen) ** 2 * BYTES_PER_ENTRY, work, way_out)
    pairs = list(itertools.combinations(chosen, 2))
    random.Random(0).shuffle(pairs)  # So that the first few foretell the size of the whole.
    shares: dict[Wall, Rational] = {}
    bits = 0
    for done, (a, b) in enumerate(pairs, 1):
        shares[a, b] = share = measure.above(a, b)
        shares[b, a] = 1 - share if share or model.matrix.can_beat(b, a) else 0
        bits += share.denominator.bit_length()
        check_fits(bits * _BYTES_PER_BIT * len(pairs) // max(done, _PAIRS_TO_JUDGE_BY), work, way_out)
    names = model.candidates
    return {names[a]: {names[b]: shares[a, b] for b in chosen if b != a} for a in chosen}


def place_shares(model: Model, chosen: Sequence[int], width: int, sampling: Sampling) -> dict[Label, tuple[Share, ...]]:
    """For some rows, the shares of the first `width` places."""
    work = f"listing the shares of {width:,} places for {len(chosen):,} candidates"
    check_fits(4 * len(chosen) * width * BYTES_PER_ENTRY, work, ASK_FOR_LESS)
    leader = {c: group[0] for group in model.matrix.groups for c in group}
    table = _PlaceTable(model, width, {leader[c] for c in chosen})
    rows = None if sampling.exact is False else table.exactly(at_any_cost=bool(sampling.exact))
    if rows is None:
        rows = table.estimated(sampling.samples, sampling.seed)
    return {model.candidates[c]: rows.get(leader[c], (0,) * width) for c in chosen}


class _PlaceTable:
    """Inseparable candidates are represented by the first of them, and places count from 0."""

    def __init__(self, model: Model, width: int, wanted: set[int]) -> None:
        self._model, self._measure, self._width = model, model.measure, width
        size = self._size = {group[0]: len(group) for group in model.matrix.groups}
        ahead = {c: model.matrix.dominators(c).bit_count() for c in size}
        # Nobody else reaches these places, or passes anyone who is in them.
        self._field = [c for c in size if ahead[c] < width]
        self._best = {c: ahead[c] for c in self._field if c in wanted}
        field = mask_of(self._field)
        self._contested = {c: list(members(model.matrix.rivals(c) & field)) for c in self._best}

    def exactly(self, at_any_cost: bool) -> Mapping[int, tuple[Share, ...]] | None:
        regions: dict[int, list[tuple[int, list[Wall]]]] = {c: [] for c in self._best}
        work = 0.0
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
        import numpy as np

        field, size, width = self._field, self._size, self._width
        sizes, hits = np.array([size[c] for c in field]), np.zeros((len(field), width + 1), dtype=np.int64)
        for scores in self._measure.sample(field, samples, seed):
            order = np.argsort(-scores, axis=1)
            places = np.cumsum(sizes[order], axis=1) - sizes[order]
            np.add.at(hits, (order, np.minimum(places, width)), 1)

        def row(c: int, counts: Sequence[int]) -> tuple[Share, ...]:
            best = self._best[c]
            worst = best + sum(size[r] for r in self._contested[c])
            if best == worst:
                return tuple(int(place == best) for place in range(self._width))
            return tuple(estimate(x, samples) if best <= place <= worst else 0 for place, x in enumerate(counts))

        return {c: row(c, counts) for c, counts in zip(field, hits[:, :width].tolist()) if c in self._best}

    def _regions(self, c: int) -> Iterator[tuple[int, list[Wall]]]:
        """The whole, cut by each rival who can finish on either side of c, until c's place is known or too low."""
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
