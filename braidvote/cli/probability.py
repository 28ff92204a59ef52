"""The command `probability`, and the usual events, which `experiment` takes too."""

from __future__ import annotations

import argparse
from typing import Any

from braidvote.cli.commands import Commands, add_command
from braidvote.cli.options import RULE_HELP, add_family_options, family_of, whole_number
from braidvote.cli.output import print_json, print_paragraph, print_result, print_table
from braidvote.cli.running import add_run_options
from braidvote.errors import InputError
from braidvote.exact import Rational
from braidvote.isolation import isolated
from braidvote.text import counted
from braidvote.theory.chance import probabilities
from braidvote.theory.chance.distribution import outcome_distribution
from braidvote.theory.chance.events import Event
from braidvote.voting.families import RuleFamily

EVENTS = {
    "same-winner": "one candidate wins alone under every rule",
    "condorcet-winner": "there is one",
    "condorcet-efficiency": "they win alone under --weights, given that they exist",
    "spoiler": "the withdrawal of some loser changes who is first under --weights",
    "outcomes": "each number of possible rankings",
}
EVENT_HELP = "; ".join(f"{name}: {meaning}" for name, meaning in EVENTS.items())


def register(commands: Commands) -> None:
    parser = add_command(commands, "probability", probability)
    parser.set_defaults(csv=False)
    parser.add_argument(
        "n", metavar="N", type=whole_number(2), help="the number of candidates: up to 4, or 7 with --voters"
    )
    parser.add_argument("event", metavar="EVENT", choices=EVENTS, help=EVENT_HELP)
    size = parser.add_mutually_exclusive_group()
    size.add_argument(
        "--voters", type=whole_number(1), metavar="V", help="any for 3 candidates, few for more (default: the limit)"
    )
    size.add_argument("--formula", action="store_true", help="as a formula in V, for up to 3 candidates")
    add_run_options(parser)
    add_event_options(parser)


def add_event_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--weights", metavar="W", help=f"the rule, for condorcet-efficiency or spoiler: {RULE_HELP}")
    add_family_options(parser)


def event_of(options: argparse.Namespace) -> tuple[Event | None, Event | None]:
    """The event and its condition. `outcomes` has neither."""
    family = family_of(options)
    narrowed = family != RuleFamily()
    if options.event == "condorcet-efficiency":
        if narrowed == (options.weights is not None):
            raise InputError("condorcet-efficiency needs either --weights W, or flags for a family of rules")
        return Event.condorcet_winner(elected_by=family if narrowed else options.weights), Event.condorcet_winner()
    if options.event == "spoiler":
        if narrowed or options.weights is None:
            raise InputError("spoiler needs one rule: give --weights W, and no flags for a family of rules")
        return Event.spoiler(options.weights), None
    if options.weights is not None:
        raise InputError(f"--weights is for condorcet-efficiency and spoiler, not {options.event}")
    if options.event == "condorcet-winner":
        if narrowed:
            raise InputError("condorcet-winner depends on no rule, so it takes no flags for a family of rules")
        return Event.condorcet_winner(), None
    return Event.winner(family) if options.event == "same-winner" else None, None


def question(event: Event | None, given: Event | None) -> str:
    return f"that {event}" + ("" if given is None else f", given that {given},")


def probability(options: argparse.Namespace) -> None:
    event, given = event_of(options)
    document: dict[str, Any] = {"n": options.n, "event": options.event, "voters": options.voters}
    electorate = "many voters" if options.voters is None else counted(options.voters, "voter")
    setting = f"Under impartial anonymous culture, with {options.n} candidates and "
    if options.formula:
        if event is None:
            raise InputError("outcomes has no formula, since its counts are no quasi-polynomials: give --voters V")
        return _print_formulas(options, document, event, given, setting)
    setting += electorate if options.voters else f"in the limit of {electorate}"
    if event is None:
        family = family_of(options)
        found = outcome_distribution(options.n, options.voters, family=family)
        table = [("rankings", "probability", ""), *((k, chance, _percent(chance)) for k, chance in found.items())]
        return print_result(options, document | {"distribution": found}, table, ">", f"{setting}, for all {family}.")
    chance = probabilities.probability(event, options.n, options.voters, given=given, jobs=options.jobs)
    if options.json:
        return print_json(document | {"probability": chance})
    print_paragraph(f"{setting}, the probability {question(event, given)} is")
    print(f"  {chance} ({_percent(chance)})")


def _print_formulas(
    options: argparse.Namespace, document: dict[str, Any], event: Event, given: Event | None, setting: str
) -> None:
    # Thousands of cases take a while, and an isolated call says that it is working.
    cases = isolated("The search for a formula", _formulas_as_text, event, options.n, given)
    if options.json:
        return print_json(document | {"formulas": cases})
    print_paragraph(f"{setting}V voters, the probability {question(event, given)} is")
    print_table(((f"V = {k} mod {len(cases)}:", case) for k, case in enumerate(cases)), "><", indent="  ")


def _formulas_as_text(event: Event, n: int, given: Event | None) -> list[str]:
    import sympy

    return list(map(str, probabilities.formulas(event, n, sympy.Symbol("V"), given)))


def _percent(chance: Rational) -> str:
    """Rounded, but never to 0% or 100%."""
    text = f"{float(chance):.4%}"
    if 0 < chance < 1:
        return {"0.0000%": "under 0.0001%", "100.0000%": "over 99.9999%"}.get(text, text)
    return text
