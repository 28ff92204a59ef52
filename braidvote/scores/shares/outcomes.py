"""The fraction of rules that give each winner or ranking, or any one region. Exact shares are checked as a whole."""

from __future__ import annotations

import functools
import itertools
import math
from collections import Counter
from collections.abc import Iterable, Sequence

from braidvote.braid.face import Face
from braidvote.errors import EngineError, TooLargeError
from braidvote.exact import Rational, ratio
from braidvote.outcomes.model import Model
from braidvote.scores.results import Estimate
from braidvote.scores.shares.measure import ASK_FOR_LESS, MOST_WORK, Measure, Wall
from braidvote.search.forms import Constraint, Vector
from braidvote.search.matrix import mask_of
from braidvote.search.selection import EVERYTHING, Selection

Share = Rational | Estimate

SAMPLES = 10_000
# A name in a listed ranking takes some 300 bytes by the time that it is printed.
_MOST_NAMES = 5 * 10**6
_SAMPLES_TO_JUDGE_BY = 200


def winner_shares(model: Model, groups: Sequence[Vector], exact: bool | None, samples: int, seed: int) -> list[Share]:
    """By candidate, given the `groups` of inseparable candidates that can win. Each member gets the whole share."""
    measure = Measure(model)
    leaders = [group[0] for group in groups]

    def walls(c: int) -> list[Wall]:
        return [(c, rival) for rival in leaders if rival != c]  # Only those who can win bound a winner's region.

    shares: Sequence[Share]
    if exact or len(leaders) == 1 or (exact is None and _affordable(measure, map(walls, leaders))):
        shares = checked([measure.volume(walls(c)) for c in leaders], "the winners")
    else:
        wins = Counter(scores.index(max(scores)) for scores in measure.sample(leaders, samples, seed))
        shares = [estimate(wins[k], samples) for k in range(len(leaders))]
    by_candidate = {c: share for group, share in zip(groups, shares) for c in group}
    return [by_candidate.get(c, 0) for c in range(model.n)]


def ranking_shares(
    model: Model, selection: Selection, exact: bool | None, samples: int, seed: int
) -> dict[Face, Share]:
    """By generic face or part of one, largest first. An estimate lists only those that its samples hit."""
    measure, matrix = Measure(model), model.matrix
    groups = selection.groups(matrix, ties=False)
    field = mask_of(group[0] for group in groups)

    def walls(blocks: Sequence[Vector]) -> list[Wall]:
        placed = [block[0] for block in blocks]
        below = matrix.highest(field & ~mask_of(placed))
        return [*itertools.pairwise(placed), *((placed[-1], rival) for rival in below)]

    def estimated() -> dict[Face, Share]:
        hits = sample_outcomes(model, samples, seed, selection)
        return {face: estimate(count, samples) for face, count in hits.items()}

    may_estimate = not exact and any(matrix.rivals(group[0]) & field for group in groups)
    # On a wide field even the first cell of a listing is slow to come, and one outcome shows what volumes would cost.
    central = _down_to(selection.first, sorted(groups, key=lambda group: -matrix.totals[group[0]]))
    if may_estimate and measure.work(walls(central)) > MOST_WORK:
        return estimated()
    cells, work, names = [], 0, 0
    for blocks, _ in model.cells(False, selection=selection):
        cells.append(blocks)
        work += measure.work(walls(blocks))
        names += sum(map(len, blocks))
        _check_room(names)
        if may_estimate and len(cells) > 1 and (exact is False or work > MOST_WORK):
            return estimated()
    volumes = checked([measure.volume(walls(blocks)) for blocks in cells], "the rankings")
    return {model.face(blocks): volume for volume, blocks in sorted(zip(volumes, cells), reverse=True)}


