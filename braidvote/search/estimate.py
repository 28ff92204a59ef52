"""Knuth's estimator: the product of the branchings along a random path is, on average, the number of leaves."""

from __future__ import annotations

import random
import time
from collections.abc import Sequence

from braidvote.search.problem import Path, Problem


class Estimator:
    """Estimates the leaves below some nodes. It keeps its samples, so each call improves on the last."""

    def __init__(self, problem: Problem, seed: int = 0) -> None:
        self._tree = problem.tree()
        self._random = random.Random(seed)
        self._samples: dict[Path, tuple[int, int]] = {}

    def probe(self, path: Path = (), deadline: float = float("inf")) -> int | None:
        """One estimate of the leaves below a node, or None if time ran out on the way down."""
        size = 1
        while positions := self._tree.children(path):
            if time.monotonic() > deadline:
                return None
            size *= len(positions)
            path += (self._random.choice(positions),)
        return size

    def estimate(self, paths: Sequence[Path], seconds: float) -> int | None:
        """The leaves below all the nodes, after sampling for a while, or None until each has been sampled."""
        deadline = time.monotonic() + seconds
        samples = self._samples = {path: self._samples.get(path, (0, 0)) for path in paths}
        while samples:
            # Unsampled nodes first, then those whose estimate adds the most uncertainty.
            fresh = [path for path, (_, count) in samples.items() if not count]
            for path in fresh or sorted(samples, key=lambda p: -samples[p][0] // samples[p][1] ** 2)[:8]:
                if (size := self.probe(path, deadline)) is None:
                    return self._total()
                samples[path] = (samples[path][0] + size, samples[path][1] + 1)
        return 0

    def _total(self) -> int | None:
        if not all(count for _, count in self._samples.values()):
            return None
        return sum(total // count for total, count in self._samples.values())
