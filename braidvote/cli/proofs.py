"""`braidvote explain` and `braidvote check`."""

from __future__ import annotations

import argparse

from braidvote.cli.commands import Commands, add_command
from braidvote.cli.options import RANKING_HELP
from braidvote.cli.output import print_json, print_paragraph, print_table
from braidvote.cli.reading import add_ballot_options, load_profile
from braidvote.cli.running import add_cone_options, load_cone
from braidvote.errors import InputError
from braidvote.files import read_json
from braidvote.outcomes.certificates import Certificate
from braidvote.views.explanation import explanation


def register(commands: Commands) -> None:
    parser = add_command(commands, "explain", explain)
    add_cone_options(parser)
    parser.add_argument("ranking", metavar="RANKING", help=RANKING_HELP)

    parser = add_command(commands, "check", check)
    add_ballot_options(parser)
    parser.add_argument("certificate", metavar="CERTIFICATE", help="a file with the output of explain --json")


def explain(options: argparse.Namespace) -> None:
    certificate = load_cone(options).certificate(options.ranking)
    if options.json:
        print_json(certificate.to_json())
        return
    opening, table, closing = explanation(certificate)
    for paragraph in opening:
        print_paragraph(paragraph)
    print()
    print_table(table, "<>", indent="  ")
    if closing:
        print()
        print_paragraph(closing)


def check(options: argparse.Namespace) -> int:
    document, profile = read_json(options.certificate), load_profile(options)
    try:
        certificate = Certificate.from_json(document, profile)
    except InputError as error:
        raise InputError(f"{options.certificate}: {error}") from None
    scored, flaw = certificate.profile, certificate.flaw()
    for name in ("tied_points", "unranked_points"):
        if getattr(options, name) not in (None, getattr(scored, name)):
            flaw = f"it was made for --{name.replace('_', '-')} {getattr(scored, name)}"
    if options.json:
        print_json({"valid": flaw is None, "flaw": flaw, "achievable": certificate.achievable})
    elif flaw:
        print_paragraph(f"The certificate is not valid: {flaw}.")
    else:
        claim = repr(certificate).removeprefix("Certificate that ")
        print_paragraph(f"The certificate is valid: {claim}.")
        if (scored.tied_points, scored.unranked_points) != ("average", "average"):
            print(f"It takes --tied-points {scored.tied_points} --unranked-points {scored.unranked_points}.")
    return int(flaw is not None)