def region_share(model: Model, constraints: Iterable[Constraint], exact: bool | None, samples: int, seed: int) -> Share:
    """The share of a region that is not empty. It is 0 if the region ties separable candidates throughout."""
    walls = list(dict.fromkeys((a, b) for a, b, _ in constraints if model.matrix.can_beat(b, a)))

    def is_open(pairs: Iterable[Wall]) -> bool:
        return model.solver.decide((a, b, True) for a, b in pairs).point is not None

    if not is_open(walls):
        return 0
    for a, b in list(walls):
        if not is_open((b, a) if wall == (a, b) else wall for wall in walls):
            walls.remove((a, b))  # It follows from the others.
    measure = Measure(model)
    if exact or not walls or (exact is None and _affordable(measure, [walls])):
        volume = measure.volume(walls)
        if not 0 < volume <= 1:
            raise EngineError("the exact share of this region lies outside 0 to 1, so it is withheld")
        return volume
    involved = sorted({c for wall in walls for c in wall})
    drawn = (dict(zip(involved, scores)) for scores in measure.sample(involved, samples, seed))
    return estimate(sum(all(score[a] > score[b] for a, b in walls) for score in drawn), samples)


def sample_outcomes(model: Model, samples: int, seed: int, selection: Selection = EVERYTHING) -> dict[Face, int]:
    """How many random rules give each outcome, or each part of one, commonest first."""
    groups = model.matrix.groups if selection == EVERYTHING else selection.groups(model.matrix, ties=False)
    hits: Counter[tuple[Vector, ...]] = Counter()
    names = 0
    for done, scores in enumerate(Measure(model).sample([group[0] for group in groups], samples, seed), 1):
        levels: dict[int, Vector] = {}
        for score, group in zip(scores, groups):
            levels[score] = levels[score] + group if score in levels else group
        blocks = tuple(_down_to(selection.first, [levels[score] for score in sorted(levels, reverse=True)]))
        names += 0 if blocks in hits else sum(map(len, blocks))
        hits[blocks] += 1
        # If the first samples all differ, so will most of the next hundred times as many.
        _check_room(names * min(samples // done, 100) if done == len(hits) == _SAMPLES_TO_JUDGE_BY else names)
    return {model.face(blocks): count for blocks, count in hits.most_common()}


def _down_to(place: int, blocks: Sequence[Vector]) -> Sequence[Vector]:
    """The blocks down to the one that holds a place, or for 0 all of them."""
    ends = itertools.accumulate(map(len, blocks))
    return blocks[: 1 + sum(end < place for end in ends)] if place else blocks


def checked(volumes: list[Rational], whose: str) -> list[Rational]:
    """The volumes of regions that tile the family. An outside engine found them, so they are not taken on trust."""
    if min(volumes) <= 0 or sum(volumes) != 1:
        raise EngineError(
            f"the exact shares of {whose} are not positive numbers that sum to 1, so they are withheld: "
            "`samples=K` gives estimates"
        )
    return volumes


def share_value(share: Share) -> Rational:
    return share.value if isinstance(share, Estimate) else share


@functools.lru_cache(maxsize=4096)
def estimate(hits: int, samples: int) -> Estimate:
    """Wilson's score interval at 95%, rounded outwards."""
    z = 1.96
    middle = (hits + z * z / 2) / (samples + z * z)
    spread = z * math.sqrt(hits * (samples - hits) / samples + z * z / 4) / (samples + z * z)
    low, high = math.floor((middle - spread) * 10**6), math.ceil((middle + spread) * 10**6)
    return Estimate(ratio(hits, samples), (ratio(max(low, 0), 10**6), ratio(min(high, 10**6), 10**6)))


def _affordable(measure: Measure, regions: Iterable[Sequence[Wall]]) -> bool:
    return all(work <= MOST_WORK for work in itertools.accumulate(map(measure.work, regions)))


def _check_room(names: int) -> None:
    if names > _MOST_NAMES:
        raise TooLargeError(f"the shares of so many long rankings do not fit in memory. {ASK_FOR_LESS}")
