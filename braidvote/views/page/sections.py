"""The words and tables of a page."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from xml.etree.ElementTree import Element

from braidvote.braid.face import Face
from braidvote.braid.labels import Label, sort_labels
from braidvote.exact import Rational
from braidvote.outcomes.places import PlaceBounds, PlaceRange
from braidvote.outcomes.results import AtLeast, Estimate
from braidvote.outcomes.shares import Share
from braidvote.outcomes.summary import Summary
from braidvote.text import counted, listing, number, printable
from braidvote.views.page.markup import Content, table, tag
from braidvote.views.plots.cast import Cast, Group
from braidvote.views.words import describe_rule, finding
from braidvote.voting.weights import Weights

_MOST_NAMES = 6
_LONGEST_OPEN_RULE = 60
_RULES = {
    "plurality": "a point for first place only",
    "dowdall": "1, 1/2, 1/3, … points",
    "borda": "a point less for each place down",
    "veto": "a point for every place but last",
}
_SHARED_POINTS = {"average": "the average of the points", "low": "the lowest points", "high": "the highest points"}


def opening(summary: Summary, cast: Cast, title: str) -> Element:
    """The finding, and the figures behind it."""
    count, alone = summary.rankings, len(summary.sole_winners)
    rankings = _figure(count, "possible ranking") if isinstance(count, int) else _unfinished(count)
    figures = [_figure(cast.profile.n_voters, "voter"), _figure(cast.n, "candidate")]
    figures += [tag("li", tag("strong", number(alone)), " can win alone"), rankings]
    scope = (
        "A positional rule gives points for each place on a ballot, never more for a lower place, and the highest "
        f"total wins. This page covers all {cast.cone.family}."
    )
    return tag(
        "header",
        tag("p", printable(title), class_="source"),
        tag("h1", finding(summary)),
        tag("p", printable(scope)),
        tag("ul", *figures, class_="figures"),
    )


def _figure(value: Rational, noun: str) -> Element:
    return tag("li", tag("strong", number(value)), f" {noun}" + ("" if value == 1 else "s"))


def _unfinished(count: AtLeast) -> Element:
    estimate = f"; estimated at {count.estimate}" if count.estimate else ""
    caveat = tag("small", f"Time ran out while counting{estimate}.", class_="caveat")
    return tag("li", tag("strong", f"at least {count.value:,}"), " possible rankings ", caveat)


def winners(summary: Summary, cast: Cast, shares: Mapping[Label, Share], samples: int) -> Element:
    """Who can win, under which points, and under how many of the rules."""
    rows = [
        [_winner(cast, group), _rule(weights), _share(shares[group[0]]), try_button(weights, listing(group, 3))]
        for group, weights in sorted(cast.winners.items(), key=lambda item: -_size(shares[item[0][0]]))
    ]
    section = tag("section", tag("h2", "Who can win"), id="winners")
    section.append(table(["Winner", "Points for 1st, 2nd, …", "Share of rules", ""], rows, "winners"))
    meaning = "A share measures the rules, all taken as equally likely. It says nothing of how people might vote."
    section.append(tag("p", meaning, class_="note"))
    if any(isinstance(share, Estimate) for share in shares.values()):
        sampled = f"The shares are estimates from {counted(samples, 'random rule')}, each with its 95% interval."
        section.append(tag("p", f"{sampled} Who can win is exact.", class_="caveat"))
    if others := [label for label in summary.shared_winners if not cast.can_win(label)]:
        section.append(tag("p", *_names(others), " can tie for first place, but never win alone."))
    for group in cast.cone.inseparable():
        section.append(tag("p", *_names(group), " tie with each other under every one of these rules."))
    return section


def _winner(cast: Cast, group: Group) -> Element:
    swatch = tag("span", class_="swatch", style=f"background: {cast.color(group[0])}")
    return tag("span", swatch, *_names(group), " (tied)" if len(group) > 1 else "")


def _rule(weights: Weights) -> Element:
    text = describe_rule(weights)
    if len(text) <= _LONGEST_OPEN_RULE:
        return tag("span", text)
    return tag("details", tag("summary", text[:_LONGEST_OPEN_RULE].rpartition(", ")[0] + ", …"), text)


def _size(share: Share) -> Rational:
    return share.value if isinstance(share, Estimate) else share


def _share(share: Share) -> str:
    """Rounded, but never to none or all of the rules unless that is so."""
    if isinstance(share, Estimate):
        return str(share)
    tenths = round(share * 1000)
    if tenths in (0, 1000) and share != Fraction(tenths, 1000):
        return "over 99.9%" if tenths else "under 0.1%"
    return f"{tenths / 10:g}%"


def try_button(weights: Weights, subject: str) -> Element:
    """A link that sets the sliders."""
    points = " ".join(map(str, weights))
    return tag("a", "Try", href="#try", class_="try", data_points=points, aria_label=f"Try the points for {subject}")


def usual_rules(summary: Summary) -> Iterator[Element]:
    """What the usual rules give, if any of them is in the family."""
    n = summary.cone.profile.n_candidates
    rows = [
        [
            tag("span", name.capitalize(), tag("small", how)),
            _podium(summary.usual[name]),
            try_button(Weights(name, n), name),
        ]
        for name, how in _RULES.items()
        if name in summary.usual
    ]
    if rows and n > 2:
        yield tag(
            "section", tag("h2", "Under the usual rules"), table(["Rule", "Result", ""], rows, "usual"), id="usual"
        )


def _podium(outcome: Face) -> Element:
    """The first few places, with ties spelled out."""
    places = outcome.places()
    steps = []
    for block in itertools.takewhile(lambda block: places[next(iter(block))] <= 3, outcome.blocks):
        tie = " (tied)" if len(block) > 1 else ""
        steps.append(tag("li", *_names(block, 3), tie, value=str(places[next(iter(block))])))
    return tag("ol", *steps)


def _names(labels: Iterable[Label], most: int = _MOST_NAMES) -> list[Content]:
    """A, B and C. Each name is set apart, so that right-to-left names keep their order."""
    ordered = sort_labels(labels)
    names: list[Content] = [tag("bdi", printable(label)) for label in ordered]
    if len(names) > most + 1:
        names[most:] = [tag("abbr", f"{len(names) - most} more", title=listing(ordered[most:]))]
    joints = [*[", "] * (len(names) - 2), " and "][: len(names) - 1]
    return [part for pair in itertools.zip_longest(names, joints, fillvalue="") for part in pair]


def place_table(cast: Cast, places: Mapping[Label, PlaceRange | PlaceBounds]) -> Element:
    """The ranges of places as text."""
    rows: list[list[Content]] = []
    for label in cast.order:
        found = places[label]
        best, worst = found.reached if isinstance(found, PlaceBounds) else found
        high, low = found.limits if isinstance(found, PlaceBounds) else found
        rows.append([tag("bdi", printable(label)), _place(high, best), _place(worst, low)])
    return table(["Candidate", "Best place", "Worst place"], rows, "places")


def _place(least: int, most: int) -> Content:
    return str(least) if least == most else tag("span", f"{least} to {most} (not settled in time)", class_="caveat")


def method(cast: Cast, version: str) -> Element:
    profile = cast.profile
    return tag(
        "footer",
        tag(
            "p",
            f"Candidates tied on a ballot get {_SHARED_POINTS[profile.tied_points]} of the places that they share, and "
            f"those left off a ballot get {_SHARED_POINTS[profile.unranked_points]} of the places that remain. "
            "The count of rankings leaves out ties that the slightest change of points would break.",
        ),
        tag("p", f"Written by braidvote {version}. Results are exact unless they say otherwise; shares are rounded."),
    )
