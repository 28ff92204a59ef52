"""Real ballot files, against tallies that were made without this package."""

import json
from fractions import Fraction

import pytest

from braidvote.io import read

pytestmark = pytest.mark.filterwarnings("error::braidvote.BraidvoteWarning")


def test_ballot_files_give_their_stored_tallies(shared, cli):
    for name, expected in json.loads((shared / "ballots" / "expected.json").read_text("utf-8")).items():
        status, output, notes = cli("tally", shared / "ballots" / name, "--json", *expected["args"])
        assert status == 0 and "warning" not in notes, name
        found = json.loads(output)
        rows, wanted = ([list(map(Fraction, row)) for row in matrix] for matrix in (found["matrix"], expected["rows"]))
        assert (found["voters"], sorted(rows)) == (expected["voters"], sorted(wanted)), name
        if "names" in expected:
            assert dict(zip(found["candidates"], rows)) == dict(zip(expected["names"], wanted)), name


def test_preflib_elections_agree_with_their_own_headers(shared):
    for name, expected in json.loads((shared / "elections" / "expected.json").read_text("utf-8")).items():
        assert read(shared / "elections" / name).n_candidates == expected["candidates"], name
