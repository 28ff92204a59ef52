"""`braidvote paradox`."""

from __future__ import annotations

import argparse

from braidvote.cli.commands import Commands, add_command
from braidvote.cli.constructions import OUTPUT_HELP, deliver
from braidvote.cli.options import RULE_HELP, seconds
from braidvote.errors import InputError
from braidvote.theory.paradoxes import paradox as paradoxes


def register(commands: Commands) -> None:
    parser = add_command(commands, "paradox", paradox)
    for flag, meaning in {
        "--rule": f"W gives RANKING, and anyone it leaves out stays on the ballots. W is {RULE_HELP}; repeat it",
        "--rule-alone": "the same when only those in RANKING stand, such as two head to head; "
        f"for up to {paradoxes.MOST_CANDIDATES_WITH_WITHDRAWALS} candidates in all",
    }.items():
        parser.add_argument(flag, action="append", nargs=2, default=[], metavar=("W", "RANKING"), help=meaning)
    parser.add_argument("--fewest", action="store_true", help="the fewest voters, for up to 5 candidates (needs scipy)")
    parser.add_argument(
        "--seconds", type=seconds, metavar="S", help=f"the solver's time limit (default: {paradoxes.SECONDS})"
    )
    parser.add_argument("-o", "--output", metavar="FILE", help=OUTPUT_HELP)


def paradox(options: argparse.Namespace) -> None:
    if not options.rule and not options.rule_alone:
        raise InputError("give at least one wish, with --rule W RANKING or --rule-alone W RANKING")
    if options.seconds is not None and not options.fewest:
        raise InputError("--seconds limits the search of --fewest, and needs that flag")
    limit = paradoxes.SECONDS if options.seconds is None else options.seconds
    found = paradoxes.paradox(options.rule, rule_alone=options.rule_alone, fewest=options.fewest, seconds=limit)
    least = {"least": found.least, "voters_at_least": found.at_least} if options.fewest else {}
    deliver(options, found, "Each rule gives its ranking.", least)
