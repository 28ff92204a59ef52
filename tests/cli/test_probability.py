import json
from fractions import Fraction

import pytest
import sympy


def ask(cli, *words):
    status, out, err = cli(*words, "--json")
    assert (status, err) == (0, "")
    return json.loads(out)


def test_the_usual_events(cli):
    assert ask(cli, "probability", 3, "same-winner")["probability"] == "113/216"
    assert ask(cli, "probability", 3, "same-winner", "--top", 1)["probability"] == 1
    assert ask(cli, "probability", 3, "condorcet-efficiency", "--mix", "borda")["probability"] == "41/45"
    assert ask(cli, "probability", 3, "condorcet-winner", "--voters", 3)["probability"] == "27/28"
    formulas = ask(cli, "probability", 3, "condorcet-winner", "--formula")["formulas"]
    assert sympy.sympify(formulas[1]).subs("V", 3) == Fraction(27, 28)
    assert ask(cli, "probability", 2, "outcomes")["distribution"] == {"1": 1}
    assert ask(cli, "probability", 3, "spoiler", "--weights", "plurality")["probability"] == "25/144"
    assert ask(cli, "probability", 4, "condorcet-winner", "--voters", 3)["probability"] == "293/325"


def test_an_experiment_estimates_them(cli):
    found = ask(cli, "experiment", 4, "--voters", 10**6, "--trials", 200, "--culture", "iac", "--event", "same-winner")
    low, high = map(Fraction, found["interval"])
    assert low < Fraction(found["estimate"]) < high
    assert low < 0.26223 < high


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("5 condorcet-winner", "number of --voters. For an estimate, use `braidvote experiment`"),
        ("4 outcomes", "--voters up to 7. For an estimate, use `braidvote experiment`"),
        ("4 same-winner --voters 101", "--voters up to 12"),
        ("8 same-winner --voters 1", "up to 7 candidates"),
        ("3 spoiler", "--weights W"),
        ("3 spoiler --weights borda --top 2", "one rule"),
        ("3 outcomes --formula", "no formula"),
        ("3 condorcet-efficiency", "--weights W"),
        ("3 condorcet-efficiency --weights borda --top 2", "either"),
        ("3 condorcet-efficiency --weights 1,2", "must not increase"),
        ("3 same-winner --weights borda", "is for condorcet-efficiency"),
        ("3 condorcet-winner --top 2", "no rule"),
    ],
)
def test_refusals(cli, words, message):
    status, out, err = cli("probability", *words.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
