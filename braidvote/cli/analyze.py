"""`braidvote analyze`: one screen for a first look."""

from __future__ import annotations

import argparse
import textwrap
from dataclasses import dataclass
from typing import Any

from braidvote.analysis.summary import RuleUsed, Summary, at_least, summarize
from braidvote.braid.labels import sort_labels
from braidvote.cli.commands import Commands, add_command
from braidvote.cli.margin import margin_document
from braidvote.cli.notes import hold
from braidvote.cli.options import RULE_HELP, seconds
from braidvote.cli.output import by_name, names, print_json, print_paragraph, print_table, screen_width
from braidvote.cli.rules import nearest_document
from braidvote.cli.running import add_cone_options, add_run_options, load_cone, run_options
from braidvote.scores.results import AtLeast, Estimate
from braidvote.scores.shares.outcomes import share_value
from braidvote.text import listing, printable
from braidvote.views import words
from braidvote.views.words import describe_rule, fit

_SCREEN_LINES = 24
_LEAST_ROWS, _MOST_WINNERS = 2, 8


def register(commands: Commands) -> None:
    parser = add_command(commands, "analyze", analyze)
    parser.add_argument("--weights", metavar="W", help=f"the rule that was used: {RULE_HELP}")
    parser.add_argument("--seconds", type=seconds, default=5.0, help="then the counts say 'at least' (default: 5)")
    add_run_options(parser)
    add_cone_options(parser)


def analyze(options: argparse.Namespace) -> None:
    cone = load_cone(options)
    points = None if options.weights is None else cone.profile.weights(options.weights)
    if hint := words.family_hint(cone.profile, cone.family):
        hold(hint)
    with run_options(options, "rankings") as run:
        summary = summarize(cone, options.seconds, run, weights=points)
    if options.json:
        print_json(_document(summary))
    else:
        _print_screen(summary)


def _document(summary: Summary) -> dict[str, Any]:
    count = summary.rankings
    winner = summary.majority and summary.majority.winner
    cut = isinstance(count, AtLeast)
    return {
        "candidates": names(summary.cone.profile.candidates),
        "voters": summary.cone.profile.n_voters,
        "finding": words.finding(summary),
        "usual_rules": summary.usual,
        "sole": names(summary.sole_winners),
        "sole_weights": by_name(summary.sole_winners),
        "shared": names(summary.shared_winners),
        "certain": names(summary.certain_winners),
        "generic": None if cut else count,
        "generic_at_least": at_least(count),
        "generic_estimate": count.estimate.value if isinstance(count, AtLeast) and count.estimate else None,
        "podiums": None if isinstance(summary.podiums, AtLeast) else summary.podiums,
        "podiums_at_least": at_least(summary.podiums),
        "first_podiums": [{"ranking": face, "weights": weights} for face, weights in summary.first_podiums],
        "bound": summary.bound,
        "inseparable": [names(group) for group in summary.cone.inseparable()],
        "condorcet_winner": None if winner is None else str(winner),
        "condorcet_blockers": by_name(summary.majority.blockers) if summary.majority else {},
        "used": summary.used and _used_document(summary.used),
    }


def _used_document(used: RuleUsed) -> dict[str, Any]:
    shares = {label: used.shares[label] for label in sort_labels(used.outcome.blocks[0])}
    return {
        "points": used.points,
        "scores": list(used.scores.values()),
        "ranking": used.outcome,
        "in_family": used.in_family,
        "nearest": used.nearest and nearest_document(used.nearest),
        "shares": by_name({label: share_value(share) for label, share in shares.items()}),
        "intervals": by_name({label: s.interval for label, s in shares.items() if isinstance(s, Estimate)}),
        "margin": used.margin and margin_document(used.margin),
    }


def _print_screen(summary: Summary) -> None:
    opening = [words.result(summary), " ".join([words.finding(summary), *words.safety(summary)])]
    tied = [label for label in summary.shared_winners if label not in summary.sole_winners]
    majority = [f"First only in a tie: {listing(tied, 3)}."] * bool(tied) + words.majority(summary)
    closing = [" ".join(majority), f"{words.rankings(summary)} {words.inseparable(summary)}".strip()]

    tables = [_usual_rules(summary), _winners(summary)]
    tables.insert(0 if isinstance(summary.rankings, AtLeast) else len(tables), _podiums(summary))
    tables = [table for table in tables if table.rows]
    text_lines = sum(map(_height, opening + closing))
    _shorten(tables, _SCREEN_LINES - text_lines - 1)

    for paragraph in filter(None, opening):
        print_paragraph(paragraph)
    for table in tables:
        print()
        print_paragraph(table.heading())
        print_table(table.rows, indent="  ")
    print()
    for paragraph in filter(None, closing):
        print_paragraph(paragraph)


@dataclass
class _Table:
    title: str
    rows: list[list[object]]
    total: int | AtLeast
    """How many rows the `command` lists."""
    command: str = ""

    def heading(self) -> str:
        return self.title if len(self.rows) == self.total else f"{self.title} (more: braidvote {self.command})"


def _shorten(tables: list[_Table], lines: int) -> None:
    """Take rows from the longest lists, until the tables fit with their headings or have few rows left."""
    lists = [table.rows for table in tables if table.command]
    while lists and sum(1 + _height(table.heading()) + len(table.rows) for table in tables) > lines:
        if len(longest := max(lists, key=len)) <= _LEAST_ROWS:
            break
        longest.pop()


def _height(paragraph: str) -> int:
    return len(textwrap.wrap(paragraph, screen_width(), break_long_words=False, break_on_hyphens=False))


def _usual_rules(summary: Summary) -> _Table:
    rows: list[list[object]] = [
        [name, fit(printable(face), screen_width() - 14)] for name, face in summary.usual.items()
    ]
    return _Table("The usual rules", rows, len(rows))


def _winners(summary: Summary) -> _Table:
    """Those who win under a usual rule come first if the list is long. One who always wins needs no list."""
    sole = [] if summary.certain_winners else list(summary.sole_winners)
    if len(sole) > _MOST_WINNERS:
        usual = {label for face in summary.usual.values() if len(face.blocks[0]) == 1 for label in face.blocks[0]}
        sole = sorted(sole, key=lambda label: label not in usual)[:_MOST_WINNERS]
    room = max(screen_width() - 4 - max((len(printable(label)) for label in sole), default=0), 30)
    profile = summary.cone.profile
    rows: list[list[object]] = [[c, describe_rule(summary.sole_winners[c], profile, room)] for c in sole]
    title = "Who can win alone, and with which points for 1st, 2nd, … place"
    return _Table(title, rows, len(summary.sole_winners), "winners")


def _podiums(summary: Summary) -> _Table:
    title = words.podiums(summary).removesuffix(".")
    rows: list[list[object]] = [
        [fit(printable(face), screen_width() - 2)] for face, _ in summary.first_podiums if title
    ]
    return _Table(title, rows, summary.podiums, "rankings --first 3")
