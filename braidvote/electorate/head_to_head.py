"""Head-to-head contests, and the Condorcet winner."""

from __future__ import annotations

from typing import Any

from braidvote.braid.labels import Label
from braidvote.electorate.ballot_index import Contender, Marks
from braidvote.exact import Rational, to_sympy
from braidvote.voting.profile import Profile

__all__ = ["condorcet_winner", "head_to_head"]

_PURPOSE = "a head-to-head count"


def head_to_head(profile: Profile) -> Any:
    """The margins as an immutable sympy matrix: the voters who put the row above the column, less the reverse.

    A ranked candidate is above an unranked one. Rows and columns follow `profile.candidates`.

    >>> bv.head_to_head(bv.Profile({"A > B > C": 3, "C > B": 2}))
    Matrix([
    [ 0,  1, 1],
    [-1,  0, 1],
    [-1, -1, 0]])

    Raises:
        InputError: only the position matrix is known.
    """
    return to_sympy(head_to_head_rows(profile))


def head_to_head_rows(profile: Profile) -> list[list[Rational]]:
    """`head_to_head` as plain numbers."""
    marks, n = Marks(profile, _PURPOSE), profile.n_candidates
    rows: list[list[Rational]] = [[0] * n for _ in range(n)]
    for a in range(n):
        contender = Contender(marks, a)
        for b in range(a):
            rows[a][b] = contender.lead_over(b)
            rows[b][a] = -rows[a][b]
    return rows


def condorcet_winner(profile: Profile) -> Label | None:
    """The candidate who beats each of the others head to head, or None.

    >>> bv.condorcet_winner(bv.Profile({"A > B > C": 3, "B > C > A": 2})), bv.condorcet_winner(paper)
    ('A', 3)

    Raises:
        InputError: only the position matrix is known.
    """
    marks, everyone = Marks(profile, _PURPOSE), range(profile.n_candidates)
    # A Condorcet winner survives any knockout, so 2n contests are enough.
    survivor = Contender(marks, 0)
    for challenger in everyone[1:]:
        if survivor.lead_over(challenger) <= 0:
            survivor = Contender(marks, challenger)
    beats_all = all(survivor.lead_over(rival) > 0 for rival in everyone if rival != survivor.candidate)
    return profile.candidates[survivor.candidate] if beats_all else None
