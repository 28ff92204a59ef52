"""What does not fit in memory is refused, in the flags of the command that was run."""

import re

import pytest

from braidvote import memory
from braidvote.cli.flags import as_flags
from braidvote.outcomes.sensitivity import procedure_line
from braidvote.scores import regions
from braidvote.scores.shares import measure, outcomes, pairs_and_places

FILE = "examples/paper.soc"


@pytest.mark.parametrize(
    ("words", "module"),
    [
        ("line", procedure_line),
        ("shares --rankings", outcomes),
        ("shares --rankings --samples 9", measure),
        ("shares --pairs", pairs_and_places),
        ("shares --places", pairs_and_places),
    ],
)
def test_a_refusal_names_flags_that_the_command_takes(cli, monkeypatch, words, module):
    command, *flags = words.split()
    monkeypatch.setattr(module, "BYTES_PER_ENTRY", 10**9)
    status, _, err = cli(command, FILE, *flags)
    named = re.findall(r"--[a-z]+", err)
    assert (status, bool(named)) == (2, True)
    monkeypatch.setenv(memory.LIMIT_VARIABLE, "1000")
    for flag in named:
        narrower = {"--first": [flag, 2], "--among": [flag, "Bo", flag, "Cy"]}[flag]
        assert cli(command, FILE, *flags, *narrower)[0] == 0


def test_a_region_that_would_not_fit_is_refused(cli, monkeypatch):
    monkeypatch.setattr(regions, "BYTES_PER_ENTRY", 10**9)
    status, _, err = cli("region", FILE, "--winner", "Bo")
    assert (status, "needs more than 2 GB" in err) == (2, True)


def test_python_names_parameters_and_the_command_line_flags(cli, paper):
    with pytest.raises(ValueError, match="add `first=K`"):
        paper.outcome_cone().n_chambers(any_order=True)
    assert "--any-order needs a number of first places: add --first K" in cli("count", FILE, "--any-order")[2]


def test_a_users_text_is_not_reworded():
    assert as_flags("'a `top` b' isn't `among` them") == "'a `top` b' isn't --among NAME them"
