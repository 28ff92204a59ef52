"""Questions about rules: `nearest` and `choose`."""

from __future__ import annotations

import argparse
from typing import Any

from braidvote.cli.commands import Commands, add_command
from braidvote.cli.options import RANKING_HELP
from braidvote.cli.output import print_json, print_paragraph, print_table
from braidvote.cli.running import add_cone_options, load_cone
from braidvote.cli.varying import add_varying_options, load_varied_cone
from braidvote.electorate.voter_cone import VoterCone
from braidvote.electorate.weight_to_move import WeightToMove
from braidvote.views.verdict.document import nearest_document
from braidvote.views.voters import rows_of_move, weighted
from braidvote.views.words import describe_rule, leaders, percent


def register(commands: Commands) -> None:
    parser = add_command(commands, "nearest", nearest)
    parser.add_argument("--winner", metavar="NAME", help="who is to win alone (default: any change of winner)")
    parser.add_argument("--ranking", help=f"the outcome to reach: {RANKING_HELP}")
    add_varying_options(parser, needs_weights=True)

    parser = add_command(commands, "choose", choose)
    add_cone_options(parser)
    parser.add_argument("preference", metavar="RANKING", help='their preference, such as "B > A > C"')


def nearest(options: argparse.Namespace) -> None:
    cone = load_varied_cone(options, uses_weights=True)
    if isinstance(cone, VoterCone):
        _weight_to_move(options, cone)
        return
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


def _weight_to_move(options: argparse.Namespace, cone: VoterCone) -> None:
    found = cone.weight_to_move(winner=options.winner, ranking=options.ranking)
    before = cone.profile.outcome(cone.weights)
    if options.json:
        print_json({"start": before, "achievable": found is not None} | (_move_document(cone, found) if found else {}))
        return
    print_paragraph(f"First with the same weight for every {weighted(cone)}: {leaders(before)}.")
    if found is None:
        print("No weights do what you ask." if options.winner or options.ranking else "No weights change that.")
        return
    goal = "for that" if found.rival is None else f"for {found.rival} to draw level with {found.leader}"
    if found.distance:
        least = f"{'At least' if found.is_attained else 'Just over'} {found.distance} ({percent(found.distance)})"
        print_paragraph(f"{least} of the weight must move {goal}:")
        print_table(rows_of_move(found), "<<>", indent="  ")
    else:
        print_paragraph(f"{'No weight need move' if found.is_attained else 'The slightest move is enough'} {goal}.")


def _move_document(cone: VoterCone, found: WeightToMove) -> dict[str, Any]:
    limit = {"distance": found.distance, "attained": found.is_attained, "from": found.taken, "to": found.given}
    pair = {} if found.rival is None else {"leader": str(found.leader), "rival": str(found.rival)}
    weights = {"nearest": cone.by_name(found.weights), "weights": cone.by_name(found.witness)}
    return limit | pair | weights | {"ranking": found.outcome}


def choose(options: argparse.Namespace) -> None:
    cone = load_cone(options)
    face, weights = cone.best_outcome(options.preference)
    if options.json:
        print_json({"ranking": face, "weights": weights})
    else:
        print_paragraph(f"The best that can be had is {face}, with the weights {describe_rule(weights, cone.profile)}.")
