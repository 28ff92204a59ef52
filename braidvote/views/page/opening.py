"""The top of a page: the finding, the result under the rule that was used, and what that result rests on."""

from __future__ import annotations

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from braidvote.analysis.summary import RuleUsed, Summary
from braidvote.braid.face import Face
from braidvote.braid.labels import Label
from braidvote.electorate.margins import Margin
from braidvote.exact import Rational
from braidvote.scores.results import AtLeast
from braidvote.text import number, printable
from braidvote.views import words
from braidvote.views.page import pieces
from braidvote.views.page.markup import Content, table, tag
from braidvote.views.plots.cast import Cast
from braidvote.voting.weights import Weights

_OPEN_PLACES = 5
_LONGEST_BALLOT = 120


def header(summary: Summary, cast: Cast, title: str) -> Element:
    """The finding, and the figures behind it."""
    profile = cast.profile
    if profile.is_partial():
        size = _figure(profile.n_places - 1, "place", " counted")
        scope = "A rule gives points for each of these places, never more for a lower place"
    else:
        size = _figure(profile.n_voters, "voter")
        scope = "A positional rule gives points for each place on a ballot, never more for a lower place"
    figures = [size, _figure(cast.n, "candidate")]
    figures.append(tag("li", tag("strong", number(len(summary.sole_winners))), " can win alone"))
    counts = {"possible podium": summary.podiums} if words.podiums(summary) else {}
    counts["possible ranking"] = summary.rankings
    figures += [_count(count, noun) for noun, count in counts.items()]
    headline = [tag("h1", words.result(summary) or words.finding(summary))]
    headline += [tag("p", words.finding(summary), class_="finding")] if summary.used else []
    return tag(
        "header",
        tag("p", printable(title), class_="source"),
        *headline,
        tag("p", printable(f"{scope}, and the highest total wins. This page covers all {cast.cone.family}.")),
        tag("ul", *figures, class_="figures"),
    )


def _figure(value: Rational, noun: str, after: str = "") -> Element:
    return tag("li", tag("strong", number(value)), f" {noun}{'' if value == 1 else 's'}{after}")


def _count(count: int | AtLeast, noun: str) -> Element:
    if isinstance(count, int):
        return _figure(count, noun)
    estimate = f" A rough estimate is {count.estimate}." if count.estimate else ""
    text = f"Time ran out while counting the {noun}s: there are at least {count.value:,}.{estimate}"
    return tag("li", text, class_="wide caveat")


def rule_used(summary: Summary, cast: Cast) -> Iterator[Element]:
    """The totals, and how little would change who is first."""
    if not (used := summary.used):
        return
    rows: list[list[Content]] = [
        [
            tag("span", tag("span", str(cast.used_places[label]), class_="place"), *_named(cast, label)),
            words.describe_score(used.scores[label]),
        ]
        for label in cast.order
    ]
    totals = tag("div", *pieces.folded_table(["Result", "Points"], rows, "totals", _OPEN_PLACES))
    facts = tag("ul", *(tag("li", sentence) for sentence in words.safety(summary)), class_="facts")
    section = tag("section", tag("h2", "The result, and what it rests on"), id="used")
    replacements = [_replacements(used.margin)] if used.margin else []
    section.append(tag("div", totals, tag("div", facts, *replacements, *_nearest_button(used)), class_="halves"))
    yield section


def _named(cast: Cast, label: Label) -> list[Content]:
    return [pieces.swatch(cast, label), *pieces.names([label])]


def _nearest_button(used: RuleUsed) -> Iterator[Element]:
    """On the scale of the points used, so that the sliders show how little has changed."""
    if used.nearest:
        least, span = used.points[-1], used.points[0] - used.points[-1]
        points = Weights([least + span * weight for weight in used.nearest.witness.normalized()])
        yield tag("p", pieces.try_link(points, "Try the nearest rule"))


def _replacements(margin: Margin) -> Element:
    rows = [[number(change.voters), _ballot(change.before), _ballot(change.after)] for change in margin.changes]
    return tag(
        "details", tag("summary", "The ballots to replace"), table(["Voters", "Cast", "Instead"], rows, "margin")
    )


def _ballot(ballot: Face | None) -> Content:
    text = printable(ballot or "a blank ballot")
    if len(text) <= _LONGEST_BALLOT:
        return text
    return tag("details", tag("summary", words.fit(text, _LONGEST_BALLOT // 2)), text)


def head_to_head(summary: Summary) -> Iterator[Element]:
    """The Condorcet winner, where there are ballots to tell."""
    if summary.majority and (sentences := words.majority(summary)):
        section = tag("section", tag("h2", "Head to head"), tag("p", " ".join(sentences)), id="majority")
        winner = summary.majority.winner
        if winner in summary.sole_winners and winner not in summary.certain_winners:
            section.append(tag("p", pieces.try_link(summary.sole_winners[winner], "Try such a rule")))
        yield section
