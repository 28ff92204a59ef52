"""What a question ranges over: the rules, or with `--vary` the weights on the voters under one rule."""

from __future__ import annotations

import argparse
from typing import Any

from braidvote.cli.options import RULE_HELP, family_of
from braidvote.cli.reading import load_profile
from braidvote.cli.running import add_cone_options
from braidvote.electorate.voter_cone import VoterCone
from braidvote.errors import InputError
from braidvote.outcomes.cone import OutcomeCone
from braidvote.views.voters import describe_weights
from braidvote.views.words import describe_rule
from braidvote.voting.families import RuleFamily

AnyCone = OutcomeCone | VoterCone


def add_varying_options(parser: argparse.ArgumentParser, *, needs_weights: bool = False) -> None:
    """FILE, with the flags for reading it and for choosing what varies."""
    group = parser.add_argument_group("hold the rule, and range over weights on the voters")
    group.add_argument("--weights", metavar="W", required=needs_weights, help=f"the rule that was used: {RULE_HELP}")
    group.add_argument(
        "--vary", metavar="voters|COLUMN", help="weight each voter, or each group of ballots with one value in COLUMN"
    )
    add_cone_options(parser)


def load_varied_cone(options: argparse.Namespace, *, uses_weights: bool = False) -> AnyCone:
    """`uses_weights` says that the command has a use for the rule even when the rules vary."""
    family = family_of(options)
    if options.vary is None:
        if options.weights is not None and not (uses_weights or options.bonus_column):
            raise InputError(
                "--weights holds the rule, so something else must vary: add --vary voters or --vary COLUMN"
            )
        return load_profile(options).outcome_cone(family)
    if options.weights is None:
        raise InputError("--vary holds the rule, so name it: add --weights W")
    if family != RuleFamily():
        raise InputError("--vary holds the rule, so the flags for a family of rules do not apply")
    return load_profile(options).voter_cone(options.weights, groups=options.vary != "voters")


def witness_document(cone: AnyCone, witness: Any) -> Any:
    """For JSON: a rule's points, or the voters' weights by name."""
    return cone.by_name(witness) if isinstance(cone, VoterCone) and witness is not None else witness


def witness_text(cone: AnyCone, witness: Any) -> str:
    return describe_weights(cone, witness) if isinstance(cone, VoterCone) else describe_rule(witness, cone.profile)


def varied(cone: AnyCone) -> str:
    """What one mixture is called."""
    return "weighting" if isinstance(cone, VoterCone) else "rule"
