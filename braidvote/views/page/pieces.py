"""What several sections of a page show alike: names, points, and links that set the sliders."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from decimal import Decimal
from urllib.parse import quote
from xml.etree.ElementTree import Element

from braidvote.braid.face import Face
from braidvote.braid.labels import Label
from braidvote.exact import Rational
from braidvote.text import listing, printable
from braidvote.views.page.markup import Content, table, tag
from braidvote.views.plots.cast import PODIUM, Cast
from braidvote.views.words import fit
from braidvote.voting.weights import Weights

_MOST_NAMES, _LONGEST_RULE = 6, 70
_USUAL_TOP, _SMALL_TOP = 10, 20


def names(labels: Sequence[Label], most: int = _MOST_NAMES) -> list[Content]:
    """A, B and C. Each name is set apart, so that right-to-left names keep their order."""
    shown: list[Content] = [tag("bdi", printable(label)) for label in labels]
    if len(shown) > most + 1:
        shown[most:] = [tag("abbr", f"{len(shown) - most:,} more", title=listing(labels[most:]))]
    joints = [*[", "] * (len(shown) - 2), " and "][: len(shown) - 1]
    return [part for pair in itertools.zip_longest(shown, joints, fillvalue="") for part in pair]


def swatch(color: str) -> Element:
    return tag("span", class_="swatch", style=f"--hue: {color}")


def podium(cast: Cast, outcome: Face) -> Element:
    """The first three places, or all the seats, with ties spelled out."""
    steps, place = tag("ol", class_="podium"), 1
    for block in outcome.blocks:
        if place > max(PODIUM, cast.seats):
            break
        members = [label for label in cast.order if label in block]
        steps.append(tag("li", *names(members, 3), " (tied)" if len(block) > 1 else "", value=str(place)))
        place += len(block)
    return steps


def folded_table(headings: Sequence[str], rows: Sequence[Sequence[Content]], kind: str, shown: int) -> list[Element]:
    """The first rows, and the rest on request. One row is not worth folding."""
    if len(rows) <= shown + 1:
        return [table(headings, rows, kind)]
    rest = tag("details", tag("summary", f"The other {len(rows) - shown:,}"), table(headings, rows[shown:], kind))
    return [table(headings, rows[:shown], kind), rest]


def top_points(cast: Cast) -> int:
    """What first place gets in the rules that the page proposes: as much as it really got, so that they compare."""
    given = cast.rules.given
    return int(given[0]) if given and given[0].denominator == 1 and given[0] > 0 == given[-1] else _USUAL_TOP


def readable(cast: Cast, witness: Weights, keeps: Callable[[Face], bool], close: bool = False) -> Weights:
    """Points that do what a witness does, in numbers that a reader can take in. `close` keeps them within 1% of it."""
    if witness == cast.rules.used or cast.rules.title(witness):
        return cast.rules.as_given(witness)
    if witness[0] <= _SMALL_TOP and not cast.rules.given:
        return witness
    top = top_points(cast)
    return cast.rules.rounded(witness, top, keeps, max(3 - len(str(top)), 0) if close else 0)


def familiar_rule(cast: Cast, keeps: Callable[[Face], bool]) -> Weights | None:
    """The points of the rule used or of a usual one, if `keeps` accepts the outcome of any."""
    return next((cast.rules.as_given(rule) for rule, outcome in cast.rules.familiar.items() if keeps(outcome)), None)


def points_text(points: Weights, width: int) -> str:
    """As the script's `pointsText` has it: "7, 4, 1 (9 times)". The places that score nothing are left out."""
    runs = _runs(points)
    items = [f"{text}\xa0({size}\xa0times)" if size > 5 else ", ".join([text] * size) for text, size in runs]
    return fit(", ".join(items + ["0"] * (sum(size for _, size in runs) == 1 < len(points))), width)


def rule_text(cast: Cast, points: Weights, width: int) -> str:
    """A rule's points, and its name if it has one."""
    title = cast.rules.title(points)
    return f"{title}: {points_text(points, width - len(title) - 2)}" if title else points_text(points, width)


def short_name(cast: Cast, rule: Weights) -> str | None:
    """For a rule in coprime integers. Where results are not ballots, nobody votes for the first so many."""
    if rule[0] == 1 and cast.profile.is_partial():
        return "1st place only" if sum(rule) == 1 else f"top {sum(rule)} alike"
    return cast.rules.title(rule)


def encode(points: Weights) -> str:
    """As the script's `readList` takes it."""
    return ",".join(f"{text}x{size}" if size > 3 else ",".join([text] * size) for text, size in _runs(points))


def try_link(points: Weights, *content: Content, show: Label | None = None, **attributes: str) -> Element:
    """A link that sets the sliders. The result then tells the place of the candidate to `show`."""
    followed = "" if show is None else f"&show={quote(printable(show), safe='')}"
    return tag("a", *content, href=f"#v=1&points={encode(points)}{followed}", class_="try", **attributes)


def rule_to_try(cast: Cast, points: Weights, subject: str, show: Label | None = None) -> Element:
    """A rule's points behind a link. Only a screen reader needs to be told whose they are."""
    link = try_link(points, "Try", show=show, aria_label=f"Try the points for {subject}")
    return tag("span", link, " ", tag("span", rule_text(cast, points, _LONGEST_RULE)), class_="with-try")


def _runs(points: Weights) -> list[tuple[str, int]]:
    """Each run of equal points, in decimals if those are exact for all. Zeros at the end are left out."""
    write = str if any(10**6 % value.denominator for value in points) else _decimal
    runs = [(write(value), len(list(run))) for value, run in itertools.groupby(points)]
    return runs[:-1] if len(runs) > 1 and runs[-1][0] == "0" else runs


def _decimal(value: Rational) -> str:
    return str(value) if value.denominator == 1 else f"{Decimal(f'{int(value * 10**6)}e-6'):f}".rstrip("0")
