"""A layered layout of an acyclic graph, after Sugiyama, Tagawa and Toda."""

from __future__ import annotations

import itertools
import statistics
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import networkx as nx

_GAP, _BEND_GAP = 9.0, 6.0
_SWEEPS = 12


class Bend(NamedTuple):
    """Where long edges pass through a layer, in a slot of their own. Edges of one source and kind run together."""

    source: int
    kind: Hashable
    layer: int


class Layout:
    """`layers` of nodes and bends, the `x` of each one's centre from 0 to `width`, and the `links` between them.

    `kind` names an attribute of the edges, which their links inherit.
    """

    def __init__(self, graph: Any, widths: Mapping[int, float], kind: str) -> None:
        self.layers: list[list[Hashable]] = [sorted(layer) for layer in nx.topological_generations(graph)]
        self.depth = {node: k for k, layer in enumerate(self.layers) for node in layer}
        self._widths: dict[Hashable, float] = dict(widths.items())
        self.links = nx.empty_graph(graph, nx.DiGraph)
        for upper, lower, value in sorted(graph.edges(data=kind)):
            bends = [Bend(upper, value, k) for k in range(self.depth[upper] + 1, self.depth[lower])]
            for bend in bends:
                if bend not in self.depth:
                    self.layers[bend.layer].append(bend)
                    self.depth[bend], self._widths[bend] = bend.layer, 0
            nx.add_path(self.links, [upper, *bends, lower], **{kind: value})
        self.width = max(self._offsets(layer)[-1] + self._widths[layer[-1]] / 2 for layer in self.layers)
        self.x: dict[Hashable, float] = {}

    def arrange(self, width: float) -> None:
        """Sweep down and up, sorting each layer by where its neighbours are, and keep the fewest crossings."""
        self.width = max(self.width, width)
        for layer in self.layers:
            self._place(layer, [self.width / 2] * len(layer))
        tried = []
        for sweep in range(_SWEEPS):
            side = 1 if sweep % 2 else -1
            for layer in self.layers[::-side]:
                layer.sort(key=lambda node: self._pull(node, side))
                self._place(layer, [self._pull(node, side) for node in layer])
            tried.append((self._crossings(), dict(self.x)))
        self.x = min(tried, key=lambda attempt: attempt[0])[1]
        for layer in self.layers * _SWEEPS:
            layer.sort(key=self.x.__getitem__)
            self._place(layer, [self._pull(node, -1, 1) for node in layer])
        edges = [x + sign * self._widths[node] / 2 for node, x in self.x.items() for sign in (-1, 1)]
        self.x = {node: x + (self.width - min(edges) - max(edges)) / 2 for node, x in self.x.items()}

    def _pull(self, node: Hashable, *sides: int) -> float:
        neighbors = nx.all_neighbors(self.links, node)
        near = [self.x[other] for other in neighbors if self.depth[other] - self.depth[node] in sides]
        return statistics.fmean(near or [self.x[node]])

    def _offsets(self, layer: list[Hashable]) -> list[float]:
        """The centres, when the layer is packed against the left edge."""
        steps = (
            (self._widths[a] + self._widths[b]) / 2 + (_BEND_GAP if Bend in (type(a), type(b)) else _GAP)
            for a, b in itertools.pairwise(layer)
        )
        return list(itertools.accumulate(steps, initial=self._widths[layer[0]] / 2))

    def _place(self, layer: list[Hashable], wanted: list[float]) -> None:
        """As near to `wanted` as keeps the order and the gaps: neighbours that would collide move as one."""
        offsets = self._offsets(layer)
        slack = self.width - offsets[-1] - self._widths[layer[-1]] / 2
        pools: list[list[float]] = []
        for x, offset in zip(wanted, offsets):
            pools.append([x - offset])
            while len(pools) > 1 and statistics.fmean(pools[-2]) > statistics.fmean(pools[-1]):
                pools[-2:] = [pools[-2] + pools[-1]]
        shifts = (min(max(statistics.fmean(pool), 0), slack) for pool in pools for _ in pool)
        self.x |= {node: offset + shift for node, offset, shift in zip(layer, offsets, shifts)}

    def _crossings(self) -> int:
        return sum(
            self.depth[a] == self.depth[c] and (self.x[a] - self.x[c]) * (self.x[b] - self.x[d]) < 0
            for (a, b), (c, d) in itertools.combinations(self.links.edges, 2)
        )
