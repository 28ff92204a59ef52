"""`braidvote convert`, and the flags for reading that all commands share."""

import json
import subprocess
import sys

import pytest

import braidvote as bv
from braidvote.io import read

POLL = "Timestamp,Vote [Ann],Vote [=Bo],Vote [Write-in]\nx,1,2,3\ny,1,1,\nz,,,1\n"


@pytest.fixture
def poll(tmp_path):
    (tmp_path / "poll.csv").write_text(POLL)
    return tmp_path / "poll.csv"


@pytest.mark.parametrize("name", ["out.toi", "out.csv", "out.json"])
def test_convert_keeps_the_ballots(cli, poll, name):
    status, output, notes = cli("convert", poll, "-o", poll.with_name(name), "--drop", "write-in", "--keep", "Cy")
    assert (status, output) == (0, "")
    assert notes.splitlines()[:2] == [
        f"Read {poll} as CSV, a column per candidate (ignoring 'Timestamp'): 2 voters, 3 candidates.",
        "Ballots: 1 with a tie; 2 with a dropped candidate; 1 blank, left out.",
    ]
    expected = bv.Profile([(["Ann", "=Bo"], 1), ([{"Ann", "=Bo"}], 1)], ["Ann", "=Bo", "Cy"])
    assert read(poll.with_name(name)) == expected


def test_convert_prints_without_an_output(cli, poll):
    status, output, _ = cli("convert", poll, "--to", "json", "--tied-points", "low")
    assert (status, json.loads(output)["tied_points"]) == (0, "low")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-o", "out.soc"], "use the ending .toi"),
        (["--count-column", "Timestump"], "unknown column 'Timestump'; did you mean 'Timestamp'?"),
        (["--format", "blt"], "poll.csv: line"),
        (["--layout", "wide"], "invalid choice"),
        (["--header-row", "x"], "the header row"),
    ],
)
def test_errors_are_one_line_and_write_nothing(cli, poll, monkeypatch, flags, message):
    monkeypatch.chdir(poll.parent)
    status, output, notes = cli("convert", poll, *flags)
    assert (status, output) == (2, "")
    assert notes.splitlines()[-1].startswith("braidvote: ") and message in notes.splitlines()[-1]
    assert list(poll.parent.iterdir()) == [poll]


def test_the_table_of_tally_reads_back_as_a_position_matrix(cli, poll):
    _, table, _ = cli("tally", poll, "--csv", "--weights", "borda")
    assert "\n'=Bo," in table
    poll.with_name("tally.csv").write_text(table)
    assert read(poll.with_name("tally.csv")).scores("borda") == read(poll).scores("borda")


def test_standard_input():
    command = [sys.executable, "-m", "braidvote", "tally", "-", "--json"]
    done = subprocess.run(command, input=POLL.encode("utf-16"), capture_output=True, check=True)
    assert json.loads(done.stdout)["candidates"] == ["Ann", "=Bo", "Write-in"]
    assert done.stderr.startswith(b"Read standard input as CSV")


def test_the_input_is_not_written_over(cli, poll):
    poll.with_name("link.csv").symlink_to(poll)
    for output in (poll, poll.with_name("link.csv")):
        status, _, notes = cli("convert", poll, "-o", output)
        assert (status, poll.read_text()) == (2, POLL) and "is the file being read" in notes


def test_our_own_file_is_rewritten_only_if_nothing_is_lost(cli, tmp_path):
    path = tmp_path / "a.json"
    bv.write(bv.Profile({"A > B": 2, "B": 1}, ["A", "B", "C"]), path)
    assert cli("convert", path, "-o", path, "--rename", "A", "Ann")[0] == 0
    for flags in (["--drop", "C"], ["--rename", "Ann", "B"]):
        assert cli("convert", path, "-o", path, *flags)[0] == 2
    path.write_text(path.read_text().replace("{", '{"note": "mine",', 1))
    assert cli("convert", path, "-o", path)[0] == 2
    assert read(path) == bv.Profile({"Ann > B": 2, "B": 1}, ["Ann", "B", "C"])
