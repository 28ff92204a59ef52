"""The tables of a page: winners, podiums, the usual rules and places."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element

from braidvote.analysis.summary import Summary
from braidvote.braid.face import Face
from braidvote.braid.labels import Label
from braidvote.scores.places import PlaceBounds, PlaceRange, place_limits, reached_places
from braidvote.scores.results import Estimate
from braidvote.scores.shares.outcomes import Share, share_value
from braidvote.text import counted, listing, printable
from braidvote.views import words
from braidvote.views.page.markup import Content, table, tag
from braidvote.views.page.pieces import folded_table, names, podium, rule, swatch, try_button
from braidvote.views.plots.cast import Cast, Group

_OPEN_WINNERS, _MOST_TIES = 8, 4
_RULES = {
    "plurality": "a point for first place only",
    "dowdall": "1, 1/2, 1/3, … points",
    "borda": "a point less for each place down",
    "veto": "a point for every place but last",
}
_SHARED_POINTS = {"average": "the average of the points", "low": "the lowest points", "high": "the highest points"}


def winners(summary: Summary, cast: Cast, shares: Mapping[Label, Share]) -> Element:
    """Who can win, under which points, and under how many of the rules."""
    rows = [
        [_winner(cast, group), rule(cast, weights), _share(shares[group[0]]), try_button(weights, listing(group, 3))]
        for group, weights in sorted(cast.winners.items(), key=lambda item: -share_value(shares[item[0][0]]))
    ]
    section = tag("section", tag("h2", "Who can win"), id="winners")
    section.extend(folded_table(["Winner", "Points by place", "Share of rules", ""], rows, "winners", _OPEN_WINNERS))
    meaning = "A share measures the rules, all taken as equally likely. It says nothing of how people might vote."
    if len(rows) > 1:
        hint = words.family_hint(cast.profile, cast.cone.family)
        section.append(tag("p", f"{meaning} {hint}".strip(), class_="note"))
    if any(isinstance(share, Estimate) for share in shares.values()):
        sampled = "The shares are estimates from random rules, each with its 95% interval. Who can win is exact."
        section.append(tag("p", sampled, class_="caveat"))
    can_lead = set(summary.shared_winners)
    if others := [label for label in cast.order if label in can_lead and not cast.can_win(label)]:
        section.append(tag("p", *names(others), " can tie for first place, but never win alone."))
    tied = [group for group in cast.groups if len(group) > 1]
    ties = [tag("p", *names(group), " tie with each other under every one of these rules.") for group in tied]
    if len(ties) > _MOST_TIES:
        ties = [tag("details", tag("summary", f"{len(ties):,} groups of candidates always tie"), *ties)]
    section.extend(ties)
    return section


def _winner(cast: Cast, group: Group) -> Element:
    return tag("span", swatch(cast, group[0]), *names(group), " (tied)" if len(group) > 1 else "")


def _share(share: Share) -> Content:
    if not isinstance(share, Estimate):
        return words.percent(share)
    low, high = share.interval or (0, 1)
    interval = f"{math.floor(low * 1000) / 10:g}% to {math.ceil(high * 1000) / 10:g}%"
    tenths = round(share.value * 1000)
    guess = f"about {tenths / 10:g}%" if tenths else "hardly any" if share.value else "none sampled"
    return tag("span", guess, " ", tag("small", f"estimate: {interval}", class_="caveat"))


def podiums(summary: Summary, cast: Cast) -> Iterator[Element]:
    """How many first threes there can be, and a few of them with points that give them."""
    if not words.podiums(summary):
        return
    familiar = [(cast.profile.outcome(points), points) for points in filter(None, [cast.rules.used, *cast.rules.usual])]
    rows: list[list[Content]] = []
    for face, witness in sorted(summary.first_podiums, key=lambda found: _positions(cast, found[0])):
        fitting = (points for outcome, points in familiar if outcome.blocks[: len(face.blocks)] == face.blocks)
        points = next((points for points in fitting if cast.rules.contains(points)), witness)
        rows.append(
            [podium(cast, face), rule(cast, points), try_button(cast.rules.as_given(points), f"podium {len(rows) + 1}")]
        )
    section = tag("section", tag("h2", "Who can be on the podium"), id="podiums")
    count = summary.podiums
    ways = counted(count, "way") if isinstance(count, int) else f"at least {counted(count.value, 'way')}"
    sample = f" The table shows {len(rows)} of them." if rows and count != len(rows) else ""
    section.append(tag("p", f"These rules can fill the first three places in {ways}.{sample}"))
    if rows:
        section.append(table(["Podium", "Points by place", ""], rows, "podiums"))
    yield section


def _positions(cast: Cast, face: Face) -> list[int]:
    return [min(map(cast.order.index, block)) for block in face.blocks]


def usual_rules(summary: Summary, cast: Cast) -> Iterator[Element]:
    """What the usual rules give, if any of them is in the family."""
    rows: list[list[Content]] = []
    for name, how in _RULES.items():
        if name in summary.usual:
            points = cast.profile.weights(name)
            heading = name.capitalize()
            if cast.profile.is_partial():
                points = points.primitive()
                heading = "All places alike" if name == "veto" else heading
                how = f"{words.fit(cast.rules.points(points), 30)} points"
            rows.append(
                [tag("span", heading, tag("small", how)), podium(cast, summary.usual[name]), try_button(points, name)]
            )
    if rows and cast.rules.n_places > 2:
        results = table(["Rule", "Result", ""], rows, "usual")
        yield tag("section", tag("h2", "Under the usual rules"), results, id="usual")


def place_table(cast: Cast, places: Mapping[Label, PlaceRange | PlaceBounds]) -> list[Element]:
    """The ranges of places as text."""
    rows: list[list[Content]] = []
    for label in filter(places.__contains__, cast.order):
        best, worst = reached_places(places[label])
        high, low = place_limits(places[label])
        rows.append([tag("bdi", printable(label)), _place(high, best), _place(worst, low)])
    tables = folded_table(["Candidate", "Best place", "Worst place"], rows, "places", cast.leaders)
    return tables + [tag("p", note, class_="note") for note in cast.who_is_shown() if len(rows) < cast.n]


def _place(least: int, most: int) -> Content:
    return str(least) if least == most else tag("span", f"{least} to {most} (not settled in time)", class_="caveat")


def method(cast: Cast, version: str) -> Element:
    profile = cast.profile
    if profile.is_partial():
        scoring = "The file counts only the first places, so all later places score nothing."
    else:
        left_off = "no points"
        if profile.unranked_points != "zero":
            left_off = f"{_SHARED_POINTS[profile.unranked_points]} of the places that remain"
        scoring = (
            f"Candidates tied on a ballot get {_SHARED_POINTS[profile.tied_points]} of the places that they share, and "
            f"those left off a ballot get {left_off}."
        )
    return tag(
        "footer",
        tag("p", f"{scoring} The counts leave out ties that the slightest change of points would break."),
        tag("p", f"Written by braidvote {version}. Results are exact unless they say otherwise; shares are rounded."),
    )
