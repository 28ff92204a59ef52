"""`braidvote tally`."""

from __future__ import annotations

import argparse
import functools
import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from braidvote.cli.commands import Commands, add_command
from braidvote.cli.options import RULE_HELP
from braidvote.cli.output import names, print_long_json, print_paragraph, print_table
from braidvote.cli.reading import add_ballot_options, load_profile
from braidvote.exact import Rational, ratio, to_json
from braidvote.io.results import print_csv
from braidvote.text import decimals, plural_of, printable
from braidvote.views.words import why_fractions
from braidvote.voting.profile import Profile
from braidvote.voting.weights import Weights

_ROUNDED = "~"


def register(commands: Commands) -> None:
    parser = add_command(commands, "tally", tally, csv=True)
    parser.add_argument("--weights", metavar="W", help=RULE_HELP)
    add_ballot_options(parser)


def tally(options: argparse.Namespace) -> None:
    profile = load_profile(options)
    weights = None if options.weights is None else profile.weights(options.weights)
    if options.json:
        _print_document(profile, weights)
    elif options.csv:
        print_csv(_table(profile, weights, lambda votes: votes, list))
    else:
        _print_tally(profile, weights)


def _print_tally(profile: Profile, weights: Weights | None) -> None:
    noun = profile.origin.voter_noun
    if profile.is_partial():
        print_paragraph("How often each candidate took each place, from a partial tally:")
    else:
        source = f"{decimals([profile.n_voters])[0]} {noun if profile.n_voters == 1 else plural_of(noun)}"
        print_paragraph(f"{'Votes for each place' if noun in ('voter', 'judge') else 'Places taken'}, from {source}:")
    print()
    cell = functools.cache(lambda votes: decimals([votes], _ROUNDED)[0])
    print_table(_table(profile, weights, cell, lambda scores: decimals(scores, _ROUNDED)), "<>")
    scores = list(profile.scores(weights).values()) if weights else []
    votes = {
        ratio(count, profile._votes.scale)
        for c in range(profile.n_candidates)
        for _, _, count in profile._votes.runs(c)
    }
    notes = [why_fractions(profile, votes)]
    if any(text.startswith(_ROUNDED) for text in [*map(cell, votes), *decimals(scores, _ROUNDED)]):
        notes.append(f"{_ROUNDED} means about: --json and --csv are exact.")
    if any(notes):
        print()
        print_paragraph(" ".join(filter(None, notes)))
    if weights:
        print(f"\nWith the points {weights}:\n  {printable(profile.outcome(weights))}")


def _print_document(profile: Profile, weights: Weights | None) -> None:
    document: dict[str, Any] = {"candidates": names(profile.candidates), "voters": profile.n_voters}
    if weights:
        document |= {"weights": weights.primitive(), "points": weights}
        document |= {"scores": list(profile.scores(weights).values()), "ranking": profile.outcome(weights)}
    print_long_json(document, {"matrix": (_converted(row, to_json) for row in profile.positions)})


def _table(
    profile: Profile,
    weights: Weights | None,
    convert: Callable[[Rational], object],
    totals: Callable[[list[Rational]], Sequence[object]],
) -> Iterator[list[object]]:
    # The last column of a partial tally only pads its rows.
    width = profile.n_places - profile.is_partial()
    places = [k if k <= profile.n_candidates or profile.is_partial() else "unranked" for k in range(1, width + 1)]
    scores = dict(zip(profile.candidates, totals(list(profile.scores(weights).values())))) if weights else {}
    yield ["candidate", *places, *(["score"] if scores else [])]
    for label, row in zip(profile.candidates, profile.positions):
        yield [str(label), *_converted(row[:width], convert), *([scores[label]] if scores else [])]


def _converted(row: Sequence[Rational], convert: Callable[[Rational], object]) -> list[object]:
    """A wide field has long runs of one number, and each run shares one result."""
    return [cell for votes, run in itertools.groupby(row) for cell in [convert(votes)] * len(list(run))]
