"""Ballots under which each of several rules gives the ranking that you ask of it."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from braidvote.braid.face import Face, as_face
from braidvote.braid.labels import Label, distinct_labels, sort_labels
from braidvote.errors import BraidvoteWarning, InputError
from braidvote.exact import shorten, to_tuple
from braidvote.search.forms import ranking_constraints
from braidvote.text import counted
from braidvote.theory.arguments import checked_seconds
from braidvote.theory.paper.matrices import profile_of
from braidvote.theory.paper.prescribed import balanced_matrix
from braidvote.theory.paradoxes import electorates
from braidvote.theory.paradoxes.least_electorate import Basis, least_electorate
from braidvote.theory.paradoxes.wishes import Wish, wanted_scores
from braidvote.voting.birkhoff import decompose
from braidvote.voting.profile import Profile
from braidvote.voting.weights import Weights

MAX_CANDIDATES = 50
MOST_CANDIDATES_FOR_FEWEST = 5
SECONDS = 20
_MOST_CANDIDATES_TO_SEARCH = 7


def paradox(
    wishes: Mapping[Any, Any] | Iterable[tuple[Any, Any]],
    candidates: Iterable[Label] | None = None,
    *,
    fewest: bool = False,
    seconds: float = SECONDS,
) -> Profile:
    """A small electorate, on at most (n−1)² + 1 distinct ballots, in which each rule gives its ranking.

    `wishes` pairs rules with rankings, which may have ties and may leave candidates out. `fewest` seeks the fewest
    voters possible, for up to 5 candidates. It tries all small electorates, and then gives an integer programming
    solver (the `milp` extra) so many `seconds`. If that fails, it warns that its best may not be the least.

    >>> profile = paradox({"plurality": "A > B > C", "borda": "C > B > A"})
    >>> profile.outcome("plurality"), profile.outcome("borda")
    (Chamber A > B > C, Chamber C > B > A)

    Raises:
        InputError: no ballots fulfil all the wishes. The message says which rules conflict.
    """
    return build_paradox(wishes, candidates, checked_seconds(seconds) if fewest else None)[0]


def build_paradox(wishes: Any, candidates: Iterable[Label] | None, seconds: float | None) -> tuple[Profile, Basis]:
    """The ballots, and what says that they are the fewest. Without `seconds`, the fewest are not sought."""
    labels, read = _read(wishes, candidates)
    n = len(labels)
    if seconds is not None and n > MOST_CANDIDATES_FOR_FEWEST:
        raise InputError(f"the fewest voters can be found for up to {MOST_CANDIDATES_FOR_FEWEST} candidates, not {n}")
    votes = electorates.by_rounding(balanced_matrix([wish.weights for wish in read], wanted_scores(read, n)), read)
    if n <= _MOST_CANDIDATES_TO_SEARCH:
        votes = electorates.by_search(read, n, sum(votes[0])) or votes
    basis: Basis = None
    if seconds is not None:
        votes, basis, doubt = least_electorate(read, votes, seconds)
        if doubt:
            warnings.warn(f"{counted(sum(votes[0]), 'voter')} may not be the least: {doubt}", BraidvoteWarning, 3)
    return profile_of(decompose(votes), labels), basis


def _read(wishes: Any, candidates: Iterable[Label] | None) -> tuple[tuple[Label, ...], list[Wish]]:
    pairs = to_tuple(wishes.items() if isinstance(wishes, Mapping) else wishes, "rules with rankings")
    if not pairs or any(not isinstance(pair, (tuple, list)) or len(pair) != 2 for pair in pairs):
        raise InputError(f"expected one or more pairs of a rule and a ranking, found {shorten(wishes)}")
    if candidates is None:
        faces = (Face.from_text(ranking) if isinstance(ranking, str) else Face(ranking) for _, ranking in pairs)
        candidates = sort_labels({label for face in faces for label in face.labels})
    labels = distinct_labels(candidates)
    if len(labels) > MAX_CANDIDATES:
        raise InputError(f"a paradox can have up to {MAX_CANDIDATES} candidates, not {len(labels)}")
    read = []
    for number, (rule, ranking) in enumerate(pairs, 1):
        try:
            blocks = [sorted(map(labels.index, block)) for block in as_face(ranking, labels).blocks]
            read.append(Wish(Weights(rule, len(labels)).primitive(), ranking_constraints(blocks)))
        except InputError as error:
            raise InputError(f"rule {number}: {error}") from None
    return labels, read
