"""`braidvote extremal`."""

from __future__ import annotations

import argparse
from typing import Any

from braidvote import theory
from braidvote.cli.commands import Commands, add_command
from braidvote.cli.constructions import OUTPUT_HELP, deliver
from braidvote.cli.options import add_seed_option, seconds, whole_number
from braidvote.cli.running import progress_bar
from braidvote.errors import InputError
from braidvote.text import counted
from braidvote.theory.bounds.counts import USUAL_SECONDS
from braidvote.views.words import describe_bound
from braidvote.voting.families import RuleFamily

_RECORD = "These ballots are a stored record, checked again in this run"


def register(commands: Commands) -> None:
    parser = add_command(commands, "extremal", extremal)
    parser.add_argument("n", metavar="N", type=whole_number(2), help="the number of candidates")
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--paper", action="store_true", help="the larger profile from the proof of Theorem 3.6")
    kind.add_argument("--top", type=whole_number(1), metavar="K", help="reach the bound when only K places score")
    kind.add_argument("--fewest", action="store_true", help="the fewest voters known, and never more than 9")
    kind.add_argument("--rankings", type=whole_number(), metavar="K", help="exactly K strict rankings, or why not")
    parser.add_argument(
        "--seconds",
        type=seconds,
        metavar="S",
        help=f"search at most this long (default: a few seconds for --fewest, {USUAL_SECONDS} for --rankings)",
    )
    add_seed_option(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help=OUTPUT_HELP)


def extremal(options: argparse.Namespace) -> None:
    if options.rankings is not None:
        _with_rankings(options)
    elif options.seconds is not None and not options.fewest:
        raise InputError("--seconds limits the search of --fewest or --rankings, and needs one of those flags")
    else:
        _at_the_bound(options)


def _with_rankings(options: argparse.Namespace) -> None:
    profile = theory.profile_with_rankings(options.n, options.rankings, seconds=options.seconds, seed=options.seed)
    remark = f"They give exactly {counted(options.rankings, 'strict ranking')}."
    deliver(options, profile, remark, {"rankings": options.rankings, "bound": theory.chamber_bound(options.n)})


def _at_the_bound(options: argparse.Namespace) -> None:
    n, family = options.n, RuleFamily.top(options.top or options.n)
    extra: dict[str, Any] = {}
    which = ": all that do not end in candidate 1"
    if options.fewest:
        with progress_bar("tallies tried") as progress:
            found = theory.fewest_voters(n, seconds=options.seconds, seed=options.seed, progress=progress)
        profile, which = found.profile, ", the most possible"
        extra = {"least": "proof" if found.is_least else None, "voters_at_least": found.at_least}
        extra["record"] = found.is_record
        if found.is_record:
            which += f". {_RECORD}"
            if not options.output and not options.json:
                print(f"# {_RECORD}.")
    elif options.paper:
        profile = theory.whole_profile(theory.PaperConstruction(n).profile)
    else:
        profile = theory.extremal_profile(n, top=options.top)
        if options.top and options.top < n - 1:
            which = f" under the {family}, the most possible"
    bound = theory.chamber_bound(n, family)
    remark = f"They give {describe_bound(bound)} strict ranking{'s' * (bound > 1)}{which}."
    deliver(options, profile, remark, extra | {"bound": bound})
