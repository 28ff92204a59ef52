"""The verdict on one screen: what goes on it, in which order, and what gives way when it is full."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from braidvote.analysis.summary import Summary
from braidvote.braid.labels import Label
from braidvote.scores.results import AtLeast
from braidvote.text import display_width, listing, printable, table_lines, wrapped
from braidvote.views.verdict import sentences
from braidvote.views.verdict.headline import headline, telling_rungs
from braidvote.views.verdict.questions import questions
from braidvote.views.words import describe_rule, fit, percent

_SCREEN_LINES = 24
_LEAST_ROWS, _MOST_WINNERS, _PODIUM = 2, 8, 3


@dataclass
class Table:
    """The last column wraps. A table with a `command`, which lists its `total` rows, may lose all but the `kept`."""

    title: str
    rows: list[list[str]]
    columns: Sequence[str] = ()
    align: str = ""
    total: int | AtLeast = 0
    command: str = ""
    kept: int = _LEAST_ROWS

    def heading(self) -> str:
        is_cut = self.command and len(self.rows) != self.total
        return f"{self.title} (more: braidvote {self.command})" if is_cut else self.title


Block = Table | list[str]
"""A table, or paragraphs with no blank line between them."""


def screen(summary: Summary, width: int) -> str:
    parts = blocks(summary, width)
    lists = [part for part in parts if isinstance(part, Table) and part.command]
    while (text := _text(parts, width)).count("\n") >= _SCREEN_LINES:
        if spare := [table for table in lists if len(table.rows) > table.kept]:
            max(spare, key=lambda table: len(table.rows)).rows.pop()
        else:
            break
    return text


def blocks(summary: Summary, width: int) -> list[Block]:
    """The first is the title if there is one, the headline, and the result or "" if there is none."""
    opening = [*map(printable, filter(None, [summary.title])), headline(summary), sentences.result(summary)]
    seating = Table("", [[heading, listing(labels, 12)] for heading, labels in sentences.seating(summary)])
    counts = [sentences.rankings(summary)]
    if summary.used:
        tables = [seating, _ladder(summary, width), Table("", [list(pair) for pair in questions(summary)])]
        tables.append(_winners(summary, width))
        counts.insert(0, sentences.podiums(summary))
    else:
        tables = [_usual_rules(summary, width), _winners(summary, width)]
        tables.insert(0 if isinstance(summary.rankings, AtLeast) else len(tables), _podiums(summary, width))
        tables.insert(0, seating)
    closing = [
        [sentences.ties_for_first(summary), *sentences.majority(summary)],
        [*counts, sentences.inseparable(summary)],
        [sentences.transfers(summary)],
    ]
    paragraphs = [" ".join(filter(None, paragraph)) for paragraph in closing if any(paragraph)]
    return [opening, *(table for table in tables if table.rows), paragraphs]


def _text(parts: Sequence[Block], width: int) -> str:
    return "\n\n".join("\n".join(_lines(part, width)) for part in parts)


def _lines(block: Block, width: int) -> Iterator[str]:
    if not isinstance(block, Table):
        for paragraph in block:
            yield from wrapped(paragraph, width)
        return
    yield from wrapped(block.heading(), width)
    rows = [block.columns, *block.rows] if block.columns else block.rows
    # A bar stands in for the last column, to learn where that begins.
    starts = table_lines(([*row[:-1], "|"] for row in rows), block.align, "  " if block.title else "")
    for start, row in zip(starts, rows):
        hanging = min(display_width(start) - 1, width // 2)
        yield from wrapped(row[-1], width, start[:-1], " " * hanging)


def _ladder(summary: Summary, width: int) -> Table:
    used = summary.used
    assert used
    rungs = telling_rungs(used)
    if all(rung.holds for rung in rungs):
        return Table("", [])
    rows = []
    for rung in rungs:
        who = rung.seats.possible if summary.seats.k == 1 else rung.seats.contested
        rows.append(
            [
                sentences.rung_name(summary, rung),
                percent(rung.share, interval=False),
                _names(summary, summary.in_order(who)),
            ]
        )
    columns = (
        ["Rules", "Same winner", "Who can win"] if summary.seats.k == 1 else ["Rules", "Same winners", "In or out"]
    )
    return Table("", rows, columns, "<><")


def _names(summary: Summary, labels: Sequence[Label]) -> str:
    return listing(labels, _PODIUM) or "nobody"


def _usual_rules(summary: Summary, width: int) -> Table:
    return Table("The usual rules", [[name, fit(printable(face), width - 14)] for name, face in summary.usual.items()])


def _winners(summary: Summary, width: int) -> Table:
    """One who always wins needs no list."""
    used, k = summary.used, summary.seats.k
    if k == 1:
        rules = {} if summary.certain_winners else dict(summary.sole_winners)
        title, command = "Who can win alone", "winners"
    else:
        rules = {label: summary.seats.possible[label] for label in summary.seats.contested}
        title, command = "Who can take an open seat", "places"
    shown = summary.in_order(rules)[:_MOST_WINNERS]
    room = max(width - 4 - max((display_width(printable(label)) for label in shown), default=0), 30)
    real = used.winners if used and used.in_family and not used.tie else ()
    rows = [
        [printable(c), "the points used" if c in real else describe_rule(rules[c], summary.profile, room)]
        for c in shown
    ]
    kept = len(set(shown) & set(used.order[:_PODIUM])) if used else 0
    title += ", and with which points for 1st, 2nd, … place"
    return Table(title, rows, total=len(rules), command=command, kept=max(kept, _LEAST_ROWS))


def _podiums(summary: Summary, width: int) -> Table:
    title = sentences.podiums(summary).removesuffix(".")
    rows = [[fit(printable(face), width - 2)] for face, _ in summary.first_podiums if title and summary.seats.k == 1]
    return Table(title, rows, total=summary.podiums, command="rankings --first 3")
