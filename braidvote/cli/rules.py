"""Questions about rules: `nearest` and `choose`."""

from __future__ import annotations

import argparse
from typing import Any

from braidvote.cli.commands import Commands, add_command
from braidvote.cli.options import RANKING_HELP, RULE_HELP
from braidvote.cli.output import print_json, print_paragraph
from braidvote.cli.running import add_cone_options, load_cone
from braidvote.outcomes.sensitivity.nearest_rule import NearestRule
from braidvote.views.words import describe_rule, leaders


def register(commands: Commands) -> None:
    parser = add_command(commands, "nearest", nearest)
    parser.add_argument("--weights", metavar="W", required=True, help=f"the rule that was used: {RULE_HELP}")
    parser.add_argument("--winner", metavar="NAME", help="who is to win alone (default: any change of winner)")
    parser.add_argument("--ranking", help=f"the outcome to reach: {RANKING_HELP}")
    add_cone_options(parser)

    parser = add_command(commands, "choose", choose)
    add_cone_options(parser)
    parser.add_argument("preference", metavar="RANKING", help='their preference, such as "B > A > C"')


def nearest(options: argparse.Namespace) -> None:
    cone = load_cone(options)
    points = cone.profile.weights(options.weights)
    found = cone.nearest_rule(points, winner=options.winner, ranking=options.ranking)
    before = cone.profile.outcome(points)
    if options.json:
        print_json({"start": before, "achievable": found is not None} | (nearest_document(found) if found else {}))
        return
    print_paragraph(f"First under the rule used: {leaders(before)}.")
    if found is None:
        print("No rule does what you ask." if options.winner or options.ranking else "No rule changes that.")
        return
    how_far = f"{'by' if found.is_attained else 'by just over'} {found.distance} (about {float(found.distance):.3g})"
    print_paragraph(f"With first place worth 1 and last place 0, some weight must move {how_far}.")
    print_paragraph(f"The weights {describe_rule(found.witness, cone.profile)} then give {found.outcome}.")


def nearest_document(found: NearestRule) -> dict[str, Any]:
    limit = {"distance": found.distance, "attained": found.is_attained, "nearest": found.weights}
    return limit | {"weights": found.witness, "ranking": found.outcome}


def choose(options: argparse.Namespace) -> None:
    cone = load_cone(options)
    face, weights = cone.best_outcome(options.preference)
    if options.json:
        print_json({"ranking": face, "weights": weights})
    else:
        print_paragraph(f"The best that can be had is {face}, with the weights {describe_rule(weights, cone.profile)}.")
