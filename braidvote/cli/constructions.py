"""What `paradox` and `extremal` share: writing or printing the ballots that they built."""

from __future__ import annotations

import argparse
from typing import Any

from braidvote.cli.output import ballot_list, names, print_json, print_paragraph
from braidvote.io import write
from braidvote.text import counted
from braidvote.views.words import describe_bound
from braidvote.voting.profile import Profile

OUTPUT_HELP = "the file to write, such as ballots.soc (default: print the ballots)"
_LEAST = {
    "proof": "No fewer voters can: every smaller tally was tried.",
    "solver": "That no fewer voters can is the word of a floating-point solver.",
    None: "This may not be the least number of voters.",
}


def deliver(options: argparse.Namespace, profile: Profile, remark: str, extra: dict[str, Any]) -> None:
    least = _describe_least(extra) if options.fewest else ""
    if options.output:
        write(profile, options.output)
    if options.json:
        document = {"candidates": names(profile.candidates), "voters": profile.n_voters, "file": options.output}
        print_json(document | extra | {"ballots": ballot_list(profile)})
    elif options.output:
        voters = f"{describe_bound(int(profile.n_voters))} voter{'s' * (profile.n_voters > 1)}"
        ballots = counted(len(profile.ballots()), "distinct ballot")
        print_paragraph(f"Wrote {voters} on {ballots} to {options.output}. {remark} {least}")
    else:
        if least:
            print(f"# {counted(profile.n_voters, 'voter')}. {least}")
        for ballot, count in sorted(profile.ballots().items(), key=lambda entry: -entry[1]):
            print(f"{count}: {ballot}")


def _describe_least(extra: dict[str, Any]) -> str:
    words, at_least = _LEAST[extra["least"]], extra.get("voters_at_least", 1)
    return f"{words} It takes at least {at_least}." if at_least > 1 and not extra["least"] else words
