"""Commands that draw at random: `experiment` and `sample`."""

from __future__ import annotations

import argparse
from collections.abc import Mapping
from typing import Any

from braidvote import theory
from braidvote.cli.commands import Commands, add_command
from braidvote.cli.options import add_seed_option, family_of, whole_number
from braidvote.cli.output import print_result
from braidvote.cli.probability import EVENT_HELP, EVENTS, add_event_options, event_of, question
from braidvote.cli.running import add_cone_options, add_run_options, load_cone, run_options
from braidvote.scores.results import AtLeast, Estimate
from braidvote.text import counted, number
from braidvote.theory.chance.cultures import CULTURES
from braidvote.views.words import describe_count


def register(commands: Commands) -> None:
    parser = add_command(commands, "experiment", experiment, csv=True)
    parser.add_argument("n", metavar="N", type=whole_number(1), help="the number of candidates")
    parser.add_argument("--voters", type=whole_number(1), required=True, metavar="V")
    parser.add_argument("--trials", type=whole_number(1), default=1000, metavar="K", help="elections (default: 1000)")
    parser.add_argument("--culture", choices=CULTURES, default="ic", help="impartial, or impartial anonymous")
    parser.add_argument("--event", choices=EVENTS, default="outcomes", metavar="EVENT", help=EVENT_HELP)
    add_seed_option(parser)
    add_run_options(parser, cluster=True)
    add_event_options(parser)

    parser = add_command(commands, "sample", sample, csv=True)
    parser.add_argument("--samples", type=whole_number(1, 10**8), default=10_000, metavar="K", help="default: 10000")
    add_seed_option(parser)
    add_cone_options(parser)


def experiment(options: argparse.Namespace) -> None:
    settings = {name: getattr(options, name) for name in ("n", "voters", "trials", "culture", "seed")}
    event, given = event_of(options)
    asked: dict[str, Any] = {"family": family_of(options)} if event is None else {"event": event, "given": given}
    with run_options(options, "elections", estimated=False) as run:
        found = theory.experiment(**settings, **asked, **run)
    closing = (
        f"A sample of {counted(options.trials, 'election')} from {CULTURES[options.culture]}, seed {options.seed}."
    )
    if isinstance(found, Estimate) and found.interval:
        document = settings | {"event": options.event, "estimate": found.value, "interval": found.interval}
        rows = [("estimate", "low", "high"), (found.value, *found.interval)] if options.csv else []
        answer = f"The probability {question(event, given)} is {found}, with 95% confidence."
        return print_result(options, document, rows, closing=f"{answer} {closing}")
    table = [("number of", "was", "in elections")]
    table += _histogram("sole winners", found.winners, options.csv)
    table += _histogram("rankings", found.outcomes, options.csv)
    print_result(options, settings | {"outcomes": found.outcomes, "winners": found.winners}, table, "<>", closing)


def _histogram(title: str, counts: Mapping[int, int], whole: bool) -> list[Any]:
    """A row for each value, or for people at most about twenty ranges of values."""
    step = 1 if whole else 1 + max(counts) // 20
    bins: dict[int, int] = {}
    for value, count in counts.items():
        bins[value - value % step] = bins.get(value - value % step, 0) + count
    return [(title, low if step == 1 else f"{low:,} to {low + step - 1:,}", count) for low, count in bins.items()]


def sample(options: argparse.Namespace) -> None:
    cone = load_cone(options)
    hits = theory.random_search(cone.profile, options.samples, seed=options.seed, family=cone.family).hits
    total = cone.count_within(5)
    document = {
        "samples": options.samples,
        "seed": options.seed,
        "found": [{"ranking": face, "hits": count} for face, count in hits.items()],
        "generic": None if isinstance(total, AtLeast) else total,
    }
    table = [("hits", "ranking"), *((count, str(face)) for face, count in hits.items())]
    closing = (
        f"A sample of {counted(options.samples, 'random rule')} found {number(len(hits))} of the possible rankings, "
        f"which number {describe_count(total)}."
    )
    print_result(options, document, table, "><", closing)
