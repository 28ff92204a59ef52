"""`bv.analyze`, and what it returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from braidvote.analysis.summary import Summary, summarize
from braidvote.errors import InputError
from braidvote.exact import to_rational
from braidvote.outcomes.cone import OutcomeCone
from braidvote.search.tasks import Progress
from braidvote.text import screen_width
from braidvote.views.verdict.document import document
from braidvote.views.verdict.headline import headline
from braidvote.views.verdict.screen import screen
from braidvote.voting.families import RuleFamily
from braidvote.voting.profile import Profile

__all__ = ["Analysis", "analyze"]

SECONDS = 5


@dataclass(frozen=True, repr=False, eq=False)
class Analysis:
    """The verdict on a contest. `str` gives what `braidvote analyze` prints, and a notebook shows the same.

    >>> bv.analyze(paper)
    Analysis: Who wins depends on the rule: 2, 3 and 4 can each win with the same ballots.
    """

    _summary: Summary

    def to_json(self) -> dict[str, Any]:
        """All that was found, as `braidvote analyze --json` prints it: names are text, and so are fractions.

        >>> bv.analyze(paper, "borda").to_json()["families"][0]["share"]
        '3176/4991'
        """
        return document(self._summary)

    def __str__(self) -> str:
        return screen(self._summary, screen_width())

    def __repr__(self) -> str:
        return f"Analysis: {headline(self._summary)}"

    def _repr_html_(self) -> str:
        from braidvote.views.notebook import analysis_html

        return analysis_html(self._summary)


def analyze(
    profile: Profile,
    weights: Any = None,
    *,
    family: RuleFamily | None = None,
    seats: int | None = None,
    title: str | None = None,
    seconds: float = SECONDS,
    count: bool = True,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Analysis:
    """Whether the rule decided a contest, as an `Analysis` to print, to show in a notebook, or to turn into JSON.

    `weights` is the rule that was used, by name or as numbers, and `family` narrows the rules to range over. `seats`
    asks who takes the first K places. It and `title` default to what the profile's file says.

    Podiums and rankings are counted if that can be done in `seconds`, and never with `count=False`. `jobs` and
    `progress` are as for `OutcomeCone.n_chambers`.

    >>> bv.analyze(paper, "borda", seats=2).to_json()["seats"]["possible"]
    ['2', '3', '4']
    """
    if not 0 <= (budget := to_rational(seconds, "a number of seconds")) <= 10**9:
        raise InputError(f"`seconds` must be from 0 to 10^9, not {budget}")
    cone = OutcomeCone(profile, family)
    return Analysis(
        summarize(
            cone,
            float(budget),
            {"jobs": jobs, "progress": progress},
            weights=weights,
            seats=seats,
            title=title,
            count=count,
        )
    )
