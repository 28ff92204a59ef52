"""Commands that test the theory: `verify`, `experiment` and `sample`."""

from __future__ import annotations

import argparse
from collections.abc import Mapping
from typing import Any

from braidvote import theory
from braidvote.cli.commands import Commands, add_command
from braidvote.cli.options import add_family_options, add_seed_option, family_of, whole_number
from braidvote.cli.output import ballot_list, print_json, print_paragraph, print_result, print_table
from braidvote.cli.running import add_cone_options, add_run_options, load_cone, run_options
from braidvote.outcomes.results import AtLeast
from braidvote.text import counted, number
from braidvote.theory.experiments import CULTURES
from braidvote.theory.verification import MOST_TO_ENUMERATE, Verification
from braidvote.views.words import describe_bound, describe_count


def register(commands: Commands) -> None:
    parser = add_command(commands, "verify", verify)
    parser.add_argument("n", metavar="N", type=whole_number(2), help="the number of candidates")
    parser.add_argument("--voters", type=whole_number(1), default=0, metavar="V", help="try every tally of up to V")
    parser.add_argument("--trials", type=whole_number(), default=24, metavar="K", help="other profiles (default: 24)")
    parser.add_argument("--faces", action=argparse.BooleanOptionalAction, help="count faces (default: up to N = 10)")
    parser.add_argument(
        "--certificate",
        action=argparse.BooleanOptionalAction,
        help=f"only prove that the bound is reached, with no enumeration (default: beyond N = {MOST_TO_ENUMERATE})",
    )
    add_seed_option(parser)
    add_run_options(parser, cluster=True, checkpoint=True)

    parser = add_command(commands, "experiment", experiment, csv=True)
    parser.add_argument("n", metavar="N", type=whole_number(1), help="the number of candidates")
    parser.add_argument("--voters", type=whole_number(1), required=True, metavar="V")
    parser.add_argument("--trials", type=whole_number(1), default=1000, metavar="K", help="elections (default: 1000)")
    parser.add_argument("--culture", choices=CULTURES, default="ic", help="impartial, or impartial anonymous")
    add_seed_option(parser)
    add_run_options(parser, cluster=True)
    add_family_options(parser)

    parser = add_command(commands, "sample", sample, csv=True)
    parser.add_argument("--samples", type=whole_number(1, 10**8), default=10_000, metavar="K", help="default: 10000")
    add_seed_option(parser)
    add_cone_options(parser)


def verify(options: argparse.Namespace) -> int:
    settings = {name: getattr(options, name) for name in ("trials", "voters", "seed", "faces", "certificate")}
    with run_options(options, "counted") as run:
        report = theory.verify_bound(options.n, **settings, **run)
    if options.json:
        document: dict[str, Any] = vars(report) | {"holds": report.holds}
        document["checks"] = [
            {"claim": claim, "holds": holds, "counterexample": profile and ballot_list(profile)}
            for claim, holds, profile in report.checks
        ]
        print_json(document)
    else:
        _print_verification(report)
    return int(not report.holds)


def _print_verification(report: Verification) -> None:
    found = "A certificate shows that it is reached" if report.method == "certificate" else "It held in every check"
    verdict = found if report.holds else "A check FAILED"
    print_paragraph(f"For {report.n} candidates the bound is {describe_bound(report.bound)}. {verdict}.")
    print("\nChecked:")
    for claim, holds, profile in report.checks:
        print_paragraph(f"  {'ok' if holds else 'FALSE'}: {claim}")
        for ballot, count in profile.ballots().items() if profile else ():
            print(f"    {count}: {ballot}")
    print("Not checked:")
    for gap in report.not_checked:
        print_paragraph(f"  {gap}")
    if report.faces is not None:
        print()
        print_paragraph(
            f"The extremal profile meets {report.faces:,} faces. The sum of S(n,k)·(k! − (k−1)!) is "
            f"{report.faces_formula:,}; that this is the most possible is an observation, not a theorem."
        )
    if report.census:
        print()
        print_table([("chambers met", "tallies"), *report.census.items()], ">")


def experiment(options: argparse.Namespace) -> None:
    settings = {name: getattr(options, name) for name in ("n", "voters", "trials", "culture", "seed")}
    with run_options(options, "elections", estimated=False) as run:
        found = theory.experiment(**settings, **run, family=family_of(options))  # type: ignore[misc]
    table = [("number of", "was", "in elections")]
    table += _histogram("sole winners", found.winners, options.csv) + _histogram(
        "rankings", found.outcomes, options.csv
    )
    closing = (
        f"A sample of {counted(options.trials, 'election')} from {CULTURES[options.culture]}, seed {options.seed}."
    )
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
