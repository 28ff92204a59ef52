"""Putting a page together, within a time budget."""

from __future__ import annotations

import base64
import hashlib
import time
import warnings
from collections.abc import Callable, Mapping
from importlib import resources
from string import Template
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import braidvote
from braidvote.analysis.summary import summarize
from braidvote.braid.labels import Label
from braidvote.errors import MissingExtraError, import_optional
from braidvote.files import PathLike, write_atomically
from braidvote.outcomes.cone import OutcomeCone
from braidvote.scores.enumeration import RunOptions
from braidvote.scores.places import PlaceBounds, PlaceRange
from braidvote.scores.results import AtLeast
from braidvote.text import printable
from braidvote.views.page import opening, sections
from braidvote.views.page.markup import html, tag
from braidvote.views.page.sliders import slider_data
from braidvote.views.plots.cast import Cast, leaders_for
from braidvote.views.words import finding, result
from braidvote.voting.families import RuleFamily
from braidvote.voting.profile import Profile

# Exact shares may take a few seconds, and cannot be cut short.
_LEAST_SECONDS_FOR_VOLUMES, _MOST_CANDIDATES_FOR_QUICK_VOLUMES = 5, 6
_MOST_CANDIDATES_FOR_ALL_PLACES = 500
# Each core counts in a tree of its own, which takes 100 MB in a field of hundreds.
_MOST_CANDIDATES_FOR_ALL_CORES = 100


class Page(NamedTuple):
    html: str
    finding: str
    result: str
    """What the rule used gives, or nothing if none was named."""


def report(
    profile: Profile,
    path: PathLike,
    weights: Any = None,
    *,
    family: RuleFamily | None = None,
    title: str | None = None,
    seconds: float = 10,
) -> None:
    """Write one self-contained HTML page about an election to `path`, as `braidvote report` does.

    `weights` is the rule that was used, and `family` the rules to compare it with: by default all. `title` defaults to
    the file's own. `seconds` limits the searches that can be cut short, and the page says where they were.

    >>> report(paper, "page.html", weights="borda", title="The paper's election")
    """
    cone = OutcomeCone(profile, family)
    page = build_page(cone, title or profile.origin.title or "Ballots", seconds, warnings.warn, weights)
    write_atomically(path, page.html)


def build_page(cone: OutcomeCone, title: str, seconds: float, note: Callable[[str], None], weights: Any = None) -> Page:
    """`seconds` are shared among the searches that can be cut short. `note` is told if pictures are left out."""
    n = cone.profile.n_candidates
    cast = Cast(cone, weights, leaders_for(n))
    counting_ends = time.monotonic() + 0.9 * seconds
    places = _places(cast, 0.5 * seconds)
    run: RunOptions = {"jobs": 1} if n > _MOST_CANDIDATES_FOR_ALL_CORES else {}
    summary = summarize(cone, max(counting_ends - time.monotonic(), 0.4 * seconds), run, weights=cast.rules.given)
    hurried = seconds < _LEAST_SECONDS_FOR_VOLUMES and n > _MOST_CANDIDATES_FOR_QUICK_VOLUMES
    exact = False if hurried else None
    pictures = _pictures(cast, places, 0.1 * seconds, exact, note)
    place_table = sections.place_table(cast, places)
    if "places" in pictures:
        pictures["places"].append(tag("details", tag("summary", "The places as a table"), *place_table))
    else:
        pictures["places"] = tag("section", tag("h2", "Best and worst place"), *place_table, id="places")
    shares = summary.used.shares if summary.used else cone.winner_shares(exact=exact, samples=cast.rules.samples())
    winners, podiums = sections.winners(summary, cast, shares), sections.podiums(summary, cast)
    triangle = [pictures.pop("triangle")] if "triangle" in pictures else []
    leads_with_podiums = isinstance(summary.rankings, AtLeast)
    findings = [*podiums, winners, *triangle] if leads_with_podiums else [winners, *triangle, *podiums]
    script = _asset("page.js")
    text = Template(_asset("page.html")).substitute(
        title=html(tag("title", f"{printable(title)}: did the rule decide?")),
        style=_asset("page.css"),
        opening=html(opening.header(summary, cast, title)),
        before_sliders=html(
            *opening.rule_used(summary, cast),
            *findings,
            *opening.head_to_head(summary),
            *sections.usual_rules(summary, cast),
        ),
        after_sliders=html(*pictures.values()),
        method=html(sections.method(cast, braidvote.__version__)),
        data=slider_data(cast),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return Page(text, finding(summary), result(summary))


def _places(cast: Cast, seconds: float) -> dict[Label, PlaceRange | PlaceBounds]:
    """Those who are in the pictures come first, and the others get the time that is left."""
    deadline = time.monotonic() + seconds
    places = cast.cone.places(seconds, among=cast.shown)
    if len(places) < cast.n <= _MOST_CANDIDATES_FOR_ALL_PLACES:
        others = [label for label in cast.order if label not in places]
        places |= cast.cone.places(max(deadline - time.monotonic(), 0), among=others)
    return places


def _pictures(
    cast: Cast,
    places: Mapping[Label, PlaceRange | PlaceBounds],
    seconds: float,
    exact: bool | None,
    note: Callable[[str], None],
) -> dict[str, Element]:
    try:
        import_optional("matplotlib", "drawing them")
    except MissingExtraError as error:
        note(f"The page has no pictures: {error}")
        return {}
    from braidvote.views.page.pictures import picture_sections

    return picture_sections(cast, places, seconds, exact)


def _asset(name: str) -> str:
    return resources.files("braidvote.views.page").joinpath(name).read_text("utf-8")
