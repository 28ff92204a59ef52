"""`braidvote analyze`: one screen for a first look."""

from __future__ import annotations

import argparse
from typing import Any

from braidvote.cli.commands import Commands, add_command
from braidvote.cli.options import seconds
from braidvote.cli.output import by_name, names, print_json, print_paragraph, print_table, screen_width
from braidvote.cli.running import add_cone_options, add_run_options, load_cone, run_options
from braidvote.outcomes.results import AtLeast
from braidvote.outcomes.summary import Summary, summarize
from braidvote.text import counted, listing, printable
from braidvote.views.words import describe_bound, describe_count, describe_rule, finding, fit

_MOST_WINNERS = 8


def register(commands: Commands) -> None:
    parser = add_command(commands, "analyze", analyze)
    parser.add_argument("--seconds", type=seconds, default=5.0, help="time for counting rankings (default: 5)")
    add_run_options(parser)
    add_cone_options(parser)


def analyze(options: argparse.Namespace) -> None:
    cone = load_cone(options)
    with run_options(options, "rankings") as run:
        summary = summarize(cone, options.seconds, run)
    if options.json:
        print_json(_document(summary))
    else:
        _print_screen(summary)


def _document(summary: Summary) -> dict[str, Any]:
    count = summary.rankings
    cut = isinstance(count, AtLeast)
    return {
        "candidates": names(summary.cone.profile.candidates),
        "voters": summary.cone.profile.n_voters,
        "finding": finding(summary),
        "usual_rules": summary.usual,
        "sole": names(summary.sole_winners),
        "sole_weights": by_name(summary.sole_winners),
        "shared": names(summary.shared_winners),
        "certain": names(summary.certain_winners),
        "generic": None if cut else count,
        "generic_at_least": count.value if isinstance(count, AtLeast) else count,
        "generic_estimate": count.estimate.value if isinstance(count, AtLeast) and count.estimate else None,
        "bound": summary.bound,
        "inseparable": [names(group) for group in summary.cone.inseparable()],
    }


def _print_screen(summary: Summary) -> None:
    profile, width = summary.cone.profile, screen_width()
    print_paragraph(finding(summary))
    if summary.usual:
        print("\nThe usual rules")
        rows = ([name, fit(printable(face), width - 14)] for name, face in summary.usual.items())
        print_table(rows, indent="  ")

    sole = list(summary.sole_winners.items())
    if sole:
        print("\nWho can win alone, and with which points for 1st, 2nd, … place")
        shown = sole if len(sole) <= _MOST_WINNERS + 1 else sole[:_MOST_WINNERS]
        room = width - 4 - max(len(printable(label)) for label, _ in shown)
        print_table(([label, fit(describe_rule(weights), room)] for label, weights in shown), indent="  ")
        if len(shown) < len(sole):
            print(f"  and {len(sole) - len(shown)} more: see braidvote winners")
    print()
    if tied := [label for label in summary.shared_winners if label not in summary.sole_winners]:
        print_paragraph(f"First only in a tie: {listing(tied, 4)}.")
    print_paragraph(
        f"Possible rankings: {describe_count(summary.rankings)}. No election of "
        f"{counted(profile.n_candidates, 'candidate')} has more than {describe_bound(summary.bound)}."
    )
    for group in summary.cone.inseparable()[:_MOST_WINNERS]:
        print_paragraph(f"Inseparable, so tied under every rule: {listing(group, 6)}.")
    if (more := len(summary.cone.inseparable()) - _MOST_WINNERS) > 0:
        print(f"And {counted(more, 'more inseparable group')}: see --json.")
