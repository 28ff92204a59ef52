"""Pictures of an election. They need matplotlib, which the `plot` extra installs.

Each function takes a Profile, or an OutcomeCone to keep to its family of rules, and returns a matplotlib Figure
that pyplot does not know of. Save it with `savefig`, or let a notebook show it.

>>> from braidvote import plot
>>> plot.rule_triangle(paper).savefig("triangle.svg")
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from braidvote.errors import InputError, import_optional
from braidvote.exact import to_rational
from braidvote.outcomes.cone import OutcomeCone
from braidvote.views.plots.cast import Cast
from braidvote.views.plots.rules import default_corners, default_stops, read_rules
from braidvote.voting.profile import Profile

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["dominance_order", "place_ranges", "ranking_changes", "rule_triangle", "saari_triangle"]

_SECONDS = 10


def saari_triangle(election: Profile | OutcomeCone) -> Figure:
    """For three candidates: the six rankings, the procedure line across them, and its exact breakpoints.

    >>> saari_triangle(bv.Profile({"A > B > C": 3, "C > B > A": 2})).savefig("saari.png")

    Raises:
        InputError: there are not three candidates.
    """
    cast = _cast(election)
    from braidvote.views.plots.saari import draw_saari

    return draw_saari(cast).finish()


def rule_triangle(election: Profile | OutcomeCone, rules: Iterable[Any] | None = None) -> Figure:
    """The mixtures of three rules, cut into their rankings and coloured by winner.

    `rules` are the left, top and right corners. For four candidates the default triangle holds every rule. For more
    it is that of plurality, Borda and veto, or of three rules that suit a narrower family.

    >>> rule_triangle(paper, ["plurality", "borda", [3, 3, 1, 0]]).savefig("triangle.png")

    Raises:
        InputError: the rules lie on one line, as all do for three candidates, or the family covers no area of theirs.
    """
    cast = _cast(election)
    from braidvote.views.plots.triangle import draw_triangle

    corners = default_corners(cast.cone.family, cast.n) if rules is None else read_rules(rules, cast.n)
    return draw_triangle(cast, corners, _SECONDS).finish()


def place_ranges(election: Profile | OutcomeCone, *, seconds: float | None = _SECONDS) -> Figure:
    """Each candidate's best and worst place. What `seconds` does not settle is hatched; None waits for all of it.

    >>> place_ranges(paper.outcome_cone(bv.RuleFamily.convex())).savefig("places.png")
    """
    cast = _cast(election)
    from braidvote.views.plots.ranges import draw_ranges

    budget = None if seconds is None else to_rational(seconds, "a number of seconds")
    if budget is not None and not 0 <= budget <= 10**9:
        raise InputError(f"expected a number of seconds, found {seconds}")
    return draw_ranges(cast, cast.cone.places(None if budget is None else float(budget))).finish()


def ranking_changes(election: Profile | OutcomeCone, rules: Iterable[Any] | None = None) -> Figure:
    """The ranking under each of some rules, and each change of places on the straight way from one to the next.

    The default is plurality, Dowdall, Borda and veto, or a path from one end of a narrower family to the other.

    >>> ranking_changes(paper, ["plurality", "approval:2", "veto"]).savefig("changes.png")

    Raises:
        InputError: a rule is outside the family.
    """
    cast = _cast(election)
    from braidvote.views.plots.changes import draw_changes

    stops = default_stops(cast.cone.family, cast.n) if rules is None else read_rules(rules, cast.n)
    return draw_changes(cast, stops).finish()


def dominance_order(election: Profile | OutcomeCone) -> Figure:
    """Who beats whom under every rule: a Hasse diagram, or for a tangled order a table of all pairs.

    >>> dominance_order(paper).savefig("order.png")
    """
    cast = _cast(election)
    from braidvote.views.plots.order import draw_order

    return draw_order(cast).finish()


def _cast(election: Profile | OutcomeCone) -> Cast:
    """Each picture starts here, before it imports anything that needs matplotlib."""
    import_optional("matplotlib", "a picture")
    return Cast(election)
