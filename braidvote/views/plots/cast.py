"""The order and the colours in which candidates appear, the same in every picture and on the page."""

from __future__ import annotations

import itertools

from braidvote.braid.labels import Label
from braidvote.errors import InputError
from braidvote.exact import shorten
from braidvote.outcomes.cone import OutcomeCone
from braidvote.views.plots.rules import central_rule
from braidvote.voting.profile import Profile

Group = tuple[Label, ...]
"""Candidates who tie under every rule. Most groups have one member."""

# Okabe and Ito's colours, and two of Tol's, which stay apart under the common kinds of colour blindness.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#999933")
GREY = "#8b95a1"


class Cast:
    """Those who can win have colours, and the others are grey. A colour never stands without a name."""

    def __init__(self, election: Profile | OutcomeCone) -> None:
        if not isinstance(election, Profile | OutcomeCone):
            raise InputError(f"expected a Profile or an OutcomeCone, found {shorten(election)}")
        cone = self.cone = election.outcome_cone() if isinstance(election, Profile) else election
        self.profile, self.n = cone.profile, cone.profile.n_candidates
        scores = self.profile.scores(central_rule(cone.family, self.n))
        together = {label: group for group in cone.inseparable() for label in group}
        ranked = sorted(scores, key=lambda label: -scores[label])
        self.groups: list[Group] = list(dict.fromkeys(together.get(label, (label,)) for label in ranked))
        self.order = [label for group in self.groups for label in group]
        witnesses = ((group, cone.top_witness(group)) for group in self.groups)
        self.winners = {group: weights for group, weights in witnesses if weights is not None}
        self._colors = {label: hue for group, hue in zip(self.winners, itertools.cycle(PALETTE)) for label in group}

    def can_win(self, label: Label) -> bool:
        return label in self._colors

    def color(self, label: Label) -> str:
        return self._colors.get(label, GREY)
