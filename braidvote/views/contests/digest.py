"""The notes, warnings and errors of many contests in a few lines. Those that differ only in details are one kind."""

from __future__ import annotations

import re
from collections.abc import Iterator

from braidvote.text import counted, listing

_DETAIL = re.compile(r"(?<!\w)'[^'\n]*'(?!\w)|\d|\b(?:and|more)\b")
_WORDS_THAT_TELL_THE_KIND = 5
_MOST_KINDS, _MOST_NAMES = 6, 3


class Digest:
    """For each kind of message: the first one, and the contests that have any, with whether theirs is just that."""

    def __init__(self) -> None:
        self._kinds: dict[tuple[str, ...], tuple[str, dict[str, bool]]] = {}

    def add(self, contest: str, message: str) -> None:
        kind = tuple(re.findall(r"\w+", _DETAIL.sub("", message))[:_WORDS_THAT_TELL_THE_KIND])
        first, contests = self._kinds.setdefault(kind, (message, {}))
        contests[contest] = contests.get(contest, True) and message == first

    def lines(self, n_contests: int) -> Iterator[str]:
        """A message for each kind, the commonest first."""
        kinds = sorted(self._kinds.values(), key=lambda kind: -len(kind[1]))
        for message, contests in kinds[:_MOST_KINDS]:
            first, *others = contests
            if not all(contests.values()):
                where = f"{first} (likewise {listing(others, _MOST_NAMES - 1) or 'elsewhere in it'})"
            else:
                where = "every contest" if len(contests) == n_contests > 1 else listing(contests, _MOST_NAMES)
            yield f"{where}: {message}"
        if rest := kinds[_MOST_KINDS:]:
            affected = dict.fromkeys(name for _, contests in rest for name in contests)
            yield f"{listing(affected, _MOST_NAMES)}: {counted(len(rest), 'more kind')}"

    def is_abridged(self) -> bool:
        """Whether the lines leave out a message."""
        return len(self._kinds) > _MOST_KINDS or not all(all(same.values()) for _, same in self._kinds.values())
