"""Ballots as Python users write them: a mapping to counts, a list of pairs, or a plain list."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from braidvote.braid.face import Face
from braidvote.braid.labels import Label, is_set
from braidvote.errors import BraidvoteWarning, InputError
from braidvote.exact import Rational, shorten, tidy, to_rational, to_tuple
from braidvote.sagemath import is_sage
from braidvote.voting.tally import Ballot

Blocks = Sequence[Iterable[Label]]


def read_ballots(ballots: Any, candidates: Sequence[Label] | None) -> list[tuple[Blocks, Rational]]:
    """Each ballot's blocks, with its count. If one entry of a list is a ballot with a count, all must be."""
    if isinstance(ballots, Mapping):
        return [_read(ballot, count, candidates) for ballot, count in ballots.items()]
    entries = to_tuple(ballots, "ballots")
    if not any(map(_is_counted, entries)):
        return [_read(entry, 1, candidates) for entry in entries]
    for entry in entries:
        if not _is_pair(entry):
            raise InputError(f"expected a ballot and its count, as in the other entries, found {shorten(entry)}")
    names = {ballot for ballot, _ in entries if isinstance(ballot, str)}
    if twice := [entry for entry in entries if isinstance(entry[1], str) and entry[1] in names]:
        advice = "if it ranks two candidates, write it as text with >"
        warnings.warn(f"{shorten(twice[0])} is read as a ballot and its count; {advice}", BraidvoteWarning, 3)
    return [_read(ballot, count, candidates) for ballot, count in entries]


def merged(entries: Iterable[tuple[Ballot, Rational]]) -> dict[Ballot, Rational]:
    """The total count of each distinct ballot, without those that cancel."""
    counts: dict[Ballot, Rational] = {}
    for ballot, count in entries:
        # Hashing a ballot is what costs here, so a new one is hashed once.
        size = len(counts)
        earlier = counts.setdefault(ballot, count)
        if len(counts) == size:
            counts[ballot] = earlier + count
    if all(type(count) is int and count for count in counts.values()):
        return counts
    return {ballot: tidy(count) for ballot, count in counts.items() if count}


def _is_pair(entry: Any) -> bool:
    return isinstance(entry, (tuple, list)) and len(entry) == 2


def _is_counted(entry: Any) -> bool:
    """Whether an entry is a ballot with its count, rather than a ballot with two places."""
    if not _is_pair(entry):
        return False
    first, second = entry
    if first is None or isinstance(first, Face) or (isinstance(first, str) and ">" in first):
        return True
    if is_set(first) or not (isinstance(first, Iterable) or is_sage(first, "Vector", "PermutationGroupElement")):
        return False
    if isinstance(first, tuple):
        return not isinstance(second, tuple)  # Labels may be tuples.
    try:
        to_rational(second)
    except InputError:
        return False
    return True


def _read(ballot: Any, count: Any, candidates: Sequence[Label] | None) -> tuple[Blocks, Rational]:
    try:
        if ballot is None or (isinstance(ballot, (tuple, list)) and not ballot):
            blocks: Blocks = ()
        else:
            blocks = (Face.from_text(ballot, candidates) if isinstance(ballot, str) else Face(ballot)).blocks
        return blocks, to_rational(count, "a count")
    except InputError as error:
        raise InputError(f"ballot {shorten(ballot)}: {error}") from None
