"""`braidvote paradox`."""

from __future__ import annotations

import argparse

from braidvote.cli.commands import Commands, add_command
from braidvote.cli.constructions import OUTPUT_HELP, check_seconds, deliver
from braidvote.cli.options import RULE_HELP, seconds
from braidvote.theory.paradoxes.paradox import SECONDS, build_paradox


def register(commands: Commands) -> None:
    parser = add_command(commands, "paradox", paradox)
    parser.add_argument(
        "--rule", action="append", nargs=2, required=True, metavar=("W", "RANKING"), help=f"W is {RULE_HELP}; repeat it"
    )
    parser.add_argument("--fewest", action="store_true", help="the fewest voters, for up to 5 candidates (needs scipy)")
    parser.add_argument("--seconds", type=seconds, metavar="S", help=f"the solver's time limit (default: {SECONDS})")
    parser.add_argument("-o", "--output", metavar="FILE", help=OUTPUT_HELP)


def paradox(options: argparse.Namespace) -> None:
    check_seconds(options)
    limit = SECONDS if options.seconds is None else options.seconds
    profile, basis = build_paradox(options.rule, None, limit if options.fewest else None)
    deliver(options, profile, "Each rule gives its ranking.", {"least": basis} if options.fewest else {})
