"""Short proofs that a profile reaches n! − (n−1)!, for n too large to enumerate."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from braidvote.braid.labels import Label
from braidvote.exact import primitive
from braidvote.theory.bounds.extremal import extremal_profile, nine_voter_profile
from braidvote.theory.bounds.splits import facet_normals
from braidvote.voting.profile import Profile
from braidvote.voting.weights import Weights


@dataclass(frozen=True, repr=False)
class SharpnessCertificate:
    """A proof, with no enumeration, that a profile gives n! − (n−1)! strict rankings.

    For each candidate b but the first, the strict `weights[b]` give two tied blocks. If b's is the upper one, it
    holds just b and those later candidates whose own rule has them in the lower one, and the other way round.
    Sums of these rules then give every split into two blocks, which is what reaching the bound takes.

    >>> sharpness_certificate(50)
    Certificate that the bound is reached for 50 candidates
    """

    profile: Profile
    weights: Mapping[Label, Weights]

    def verify(self) -> bool:
        """Whether the proof holds, by plain arithmetic.

        >>> sharpness_certificate(12).verify()
        True
        """
        n = self.profile.n_candidates
        if self.profile.n_places != n:
            return False
        later: tuple[set[Label], set[Label]] = (set(), set())  # Those whose own rule has them above, and below.
        for b in reversed(self.profile.candidates[1:]):
            rule = self.weights.get(b)
            if rule is None or len(rule) != n or not rule.is_strict():
                return False
            blocks = self.profile.outcome(rule).blocks
            side = 0 if b in blocks[0] else 1
            if len(blocks) != 2 or blocks[side] != {b} | later[1 - side]:
                return False
            later[side].add(b)
        return True

    def __repr__(self) -> str:
        return f"Certificate that the bound is reached for {self.profile.n_candidates} candidates"


def sharpness_certificate(n: int, *, nine_voters: bool = False) -> SharpnessCertificate:
    """The certificate for `extremal_profile(n)`, or from n = 6 for a profile of nine voters, which it holds.

    >>> sharpness_certificate(3).weights
    {2: (5, 4, 0), 3: (2, 1, 0)}
    >>> sharpness_certificate(100, nine_voters=True).verify()
    True
    """
    profile = nine_voter_profile(n) if nine_voters else extremal_profile(n)
    columns = list(zip(*facet_normals(profile)))
    # By whether their entries are positive: the sum of the columns of the later candidates.
    later = {positive: [0] * (len(columns) - 1) for positive in (True, False)}
    weights = {}
    for label, column in reversed(list(zip(profile.candidates, columns))[1:]):
        positive = column[0] > 0
        gaps = [x + y if positive else -x - y for x, y in zip(column, later[not positive])]
        weights[label] = Weights.from_gaps(primitive(gaps))
        later[positive] = [x + y for x, y in zip(column, later[positive])]
    return SharpnessCertificate(profile, dict(reversed(weights.items())))
